"""Everything that a visitor can read on a page, gathered from what Streamlit would send to the browser."""

import html
import json
import re

import pyarrow
from streamlit.testing.v1.element_tree import Block

_FIELDS = ("label", "body", "help", "placeholder", "text", "title", "alt", "alt_text")
_IN_A_CHART = ("name", "text", "hovertemplate", "hovertext", "ticktext", "x", "y", "label", "labels", "customdata")
_TEXT_TYPES = ("object", "string", "category")


def _of_chart(node, is_shown=False):
    if isinstance(node, str) and is_shown and not re.fullmatch(r"\d{4}-\d\d-\d\d[T\d :.]*", node):
        yield node
    elif isinstance(node, list):
        for item in node:
            yield from _of_chart(item, is_shown)
    elif isinstance(node, dict):
        for name, item in node.items():
            if name not in ("template", "anchor"):
                yield from _of_chart(item, name in _IN_A_CHART)


def _frame(data):
    return pyarrow.ipc.open_stream(data).read_pandas()


def _of_table(proto):
    styler, columns = proto.arrow_data.styler, json.loads(proto.columns or "{}")
    table = _frame(styler.display_values or proto.arrow_data.data)
    yield from (str(name) for name in (table.index.name, *table.index) if name is not None)
    for name, cells in table.items():
        look = columns.get(name, {})
        if look.get("hidden"):
            continue
        yield from (look.get("label") or str(name), look.get("help") or "")
        if options := look.get("type_config", {}).get("options"):
            yield from (option["label"] if isinstance(option, dict) else option for option in options)
        elif str(cells.dtype) in _TEXT_TYPES:
            yield from (
                cell for cell in cells if isinstance(cell, str) and cell not in ("True", "False", "nan", "None")
            )


def _of_html(markup):
    if not markup.startswith("<style>"):
        yield from map(html.unescape, re.findall(r'title="([^"]*)"', markup))
        yield from map(html.unescape, re.split(r"<[^>]*>", markup))


def _of_proto(proto):
    kind = type(proto).__name__
    if kind == "PlotlyChart":
        yield from _of_chart(json.loads(proto.spec))
    elif kind == "Dataframe":
        yield from _of_table(proto)
    elif kind == "Html":
        yield from _of_html(proto.body)
    elif kind == "Block":
        yield from (text for _, part in proto.ListFields() if hasattr(part, "ListFields") for text in _of_proto(part))
    elif kind not in ("Code", "BidiComponent"):
        yield from (text for name in _FIELDS if isinstance(text := getattr(proto, name, None), str))
        yield from (getattr(option, "content", option) for option in getattr(proto, "options", ()))


def texts_on(node):
    """`node` is an AppTest's tree, or a part of it."""
    if getattr(node, "proto", None) is not None:
        yield from filter(None, _of_proto(node.proto))
    if isinstance(node, Block):
        for child in node.children.values():
            yield from texts_on(child)
