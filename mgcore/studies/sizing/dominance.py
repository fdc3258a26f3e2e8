"""Is there a design that is both cheaper and cleaner than the one that the weights chose?"""

from dataclasses import replace
from typing import Any

import numpy as np

from mgcore.engine.batch import Batch
from mgcore.engine.evaluator import Evaluator
from mgcore.engine.results import Result, results_of
from mgcore.errors import NoFeasibleDesignError
from mgcore.project import Project, with_values
from mgcore.project.choices import WEIGHT_PRESETS
from mgcore.studies.sizing.study import best_sizes

WORTH_SAYING = 0.01  # of the cost of generation; less is within the luck of a search


class _NoDirtier(Evaluator):
    """Scores by cost alone, and takes a design's emissions as a further limit."""

    def __init__(self, project: Project, than: Result) -> None:
        super().__init__(with_values(project, {"sizing.weights": WEIGHT_PRESETS["Cheapest"]}))
        self._than = than

    def run(self, *given: Any, **named: Any) -> Batch:
        batch = super().run(*given, **named)
        over_kg = sum(np.maximum(0, batch.figures[name] - getattr(self._than, name)) for name in _EMISSIONS)
        return replace(batch, violation=batch.violation + over_kg / max(self.baseline.emissions_kg, 1))


_EMISSIONS = ("emissions_kg", "co2_kg")


def cheaper_and_cleaner(project: Project, chosen: Result) -> Result | None:
    """The cheapest design within the limits that emits no more than `chosen`, if that saves anything."""
    if not any(weight for aim, weight in project.sizing.weights if aim != "cost") or not chosen.lcoe > 0:
        return None
    limited = _NoDirtier(project, chosen)
    if not limited.baseline.lcoe > 0:
        return None
    try:
        sizes = best_sizes(limited).sizes
    except NoFeasibleDesignError:
        return None
    plain = Evaluator(project)
    (rival,) = results_of(plain, plain.run(sizes[:, None]))
    cleaner = all(getattr(rival, name) <= getattr(chosen, name) for name in _EMISSIONS)  # as the project would run it
    return rival if cleaner and rival.lcoe < (1 - WORTH_SAYING) * chosen.lcoe else None
