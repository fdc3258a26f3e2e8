"""The parts of the linked villages' page."""

import streamlit as st

from mgcore.charts import network as charts
from mgcore.project import Project, keys
from mgcore.reports import network as report
from mgcore.studies.network.saving_map import PV_PRICES, network_map, ruled_out_by
from mgcore.studies.network.study import NetworkStudy, villages_are_assumed
from mgcore.ui import sidebar
from mgcore.ui.session import answers, state
from mgcore.ui.widgets import adopt, forms, rows, show

FEW_VILLAGES = 5


def ask_for_villages() -> None:
    show.verdict("Are there villages nearby? Enter them to see whether one plant and cables beat a plant in each.")
    project = state.project()
    with st.form("neighbour"):
        name, homes, distance = st.columns(3)
        neighbour = {
            "name": name.text_input("A neighbouring village", max_chars=40, placeholder="Its name").strip(),
            "homes": homes.number_input("Its homes", 1, 1_000_000, None),
        }
        distance_km = distance.number_input("Distance to it (km)", 0.0, 20_000.0, None, format="%g")
        if st.form_submit_button("Compare", type="primary"):
            own = project.name[:40] or "This village"
            if not neighbour["name"] or None in (neighbour["homes"], distance_km) or neighbour["name"] == own:
                st.error("Give the neighbour a name of its own, its homes and its distance. You can add more after.")
            else:
                state.edit({"network.villages": [{"name": own}, neighbour], "network.distance_km": distance_km})
                st.rerun()
    st.button("Or open the paper's case: three villages near Lodwar", on_click=sidebar.open_example, args=("lodwar",))


def inputs() -> None:
    with st.expander("Villages, lines, cables and voltage", icon=":material/tune:"):
        tabs = st.tabs(["Villages", "Lines", "Cables", "PV cost curve", "Plants, voltage and solver"])
        for tab, name in zip(tabs, ("villages", "lines", "cables", "pv_prices"), strict=False):
            with tab:
                if about := keys.spec_of(f"network.{name}").help:
                    st.caption(about)
                rows.edit_rows(f"network.{name}")
        with tabs[1]:
            forms.fields("network.distance_km")
        with tabs[3]:
            forms.fields("network.price_curve", "network.curve_has_converter")
        with tabs[-1]:
            forms.fields(*forms.keys_in("network", without=("distance_km", "price_curve", "curve_has_converter")))


def headline(project: Project, study: NetworkStudy) -> None:
    show.verdict(report.verdict(project, study))
    if remarks := report.remarks(project, study):
        st.markdown(show.escape(remarks))
    adopt.offer_study(
        "network", not villages_are_assumed(project) and (len(study.layout.names) > 1 or study.npc != study.project_npc)
    )
    show.warnings(study.warnings, study.notes)


def detail(project: Project, study: NetworkStudy) -> None:
    scheme, savings = st.tabs(["The network", "Distance and cable size"], key="network-tabs", on_change="rerun")
    with scheme:
        left, right = st.columns(2, gap="medium")
        with left:
            show.chart("The network", charts.drawing(study), note="A square has a plant. A dotted line is not built.")
        if study.best.lines:
            with right:
                table, note = (
                    report.voltages(project, study),
                    "The lowest of the year at each hour, by exact power flow.",
                )
                show.chart("Voltage by hour", charts.voltages(table, project.network), table.reset_index(), note)
        table = report.costs(study)
        show.chart("What it costs", charts.costs(table, project.finance.currency), table.reset_index())
        show.table("Each village", report.villages(project, study))
    if savings.open:
        with savings:
            _map(project)


def _map(project: Project) -> None:
    if (cells := answers.on_request("Draw the map", network_map, project, at_first=True)) is None:
        return
    with st.container(horizontal=True, vertical_alignment="bottom", gap="large"):
        price = st.radio(
            "PV price", PV_PRICES, 1, lambda share: f"{share - 1:+.0%}".replace("+0%", "As it is"), horizontal=True
        )
        limited = st.toggle("Keep the voltage limit", True)
    shown = cells[cells["pv_price"] == price]
    note = "Every line has that length and that cable. A cell with no saving says what rules it out."
    title = f"What connecting all the villages saves ({project.finance.currency})"
    show.chart(title, charts.saving_map(shown, ruled_out_by(shown, limited)), cells, note)
