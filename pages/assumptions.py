"""Every price and technical assumption, with its source."""

import streamlit as st

from mgcore import words
from mgcore.language import say, tr
from mgcore.project.parts import PARTS
from mgcore.reports import tables, verdicts
from mgcore.ui import frame
from mgcore.ui.inputs import currency as currency_forms
from mgcore.ui.inputs import equipment as equipment_forms
from mgcore.ui.session import answers
from mgcore.ui.widgets import forms, show

project = frame.start_page("assumptions")
answer = st.container()
st.caption(
    tr(
        "The default prices are published or assumed figures, not quotations. Replace them with your own. "
        "The question mark beside each field gives its source."
    )
)

with st.columns(3)[0]:
    fuel = project.generator.fuel_name
    label = tr("Price of diesel") if fuel == "diesel" else words.labelled(tr("Fuel price"), fuel)
    forms.field("generator.fuel_price", forms.label_of("generator.fuel_price", label))

parts = [part for part in PARTS if part.name == "wind" or project.has_resource(part.name)]
labels = [say(part.label) for part in parts]
names = [tr("Finance"), *labels, tr("Operation"), tr("Existing plant"), tr("All inputs")]
finance, *part_tabs, running, existing, listing = st.tabs(names, key="price-tabs")
with finance:
    currency_forms.currency()
    forms.fields(*forms.keys_in("finance", without=("currency", "exchange_rate")))
    st.caption(
        tr("After inflation, the real discount rate is {rate}.", rate=words.percent(project.finance.real_rate, 2))
    )
for part, tab in zip(parts, part_tabs, strict=True):
    with tab:
        equipment_forms.equipment(part)
with running:
    equipment_forms.operation()
with existing:
    st.caption(
        tr(
            "Enter the equipment that the site already has. "
            "mgcore then finds what to add, and the payback period of the addition."
        )
    )
    forms.fields(*forms.keys_in("existing"), columns=2)
with listing:
    show.table(tr("Every input and its source"), tables.assumptions(project))
frame.link("sizing", tr("Next: set your objectives and see the design in detail"))

with answer:
    if result := answers.current_design():
        show.verdict(verdicts.design_verdict(project, result, is_best=not project.stands_for_own_design))
        show.warnings(result.warnings, result.notes)
