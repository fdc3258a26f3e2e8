"""What a user should know about the inputs: what is synthetic, and what looks like a mistake."""

from collections.abc import Iterator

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
from mgcore.language import advice, deferred, joined, msg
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
from mgcore.recall import recalled

_SUNLIGHT = "weather.monthly_ghi_kwh_m2_day"
_BEYOND_CHANCE = 4  # equal months, in a file that was edited by hand and so has no record of a move
CLOCK_FROM_SUN_H = 3.1  # western China's clock, the farthest in use, is three hours from its sun
_SYNTHETIC_DEMAND = {
    "village": msg("The demand is synthetic, from customer counts."),
    "profile": msg("The demand is synthetic, from a typical day."),
    "survey": msg("The demand is synthetic, from an appliance survey."),
}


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
            return msg("The coordinates are approximate: they are the middle of a map's view, not a pin on the site.")
        if source.startswith(TOWNS_POSITION):
            town = source.removeprefix(TOWNS_POSITION).strip()
            return msg("The coordinates are approximate: they are the position of the town {town}.", town=town)
    return ""


def rough_weather_note(weather: Weather) -> str:
    """Empty unless some of the offline estimate is in use."""
    if not (rough := weather.in_use_from(weather.estimate)):
        return ""
    if MONTHLY[0] not in rough:
        return msg("The air temperature is a rough offline estimate.")
    return joined(
        msg("The weather is a rough offline estimate, from the latitude alone.")
        if weather.estimate and weather.estimate.from_latitude_alone
        else msg("The weather is a rough offline estimate."),
        msg(
            "The estimated sunlight is usually wrong by about 10 %, and can be far too high in cloudy hills or on "
            "foggy coasts."
        ),
    )


def weather_doubts(project: Project) -> list[str]:
    """Why the weather is not good enough to ask for money on."""
    doubts = [*filter(None, [borrowed_weather(project), rough_weather_note(project.weather)])]
    assumed = project.weather.source == "monthly" and read_sources(project).get(_SUNLIGHT) == ASSUMED
    return doubts or [msg("The sunlight is assumed, not measured at this site.")] * assumed


def tariff_note(project: Project) -> str:
    """Empty where the tariff leaves demand as it is described."""
    if (factor := use_factor(project, project.funding.tariff)) == 1:
        return ""
    return msg(
        "At this tariff, customers are assumed to use {share} of the demand that the project describes. "
        "This response to the price is a rough estimate.",
        share=words.percent(factor, 0),
    )


def data_in_brief(project: Project) -> str:
    """Which series are synthetic, and whether the sunlight is only a rough estimate. It may be empty."""
    is_rough = MONTHLY[0] in project.weather.in_use_from(project.weather.estimate)
    return joined(_synthetic_series(project), msg("The sunlight is a rough offline estimate.") if is_rough else "")


def _synthetic_series(project: Project) -> str:
    hours = project.weather.hours
    weather = project.weather.source == "monthly" or bool(hours and not hours.has_sun)
    demand, tide, cuts = project.load.source != "file", project.current.source == "peaks", any(grid_notes(project))
    if tide or cuts:
        names = {msg("weather"): weather, msg("demand"): demand, msg("tidal current"): tide, msg("power cuts"): cuts}
        inputs = words.listing([name for name, is_synthetic in names.items() if is_synthetic])
        return msg("These data are synthetic estimates, not measurements: {inputs}.", inputs=inputs)
    if weather and demand:
        return msg("The weather and the demand are synthetic estimates, not measurements.")
    if demand:
        return msg("The demand is a synthetic estimate, not a measurement.")
    return msg("The weather is a synthetic estimate, not a measurement.") if weather else ""


def data_notes(project: Project) -> tuple[str, ...]:
    """Which series are synthetic, and what was repaired in the others."""
    notes = [rough] if (rough := rough_weather_note(project.weather)) else []
    if project.weather.source == "monthly":
        notes += _notes_on_monthly_means(project)
    elif project.weather.series:
        notes += _stand_ins(project.weather.series)
    if project.load.source != "file":
        notes.append(_SYNTHETIC_DEMAND[project.load.source])
    notes += filter(None, [tariff_note(project)])
    if project.current.source == "peaks":
        notes.append(msg("The tidal current is synthetic, from spring and neap peak speeds."))
    notes += [*_notes_on_the_years(project), *grid_notes(project)]
    notes += filter(None, [position_note(project)])
    for table in (getattr(project, name) for name in SERIES_TABLES):
        if table.source == "file" and table.series and getattr(table, "enabled", True):
            if table.series.note:
                notes.append(msg("{label}: {value}", label=table.series.name, value=deferred(table.series.note)))
            if table.series.utc_offset_h is not None and project.site.utc_offset_h is None:
                zone = f"UTC{project.site.clock_offset_h:+g}"
                notes.append(msg("The time zone is assumed to be {zone}, from the coordinates.", zone=zone))
    return tuple(dict.fromkeys(notes))


def _notes_on_monthly_means(project: Project) -> Iterator[str]:
    cited = read_sources(project).get(_SUNLIGHT, "")
    if FROM_FILE in cited:
        kind, _, rest = cited.partition(FROM_FILE)
        file, _, repairs = f"{rest} ".partition(". ")
        origin = msg("{format}, from the file {file}.", format=deferred(kind), file=file)
        yield joined(origin, deferred(repairs.strip()))
    if MONTHLY[0] in project.weather.in_use_from(project.weather.estimate):
        yield msg("The hourly weather is synthetic.")
    elif cited == ASSUMED:
        yield msg("The weather is synthetic, from assumed monthly means.")
    else:
        yield msg("The weather is synthetic, from monthly means.")


def _notes_on_the_years(project: Project) -> Iterator[str]:
    """Where some years of weather are left out, or do not count."""
    weather, river = project.weather, project.hydro
    if weather.only_year is not None:
        yield msg("Only the weather of year {year} is used (weather.only_year).", year=weather.only_year)
    for series in (weather.hours, river.series if river.source == "file" and river.enabled else None):
        if series and series.other_years and not weather.every_year:
            yield msg(
                "{file} has several years, but only year {year} is used (weather.every_year).",
                file=series.name,
                year=series.year,
            )
    if project.sizing.limits_hold_in == "nine-in-ten":
        count = len(years_of(project))
        if excused := project.sizing.years_excused(count):
            yield msg(
                "The limits are met in {met} of the {years} years of weather. "
                "Figures for the worst year leave out the other years, which have less sun.",
                met=count - excused,
                years=count,
            )
        else:
            yield msg(
                "The weather has fewer than ten years, so the limits must be met in every year, "
                "not only in nine years out of ten."
            )


def input_warnings(project: Project) -> tuple[str, ...]:
    turbine = betz_warnings(project.wind) if project.allows("wind") else ()
    sources = (*turbine, *river_warnings(project), *grid_warnings(project))
    return (*money_warnings(project), *site_warnings(project), *_growth_warnings(project.load), *sources)


def _growth_warnings(load: Load) -> Iterator[str]:
    if load.growth_always_waits and load.growth_rate and load.ramp_years and load.first_year_share == 1:
        yield joined(
            msg(
                "The demand starts at its full level, but it does not grow until after year {year}.",
                year=load.ramp_years + 1,
            ),
            advice("For growth from the start, set load.ramp_years = 0."),
        )


def site_warnings(project: Project) -> Iterator[str]:
    site = project.site
    if abs(_hours_apart(site.clock_offset_h, site.longitude / 15)) > CLOCK_FROM_SUN_H:
        yield msg(
            "The time zone (site.utc_offset_h = {offset}) does not fit longitude {longitude}°, which is near {zone}. "
            "The sun will shine at the wrong hours.",
            offset=f"{site.clock_offset_h:g}",
            longitude=site.longitude,
            zone=f"UTC{round(site.longitude / 15):+d}",
        )
    far_from_land = project.weather.estimate and project.weather.estimate.from_latitude_alone
    if far_from_land and zones.at_sea(site.latitude, site.longitude):
        yield joined(
            msg("{position} is in the open sea.", position=written(site.latitude, site.longitude)),
            advice("Check the coordinates and their signs."),
        )
    if project.weather.hours:
        yield from _file_warnings(site, project.weather, project.weather.hours)
    if borrowed := borrowed_weather(project):
        yield joined(borrowed, advice("Download, estimate or enter this site's own weather on the Site and load page."))
    if project.sources.get("weather.wind_height_m") == FOR_OTHER_SPEEDS:
        yield joined(
            msg(
                "The height at which the wind speeds were measured was not given, so {height} is assumed. "
                "Most wind speeds are measured at 10 m.",
                height=words.amount(project.weather.wind_height_m, "m", 6),
            ),
            advice("Give the height of the measurements (weather.wind_height_m)."),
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
            place, distance = next(known, written(origin.latitude, origin.longitude)), words.fixed(away_km)
            if weather.hours or weather.months_from(origin, MONTHLY[0]) == 12:
                return msg(
                    "The weather is still that of {place}, {distance} km from the site.", place=place, distance=distance
                )
            return msg(
                "Some of the weather is still that of {place}, {distance} km from the site.",
                place=place,
                distance=distance,
            )
    return ""


def _hours_apart(first_h: float, second_h: float) -> float:
    return (first_h - second_h + 12) % 24 - 12


def _file_warnings(site: Site, weather: Weather, series: WeatherSeries) -> Iterator[str]:
    if None not in (series.latitude, series.longitude) and apart_km(series, site) > ANOTHER_PLACE_KM:
        yield msg(
            "The weather file is for {file_position}, but the site is at {site_position}.",
            file_position=written(series.latitude or 0, series.longitude or 0),
            site_position=written(site.latitude, site.longitude),
        )
    if not series.has_sun:
        yield msg(
            "The weather file has no sunlight, so PV output comes from a synthetic year, "
            "made from the project's monthly means."
        )
    given = tuple(name for name in SUN_SERIES if getattr(series, name))
    if (centre_h := _daylight_centre_h(hourly_weather(site, weather), given)) is not None:
        yield from daylight_warnings(centre_h, site)


@recalled(for_a_village=1.25)
def _daylight_centre_h(weather: HourlyWeather, given: tuple[str, ...]) -> float | None:
    return next((daylight_centre_h(light) for name in given if (light := getattr(weather, name)).any()), None)


def daylight_warnings(centre_h: float, site: Site) -> Iterator[str]:
    late_h = _hours_apart(centre_h, 12 + site.clock_offset_h - site.longitude / 15)
    if abs(late_h) > 1:
        hours = words.fixed(abs(late_h), 1)
        yield joined(
            msg("Daylight in the weather file comes {hours} hours later than the sun does at this site.", hours=hours)
            if late_h > 0
            else msg(
                "Daylight in the weather file comes {hours} hours earlier than the sun does at this site.", hours=hours
            ),
            advice("Check the longitude and the time zone."),
            advice("Give the file's own time zone with --file-utc-offset (weather.read.file_utc_offset)."),
        )


def _stand_ins(series: WeatherSeries) -> Iterator[str]:
    if series.pv_per_kw:
        yield msg("PV output comes from the weather file, with the file's own tilt and losses.")
    elif series.poa_w_m2:
        yield msg("The weather file gives the sunlight on tilted panels, so the project's tilt is not used.")
    if not (series.temp_c or series.pv_per_kw):
        yield msg(
            "The weather file has no temperature, so {temperature} is assumed.",
            temperature=words.amount(ASSUMED_TEMP_C, "°C"),
        )
    if series.wind_per_kw:
        yield msg("Wind output comes from the weather file, with the file's own turbine and height.")
    elif not series.wind_m_s:
        yield msg("The weather file has no wind, so wind turbines produce nothing.")


def betz_warnings(turbine: Wind) -> Iterator[str]:
    speeds_m_s = np.array([speed for speed, _ in turbine.power_curve] or [turbine.rated_m_s])
    claimed_kw = turbine_output(turbine, speeds_m_s) * turbine.unit_kw
    most_kw = betz_limit_kw(speeds_m_s, turbine.swept_area_m2)
    worst = int(np.argmax(claimed_kw - most_kw))
    if claimed_kw[worst] > most_kw[worst]:
        yield joined(
            msg(
                "The wind turbine exceeds Betz's limit: it claims {power} at {speed}, but no rotor of {area} can take "
                "more than {limit} from that wind.",
                power=words.amount(claimed_kw[worst], "kW"),
                speed=words.amount(speeds_m_s[worst], "m/s", 6),
                area=words.amount(turbine.swept_area_m2, "m²", 6),
                limit=words.amount(most_kw[worst], "kW"),
            ),
            advice("Check the turbine's power and wind.swept_area_m2."),
        )
