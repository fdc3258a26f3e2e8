"""An editable table for a list of tables, such as a survey's appliances."""

import re
from contextlib import suppress
from typing import Any

import pandas as pd
import streamlit as st

from mgcore import words
from mgcore.language import joined, msg, say
from mgcore.language.choice import local_digits
from mgcore.project import keys
from mgcore.project.fields import FRACTION, Spec
from mgcore.reports.names import shown_name, stored_name
from mgcore.ui.session import state
from mgcore.ui.widgets import forms, numbers, show

_NUMBERS = ("number", "integer")  # both are held as floats, since a refused row may have a fraction in either


def _heading(spec: Spec, default: Any) -> Any:
    unit = keys.shown_unit(state.project(), spec.unit)
    label = words.heading(spec.label, unit)
    look = {
        "help": say(joined(spec.help, spec.blank and msg("If left empty: {result}.", result=spec.blank))) or None,
        "default": default,
    }
    if spec.kind == "flag":
        return st.column_config.CheckboxColumn(label, **look)
    if spec.kind == "choice":
        return st.column_config.SelectboxColumn(
            label, options=list(spec.choices), format_func=forms.names_of(spec.choices), **look
        )
    if spec.kind in ("text", "numbers"):
        return st.column_config.TextColumn(label, **look)
    return numbers.column(label, "plain", **look)


def _scaled(spec: Spec, value: Any, factor: float) -> Any:
    return float(f"{value * factor:.12g}") if spec.unit == FRACTION and isinstance(value, int | float) else value


def _shown(spec: Spec, value: Any) -> Any:
    if isinstance(value, tuple | list):
        return " ".join(local_digits(f"{each:g}") for each in value)
    if spec.kind == "text" and value:
        return shown_name(value)
    return numbers.cell(_scaled(spec, value, 100)) if spec.kind in _NUMBERS else value


def _type(spec: Spec) -> str:
    if spec.kind in _NUMBERS:
        return "string" if numbers.reads_a_comma() else "Float64"
    return "boolean" if spec.kind == "flag" else "string"


def _entered(spec: Spec, value: Any) -> Any:
    """A list is typed with spaces between its numbers. What is no list stays text, for validation to refuse."""
    if spec.kind == "text":
        return stored_name(value)
    if spec.kind == "numbers":
        with suppress(ValueError):
            pieces = re.split(r";|,?\s" if numbers.reads_a_comma() else r"[\s,;]", value)
            return [float(piece.replace(",", ".")) for piece in pieces if piece] or None
    return _scaled(spec, numbers.in_cell(value) if spec.kind in _NUMBERS else value, 0.01)


def edit_rows(key: str) -> None:
    columns, fields = keys.columns_of(key), keys.spec_of(key).row.model_fields
    held = [dict(row) for row in state.entered(key) or ()]
    shown = [{name: _shown(spec, row.get(name)) for name, spec in columns.items()} for row in held]
    name = f"rows:{key}:{hash(repr(shown))}"

    def commit() -> None:
        edits = st.session_state[name]
        kept = [
            row | edits["edited_rows"].get(at, {}) for at, row in enumerate(shown) if at not in edits["deleted_rows"]
        ]
        rows = [
            {column: _entered(spec, row[column]) for column, spec in columns.items() if row.get(column) is not None}
            for row in (*kept, *edits["added_rows"])
        ]
        state.edit({key: rows})

    table = pd.DataFrame(shown, columns=list(columns)).astype({column: _type(spec) for column, spec in columns.items()})
    defaults = {
        column: None if info.is_required() else _scaled(columns[column], info.default, 100)
        for column, info in fields.items()
    }
    st.data_editor(
        table,
        column_config={column: _heading(spec, defaults[column]) for column, spec in columns.items()},
        num_rows="dynamic",
        hide_index=True,
        height="content" if len(held) <= 12 else 420,
        row_height=30,
        placeholder="",
        key=name,
        on_change=commit,
    )
    forms.refusal(key)
    if (source := keys.source_of(state.project(), key)) not in ("", keys.USER_VALUE):
        st.caption(show.escape(forms.source_line(source)))
