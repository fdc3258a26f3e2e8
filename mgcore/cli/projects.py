"""The commands that write a project: `new` and `upgrade`."""

from argparse import Namespace
from pathlib import Path
from typing import Any

import mgcore
from mgcore.cli.answer import Answer, write_file
from mgcore.errors import InputError
from mgcore.geography.places import Place, locate
from mgcore.inputs.checks import data_notes, input_warnings
from mgcore.inputs.plausible import about_rate, assumed_rate
from mgcore.language import ENGLISH, msg, speaking, tr
from mgcore.project import Project
from mgcore.project.edit import parse_setting
from mgcore.readers.opening import read_file, with_files
from mgcore.reports import projects as report
from mgcore.reports.institution import about_the_demand
from mgcore.studies.new_village import with_downloaded_weather, with_place_source


def _save(project: Project, arguments: Namespace) -> None:
    if Path(arguments.out).exists() and not arguments.force:
        raise InputError(msg('"{file}" exists. Choose another name, or add --force to replace it.', file=arguments.out))
    write_file(arguments.out, mgcore.to_toml(project).encode())


def _started(arguments: Namespace, place: Place, settings: dict[str, Any]) -> Project:
    where = (arguments.name, place.latitude, place.longitude)
    known = (
        arguments.daily_kwh,
        arguments.monthly_bill,
        arguments.diesel_litres,
        arguments.generator_kw,
        arguments.generator_hours,
    )
    if arguments.institution is None:
        if any(value is not None for value in known):
            raise InputError(
                msg(
                    "The energy, the bill, the diesel and the generator can be given only with --institution, "
                    "not with --homes."
                )
            )
        return mgcore.new_project(*where, arguments.homes, arguments.shops, arguments.usual_mix, settings)
    if arguments.shops is not None or arguments.usual_mix:
        raise InputError(msg("--shops and --usual-mix are for a village, and not for --institution."))
    return mgcore.new_institution(*where, arguments.institution, *known, settings)


def new(arguments: Namespace) -> Answer:
    position = (arguments.latitude, arguments.longitude)
    if position.count(None) != (0 if arguments.place is None else 2):
        raise InputError(msg("Give the place once: either --latitude and --longitude, or --place."))
    place = Place(*position) if arguments.place is None else locate(arguments.place)
    flags = {
        "finance.currency": arguments.currency,
        "finance.exchange_rate": arguments.exchange_rate,
        "generator.fuel_price": arguments.diesel_price,
        "utility.hours_a_day": arguments.grid_hours or None,
    }
    settings = {key: value for key, value in flags.items() if value is not None}
    settings |= dict(map(parse_setting, arguments.set))
    project = with_place_source(_started(arguments, place, settings), place)
    project, failure = with_files(project, lambda key, file: read_file(Path(file), key)), ""
    if arguments.download:
        project, failure = with_downloaded_weather(project)
    _save(project, arguments)
    rate = assumed_rate(project)
    remarks = [failure, rate and about_rate(project.finance.currency, rate)]
    remarks.append(report.about_position(place) if place.kind == "short code" else "")  # the notes cover other kinds
    warnings = list(dict.fromkeys([*filter(None, remarks), *input_warnings(project), *data_notes(project)]))
    blocks = [
        tr("Wrote {file}, for {place}.", file=arguments.out, place=report.place(project.site)),
        about_the_demand(project) if project.is_institution else report.customers(project.load),
        tr("Next: {command}", command=f"mgcore size {arguments.out}"),
    ]
    return Answer({"file": arguments.out, "warnings": warnings}, blocks, warnings)


def upgrade(project: Project, arguments: Namespace) -> Answer:
    changes = report.changes(project, moved := mgcore.upgrade(project))
    _save(moved, arguments)
    with speaking(ENGLISH):
        records = report.changes(project, moved).set_axis(["key", "input", "before", "now"], axis=1).to_dict("records")
    said = (
        tr("Wrote {file}.", file=arguments.out)
        if len(changes)
        else tr("The project already uses the current defaults and rules.")
    )
    return Answer({"file": arguments.out, "changes": records, "warnings": []}, [said, changes])
