"""The comparison of search methods."""

import streamlit as st

from mgcore.charts.solver_race import solver_progress
from mgcore.language import say, tr
from mgcore.project import Project
from mgcore.project.choices import SOLVERS
from mgcore.reports.solver_race import race_table, race_verdict
from mgcore.studies.solver_race import compare_solvers
from mgcore.ui.session import answers, state
from mgcore.ui.widgets import adopt, forms, show


def solver_comparison(project: Project) -> None:
    st.caption(
        tr("This compares eight methods of searching for the best design. Each may try the same number of designs.")
    )
    with st.expander(tr("Methods and number of designs")):
        forms.ticks("solvers.names")
        forms.fields("solvers.budget", "solvers.repeats")
    question = state.for_search(project, "solvers")
    # Which method drives the sizing does not bear on their comparison.
    question = question.model_copy(update={"sizing": question.sizing.model_copy(update={"solver": "particle-swarm"})})
    if not (race := answers.on_request(tr("Compare the methods"), compare_solvers, question)):
        return
    show.verdict(race_verdict(race))
    show.chart(
        tr("Score against time"),
        solver_progress(race),
        note=tr("A method is better if its curve is lower and further left."),
    )
    note = tr("Lower scores are better. Times depend on this computer and on what else it is doing.")
    show.table(tr("Results of all runs"), race_table(race), note)
    found = {row.solver: row.result for row in race.rows if row.result}
    name = st.selectbox(
        tr("The best design found by"), list(found), format_func=lambda name: say(SOLVERS[name]), width=320
    )
    adopt.offer(found[name], "solver")
    st.button(
        tr("Size with this method from now on: {method}", method=say(SOLVERS[name])),
        on_click=state.edit,
        args=({"sizing.solver": name},),
        disabled=project.sizing.solver == name,
    )
