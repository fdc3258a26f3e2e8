"""Set the objectives and limits, find the best sizes or try your own, and see the design in detail."""

import streamlit as st

from mgcore.language import msg, tr
from mgcore.reports import verdicts
from mgcore.studies.sizing.study import size
from mgcore.ui import frame
from mgcore.ui.inputs import sizing as sizing_forms
from mgcore.ui.session import answers, state
from mgcore.ui.views import due_diligence as due_diligence_view
from mgcore.ui.views import reliability as reliability_view
from mgcore.ui.views import sizing as sizing_view
from mgcore.ui.views import solver_race as solver_race_view
from mgcore.ui.views import utility as utility_view
from mgcore.ui.widgets import forms, headline, show

project = frame.start_page("sizing")
own = project.stands_for_own_design
with st.container():
    result = answers.current_design()
    best = answers.attempt(size, state.for_search(project), quietly=True) if result or own else None
    if result:
        show.verdict(verdicts.design_verdict(project, result, is_best=not own))
        before = best if own and best and best.design != result.design else None
        headline.figures(project, result, before)
        compared = (msg("Arrows show the change from the best design."),) if before else ()
        show.warnings(result.warnings, (*result.notes, *compared))
        utility_view.comparison(project, utility_view.supplies_of(project, result))
        due_diligence_view.offer_a_better_design(project, result)

with st.container(border=True):
    with st.container(horizontal=True, gap="medium"):
        sizing_forms.mode()
        sizing_forms.presets()
        sizing_forms.allowed_parts()
    if own:
        sizing_forms.own_sizes(best)
    with st.expander(tr("Weights, limits and search ranges"), type="compact"):
        forms.fields(*forms.keys_in("sizing.weights"), columns=5)
        st.caption(tr("Only the ratios between the weights matter."))
        forms.fields(
            "sizing.max_unmet", "sizing.max_shortage", "sizing.peak_margin", "sizing.carry_the_peak", columns=4
        )
        forms.fields("sizing.backup", "weather.only_year", columns=2)
        sizing_forms.ranges()

if result:
    names = [
        tr("How it runs"),
        tr("Over its life"),
        tr("Bad years"),
        tr("Breakdowns"),
        tr("What to buy"),
        tr("Costs"),
        tr("Energy and emissions"),
        tr("Objectives and search"),
        tr("Solver comparison"),
    ]
    runs, years, dull, broken, buy, costs, energy, score, solvers = st.tabs(names, key="sizing-tabs", on_change="rerun")
    with runs:
        sizing_view.how_it_runs(project, result)
    with years:
        sizing_view.over_its_life(project, result)
    for tab, view in ((dull, reliability_view.bad_years), (broken, reliability_view.breakdowns)):
        if tab.open:  # their study takes too long to run behind every slider
            with tab:
                view(project, result)
    with buy:
        sizing_view.what_to_buy(project, result)
    with costs:
        sizing_view.what_it_costs(project, result)
    with energy:
        sizing_view.where_energy_goes(result)
    with score:
        sizing_view.how_it_scores(result, best)
    with solvers:
        solver_race_view.solver_comparison(project)
    frame.link(
        "funding",
        tr("Next: the budget and the saving")
        if project.is_institution
        else tr("Next: calculate the tariff and the grant"),
    )
