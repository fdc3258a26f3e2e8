"""How should generator and battery run tomorrow?"""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mgcore import words
from mgcore.engine.evaluator import Evaluator
from mgcore.engine.results import Sizes, plain
from mgcore.engine.simulation import GRID_COLUMNS, HOURLY_COLUMNS
from mgcore.engine.sources import link_efficiencies
from mgcore.hours import HOUR_OF_DAY, Array
from mgcore.inputs.checks import data_notes, input_warnings
from mgcore.inputs.weather_years import years_of
from mgcore.inputs.year import build_year
from mgcore.language import advice, joined, msg
from mgcore.project import Project, with_values
from mgcore.project.parts import GENERATOR, PV, WIND
from mgcore.studies.day_ahead.horizon import Horizon, Schedule, horizon_of
from mgcore.studies.day_ahead.search import best_schedule
from mgcore.studies.sizing.study import chosen_design

NOTICEABLE_KW = 1e-4


@dataclass(frozen=True, eq=False)
class DayPlan:
    day: int
    design: Sizes
    start_soc: float
    starts_running: bool
    optimal: Schedule
    load_following: Schedule
    proven: bool
    limit_met: bool
    warnings: tuple[str, ...]
    horizon: Horizon = field(repr=False)
    year: int = 1

    def to_dict(self) -> dict[str, Any]:
        def hours(schedule: Schedule) -> dict[str, list[float]]:
            names = (*HOURLY_COLUMNS, "generator_on", "moved_kw", *GRID_COLUMNS)
            return {name: schedule.hourly[name].tolist() for name in names if name in schedule.hourly}

        return plain({name: value for name, value in vars(self).items() if name != "horizon"}) | {
            "objective": self.optimal.objective,
            "load_following_objective": self.load_following.objective,
            "hourly": hours(self.optimal),
            "load_following_hourly": hours(self.load_following),
        }


def dispatch(project: Project, day: int | None = None, design: Sizes | None = None) -> DayPlan:
    """The best schedule for `day` (1 to 365, or else `day_ahead.day`), for `design` or the project's."""
    plan = plan_for(day_of(project, day, design))
    return replace(plan, warnings=(*plan.warnings, *input_warnings(project), *data_notes(project)))


def day_of(project: Project, day: int | None, design: Sizes | None) -> Horizon:
    if day is not None:
        project = with_values(project, {"day_ahead.day": day})
    sizes = (design or chosen_design(project).design).array()
    horizon = horizon_of(Evaluator(project), sizes, project.day_ahead.day)
    return replace(horizon, series=_with_forecast(horizon), grid_on=_with_announced_cuts(horizon))


def _with_announced_cuts(horizon: Horizon) -> NDArray[np.bool_] | None:
    config = horizon.project.day_ahead
    if horizon.grid_on is None or config.cuts is None:
        return horizon.grid_on
    return ~np.isin(HOUR_OF_DAY, list(config.hours_with_a_cut()))


def _with_forecast(horizon: Horizon) -> Array:
    project, hours = horizon.project, slice(horizon.first_hour, horizon.first_hour + 24)
    forecast, series = project.day_ahead.forecast, horizon.series.copy()
    if given := {name: new for name in ("ghi_w_m2", "temp_c", "wind_m_s") if (new := getattr(forecast, name))}:
        weather = years_of(project).years[0].weather.with_hours(hours, given)
        usual_pv = Evaluator(project).series[hours, 1].sum()
        aged = series[:, 1].sum() / usual_pv if usual_pv else 1
        series[:, 1:3] = Evaluator(project, year=build_year(project, weather)).series[hours, 1:3]  # PV and wind
        series[:, 1] *= aged
    if forecast.load_kw:
        series[:, 0] = forecast.load_kw
    if forecast.pv_kw and horizon.sizes[PV]:
        series[:, 1] = np.divide(forecast.pv_kw, horizon.sizes[PV])
    if forecast.wind_kw and horizon.sizes[WIND]:
        series[:, 2] = link_efficiencies(project)[1] * np.divide(forecast.wind_kw, horizon.sizes[WIND])
    return series


def plan_for(horizon: Horizon) -> DayPlan:
    config, following = horizon.project.day_ahead, horizon.load_following()
    most_kwh = following.unmet_kwh if config.max_unmet is None else config.max_unmet * horizon.load_kw.sum()
    ends = {"load-following": following.end_soc, "start": min(horizon.start_soc, horizon.rules.soc_max), "free": 0}
    best = best_schedule(horizon, ends[config.end_rule], most_kwh, config.movable_load)
    warnings = [*_shedding(best.schedule, best.limit_met, most_kwh), *best.warnings]
    if horizon.quiet.any() and horizon.operation.keeps_reserve:
        warnings.append(msg("During quiet hours, the generator stays off even if the operating reserve is too low."))
    if config.cuts is not None and horizon.grid_on is None:
        warnings.append(
            msg("The announced power cuts have no effect, because this design does not use a grid in this year.")
        )
    if not horizon.sizes[GENERATOR] and horizon.grid_on is None:
        warnings.append(msg("This design has no generator, so there is little to schedule."))
    elif horizon.rules.min_load * horizon.sizes[GENERATOR] > horizon.load_kw.max():
        warnings.append(
            msg(
                "The generator's minimum output is above the day's peak demand. A smaller generator would produce less "
                "excess energy."
            )
        )
    return DayPlan(
        day=horizon.first_hour // 24 + 1,
        design=Sizes(*horizon.sizes.tolist()),
        start_soc=horizon.start_soc,
        starts_running=horizon.hours_run > 0,
        optimal=best.schedule,
        load_following=following,
        proven=best.proven,
        limit_met=best.limit_met,
        warnings=tuple(warnings),
        horizon=horizon,
        year=horizon.year,
    )


def _shedding(schedule: Schedule, limit_met: bool, most_kwh: float) -> list[str]:
    if not (spans := words.clock_spans(schedule.hourly["unmet_kw"] > NOTICEABLE_KW)):
        return []
    energy, times = words.amount(schedule.unmet_kwh, "kWh"), words.listing(spans)
    if limit_met:
        return [msg("This schedule has {energy} of unmet demand, {times}.", energy=energy, times=times)]
    found = msg(
        "No schedule keeps the unmet demand within {limit}. The schedule that comes closest has {energy} of unmet "
        "demand, {times}.",
        limit=words.amount(most_kwh, "kWh"),
        energy=energy,
        times=times,
    )
    remedy = advice(
        "Try a larger generator, fewer quiet hours or a less strict rule for the battery at the end of the day."
    )
    return [joined(found, remedy)]
