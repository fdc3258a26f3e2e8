"""One design for several drawn years of demand (Chiro's two-stage method, section 3.5.2)."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from mgcore.engine.batch import Batch
from mgcore.engine.evaluator import Evaluator
from mgcore.engine.results import Result, results_of
from mgcore.errors import InputError
from mgcore.language import advice, joined, msg
from mgcore.progress import track
from mgcore.project import Project, with_values
from mgcore.studies.sizing.study import best_sizes

_FIGURES = ("objective", "lcoe", "unmet_fraction", "renewable_fraction", "fuel_used")


@dataclass(frozen=True, eq=False)
class ManyYears:
    result: Result  # the design in the project's own year
    expected_objective: float
    years: pd.DataFrame  # a row for each year
    one_year_objective: float  # expected, for the design that is best in the project's own year alone
    one_year_failures: int  # the years in which that design breaks a limit


class _Ensemble(Evaluator):
    """Scores a design by its mean over the years. It must keep the limits in every one."""

    def __init__(self, members: list[Evaluator]) -> None:
        super().__init__(members[0].project)
        self._members = members
        peakiest = max(members, key=lambda member: member.peak_kw)
        self.peak_kw, self.ratings = peakiest.peak_kw, peakiest.ratings

    def run(self, *given: Any, **named: Any) -> Batch:
        batches = [member.run(*given, **named) for member in self._members]
        means = {name: np.mean([batch.figures[name] for batch in batches], axis=0) for name in batches[0].figures}
        means["worst_unmet_fraction"] = np.max([batch.figures["worst_unmet_fraction"] for batch in batches], axis=0)
        return replace(batches[0], figures=means, violation=np.max([batch.violation for batch in batches], axis=0))


def size_for_many_years(project: Project) -> ManyYears:
    """The design with the best expected objective over `sensitivity.demand_years` seeds of the demand."""
    if project.load.source == "file":
        raise InputError(
            joined(
                msg("The demand comes from a file, so no other years of demand can be generated."),
                advice("Use customer counts or a survey."),
            )
        )
    seeds = [(project.load.seed + year) % 2**31 for year in range(project.sensitivity.demand_years)]
    members = [
        Evaluator(with_values(project, {"load.seed": seed})) for seed in track(seeds, msg("Generating years of demand"))
    ]
    ensemble = _Ensemble(members)
    sizes, alone = (best_sizes(each).sizes[:, None] for each in track([ensemble, members[0]], msg("Sizing")))
    rows = [
        {"demand_kwh": member.demand_kwh, "peak_kw": member.peak_kw}
        | {name: values.item() for name, values in member.run(sizes).figures.items() if name in _FIGURES}
        for member in members
    ]
    return ManyYears(
        result=results_of(members[0], members[0].run(sizes))[0],
        expected_objective=ensemble.run(sizes).figures["objective"].item(),
        years=pd.DataFrame(rows, index=range(1, len(rows) + 1)),
        one_year_objective=ensemble.run(alone).figures["objective"].item(),
        one_year_failures=sum(member.run(alone).violation.item() > 0 for member in members),
    )
