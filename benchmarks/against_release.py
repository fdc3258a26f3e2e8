"""The engine's speed beside the last release's, timed in turn: `python -m benchmarks.against_release`."""

import io
import os
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

LAST_RELEASE = "f214634"
ROOT = Path(__file__).resolve().parent.parent
TURNS = 31
TASKS = (
    "evaluate, load following",
    "evaluate, cycle charging",
    "size",
    "evaluate every year, load following",
    "evaluate every year, start and stop levels",
    "size for the whole life",
    "every fleet of two generators",
)


def unpack_release(folder: Path, commit: str = LAST_RELEASE) -> bool:
    """False if the repository's history is not there."""
    packed = subprocess.run(["git", "archive", "--format=zip", commit], cwd=ROOT, capture_output=True)
    if not packed.returncode:
        zipfile.ZipFile(io.BytesIO(packed.stdout)).extractall(folder)
    return not packed.returncode


def _work() -> None:
    """Time each task that is asked for, with whichever mgcore is first on the path."""
    import numpy as np
    import pandas as pd

    import mgcore
    from benchmarks.timing import benchmark_project
    from mgcore.studies.gensets.fleet import Fleets
    from mgcore.studies.sizing.study import forget

    papers, village = benchmark_project(), mgcore.load_project(ROOT / "tests/fixtures/village_2.toml")
    sizes = np.random.default_rng(1).uniform(0, [102, 105, 400], (4096, 3))
    designs = pd.DataFrame(sizes, columns=["pv_kw", "wind_kw", "battery_kwh"])
    following, cycling = ({"dispatch.strategy": name} for name in ("load-following", "cycle-charging"))
    levels = cycling | {"dispatch.set_point": 0.8, "dispatch.start_below": 0.3}
    tasks: list[Callable[[], object]] = [
        *(partial(mgcore.evaluate, mgcore.with_values(papers, each), designs) for each in (following, cycling)),
        partial(mgcore.size, papers),
        *(partial(mgcore.evaluate, mgcore.with_values(village, each), designs[:256]) for each in (following, levels)),
        partial(mgcore.size, village),
        Fleets(mgcore.with_values(village, {"gensets.most": 2}), mgcore.size(village).design).best,
    ]
    for line in sys.stdin:
        forget()
        began = time.perf_counter()
        tasks[int(line)]()
        print("took", time.perf_counter() - began, flush=True)


def _seconds(worker: subprocess.Popen[str], task: int) -> float:
    assert worker.stdin
    assert worker.stdout
    print(task, file=worker.stdin, flush=True)
    return next(float(line.split()[1]) for line in worker.stdout if line.startswith("took"))


def main() -> bool:
    from benchmarks.timing import reported

    def worker(source: Path) -> subprocess.Popen[str]:
        settings = os.environ | {"PYTHONPATH": str(source)}
        command = [sys.executable, "-P", "-c", f"import runpy; runpy.run_path({__file__!r})['_work']()"]
        return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, env=settings)

    with tempfile.TemporaryDirectory() as folder:
        if not unpack_release(release := Path(folder, "release")):
            sys.exit("This needs the repository's history.")
        if (shared := ROOT.parent / "shared").exists():
            Path(folder, "shared").symlink_to(shared)
        with worker(ROOT) as now, worker(release) as then:
            met = []
            for task, name in enumerate(TASKS):
                ratio = median(_seconds(now, task) / _seconds(then, task) for _ in range(TURNS))
                met.append(reported(name, 100 * ratio, "% of its time", at_most=105))
    return not all(met)


if __name__ == "__main__":
    sys.exit(main())
