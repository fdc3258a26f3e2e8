"""Plotly's own words, months and number marks, in the language in use."""

from typing import Any

from mgcore import words
from mgcore.language import ENGLISH, LANGUAGES, current, msg, say

# Plotly looks each up by its own English.
_TOOLS = {
    "Download plot as a PNG": msg("Download the chart as an image"),
    "Download plot as a png": msg("Download the chart as an image"),
    "Zoom": msg("Zoom"),
    "Pan": msg("Move the view"),
    "Zoom in": msg("Zoom in"),
    "Zoom out": msg("Zoom out"),
    "Reset axes": msg("Reset the view"),
    "Reset view": msg("Reset the view"),
    "Reset": msg("Reset the view"),
    "Double-click to zoom back out": msg("Double-click to zoom out again"),
    "Double-click on legend to isolate one trace": msg("Double-click a name in the legend to show only that one"),
}
_made: dict[str, dict[str, Any]] = {ENGLISH: {}}


def plotly_locale() -> dict[str, Any]:
    """Options for a chart's `config`."""
    code = current()
    if code not in _made:
        from babel.dates import get_day_names

        language = LANGUAGES[code]
        days = [get_day_names("abbreviated", locale=language.locale)[(day - 1) % 7] for day in range(7)]  # from Sunday
        formats = {
            "decimal": language.decimal_mark,
            "thousands": language.thousands_mark,
            "months": [words.month(index, in_full=True) for index in range(12)],
            "shortMonths": words.months(),
            "shortDays": days,
            "dayMonth": "%-d %b",
            "dayMonthYear": "%-d %b %Y",
        }
        dictionary = {english: say(text) for english, text in _TOOLS.items()}
        _made[code] = {"locale": code, "locales": {code: {"format": formats, "dictionary": dictionary}}}
    return _made[code]
