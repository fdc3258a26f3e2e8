"""Keep a file that a download button made until the browser has had time to fetch it.

Streamlit deletes such a file when any two runs have ended, even those of other visitors. On a busy server, that is
sooner than a browser on a slow line can ask for the file.
"""

from contextlib import suppress
from functools import partial
from pathlib import PurePosixPath
from threading import Timer
from uuid import uuid4

from streamlit import runtime
from streamlit.runtime.media_file_manager import MediaFileManager

_KEPT_FOR_S = 60.0


def make_and_keep(files: MediaFileManager, button_id: str) -> str:
    """Make the button's file, and return its address."""
    url = MediaFileManager.execute_deferred(files, button_id)
    holder = f"download:{uuid4()}"  # Streamlit keeps a file while any session holds it
    with suppress(AttributeError), files._lock:
        files._files_by_session_and_coord[holder] = {"file": PurePosixPath(url).stem}
    release = Timer(_KEPT_FOR_S, files.clear_session_refs, [holder])
    release.daemon = True
    release.start()
    return url


def keep_made_files() -> None:
    """Apply `make_and_keep` to every download button of this server."""
    if runtime.exists():
        files = runtime.get_instance().media_file_mgr
        vars(files).setdefault("execute_deferred", partial(make_and_keep, files))
