"""What the studies that may offer another purchase share: the design that they are set beside, and their notes."""

from mgcore.engine.evaluator import Evaluator
from mgcore.engine.results import Sizes
from mgcore.engine.simulation import Simulation, simulate_sizes
from mgcore.errors import NoFeasibleDesignError
from mgcore.inputs.demand import surveyed
from mgcore.inputs.utility import has_grid, without_grid
from mgcore.inputs.weather_years import years_of
from mgcore.project import Project
from mgcore.project.choices import Weights
from mgcore.project.parts import PARTS, SIZE_KEYS
from mgcore.studies.sizing.study import chosen_design

WORTH = 0.01  # a smaller saving is within what the searches and the prices can tell apart
_YEARS_AND_LEVELS = ("load.first_year_share", "load.ramp_years", "dispatch.start_below", "dispatch.set_point")
_OWNING = (
    "replacement_fraction",
    "life_years",
    "life_hours",
    "life_cycles",
    "replace_by",
    "cooled",
    "life_halves_every_c",
)


def own_design(project: Project, design: Sizes | None) -> Simulation | None:
    """`design`, or else the project's; None where no design meets the limits. Any grid is left out."""
    if has_grid(project):
        project, design = without_grid(project), None
    try:
        return simulate_sizes(Evaluator(project), design.array()) if design else chosen_design(project)
    except NoFeasibleDesignError:
        return None


def left_out(project: Project, study: str) -> dict[str, tuple[str, ...]]:
    """What a study leaves out of this project, in words, each with the inputs (or tables) that it covers."""
    plan, survey, listed = project.plan, surveyed(project.load), project.gensets.listed
    searched, curve = study in ("plan", "gensets"), study == "network" and project.network.price_curve
    has_weathers = len(years_of(project)) > 1
    ranged = tuple(key for key in SIZE_KEYS if getattr(project.sizing, key) not in (None, (0, 0)))
    known = {
        "the cost of owning the equipment, every year but one, and the generator's start and stop levels": (
            study == "dispatch",
            ("finance", "existing", *_YEARS_AND_LEVELS, *(f"{part.name}.{key}" for part in PARTS for key in _OWNING)),
        ),
        "the grid at the site, so it plans for a site with no grid and its design is not the project's": (
            study != "dispatch" and has_grid(project),
            ("utility",),
        ),
        "sales to the grid, its fixed and demand charges, and any hour in which it is on for only a part": (
            study == "dispatch" and has_grid(project),
            tuple(
                f"utility.{key}"
                for key in ("export_price_per_kwh", "monthly_charge", "demand_charge", "connection_cost")
            ),
        ),
        "the critical demand, which it treats like the rest": (
            study != "network" and project.load.critical_share,
            ("load.critical_share", "load.critical_reserve_h", "sizing.max_critical_unmet"),
        ),
        "the aims other than cost": (
            searched and project.sizing.weights.model_copy(update={"cost": 0}) != Weights.model_construct(),
            ("sizing.weights",),
        ),
        "the search ranges": (searched and ranged, tuple(f"sizing.{key}" for key in ranged)),
        "running deferrable loads early": (searched and survey and survey.deferrable_kw.any(), ()),
        "the limit on unmet demand, which it puts a price on instead": (
            study == "plan" and not plan.keep_limit,
            ("sizing.max_unmet",),
        ),
        f"the project's life of {project.finance.years} years, for a span of {plan.years}": (
            study == "plan" and plan.years not in (None, project.finance.years),
            ("finance.years",),
        ),
        "the project's ageing of PV and battery, for rates of its own": (
            study == "plan" and (plan.ageing.pv_capacity_per_year, plan.ageing.battery_capacity) != (None, None),
            ("pv.degradation_per_year", "battery.end_capacity", "battery.fade_per_cycle"),
        ),
        "the project's prices of generator or converter, for curves of its own": (
            study == "plan" and (plan.prices.generator_price, plan.prices.converter_price) != (None, None),
            ("generator.cost_per_kw", "converter.cost_per_kw"),
        ),
        "the project's fuel line, for a curve of its own": (
            study == "plan" and plan.fuel_curve,
            ("generator.fuel_slope", "generator.fuel_intercept"),
        ),
        "the price, life and upkeep of the project's generator, for those of the listed ones": (
            study == "gensets" and listed,
            ("generator",),
        ),
        "duty and VAT, in the paper's eight configurations only": (
            study == "gensets" and project.funding.has_levies and project.funding.levies_steer_design,
            (),
        ),
        "the river, in the paper's eight configurations only": (study == "gensets" and project.allows("hydro"), ()),
        "the river, for every village but the project's own": (study == "network" and project.allows("hydro"), ()),
        "every year of weather but the dullest": (study == "dispatch" and has_weathers, ("weather.synthetic_years",)),
        "every year of weather but a usual one, in the paper's eight configurations only": (
            study == "gensets" and has_weathers,
            (),
        ),
        "the project's even price for PV, for the cost curve": (curve, ()),
        "the converter's price, which that curve includes": (
            curve and project.network.curve_has_converter,
            ("converter", "existing.converter_kw", "existing.converter_years_left"),
        ),
    }
    return {phrase: keys for phrase, (applies, keys) in known.items() if applies}


def left_out_notes(project: Project, study: str) -> tuple[str, ...]:
    phrases = left_out(project, study)
    return (f"Unlike Sizing, this study leaves out: {'; '.join(phrases)}.",) if phrases else ()
