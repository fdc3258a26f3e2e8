"""The mini-grid against extending the national grid."""

import streamlit as st

from mgcore.charts import breakeven as charts
from mgcore.language import tr
from mgcore.project import keys
from mgcore.reports.breakeven import breakeven_notes, breakeven_table, breakeven_verdict
from mgcore.studies.breakeven import breakeven
from mgcore.ui import frame, sidebar
from mgcore.ui.session import answers, state
from mgcore.ui.widgets import forms, show

project = frame.start_page("breakeven")
grid, currency = project.grid, project.finance.currency
with st.container():
    result = answers.current_design()
    study = result and answers.attempt(breakeven, state.for_search(project, "grid"), result)
    if result and study:
        show.verdict(breakeven_verdict(project, study))
        show.warnings(result.warnings, (*breakeven_notes(project, study), *result.notes))
forms.fields(*forms.keys_in("grid"), columns=5)
if grid.distance_km is None:
    st.button(tr("Or open the published case: Timbila"), on_click=sidebar.open_example, args=("timbila",))
if keys.source_of(project, "grid.line_cost_per_km") != keys.USER_VALUE:
    st.caption(
        tr("This cost of the line is not a local figure, and the answer depends on it. Ask the utility for its cost.")
    )

if study:
    by_distance, by_price = st.columns(2, gap="medium")
    with by_distance:
        note = tr("Both options need lines and meters inside the village, so these costs are left out.")
        show.chart(tr("Cost against distance"), charts.cost_by_distance(study, currency), study.curve(), note)
    with by_price:
        figure = charts.distance_map(study, grid.price_per_kwh, grid.line_cost_per_km, currency)
        table = study.by_price_and_line.stack().rename_axis(["line_cost_per_km", "price_per_kwh"])
        note = tr(
            "The ring marks your prices. Where a cell says “{any}”, the mini-grid is cheaper at any distance.",
            any=tr("any", context="any distance"),
        )
        show.chart(tr("Break-even distance (km) at other prices"), figure, table.reset_index(name="distance_km"), note)
    show.table(tr("Yearly costs of both options"), breakeven_table(project, study), width=520)
