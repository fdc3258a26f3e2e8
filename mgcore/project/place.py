"""Facts about the place: estimate those that nobody gave, and keep track of them when the site moves."""

from collections.abc import Callable, Mapping
from typing import Any

from mgcore import zones
from mgcore.geography import climate
from mgcore.geography.coordinates import distance_km
from mgcore.language import msg
from mgcore.project import fields as f
from mgcore.project.site import MONTHLY, Site, Weather

LOOKED_UP = "looked up from the coordinates"
FOR_OTHER_SPEEDS = f"{f.ASSUMED}: this height came with other wind speeds"
POSITION_KEYS = ("site.latitude", "site.longitude")
TOWNS_POSITION = f"{f.ASSUMED}: the position of the town"  # its name follows
MIDDLE_OF_VIEW = f"{f.ASSUMED}: the middle of a map's view, whose address had no pin"
ANOTHER_PLACE_KM = 110  # about a degree
_LOOK_UPS: dict[str, Callable[[float, float], float]] = {
    "elevation_m": climate.elevation_m,
    "utc_offset_h": zones.standard_offset_h,
}


def apart_km(one: Any, other: Any) -> float:
    """Between two tables that each have a latitude and a longitude."""
    return float(distance_km(one.latitude, one.longitude, other.latitude, other.longitude))


def with_estimates(tables: dict[str, Any]) -> dict[str, Any]:
    """Raw tables of format 2 or later, with the height, time zone and weather that they leave out filled in."""
    site, weather, sources = (tables.get(name, {}) for name in ("site", "weather", "sources"))
    if not (isinstance(site, dict | Site) and isinstance(sources, dict)):
        return tables  # each gets its own message
    place = tuple(dict(site).get(name) for name in ("latitude", "longitude"))
    if None in place:
        raise f.ConflictError(msg("Give site.latitude and site.longitude. The place has no default."))
    if not all(isinstance(deg, int | float) and abs(deg) <= most for deg, most in zip(place, (90, 180), strict=True)):
        return tables
    latitude, longitude = (float(degrees or 0) for degrees in place)
    if isinstance(site, dict):
        found = {name: look_up(latitude, longitude) for name, look_up in _LOOK_UPS.items() if site.get(name) is None}
        tables |= {"site": site | found, "sources": sources | {f"site.{name}": LOOKED_UP for name in found}}
    if isinstance(weather, dict) and not all(name in weather for name in MONTHLY[:2]):
        estimate = climate.estimate(latitude, longitude)
        lacking = {name: means for name, means in zip(MONTHLY[:2], estimate, strict=False) if name not in weather}
        before = weather.get("estimate")
        record = (dict(before) if isinstance(before, dict | f.Table) else {}) | lacking
        record |= {"latitude": latitude, "longitude": longitude, "from_latitude_alone": estimate.from_latitude_alone}
        tables["weather"] = weather | lacking | {"estimate": record}
    return tables


def after_a_move(site: Site, weather: Weather, sources: Mapping[str, str], to: Site) -> dict[str, Any]:
    """The changes that follow when a site moves. What was estimated is dropped, and so estimated again."""
    changes: dict[str, Any] = {f"site.{name}": None for name in _LOOK_UPS if sources.get(f"site.{name}") == LOOKED_UP}
    estimated = [name for name in MONTHLY if weather.months_from(weather.estimate, name) == 12]
    changes |= {f"weather.{name}": None for name in estimated}
    if "grid.distance_km" in sources and apart_km(site, to) > ANOTHER_PLACE_KM:
        changes["grid.distance_km"] = None  # its source speaks of the old place
    if weather.borrowed and weather.still_borrowed():
        return changes | ({} if apart_km(weather.borrowed, to) else {"weather.borrowed": None})
    left = {name: getattr(weather, name) for name in MONTHLY if name not in estimated and getattr(weather, name)}
    # A file that knows its place is checked by that, and one given before any place was belongs to none.
    if weather.series and weather.series.latitude is None and not site.is_format_1s_default:
        left["series_name"] = weather.series.name
    place = {"latitude": site.latitude, "longitude": site.longitude}
    return changes | {"weather.borrowed": left | place if left else None}


def keeps_a_cited_height(weather: Weather, sources: Mapping[str, str], changes: Mapping[str, Any]) -> bool:
    """Whether these changes bring new wind speeds, and leave them with the height of the old ones."""
    series = changes.get("weather.series") or {}
    series = dict(series) if isinstance(series, dict | f.Table) else {}
    typed = changes.get("weather.monthly_wind_m_s")
    new_speeds = (series.get("wind_m_s") and not series.get("wind_height_m")) or (
        isinstance(typed, list | tuple) and tuple(typed) != weather.monthly_wind_m_s
    )
    return bool(new_speeds) and "weather.wind_height_m" in sources and "weather.wind_height_m" not in changes
