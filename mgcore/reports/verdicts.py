"""Each answer in one plain sentence. The text is plain: whoever shows it escapes it."""

import math

from mgcore import words
from mgcore.engine.simulation import Simulation
from mgcore.hours import DAYS, by_day
from mgcore.inputs.year import Year
from mgcore.language import msg, tr
from mgcore.project import Project
from mgcore.project.parts import GENERATOR
from mgcore.reports.life import against_now
from mgcore.reports.names import shown_name
from mgcore.reports.utility import use_of_the_grid
from mgcore.studies.sizing.space import follows_the_peak

# The shown names of `choices.WEIGHT_PRESETS`.
PRESET_LABELS = {
    "Balanced": msg("Balanced", context="objective"),
    "Cheapest": msg("Cheapest", context="objective"),
    "Cleanest": msg("Cleanest", context="objective"),
    "Most reliable": msg("Most reliable", context="objective"),
}


def what_to_build(result: Simulation, is_best: bool) -> str:
    if result.uses_grid and not result.design.array().any():
        if is_best:
            return tr("Build no plant, and buy all energy from the grid.")
        return tr("Your design buys all energy from the grid.")
    if is_best:
        return tr("Build {equipment}.", equipment=result.design.describe())
    return tr("Your design has {equipment}.", equipment=result.design.describe())


def _what_is_built(result: Simulation) -> str:
    if result.uses_grid and not result.design.array().any():
        return tr("The project builds no plant, and buys all energy from the grid.")
    return tr("The plant has {equipment}.", equipment=result.design.describe())


def design_verdict(project: Project, result: Simulation, is_best: bool, to_a_funder: bool = False) -> str:
    """A funder is told what the project does. Its author is told what to do."""
    opening = _what_is_built(result) if to_a_funder else what_to_build(result, is_best)
    if not math.isfinite(result.lcoe):
        said = [opening, tr("This design serves no demand, so its cost of generation is not defined.")]
    elif project.finance.real_rate < -1e-9:
        said = [opening, tr("The real discount rate is below zero, so the cost of generation is not a useful figure.")]
    elif result.as_now:
        said = [against_now(project, result, to_a_funder), use_of_the_grid(result)]
    else:
        said = [opening, _against_baseline(project, result), use_of_the_grid(result)]
    return " ".join(filter(None, said))


def _against_baseline(project: Project, result: Simulation) -> str:
    cost, fuel = cost_of_energy(result.lcoe, project), shown_name(result.baseline.fuel_name)
    if not result.baseline_lcoe > 0:
        return tr("The cost of generation is {cost}.", cost=cost)
    change = result.lcoe / result.baseline_lcoe - 1
    if abs(change) < 0.005:
        return tr("The cost of generation is {cost}, the same as with {fuel} alone.", cost=cost, fuel=fuel)
    share = words.amount(round(100 * abs(change)), "%")
    if change < 0:
        return tr(
            "The cost of generation is {cost}, {share} less than with {fuel} alone.", cost=cost, share=share, fuel=fuel
        )
    return tr(
        "The cost of generation is {cost}, {share} more than with {fuel} alone.", cost=cost, share=share, fuel=fuel
    )


def site_verdict(year: Year, brief_peak_kw: float | None = None) -> str:
    daily, peak = words.amount(year.load_kw.sum() / DAYS, "kWh"), words.amount(year.load_kw.max(), "kW")
    busiest = f"{int(by_day(year.load_kw).mean(axis=0).argmax()):02d}:00"
    said = [tr("The site needs {energy} per day, and demand is highest around {time}.", energy=daily, time=busiest)]
    if brief_peak_kw and brief_peak_kw > 1.01 * year.load_kw.max():
        brief = words.amount(brief_peak_kw, "kW")
        said.append(tr("The peak is {peak} as an hourly mean, and the brief peak is {brief}.", peak=peak, brief=brief))
    else:
        said.append(tr("The peak is {peak}.", peak=peak))
    pv = words.amount(year.mean_per_kw("pv").sum(), "kWh")
    if wind_kwh := year.mean_per_kw("wind").sum():
        said.append(
            tr(
                "Each kW of solar PV here yields {pv} per year, and each kW of wind yields {wind}.",
                pv=pv,
                wind=words.amount(wind_kwh, "kWh"),
            )
        )
    else:
        said.append(tr("Each kW of solar PV here yields {pv} per year.", pv=pv))
    return " ".join(said)


def aim_note(project: Project) -> str:
    """A sentence that names the objective of the search."""
    if preset := project.sizing.weights.preset:
        return tr("Objective: {name}.", name=words.lower_first(PRESET_LABELS[preset]))
    return tr("Objective: the project's own mix of weights.")


def aim_notes(project: Project) -> list[str]:
    """Sentences on the search's objective and on a fixed generator. Empty where the sizes are the user's own."""
    if project.stands_for_own_design:
        return []
    kept = project.allows("generator") and project.sizing.generator_kw is None and follows_the_peak(project, GENERATOR)
    return [aim_note(project), *([tr("Generator size is fixed.")] if kept else [])]


def cost_of_energy(value: float, project: Project) -> str:
    return words.price(value, project.finance.currency)
