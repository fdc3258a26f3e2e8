"""The new village's place: its box, the choice among several matches, and the small map."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from mgcore import words
from mgcore.charts.place import locator
from mgcore.errors import InputError
from mgcore.geography import places, towns
from mgcore.language import msg, tr
from mgcore.reports import projects as report
from mgcore.studies.new_village import new_project, require_land
from mgcore.ui.widgets import show

_BOX = "new:place"
_MOST_BUTTONS = 8  # more matches go in a list that can be searched


def _text() -> str:
    return st.session_state.get(_BOX) or ""


def _choice_key() -> str:
    """A choice belongs to one text, so that it never carries over to the matches of the next."""
    return f"new:match:{_text()}"


def _label(place: places.Place) -> str:
    return words.labelled(places.title(place), places.details(place))


def chosen() -> places.Place:
    found, choice = places.find(_text()), st.session_state.get(_choice_key())
    if found.question and choice is None:
        raise InputError(msg("Choose one of the places that are listed under “Place”, or give another place."))
    return found.places[choice or 0]


def box(on_change: Callable[[], None]) -> None:
    st.text_input(
        tr("Place"),
        key=_BOX,
        placeholder=words.listing(["Kasama, Zambia", "-13.2, 31.4"], "or"),
        help=tr(
            "Type the name of the village or its nearest town, with the country. You can also type latitude and "
            "longitude ({decimal} or {degrees}), a plus code, or UTM coordinates on WGS 84 ({utm}). Or paste the long "
            "web address of a map such as Google Maps: mgcore reads the address, and does not open it.",
            decimal="-13.2, 31.4",
            degrees="13°12′S 31°24′E",
            utm="36L 326600 8540200",
        ),
        on_change=on_change,
        persist_state="session",
    )


def matches(on_change: Callable[[], None]) -> None:
    """What the text was read as. It stands right under the box, since on a phone the map is far below."""
    if not _text():
        return
    try:
        found = places.find(_text())
        if found.question:
            _ask(found, on_change)
            if st.session_state.get(_choice_key()) is None:
                return
        place = chosen()
        require_land(place.latitude, place.longitude)
    except InputError as error:
        st.error(show.escape(str(error)), icon=":material/error:")
        return
    if about := report.about_position(place):
        (st.warning if place.kind == "view" else st.info)(show.escape(about), icon=":material/location_on:")


def _ask(found: places.Found, on_change: Callable[[], None]) -> None:
    question, labels = show.escape(found.question), [_label(place) for place in found.places]
    options: dict[str, Any] = {"key": _choice_key(), "on_change": on_change, "persist_state": "session"}
    if len(labels) <= _MOST_BUTTONS:
        st.radio(question, range(len(labels)), None, lambda at: show.escape(labels[at]), **options)
    else:
        st.selectbox(question, range(len(labels)), None, labels.__getitem__, **options)
    if found.places[0].town and st.session_state.get(_choice_key()) is None:
        st.caption(tr("The towns are from {credit}.", credit=towns.CREDIT))


def small_map() -> None:
    try:
        latitude, longitude, *_ = chosen()
    except InputError:
        st.info(tr("The place appears here on a map, so that you can check it."), icon=":material/location_on:")
        return
    try:
        title = report.place(new_project("", latitude, longitude, 1).site)
    except InputError:  # the open sea, which `matches` explains
        title = tr("Position of these coordinates")
    show.chart(title, locator(latitude, longitude), key="locator")
