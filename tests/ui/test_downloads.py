"""How long the server keeps a file that a download button made."""

import threading
from pathlib import PurePosixPath

import pytest
from streamlit.runtime.media_file_manager import MediaFileManager
from streamlit.runtime.media_file_storage import MediaFileStorageError
from streamlit.runtime.memory_media_file_storage import MemoryMediaFileStorage

from mgcore.ui.session import downloads


def test_a_made_file_is_kept_for_its_time_and_then_freed(monkeypatch):
    timers = []

    class HeldTimer(threading.Timer):
        def start(self):
            timers.append(self)

    monkeypatch.setattr(downloads, "Timer", HeldTimer)
    storage = MemoryMediaFileStorage("/media")
    files = MediaFileManager(storage)
    button_id = files.add_deferred(lambda: b"homes = 80", "text/plain", "1.2", "village.toml")
    name = PurePosixPath(downloads.make_and_keep(files, button_id)).name

    for _ in range(3):  # each run of any visitor ends with this
        files.remove_orphaned_files()
    assert storage.get_file(name).content == b"homes = 80"

    [timer] = timers
    timer.function(*timer.args)
    for _ in range(2):
        files.remove_orphaned_files()
    with pytest.raises(MediaFileStorageError):
        storage.get_file(name)
