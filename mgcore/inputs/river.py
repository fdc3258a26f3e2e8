"""A project's river: its flow on each day, the power in that, and what a user should know of both."""

from collections.abc import Iterator

import numpy as np

from mgcore.hours import DAYS, HOURS, MONTH_OF_DAY, Array
from mgcore.inputs.series import require_series
from mgcore.inputs.weather import HourlyWeather
from mgcore.language import advice, joined, msg
from mgcore.models import hydro
from mgcore.project import Project
from mgcore.project.hydro import Hydro
from mgcore.project.years import years_in


def daily_flow_l_s(river: Hydro) -> Array:
    """Each day's flow at the intake, before anything is left in the river."""
    if river.source == "file":
        return river.flow_scale * np.array(require_series(river.series, "hydro", river.file).flow_l_s)
    return (
        river.flow_scale * np.array(river.monthly_flow_l_s)[MONTH_OF_DAY] if river.monthly_flow_l_s else np.zeros(DAYS)
    )


def river_years(project: Project) -> dict[int | None, Hydro]:
    """The river in each year of its file, from the driest."""
    river = project.hydro
    if not (project.allows("hydro") and river.source == "file" and project.weather.every_year):
        return {None: river}
    series = require_series(river.series, "hydro", river.file)
    years = sorted(years_in(dict(series)), key=lambda year: hydro.dry_season_l_s(year.values["flow_l_s"]))
    alone = {year.year: {"flow_l_s": tuple(year.values["flow_l_s"].tolist()), "other_years": None} for year in years}
    return {year: river.model_copy(update={"series": series.model_copy(update=own)}) for year, own in alone.items()}


def usable_flow_l_s(river: Hydro) -> Array:
    return np.maximum(0, daily_flow_l_s(river) - river.residual_l_s)


def kw_per_l_s(river: Hydro) -> float:
    """The power from each L/s, at the design flow."""
    return hydro.kw_per_l_s(river.head_m or 0, river.pipe_loss, river.efficiency)


def available_kw(project: Project, _: HourlyWeather) -> Array:
    """In each hour, the size of the turbine that would take all the usable flow."""
    if not project.hydro.is_described:
        return np.zeros(HOURS)
    return np.repeat(kw_per_l_s(project.hydro) * usable_flow_l_s(project.hydro), 24)


def part_load_curve(project: Project, flow_share: Array) -> tuple[float, Array]:
    """The share of the design flow below which the turbine stops; and its output at these shares, over its size."""
    return project.hydro.min_flow_share, flow_share * hydro.relative_efficiency(project.hydro.turbine, flow_share)


def river_warnings(project: Project) -> Iterator[str]:
    river = project.hydro
    if river.enabled and not river.is_described:
        yield (
            msg("The river is left out until its head is given (hydro.head_m).")
            if river.head_m is None
            else msg("The river is left out until its flow is given (hydro.monthly_flow_l_s).")
        )
    if not project.allows("hydro"):
        return
    if not usable_flow_l_s(river).any():
        yield msg("The river never has more than the flow that must stay in it, so a turbine would get no water.")
    if river.source == "monthly":
        yield joined(
            msg("Monthly mean flows hide short dry periods, so the river may give less power than is shown."),
            advice("Use daily flows before money is spent."),
        )
    if not river.residual_l_s:
        yield msg("No flow is left in the river (hydro.residual_l_s). A water permit usually requires a minimum flow.")
