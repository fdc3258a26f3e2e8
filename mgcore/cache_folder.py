"""The one folder that mgcore writes to by itself. It holds only what can be made again."""

import os
import threading
from contextlib import suppress
from functools import cache
from pathlib import Path


@cache
def cache_folder() -> Path | None:
    """None where there is no home, or none that can be written."""
    with suppress(RuntimeError, OSError):
        caches = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
        folder = Path(os.environ.get("NUMBA_CACHE_DIR") or Path(caches or Path.home() / ".cache", "mgcore"))
        folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            return folder
    return None


def recall(name: str, mark: bytes) -> bytes | None:
    """What was kept under this name, if it was kept with this mark."""
    with suppress(OSError):
        if (folder := cache_folder()) and (kept := (folder / name).read_bytes()).startswith(mark):
            return kept[len(mark) :]
    return None


def keep(name: str, mark: bytes, content: bytes) -> None:
    """`mark` stands for what the content was made from. Another process never reads half a file."""
    if folder := cache_folder():
        draft = folder / f"{name}.{os.getpid()}.{threading.get_ident()}"
        with suppress(OSError):
            draft.parent.mkdir(parents=True, exist_ok=True)
            try:
                draft.write_bytes(mark + content)
                draft.replace(folder / name)
            finally:
                draft.unlink(missing_ok=True)
