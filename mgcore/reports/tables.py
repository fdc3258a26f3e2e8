"""A design's results, and a project's inputs, as tables with plain headings."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from mgcore import words
from mgcore.engine.emissions import POLLUTANTS
from mgcore.engine.ledger import CAPITAL, FUEL, KINDS
from mgcore.engine.money import capital_recovery_factor
from mgcore.engine.results import Result
from mgcore.engine.simulation import Simulation
from mgcore.hours import HOURS
from mgcore.language import say, tr, tr_n, worded
from mgcore.project import Project, bundled, keys
from mgcore.project.fields import FRACTION
from mgcore.project.parts import PART_BY_NAME, PARTS, SIZE_KEYS, Part
from mgcore.reports.labels import FIGURES, FLOWS, KIND_LABELS, figure_of, shown
from mgcore.reports.life import years_differ
from mgcore.reports.names import shown_name

HEADLINE = ("lcoe", "objective", "capital", "renewable_fraction", "unmet_fraction", "dumped_fraction", "co2_kg")


def units_bought(project: Project, part_name: str, size: float) -> str:
    """'283 modules of 0.255 kW' if the size is a whole number of them, else the product's name."""
    table, piece = getattr(project, part_name), PART_BY_NAME[part_name].piece
    if not piece:
        return worded(project.product_label(part_name))
    count = size / table.unit_kw
    is_whole = abs(count - round(count)) < 1e-6
    count, n = (round(count), words.fixed(count)) if is_whole else (count, words.short(count))
    each = words.amount(table.unit_kw, "kW", 6)
    if piece == "module":
        return tr_n("{n} module of {size}", "{n} modules of {size}", count, n=n, size=each)
    if piece == "turbine":
        return tr_n("{n} turbine of {size}", "{n} turbines of {size}", count, n=n, size=each)
    return tr_n("{n} unit of {size}", "{n} units of {size}", count, n=n, size=each)


def _what_to_buy(project: Project, result: Simulation, part: Part) -> str:
    size = getattr(result.design, part.size_key)
    new = getattr(result.as_now.to_add, part.size_key) if result.as_now else size
    if new == size:
        return units_bought(project, part.name, size)
    if not new:
        return tr("Already there")
    return tr(
        "{size} more: {product}", size=words.amount(new, part.unit), product=units_bought(project, part.name, new)
    )


def equipment(project: Project, result: Simulation) -> pd.DataFrame:
    rows = [
        (
            say(part.label),
            words.amount(size, part.unit),
            _what_to_buy(project, result, part),
            result.costs.loc[part.name, KINDS[CAPITAL]],
        )
        for part in PARTS
        if (size := getattr(result.design, part.size_key)) > 0
    ]
    if result.uses_grid:
        grid = project.utility
        limit = "" if grid.max_kw is None else words.amount(grid.max_kw, "kW")
        link = (
            tr("The link to the grid, in year {year}", year=grid.from_year)
            if grid.from_year > 1
            else tr("The link to the grid")
        )
        rows.append((tr("Grid"), limit, link if grid.connection_cost else tr("Already there"), grid.connection_cost))
    price = words.heading(tr("Price"), project.finance.currency)
    return pd.DataFrame(rows, columns=[tr("Component"), tr("Size"), tr("What to buy"), price])


def key_figures(project: Project, result: Simulation) -> pd.DataFrame:
    """Every figure beside that of the generator alone."""
    baseline, reliability = result.baseline, result.reliability
    alone = {name: getattr(baseline, name) for name in ("lcoe", "capital", "npc", "co2_kg", "fuel_used")}
    alone |= {
        "annual_cost": baseline.npc * capital_recovery_factor(project.finance.real_rate, project.finance.years),
        "generator_hours": HOURS,
    }
    alone |= dict.fromkeys(("renewable_fraction", "unmet_fraction", "worst_unmet_fraction", "dumped_fraction"), 0)
    rows = [
        (
            say(figure.label),
            figure.text(figure_of(result, name), project),
            figure.text(alone[name], project) if name in alone else "",
        )
        for name, figure in FIGURES.items()
        if name not in (*SIZE_KEYS, "emissions_ratio", "fossil_fraction")
    ]
    if result.utility:
        rows += [
            (tr("Bought from the grid"), words.amount(result.import_kwh, "kWh/year"), ""),
            (tr("Sold to the grid"), words.amount(result.export_kwh, "kWh/year"), ""),
        ]
    if project.load.critical_share:
        rows.append((tr("Critical load unmet in the worst year"), words.percent(result.critical_unmet_fraction, 2), ""))
    of_one_year = {
        tr("Hours with a shortfall"): words.percent(reliability.shortfall_hours_fraction),
        tr("Longest shortfall"): f"{words.fixed(reliability.longest_outage_h)} h",
        tr("Unmet demand, as energy"): words.amount(reliability.unserved_kwh, "kWh/year"),
        tr("Energy index of reliability"): words.percent(reliability.energy_index),
    }
    differ = years_differ(result)
    rows += [
        (tr("{figure}, year {year}", figure=label, year=result.hourly_year) if differ else label, text, "")
        for label, text in of_one_year.items()
    ]
    return pd.DataFrame(rows, columns=[tr("Figure"), tr("This design"), alone_label(result)])


def results(project: Project, designs: Sequence[Result | None], figures: Sequence[str] = HEADLINE) -> pd.DataFrame:
    """A row of sizes and figures for each design; empty where there is none. Unused components are left out."""
    sizes = [key for key in SIZE_KEYS if key != "converter_kw" and any(d and figure_of(d, key) for d in designs)]
    return pd.DataFrame(
        {
            FIGURES[name].heading(project): [
                FIGURES[name].scale * figure_of(design, name) if design else float("nan") for design in designs
            ]
            for name in (*figures[:2], *sizes, *figures[2:])
        }
    )


def alone_label(result: Simulation) -> str:
    """'Diesel alone'."""
    return words.sentence_case(tr("{fuel} alone", fuel=shown_name(result.baseline.fuel_name)))


def costs(result: Simulation) -> pd.DataFrame:
    """Present values by component and by kind, with totals both ways and each component's equal yearly cost."""
    table = result.costs.rename(columns=shown(KIND_LABELS))
    table[tr("Total")] = result.costs.sum(axis=1)
    table[tr("Each year")] = pd.Series(result.annual_cost_by_part)
    table = table[table.any(axis=1)].rename(index=shown(FLOWS))
    table.loc[tr("All components")] = table.sum()
    return table.rename_axis(tr("Component")).reset_index()


def _by_part(result: Simulation) -> dict[str, float]:
    costs = result.costs.to_numpy() * (result.lcoe / result.npc if result.npc else 0)
    return dict(zip(result.costs.index, costs.sum(axis=1) - costs[:, FUEL], strict=True)) | {
        "fuel": costs[:, FUEL].sum()
    }


def lcoe_split(results: Mapping[str, Simulation]) -> pd.DataFrame:
    """Each component's share of the cost of a kWh, with fuel apart from the generator, for each named design."""
    rows = [_by_part(result) for result in results.values()]
    parts = list(dict.fromkeys(part for row in rows for part in row))
    values = np.nan_to_num([[row.get(part, 0) for part in parts] for row in rows])
    return pd.DataFrame(values, pd.Index(results, name=tr("Design")), parts)


def cash_flow(result: Simulation) -> pd.DataFrame:
    table = result.cash_flow.rename(columns=shown(KIND_LABELS))
    table[tr("Total")] = result.cash_flow.sum(axis=1)
    return table.rename_axis(tr("Year")).reset_index()


def energy(result: Simulation) -> pd.DataFrame:
    rows = [
        (side, say(FLOWS[name]), kwh)
        for side, flows in (
            (tr("Source", context="energy"), result.made_kwh),
            (tr("Use", context="energy"), result.used_kwh),
        )
        for name, kwh in flows.items()
        if kwh > 1e-6
    ]
    return pd.DataFrame(
        rows, columns=[tr("Direction"), tr("Flow", context="energy"), words.heading(tr("Energy"), "kWh/year")]
    )


def pollutants(result: Simulation) -> pd.DataFrame:
    rows = [(worded(POLLUTANTS[name]), kg) for name, kg in result.pollutants_kg.items()]
    return pd.DataFrame(rows, columns=[tr("Pollutant"), words.heading(tr("Emissions"), "kg/year")])


def assumptions(project: Project) -> pd.DataFrame:
    """Every input with its value and where that value comes from."""
    rows = [
        (
            key,
            say(spec.label),
            input_text(project, key),
            words.unit(keys.unit_of(project, key)),
            say(keys.source_of(project, key)),
        )
        for key, spec in keys.specs().items()
        if not keys.is_bookkeeping(key) and key != "format_version"
    ]
    return pd.DataFrame(rows, columns=[tr("Key"), tr("Input"), tr("Value"), tr("Unit"), tr("Source")])


def _in_a_row(cell: object) -> str:
    if isinstance(cell, bool):
        return tr("yes") if cell else tr("no")
    return shown_name(cell) if isinstance(cell, str) else words.cell(cell)


def input_text(project: Project, key: str) -> str:
    spec, value = keys.spec_of(key), keys.value_of(project, key)
    if value is None:
        return say(spec.blank)
    match spec.kind:
        case "flag":
            return tr("yes") if value else tr("no")
        case "choice":
            return say(spec.choices[value])
        case "number" | "integer":
            return words.short(value * (100 if spec.unit == FRACTION else 1), 6).replace("-", "−")
        case "numbers" | "range":
            return "; ".join(words.short(item, 6) for item in value)
        case "names":
            return "; ".join(worded(spec.choices.get(name, name)) for name in value)
        case "rows":
            return " | ".join(", ".join(_in_a_row(cell) for _, cell in row if cell is not None) for row in value) or tr(
                "none"
            )
        case "curve":
            return "; ".join(
                words.labelled(words.amount(speed, "m/s", 6), words.amount(kw, "kW", 6)) for speed, kw in value
            ) or tr("none")
    if key.endswith(".type"):
        return worded(bundled.catalogue_label(key.partition(".")[0], value))
    return shown_name(value) if isinstance(value, str) else value


def side_by_side(first: dict[str, list], rest: pd.DataFrame) -> pd.DataFrame:
    return pd.concat([pd.DataFrame(first), rest], axis=1)
