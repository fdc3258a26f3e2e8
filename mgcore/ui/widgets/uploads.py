"""File boxes. A refused file gets its message beside the box, and changes nothing."""

import logging
from collections.abc import Callable
from typing import Any

import streamlit as st

from mgcore.errors import InputError
from mgcore.language import joined, msg, worded
from mgcore.ui.session import state
from mgcore.ui.widgets import show

_UNCHANGED = msg("The project is unchanged.")


def one(label: str, name: str, take: Callable[[str, bytes], object], **options: Any) -> tuple[str, bytes] | None:
    """`take` is called once for each new file. The file's name and content are returned while it is in the box."""
    file = _box(label, name, lambda file: take(file.name, file.getvalue()), **options)
    return (file.name, file.getvalue()) if file else None


def several(label: str, name: str, take: Callable[[dict[str, bytes]], object], **options: Any) -> dict[str, bytes]:
    """`take` is called with all the files in the box whenever they change. They are returned too, by name."""

    def by_name(files: list[Any]) -> dict[str, bytes]:
        """A second file of one name gets a number, so that it is not lost."""
        named: dict[str, bytes] = {}
        for place, file in enumerate(files, 1):
            named[f"{place}-{file.name}" if file.name in named else file.name] = file.getvalue()
        return named

    return by_name(_box(label, name, lambda files: take(by_name(files)), accept_multiple_files=True, **options) or [])


def attempt(name: str, work: Callable[[], object]) -> None:
    """Work on the file in the box of this name."""
    st.session_state.pop(f"refused:{name}", None)
    try:
        work()
    except InputError as error:
        st.session_state[f"refused:{name}"] = joined(str(error), _UNCHANGED)
    except Exception:  # in a callback, which runs before the page can catch anything
        logging.getLogger("mgcore").exception("Reading an upload failed")
        st.session_state[f"refused:{name}"] = joined(state.APOLOGY, _UNCHANGED)


def _box(label: str, name: str, take: Callable[[Any], object], **options: Any) -> Any:
    key = f"upload:{name}:{state.visit().epoch}"

    def changed() -> None:
        attempt(name, lambda: st.session_state[key] and take(st.session_state[key]))

    given = st.file_uploader(worded(label), key=key, on_change=changed, **options)
    if given and (message := st.session_state.get(f"refused:{name}")):
        st.error(show.plain(message))
    return given
