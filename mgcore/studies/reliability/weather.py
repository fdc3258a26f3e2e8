"""How one design does in each year of weather."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from mgcore.engine.batch import Batch
from mgcore.engine.evaluator import Evaluator, share
from mgcore.engine.results import Sizes
from mgcore.engine.simulation import hourly_table
from mgcore.hours import DAYS, Array, by_day
from mgcore.inputs.weather_years import WeatherYear, years_of
from mgcore.language import msg, with_id
from mgcore.project import Project, with_values
from mgcore.project.parts import SOURCE_ROWS

WEEK_DAYS = 7
ENOUGH_YEARS = 10  # to tell what one year in ten is like


@dataclass(frozen=True)
class YearOfWeather:
    """The design's whole life, if this weather came every year. Energy and fuel are means over that life."""

    year: int | None  # None for a typical year; synthetic years are counted from 1
    river_year: int | None
    ghi_kwh_m2: float | None  # None where the file gives only the light on the panels, or their output
    pv_kwh_per_kw: float
    renewable_kwh: float  # that its sources could make while they are new, whether or not it is used
    served_kwh: float
    unmet_fraction: float  # in the hardest year of the life
    mean_unmet_fraction: float
    fuel_used: float
    import_kwh: float


@dataclass(frozen=True)
class Exceedance:
    """A yearly energy that is reached in five years of ten, and in nine."""

    p50_kwh: float
    p90_kwh: float


@dataclass(frozen=True, eq=False)
class WorstWeek:
    """In the hardest year of the life: that with most unmet demand, or else with most from a generator or a grid."""

    weather_year: int | None
    year: int  # of the life
    first_day: int  # counted from 1
    unmet_fraction: float
    generator_kwh: float
    sunlight_share: float  # of a mean week's, as PV gets it
    hourly: pd.DataFrame = field(repr=False)


@dataclass(frozen=True, eq=False)
class WeatherStudy:
    weather_years: list[YearOfWeather]
    renewable_energy: Exceedance | None  # None with one year of weather
    served_energy: Exceedance | None
    worst_week: WorstWeek


def through_the_years(evaluator: Evaluator, batch: Batch) -> WeatherStudy:
    """For a batch of one design. It keeps its dispatch settings in every weather."""
    weathers = years_of(evaluator.project).years
    rows = [_in_one_weather(evaluator.in_weather(at), batch, weather) for at, weather in enumerate(weathers)]

    def exceedance(name: str) -> Exceedance | None:
        # Of n years, a new one is under the lowest with a chance of 1 in n + 1. That is Weibull's rule.
        found = np.quantile([getattr(row, name) for row in rows], [0.5, 0.1], method="weibull")
        return Exceedance(*found.tolist()) if rows[1:] else None

    return WeatherStudy(rows, exceedance("renewable_kwh"), exceedance("served_kwh"), _worst_week(evaluator, batch))


def _in_one_weather(alone: Evaluator, batch: Batch, weather: WeatherYear) -> YearOfWeather:
    scored = alone.score(batch.sizes, alone.years(batch.sizes, batch.ways), batch.ways)
    figures = {name: values.item() for name, values in scored.figures.items()}
    return YearOfWeather(
        year=weather.year,
        river_year=weather.river_year,
        ghi_kwh_m2=float(weather.weather.ghi_w_m2.sum()) / 1000 or None,
        pv_kwh_per_kw=float(weather.sources["pv"].sum()),
        renewable_kwh=float(alone.made_kwh(batch.sizes)[SOURCE_ROWS].sum()),
        served_kwh=figures["served_kwh"],
        unmet_fraction=round(figures["worst_unmet_fraction"], 12),
        mean_unmet_fraction=round(figures["unmet_fraction"], 12),
        fuel_used=figures["fuel_used"],
        import_kwh=figures.get("import_kwh", 0.0),
    )


def _by_week(hourly: Array) -> Array:
    """The sum of each run of seven days, by its first day."""
    return np.convolve(by_day(hourly).sum(axis=1), np.ones(WEEK_DAYS), "valid")


def _worst_week(evaluator: Evaluator, batch: Batch) -> WorstWeek:
    weathers, sizes, year = years_of(evaluator.project), batch.sizes[:, 0], evaluator.hardest_year(batch)
    worst = []
    for at, weather in enumerate(weathers.years):
        trace, sunlight = evaluator.trace(sizes, year, batch.ways[0], at), _by_week(weather.sources["pv"])
        unmet = share(_by_week(trace["unmet_kw"]), _by_week(trace["load_kw"] + trace["moved_kw"])).round(9)
        bought_kwh = _by_week(trace["generator_kw"] + trace.get("import_kw", 0))
        day = int(np.lexsort((-sunlight, bought_kwh, unmet))[-1])
        worst.append((float(unmet[day]), bought_kwh[day], -float(sunlight[day]), at, day))
    unmet_fraction, _, darkness, at, day = max(worst)
    trace = evaluator.trace(sizes, year, batch.ways[0], at)
    level = {"charge_level": np.minimum(1, share(trace["stored_kwh"], trace["capacity_kwh"]))}
    hourly = hourly_table(sizes, trace, level).iloc[24 * day : 24 * (day + WEEK_DAYS)].copy()
    mean_week = float(weathers.mean["pv"].sum()) * WEEK_DAYS / DAYS
    sunlight_share = -darkness / mean_week if mean_week else 0.0
    generator_kwh = float(hourly["generator_kw"].sum())
    return WorstWeek(weathers.years[at].year, year, day + 1, unmet_fraction, generator_kwh, sunlight_share, hourly)


def dullest_year_case(project: Project, design: Sizes) -> dict[str, Project]:
    """The project with this design's worst weather in every year, keyed by its name. Empty with one year of weather."""
    if len(weathers := years_of(project)) == 1:
        return {}
    strict = project.sizing.model_copy(update={"limits_hold_in": "every-year"})
    evaluator = Evaluator(project.model_copy(update={"sizing": strict}))
    dullest = weathers.years[evaluator.hardest_weather(evaluator.run(design.array()[:, None]))]
    is_measured = project.weather.source == "file" or dullest.year == dullest.river_year
    if is_measured:
        name = msg("Every year has the worst year's weather ({year})", year=dullest.year)
    else:
        name = msg("Every year has the worst year's weather (synthetic)")
    released = f"Every year is like the dullest ({dullest.year if is_measured else 'synthetic'})"
    return {with_id(released, name): with_values(project, {"weather.only_year": dullest.year})}
