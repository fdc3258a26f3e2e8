"""The `prepare` command: compile the kernels ahead of their first use."""

import multiprocessing
import signal
import sys
import time
from concurrent.futures import FIRST_COMPLETED, ProcessPoolExecutor, wait

from mgcore import words
from mgcore.cache_folder import cache_folder
from mgcore.errors import InputError
from mgcore.language import msg, tr
from mgcore.studies.rehearsal import FOR_EVERY_STUDY, FOR_SIZING
from mgcore.threads import CORES

_REMIND_S = 10


def prepare(every_study: bool) -> int:
    if not cache_folder():
        raise InputError(msg("Compiled code cannot be kept. Set NUMBA_CACHE_DIR to a folder that you can write to."))
    lists = [list(steps) for steps in (FOR_EVERY_STUDY if every_study else FOR_SIZING)]
    count, done, began_s = sum(map(len, lists)), 0, time.monotonic()
    end_quietly = (signal.signal, (signal.SIGINT, signal.SIG_DFL))  # at Ctrl+C
    with ProcessPoolExecutor(min(CORES, len(lists)), multiprocessing.get_context("spawn"), *end_quietly) as pool:
        running = {pool.submit(steps.pop(0)): steps for steps in lists}
        while True:
            so_far = {"done": words.fixed(done), "count": words.fixed(count)}
            taken = words.amount(round(time.monotonic() - began_s), "s")
            print(tr("Compiling: {done} of {count} done, after {time}", time=taken, **so_far), file=sys.stderr)
            if not running:
                return 0
            for finished in wait(running, _REMIND_S, FIRST_COMPLETED).done:
                finished.result()
                done += 1
                if steps := running.pop(finished):
                    running[pool.submit(steps.pop(0))] = steps
