"""Dull years and breakdowns, in sentences and tables."""

import pandas as pd

from mgcore import words
from mgcore.project import Project
from mgcore.project.parts import PART_BY_NAME
from mgcore.studies.reliability.chances import FUEL
from mgcore.studies.reliability.remedies import Remedy
from mgcore.studies.reliability.study import Breakdown, ReliabilityStudy
from mgcore.studies.reliability.weather import ENOUGH_YEARS, WEEK_DAYS, WeatherStudy

WITHOUT_BREAKDOWNS = "It does not include breakdowns. Sizing has a tab for those."
YEARS_NOTE = (
    "Each row is the design's whole life with that weather in every year, and with no breakdown. "
    "Unmet demand is that of the life's hardest year. Energy and fuel are means over the life."
)
OUTAGES_NOTE = (
    "This needs no failure rate. It holds for a long outage, while all other parts work. "
    "An hour has a shortage if, on average, over 5 % of its demand is unserved."
)
RATES_NOTE = "Faults of the lines, theft and storms are not counted."
REMEDIES_NOTE = (
    "Each is taken alone. The yearly cost spreads the price over the project's life, and includes any change in fuel. "
    "For a new generator, the rest of the plant is sized again unless the sizes are your own. "
    "The budget adds transport and contingency to the price."
)
FULL_SERVICE = 0.95  # of an hour's demand
_REMEDIES = {
    "backup_generator": "A backup generator of {kw}",
    "larger_generator": "A larger generator, of {kw}",
    "two_converters": "Two converters of {kw} in place of one",
    "spare_converter": "A spare converter of {kw} on site",
    "spare_generator": "A spare generator of {kw} on site",
    "larger_tank": "An extra fuel tank of {fuel}",
}
_ONE_OF = {"converter": "One of {units} converters", "generator": "One of {units} generators"}


def duration(hours: float) -> str:
    if hours >= 48:
        return f"{words.short(hours / 24, 2)} days"
    return "1 hour" if words.short(hours, 2) == "1" else f"{words.short(round(hours, 2), 2)} hours"


def _is_synthetic(project: Project, study: WeatherStudy) -> bool:
    return project.weather.source != "file" and any(row.year != row.river_year for row in study.weather_years)


def year_names(project: Project, study: WeatherStudy) -> list[str]:
    def name(year: int | None) -> str:
        return "The one year" if year is None else f"Synthetic {year}" if _is_synthetic(project, study) else str(year)

    return [name(row.year) for row in study.weather_years]


def years_verdict(project: Project, study: WeatherStudy) -> str:
    rows, limit = study.weather_years, project.sizing.max_unmet
    unmet, count = sorted(row.unmet_fraction for row in rows), len(rows)
    if count == 1:
        return f"The project has one year of weather. In it, the design meets {words.percent(1 - unmet[0])} of demand."
    if unmet[-1] < 5e-6:
        said = [f"The design meets all demand in each of the {count} years of weather."]
    else:
        least, most = (words.percent(each, 2) for each in (unmet[0], unmet[-1]))
        over = sum(each > project.sizing.most_unmet for each in unmet)
        said = [
            f"In {count} years of weather, unmet demand goes from {least} in the best year to {most} in the worst.",
            f"Years above the limit of {words.percent(limit)}: {over}."
            if over
            else f"Every year is within the limit of {words.percent(limit)}.",
        ]
    if (fuel := sorted(row.fuel_used for row in rows))[-1]:
        least, most = (words.amount(each, project.generator.fuel_unit) for each in (fuel[0], fuel[-1]))
        said.append(f"The generator burns from {least} to {most} a year.")
    return " ".join(said)


def too_few_years(project: Project, study: WeatherStudy) -> str:
    """Empty where the record is long enough to tell what one year in ten is like."""
    count = len(study.weather_years)
    if count == 1:
        return "One year of weather cannot show a dull year, or P50 and P90. Those need about ten measured years."
    if _is_synthetic(project, study):
        return (
            "These years are synthetic, so P50 and P90 are only a guide. They leave out any error in the monthly "
            "means. A lender will ask for about ten measured years."
        )
    if count < ENOUGH_YEARS:
        return f"{count} years are too few to tell P90 well, so it is simply the lowest year. It needs about ten."
    return ""


def years_table(project: Project, study: WeatherStudy) -> pd.DataFrame:
    years = pd.DataFrame(study.weather_years)
    has_other_river = years["river_year"].notna().all() and (years["river_year"] != years["year"]).any()
    table = pd.DataFrame(
        {
            "Weather of": year_names(project, study),
            **({"River of": years["river_year"].astype(str)} if has_other_river else {}),
            "Sunlight, GHI (kWh/m²)": years["ghi_kwh_m2"].astype(float).fillna(0),
            "PV yield (kWh for each kW)": years["pv_kwh_per_kw"],
            "Renewable energy (kWh)": years["renewable_kwh"],
            "Unmet demand (%)": 100 * years["unmet_fraction"].round(8),
            f"Fuel ({project.generator.fuel_unit})": years["fuel_used"],
            "Bought from the grid (kWh)": years["import_kwh"],
        }
    )
    return table.loc[:, table.ne(0).any() | (table.columns == "Unmet demand (%)")]


def exceedance_table(study: WeatherStudy) -> pd.DataFrame:
    """Empty with one year of weather."""
    kinds = {"Renewable energy available, while new": study.renewable_energy, "Energy served": study.served_energy}
    rows = [(name, each.p50_kwh, each.p90_kwh) for name, each in kinds.items() if each and each.p50_kwh]
    return pd.DataFrame(rows, columns=["kWh a year", "P50: reached in 5 years of 10", "P90: reached in 9 years of 10"])


def worst_week(project: Project, study: WeatherStudy) -> str:
    week = study.worst_week
    first, last = words.day_of_year(week.first_day), words.day_of_year(week.first_day + WEEK_DAYS - 1)
    is_dated = len(study.weather_years) > 1 and not _is_synthetic(project, study)
    said = [
        f"The worst week is from {first} to {last}, in the weather of {week.weather_year}."
        if is_dated
        else f"The worst week is from {first} to {last}.",
        f"It has {words.percent(week.sunlight_share, 0)} of a mean week's sunlight.",
        f"In year {week.year} of the project, {words.percent(week.unmet_fraction, 0)} of that week's demand is unmet."
        if week.unmet_fraction
        else "All of that week's demand is met.",
        f"The generator makes {words.amount(week.generator_kwh, 'kWh')} in it." * bool(week.generator_kwh),
    ]
    return " ".join(filter(None, said))


def what_is_out(breakdown: Breakdown) -> str:
    if breakdown.part == FUEL:
        return "Fuel (an empty tank)"
    if breakdown.units > 1:
        return _ONE_OF[breakdown.part].format(units=breakdown.units)
    return PART_BY_NAME[breakdown.part].label


def _hours_short(breakdown: Breakdown) -> str:
    """The spells of a mean day in which demand is not served in full. One may run past midnight."""
    short = [served < FULL_SERVICE for served in breakdown.served_by_hour]
    if all(short) or not any(short):
        return "All day and night" if short[0] else "None"
    starts = [hour for hour in range(24) if short[hour] and not short[hour - 1]]
    ends = [next(end for end in range(start, start + 24) if not short[end % 24]) for start in starts]
    return ", ".join(f"{start:02d}:00–{(end - 1) % 24 + 1:02d}:00" for start, end in zip(starts, ends, strict=True))


def outages_verdict(study: ReliabilityStudy) -> str:
    if not study.breakdowns:
        return "This design has no equipment that could break down."
    least = min(each.served_fraction for each in study.breakdowns)
    if least >= 0.9995:
        return "All demand is served while any one part is out. Power is lost only when two fail together."
    weakest = [each for each in study.breakdowns if each.served_fraction < least + 5e-4]
    parts = [f"the {PART_BY_NAME[each.part].noun}" for each in weakest if each.part != FUEL]
    served = words.percent(least if least >= 5e-3 else 0, 0)
    if parts[1:]:
        return f"The weak points are {words.listing(parts)}. While one of them is out, {served} of demand is served."
    if not parts:
        return f"The weak point is the supply of fuel. While the tank is empty, {served} of demand is served."
    if weakest[0].units > 1:
        return f"The weak point is {parts[0]}. While one of its machines is out, {served} of demand is served."
    return f"The weak point is {parts[0]}. While it is out, {served} of demand is served."


def outages_table(study: ReliabilityStudy) -> pd.DataFrame:
    rows = [(what_is_out(each), round(100 * each.served_fraction, 1), _hours_short(each)) for each in study.breakdowns]
    return pd.DataFrame(rows, columns=["While this is out", "Demand served (%)", "Hours with a shortage"])


def uptime_verdict(study: ReliabilityStudy) -> str:
    both = (words.percent(each) for each in (study.uptime, study.uptime_without_breakdowns))
    return "With breakdowns, power is on for {} of the time. Without them it would be {}.".format(*both)


def figures(project: Project, study: ReliabilityStudy) -> dict[str, str]:
    """All include breakdowns."""
    found = {
        "Expected uptime": words.percent(study.uptime),
        "Hours off a year (SAIDI)": words.short(round(study.saidi_hours, 2), 2),
        "Cuts a year (SAIFI)": words.short(round(study.saifi, 2), 2),
        "Longest blackout, 1 year in 10": duration(study.longest_blackout_hours)
        if study.longest_blackout_hours
        else "None",
    }
    if study.sales_lost is None:
        return found | {"Energy lost (kWh a year)": words.roughly(study.sales_lost_kwh)}
    return found | {f"Sales lost ({project.finance.currency} a year)": words.roughly(study.sales_lost)}


def about_the_figures(study: ReliabilityStudy) -> str:
    return (
        f"These figures are for year {study.year}, the project's hardest. An hour counts by its share that is served. "
        "Uptime counts time, in mean weather, so it is not the same as demand met. "
        f"In a blackout, more than half of the demand is unserved. {RATES_NOTE}"
    )


def causes_table(study: ReliabilityStudy) -> pd.DataFrame:
    rows = [
        (what_is_out(each), round(each.days_out_a_year, 2), round(each.hours_lost_a_year, 2))
        for each in sorted(study.breakdowns, key=lambda each: -each.hours_lost_a_year)
    ]
    return pd.DataFrame(rows, columns=["Cause", "Days out a year", "Hours of power gained a year if it never failed"])


def remedy_name(project: Project, remedy: Remedy) -> str:
    sizes = {"kw": words.amount(remedy.size, "kW"), "fuel": words.amount(remedy.size, project.generator.fuel_unit)}
    return _REMEDIES[remedy.name].format(**sizes)


def remedies_table(project: Project, study: ReliabilityStudy) -> pd.DataFrame:
    currency = project.finance.currency
    rows = [
        (remedy_name(project, each), each.capital, each.annual_cost, each.hours_saved, each.cost_per_hour_saved)
        for each in study.remedies
    ]
    costs = [f"Price ({currency})", f"Yearly cost ({currency})"]
    return pd.DataFrame(
        rows, columns=["What would help", *costs, "Hours saved a year", f"{currency} for each hour saved"]
    )
