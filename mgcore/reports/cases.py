"""Several projects side by side. Cells are text, since cases may differ in currency."""

from collections.abc import Mapping

import pandas as pd

from mgcore import words
from mgcore.engine.results import Result
from mgcore.language import say, tr
from mgcore.project import Project, keys
from mgcore.project.parts import SIZE_KEYS
from mgcore.reports import funding, institution, tables
from mgcore.reports.labels import FIGURES, figure_of, input_figure
from mgcore.studies.funding.institution import InstitutionStudy
from mgcore.studies.funding.study import FundingStudy

_SHOWN = (*SIZE_KEYS, "capital", "renewable_fraction", "unmet_fraction", "co2_kg")


def _beside(title: str, columns: Mapping[str, Mapping[str, str]]) -> pd.DataFrame:
    # The spaces keep a case of the same name apart from the first column.
    return pd.DataFrame(columns).fillna("–").rename_axis(f"{title} ").reset_index()


def results(cases: Mapping[str, tuple[Project, Result | None, FundingStudy | InstitutionStudy | None]]) -> pd.DataFrame:
    columns = {}
    for name, (project, result, money) in cases.items():
        figures = (
            {say(FIGURES[key].label): FIGURES[key].text(figure_of(result, key), project) for key in _SHOWN}
            if result
            else {tr("Design"): tr("No design meets the limits")}
        )
        if isinstance(money, InstitutionStudy):
            figures |= institution.figures(project, money, money.supplies)
        elif money:
            figures |= dict(funding.key_figures(project, money).to_numpy())
        columns[name] = figures
    return _beside(tr("Figure"), columns)


def differences(cases: Mapping[str, Project]) -> pd.DataFrame:
    def differs(key: str) -> bool:
        return len({keys.value_of(project, key) for project in cases.values()}) > 1

    changed = [key for key in keys.specs() if not keys.is_bookkeeping(key) and differs(key)]
    columns = {
        name: {
            f"{say(input_figure(key).label)} ({key})": (
                f"{tables.input_text(project, key)} {words.unit(keys.unit_of(project, key))}"
            ).strip()
            for key in changed
        }
        | {
            label: series.name
            for table, label in (("weather", tr("Weather file")), ("load", tr("Demand file")))
            if (series := getattr(project, table).series) and getattr(project, table).source == "file"
        }
        for name, project in cases.items()
    }
    return _beside(tr("Input"), columns)
