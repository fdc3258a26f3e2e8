"""Recent runs of designs, kept so that another price need not run them again."""

import time
from collections import OrderedDict
from threading import Lock
from typing import NamedTuple

from mgcore.hours import Array

# Only plants that are in use may take more than the quiet limit, so one visitor never fills a crowd's memory.
_BYTES_FOR_A_PLANT, _BYTES_WHEN_QUIET, _BYTES_IN_ALL = 8 * 2**20, 48 * 2**20, 450 * 2**20
_IN_USE_S = 120  # a room takes a minute to come in, and pauses between moves


class _Kept(NamedTuple):
    runs: dict[bytes, Array]
    size: int  # in bytes
    used_s: float


class _Runs:
    """What has been run, by plant and then by design. No price enters it, so other prices cost the same runs again."""

    def __init__(self) -> None:
        self._plants: OrderedDict[bytes, _Kept] = OrderedDict()  # the one that was used last is last
        self._bytes, self._lock = 0, Lock()

    def of(self, plant: bytes) -> dict[bytes, Array]:
        with self._lock:
            if plant not in self._plants:
                return {}
            self._plants[plant] = kept = self._plants.pop(plant)._replace(used_s=time.monotonic())
            return kept.runs

    def keep(self, plant: bytes, runs: dict[bytes, Array]) -> None:
        """The plants that have been left alone longest make room."""
        more, now_s = sum(run.nbytes + 300 for run in runs.values()), time.monotonic()
        with self._lock:
            kept, size, _ = self._plants.pop(plant, _Kept({}, 0, now_s))
            if size + more > _BYTES_FOR_A_PLANT:
                self._bytes, kept, size = self._bytes - size, {}, 0
            if more <= _BYTES_FOR_A_PLANT:
                kept.update(runs)
                self._plants[plant], self._bytes = _Kept(kept, size + more, now_s), self._bytes + more
            while self._bytes > _BYTES_IN_ALL or (
                self._bytes > _BYTES_WHEN_QUIET and next(iter(self._plants.values())).used_s < now_s - _IN_USE_S
            ):
                self._bytes -= self._plants.popitem(last=False)[1].size

    def clear(self) -> None:
        with self._lock:
            self._plants.clear()
            self._bytes = 0


kept_runs = _Runs()
forget_runs = kept_runs.clear
