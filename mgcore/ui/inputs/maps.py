"""Take a file of buildings or of roads, and let the user check how it was read before the project changes."""

from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from mgcore import words
from mgcore.charts.map_review import review_map
from mgcore.errors import InputError
from mgcore.inputs.village import buildings_of
from mgcore.language import say, tr
from mgcore.project import with_values
from mgcore.project.layout import MAX_BUILDINGS
from mgcore.readers.buildings import ANSWERS, changes_for
from mgcore.readers.maps.groups import NAME_OF_ROLE, VillageMap
from mgcore.readers.maps.meaning import POSSIBLE, ROLES
from mgcore.readers.maps.reading import read_map
from mgcore.readers.tables.asking import AmbiguousError
from mgcore.readers.terrain import road_changes
from mgcore.reports import map_review as report
from mgcore.ui.session import state
from mgcore.ui.widgets import numbers, show, uploads

_REVIEW = "review:map"


@dataclass
class _Review:
    """A file that has been read, and the user's corrections so far."""

    data: bytes
    found: VillageMap
    of_roads: bool
    epoch: int
    taken: dict[str | int, str] = field(default_factory=dict)
    answers: dict[str, str] = field(default_factory=dict)
    least_area_m2: float = 0


def _begin(name: str, data: bytes, of_roads: bool, position: str = "") -> None:
    st.session_state[_REVIEW] = _Review(data, read_map(name, data, of_roads, position), of_roads, state.visit().epoch)


def _end(changes: dict[str, Any] | None = None) -> None:
    st.session_state.pop(_REVIEW, None)
    if changes:
        state.edit(changes)


def is_under_review() -> bool:
    """Opening another project ends a review."""
    return _REVIEW in st.session_state and st.session_state[_REVIEW].epoch == state.visit().epoch


def buildings_box() -> None:
    uploads.one(tr("File of buildings"), "buildings", lambda name, data: _begin(name, data, False))
    st.caption(
        tr(
            "Give up to {count} points or outlines, as CSV, Excel, GeoJSON, KML, KMZ, GeoPackage, GPX, "
            "an OpenStreetMap "
            "export or a zip file of shapefiles. OpenStreetMap and Google's Open Buildings have most villages. "
            "The project keeps only the position and the kind of each building, and no names.",
            count=words.fixed(MAX_BUILDINGS),
        )
    )


def roads_box() -> None:
    uploads.one(tr("File of roads and obstacles"), "roads", lambda name, data: _begin(name, data, True))
    st.caption(
        tr(
            "The layout prefers routes along roads and paths. Lines go round water, and round any area that you "
            "draw as an obstacle."
        )
    )


def review() -> None:
    held: _Review = st.session_state[_REVIEW]
    village, changes, fault = held.found.taking(held.taken), None, None
    try:
        if held.of_roads:
            changes = road_changes(state.project(), village)
        else:
            changes = changes_for(state.project(), village, held.least_area_m2, held.answers, always_ask=True)
        with_values(state.project(), changes)
    except InputError as error:
        changes, fault = None, error
    village = village.swapped() if held.answers.get("swapped") == "yes" else village
    kinds = changes["layout.buildings"]["kinds"] if changes and not held.of_roads else village.roles.tolist()
    show.verdict(report.verdict(village, None if held.of_roads else sum(kind in "hsmpec" for kind in kinds)))
    _next_step(held, village, changes, fault)
    picture, choices = st.columns([3, 2], gap="medium")
    with picture:
        if village.shapes["latitude"].abs().min() <= 90:
            figure = review_map(village, buildings_of(state.project()) if held.of_roads else None)
            show.chart(village.name, figure, note=tr("North is up. Drag to zoom."), key="review-map")
    with choices:
        _groups(held, village)
        _reading(held)
    if changes:
        record = changes.get("layout.buildings") or changes.get("layout.terrain") or {}
        show.warnings(
            (),
            [*village.notes]
            if any(each.is_doubtful for each in village.groups)
            else [*filter(None, [record.get("note")])],
        )


def _next_step(held: _Review, village: VillageMap, changes: dict[str, Any] | None, fault: InputError | None) -> None:
    guesses = {at: NAME_OF_ROLE[group.role] for at, group in enumerate(village.groups, 1) if group.is_doubtful}
    if guesses:
        st.warning(
            tr("The file does not say what the red shapes are. Choose a kind for each group."), icon=":material/help:"
        )
    elif isinstance(fault, AmbiguousError):
        st.warning(show.escape(fault.question), icon=":material/help:")
    elif fault:
        st.error(show.plain(str(fault)), icon=":material/error:")
    with st.container(horizontal=True, vertical_alignment="center"):
        if guesses:
            st.button(tr("Accept the guesses"), on_click=held.taken.update, args=(guesses,))
        elif isinstance(fault, AmbiguousError):
            for answer, label in ANSWERS[fault.option].items():
                st.button(say(label), on_click=held.answers.update, args=({fault.option: answer},))
        elif changes:
            st.button(tr("Lay out the village"), on_click=_end, args=(changes,), type="primary")
        st.button(tr("Cancel"), on_click=_end, type="tertiary")
        st.caption(tr("Your project has not been changed yet."), width="content")


def _groups(held: _Review, village: VillageMap) -> None:
    def take(number: int, key: str) -> None:
        if role := st.session_state[key]:
            held.taken[number] = NAME_OF_ROLE[role]

    title = tr("What each group is taken as")
    st.markdown(f"**{title}**")
    unclear_first = sorted(
        enumerate(village.groups, 1), key=lambda each: not held.found.groups[each[0] - 1].is_doubtful
    )
    for number, group in unclear_first:
        key, roles = f"group:{id(held)}:{number}:{group.role}:{group.is_doubtful}", POSSIBLE[group.form]
        mark = ":red[:material/help:] " * group.is_doubtful
        st.selectbox(
            f"{mark}**{show.escape(report.label(group.label))}** · {report.counted(group.form, group.count)}",
            roles,
            None if group.is_doubtful else roles.index(group.role),
            lambda role: say(ROLES[role]),
            key,
            placeholder=tr("Our guess: {kind}", kind=words.lower_first(ROLES[group.role])),
            on_change=take,
            args=(number, key),
        )


def _reading(held: _Review) -> None:
    found, keys = held.found, {name: f"{name}:{id(held)}" for name in ("position", "sheds")}

    def read_again() -> None:
        position = st.session_state[keys["position"]]
        uploads.attempt("buildings", lambda: _begin(found.name, held.data, held.of_roads, position))

    if found.positions[1:]:
        st.selectbox(
            tr("The column with the building's position"), found.positions, key=keys["position"], on_change=read_again
        )
    if not held.of_roads and found.shapes["area_m2"][found.taking(held.taken).roles == "h"].notna().any():
        numbers.number(
            words.heading(tr("Leave out sheds smaller than"), "m²"),
            0,
            500,
            int(held.least_area_m2),
            key=keys["sheds"],
            on_change=lambda: setattr(held, "least_area_m2", st.session_state[keys["sheds"]]),
        )
