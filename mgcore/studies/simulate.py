"""How do these sizes do?"""

import numpy as np
import pandas as pd

from mgcore.engine.evaluator import Evaluator
from mgcore.engine.results import Sizes, warnings_by_design
from mgcore.engine.simulation import Simulation, simulate_sizes
from mgcore.errors import InputError, suggestion
from mgcore.hours import Array
from mgcore.language import joined, msg
from mgcore.project import Project
from mgcore.project.keys import spec_of
from mgcore.project.parts import SIZE_KEYS

_AT_ONCE = 2**16  # design-years


def simulate(project: Project, year: int | None = None) -> Simulation:
    """Run and cost the project's [design]. The result has the hours of `year`, or else of the hardest."""
    evaluator = Evaluator(project)
    return simulate_sizes(evaluator, evaluator.design_sizes(), year)


def in_year(project: Project, design: Sizes, year: int) -> Simulation:
    return simulate_sizes(Evaluator(project), design.array(), year)


def evaluate(project: Project, designs: pd.DataFrame) -> pd.DataFrame:
    """A row of results for each row of `designs`, whose columns are any of the [design] keys.

    A size that has no column is the project's own. The result keeps the index of `designs`.
    """
    designs = pd.DataFrame(designs)
    evaluator = Evaluator(project)
    sizes = np.repeat(evaluator.design_sizes()[:, None], len(designs), axis=1)
    for key, column in designs.items():
        if key not in SIZE_KEYS:
            raise InputError(joined(msg("Unknown design column {name}.", name=key), suggestion(str(key), SIZE_KEYS)))
        sizes[SIZE_KEYS.index(key)] = _checked(key, column)
    # A whole life's figures for very many designs at once would fill the memory.
    at_once = _AT_ONCE // len(evaluator.demand_by_year_kwh)
    tables = [_table(evaluator, sizes[:, first : first + at_once]) for first in range(0, len(designs) or 1, at_once)]
    table = pd.concat(tables) if tables[1:] else tables[0]
    table.index = designs.index
    return table


def _table(evaluator: Evaluator, sizes: Array) -> pd.DataFrame:
    batch = evaluator.run(sizes)
    columns = {
        **dict(zip(SIZE_KEYS, batch.sizes, strict=True)),
        **batch.figures,
        "baseline_lcoe": evaluator.baseline.lcoe,
        "feasible": batch.violation == 0,
        "warnings": np.fromiter(warnings_by_design(evaluator, batch), object),
    }
    return pd.DataFrame(columns, copy=False)


def _checked(key: str, column: pd.Series) -> Array:
    spec = spec_of(f"design.{key}")
    values = pd.to_numeric(column, errors="coerce").to_numpy(dtype=float, na_value=np.nan)
    bad = ~((values >= spec.low) & (values <= spec.high))
    if bad.any():
        row = int(bad.argmax())
        found = msg("Row {row} has {value}.", row=str(column.index[row]), value=str(column.iloc[row]))
        raise InputError(joined(spec.requirement(key), found))
    return values
