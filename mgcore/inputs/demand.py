"""A year of demand from customer counts, a typical day, a survey or a file."""

import numpy as np

from mgcore.errors import InputError
from mgcore.hours import DAYS, HOURS, MONTH_OF_HOUR, TIMES, Array
from mgcore.inputs.series import on_site_clock, require_series
from mgcore.inputs.survey import SurveyYear, survey_year
from mgcore.language import advice, joined, msg
from mgcore.project import bundled
from mgcore.project.site import Load
from mgcore.recall import recalled

MOTORS_KW = {"mill": 3.0, "water_pump": 1.5}  # assumed
_NO_DEMAND = msg("The demand is zero all year.")


def daily_kwh(load: Load, kind: str) -> float:
    """The energy that one customer of this kind uses per day."""
    given = getattr(load.daily_kwh, kind)
    return sum(bundled.customers()["watts"][kind]) / 1000 if given is None else given


def village_day_kw(load: Load) -> dict[str, Array]:
    """The 24-hour demand of each kind of customer."""
    watts = bundled.customers()["watts"]
    scales = {kind: daily_kwh(load, kind) / (sum(watts[kind]) / 1000) for kind in watts}
    return {kind: scales[kind] * count * np.array(watts[kind]) / 1000 for kind, count in load.customers}


def typical_day_kw(load: Load) -> Array:
    if load.source == "profile" and load.profile_kw is not None:
        return np.array(load.profile_kw)
    return np.sum(list(village_day_kw(load).values()), axis=0)


def surveyed(load: Load) -> SurveyYear | None:
    return survey_year(load.survey, load.seed) if load.source == "survey" else None


def brief_peak_kw(load: Load) -> float | None:
    """The peak within the hour, where a survey or a file shows one."""
    if survey := surveyed(load):
        return load.scale * survey.peak_kw
    peak_kw = load.series.peak_kw if load.source == "file" and load.series else None
    return load.scale * _to_planned(load) * peak_kw if peak_kw else None


def metered_customers(load: Load) -> int | None:
    """The number of customers, where the demand comes from their meters. Otherwise None."""
    counted = load.series.customers if load.source == "file" and load.series else None
    return counted and (load.planned_customers or counted)


def _to_planned(load: Load) -> float:
    return (metered_customers(load) or 1) / ((load.series and load.series.customers) or 1)


def largest_motor_kw(load: Load) -> float:
    if load.largest_motor_kw is not None:
        return load.largest_motor_kw
    return max(
        [0, *(kw for kind, kw in MOTORS_KW.items() if load.source == "village" and getattr(load.customers, kind))]
    )


def ramp_by_year(load: Load, years: int) -> Array:
    reached = np.minimum(1, np.arange(years) / max(1, load.ramp_years))
    return load.first_year_share + (1 - load.first_year_share) * reached


def demand_by_year(load: Load, years: int) -> Array:
    """Each year's demand, as a share of the demand that the project describes."""
    wait_years = load.ramp_years if load.first_year_share < 1 or load.growth_always_waits else 0
    return ramp_by_year(load, years) * (1 + load.growth_rate) ** np.maximum(0, np.arange(years) - wait_years)


def seasons(load: Load, hourly_kw: Array) -> Array | float:
    """Each hour's factor for its month and day of the week, such that the year's energy stays."""
    if load.weekend_factor == 1 and set(load.monthly_factors) == {1}:
        return 1
    factors = np.array(load.monthly_factors)[MONTH_OF_HOUR] * np.where(TIMES.day_of_week >= 5, load.weekend_factor, 1)
    if not factors @ hourly_kw:
        raise InputError(joined(_NO_DEMAND, advice("Check load.monthly_factors and load.weekend_factor.")))
    return factors * hourly_kw.sum() / (factors @ hourly_kw)


def _variation(rng: np.random.Generator, count: int, most: float) -> Array:
    """Factors within 1 ± `most`. An unbounded draw would let one freak hour size the generator."""
    return rng.uniform(1 - most, 1 + most, count)


@recalled(for_a_village=4)
def demand_kw(load: Load, utc_offset_h: float) -> Array:
    if load.source == "file":
        series = require_series(load.series, "load", load.file)
        hourly_kw = _to_planned(load) * on_site_clock(series.load_kw, series, utc_offset_h)
    elif survey := surveyed(load):
        hourly_kw = survey.load_kw
    else:
        hourly_kw = np.tile(typical_day_kw(load), DAYS)
    if hourly_kw.sum() * load.scale < 1e-3:
        remedy = {
            "village": advice("Add at least one customer (load.customers)."),
            "profile": advice("Fill in load.profile_kw."),
            "survey": advice("Add an appliance to load.survey."),
        }
        raise InputError(joined(_NO_DEMAND, remedy.get(load.source, advice("Check the load file."))))
    if load.source in ("village", "profile"):
        rng = np.random.default_rng([load.seed, 3])
        daily = np.repeat(_variation(rng, DAYS, load.daily_variation), 24)
        varied_kw = hourly_kw * daily * _variation(rng, HOURS, load.hourly_variation)
        hourly_kw = varied_kw * (hourly_kw.sum() / varied_kw.sum())
    return hourly_kw * seasons(load, hourly_kw) * load.scale
