"""Put text, charts and tables on a page."""

import html
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache, partial
from typing import Any, TypeAlias

import pandas as pd
import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mgcore import words
from mgcore.charts.locale import plotly_locale
from mgcore.charts.style import Sketch, legend_of
from mgcore.inputs.checks import data_in_brief
from mgcore.language import current, say, speaking, tr, worded
from mgcore.progress import reported_to
from mgcore.project import to_toml
from mgcore.reports.export import to_csv
from mgcore.reports.plain import without_keys
from mgcore.resources import DATA
from mgcore.ui.session import downloads, state

Rows: TypeAlias = pd.DataFrame | Callable[[], pd.DataFrame]  # or what makes them, if they are asked for
_DIGIT_PX = 7
_CHART_TOOLS = {"displaylogo": False, "modeBarButtonsToRemove": ["select2d", "lasso2d", "autoScale2d"]}


def _one_line(text: str) -> str:
    return re.sub(r"[^\S\u00a0]+", " ", text).strip()


def escape(text: str) -> str:
    """Text that Markdown shows as it is: no emphasis, link, image, formula or emoji code."""
    text = re.sub(r"([\\`*_\[\]<>$~|#&]|^[-+=]|(?<=^\d)[.)](?= ))", r"\\\1", _one_line(worded(text)))
    # Streamlit finds addresses and :codes: even when escaped; an invisible joiner breaks them up.
    return re.sub(r"([:@]|\bwww)(?=\S)(?!\d\d\b)", "\\1\u2060", text, flags=re.IGNORECASE)


def plain(message: str) -> str:
    """One of our own messages, ready to show."""
    return escape(without_keys(message))


def verdict(text: str, key: str = "") -> None:
    """The page's answer, in one plain sentence. With a `key`, a new sentence is quicker to draw."""
    with st.container(key=f"verdict-{key or abs(hash(text))}"):
        st.markdown(re.sub(r"(?<=\d) (?=%|kW|t\b|km)", "\u00a0", escape(text)))


def warnings(messages: Sequence[str], notes: Sequence[str] = ()) -> None:
    """Warnings stand out. Notes on the data get one short line, with the rest a click away."""
    if lines := [plain(message) for message in dict.fromkeys(messages) if message not in notes]:
        st.warning("\n".join(f"- {line}" for line in lines) if lines[1:] else lines[0], icon=":material/warning:")
    if notes:
        # One piece of HTML, since a popover would slow every slider move.
        brief, more = (html.escape(worded(text)) for text in (data_in_brief(state.project()), tr("Notes on the data")))
        items = "".join(f"<li>{html.escape(without_keys(note))}</li>" for note in dict.fromkeys(notes))
        st.html(f'<details class="notes"><summary>{brief} <u>{more}</u></summary><ul>{items}</ul></details>')


def progress_bar(slot: DeltaGenerator, doing: str, done: float) -> None:
    slot.progress(done, f"{escape(say(doing))}…")


@contextmanager
def progress() -> Iterator[None]:
    """Show a bar while the work inside reports its progress."""
    slot = st.empty()
    try:
        with reported_to(partial(progress_bar, slot)):
            yield
    finally:
        slot.empty()


def download(label: str, make: Callable[[], bytes | str], file_name: str, **look: Any) -> None:
    """The file is made only when it is asked for. That happens on a thread that knows no visitor."""
    look = {"type": "tertiary", "key": f"download:{file_name}"} | look
    make = speaking(current())(make)
    downloads.keep_made_files()
    st.download_button(worded(label), make, file_name, on_click="ignore", icon=":material/download:", **look)


def save_button(key: str = "save") -> None:
    visit = state.visit()  # its project is read at the click: a slider can change it without redrawing this
    note = tr("Save one file with all inputs and uploaded data. You can keep it or send it.")
    name = f"{file_stem(visit.project.name)}.toml"
    download(
        tr("Save project"), lambda: to_toml(state.as_shown(visit.project)), name, key=key, type="secondary", help=note
    )


@cache
def _browser_file(name: str) -> str | None:
    path = DATA / "browser" / name
    return path.read_text("utf-8") if path.exists() else None


def style() -> None:
    st.html(f"<style>{_browser_file('style.css')}</style>")


def script(name: str, markup: str) -> Callable[..., Any]:
    """A component that runs `data/browser/NAME.js` in the visitor's browser."""
    js, css = _browser_file(f"{name}.js"), _browser_file(f"{name}.css")
    return st.components.v2.component(f"mgcore_{name}", html=markup, js=js, css=css)


class _Unchecked(go.Figure):
    """Streamlit would turn a sketch into Plotly's objects only to turn those back. It takes a `Figure` on trust."""

    def __init__(self, sketch: Sketch) -> None:
        object.__setattr__(self, "_sketch", sketch)

    def to_dict(self) -> Sketch:
        return self._sketch


def chart(title: str, figure: go.Figure | Sketch, data: Rows | None = None, note: str = "", **options: Any) -> Any:
    title = worded(title)
    with _titled(title, data, note):
        if isinstance(figure, dict):
            if figure["layout"].get("showlegend") is False:
                keys = (
                    f'<span><i style="background:{c}"></i>{html.escape(name)}</span>'
                    for name, c in legend_of(figure).items()
                )
                st.html(f'<div class="key">{"".join(keys)}</div>')
            figure, options = _Unchecked(figure), {"height": figure["layout"]["height"]} | options
        options = {"key": f"chart:{title}", "alt": title, "config": _CHART_TOOLS} | options
        options["config"] = options["config"] | plotly_locale()
        return st.plotly_chart(figure, theme=None, **options)


def table(title: str, data: pd.DataFrame, note: str = "", **options: Any) -> Any:
    styled = data.style.format(words.cell, subset=data.select_dtypes("float").columns)
    options.setdefault("height", "content" if len(data) <= 26 else 480)
    options["column_config"] = columns = _wide_enough(data)
    # A wide pinned column would fill a phone's screen, and hide all the others.
    if len(data.columns) > 8 and data.iloc[:, 0].map(words.cell).str.len().max() <= 20:
        columns[data.columns[0]] = columns.get(data.columns[0], {}) | {"pinned": True}
    with _titled(title, data, note):
        return st.dataframe(styled, hide_index=True, placeholder="–", **options)


def _wide_enough(data: pd.DataFrame) -> dict[str, dict[str, Any]]:
    """Streamlit fits a column to its usual cells, and would cut the first digits off one large number among zeros."""
    lengths = {name: cells.map(words.cell).str.len() for name, cells in data.select_dtypes("float").items()}
    return {
        name: {"width": 20 + _DIGIT_PX * int(each.max())}
        for name, each in lengths.items()
        if each.max() > max(len(name), each.mean() + 2)
    }


def _titled(title: str, data: Rows | None, note: str) -> DeltaGenerator:
    block = st.container(gap="xxsmall")
    with block.container(horizontal=True, horizontal_alignment="distribute", vertical_alignment="center"):
        st.markdown(f"**{escape(title)}**")
        if data is not None:
            download(
                "CSV",
                lambda: to_csv(data() if callable(data) else data),
                f"{file_stem(worded(title))}.csv",
                help=tr("Download these figures"),
            )
    if note:
        block.caption(escape(note))
    return block


def file_stem(title: str) -> str:
    return re.sub(r"\W+", "_", title.lower()).strip("_") or "project"
