"""The Pareto front's charts, and the design that is picked on it."""

import streamlit as st

from mgcore.charts import pareto as charts
from mgcore.engine.results import Result
from mgcore.project import Project
from mgcore.project.pareto import AIMS
from mgcore.reports import pareto as report
from mgcore.studies.pareto.study import Front
from mgcore.ui.widgets import adopt, forms, show

_PICKED, _CHART = "pareto:picked", "pareto:chart"
_ABOUT = {
    "knee": "The best compromise is the front's bend, or “knee”: beyond it, further gains cost most.",
    "weights": "It weighs all of your aims, so it can lie off a front that shows only some.",
}


def pick_a_point(project: Project, front: Front) -> None:
    designs = [*front.points, *front.marks.values()]
    picked = next((item for item in designs if item.design == st.session_state.get(_PICKED)), front.marks["knee"])

    def clicked() -> None:
        for point in st.session_state[_CHART]["selection"]["points"][:1]:
            place = point["customdata"]
            st.session_state[_PICKED] = designs[place[0] if isinstance(place, list) else place].design

    chart, detail = st.columns([3, 2], gap="medium")
    with detail:
        _describe(project, front, picked)
        x_aim, y_aim = front.objectives[1], front.objectives[0]
        if len(front.objectives) > 2:
            with st.container(horizontal=True):
                x_aim = st.selectbox("Across", front.objectives, 1, AIMS.__getitem__)
                y_aim = st.selectbox("Up", front.objectives, 0, AIMS.__getitem__)
    with chart:
        show.chart(
            "Click a point to see its design",
            charts.scatter(project, front, x_aim, y_aim, picked),
            report.front_points(project, front),
            "No design on the front can do better in one aim without doing worse in another.",
            key=_CHART,
            on_select=clicked,
            selection_mode="points",
        )


def _describe(project: Project, front: Front, picked: Result) -> None:
    def jump(name: str | None) -> None:
        if name:
            st.session_state[_PICKED] = front.marks[name].design

    marked = [name for name in report.MARKS if front.marks[name].design == picked.design]
    last = st.session_state.get("pareto:mark")
    mark = last if last in marked else next(iter(marked), None)
    st.pills(
        "Go to",
        list(report.MARKS),
        format_func=report.MARKS.__getitem__,
        wrap=True,
        **forms.bound("pareto:mark", mark, jump),
    )
    cheapest = front.marks["cheapest"]
    step = f"Beside the cheapest, it {report.step_verdict(project, cheapest, picked)}."
    remark = f"{_ABOUT.get(mark or '', '')} {'' if picked.design == cheapest.design else step}"
    adopt.offer(picked, "pareto", remark=remark.strip())


def other_views(project: Project, front: Front) -> None:
    names = ["Cost of each step", "Every pair of aims", "Parallel coordinates", "Sizes in 3D", "All designs"]
    steps, pairs, lines, space, listing = st.tabs(names, key="pareto-tabs", on_change="rerun")
    with steps:
        tables = {title: report.front_steps(project, front, gain) for gain, title in report.STEPS.items()}
        for title, table in tables.items():
            if len(table):
                show.table(title, table)
        if not any(map(len, tables.values())):
            st.caption("No step along this front saves CO₂ or meets more of the demand.")
    if pairs.open:
        with pairs:
            show.chart("Every pair of aims", charts.pair_matrix(project, front))
            if front.trends:
                note = (
                    "The best of a line, a parabola and a power. R² is 1 where the trend passes through every design."
                )
                show.table("Trends between the aims", report.front_trends(project, front), note)
    if lines.open:
        with lines:
            note = "Each line is a design. Drag along an axis to keep only some of them."
            show.chart("Sizes and aims together", charts.parallel(project, front), note=note)
    if space.open:
        with space:
            show.chart("The sizes of every design", charts.sizes_in_3d(project, front), note="Drag to turn it.")
    if listing.open:
        with listing:
            show.table("Designs on the front", report.front_points(project, front))
