"""The `inspect` command."""

from argparse import Namespace

import pandas as pd

from mgcore import words
from mgcore.cli.answer import Answer
from mgcore.cli.layout import corrections
from mgcore.engine.results import plain
from mgcore.language import say, tr
from mgcore.project.reading import ReadOptions
from mgcore.reports import map_review
from mgcore.reports.files import FIGURE_LABELS, YEAR_LABELS, summary_of
from mgcore.studies.inspect import inspect_file

_ALWAYS = ("year", "ghi_kwh_m2")


def inspect(arguments: Namespace) -> Answer:
    options = {name: getattr(arguments, name) for name in ReadOptions.model_fields}
    options |= (
        {"take": corrections(arguments.take), "position": arguments.position} if arguments.kind == "buildings" else {}
    )
    place = (arguments.latitude, arguments.longitude, arguments.utc_offset)
    reading = inspect_file(arguments.file, arguments.kind, *place, **options)
    warnings = [*filter(None, [reading.refusal]), *reading.warnings]
    rows = [*summary_of(reading.summary()).items()]
    rows += [
        (say(FIGURE_LABELS[name]), _shown(name, value)) for name, value in reading.figures.items() if value is not None
    ]
    data = plain(reading.summary() | reading.figures) | {"usable": not reading.refusal, "warnings": warnings}
    tables = [pd.DataFrame(rows, columns=[tr("Item"), tr("As read from the file")])]
    if reading.groups is not None:
        data |= {"kinds": reading.kinds, "groups": reading.groups}
        tables = map_review.tables(reading)
    if reading.years is not None:
        data["years"] = [
            {name: value for name, value in each._asdict().items() if value is not None or name in _ALWAYS}
            for each in reading.years
        ]
        if len(reading.years) > 1:
            years = pd.DataFrame(reading.years).astype({"year": str}).dropna(axis=1, how="all")
            tables.append(years.rename(columns=lambda name: say(YEAR_LABELS[name])))
    return Answer(data, tables, warnings)


def _shown(name: str, value: float) -> str:
    if name == "year_used_gap":
        return words.percent(value)
    return str(value) if name == "year_used" else words.short(value, 5)
