"""How might one design turn out, when fuel price, demand and resource are all in doubt?"""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy import special

from mgcore.engine.evaluator import Evaluator
from mgcore.engine.results import Sizes
from mgcore.errors import InputError
from mgcore.inputs.village import with_wires_built
from mgcore.language import msg
from mgcore.progress import track
from mgcore.project import Project, keys, with_values
from mgcore.solvers.search import spread_points
from mgcore.studies.sizing.study import chosen_design

# Each doubtful input, and its spread in [sensitivity].
DOUBTS = {
    "generator.fuel_price": "fuel_price_spread",
    "load.scale": "demand_spread",
    "pv.output_scale": "sun_spread",
    "wind.speed_scale": "wind_spread",
}
OUTCOMES = ("lcoe", "npc", "unmet_fraction", "renewable_fraction", "fuel_used", "co2_kg")


@dataclass(frozen=True, eq=False)
class MonteCarlo:
    design: Sizes
    percentiles: pd.DataFrame  # a row for each of OUTCOMES; one draw in ten is below P10, and one above P90
    over_limit_fraction: float  # of the draws, those with too much unmet demand in some year
    draws: pd.DataFrame = field(repr=False)


def monte_carlo(project: Project, design: Sizes | None = None) -> MonteCarlo:
    """Each draw is one future, which holds for the project's whole life."""
    project = with_wires_built(project)
    design, settings = design or chosen_design(project).design, project.sensitivity
    doubts = DOUBTS | ({"hydro.flow_scale": "flow_spread"} if project.allows("hydro") else {})
    # Independent log-normal factors with a mean of 1, from a Latin hypercube.
    sigma = np.sqrt(np.log1p(np.array([getattr(settings, name) for name in doubts.values()]) ** 2))
    normal = special.ndtri(spread_points(np.random.default_rng(settings.seed), settings.draws, len(doubts)))
    factors = pd.DataFrame(np.exp(sigma * normal - sigma**2 / 2), columns=list(doubts))
    draws = pd.DataFrame(
        {
            key: (factors[key] * keys.value_of(project, key)).clip(keys.spec_of(key).low, keys.spec_of(key).high)
            for key in doubts
        }
    )
    outcomes, over_limit = [], 0
    for future in track(draws.to_dict("records"), msg("Simulating futures")):
        figures = Evaluator(with_values(project, future)).run(design.array()[:, None]).figures
        outcomes.append([figures[name].item() for name in OUTCOMES])
        over_limit += figures["worst_unmet_fraction"].item() > project.sizing.most_unmet
    draws[list(OUTCOMES)] = outcomes
    if draws["lcoe"].isna().any():
        raise InputError(msg("This design serves no demand, so it has no cost of generation to vary."))
    percentiles = draws[list(OUTCOMES)].quantile([0.1, 0.5, 0.9]).set_axis(["P10", "P50", "P90"]).T
    return MonteCarlo(design, percentiles, over_limit / len(draws), draws)
