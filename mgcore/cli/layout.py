"""The command for the village layout."""

from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

import mgcore
from mgcore.cli.answer import Answer, write_file
from mgcore.engine.results import plain
from mgcore.errors import InputError
from mgcore.inputs.buildings import ANSWERS
from mgcore.inputs.village import counts_for
from mgcore.project import Project
from mgcore.reports import layout as report
from mgcore.reports.export import to_csv
from mgcore.studies.layout import LayoutStudy

_WRITERS: dict[str, Callable[[Project, LayoutStudy], bytes]] = {
    ".geojson": lambda _, study: report.geojson(study),
    ".json": lambda _, study: report.geojson(study),
    ".kml": lambda _, study: report.kml(study),
    ".csv": lambda _, study: to_csv(report.pole_schedule(study)),
    ".toml": lambda project, _: mgcore.to_toml(project).encode(),
}


def layout(project: Project, arguments: Namespace) -> Answer:
    if arguments.out and Path(arguments.out).suffix.lower() not in _WRITERS:
        raise InputError(f'--out must end in .geojson, .kml, .csv or .toml. It is "{arguments.out}".')
    if arguments.buildings:
        answers = {option: answer for option in ANSWERS if (answer := getattr(arguments, option))}
        project = mgcore.with_buildings(project, arguments.buildings, arguments.least_area, **answers)
    study = mgcore.layout(project)
    if arguments.count:
        project = mgcore.with_values(project, counts_for(project.load, study.connected_kinds))
        study = mgcore.layout(project)
    if arguments.out:
        write_file(arguments.out, _WRITERS[Path(arguments.out).suffix.lower()](project, study))
    sentences = f"{report.verdict(project, study)}\n{report.remarks(project, study)}"
    return Answer(plain(study), [sentences, report.quantities(project, study)], study.warnings)
