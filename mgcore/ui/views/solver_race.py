"""The comparison of search methods."""

import streamlit as st

from mgcore.charts.solver_race import solver_progress
from mgcore.project import Project
from mgcore.project.choices import SOLVERS
from mgcore.reports.solver_race import race_table, race_verdict
from mgcore.studies.solver_race import compare_solvers
from mgcore.ui.session import answers, state
from mgcore.ui.widgets import adopt, forms, show


def solver_comparison(project: Project) -> None:
    st.caption("For the curious: eight ways to search for the best design, each allowed to try the same number.")
    with st.expander("Methods and budget"):
        forms.ticks("solvers.names")
        forms.fields("solvers.budget", "solvers.repeats")
    question = state.for_search(project, "solvers")
    # Which method drives the sizing does not bear on their comparison.
    question = question.model_copy(update={"sizing": question.sizing.model_copy(update={"solver": "particle-swarm"})})
    if not (race := answers.on_request("Compare the methods", compare_solvers, question)):
        return
    show.verdict(race_verdict(race))
    show.chart("Score against time", solver_progress(race), note="Lower and further left is better.")
    note = "Lower is better. Times depend on this computer and on what else it is doing."
    show.table("Over all runs", race_table(race), note)
    found = {row.solver: row.result for row in race.rows if row.result}
    name = st.selectbox("The best design found by", list(found), format_func=SOLVERS.__getitem__, width=320)
    adopt.offer(found[name], "solver")
    st.button(
        f"Size with this method from now on: {SOLVERS[name]}",
        on_click=state.edit,
        args=({"sizing.solver": name},),
        disabled=project.sizing.solver == name,
    )
