"""The parts of the growth plan's page."""

import streamlit as st

from mgcore.charts import growth as charts
from mgcore.language import tr
from mgcore.project import Project
from mgcore.reports import growth as report
from mgcore.reports.names import shown_name
from mgcore.studies.growth.plan import GrowthPlan
from mgcore.ui.widgets import adopt, forms, rows, show

_FIRST = ("years", "load_noise", "sun_variation", "high_priority", "keep_limit")
_FUEL = ("fuel_limited", "tank_life_years", "reorder_at", "refill", "least_delay_days", "usual_delay_days")


def inputs(project: Project) -> None:
    span = project.plan.years or project.finance.years
    with st.expander(tr("Growth scenarios, upgrade years and other inputs"), icon=":material/tune:"):
        futures, prices, fuel, ageing, search = st.tabs(
            [tr("Scenarios"), tr("Prices"), tr("Fuel"), tr("Ageing"), tr("Search settings")]
        )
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
                tr(
                    "You can enter up to five points of the generator's fuel curve. If you enter none, the plan uses "
                    "the project's fuel curve, which is a straight line."
                )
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
    tabs = [tr("What to build"), tr("Year by year"), tr("Comparison with simpler methods")]
    tree, years, methods = st.tabs(tabs, key="growth-tabs")
    with tree:
        note = tr("Each line is one scenario for the growth of demand. Each dot is a purchase of equipment.")
        show.chart(tr("What to build, and when"), charts.tree(project, best), note=note, key="plan-tree")
        note = tr("The first row is what is built now. Each other row is what is added later in one scenario.")
        show.table(tr("All components"), report.builds(project, best), note)
    with years:
        table = report.by_year(project, best)
        for title, heading, column in zip(report.charted(), table.columns[2:5], st.columns(3), strict=True):
            with column:
                show.chart(title, charts.by_year(table, heading), table)
        usual = list(best.years).index(study.usual_branch)
        branch = st.selectbox(tr("Scenario for the cash flow"), list(best.years), usual, shown_name, width=260)
        note = tr("The costs are at today's prices. The cost of unmet demand is a loss to the village: nobody pays it.")
        show.chart(tr("Cash flow by year"), charts.cash_flow(best.years[branch], currency), table, note)
    with methods:
        note = tr(
            "The cost of every method is calculated over the same scenarios. The simpler methods plan only for the "
            "scenario “{scenario}”.",
            scenario=shown_name(study.usual_branch),
        )
        show.chart(tr("Cost of each planning method"), charts.methods(study, currency), note=note)
        note = tr("If a method exceeds the limit on unmet demand, its cost includes a high penalty for the excess.")
        show.table(
            tr("The methods in figures"), report.methods(project, study), note if project.plan.keep_limit else ""
        )
