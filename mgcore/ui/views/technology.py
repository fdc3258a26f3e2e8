"""The parts of the technology page."""

import streamlit as st

from mgcore import words
from mgcore.charts import costs
from mgcore.charts import sizing as charts
from mgcore.charts.style import row_name
from mgcore.language import say, tr, worded
from mgcore.project import Project
from mgcore.project.parts import SOURCES
from mgcore.project.technology import SYSTEMS
from mgcore.reports import tables
from mgcore.reports import technology as report
from mgcore.studies.technology import PRODUCT_LISTS, Comparison, product_name, usual_products
from mgcore.ui import frame
from mgcore.ui.session import state
from mgcore.ui.widgets import adopt, forms, show

LEADERS, IN_THE_CHART = 3, 10


def choices(project: Project) -> None:
    with st.expander(tr("Choose what to compare"), icon=":material/checklist:"):
        lacking = {part for part in SOURCES if not project.has_resource(part)}
        ticked = state.entered("compare.systems")
        possible = {
            name: say(text) for name, text in SYSTEMS.items() if name in ticked or not lacking & {*name.split("+")}
        }
        forms.ticks("compare.systems", possible)
        for (part, key), column in zip(PRODUCT_LISTS.items(), st.columns(3), strict=True):
            with column:
                labels = {name: worded(product_name(part, name)) for name in project.products(part)}
                forms.ticks(f"compare.{key}", labels, usual_products(project, part))
        forms.ticks("compare.strategies")
        frame.link("assumptions", tr("Edit a product, or add your own"))


def detail(project: Project, study: Comparison) -> None:
    distinct, currency = study.distinct, project.finance.currency
    money, aims = st.columns([3, 2], gap="medium")
    with money:
        split = tables.lcoe_split({worded(row.label): row.result for row in distinct[:IN_THE_CHART]})
        lines = max([2, *(1 + row_name(name).count("<br>") for name in split.index)])
        figure = costs.cost_of_energy(split, currency, height=170 + 21 * lines * len(split))
        show.chart(tr("Cost of generation (LCOE), best score first"), figure, report.yearly_costs_table(study))
    with aims:
        terms = {worded(row.label): row.result.terms for row in distinct[:LEADERS]}
        show.chart(
            tr("The best options on the five objectives"),
            charts.aims(terms),
            note=tr(
                "Shorter bars are better. Cost and emissions are shown as shares of those of an ideal generator, "
                "which has no minimum load."
            ),
        )

    options = {row.label: row for row in distinct}
    chosen = st.selectbox(
        tr("Option to look at"), list(options), format_func=lambda name: worded(options[name].label), width=520
    )
    option = options[chosen]
    adopt.offer(option.result, "technology", option.settings)

    gas = any(row.settings.get("generator.type") == "microturbine" for row in study.rows)
    cautions = [tr("Check each product's prices before you choose.")]
    cautions += [tr("The default price of gas does not apply in a village.")] * gas
    st.caption(" ".join(cautions))

    ranking, yearly, reliability = st.tabs([tr("Ranking"), tr("Yearly cost by component"), tr("Reliability")])
    with ranking:
        note = tr(
            "Lower scores are better. Every option is scored against “{baseline}”, at {price}. "
            "Unlike the generators in the options, that generator has no minimum load.",
            baseline=tables.alone_label(option.result),
            price=words.price(option.result.baseline_lcoe, currency),
        )
        show.table(tr("All options"), report.ranking_table(project, study), note)
    with yearly:
        title = words.heading(tr("Lifetime cost as equal yearly payments"), currency)
        show.table(title, report.yearly_costs_table(study))
    with reliability:
        show.table(tr("Shortfalls in a year"), report.reliability_table(study))
    show.warnings(report.left_out(study))
