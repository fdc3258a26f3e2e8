"""A coarse grid of plants with PV and a battery. It scales with the demand, and no price enters it."""

import numpy as np

from mgcore.engine.evaluator import Evaluator
from mgcore.hours import DAYS, Array
from mgcore.project.parts import BATTERY, CONVERTER, GENERATOR, PARTS, PV
from mgcore.studies.sizing.space import Space, kw_to_make

# For each battery, in days of demand: the energy that the PV makes, in times the demand.
_GRID = {
    0.0: (0, 0.2, 0.5),
    0.15: (0, 0.5, 1.0),
    0.4: (0.7, 1.1, 1.6),
    0.65: (0.9, 1.3, 1.8, 2.5),
    0.95: (1.2, 1.7, 2.4),
    1.4: (1.3, 1.9),
}
_WITHOUT_A_BACKUP = {0.95: (3.4,), 1.4: (2.8,), 2.1: (1.4, 2.0, 3.0), 3.2: (1.7, 2.7, 4.0)}


def covers(space: Space) -> bool:
    """Whether the grid has every kind of plant that may be chosen, so that no solver need look for others."""
    return set(space.searched) <= {PV, BATTERY, CONVERTER}


def usual_sizes(evaluator: Evaluator) -> Array:
    """A source that makes the year's demand, a battery that holds a day's, and machines that carry the peak."""
    rules, demand_kwh = evaluator.rules, evaluator.demand_by_year_kwh.max()
    sizes = np.full(len(PARTS), evaluator.peak_kw)
    sizes[PV] = kw_to_make(evaluator, demand_kwh)[0]
    sizes[BATTERY] = demand_kwh / DAYS / (rules.soc_max - rules.soc_min)
    return sizes


def scanned(evaluator: Evaluator, space: Space) -> Array:
    """Where the generator is searched, there are plants with the least, the existing and a full one."""
    usual, ratings = usual_sizes(evaluator), evaluator.ratings
    grids = [_GRID] if ratings and ratings.full_backup else [_GRID, _WITHOUT_A_BACKUP]
    times, days = np.transpose([(each, days) for grid in grids for days, times in grid.items() for each in times])
    sizes = np.zeros((len(PARTS), len(days)))
    sizes[PV], sizes[BATTERY] = times * usual[PV], days * usual[BATTERY]
    sizes[CONVERTER] = np.where(days > 0, space.least[CONVERTER] or usual[CONVERTER], 0.8 * sizes[PV])
    is_generator = np.arange(len(PARTS))[:, None] == GENERATOR
    generators_kw = {0.0, space.existing[GENERATOR], space.least[GENERATOR] or usual[GENERATOR]}
    return space.distinct(np.hstack([sizes + is_generator * size_kw for size_kw in sorted(generators_kw)]))
