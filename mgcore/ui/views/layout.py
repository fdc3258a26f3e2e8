"""The parts of the village layout's page."""

from typing import Any

import pandas as pd
import streamlit as st

from mgcore.charts import layout as charts
from mgcore.errors import InputError
from mgcore.inputs.demand import demand_kw
from mgcore.inputs.village import counts_for
from mgcore.language import msg, say, tr, tr_n
from mgcore.project import Project, keys
from mgcore.project.layout import KINDS
from mgcore.reports import layout as report
from mgcore.reports import layout_files
from mgcore.studies.layout import LayoutStudy, counts_differ
from mgcore.ui import frame
from mgcore.ui.inputs import maps
from mgcore.ui.session import state
from mgcore.ui.widgets import forms, rows, show

_TABS = {
    msg("Prices"): ("pole_cost", "drop_cost_per_m", "connection_cost", "three_phase_price"),
    msg("Limits"): (
        "max_span_m",
        "max_drop_m",
        "drops_per_pole",
        "off_road_factor",
        "max_voltage_drop",
        "max_start_dip",
        "own_peak",
        "voltage_v",
        "other_losses",
    ),
    msg("Solar home systems"): (
        "home_system_cost",
        "home_system_cost_per_kwh",
        "home_system_life_years",
        "energy_cost",
        "budget_home_systems",
        "connect_all",
    ),
    msg("Position of the plant"): ("plant_latitude", "plant_longitude"),
    msg("For comparing with other tools"): ("line_cost_per_m", "voltage_limits", "make_up_buildings"),
}


def ask_for_buildings() -> None:
    show.verdict(
        tr("Where are the buildings? Upload a file of their positions to get the poles, cables, voltages and cost.")
    )
    try:
        demand_kw(state.project().load, state.project().site.clock_offset_h)
    except InputError as error:  # better now than after the buildings have been fetched
        st.error(show.plain(str(error)), icon=":material/error:")
    maps.buildings_box()
    st.button(tr("Or try it on a made-up village"), on_click=state.edit, args=({"layout.make_up_buildings": True},))


def inputs() -> None:
    with st.expander(tr("Prices, limits and cables"), icon=":material/tune:"):
        cables, *tabs = st.tabs([tr("Cables"), *map(say, _TABS)], default=tr("Prices"))
        for tab, names in zip(tabs, _TABS.values(), strict=True):
            with tab:
                forms.fields(*(f"layout.{name}" for name in names), columns=4)
        with cables:
            st.caption(say(keys.spec_of("layout.cables").help))
            rows.edit_rows("layout.cables")
    with st.container(horizontal=True):
        labels = {"buildings": tr("Remove the buildings"), "terrain": tr("Remove the roads and obstacles")}
        for name, label in labels.items():
            if getattr(state.project().layout, name):
                st.button(label, on_click=state.replace_values, args=({f"layout.{name}": None},), type="tertiary")


def headline(project: Project, study: LayoutStudy) -> None:
    show.verdict(report.verdict(project, study))
    st.markdown(show.escape(report.remarks(project, study)))
    show.warnings(study.warnings, study.notes)
    if project.layout.is_real:
        with st.container(horizontal=True, vertical_alignment="center"):
            if counts_differ(project, study):
                changes = counts_for(project.load, study.connected_kinds)
                st.button(
                    tr("Set the customers from the buildings"), on_click=state.edit, args=(changes,), type="primary"
                )
            frame.link("funding", tr("See the budget with this layout, on the page Funding"))


def _mark(study: LayoutStudy, numbers: set[int], letter: str) -> None:
    kinds = "".join(letter if number in numbers else old for number, old in enumerate(study.given.kinds))
    state.edit({"layout.buildings": study.given.model_dump() | {"kinds": kinds}})


def the_map(project: Project, study: LayoutStudy) -> None:
    tools = st.container(horizontal=True, vertical_alignment="center")
    streets = st.toggle(
        tr("Show a street map behind the layout. This uses the internet, and tells OpenStreetMap where the village is.")
    )
    with tools.container():
        figure, note = (
            charts.village_map(study, project.layout.max_voltage_drop, streets),
            tr(
                "North is up. Drag to zoom. Click a building to select it. "
                "To select more, hold Shift or use the box tool."
            ),
        )
        look: dict[str, Any] = {
            "on_select": "rerun",
            "key": f"map:{hash(study.given)}:{streets}",
            "config": {"displaylogo": False},
        }
        marks = st.container(horizontal=True, vertical_alignment="center")
        picked = show.chart(tr("The village"), figure, note=note, **look)
    numbers = {point["customdata"][0] for point in picked["selection"]["points"] if "customdata" in point}
    marks.markdown(
        tr_n("Mark the {n} selected building as:", "Mark the {n} selected buildings as:", len(numbers))
        if numbers
        else tr("Select buildings to mark them as:"),
        width="content",
    )
    for letter, kind in KINDS.items():
        marks.button(say(kind), f"mark:{letter}", on_click=_mark, args=(study, numbers, letter), disabled=not numbers)


def detail(project: Project, study: LayoutStudy) -> None:
    with st.container(horizontal=True):
        show.download("GeoJSON", lambda: layout_files.geojson(study), "layout.geojson", type="secondary")
        show.download(tr("KML, for Google Earth"), lambda: layout_files.kml(study), "layout.kml", type="secondary")
        show.download(tr("Schedule of poles"), lambda: layout_files.pole_csv(study), "poles.csv", type="secondary")
    left, right = st.columns(2, gap="medium")
    with left:
        show.table(
            tr("Quantities"),
            report.quantities(project, study),
            tr("Lengths are measured on the map. Add an allowance for sag and waste."),
        )
    with right:
        figure = charts.cost_by_share(study, project.finance.currency)
        show.chart(
            tr("Cost of connecting more buildings"),
            figure,
            pd.DataFrame(study.cost_by_connections),
            tr("The buildings that are cheapest to connect come first."),
        )
