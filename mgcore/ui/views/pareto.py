"""The Pareto front's charts, and the design that is picked on it."""

import streamlit as st

from mgcore.charts import pareto as charts
from mgcore.engine.results import Result
from mgcore.language import msg, say, tr
from mgcore.project import Project
from mgcore.project.pareto import AIMS
from mgcore.reports import pareto as report
from mgcore.studies.pareto.study import Front
from mgcore.ui.session.bound import in_widget
from mgcore.ui.widgets import adopt, forms, show

_PICKED, _CHART = "pareto:picked", "pareto:chart"
_ABOUT = {
    "knee": msg("The best compromise is at the bend of the front, or “knee”. Beyond it, further gains cost most."),
    "weights": msg(
        "This design takes all of your objectives into account, "
        "so it may not be on a front that shows only some of them."
    ),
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
                x_aim = st.selectbox(tr("Horizontal axis"), front.objectives, 1, lambda aim: say(AIMS[aim]))
                y_aim = st.selectbox(tr("Vertical axis"), front.objectives, 0, lambda aim: say(AIMS[aim]))
    with chart:
        show.chart(
            tr("Click a point to see its design"),
            charts.scatter(project, front, x_aim, y_aim, picked),
            report.front_points(project, front),
            tr("No design on the front can do better in one objective without doing worse in another."),
            key=_CHART,
            on_select=clicked,
            selection_mode="points",
        )


def _describe(project: Project, front: Front, picked: Result) -> None:
    def jump(name: str | None) -> None:
        if name:
            st.session_state[_PICKED] = front.marks[name].design

    marked = [name for name in report.MARKS if front.marks[name].design == picked.design]
    last = in_widget("pareto:mark")
    mark = last if last in marked else next(iter(marked), None)
    st.pills(
        tr("Show a design"),
        list(report.MARKS),
        format_func=lambda name: say(report.MARKS[name]),
        wrap=True,
        **forms.bound("pareto:mark", mark, jump),
    )
    cheapest = front.marks["cheapest"]
    step = "" if picked.design == cheapest.design else report.step_verdict(project, cheapest, picked)
    adopt.offer(picked, "pareto", remark=f"{say(_ABOUT.get(mark or '', ''))} {step}".strip())


def _if_no_webgl(view: str) -> None:
    """The style sheet shows this only where Plotly has failed to draw the tab's chart."""
    st.container(key=f"no-webgl-{view}").info(
        tr(
            "This chart needs WebGL, which this browser does not have. "
            "The same designs are in “{chart}” and “{table}”.",
            chart=tr("Every pair of objectives"),
            table=tr("All designs"),
        )
    )


def other_views(project: Project, front: Front) -> None:
    names = [
        tr("Cost of each step"),
        tr("Every pair of objectives"),
        tr("Parallel coordinates"),
        tr("Sizes in 3D"),
        tr("All designs"),
    ]
    steps, pairs, lines, space, listing = st.tabs(names, key="pareto-tabs", on_change="rerun")
    with steps:
        tables = {title: report.front_steps(project, front, gain) for gain, title in report.STEPS.items()}
        for title, table in tables.items():
            if len(table):
                show.table(title, table)
        if not any(map(len, tables.values())):
            st.caption(tr("No step along this front saves CO₂ or meets more of the demand."))
    if pairs.open:
        with pairs:
            show.chart(tr("Every pair of objectives"), charts.pair_matrix(project, front))
            if front.trends:
                note = tr(
                    "Each trend is the line, parabola or power curve that fits best. "
                    "R² is 1 where the trend passes through every design."
                )
                show.table(tr("Trends between the objectives"), report.front_trends(project, front), note)
    if lines.open:
        with lines:
            _if_no_webgl("lines")
            note = tr("Each line is a design. Drag along an axis to keep only some of them.")
            show.chart(tr("Sizes and objectives together"), charts.parallel(project, front), note=note)
    if space.open:
        with space:
            _if_no_webgl("space")
            show.chart(
                tr("The sizes of every design"),
                charts.sizes_in_3d(project, front),
                note=tr("Drag the chart to turn it."),
            )
    if listing.open:
        with listing:
            show.table(tr("Designs on the front"), report.front_points(project, front))
