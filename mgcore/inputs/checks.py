"""What a user should know about the inputs: what is synthetic, and what looks like a mistake."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from mgcore import words, zones
from mgcore.geography.coordinates import written
from mgcore.inputs.elasticity import use_factor
from mgcore.inputs.outputs import turbine_output
from mgcore.inputs.plausible import RATE_KEY, assumed_rate, money_warnings
from mgcore.inputs.river import river_warnings
from mgcore.inputs.utility import grid_notes, grid_warnings
from mgcore.inputs.weather import ASSUMED_TEMP_C, HourlyWeather, hourly_weather
from mgcore.inputs.weather_years import years_of
from mgcore.models.sun import daylight_centre_h
from mgcore.models.wind import betz_limit_kw
from mgcore.project import Project
from mgcore.project.equipment import Wind
from mgcore.project.fields import ASSUMED
from mgcore.project.place import (
    ANOTHER_PLACE_KM,
    FOR_OTHER_SPEEDS,
    MIDDLE_OF_VIEW,
    POSITION_KEYS,
    TOWNS_POSITION,
    apart_km,
)
from mgcore.project.series import SUN_SERIES, WeatherSeries
from mgcore.project.site import BUNDLED_ORIGINS, FROM_FILE, MONTHLY, Load, Site, Weather
from mgcore.project.toml_file import SERIES_TABLES

_SUNLIGHT = "weather.monthly_ghi_kwh_m2_day"
_BEYOND_CHANCE = 4  # equal months, in a file that was edited by hand and so has no record of a move
CLOCK_FROM_SUN_H = 3.1  # western China's clock, the farthest in use, is three hours from its sun


def read_sources(project: Project) -> dict[str, str]:
    """The entries of `sources` that bear on a study's notes and warnings."""
    cited = project.sources.get(_SUNLIGHT, "")
    read = {_SUNLIGHT: ASSUMED} if cited.startswith(ASSUMED) else {_SUNLIGHT: cited} if FROM_FILE in cited else {}
    if (rate := assumed_rate(project)) and rate.may_be_far_off:
        read[RATE_KEY] = project.sources[RATE_KEY]
    noted = (FOR_OTHER_SPEEDS, TOWNS_POSITION, MIDDLE_OF_VIEW)
    return read | {key: source for key, source in project.sources.items() if source.startswith(noted)}


def position_note(project: Project) -> str:
    """Empty unless the coordinates only stand in for the village's own."""
    for source in (project.sources.get(key, "") for key in POSITION_KEYS):
        if source == MIDDLE_OF_VIEW:
            return "The coordinates are the middle of a map's view, not a pin, and are still to be refined."
        if source.startswith(TOWNS_POSITION):
            town = source.removeprefix(TOWNS_POSITION).strip()
            return f"The coordinates are the position of the town {town}, and are still to be refined."
    return ""


def rough_weather_note(weather: Weather) -> str:
    """Empty unless some of the offline estimate is in use."""
    if not (rough := weather.in_use_from(weather.estimate)):
        return ""
    if MONTHLY[0] not in rough:
        return "The air temperature is a rough offline estimate."
    alone = weather.estimate and weather.estimate.from_latitude_alone
    return (
        f"The weather is a rough offline estimate{', from the latitude alone' if alone else ''}: its sunlight is "
        "usually about 10 % off, and can be far too high in cloudy hills or on foggy coasts."
    )


def weather_doubts(project: Project) -> list[str]:
    """Why the weather is not good enough to ask for money on."""
    doubts = [*filter(None, [borrowed_weather(project), rough_weather_note(project.weather)])]
    assumed = project.weather.source == "monthly" and read_sources(project).get(_SUNLIGHT) == ASSUMED
    return doubts or ["The sunlight is assumed, not measured at this site."] * assumed


def tariff_note(project: Project) -> str:
    """Empty where the tariff leaves demand as it is described."""
    if (factor := use_factor(project, project.funding.tariff)) == 1:
        return ""
    return (
        f"At this tariff, customers are taken to use {words.percent(factor, 0)} of the demand as described. "
        "That response to the price is rough."
    )


def data_notes(project: Project) -> tuple[str, ...]:
    """Which series are synthetic, and what was repaired in the others."""
    notes = [rough] if (rough := rough_weather_note(project.weather)) else []
    if project.weather.source == "monthly":
        cited = read_sources(project).get(_SUNLIGHT, "")
        assumed = cited == ASSUMED
        notes += [cited] * (FROM_FILE in cited)
        notes.append(
            "The hourly weather is synthetic."
            if rough.startswith("The weather")
            else f"The weather is synthetic, from {'assumed ' * assumed}monthly means."
        )
    elif project.weather.series:
        notes += _stand_ins(project.weather.series)
    if project.load.source != "file":
        basis = {"village": "customer counts", "profile": "a typical day", "survey": "an appliance survey"}[
            project.load.source
        ]
        notes.append(f"The demand is synthetic, from {basis}.")
    notes += filter(None, [tariff_note(project)])
    if project.current.source == "peaks":
        notes.append("The tidal current is synthetic, from spring and neap peak speeds.")
    notes += [*_notes_on_the_years(project), *grid_notes(project)]
    notes += filter(None, [position_note(project)])
    for table in (getattr(project, name) for name in SERIES_TABLES):
        if table.source == "file" and table.series and getattr(table, "enabled", True):
            if table.series.note:
                notes.append(f"{table.series.name}: {table.series.note}")
            if table.series.utc_offset_h is not None and project.site.utc_offset_h is None:
                notes.append(
                    f"The time zone is assumed to be UTC{project.site.clock_offset_h:+g}, from the coordinates."
                )
    return tuple(dict.fromkeys(notes))


def _notes_on_the_years(project: Project) -> Iterator[str]:
    """Where some years of weather are left out, or do not count."""
    weather, river = project.weather, project.hydro
    if weather.only_year is not None:
        yield f"Only the weather of year {weather.only_year} is used (weather.only_year)."
    for series in (weather.hours, river.series if river.source == "file" and river.enabled else None):
        if series and series.other_years and not weather.every_year:
            yield f"{series.name} has several years, but only year {series.year} is used (weather.every_year)."
    if project.sizing.limits_hold_in == "nine-in-ten":
        count = len(years_of(project))
        if excused := project.sizing.years_excused(count):
            yield (
                f"The limits hold in {count - excused} of the {count} years of weather. "
                "Figures for the worst year leave out the rest, which are duller."
            )
        else:
            yield "With fewer than ten years of weather, the limits hold in all of them, and not in nine of ten."


def input_warnings(project: Project) -> tuple[str, ...]:
    turbine = betz_warnings(project.wind) if project.allows("wind") else ()
    sources = (*turbine, *river_warnings(project), *grid_warnings(project))
    return (*money_warnings(project), *site_warnings(project), *_growth_warnings(project.load), *sources)


def _growth_warnings(load: Load) -> Iterator[str]:
    if load.growth_always_waits and load.growth_rate and load.ramp_years and load.first_year_share == 1:
        yield (
            f"Demand starts full, but it stays flat until year {load.ramp_years + 1} before it grows. "
            "Set load.ramp_years to 0 for growth from the start."
        )


def site_warnings(project: Project) -> Iterator[str]:
    site = project.site
    if abs(_hours_apart(site.clock_offset_h, site.longitude / 15)) > CLOCK_FROM_SUN_H:
        yield (
            f"The time zone (site.utc_offset_h = {site.clock_offset_h:g}) does not fit longitude "
            f"{site.longitude:g}°, which is near UTC{round(site.longitude / 15):+d}. "
            "The sun will shine at the wrong hours."
        )
    far_from_land = project.weather.estimate and project.weather.estimate.from_latitude_alone
    if far_from_land and zones.at_sea(site.latitude, site.longitude):
        yield f"{written(site.latitude, site.longitude)} is in the open sea. Check the coordinates and their signs."
    if project.weather.hours:
        yield from _file_warnings(site, project.weather, project.weather.hours)
    if borrowed := borrowed_weather(project):
        yield f"{borrowed} Download, estimate or enter this site's own, under Site and load."
    if project.sources.get("weather.wind_height_m") == FOR_OTHER_SPEEDS:
        yield (
            f"At what height were these wind speeds measured? The {project.weather.wind_height_m:g} m in use "
            "was not given with them, and most are for 10 m. Give it as weather.wind_height_m."
        )


def borrowed_weather(project: Project) -> str:
    """A sentence, for as long as any weather in use is that of a place far from the site."""
    weather = project.weather
    origins = [weather.borrowed] if weather.borrowed and weather.still_borrowed() else []
    origins += [weather.estimate] if weather.estimate and weather.in_use_from(weather.estimate) else []
    if read_sources(project).get(_SUNLIGHT) != ASSUMED:  # otherwise it is borrowed on purpose, and the notes say so
        origins += [origin for origin in BUNDLED_ORIGINS if weather.in_use_from(origin, _BEYOND_CHANCE)]
    for origin in origins:
        if (away_km := apart_km(origin, project.site)) > ANOTHER_PLACE_KM:
            known = (name for there, name in BUNDLED_ORIGINS.items() if apart_km(there, origin) < 1)
            whole = weather.hours or weather.months_from(origin, MONTHLY[0]) == 12
            return (
                f"{'The' if whole else 'Some of the'} weather is still that of "
                f"{next(known, written(origin.latitude, origin.longitude))}, {away_km:,.0f} km from the site."
            )
    return ""


def _hours_apart(first_h: float, second_h: float) -> float:
    return (first_h - second_h + 12) % 24 - 12


def _file_warnings(site: Site, weather: Weather, series: WeatherSeries) -> Iterator[str]:
    if None not in (series.latitude, series.longitude) and apart_km(series, site) > ANOTHER_PLACE_KM:
        yield (
            f"The weather file is for {series.latitude:g}°, {series.longitude:g}°, "
            f"but the site is at {site.latitude:g}°, {site.longitude:g}°."
        )
    if not series.has_sun:
        yield "The weather file has no sunlight, so PV runs on a synthetic year from the project's monthly means."
    given = tuple(name for name in SUN_SERIES if getattr(series, name))
    if (centre_h := _daylight_centre_h(hourly_weather(site, weather), given)) is not None:
        yield from daylight_warnings(centre_h, site)


@lru_cache(maxsize=96)
def _daylight_centre_h(weather: HourlyWeather, given: tuple[str, ...]) -> float | None:
    return next((daylight_centre_h(light) for name in given if (light := getattr(weather, name)).any()), None)


def daylight_warnings(centre_h: float, site: Site) -> Iterator[str]:
    late_h = _hours_apart(centre_h, 12 + site.clock_offset_h - site.longitude / 15)
    if abs(late_h) > 1:
        yield (
            f"Daylight in the weather file comes {abs(late_h):.1f} hours {'later' if late_h > 0 else 'earlier'} "
            "than the sun does at this site. Check the longitude and the time zone. Give the file's own clock with "
            "--file-utc-offset (weather.read.file_utc_offset in a project)."
        )


def _stand_ins(series: WeatherSeries) -> Iterator[str]:
    if series.pv_per_kw:
        yield "PV output is the file's, with its own tilt and losses."
    elif series.poa_w_m2:
        yield "The file's sunlight is on tilted panels already, so the project's tilt is not used."
    if not (series.temp_c or series.pv_per_kw):
        yield f"The weather file has no temperature, so {ASSUMED_TEMP_C:g} °C is assumed."
    if series.wind_per_kw:
        yield "Wind output is the file's, with its own turbine and height."
    elif not series.wind_m_s:
        yield "The weather file has no wind, so wind turbines give nothing."


def betz_warnings(turbine: Wind) -> Iterator[str]:
    speeds_m_s = np.array([speed for speed, _ in turbine.power_curve] or [turbine.rated_m_s])
    claimed_kw = turbine_output(turbine, speeds_m_s) * turbine.unit_kw
    most_kw = betz_limit_kw(speeds_m_s, turbine.swept_area_m2)
    worst = int(np.argmax(claimed_kw - most_kw))
    if claimed_kw[worst] > most_kw[worst]:
        yield (
            f"The wind turbine passes Betz's limit: it claims {words.amount(claimed_kw[worst], 'kW')} at "
            f"{speeds_m_s[worst]:g} m/s, but no rotor of {turbine.swept_area_m2:g} m² can take more than "
            f"{words.amount(most_kw[worst], 'kW')} from that wind. Check its power and wind.swept_area_m2."
        )
