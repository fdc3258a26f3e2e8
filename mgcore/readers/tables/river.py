"""A gauge's record of a river's flow."""

import numpy as np
import pandas as pd

from mgcore import words
from mgcore.errors import InputError, suggestion
from mgcore.hours import DAYS, TIMES
from mgcore.language import advice, joined, msg, msg_n
from mgcore.models.hydro import dry_season_l_s
from mgcore.project.hydro import MOST_FLOW_L_S
from mgcore.project.years import FileYear, as_series
from mgcore.readers.tables.asking import Asker
from mgcore.readers.tables.labels import Labels, labels_of
from mgcore.readers.tables.numbers import require_range, to_numbers
from mgcore.readers.tables.reading import TABLE, Reading, span_of
from mgcore.readers.tables.roles import apply_roles
from mgcore.readers.tables.sheet import Sheet, is_value, named_column, some
from mgcore.readers.tables.units import FLOW, flow_unit, tokens
from mgcore.readers.tables.years import too_many_years

MOST_MISSING = 0.1  # of a year's days
_FLOW = {"flow", "flows", "streamflow", "discharge", "q", "debit", "debits", "caudal", "caudales", "vazao", "descarga"}
_OTHER = {"level", "stage", "height", "hauteur", "niveau", "nivel", "cota", "rain", "rainfall", "precipitation", "mm"}
_OTHER |= {"code", "quality", "flag", "station", "id", "temp", "temperature", "max", "maximum"}
_DAY_NAMES = TIMES[::24].strftime("%m-%d")


def read_river(sheet: Sheet, asker: Asker) -> Reading:
    """Where one of several years is used, it has the lowest dry-season flow, since that season decides a design."""
    if not apply_roles(sheet, asker, lambda heading: bool(_FLOW & {*tokens(heading)}) or None):
        sheet.refuse_spare_values()
    labels = labels_of(sheet, asker)
    cells = sheet.column(_flow_column(sheet, labels, asker))
    unit = _unit(str(cells.name), sheet, asker)
    flow_l_s = FLOW[unit] * to_numbers(cells, asker, sheet.delimiter)
    require_range(cells, flow_l_s, 0, MOST_FLOW_L_S, "L/s")
    if np.isnan(flow_l_s).all():
        raise InputError(msg('"{column}" has no values.', column=cells.name))
    daily = _daily(pd.Series(flow_l_s, pd.to_datetime(labels.seconds, unit="s")), labels, asker)
    *others, (year, days) = _years_used(daily, asker)
    period = span_of(daily.index)
    if year is not None and not others:
        period = "; ".join([period, msg("{year} is used", year=year)])
    figures: dict[str, float | None] = {
        "mean_flow_l_s": float(daily.mean()),
        "median_flow_l_s": float(daily.median()),
        "low_flow_l_s": float(daily.quantile(0.05)),
        "year_used": year,
    }
    used = msg('"{column}" is read in {unit}', column=cells.name, unit=words.unit(unit))
    reading = Reading(TABLE, used, msg("Whole days"), period, figures, {}, asker.notes)
    if (missing := int(days.isna().sum())) > MOST_MISSING * DAYS:
        reading.refusal = joined(
            msg_n(
                "The flow is known for only {n} day of the year.",
                "The flow is known for only {n} days of the year.",
                DAYS - missing,
            ),
            msg(
                "A design needs {days} days or more, or else twelve monthly means.",
                days=words.fixed(np.ceil((1 - MOST_MISSING) * DAYS)),
            ),
        )
        return reading
    if missing := missing + sum(int(other.isna().sum()) for _, other in others):
        asker.notes.append(
            msg("Days with no reading were filled in by a straight line: {count}.", count=words.fixed(missing))
        )
    reading.values = {"series": as_series([_filled(*each) for each in (*others, (year, days))])}
    reading.refusal = too_many_years(1 + len(others), asker)
    return reading


def _filled(year: int | None, days: pd.Series) -> FileYear:
    known = np.flatnonzero(days.notna())
    return FileYear(year, None, {"flow_l_s": np.interp(range(DAYS), known, days.iloc[known], period=DAYS)})


def _flow_column(sheet: Sheet, labels: Labels, asker: Asker) -> int:
    if asker.options.column:
        return named_column(sheet, asker.options.column)
    names = {
        place: str(sheet.column(place).name)
        for place in sheet.cells
        if place not in labels.places and any(map(is_value, some(sheet.cells[place])))
    }
    possible = [place for place, name in names.items() if not _OTHER & {*tokens(name)}]
    likely = [place for place in possible if _FLOW & {*tokens(names[place])} or flow_unit(names[place])]
    if not (places := likely or possible):
        raise InputError(
            msg(
                "No column holds the river's flow. A water level must first be turned into a flow by the gauge's "
                "rating curve. If a column is the flow, choose it with {option}.",
                option=asker.flag("column"),
            )
        )
    if places[1:]:
        asker.refuse("column", msg("Which column is the river's flow?"), [names[place] for place in places])
    return places[0]


def _unit(heading: str, sheet: Sheet, asker: Asker) -> str:
    """As the heading or the lines above the table name it. It is never guessed."""
    above = {flow_unit(line) for line in sheet.preamble.splitlines()[:-1]} - {""}
    named = flow_unit(heading) or (above.pop() if len(above) == 1 else "")
    given = (
        asker.options.unit
        or named
        or asker.resolve("unit", msg('What is the unit of "{column}"?', column=heading), [*FLOW])
    )
    if not flow_unit(given):
        raise InputError(joined(msg('"{unit}" is not a unit of flow.', unit=given), suggestion(given, FLOW)))
    if named and flow_unit(given) != named:
        asker.notes.append(
            msg(
                "The file says {unit}, but {chosen_unit} is used, as you chose.",
                unit=words.unit(named),
                chosen_unit=words.unit(flow_unit(given)),
            )
        )
    return flow_unit(given)


def _daily(flows: pd.Series, labels: Labels, asker: Asker) -> pd.Series:
    """Each day's mean, from the first day to the last. A row for each month stands for all its days."""
    known = flows.dropna()
    if len(clashing := known.index[known.groupby(level=0).transform("nunique") > 1]):
        line = labels.lines[int(np.flatnonzero(flows.index == clashing[0])[1])]
        raise InputError(
            msg(
                "Line {line} gives a second flow for {date}. Keep only one gauge in the file.",
                line=line,
                date=f"{clashing[0]:%Y-%m-%d}",
            )
        )
    times = pd.DatetimeIndex(flows.index.unique())
    if (times.max() - times.min()).days > 200 * DAYS:
        raise InputError(
            msg(
                "The file's dates run from {first} to {last}. Check the first and the last.",
                first=times.min().year,
                last=times.max().year,
            )
        )
    months = times.to_period("M")
    if not months.is_unique or len(months) < 2:
        return flows.resample("D").mean()
    asker.notes.append(
        msg("The file has monthly means. They hide dry spells, so the river may give less than is shown.")
    )
    days = pd.date_range(months.min().start_time, months.max().end_time)
    by_month = flows.groupby(pd.DatetimeIndex(flows.index).to_period("M")).mean()
    return pd.Series(by_month.reindex(days.to_period("M")).to_numpy(), days)


def _years_used(daily: pd.Series, asker: Asker) -> list[tuple[int | None, pd.Series]]:
    """Calendar years with their 365 days, the driest last. If none is whole, each day has its lowest flow on record."""
    dates = pd.DatetimeIndex(daily.index)
    table = daily.groupby([dates.strftime("%m-%d"), dates.year]).mean().unstack().reindex(_DAY_NAMES)
    whole = table.loc[:, table.isna().mean() <= MOST_MISSING]
    if (year := asker.options.year) is not None:
        if year not in table:
            raise InputError(
                msg(
                    "The file has no year {year}. It runs from {first} to {last}.",
                    year=year,
                    first=table.columns[0],
                    last=table.columns[-1],
                )
            )
        return [(year, table[year])]
    if whole.empty:
        if (table.count(axis=1) > 1).any():
            asker.notes.append(msg("No calendar year is whole, so each day of the year has its lowest flow on record."))
        return [(None, table.min(axis=1))]
    dry_l_s = whole.apply(lambda days: dry_season_l_s(days.dropna().to_numpy()))
    year = int(dry_l_s.idxmin())
    if asker.every_year:
        if left_out := [str(each) for each in table if each not in whole and table[each].any()]:
            asker.notes.append(
                msg("Years with too many missing readings are left out: {years}.", years=words.listing(left_out))
            )
        return [(int(each), whole[each]) for each in dry_l_s.sort_values(kind="stable").index[::-1]]
    if len(dry_l_s) > 1:
        lowest, highest = (words.amount(flow, "L/s") for flow in (dry_l_s.min(), dry_l_s.max()))
        asker.notes.append(
            joined(
                msg(
                    "Of {count} years, {year} is used for the design, since it has the lowest dry-season flow: "
                    "{lowest}, against up to {highest}.",
                    count=len(dry_l_s),
                    year=year,
                    lowest=lowest,
                    highest=highest,
                ),
                advice("Change it with {option}.", option=asker.flag("year")),
            )
        )
    return [(year, whole[year])]
