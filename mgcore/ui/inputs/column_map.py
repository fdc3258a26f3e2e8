"""For a file that is not read correctly: its table, and a choice of what each column is."""

from typing import Any

import pandas as pd
import streamlit as st

from mgcore import words
from mgcore.errors import InputError
from mgcore.language import msg, say, tr
from mgcore.project import keys
from mgcore.project.reading import ReadOptions
from mgcore.readers.tables.asking import Asker
from mgcore.readers.tables.roles import ROLES
from mgcore.readers.tables.shapes import table_of
from mgcore.readers.tables.sheet import text_of
from mgcore.ui.widgets import numbers, show

_ROWS_SHOWN, _LINES_READ, _MOST_COLUMNS = 6, 2000, 40
_FOUND = msg("Let mgcore find it")


def preview_of(table: str, data: bytes, answers: dict[str, Any]) -> pd.DataFrame | None:
    """The first rows, as the readers see them. None if the file holds no table."""
    asker = Asker(table, ReadOptions(**answers))
    try:
        text = text_of(data, asker)
        whole = text.lstrip().startswith("{")
        sheet = table_of(text if whole else "\n".join(text.split("\n", _LINES_READ)[:_LINES_READ]), asker)
    except InputError:
        return None
    return sheet.cells.head(_ROWS_SHOWN).set_axis(sheet.headings, axis=1)


def _column_name(number: int, heading: str) -> str:
    name = tr("Column {number}", number=number)
    return f"{name}, {heading[:40]}".strip(", ")


def _choices(table: str) -> dict[str, str]:
    return {
        name + f":{unit}" * bool(unit): tr("{quantity}, in {unit}", quantity=role.label, unit=words.unit(unit))
        if unit
        else say(role.label)
        for name, role in ROLES.items()
        if role.table in ("", table)
        for unit in role.units or [""]
    }


def form(table: str, preview: pd.DataFrame, file_id: str, expanded: bool) -> dict[str, Any] | None:
    """The options of reading, once the user has sent them."""
    choices, key = _choices(table), f"map:{table}:{file_id}"
    preview = preview.set_axis([_column_name(*each) for each in enumerate(preview.columns, 1)], axis=1)
    with st.expander(tr("Was the file read wrongly? Say what each column is"), expanded), st.form(key, border=False):
        st.dataframe(preview, hide_index=True)
        if len(preview.columns) > _MOST_COLUMNS:
            st.caption(
                tr(
                    "For columns after the first {count}, use {key} in the project file.",
                    count=_MOST_COLUMNS,
                    key=f"`{table}.read.map`",
                )
            )
        with st.container(horizontal=True):
            roles = [
                st.selectbox(
                    show.escape(name),
                    list(choices),
                    None,
                    choices.__getitem__,
                    f"{key}:{at}",
                    placeholder=say(_FOUND),
                    width=205,
                )
                for at, name in enumerate(preview.columns[:_MOST_COLUMNS])
            ]
        with st.container(horizontal=True):
            options = _clock_and_kind(table, key)
        if table == "load":
            st.caption(tr("All columns that you mark as demand are added up."))
        if not st.form_submit_button(tr("Read it this way"), type="primary"):
            return None
    return options | {"map": [f"{at}={role}" for at, role in enumerate(roles, 1) if role] or None}


def _clock_and_kind(table: str, key: str) -> dict[str, Any]:
    clock = keys.spec_of(f"{table}.read.file_utc_offset")
    label, look = words.heading(clock.label, clock.unit), dict[str, Any](placeholder=say(_FOUND), width=280)
    options: dict[str, Any] = {
        "file_utc_offset": numbers.number(label, -12.0, 14.0, None, step=1.0, key=f"{key}:h", **look)
    }
    year = keys.spec_of(f"{table}.read.year")
    options["year"] = numbers.number(say(year.label), 1900, int(year.high), None, key=f"{key}:year", **look)
    for name in ("labels", "counter", "outliers") if table == "load" else ("labels",):
        spec = keys.spec_of(f"{table}.read.{name}")
        names = {choice: say(text) for choice, text in spec.choices.items()}
        options[name] = st.selectbox(say(spec.label), list(names), None, names.__getitem__, f"{key}:{name}", **look)
    return options
