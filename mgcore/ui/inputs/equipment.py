"""Forms for each component's prices and technical data."""

import math

import pandas as pd
import streamlit as st

from mgcore.errors import InputError
from mgcore.inputs.checks import betz_warnings
from mgcore.language import tr
from mgcore.project.choices import STRATEGY_KEYS
from mgcore.project.edit import with_new_product
from mgcore.project.parts import Part
from mgcore.ui.session import state
from mgcore.ui.widgets import forms, numbers, show


def equipment(part: Part) -> None:
    name = part.name
    if part.entry:
        _product(name)
    main = (part.price_key, *part.main_keys, "om_fraction", "replacement_fraction")
    forms.fields(*(f"{name}.{key}" for key in main))
    with st.expander(tr("Technical details")):
        forms.fields(*forms.keys_in(name, without=("type", "enabled", "source", "file", "fuel_price", *main)))
        if name == "wind":
            _power_curve()
    if name == "wind":
        show.warnings(list(betz_warnings(state.project().wind)))


def _product(name: str) -> None:
    product = getattr(state.project(), name).type
    chooser, own, reset = st.columns(3, vertical_alignment="bottom")
    with chooser:
        forms.product_field(name)
    with own.popover(tr("Add a product of your own"), width="stretch"):
        _new_product(name)
    if product in (defaults := state.project().defaults).products(name):
        listed = {f"{name}.{key}": value for key, value in defaults.listed(name, product).items()}
        reset.button(
            tr("Restore the catalogue's values"), f"restore:{name}", on_click=state.replace_values, args=(listed,)
        )


def operation() -> None:
    forms.fields("dispatch.choose", "dispatch.generator_charges_battery", "dispatch.needs_grid_former")
    way = [f"dispatch.{name}" for name in STRATEGY_KEYS]
    if not state.project().dispatch.choose:
        forms.fields(*way)
    else:
        st.caption(
            tr("The chosen dispatch strategy is shown on the Sizing page, under “{tab}”.", tab=tr("What to buy"))
        )
    forms.fields("dispatch.reserve_load", "dispatch.reserve_pv", "dispatch.reserve_wind", "baseline.generator_kw")


def _new_product(part: str) -> None:
    with st.form(f"new:{part}", border=False):
        name = st.text_input(
            tr("Product name"),
            key=f"new-name:{part}",
            help=tr("The new product starts as a copy of the selected product."),
        )
        if st.form_submit_button(tr("Add and edit"), key=f"add:{part}"):
            try:
                added = with_new_product(state.project(), part, name)
            except InputError as error:
                st.error(show.plain(str(error)))
            else:
                state.replace_values({"catalogue": added.catalogue, part: getattr(added, part)})
                st.rerun()


def _power_curve() -> None:
    key = "wind.power_curve"
    st.markdown(forms.label_of(key), help=forms.help_of(key))
    with st.form(f"curve:{state.visit().epoch}", border=False):
        cells, headings = (
            [list(map(numbers.cell, row)) for row in state.entered(key)],
            [tr("Wind speed (m/s)"), tr("Power (kW)")],
        )
        points = pd.DataFrame(cells, columns=headings, dtype=numbers.cell_type())
        typed = st.data_editor(points, num_rows="dynamic", hide_index=True, width=420)
        if st.form_submit_button(tr("Use this curve"), help=tr("If the table is empty, the standard curve is used.")):
            rows = [list(map(numbers.in_cell, row)) for row in typed.dropna(how="all").to_numpy(object, na_value=None)]
            rows.sort(key=lambda row: row[0] if isinstance(row[0], float) else math.inf)
            state.replace_values({key: rows})
            st.rerun()
    forms.refusal(key)
