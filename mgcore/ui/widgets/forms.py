"""Fields built from the inputs' declarations. Each edits the project, and shows its own refusal."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import pandas as pd
import streamlit as st

from mgcore import words
from mgcore.language import joined, say, tr, worded
from mgcore.project import bundled, keys
from mgcore.project.fields import ASSUMED, FRACTION
from mgcore.reports import labels
from mgcore.ui.session import state
from mgcore.ui.session.bound import bound, in_widget
from mgcore.ui.widgets import numbers
from mgcore.ui.widgets.show import escape, plain


def display_scale(key: str) -> float:
    return 100 if keys.spec_of(key).unit == FRACTION else 1


def to_shown(key: str, value: float | None) -> float | None:
    """Rounding undoes the float error of per cent, so that 12.3 stays 12.3."""
    return None if value is None else float(f"{value * display_scale(key):.12g}")


def from_shown(key: str, shown: float | None) -> float | None:
    return None if shown is None else float(f"{shown / display_scale(key):.12g}")


def label_of(key: str, label: str = "") -> str:
    project = state.project()
    label, unit = label or keys.spec_of(key).label, keys.unit_of(project, key)
    assumed = f" :gray-badge[{tr('assumed')}]" if keys.source_of(project, key).startswith(ASSUMED) else ""
    return escape(words.heading(label, unit)) + assumed


def source_line(source: str) -> str:
    return tr("Source: {source}.", source=say(source).removesuffix(".")) if source else ""


def help_of(key: str) -> str:
    spec, source = keys.spec_of(key), keys.source_of(state.project(), key)
    lines = [spec.help, keys.when_it_counts(key)]
    lines += [spec.blank and tr("If left empty: {result}.", result=spec.blank), source_line(source)]
    lines += map(say, bundled.references(source))
    return "\n\n".join([*(escape(line) for line in lines if line), f"`{key}`"])


def refusal(key: str) -> None:
    """Say why the entry for this key is not in use, if it is not."""
    if draft := state.visit().drafts.get(key):
        spec, message = keys.spec_of(key), draft.message
        if spec.unit == FRACTION and spec.requirement(key) in message:
            message = spec.requirement(key, in_percent=True)
        st.error(plain(joined(message, numbers.STILL_IN_USE)))


def names_of(choices: Mapping[Any, str]) -> Callable[[Any], str]:
    """A widget's `format_func`."""
    return labels.shown(choices).__getitem__


def field(key: str, label: str = "") -> None:
    spec, value = keys.spec_of(key), state.entered(key)
    label, tip, blank = worded(label) or label_of(key), help_of(key), say(spec.blank)
    options = bound(key, value, lambda new: state.edit({key: new})) if spec.kind in ("flag", "choice", "text") else {}
    match spec.kind:
        case "flag":
            st.toggle(label, help=tip, **options)
        case "choice":
            st.selectbox(label, list(spec.choices), format_func=names_of(spec.choices), help=tip, **options)
        case "text":
            (st.text_area if spec.high > 300 else st.text_input)(label, help=tip, **options)
        case "integer":
            empty: dict[str, Any] = {"value": None, "placeholder": blank} if blank else {}
            numbers.number(label, step=1, help=tip, **empty, **bound(key, value, lambda new: state.edit({key: new})))
        case _:
            options = bound(key, to_shown(key, value), lambda new: state.edit({key: from_shown(key, new)}))
            number_box(label, help=tip, placeholder=blank, **options)
    refusal(key)


def source(table: str) -> str:
    """Choose where a table's values come from. It gives the choice."""
    key = f"{table}.source"
    spec, options = keys.spec_of(key), bound(key, state.entered(key), lambda new: state.edit({key: new}))
    return st.radio(say(spec.label), list(spec.choices), format_func=names_of(spec.choices), horizontal=True, **options)


def number_box(label: str, placeholder: str = "", **options: Any) -> None:
    """It has no limits of its own: the project's validation gives the message.

    With a placeholder, it may be left empty.
    """
    value = st.session_state[options["key"]]
    step = 10.0 ** (math.floor(math.log10(abs(value))) - 1) if value else 1.0
    empty: dict[str, Any] = {"value": None, "placeholder": placeholder} if placeholder else {}
    numbers.number(label, step=step, **empty, **options)


def fields(*names: str, columns: int = 3) -> None:
    for start in range(0, len(names), columns):
        for column, key in zip(
            st.columns(columns, vertical_alignment="bottom"), names[start : start + columns], strict=False
        ):
            with column:
                field(key)


def keys_in(table: str, without: Sequence[str] = ()) -> list[str]:
    """The table's single values, which `field` can show."""
    return [
        key
        for key, spec in keys.specs().items()
        if key.rpartition(".")[0] == table and key.rpartition(".")[2] not in without and not spec.is_list
    ]


def ticks(key: str, choices: Mapping[str, str] | None = None, if_blank: Sequence[str] = ()) -> None:
    """Tick several of a list."""
    choices, value = choices or keys.spec_of(key).choices, state.entered(key)

    def commit(ticked: list[str]) -> None:
        state.edit({key: tuple(name for name in choices if name in ticked)})

    ticked = [name for name in choices if name in (if_blank if value is None else value)]
    if set(clicked := in_widget(key, ticked)) == set(ticked):
        ticked = clicked  # the widget keeps them in the order of the clicks
    st.pills(
        label_of(key),
        list(choices),
        format_func=lambda name: escape(choices[name]),
        selection_mode="multi",
        wrap=True,
        **bound(key, ticked, commit),
    )
    refusal(key)


def product_field(part: str) -> None:
    key = f"{part}.type"
    st.selectbox(
        tr("Product"),
        state.project().products(part),
        format_func=lambda name: worded(bundled.catalogue_label(part, name)),
        help=tr("Your edits to a product are kept when you switch to another."),
        **bound(key, state.entered(key), lambda new: state.replace_values({key: new})),
    )


def number_table(
    row_title: str,
    rows: Sequence[str],
    columns: Mapping[str, Sequence[float | None]],
    edit: Callable[[dict[str, Any]], None] = state.edit,
) -> None:
    """Edit lists of numbers side by side. `columns` maps each key to the values to show."""
    project = state.project()
    name = f"table:{next(iter(columns))}:{state.visit().epoch}"

    def commit() -> None:
        edits = st.session_state[name]["edited_rows"]
        for key, values in columns.items():
            new = tuple(numbers.in_cell(edits.get(row, {}).get(key, value)) for row, value in enumerate(values))
            if new != tuple(values):
                edit({key: new})

    headings = {
        key: numbers.column(words.heading(keys.spec_of(key).label, keys.unit_of(project, key)), help=help_of(key))
        for key in columns
    }
    cells = {key: list(map(numbers.cell, values)) for key, values in columns.items()}
    st.data_editor(
        pd.DataFrame(cells, index=pd.Index(map(worded, rows), name=worded(row_title)), dtype=numbers.cell_type()),
        column_config=headings,
        disabled=["_index"],
        height="content" if len(rows) <= 12 else 420,
        row_height=30,
        placeholder="",
        key=name,
        on_change=commit,
    )
    for key in columns:
        refusal(key)


def some_years(key: str, last: int) -> None:
    """A short list of years, up to `last`."""
    held = [int(year) for year in state.entered(key)]
    if sorted(clicked := in_widget(key, held)) == held:
        held = clicked  # the widget keeps them in the order of the clicks
    options = bound(key, held, lambda years: state.edit({key: sorted(years)}))
    st.multiselect(
        label_of(key),
        sorted({*range(1, last + 1), *held}),
        help=help_of(key),
        placeholder=tr("None", context="no years"),
        **options,
    )
    refusal(key)
