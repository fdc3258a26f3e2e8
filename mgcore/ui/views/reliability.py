"""One design in low-sun years, and when its components break down."""

from typing import Any

import pandas as pd
import streamlit as st

from mgcore import words
from mgcore.charts import operation
from mgcore.charts import reliability as charts
from mgcore.engine.simulation import Simulation
from mgcore.language import say, tr
from mgcore.project import Project
from mgcore.project.parts import PART_BY_NAME
from mgcore.project.reliability import IN_UNITS
from mgcore.reports import reliability as report
from mgcore.reports.export import to_csv
from mgcore.studies.reliability.remedies import Remedy
from mgcore.studies.reliability.study import ASSUMED_RATES, ReliabilityStudy, reliability
from mgcore.ui import frame
from mgcore.ui.session import answers, state
from mgcore.ui.widgets import cards, forms, show


def _study(project: Project, result: Simulation) -> ReliabilityStudy | None:
    if project.funding.design_from != "sizing":
        st.caption(
            tr(
                "These results are for the design on this page. The Overview, Funding and the report show a "
                "different design."
            )
        )
    return answers.attempt(reliability, state.for_funding(project), result.design)


def bad_years(project: Project, result: Simulation) -> None:
    if not (study := _study(project, result)):
        return
    st.markdown(f"**{show.escape(report.years_verdict(project, study))}**")
    if too_few := report.too_few_years(project, study):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.info(show.escape(too_few))
            if st.button(tr("Get measured years"), icon=":material/arrow_forward:"):
                st.session_state["site-tabs"] = tr("Weather")
                frame.go_to("site_and_load")
    if study.weather_years[1:]:
        _year_by_year(project, study)
    week, window = study.worst_week, (project.battery.soc_min, project.battery.soc_max)
    figure = operation.operation(week.hourly, 24 * (week.first_day - 1), window)
    show.chart(tr("The worst week"), figure, note=report.worst_week(project, study))
    with st.expander(tr("Which years of weather are used")):
        count = "weather.every_year" if project.weather.source == "file" else "weather.synthetic_years"
        forms.fields("sizing.limits_hold_in", count)


def _year_by_year(project: Project, study: ReliabilityStudy) -> None:
    years, names = pd.DataFrame(study.weather_years), report.year_names(project, study)
    panels: list[tuple[Any, ...]] = [(tr("PV yield"), years["pv_kwh_per_kw"], tr("kWh per kW"), "pv", None)]
    if years["unmet_fraction"].max() > 5e-6:
        limit = 100 * project.sizing.max_unmet
        panels.append((tr("Unmet demand, and your limit"), 100 * years["unmet_fraction"], "%", "unmet", limit))
    if years["fuel_used"].any():
        panels.append((tr("Fuel"), years["fuel_used"], words.unit(f"{project.generator.fuel_unit}/year"), "fuel", None))
    for column, (title, *panel) in zip(st.columns(len(panels), gap="medium"), panels, strict=True):
        with column:
            show.chart(title, charts.by_weather(names, *panel))
    show.table(tr("Each year of weather"), report.years_table(project, study), report.YEARS_NOTE)
    show.table(tr("P50 and P90 of energy"), report.exceedance_table(study))


def breakdowns(project: Project, result: Simulation) -> None:
    if not (study := _study(project, result)):
        return
    st.markdown(f"**{show.escape(report.outages_verdict(study))}**")
    if not study.breakdowns:
        return
    table, hours = st.columns(2, gap="medium")
    with table:
        show.table(tr("While one component is out of service"), report.outages_table(study), report.OUTAGES_NOTE)
    with hours:
        show.chart(tr("Demand met in each hour, while a component is out of service"), charts.served_by_hour(study))
    st.subheader(tr("How often power is off, and for how long"), anchor=False)
    st.markdown(show.escape(report.uptime_verdict(study)))
    cards.plain(report.figures(project, study))
    st.caption(show.escape(f"{say(ASSUMED_RATES)} {report.about_the_figures(study)}"))
    _rates(project, study)
    st.subheader(tr("What would help"), anchor=False)
    st.caption(tr("The measure with the lowest cost per hour saved comes first.") + " " + say(report.REMEDIES_NOTE))
    for remedy in study.remedies:
        _remedy(project, remedy)
    if not study.remedies:
        st.markdown(tr("None of the other measures that mgcore tries would reduce the time without power."))
    else:
        show.download("CSV", lambda: to_csv(report.remedies_table(project, study)), "what_would_help.csv")
    _safeguards(project, study)


def _rates(project: Project, study: ReliabilityStudy) -> None:
    """For every part that the project allows, since another design may have it."""
    parts = [part for part in PART_BY_NAME if project.allows(part)]
    with st.expander(tr("Failure rates, times to repair and late fuel")):
        rates = (f"{part}_{name}" for part in parts for name in ("failures_a_year", "repair_days"))
        late = ("late_deliveries_a_year", "late_days", "fuel_reserve_days") * ("generator" in parts)
        forms.fields(*(f"reliability.{name}" for name in (*rates, *late, "seed")), columns=4)
        show.table(tr("What causes the hours without power"), report.causes_table(study))


def _remedy(project: Project, remedy: Remedy) -> None:
    currency = project.finance.currency
    effect = tr("This measure saves {duration} without power each year.", duration=report.duration(remedy.hours_saved))
    price, a_year = (words.money(amount, currency) for amount in (remedy.capital, remedy.annual_cost))
    cost = tr(
        "The equipment's price rises by {price}, and the yearly cost by {yearly}. That is {per_hour} per hour saved.",
        price=price,
        yearly=a_year,
        per_hour=words.money(remedy.cost_per_hour_saved, currency),
    )
    if remedy.capital < 0 or remedy.annual_cost < 0:
        cost = tr(
            "The equipment's price changes by {price}, and the yearly cost by {yearly}.", price=price, yearly=a_year
        )
    text, button = st.container(border=True).columns([4, 1], vertical_alignment="center")
    text.markdown(f"**{show.escape(report.remedy_name(project, remedy))}.** {show.escape(f'{effect} {cost}')}")
    button.button(
        tr("Add to the project"), f"remedy:{remedy.name}", on_click=state.replace_values, args=(remedy.changes,)
    )


def _safeguards(project: Project, study: ReliabilityStudy) -> None:
    table, parts = project.reliability, [each.part for each in study.breakdowns if each.part in IN_UNITS]
    if not parts:
        return
    is_guarded = bool(table.spares or table.extra_tank or any(table.units(part) > 1 for part in parts))
    with st.expander(tr("Extra units, spares and fuel tank in the project"), expanded=is_guarded):
        st.caption(
            tr("These items are in the budget under Funding and in the report, but not in the cost of generation.")
        )
        forms.ticks("reliability.spares", {part: PART_BY_NAME[part].label for part in IN_UNITS})
        tank = ("extra_tank", "tank_cost") * ("generator" in parts)
        names = (*(f"{part}_units" for part in parts), "further_unit_cost", "swap_days", *tank)
        forms.fields(*(f"reliability.{name}" for name in names))
