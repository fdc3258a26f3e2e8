"""The parts of the generators' page."""

import numpy as np
import pandas as pd
import streamlit as st

from mgcore.charts import gensets as charts
from mgcore.language import say, tr, tr_n, worded
from mgcore.project import Project
from mgcore.reports import gensets as report
from mgcore.studies.gensets.fleet import Fleets
from mgcore.studies.gensets.plant import DAY_LABELS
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
    with st.expander(tr("Generators on offer, fuels and prices"), icon=":material/tune:"):
        machines, fuels, prices, others = st.tabs(
            [tr("Generators"), tr("Fuels"), tr("Prices"), tr("The research paper's settings")]
        )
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
    tabs = [tr("For this design"), tr("The research paper's eight configurations")]
    own, paper = st.tabs(tabs, key="genset-tabs", on_change="rerun")
    with own:
        note = tr("Each combination is simulated with the design's other components, over every year of the project.")
        show.table(tr("The best combinations of generators"), report.fleets(project, study), note)
        if (best := study.recommended).generators_kw:
            table = report.hourly(best.generators_kw, Fleets(project, study.design).busiest_day(best))
            title = tr("The generators' busiest day in the last year")
            _day(table, best.generators_kw, project.generator.min_load, title, "own")
    if paper.open:
        with paper:
            st.caption(say(report.PAPERS_VIEW))
            forms.fields(*(f"gensets.{name}" for name in _VIEW))
            question = (state.for_search(state.project(), "gensets"), study.design)
            if view := answers.on_request(tr("Compare the configurations"), configurations, *question, at_first=True):
                show.warnings(view.warnings)
                if view.configurations:
                    _papers_view(answers.asked_of(configurations), view)


def _day(table: pd.DataFrame, ratings_kw: list[float], min_load: float, title: str, key: str) -> None:
    left, right = st.columns(2, gap="medium")
    with left:
        note = tr("A gap between the bars and the demand line is unmet demand.")
        show.chart(title, charts.power(table), table.reset_index(), note)
    with right:
        show.chart(
            tr("Loading of each generator"),
            charts.loading(table, ratings_kw, min_load),
            note=tr("Each generator's output is shown as a share of its rated power."),
            key=f"loading:{key}",
        )


def _papers_view(project: Project, study: Configurations) -> None:
    cases = report.with_reference(study)
    eight, hours, year, prices = st.tabs(
        [tr("Side by side"), tr("Hour by hour"), tr("The whole year"), tr("Other prices")], key="paper-tabs"
    )
    with eight:
        table, shares = report.side_by_side(project, cases), report.cost_and_benefit(study)
        show.chart(tr("Cost per kWh"), charts.costs(cases, project.finance.currency), table)
        show.table(tr("The configurations in figures"), table)
        note = tr("Where a bar is missing, that configuration has the lowest value.")
        show.chart(tr("Cost and pollution compared"), charts.cost_and_benefit(shares), shares.reset_index(), note)
    with hours:
        with st.container(horizontal=True):
            item = cases[
                st.selectbox(tr("Configuration"), list(cases), list(cases).index(study.best), worded, width=320)
            ]
            days = item.plant.days
            labels = {
                name: tr_n("{sun} ({n} day per year)", "{sun} ({n} days per year)", round(weight), sun=DAY_LABELS[name])
                for name, weight in zip(days.names, days.weights, strict=True)
            }
            day = st.selectbox(tr("Representative day"), days.names, len(labels) // 2, labels.__getitem__, width=280)
        table = report.on_a_day(item, days.names.index(day))
        _day(table, item.generators_kw, project.gensets.min_load, tr("How the demand is supplied"), "paper")
    with year:
        note = tr(
            "The generators are chosen on a few representative days. They are then simulated over all 8,760 hours of "
            "the year, with perfect forecasts of the demand and the sunlight."
        )
        show.table(tr("Are the generators enough for the whole year?"), report.whole_year(study), note)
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
    note = tr("The chart keeps the generators and the schedule of the cheapest configuration. PM2.5 is fine soot.")
    show.chart(tr("The cheapest fuel at other prices"), figure, note=note)
    label = tr("Choose again at the research paper's low and high prices")
    if cases := answers.on_request(label, genset_sensitivity, project, best):
        show.verdict(report.sensitivity_verdict(cases))
        show.table(tr("Generators and fuel at each price"), report.side_by_side(project, cases, tr("Case")))
