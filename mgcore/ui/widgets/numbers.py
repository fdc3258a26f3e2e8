"""Fields for numbers. Streamlit's own read a number as the browser's locale does, and may drop a typed comma.

So in a language that writes a decimal comma, each is a text field that we read ourselves.
"""

import datetime as dt
import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import streamlit as st

from mgcore import words
from mgcore.hours import TIMES
from mgcore.language import ENGLISH, LANGUAGES, current, joined, msg, say, speaking, worded
from mgcore.language.choice import local_digits
from mgcore.language.messages import WordedError
from mgcore.language.typed import as_typed, number_in
from mgcore.ui.session.bound import bound
from mgcore.ui.widgets.show import escape

_MOST_STOPS = 600
STILL_IN_USE = msg("The last valid value is still in use.")


def reads_a_comma() -> bool:
    return LANGUAGES[current()].decimal_mark == ","


def _checked(text: str, low: float | None, high: float | None, is_whole: bool, may_be_empty: bool) -> float | None:
    if (value := number_in(text)) is None:
        if may_be_empty:
            return None
        raise WordedError(msg("This field needs a number."))
    if is_whole and not value.is_integer():
        raise WordedError(msg('"{typed}" is not a whole number.', typed=text))
    if low is not None and value < low:
        raise WordedError(msg("The smallest allowed value is {value}.", value=words.short(low, 6)))
    if high is not None and value > high:
        raise WordedError(msg("The largest allowed value is {value}.", value=words.short(high, 6)))
    return int(value) if is_whole else value


def number(
    label: str,
    low: float | None = None,
    high: float | None = None,
    value: Any = "min",
    *,
    key: str,
    step: float | None = None,
    on_change: Callable[[], object] | None = None,
    **look: Any,
) -> Any:
    """Like `st.number_input`. With a `value` of None it may be empty. The number is in the session under `key`."""
    label, is_whole = worded(label), isinstance(step if low is None else low, int)
    if not reads_a_comma():
        look |= {"min_value": low, "max_value": high, "value": value, "step": step, "on_change": on_change}
        return st.number_input(label, format=None if is_whole else "%g", key=key, **look)
    held = st.session_state[key] = st.session_state.get(key, low if value == "min" else value)

    def commit(text: str) -> None:
        try:
            st.session_state[key] = _checked(text, low, high, is_whole, value is None)
        except ValueError as error:
            st.session_state[f"refused:{key}"] = (held, text, str(error))
            return
        st.session_state.pop(f"refused:{key}", None)
        if on_change:
            on_change()

    refused_at, typed, cause = st.session_state.get(f"refused:{key}", (None, "", ""))
    is_refused = bool(cause) and refused_at == held
    look.pop("persist_state", None)  # the number is not the widget's own state, so it stays anyway
    with st.container(gap="xxsmall", width=look.pop("width", "stretch")):
        st.text_input(label, **bound(f"typed:{key}", typed if is_refused else as_typed(held), commit), **look)
        if is_refused:
            st.error(escape(say(joined(cause, STILL_IN_USE if held is not None else ""))))
    return held


@lru_cache(maxsize=256)
def _stops(low: float, high: float, step: float, decimals: int, code: str) -> dict[float, str]:
    steps = round((high - low) / step)
    stops = (*(round(low + step * at, 12) for at in range(0, steps, 1 + steps // _MOST_STOPS)), high)
    with speaking(code):
        return {stop: local_digits(f"{stop:,.{decimals}f}") for stop in stops}


def slider(label: str, low: float, high: float, step: float, **options: Any) -> None:
    """A slider whose value is in the session, under the `key` among its options.

    Streamlit's own writes English marks. Where those would show, a slower one with named stops takes its place.
    """
    decimals, held = max(0, -math.floor(math.log10(step))), st.session_state[options["key"]]
    if reads_a_comma() and (decimals or high >= 10_000):
        names = _stops(low, high, step, decimals, current())
        names = names if held in names else names | {held: as_typed(held)}
        st.select_slider(label, sorted(names), format_func=names.__getitem__, **options)
    elif reads_a_comma():
        st.slider(label, low, high, step=step, format="%.0f", **options)
    else:
        decimals += held * 10**decimals % 1 == 0.5  # the browser would round a half up, and our cards to even
        st.slider(label, low, high, step=step, format=f"%,.{decimals}f", **options)


def day_slider(label: str, **options: Any) -> dt.date:
    """A day of the model's year. Streamlit's own names of months are English."""
    days = list(TIMES[::24].date)
    if current() == ENGLISH:
        return st.slider(label, days[0], days[-1], format="D MMM", **options)
    months = words.months()
    return st.select_slider(label, days, format_func=lambda day: f"{day.day} {months[day.month - 1]}", **options)


def column(label: str, form: str = "%g", **look: Any) -> Any:
    """The heading of a column of numbers in a table that the user edits."""
    if reads_a_comma():
        return st.column_config.TextColumn(label, alignment="right", **look | {"default": cell(look.get("default"))})
    return st.column_config.NumberColumn(label, format=form, **look)


def cell_type() -> str:
    return "string" if reads_a_comma() else "float"


def cell(value: float | str | None) -> Any:
    """A number as that column holds it."""
    if isinstance(value, str):  # a refused entry, which only a column of text can show
        return value if reads_a_comma() else None
    return (as_typed(value) or None) if reads_a_comma() else value


def in_cell(typed: Any) -> Any:
    """The number in such a cell. What is no number stays text, for the project's validation to refuse."""
    try:
        return number_in(typed) if isinstance(typed, str) else typed
    except ValueError:
        return typed
