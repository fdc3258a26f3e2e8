"""Low-sun years and breakdowns, in sentences and tables."""

import pandas as pd

from mgcore import words
from mgcore.language import msg, say, tr, tr_n
from mgcore.project import Project
from mgcore.project.parts import PART_BY_NAME
from mgcore.studies.reliability.chances import FUEL
from mgcore.studies.reliability.remedies import Remedy
from mgcore.studies.reliability.study import Breakdown, ReliabilityStudy
from mgcore.studies.reliability.weather import ENOUGH_YEARS, WEEK_DAYS, WeatherStudy

WITHOUT_BREAKDOWNS = msg("This figure does not include breakdowns. The Sizing page has a tab for breakdowns.")
YEARS_NOTE = msg(
    "Each row shows the design's whole life with that weather in every year, and with no breakdown. "
    "Unmet demand is that of the project's worst year. Energy and fuel are means over the project's life."
)
OUTAGES_NOTE = msg(
    "These figures do not depend on failure rates. They apply to a long breakdown, while all other components work. "
    "An hour has a shortage if, on average, more than 5 % of its demand is unmet."
)
RATES_NOTE = msg("Faults of the lines, theft and storms are not counted.")
REMEDIES_NOTE = msg(
    "Each measure is assessed alone. The yearly cost spreads the price over the project's life, and includes any "
    "change in fuel. For a new generator, the rest of the plant is sized again unless the sizes are your own. "
    "The budget adds transport and contingency to the price."
)
FULL_SERVICE = 0.95  # of an hour's demand


def duration(hours: float) -> str:
    if hours >= 48:
        return tr_n("{n} day", "{n} days", hours / 24, n=words.short(hours / 24, 2))
    return tr_n("{n} hour", "{n} hours", float(f"{hours:.2g}"), n=words.short(round(hours, 2), 2))


def _is_synthetic(project: Project, study: WeatherStudy) -> bool:
    return project.weather.source != "file" and any(row.year != row.river_year for row in study.weather_years)


def year_names(project: Project, study: WeatherStudy) -> list[str]:
    def name(year: int | None) -> str:
        if year is None:
            return tr("The only year")
        return tr("Synthetic {number}", number=year) if _is_synthetic(project, study) else str(year)

    return [name(row.year) for row in study.weather_years]


def years_verdict(project: Project, study: WeatherStudy) -> str:
    rows, limit = study.weather_years, words.percent(project.sizing.max_unmet)
    unmet, count = sorted(row.unmet_fraction for row in rows), len(rows)
    if count == 1:
        return tr(
            "The project has one year of weather. In that year, the design meets {share} of demand.",
            share=words.percent(1 - unmet[0]),
        )
    if unmet[-1] < 5e-6:
        said = [tr("The design meets all demand in each of the {count} years of weather.", count=count)]
    else:
        least, most = (words.percent(each, 2) for each in (unmet[0], unmet[-1]))
        over = sum(each > project.sizing.most_unmet for each in unmet)
        said = [
            tr(
                "In {count} years of weather, unmet demand goes from {least} in the best year to {most} in the worst.",
                count=count,
                least=least,
                most=most,
            ),
            tr("Years above the limit of {limit}: {count}.", limit=limit, count=over)
            if over
            else tr("Every year is within the limit of {limit}.", limit=limit),
        ]
    if (fuel := sorted(row.fuel_used for row in rows))[-1]:
        least, most = (words.amount(each, project.generator.fuel_unit) for each in (fuel[0], fuel[-1]))
        said.append(tr("The generator burns from {least} to {most} per year.", least=least, most=most))
    return " ".join(said)


def too_few_years(project: Project, study: WeatherStudy) -> str:
    """A warning, as a `msg`. Empty where the record is long enough to tell what one year in ten is like."""
    count = len(study.weather_years)
    if count == 1:
        return msg(
            "One year of weather cannot show a low-sun year, or P50 and P90. Those need about ten measured years."
        )
    if _is_synthetic(project, study):
        return msg(
            "These years are synthetic, so P50 and P90 are only a guide. They leave out any error in the monthly "
            "means. Lenders usually ask for about ten measured years."
        )
    if count < ENOUGH_YEARS:
        return msg(
            "{count} years are too few to estimate P90 well, so P90 is taken from the lowest year. "
            "A good estimate needs about ten years.",
            count=count,
        )
    return ""


def years_table(project: Project, study: WeatherStudy) -> pd.DataFrame:
    years = pd.DataFrame(study.weather_years)
    has_other_river = years["river_year"].notna().all() and (years["river_year"] != years["year"]).any()
    unmet = tr("Unmet demand (%)")
    table = pd.DataFrame(
        {
            tr("Year of weather"): year_names(project, study),
            **({tr("Year of river flow"): years["river_year"].astype(str)} if has_other_river else {}),
            tr("Sunlight, GHI (kWh/m²)"): years["ghi_kwh_m2"].astype(float).fillna(0),
            tr("PV yield (kWh per kW)"): years["pv_kwh_per_kw"],
            tr("Renewable energy (kWh)"): years["renewable_kwh"],
            unmet: 100 * years["unmet_fraction"].round(8),
            words.heading(tr("Fuel"), project.generator.fuel_unit): years["fuel_used"],
            tr("Bought from the grid (kWh)"): years["import_kwh"],
        }
    )
    return table.loc[:, table.ne(0).any() | (table.columns == unmet)]


def exceedance_table(study: WeatherStudy) -> pd.DataFrame:
    """P50 and P90 of the yearly energy. Empty with one year of weather."""
    kinds = {
        tr("Renewable energy available from the new plant"): study.renewable_energy,
        tr("Energy supplied"): study.served_energy,
    }
    rows = [(name, each.p50_kwh, each.p90_kwh) for name, each in kinds.items() if each and each.p50_kwh]
    return pd.DataFrame(
        rows, columns=[tr("kWh per year"), tr("P50: reached in 5 years of 10"), tr("P90: reached in 9 years of 10")]
    )


def worst_week(project: Project, study: WeatherStudy) -> str:
    week = study.worst_week
    first, last = words.day_of_year(week.first_day), words.day_of_year(week.first_day + WEEK_DAYS - 1)
    is_dated = len(study.weather_years) > 1 and not _is_synthetic(project, study)
    said = [
        tr(
            "The worst week is from {first} to {last}, in the weather of {year}.",
            first=first,
            last=last,
            year=week.weather_year,
        )
        if is_dated
        else tr("The worst week is from {first} to {last}.", first=first, last=last),
        tr("That week has {share} of an average week's sunlight.", share=words.percent(week.sunlight_share, 0)),
        tr(
            "In year {year} of the project, {share} of that week's demand is unmet.",
            year=week.year,
            share=words.percent(week.unmet_fraction, 0),
        )
        if week.unmet_fraction
        else tr("All of that week's demand is met."),
    ]
    if week.generator_kwh:
        said.append(tr("The generator produces {energy} in that week.", energy=words.amount(week.generator_kwh, "kWh")))
    return " ".join(said)


def what_is_out(breakdown: Breakdown) -> str:
    if breakdown.part == FUEL:
        return tr("Fuel (an empty tank)")
    if breakdown.units <= 1:
        return say(PART_BY_NAME[breakdown.part].label)
    if breakdown.part == "generator":
        return tr("One of {count} generators", count=breakdown.units)
    return tr("One of {count} battery inverters", count=breakdown.units)


def _hours_short(breakdown: Breakdown) -> str:
    """The spells of a mean day in which demand is not served in full. One may run past midnight."""
    short = [served < FULL_SERVICE for served in breakdown.served_by_hour]
    if all(short) or not any(short):
        return tr("All day and night") if short[0] else tr("None", context="hours")
    starts = [hour for hour in range(24) if short[hour] and not short[hour - 1]]
    ends = [next(end for end in range(start, start + 24) if not short[end % 24]) for start in starts]
    return ", ".join(f"{start:02d}:00–{(end - 1) % 24 + 1:02d}:00" for start, end in zip(starts, ends, strict=True))


def outages_verdict(study: ReliabilityStudy) -> str:
    if not study.breakdowns:
        return tr("This design has no equipment that could break down.")
    least = min(each.served_fraction for each in study.breakdowns)
    if least >= 0.9995:
        return tr(
            "All demand is met while any one component is out of service. Power is lost only when two fail together."
        )
    weakest = [each for each in study.breakdowns if each.served_fraction < least + 5e-4]
    parts = [words.lower_first(PART_BY_NAME[each.part].label) for each in weakest if each.part != FUEL]
    served = words.percent(least if least >= 5e-3 else 0, 0)
    if parts[1:]:
        return tr(
            "Weakest components: {components}. While one of them is out of service, {share} of demand is met.",
            components=words.listing(parts),
            share=served,
        )
    if not parts:
        return tr(
            "The weak point is the supply of fuel. While the tank is empty, {share} of demand is met.", share=served
        )
    if weakest[0].units > 1:
        return tr(
            "Weakest component: {component}. While one of its units is out of service, {share} of demand is met.",
            component=parts[0],
            share=served,
        )
    return tr(
        "Weakest component: {component}. While this component is out of service, {share} of demand is met.",
        component=parts[0],
        share=served,
    )


def outages_table(study: ReliabilityStudy) -> pd.DataFrame:
    rows = [(what_is_out(each), round(100 * each.served_fraction, 1), _hours_short(each)) for each in study.breakdowns]
    return pd.DataFrame(rows, columns=[tr("Out of service"), tr("Demand met (%)"), tr("Hours with a shortage")])


def uptime_verdict(study: ReliabilityStudy) -> str:
    return tr(
        "With breakdowns, power is on for {uptime} of the time. Without breakdowns it would be on for {without}.",
        uptime=words.percent(study.uptime),
        without=words.percent(study.uptime_without_breakdowns),
    )


def figures(project: Project, study: ReliabilityStudy) -> dict[str, str]:
    """The headline figures of reliability, by their labels. All include breakdowns."""
    found = {
        tr("Expected uptime"): words.percent(study.uptime),
        tr("Hours off per year (SAIDI)"): words.short(round(study.saidi_hours, 2), 2),
        tr("Interruptions per year (SAIFI)"): words.short(round(study.saifi, 2), 2),
        tr("Longest blackout, 1 year in 10"): duration(study.longest_blackout_hours)
        if study.longest_blackout_hours
        else tr("None", context="blackout"),
    }
    if study.sales_lost is None:
        return found | {words.heading(tr("Energy lost"), "kWh/year"): words.roughly(study.sales_lost_kwh)}
    return found | {
        words.heading(tr("Sales lost"), f"{project.finance.currency}/year"): words.roughly(study.sales_lost)
    }


def about_the_figures(study: ReliabilityStudy) -> str:
    about = tr(
        "These figures are for year {year}, the project's worst year. If half of an hour's demand is met, that hour "
        "counts as half an hour with power. Uptime is a share of the time, in average weather, so it differs from "
        "the share of demand met. In a blackout, more than half of the demand is unmet.",
        year=study.year,
    )
    return f"{about} {say(RATES_NOTE)}"


def causes_table(study: ReliabilityStudy) -> pd.DataFrame:
    rows = [
        (what_is_out(each), round(each.days_out_a_year, 2), round(each.hours_lost_a_year, 2))
        for each in sorted(study.breakdowns, key=lambda each: -each.hours_lost_a_year)
    ]
    return pd.DataFrame(
        rows,
        columns=[
            tr("Cause"),
            tr("Days out of service per year"),
            tr("Hours of power gained per year if it never failed"),
        ],
    )


def remedy_name(project: Project, remedy: Remedy) -> str:
    size = words.amount(remedy.size, "kW")
    return {
        "backup_generator": tr("A backup generator of {size}", size=size),
        "larger_generator": tr("A larger generator, of {size}", size=size),
        "two_converters": tr("Two battery inverters of {size} in place of one", size=size),
        "spare_converter": tr("A spare battery inverter of {size} on site", size=size),
        "spare_generator": tr("A spare generator of {size} on site", size=size),
        "larger_tank": tr("An extra fuel tank of {size}", size=words.amount(remedy.size, project.generator.fuel_unit)),
    }[remedy.name]


def remedies_table(project: Project, study: ReliabilityStudy) -> pd.DataFrame:
    currency = project.finance.currency
    rows = [
        (remedy_name(project, each), each.capital, each.annual_cost, each.hours_saved, each.cost_per_hour_saved)
        for each in study.remedies
    ]
    costs = [words.heading(label, currency) for label in (tr("Price"), tr("Yearly cost"))]
    per_hour = tr("{currency} per hour saved", currency=currency)
    return pd.DataFrame(rows, columns=[tr("What would help"), *costs, tr("Hours saved per year"), per_hour])
