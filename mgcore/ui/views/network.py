"""The parts of the linked villages' page."""

from typing import Any

import streamlit as st

from mgcore import words
from mgcore.charts import network as charts
from mgcore.language import say, tr
from mgcore.project import Project, keys
from mgcore.reports import network as report
from mgcore.studies.network.saving_map import PV_PRICES, network_map, ruled_out_by
from mgcore.studies.network.study import NetworkStudy, villages_are_assumed
from mgcore.ui import sidebar
from mgcore.ui.session import answers, state
from mgcore.ui.widgets import adopt, forms, numbers, rows, show

FEW_VILLAGES = 5


def ask_for_villages() -> None:
    show.verdict(
        tr(
            "Are there other villages nearby? Enter them to see which costs less: one plant with cables between the "
            "villages, or a separate plant in each village."
        )
    )
    project = state.project()
    with st.container(border=True):
        name, homes, distance = st.columns(3)
        neighbour: dict[str, Any] = {
            "name": name.text_input(
                tr("A neighbouring village"), max_chars=40, placeholder=tr("Name of the village")
            ).strip(),
        }
        with homes:
            neighbour["homes"] = numbers.number(tr("Number of homes"), 1, 1_000_000, None, key="neighbour:homes")
        with distance:
            label = words.heading(tr("Distance from your village"), "km")
            distance_km = numbers.number(label, 0.0, 20_000.0, None, key="neighbour:km")
        if st.button(tr("Compare"), type="primary"):
            own = project.name[:40] or tr("This village")[:40]
            if not neighbour["name"] or None in (neighbour["homes"], distance_km) or neighbour["name"] == own:
                st.error(
                    tr(
                        "Enter the neighbouring village's name, number of homes and distance. Its name must differ "
                        "from the project's name. You can add more villages later."
                    )
                )
            else:
                state.edit({"network.villages": [{"name": own}, neighbour], "network.distance_km": distance_km})
                st.rerun()
    st.button(
        tr("Or open an example from a research paper: three villages near Lodwar"),
        on_click=sidebar.open_example,
        args=("lodwar",),
    )


def inputs() -> None:
    with st.expander(tr("Villages, lines, cables and voltage"), icon=":material/tune:"):
        tabs = st.tabs(
            [tr("Villages"), tr("Lines"), tr("Cables"), tr("PV cost curve"), tr("Plants, voltage and solver")]
        )
        for tab, name in zip(tabs, ("villages", "lines", "cables", "pv_prices"), strict=False):
            with tab:
                if about := keys.spec_of(f"network.{name}").help:
                    st.caption(say(about))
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
    scheme, savings = st.tabs([tr("The network"), tr("Distance and cable size")], key="network-tabs", on_change="rerun")
    with scheme:
        left, right = st.columns(2, gap="medium")
        with left:
            note = tr("A square is a village that has a plant. A dotted line is a possible line that is not built.")
            show.chart(tr("The network"), charts.drawing(study), note=note)
        if study.best.lines:
            with right:
                table = report.voltages(project, study)
                note = tr(
                    "The chart shows the year's lowest voltage at each hour of the day, from an exact power flow "
                    "calculation."
                )
                show.chart(tr("Voltage by hour"), charts.voltages(table, project.network), table.reset_index(), note)
        table = report.costs(study)
        show.chart(
            tr("Lifetime cost of each option"), charts.costs(table, project.finance.currency), table.reset_index()
        )
        show.table(tr("Each village"), report.villages(project, study))
    if savings.open:
        with savings:
            _map(project)


def _pv_price(share: float) -> str:
    return tr("Unchanged") if share == 1 else f"{words.fixed(100 * (share - 1), signed=True)} %"


def _map(project: Project) -> None:
    if (cells := answers.on_request(tr("Calculate the savings"), network_map, project, at_first=True)) is None:
        return
    with st.container(horizontal=True, vertical_alignment="bottom", gap="large"):
        price = st.radio(tr("PV price"), PV_PRICES, 1, _pv_price, horizontal=True)
        limited = st.toggle(tr("Apply the voltage limit"), True)
    shown = cells[cells["pv_price"] == price]
    note = tr(
        "In each cell, all lines have the same length and the same cable size. A cell with no saving shows the "
        "reason: the voltage is too low, the current is too high, or the cost is too high."
    )
    title = words.heading(tr("Saving from linking all the villages"), project.finance.currency)
    show.chart(title, charts.saving_map(shown, ruled_out_by(shown, limited)), cells, note)
