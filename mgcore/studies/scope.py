"""What the studies that may offer another purchase share: the design that they are set beside, and their notes."""

from mgcore.engine.evaluator import Evaluator
from mgcore.engine.results import Sizes
from mgcore.engine.simulation import Simulation, simulate_sizes
from mgcore.errors import NoFeasibleDesignError
from mgcore.inputs.demand import surveyed
from mgcore.inputs.utility import has_grid, without_grid
from mgcore.inputs.weather_years import years_of
from mgcore.language import joined, msg, msg_n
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
    """A sentence on each thing that a study leaves out of this project, with the inputs (or tables) that it covers."""
    plan, survey, listed = project.plan, surveyed(project.load), project.gensets.listed
    searched, curve = study in ("plan", "gensets"), study == "network" and project.network.price_curve
    has_weathers = len(years_of(project)) > 1
    ranged = tuple(key for key in SIZE_KEYS if getattr(project.sizing, key) not in (None, (0, 0)))
    known = {
        msg(
            "The study covers only one year. It leaves out the cost of owning the equipment, and the charge "
            "levels at which the generator starts and stops."
        ): (
            study == "dispatch",
            ("finance", "existing", *_YEARS_AND_LEVELS, *(f"{part.name}.{key}" for part in PARTS for key in _OWNING)),
        ),
        msg(
            "The study leaves out the grid at the site. It plans for a site with no grid, so its design is not "
            "the project's design."
        ): (
            study != "dispatch" and has_grid(project),
            ("utility",),
        ),
        msg(
            "The study leaves out sales to the grid, the grid's fixed and demand charges, and the grid's supply "
            "in any hour that has a power cut."
        ): (
            study == "dispatch" and has_grid(project),
            tuple(
                f"utility.{key}"
                for key in ("export_price_per_kwh", "monthly_charge", "demand_charge", "connection_cost")
            ),
        ),
        msg("The study treats the critical load like all other demand."): (
            study != "network" and project.load.critical_share,
            ("load.critical_share", "load.critical_reserve_h", "sizing.max_critical_unmet"),
        ),
        msg("The study leaves out all objectives other than cost."): (
            searched and project.sizing.weights.model_copy(update={"cost": 0}) != Weights.model_construct(),
            ("sizing.weights",),
        ),
        msg("The study leaves out the search ranges."): (searched and ranged, tuple(f"sizing.{key}" for key in ranged)),
        msg("The study does not run deferrable loads early."): (searched and survey and survey.deferrable_kw.any(), ()),
        msg("The study leaves out the limit on unmet demand, and puts a price on unmet demand instead."): (
            study == "plan" and not plan.keep_limit,
            ("sizing.max_unmet",),
        ),
        msg_n(
            "The study covers {n} year, but the project's life in years is {life}.",
            "The study covers {n} years, but the project's life in years is {life}.",
            plan.years or 0,
            life=project.finance.years,
        ): (
            study == "plan" and plan.years not in (None, project.finance.years),
            ("finance.years",),
        ),
        msg("The study uses its own ageing rates for the PV and the battery, not those of the project."): (
            study == "plan" and (plan.ageing.pv_capacity_per_year, plan.ageing.battery_capacity) != (None, None),
            ("pv.degradation_per_year", "battery.end_capacity", "battery.fade_per_cycle"),
        ),
        msg(
            "The study uses its own price curves for the generator or the battery inverter, not the project's prices."
        ): (
            study == "plan" and (plan.prices.generator_price, plan.prices.converter_price) != (None, None),
            ("generator.cost_per_kw", "converter.cost_per_kw"),
        ),
        msg("The study uses its own curve of fuel consumption, not the project's straight line."): (
            study == "plan" and plan.fuel_curve,
            ("generator.fuel_slope", "generator.fuel_intercept"),
        ),
        msg(
            "The study uses the price, life and maintenance cost of the listed generators, not those of the "
            "project's generator."
        ): (
            study == "gensets" and listed,
            ("generator",),
        ),
        msg("The paper's eight configurations leave out import duty and VAT."): (
            study == "gensets" and project.funding.has_levies and project.funding.levies_steer_design,
            (),
        ),
        msg("The paper's eight configurations leave out the river."): (
            study == "gensets" and project.allows("hydro"),
            (),
        ),
        msg("The study uses the river only for the project's own village."): (
            study == "network" and project.allows("hydro"),
            (),
        ),
        msg("The study uses only the worst year of weather."): (
            study == "dispatch" and has_weathers,
            ("weather.synthetic_years",),
        ),
        msg("The paper's eight configurations use only one typical year of weather."): (
            study == "gensets" and has_weathers,
            (),
        ),
        msg("The study uses the cost curve for PV, not the project's price per kW."): (curve, ()),
        msg("The study leaves out the battery inverter's price, because the cost curve for PV includes it."): (
            curve and project.network.curve_has_converter,
            ("converter", "existing.converter_kw", "existing.converter_years_left"),
        ),
    }
    return {sentence: keys for sentence, (applies, keys) in known.items() if applies}


def left_out_notes(project: Project, study: str) -> tuple[str, ...]:
    sentences = left_out(project, study)
    return (joined(msg("This study differs from Sizing."), *sentences),) if sentences else ()
