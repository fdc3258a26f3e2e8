"""Size every site in a table, and rank them."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

import pandas as pd

from mgcore import progress
from mgcore.errors import InputError
from mgcore.language import msg
from mgcore.project import Project, to_toml, with_values
from mgcore.readers.opening import read_file
from mgcore.readers.tables.sites import SiteRow, read_sites
from mgcore.studies.portfolio import workers
from mgcore.studies.portfolio.results_file import HEADER, RANKS, ResultsFile
from mgcore.studies.portfolio.site import Job, size_site

WORTH_PROCESSES_FROM = 30  # sites; a worker takes a few seconds to start
Fetch = Callable[[str, str], bytes]  # a key and the file that it names, to that file's content


def portfolio(
    sites: str | PathLike[str],
    project: Project,
    out: str | PathLike[str] | None = None,
    scheduler: str | None = None,
    processes: bool = False,
) -> pd.DataFrame:
    """A row for each site of the table, cheapest first. With `out`, it is written as it goes, and resumed from there.

    With `processes`, call it under `if __name__ == "__main__":`.
    """
    project.require_village(msg("Portfolio"))
    path = Path(sites)
    rows = read_sites(path.name, read_file(path))
    results = ResultsFile(Path(out)) if out else None
    return size_sites(
        project, rows, lambda key, file: read_file(path.parent / file, key), results, scheduler, processes
    )


def _jobs(project: Project, rows: Sequence[SiteRow], fetch: Fetch) -> Iterator[Job]:
    base_toml, seen = to_toml(with_values(project, {"layout.buildings": None, "layout.terrain": None})), Counter[str]()
    for row in rows:
        try:
            files = {
                key: fetch(key, value) for key, value in row.settings.items() if key.endswith((".file", ".second_file"))
            }
        except InputError as error:
            row, files = replace(row, error=str(error)), {}
        seen[same := repr((row.settings, row.error))] += 1
        yield Job(base_toml, row, files, seen[same])


def size_sites(
    project: Project,
    rows: Sequence[SiteRow],
    fetch: Fetch,
    results: ResultsFile | None = None,
    scheduler: str | None = None,
    processes: bool = False,
) -> pd.DataFrame:
    ids = [job.fingerprint() for job in _jobs(project, rows, fetch)]
    earlier = results.finished() if results else {}
    done = {key: earlier[key] for key in ids if key in earlier}
    if results:
        results.rewrite(list(done.values()))
    jobs = (job for job, key in zip(_jobs(project, rows, fetch), ids, strict=True) if key not in done)
    if scheduler:
        outcomes = workers.on_cluster(jobs, scheduler)
    elif processes and len(ids) - len(done) >= WORTH_PROCESSES_FROM:
        outcomes = workers.in_processes(jobs)
    else:
        outcomes = map(size_site, jobs)
    for outcome in outcomes:
        done[outcome["id"]] = outcome
        if results:
            results.append(outcome)
        progress.report(msg("Sizing the sites"), len(done) / len(ids))
    table = pd.DataFrame([done[key] for key in ids], columns=HEADER)
    table["error"] = [
        error and f"Line {row.line}: {error}" if not error.startswith("Line ") else error
        for row, error in zip(rows, table["error"], strict=True)
    ]
    for name in dict.fromkeys(name for row in rows for name in row.extras):
        table[f"site_{name}" if name in table or name in RANKS else name] = [row.extras.get(name, "") for row in rows]
    for rank, figure in RANKS.items():
        table[rank] = table[figure].rank(method="min").astype("Int64")
    table = table.sort_values("lcoe", kind="stable", ignore_index=True)
    if results:
        results.rewrite(table.to_dict("records"))
    return table
