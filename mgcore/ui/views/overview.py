"""The part of the Overview that a slider redraws."""

from collections.abc import Callable
from contextlib import suppress

import streamlit as st
from streamlit.delta_generator import DeltaGenerator
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.scriptrunner_utils.script_requests import ScriptRequestType

from mgcore import progress
from mgcore.charts import costs, operation
from mgcore.charts.style import quick_to_redraw
from mgcore.engine.simulation import Simulation
from mgcore.errors import InputError
from mgcore.project import Project
from mgcore.reports import life, tables, verdicts
from mgcore.reports.labels import FLOWS
from mgcore.studies.funding.budget import Outline
from mgcore.studies.funding.study import outline
from mgcore.ui import frame
from mgcore.ui.inputs import what_if
from mgcore.ui.session import answers, door, keeper, queue, state
from mgcore.ui.views import reliance as reliance_view
from mgcore.ui.widgets import headline, show


def _answers(project: Project) -> tuple[Simulation, Outline | None]:
    result = answers.design_or_error(project)
    return result, answers.quietly(outline, state.for_search(project, "funding"), result)


def _skip_if_stale() -> None:
    """Streamlit lets a fragment finish though its slider has moved on. Asking for a rerun ends it there and then."""
    run = get_script_run_ctx()
    if run and run.fragment_ids_this_run and getattr(run.script_requests, "_state", None) == ScriptRequestType.RERUN:
        st.rerun(scope="fragment")


@st.fragment
@frame.apologising()
def design_and_sliders(beside: DeltaGenerator) -> None:
    """The comparison with the sector goes into `beside`."""
    door.still_here()
    with queue.MOVES.turn() as make_way:

        def check() -> None:
            make_way()
            _skip_if_stale()

        check()
        _draw(beside, check)


def _draw(beside: DeltaGenerator, check: Callable[[], None]) -> None:
    """All the work comes before any drawing, so that the browser lays the page out once and leaves the cores free."""
    project, visit = state.project(), state.visit()
    own, result, money, fault = project.stands_for_own_design, None, None, None
    try:
        with progress.checked_by(check):
            result, money = _answers(project)
    except InputError as error:
        fault = error
    if visit.pinned == project:
        visit.pinned_answers = (project, result, money)
    elif visit.pinned_answers[0] != visit.pinned:
        visit.pinned_answers = (visit.pinned, None, None)
        with suppress(InputError):
            visit.pinned_answers = (visit.pinned, *_answers(visit.pinned))
    _, before, money_before = visit.pinned_answers
    if result:
        split, average = tables.lcoe_against_baseline(result), operation.average_day(result.hourly)
        kwh = quick_to_redraw(costs.cost_of_energy(split, project.finance.currency, height=235), 85, 42)
        day = quick_to_redraw(operation.day_of_power(average, height=235), 55, 25)

    keeper.keep()
    with st.container():
        if result:
            show.verdict(verdicts.design_verdict(project, result, is_best=not own), "overview")
            headline.whole_project(project, result, money, before, money_before)
            show.warnings(result.warnings, (*result.notes, *verdicts.aim_notes(project)))
            reliance_view.offer_a_better_design(project, result)
        else:
            st.error(show.plain(str(fault)), icon=":material/error:")
        if own:
            st.button("Show the best design instead", on_click=state.use_own_design, args=(False,))
    with beside:
        if result and money:
            reliance_view.sector(project, result, money)
        else:
            st.empty()
    sliders, detail = st.columns([1, 3], gap="large")
    with sliders.container(gap="xsmall"):
        st.markdown("**What if?** " + ("Your sizes are kept." if own else "The design follows."))
        what_if.sliders()
    if result:
        with detail:
            headline.sizes(project, result, before)
            left, right = st.columns(2, gap="medium")
            with left:
                show.chart("What a kWh costs", kwh, lambda: split.rename(columns=FLOWS).reset_index())
            with right:
                show.chart(
                    "An average day" + f" in year {result.hourly_year}" * life.years_differ(result),
                    day,
                    average.reset_index,
                    key="chart:average-day",
                )
