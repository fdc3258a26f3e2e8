"""Where sites are sized: in this process, on this computer's cores, or on a Dask cluster."""

import multiprocessing
import os
import signal
from collections.abc import Iterable, Iterator
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    ProcessPoolExecutor,
    wait,
)
from itertools import islice
from threading import Thread

from mgcore import recall, threads
from mgcore.engine.kept_runs import forget_runs
from mgcore.errors import InputError
from mgcore.language import msg
from mgcore.studies.portfolio.site import Job, Outcome, size_site

MOST_PROCESSES = 61  # Windows allows a pool no more
CONNECT_S = 15
WAIT_FOR_WORKERS_S = 120


def in_processes(jobs: Iterable[Job]) -> Iterator[Outcome]:
    pool = ProcessPoolExecutor(
        count := min(threads.CORES, MOST_PROCESSES), multiprocessing.get_context("spawn"), _become_worker
    )
    try:
        yield from _as_finished(pool, jobs, 2 * count)
    except BrokenExecutor:
        raise InputError(msg("A worker process was ended. Finished sites are kept: run the command again.")) from None
    finally:
        pool.shutdown(cancel_futures=True)


def _become_worker() -> None:
    threads.CORES = 1  # the other cores have workers of their own
    recall.limit_room(8)
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def leave_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    Thread(target=leave_with_parent, daemon=True).start()


def on_cluster(jobs: Iterable[Job], scheduler: str) -> Iterator[Outcome]:
    """The scheduler gives a lost worker's sites to another."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError(msg('--scheduler needs Dask. In mgcore\'s folder, run: pip install ".[cluster]"')) from None
    try:
        client = Client(scheduler, timeout=CONNECT_S, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(
            msg("No Dask scheduler answers at {address}. Check the address, as in tcp://HOST:8786.", address=scheduler)
        ) from None
    with client:
        try:
            client.wait_for_workers(1, WAIT_FOR_WORKERS_S)
            yield from _as_finished(client.get_executor(pure=False), jobs, max(16, 3 * sum(client.nthreads().values())))
        except (OSError, KilledWorker, CancelledError):
            raise InputError(
                msg("The cluster has no workers, or was lost. Finished sites are kept: run the command again.")
            ) from None


def _size_and_forget(job: Job) -> Outcome:
    """A worker never comes back to a site, so its kept runs would only fill the memory."""
    outcome = size_site(job)
    forget_runs()
    return outcome


def _as_finished(executor: Executor, jobs: Iterable[Job], at_once: int) -> Iterator[Outcome]:
    """Only a few jobs are out at a time, so that memory does not grow with the table."""
    waiting = iter(jobs)
    running: set[Future[Outcome]] = set()
    while running := running | {
        executor.submit(_size_and_forget, job) for job in islice(waiting, at_once - len(running))
    }:
        done, running = wait(running, return_when=FIRST_COMPLETED)
        yield from (future.result() for future in done)
