"""The parts of the growth plan's page."""

import streamlit as st

from mgcore.charts import growth as charts
from mgcore.project import Project
from mgcore.reports import growth as report
from mgcore.studies.growth.plan import GrowthPlan
from mgcore.ui.widgets import adopt, forms, rows, show

_FIRST = ("years", "load_noise", "sun_variation", "high_priority", "keep_limit")
_FUEL = ("fuel_limited", "tank_life_years", "reorder_at", "refill", "least_delay_days", "usual_delay_days")


def inputs(project: Project) -> None:
    span = project.plan.years or project.finance.years
    with st.expander("Futures, upgrade years and other inputs", icon=":material/tune:"):
        futures, prices, fuel, ageing, search = st.tabs(["Futures", "Prices", "Fuel", "Ageing", "Search"])
        with futures:
            rows.edit_rows("plan.branches")
            forms.some_years("plan.upgrade_years", span - 1)
            forms.fields(*(f"plan.{name}" for name in _FIRST))
        with prices:
            forms.fields(
                *forms.keys_in("plan.prices"), "plan.battery_converter", "plan.battery_converter_efficiency", columns=4
            )
        with fuel:
            forms.fields(*(f"plan.{name}" for name in _FUEL))
            st.caption(
                "The generator's fuel curve, in up to five points. With none, the project's straight line is used."
            )
            rows.edit_rows("plan.fuel_curve")
        with ageing:
            forms.fields(*forms.keys_in("plan.ageing"), "plan.replace_only_newest", "plan.cycles_of_capacity_left")
        with search:
            forms.some_years("plan.design_years", span)
            forms.fields("plan.effort", "plan.seed")


def headline(project: Project, study: GrowthPlan) -> None:
    show.verdict(report.verdict(project, study))
    st.markdown(show.escape(report.later(project, study)))
    adopt.offer_study("plan", study.recommended != "project")
    show.warnings(study.warnings, study.notes)


def detail(project: Project, study: GrowthPlan) -> None:
    best, currency = study.method(study.recommended), project.finance.currency
    tree, years, methods = st.tabs(["The tree", "Year by year", "Against simpler methods"], key="growth-tabs")
    with tree:
        show.chart("What to build, and when", charts.tree(project, best))
        show.table("Every part", report.builds(project, best), "Later rows are additions.")
    with years:
        table = report.by_year(project, best)
        for heading, column in zip(table.columns[2:5], st.columns(3), strict=True):
            with column:
                show.chart(heading.partition(" (")[0], charts.by_year(table, heading), table)
        branch = st.selectbox(
            "Cash flow if growth is", list(best.years), list(best.years).index(study.usual_branch), width=260
        )
        note = "At today's prices. Shed demand is a cost to the village, not a payment."
        show.chart("Cash flow by year", charts.cash_flow(best.years[branch], currency), table, note)
    with methods:
        note = f"Each is valued on the same tree. The simpler ones assume the future “{study.usual_branch}”."
        show.chart("What each way of planning costs", charts.methods(study, currency), note=note)
        note = "A method that breaks the limit on unmet demand is charged heavily for what is beyond it."
        show.table("The methods in figures", report.methods(project, study), note * project.plan.keep_limit)
