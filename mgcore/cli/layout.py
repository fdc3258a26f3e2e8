"""The command for the village layout."""

from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

import mgcore
from mgcore.cli.answer import Answer, write_file
from mgcore.engine.results import plain
from mgcore.errors import InputError
from mgcore.inputs.village import counts_for
from mgcore.language import msg
from mgcore.project import Project
from mgcore.readers.buildings import ANSWERS
from mgcore.reports import layout as report
from mgcore.reports import layout_files
from mgcore.studies.layout import LayoutStudy

_WRITERS: dict[str, Callable[[Project, LayoutStudy], bytes]] = {
    ".geojson": lambda _, study: layout_files.geojson(study),
    ".json": lambda _, study: layout_files.geojson(study),
    ".kml": lambda _, study: layout_files.kml(study),
    ".csv": lambda _, study: layout_files.pole_csv(study),
    ".toml": lambda project, _: mgcore.to_toml(project).encode(),
}


def corrections(entries: list[str]) -> dict[str | int, str]:
    """From entries such as "Waypoints=pole"."""
    if wrong := [entry for entry in entries if "=" not in entry]:
        raise InputError(msg('"{entry}" must be GROUP=KIND, as in "Waypoints=pole".', entry=wrong[0]))
    return {group: kind for group, _, kind in (entry.rpartition("=") for entry in entries)}


def layout(project: Project, arguments: Namespace) -> Answer:
    if arguments.out and Path(arguments.out).suffix.lower() not in _WRITERS:
        raise InputError(msg('--out must end in .geojson, .kml, .csv or .toml. It is "{path}".', path=arguments.out))
    if arguments.buildings:
        answers = {option: answer for option in ANSWERS if (answer := getattr(arguments, option))}
        reading = {"take": corrections(arguments.take), "position": arguments.position}
        project = mgcore.with_buildings(project, arguments.buildings, arguments.least_area, **reading, **answers)
    elif arguments.take or arguments.position:
        raise InputError(msg("--take and --position are for the file of --buildings. For --roads, use --take-roads."))
    if arguments.roads:
        project = mgcore.with_roads(project, arguments.roads, corrections(arguments.take_roads))
    study = mgcore.layout(project)
    if arguments.count:
        project = mgcore.with_values(project, counts_for(project.load, study.connected_kinds))
        study = mgcore.layout(project)
    if arguments.out:
        write_file(arguments.out, _WRITERS[Path(arguments.out).suffix.lower()](project, study))
    sentences = f"{report.verdict(project, study)}\n{report.remarks(project, study)}"
    return Answer(plain(study), [sentences, report.quantities(project, study)], study.warnings)
