"""One design in detail: how it runs, what it costs, and where its energy goes."""

import datetime as dt

import pandas as pd
import streamlit as st

from mgcore import words
from mgcore.charts import costs, operation
from mgcore.charts import sizing as charts
from mgcore.charts.life import life as life_chart
from mgcore.engine.simulation import Simulation
from mgcore.hours import DAYS, HOURS, TIMES
from mgcore.project import Project
from mgcore.project.pareto import AIMS
from mgcore.reports import export, life, tables
from mgcore.studies.simulate import in_year
from mgcore.studies.sizing.study import Sized
from mgcore.ui.session import answers, state
from mgcore.ui.widgets import show

_SPANS_H = {"Day": 24, "Week": 7 * 24, "Month": 31 * 24}


def day_slider(label: str, key: str) -> int:
    """A day of the year, counted from 1."""
    first = TIMES[0].date()
    chosen = st.slider(label, first, first + dt.timedelta(DAYS - 1), format="D MMM", key=key, persist_state="session")
    return (chosen - first).days + 1


def _in_chosen_year(project: Project, hardest: Simulation) -> Simulation:
    years = [0, *range(1, project.finance.years + 1)]
    names = {0: f"The hardest ({hardest.hourly_year})"}
    year = st.selectbox(
        "Year", years, format_func=lambda year: names.get(year, str(year)), key="year", persist_state="session"
    )
    return (answers.quietly(in_year, state.for_search(project), hardest.design, year) if year else None) or hardest


def over_its_life(project: Project, result: Simulation) -> None:
    st.markdown(show.escape(life.verdict(project, result)))
    table = life.by_year(project, result)
    note = "Demand is what the plant must supply. The dotted line is your limit. Triangles mark replacements."
    show.chart("Year by year", life_chart(project, result), table, note)
    replaced = table[table["Replaced"] != ""]
    if len(replaced):
        st.caption(
            "Replaced: " + "; ".join(f"{row.Replaced} in year {row.Year}" for row in replaced.itertuples()) + "."
        )


def what_to_buy(project: Project, result: Simulation) -> None:
    show.table("Equipment", tables.equipment(project, result))
    if len(ratings := life.ratings(project, result)):
        note = "" if project.sizing.carry_the_peak else "Brief peaks and motor starts are not checked in this project."
        show.table("Ratings", ratings, note)
    if len(settings := life.inverter_settings(project, result)):
        chosen = project.dispatch.choose and result.design.generator_kw > 0
        note = "Levels are the battery's charge." + " The search chose how the generator runs." * chosen
        show.table("Settings for the inverter", settings, note)
    note = "Yearly figures are means over the life." * life.years_differ(result)
    show.table("Key figures", tables.key_figures(project, result), note)


def how_it_runs(project: Project, result: Simulation) -> None:
    differ = life.years_differ(result)
    length, start, *rest = st.columns([1, 2, 1] if differ else [1, 3], vertical_alignment="center")
    if differ:
        with rest[0]:
            result = _in_chosen_year(project, result)
    span = length.segmented_control(
        "Show a", list(_SPANS_H), default="Week", required=True, key="span", persist_state="session"
    )
    with start:
        day = day_slider("Starting on", "first-day")
    span_h = _SPANS_H[span or "Week"]
    first_hour = min(24 * (day - 1), HOURS - span_h)
    window = (project.battery.soc_min, project.battery.soc_max)
    show.chart(
        f"Power and battery charge from {words.day_of_year(first_hour // 24 + 1)}"
        + f", year {result.hourly_year}" * differ,
        operation.operation(result.hourly.iloc[first_hour : first_hour + span_h], first_hour, window),
        note="Supply is above the axis and surplus below. What is left over the demand line is lost in conversion. "
        + life.why_it_runs(result)
        + " These hours are in the dullest year of weather." * (result.hourly_weather_year is not None),
        key="operation",
    )
    show.download(
        "Download the year, hour by hour",
        lambda: export.hourly_csv(project, result.hourly),
        "hourly.csv",
        type="secondary",
    )


def what_it_costs(project: Project, result: Simulation) -> None:
    currency = project.finance.currency
    by_part, by_year = st.columns(2, gap="medium")
    with by_part:
        show.chart(
            "Lifetime cost by part", costs.by_part(result, currency), tables.costs(result), "Discounted to today."
        )
    with by_year:
        note = "At today's prices, not discounted. Year 0 is the build."
        show.chart("Cash flow by year", costs.cash_flow(result, currency), tables.cash_flow(result), note)
    note = "Discounted to today. Salvage is the credit for life left in the parts at the end."
    note += " The grid's bills, less any sales to it, count as upkeep." * result.uses_grid
    show.table(f"Lifetime cost by part and kind ({currency})", tables.costs(result), note)


def where_energy_goes(result: Simulation) -> None:
    flows, air = st.columns([2, 1], gap="medium")
    with flows:
        if any(result.made_kwh.values()):
            note = f"In year {result.hourly_year}, the hardest." * life.years_differ(result)
            show.chart("Where a year's energy goes", operation.energy_flow(result), tables.energy(result), note)
        else:
            st.info("This design makes no energy.")
    with air:
        note = "By fixed factors for each generator kWh. The headline CO₂ comes from the fuel burnt, idling included."
        show.table("Pollutants", tables.pollutants(result), note)


def how_it_scores(result: Simulation, best: Sized | None) -> None:
    designs = {"This design": result.terms}
    if best and best.design != result.design:
        designs["Best design"] = best.terms
    aims, progress = st.columns(2, gap="medium")
    with aims:
        alone = tables.alone_label(result)
        note = f"Shorter is better. Cost and emissions are shares of those of {alone.lower()}."
        table = pd.DataFrame(designs).rename(index=AIMS).rename_axis("Aim").reset_index()
        show.chart("The five aims", charts.aims(designs, alone), table, note)
    if best:
        with progress:
            note = "The score is the weighted mean of the five aims. A flat end means that the search has settled."
            show.chart("How the search converged", charts.convergence(best.convergence), best.convergence, note)
