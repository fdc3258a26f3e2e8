"""Past what the server can carry, newcomers wait their turn, so that those inside stay quick."""

import time
import uuid
from threading import Lock

import streamlit as st

from mgcore.language import tr_n
from mgcore.recall import make_room
from mgcore.ui.session.limits import VISITORS

ACTIVE_S = 120  # whoever has done nothing for this long takes no room, and still never waits again
CROWD = 8  # with more visitors at work, nothing slow starts unless somebody asks for it
_ASK_EVERY_S, _GONE_S = 4, 90  # a tab in the background may ask only once a minute


class Admission:
    def __init__(self, room: int) -> None:
        self.room, self._lock = room, Lock()
        self._inside: dict[str, float] = {}  # when each was last heard from
        self._waiting: dict[str, float] = {}  # the same, in the order in which they came

    def heard_from(self, visitor: str, now_s: float) -> None:
        with self._lock:
            self._inside[visitor] = now_s

    def active(self, now_s: float) -> int:
        with self._lock:
            return sum(now_s - at_s < ACTIVE_S for at_s in self._inside.values())

    def place_of(self, visitor: str, now_s: float) -> int:
        """In the line, from 1; or 0 on being let in."""
        with self._lock:
            self._inside = {name: at_s for name, at_s in self._inside.items() if now_s - at_s < ACTIVE_S}
            self._waiting[visitor] = now_s
            self._waiting = {name: at_s for name, at_s in self._waiting.items() if now_s - at_s < _GONE_S}
            place = list(self._waiting).index(visitor) + 1 - max(0, self.room - len(self._inside))
            if place <= 0:
                self._inside[visitor] = self._waiting.pop(visitor)
            return max(0, place)


ADMISSION = Admission(VISITORS)
make_room(VISITORS)


def _ticket() -> str:
    return st.session_state.setdefault("ticket", uuid.uuid4().hex)


def still_here() -> None:
    ADMISSION.heard_from(_ticket(), time.monotonic())


def is_crowded() -> bool:
    return ADMISSION.active(time.monotonic()) > CROWD


def let_in() -> None:
    """Or else show the wait, and stop the page."""
    if st.session_state.get("inside") or not ADMISSION.place_of(_ticket(), time.monotonic()):
        st.session_state["inside"] = True
        return still_here()
    _wait()
    st.stop()


@st.fragment(run_every=_ASK_EVERY_S)
def _wait() -> None:
    if not (place := ADMISSION.place_of(_ticket(), time.monotonic())):
        st.session_state["inside"] = True
        st.rerun()
    st.info(
        tr_n(
            "This server is full, with {n} visitor at work. You are number {place} in line. "
            "Keep this page open, and it will start by itself.",
            "This server is full, with {n} visitors at work. You are number {place} in line. "
            "Keep this page open, and it will start by itself.",
            ADMISSION.room,
            place=place,
        ),
        icon=":material/hourglass_top:",
    )
