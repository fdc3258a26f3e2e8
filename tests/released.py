"""Every study's figures for the projects of the released formats.

`tests/fixtures/released` holds what the release of format 2 gave. To record a release, put its checkout first on
the path: `PYTHONPATH=CHECKOUT python tests/released.py [PROJECT ...]`.

Processors round differently, and a search may then take another path. With `--again PROJECT STUDY`, the release's
figures on a second processor are recorded too. The second record is from a processor without AVX-512.
"""

import json
import sys
import tempfile
from pathlib import Path

import mgcore
from mgcore.engine.results import plain
from mgcore.project.choices import SOLVERS

FIXTURES = Path(__file__).resolve().parent / "fixtures"
EXAMPLES = ("timbila", "wajir", "mpigamiti", "wasini", "lodwar")
PROJECTS = (*EXAMPLES, "village_2.toml", "format_1.toml", "format_2.toml", "link_1.txt", "link_2.txt")
BY_THE_CLOCK = ("seconds", "overall")
SEEDED_SOLVERS = [name for name in SOLVERS if name != "pattern-search"]  # pymoo draws for that one without our seed
LONGEST_LIST = 4  # a longer one is recorded by its sums, which keeps the record small
DAY_AHEAD = ("dispatch", "stress_cases", "forecast_week")
# A mended fault moves these figures. The second record has them on settings where the fault had no effect.
WITHOUT_A_MENDED_FAULT = {
    # Rounding started the generator of a plan with no battery.
    **{(name, "plan"): {"dispatch.needs_grid_former": True} for name in ("timbila", "wajir", "format_1.toml")},
    # A day's shares counted PV on the AC bus as if it were on the DC bus.
    **{
        (name, study): {"converter.rectifier_efficiency": 1}
        for name in ("format_2.toml", "link_2.txt")
        for study in DAY_AHEAD
    },
}


def _portfolio(project):
    north, east = project.site.latitude, project.site.longitude
    with tempfile.TemporaryDirectory() as folder:
        sites = Path(folder) / "sites.csv"
        sites.write_text(f"name,latitude,longitude,homes\nNear,{north},{east},90\nFar,{north + 2},{east - 2},300\n")
        return mgcore.portfolio(sites, project)


STUDIES = {
    name: getattr(mgcore, name)
    for name in [
        "simulate",
        "size",
        "funding",
        "breakeven",
        "compare",
        "pareto",
        "tornado",
        "monte_carlo",
        "size_for_many_years",
        "dispatch",
        "stress_cases",
        "forecast_week",
        "plan",
        "gensets",
        "network",
        "layout",
    ]
} | {
    "sensitivity": lambda project: mgcore.sensitivity(project, "load.scale", (0.5, 1.5)),
    "two_way_map": lambda project: mgcore.two_way_map(project, "load.scale", (1, 2), "finance.years", (10, 15)),
    "compare_solvers": lambda project: mgcore.compare_solvers(
        mgcore.with_values(project, {"solvers.budget": 200, "solvers.repeats": 1, "solvers.names": SEEDED_SOLVERS})
    ),
    "portfolio": _portfolio,
}


def project_named(name):
    if name.endswith(".txt"):
        return mgcore.from_link((FIXTURES / name).read_text().strip())
    return mgcore.load_project(name if name in EXAMPLES else FIXTURES / name)


def _numbers(value, path=""):
    """Each number in a study's JSON, by its path. The rows of a long list or table share one path."""
    if isinstance(value, dict) and not (len(value) > LONGEST_LIST and all(map(str.isdecimal, value))):
        for key, item in value.items():
            yield from _numbers(item, f"{path}.{key}") if key not in BY_THE_CLOCK else ()
    elif isinstance(value, dict | list):
        for at, item in enumerate(value.values() if isinstance(value, dict) else value):
            yield from _numbers(item, f"{path}[{at if len(value) <= LONGEST_LIST else ''}]")
    elif isinstance(value, int | float):
        yield path.lstrip("."), value


def figures(project, study):
    """The sum of the numbers at each path. A study that refuses the project has none."""
    try:
        answer = plain(STUDIES[study](project))
    except mgcore.InputError:
        return {}
    if study == "gensets" and any(each["timed_out"] for each in answer["configurations"]):
        del answer["configurations"]  # they depend on the computer's speed
    sums = {}
    for path, number in _numbers(answer):
        sums[path] = sums.get(path, 0) + number
    return {path: float(f"{number:.12g}") for path, number in sums.items()}


def record_of(name):
    return FIXTURES / "released" / f"{Path(name).stem}.json"


def second_record_of(name, study):
    return FIXTURES / "released" / "second" / f"{Path(name).stem}.{study}.json"


def settings_for(name, study):
    """What a project is compared on. A solver that ended in time for the record must do so on a busy computer too."""
    settings = WITHOUT_A_MENDED_FAULT.get((name, study), {})
    if study in DAY_AHEAD:
        return settings | {"day_ahead.time_limit_s": 60}
    if study == "gensets" and "configurations[].fuel_l" in json.loads(record_of(name).read_text())[study]:
        return settings | {"gensets.time_limit_s": 60}
    return settings


def figures_to_compare(name, study):
    return figures(mgcore.with_values(project_named(name), settings_for(name, study)), study)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--again"]:
        second_record_of(*sys.argv[2:]).write_text(json.dumps(figures_to_compare(*sys.argv[2:])) + "\n")
    else:
        for each in sys.argv[1:] or PROJECTS:
            lines = [f'"{study}": {json.dumps(figures(project_named(each), study))}' for study in STUDIES]
            record_of(each).write_text("{\n" + ",\n".join(lines) + "\n}\n")
