"""The parts of the generators' page."""

import numpy as np
import pandas as pd
import streamlit as st

from mgcore.charts import gensets as charts
from mgcore.project import Project
from mgcore.reports import gensets as report
from mgcore.studies.gensets.fleet import Fleets
from mgcore.studies.gensets.rates import Rates
from mgcore.studies.gensets.study import (
    Configuration,
    Configurations,
    FleetStudy,
    blend_map,
    configurations,
    genset_sensitivity,
)
from mgcore.ui.session import answers, state
from mgcore.ui.widgets import adopt, forms, rows, show

_VIEW = ("demand", "pv", "days")
_MACHINES = ("most", "listed", "alternator_hours", "part_share")
_FUELS = ("count_pollution", "test_run_h", "nox_g", "pm25_g", "diesel_co2e_kg_l", "oil_co2e_kg_l", "oil_heat_mj_kg")


def inputs(project: Project) -> None:
    with st.expander("Generators on offer, fuels and prices", icon=":material/tune:"):
        machines, fuels, prices, others = st.tabs(["Generators", "Fuels", "Prices", "The paper's view"])
        with machines:
            forms.fields(*(f"gensets.{name}" for name in _MACHINES), columns=4)
            if project.gensets.listed:
                rows.edit_rows("gensets.sizes")
        with fuels:
            rows.edit_rows("gensets.blends")
            forms.fields(*(f"gensets.{name}" for name in _FUELS))
        with prices:
            forms.fields("generator.fuel_price", *forms.keys_in("gensets.prices"))
        with others:
            forms.fields(*forms.keys_in("gensets", without=(*_VIEW, *_MACHINES, *_FUELS)))


def headline(project: Project, study: FleetStudy) -> None:
    show.verdict(report.verdict(project, study))
    st.markdown(show.escape(report.remarks(project, study)))
    adopt.offer_study("gensets", study.recommended is not study.own)
    show.warnings(study.warnings, study.notes)


def detail(project: Project, study: FleetStudy) -> None:
    own, paper = st.tabs(["For this design", "The paper's eight configurations"], key="genset-tabs", on_change="rerun")
    with own:
        show.table(
            "The best fleets",
            report.fleets(project, study),
            "Each with the design's other parts, run through every year.",
        )
        if (best := study.recommended).generators_kw:
            table = report.hourly(best.generators_kw, Fleets(project, study.design).busiest_day(best))
            _day(table, best.generators_kw, project.generator.min_load, "The busiest day of the last year")
    if paper.open:
        with paper:
            st.caption(report.PAPERS_VIEW)
            forms.fields(*(f"gensets.{name}" for name in _VIEW))
            question = (state.for_search(state.project(), "gensets"), study.design)
            if view := answers.on_request("Compare the configurations", configurations, *question, at_first=True):
                show.warnings(view.warnings)
                if view.configurations:
                    _papers_view(answers.asked_of(configurations), view)


def _day(table: pd.DataFrame, ratings_kw: list[float], min_load: float, title: str) -> None:
    left, right = st.columns(2, gap="medium")
    with left:
        show.chart(title, charts.power(table), table.reset_index(), "A gap under the line is unmet demand.")
    with right:
        show.chart(
            "How hard each generator works",
            charts.loading(table, ratings_kw, min_load),
            note="Of its rating.",
            key=f"loading:{title}",
        )


def _papers_view(project: Project, study: Configurations) -> None:
    cases = report.with_reference(study)
    eight, hours, year, prices = st.tabs(
        ["Side by side", "Hour by hour", "The whole year", "Other prices"], key="paper-tabs"
    )
    with eight:
        table, shares = report.side_by_side(project, cases), report.cost_and_benefit(study)
        show.chart("What a kWh costs", charts.costs(cases, project.finance.currency), table)
        show.table("The configurations in figures", table)
        note = "No bar marks the lowest of its kind."
        show.chart("Cost against pollution", charts.cost_and_benefit(shares), shares.reset_index(), note)
    with hours:
        with st.container(horizontal=True):
            item = cases[st.selectbox("Look at", list(cases), list(cases).index(study.best), width=320)]
            days = item.plant.days
            labels = [
                f"{name.capitalize()} sun ({weight:.0f} days a year)"
                for name, weight in zip(days.names, days.weights, strict=True)
            ]
            day = labels.index(st.selectbox("On a day of", labels, len(labels) // 2, width=280))
        _day(report.on_a_day(item, day), item.generators_kw, project.gensets.min_load, "Who serves the demand")
    with year:
        note = (
            "Each fleet is chosen on representative days, and then run through all 8,760 hours with perfect foresight."
        )
        show.table("Does it hold?", report.whole_year(study), note)
    with prices:
        _other_prices(project, study.labelled(study.best))


def _other_prices(project: Project, best: Configuration) -> None:
    prices, diesel = project.gensets.prices, Rates(project).diesel.fuel_price
    across = np.linspace(0.5, 2.5, 33) * (diesel or 1)
    up = np.linspace(0, max(prices.high_pm25_per_g, 1.5 * prices.pm25_per_g) or 1, 21)
    chosen = blend_map(project, best, across.tolist(), up.tolist())
    figure = charts.blend_map(
        chosen, across.tolist(), up.tolist(), (diesel, prices.pm25_per_g), project.finance.currency
    )
    show.chart(
        "The cheapest fuel at other prices", figure, note="For the cheapest configuration's fleet and its schedule."
    )
    if cases := answers.on_request(
        "Choose again at the paper's low and high prices", genset_sensitivity, project, best
    ):
        show.verdict(report.sensitivity_verdict(cases))
        show.table("Fleet and fuel at each price", report.side_by_side(project, cases, "Case"))
