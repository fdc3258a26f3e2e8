"""An editable table for a list of tables, such as a survey's appliances."""

from contextlib import suppress
from typing import Any

import pandas as pd
import streamlit as st

from mgcore import words
from mgcore.project import keys
from mgcore.project.fields import FRACTION, Spec
from mgcore.ui.session import state
from mgcore.ui.widgets import forms, show

_TYPES = {"number": "Float64", "integer": "Int64", "flag": "boolean"}


def _heading(spec: Spec, default: Any) -> Any:
    unit = keys.shown_unit(state.project(), spec.unit)
    label = f"{spec.label} ({unit})" if unit else spec.label
    look = {
        "help": " ".join(filter(None, [spec.help, spec.blank and f"If empty: {spec.blank}."])) or None,
        "default": default,
    }
    if spec.kind == "flag":
        return st.column_config.CheckboxColumn(label, **look)
    if spec.kind == "choice":
        return st.column_config.SelectboxColumn(label, options=list(spec.choices), **look)
    if spec.kind in ("text", "numbers"):
        return st.column_config.TextColumn(label, **look)
    return st.column_config.NumberColumn(label, format="plain", **look)


def _scaled(spec: Spec, value: Any, factor: float) -> Any:
    return float(f"{value * factor:.12g}") if spec.unit == FRACTION and value is not None else value


def _shown(spec: Spec, value: Any) -> Any:
    return words.cell(value) if isinstance(value, tuple | list) else _scaled(spec, value, 100)


def _entered(spec: Spec, value: Any) -> Any:
    """A list is typed with spaces or commas. What is no list stays text, for validation to refuse."""
    if spec.kind == "numbers":
        with suppress(ValueError):
            return [float(piece) for piece in value.replace(",", " ").split()] or None
    return _scaled(spec, value, 0.01)


def edit_rows(key: str, value: Any = None) -> None:
    """`value` is what to show while the project has no rows of its own."""
    columns, fields = keys.columns_of(key), keys.spec_of(key).row.model_fields
    held = [dict(row) for row in state.entered(key) or value or ()]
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

    types = {column: _TYPES.get(spec.kind, "string") for column, spec in columns.items()}
    # A refused row may hold a fraction where a whole number is wanted.
    table = pd.DataFrame(shown, columns=list(columns)).astype({c: t.replace("Int", "Float") for c, t in types.items()})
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
        st.caption(show.escape(f"Source: {source}."))
