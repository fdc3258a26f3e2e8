"""The part of the Overview that a slider redraws."""

from contextlib import suppress
from typing import Any, NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.scriptrunner_utils.script_requests import ScriptRequestType

from mgcore import progress
from mgcore.charts import operation
from mgcore.charts.funding import where_the_money_goes
from mgcore.charts.style import Sketch, quick_to_redraw
from mgcore.charts.utility import saving_so_far
from mgcore.engine.simulation import Simulation
from mgcore.errors import InputError
from mgcore.inputs.village import with_wires_built
from mgcore.language import say, tr
from mgcore.project import Project
from mgcore.project.funding import DESIGN_FROM
from mgcore.reports import funding, institution, life, verdicts
from mgcore.reports.funded import subject
from mgcore.reports.utility import use_of_the_grid
from mgcore.studies.funding.budget import Outline, outline_of
from mgcore.studies.funding.funded import Funded, funded, funded_as_it_ran
from mgcore.studies.funding.institution import Saving, saving_of
from mgcore.studies.funding.operation import Operation, operation_of
from mgcore.studies.funding.study import model_for
from mgcore.studies.utility import Supplies, compare_supplies
from mgcore.ui import frame
from mgcore.ui.inputs import what_if
from mgcore.ui.session import admission, answers, autosave, state
from mgcore.ui.session.turns import TURNS
from mgcore.ui.views import due_diligence as due_diligence_view
from mgcore.ui.views import institution as institution_view
from mgcore.ui.views import utility as utility_view
from mgcore.ui.widgets import headline, show

_CHART_PX = 300


class _Answer(NamedTuple):
    sized: Simulation
    chosen: Funded  # Sizing's design, or one that is adopted
    ran: Operation
    money: Outline | None  # None where the design sells nothing
    supplies: Supplies | None  # for a site with a grid, and for an institution
    saving: Saving | None = None  # an institution's

    @property
    def for_an_institution(self) -> institution_view.Answer | None:
        return (self.saving, self.supplies) if self.saving and self.supplies else None


def _whole_project(project: Project, sized: Simulation, answer: Any) -> _Answer:
    wired, money = with_wires_built(project), None
    chosen = funded_as_it_ran(wired, sized) if answer is sized else funded(wired, sized.design, answer)
    saving, is_compared = None, answer is sized and (sized.utility or project.is_institution)
    with suppress(InputError):
        if project.is_institution:
            saving = saving_of(project, sized.design)
        else:
            money = outline_of(model_for(chosen))
    supplies = compare_supplies(project, sized) if is_compared else None
    return _Answer(sized, chosen, operation_of(chosen), money, supplies, saving)


def _answer(project: Project) -> _Answer:
    sized, answer = answers.design_or_error(project), answers.funded_answer(project)
    return answers.kept_or_run(_whole_project, state.for_funding(project), sized, answer)


def _skip_if_stale() -> None:
    """Streamlit lets a fragment finish though its slider has moved on. Asking for a rerun ends it there and then."""
    run = get_script_run_ctx()
    if run and run.fragment_ids_this_run and getattr(run.script_requests, "_state", None) == ScriptRequestType.RERUN:
        # A fragment that only waits for a study in the background is no reason to begin again.
        waiting = getattr(getattr(run.script_requests, "_rerun_data", None), "fragment_id_queue", None)
        if not waiting or set(waiting) & set(run.fragment_ids_this_run):
            st.rerun(scope="fragment")


@st.fragment
@frame.apologising()
def design_and_sliders(beside: DeltaGenerator) -> None:
    """The comparison with the sector goes into `beside`."""
    admission.still_here()
    with TURNS.turn():
        _skip_if_stale()
        _draw(beside)


def _draw(beside: DeltaGenerator) -> None:
    """All the work comes before any drawing, so that the browser lays the page out once and leaves the cores free."""
    project, visit = state.project(), state.visit()
    now, fault = None, None
    try:
        with progress.checked_by(_skip_if_stale):
            now = _answer(project)
    except InputError as error:
        fault = error
    if visit.pinned == project:
        visit.pinned_answer = (project, now)
    elif visit.pinned_answer[0] != visit.pinned:
        visit.pinned_answer = (visit.pinned, None)
        with suppress(InputError):
            visit.pinned_answer = (visit.pinned, _answer(visit.pinned))
    before: _Answer | None = visit.pinned_answer[1]
    charts = _charts(project, now) if now else []

    autosave.keep()
    with st.container():
        if now:
            _headline(project, now, before)
        else:
            st.error(show.plain(str(fault)), icon=":material/error:")
        if project.stands_for_own_design:
            st.button(tr("Show the best design instead"), on_click=state.use_own_design, args=(False,))
    with beside:
        if now and now.money:
            due_diligence_view.sector(project, now.money)
        elif now and now.supplies and project.is_institution:
            st.markdown(show.escape(institution.about_the_prices(project, now.supplies)))
        else:
            st.empty()
    sliders, detail = st.columns([1, 3], gap="large")
    with sliders.container(gap="xxsmall"):
        sizes = tr("Your sizes are kept.") if project.stands_for_own_design else tr("The plant is sized again.")
        question = tr("What if?")
        st.markdown(f"**{question}** {sizes}")
        what_if.sliders()
    if now:
        with detail:
            headline.sizes(project, now.chosen, before.chosen if before else None)
            for column, (key, title, figure, rows) in zip(st.columns(2, gap="medium"), charts, strict=False):
                with column:
                    show.chart(title, figure, rows, key=f"chart:{key}")
            utility_view.comparison(project, now.supplies)
            _about_the_design(project, now)


def _charts(project: Project, now: _Answer) -> list[tuple[str, str, Sketch, show.Rows]]:
    """Each with its key, its title and its figures."""
    ran, found = now.ran, list[tuple[str, str, Sketch, show.Rows]]()
    if now.money:
        costs = funding.where_the_money_goes(now.money)
        bars = where_the_money_goes(costs, project.finance.currency, _CHART_PX)
        found.append(("money", tr("Where all the money goes"), quick_to_redraw(bars, 165, 42), costs))
    if now.saving:
        years = institution.by_year(now.saving)
        found.append(
            (
                "money",
                institution_view.SAVING_TITLE,
                saving_so_far(years, project.finance.currency, _CHART_PX + 20),
                years,
            )
        )
    average = operation.average_day(ran.hourly)
    one_of_many = project.funding.design_from != "sizing" or life.years_differ(now.sized)
    title = tr("An average day in year {year}", year=ran.year) if one_of_many else tr("An average day")
    day = quick_to_redraw(operation.day_of_power(average, height=_CHART_PX), 55, 25)
    return [*found, ("average-day", title, day, average.reset_index)]


def _headline(project: Project, now: _Answer, before: _Answer | None) -> None:
    if answer := now.for_an_institution:
        show.verdict(institution.headline(project, answer[0]), "overview")
        institution_view.figures(project, answer, before.for_an_institution if before else None)
    elif now.money and project.finance.real_rate > -1e-9:
        show.verdict(funding.headline(project, now.money), "overview")
    else:
        show.verdict(verdicts.design_verdict(project, now.sized, not project.stands_for_own_design), "overview")
    if now.money:
        headline.whole_project(project, now.money, before.money if before else None)
    study = now.chosen.answer
    show.warnings([warning for warning in study.warnings if warning not in study.notes])
    if study is now.sized:
        due_diligence_view.offer_a_better_design(project, now.sized)


def _about_the_design(project: Project, now: _Answer) -> None:
    study = now.chosen.answer
    if study is not now.sized:
        page, design = say(DESIGN_FROM[project.funding.design_from]), subject(project, now.chosen)
        st.markdown(show.escape(tr("The design is from “{page}”: {design}.", page=page, design=design)))
    elif study.as_now:
        st.markdown(show.escape(f"{life.against_now(project, study)} {use_of_the_grid(study)}"))
    else:
        built = verdicts.what_to_build(study, not project.stands_for_own_design)
        st.markdown(show.escape(f"{built} {use_of_the_grid(study)}"))
    show.warnings((), (*study.notes, *verdicts.aim_notes(project)))
