"""One design in detail: how it runs, what it costs, and where its energy goes."""

import pandas as pd
import streamlit as st

from mgcore import words
from mgcore.charts import costs, operation
from mgcore.charts import sizing as charts
from mgcore.charts.life import life as life_chart
from mgcore.engine.simulation import Simulation
from mgcore.hours import HOURS
from mgcore.language import joined, msg, tr
from mgcore.project import Project
from mgcore.project.pareto import AIMS
from mgcore.reports import export, life, tables
from mgcore.reports.labels import shown
from mgcore.studies.simulate import in_year
from mgcore.studies.sizing.study import Sized
from mgcore.ui.session import answers, state
from mgcore.ui.widgets import numbers, show

_SPANS_H = {"day": 24, "week": 7 * 24, "month": 31 * 24}


def day_slider(label: str, key: str) -> int:
    """A day of the year, counted from 1."""
    return numbers.day_slider(label, key=key, persist_state="session").timetuple().tm_yday


def _in_chosen_year(project: Project, hardest: Simulation) -> Simulation:
    years = [0, *range(1, project.finance.years + 1)]
    names = {0: tr("Worst year ({year})", year=hardest.hourly_year)}
    year = st.selectbox(
        tr("Year"), years, format_func=lambda year: names.get(year, str(year)), key="year", persist_state="session"
    )
    return (answers.quietly(in_year, state.for_search(project), hardest.design, year) if year else None) or hardest


def over_its_life(project: Project, result: Simulation) -> None:
    st.markdown(show.escape(life.verdict(project, result)))
    table = life.by_year(project, result)
    note = tr("Demand is what the plant must supply. The dotted line is your limit. Triangles mark replacements.")
    show.chart(tr("Year by year"), life_chart(project, result), table, note)
    replaced = [
        tr("{components} in year {year}", components=life.replaced_labels(year["replaced"]), year=year["year"])
        for year in result.by_year
        if year["replaced"]
    ]
    if replaced:
        st.caption(tr("Replaced: {replacements}.", replacements="; ".join(replaced)))


def what_to_buy(project: Project, result: Simulation) -> None:
    show.table(tr("Equipment"), tables.equipment(project, result))
    if len(ratings := life.ratings(project, result)):
        note = (
            "" if project.sizing.carry_the_peak else tr("Brief peaks and motor starts are not checked in this project.")
        )
        show.table(tr("Ratings"), ratings, note)
    if len(settings := life.inverter_settings(project, result)):
        chosen = project.dispatch.choose and result.design.generator_kw > 0
        note = joined(
            msg("The levels are the battery's state of charge."),
            msg("The search chose how the generator runs.") if chosen else "",
        )
        show.table(tr("Settings for the battery inverter"), settings, note)
    note = tr("Yearly figures are means over the project's life.") if life.years_differ(result) else ""
    show.table(tr("Key figures"), tables.key_figures(project, result), note)


def how_it_runs(project: Project, result: Simulation) -> None:
    differ = life.years_differ(result)
    length, start, *rest = st.columns([1, 2, 1] if differ else [1, 3], vertical_alignment="center")
    if differ:
        with rest[0]:
            result = _in_chosen_year(project, result)
    spans = {"day": tr("Day"), "week": tr("Week"), "month": tr("Month")}
    span = length.segmented_control(
        tr("Period shown"),
        list(spans),
        format_func=spans.__getitem__,
        default="week",
        required=True,
        key="span",
        persist_state="session",
    )
    with start:
        day = day_slider(tr("Starting on"), "first-day")
    span_h = _SPANS_H[span or "week"]
    first_hour = min(24 * (day - 1), HOURS - span_h)
    window = (project.battery.soc_min, project.battery.soc_max)
    date = words.day_of_year(first_hour // 24 + 1)
    notes = [
        tr(
            "Supply is above the axis, and surplus is below it. Supply above the demand line goes to that surplus, "
            "or is lost in conversion."
        ),
        life.why_it_runs(result),
        "" if result.hourly_weather_year is None else tr("These hours are in the worst year of weather."),
    ]
    show.chart(
        tr("Power and state of charge from {date}, year {year}", date=date, year=result.hourly_year)
        if differ
        else tr("Power and state of charge from {date}", date=date),
        operation.operation(result.hourly.iloc[first_hour : first_hour + span_h], first_hour, window),
        note=" ".join(filter(None, notes)),
        key="operation",
    )
    show.download(
        tr("Download the year, hour by hour"),
        lambda: export.hourly_csv(project, result.hourly),
        "hourly.csv",
        type="secondary",
    )


def what_it_costs(project: Project, result: Simulation) -> None:
    currency = project.finance.currency
    by_part, by_year = st.columns(2, gap="medium")
    with by_part:
        show.chart(
            tr("Lifetime cost by component"),
            costs.by_part(result, currency),
            tables.costs(result),
            tr("Costs are discounted to today (NPC)."),
        )
    with by_year:
        note = tr("Costs are at today's prices, and are not discounted. The plant is built in year 0.")
        show.chart(tr("Cash flow by year"), costs.cash_flow(result, currency), tables.cash_flow(result), note)
    note = tr(
        "Costs are discounted to today. Salvage is the value that is left in the components at the end of the project."
    )
    if result.uses_grid:
        note += " " + tr("The grid's bills, less any sales to the grid, are counted as maintenance.")
    show.table(words.heading(tr("Lifetime cost by component and kind"), currency), tables.costs(result), note)


def where_energy_goes(result: Simulation) -> None:
    flows, air = st.columns([2, 1], gap="medium")
    with flows:
        if any(result.made_kwh.values()):
            note = (
                tr("The chart shows year {year}, the worst year.", year=result.hourly_year)
                if life.years_differ(result)
                else ""
            )
            show.chart(tr("Where a year's energy goes"), operation.energy_flow(result), tables.energy(result), note)
        else:
            st.info(tr("This design produces no energy."))
    with air:
        note = tr(
            "These figures use fixed factors per kWh from the generator. The CO₂ emissions in the key figures are "
            "calculated from the fuel burnt, which includes idling."
        )
        show.table(tr("Pollutants"), tables.pollutants(result), note)


def how_it_scores(result: Simulation, best: Sized | None) -> None:
    designs = {tr("This design"): result.terms}
    if best and best.design != result.design:
        designs[tr("Best design")] = best.terms
    aims, progress = st.columns(2, gap="medium")
    with aims:
        alone = tables.alone_label(result)
        note = tr(
            "Shorter bars are better. Cost and emissions are shown as shares of those of “{baseline}”.", baseline=alone
        )
        table = pd.DataFrame(designs).rename(index=shown(AIMS)).rename_axis(tr("Objective")).reset_index()
        show.chart(tr("The five objectives"), charts.aims(designs, alone), table, note)
    if best:
        with progress:
            note = tr(
                "The score is the weighted mean of the five objectives. If the line ends flat, the search has "
                "converged."
            )
            show.chart(tr("How the search converged"), charts.convergence(best.convergence), best.convergence, note)
