"""Each answer in one plain sentence. The text is plain: whoever shows it escapes it."""

import math

from mgcore import words
from mgcore.engine.simulation import Simulation
from mgcore.hours import DAYS, by_day
from mgcore.inputs.year import Year
from mgcore.project import Project
from mgcore.project.parts import GENERATOR
from mgcore.reports.life import against_now
from mgcore.reports.utility import use_of_the_grid
from mgcore.studies.sizing.space import follows_the_peak


def what_to_build(result: Simulation, is_best: bool) -> str:
    if result.uses_grid and not result.design.array().any():
        return "Build no plant, and buy all energy from the grid." if is_best else "Your design buys all from the grid."
    return f"Build {result.design.describe()}." if is_best else f"Your design has {result.design.describe()}."


def design_verdict(project: Project, result: Simulation, is_best: bool) -> str:
    opening = what_to_build(result, is_best)
    if not math.isfinite(result.lcoe):
        return f"{opening} It serves no demand, so its cost of generation is not defined."
    if project.finance.real_rate < -1e-9:
        return f"{opening} The real discount rate is below zero, so its cost of generation means little."
    if result.as_now:
        return f"{against_now(project, result)} {use_of_the_grid(result)}".strip()
    cost = f"Its cost of generation is {words.price(result.lcoe, project.finance.currency)}"
    return f"{opening} {cost}{_against_baseline(result)}. {use_of_the_grid(result)}".strip()


def _against_baseline(result: Simulation) -> str:
    if not result.baseline_lcoe > 0:
        return ""
    change = result.lcoe / result.baseline_lcoe - 1
    alone = f"{result.baseline.fuel_name} alone"
    if abs(change) < 0.005:
        return f", the same as {alone}"
    return f", {100 * abs(change):,.0f} % {'less' if change < 0 else 'more'} than {alone}"


def site_verdict(year: Year, brief_peak_kw: float | None = None) -> str:
    sharper = brief_peak_kw and brief_peak_kw > 1.01 * year.load_kw.max()
    brief = f" over an hour and {words.amount(brief_peak_kw or 0, 'kW')} within it" if sharper else ""
    peak_hour = int(by_day(year.load_kw).mean(axis=0).argmax())
    wind_kwh = year.mean_per_kw("wind").sum()
    wind = f", and each kW of wind {words.amount(wind_kwh, 'kWh')}" if wind_kwh else ""
    return (
        f"The site needs {words.amount(year.load_kw.sum() / DAYS, 'kWh')} a day, most around {peak_hour:02d}:00, "
        f"with a peak of {words.amount(year.load_kw.max(), 'kW')}{brief}. Each kW of solar PV here yields "
        f"{words.amount(year.mean_per_kw('pv').sum(), 'kWh')} a year{wind}."
    )


def aim_note(project: Project) -> str:
    """What "best" means here."""
    preset = project.sizing.weights.preset
    return f"Aim: {preset.lower() if preset else 'a mix of its own'}."


def aim_notes(project: Project) -> list[str]:
    """What the search was after; nothing where the sizes are the user's own."""
    if project.stands_for_own_design:
        return []
    kept = project.allows("generator") and project.sizing.generator_kw is None and follows_the_peak(project, GENERATOR)
    return [aim_note(project), *(["Generator size is fixed."] if kept else [])]


def cost_of_energy(value: float, project: Project) -> str:
    return words.price(value, project.finance.currency)
