"""The values that were read from a file, and that now travel inside the project."""

from typing import Any, Self

from pydantic import model_validator

from mgcore.hours import HOURS
from mgcore.language import msg
from mgcore.project import fields as f
from mgcore.project.years import MOST_YEARS, PackedYear, names_in, packed_field


class Series(f.Table):
    """An hourly year that was read from a file and now travels inside the project."""

    name: str = f.text("File name", 0, 300, default="")
    utc_offset_h: float | None = f.number(
        "Time zone of the values", "hours from UTC", -14, 16, blank="the site's time zone"
    )
    note: str = f.text("What was repaired or assumed when the file was read", 0, 6000, default="")
    format: str = f.text("Format", 0, 60, default="")
    columns: str = f.text("Columns and units", 0, 600, default="")
    clock: str = f.text("Time zone", 0, 200, default="")
    period: str = f.text("Period", 0, 200, default="")

    def __hash__(self) -> int:
        """A sample of the hours tells most years apart, and equality decides the rest."""
        return hash(tuple(value[::97] if isinstance(value, tuple) else value for value in vars(self).values()))


class SeriesOfYears(Series):
    """Its own values are those of one year of the file. A subclass has the rest in `other_years`."""

    year: int | None = f.integer("Year of these values", "", 0, 2200, blank="not one calendar year")
    other_years: tuple[PackedYear, ...] | None = None

    @model_validator(mode="after")
    def _years_are_alike(self) -> Self:
        others = self.other_years or ()
        if any(names_in(dict(other)) != names_in(dict(self)) for other in others):
            raise f.ConflictError(msg("Each of series.other_years must have the same columns as the series."))
        if others and len({self.year, *(other.year for other in others)} - {None}) <= len(others):
            raise f.ConflictError(msg("series.year and each of series.other_years must name a different year."))
        return self


def other_years(row: type[PackedYear]) -> Any:
    return f.rows("The file's other years", row, 1, MOST_YEARS - 1, blank="no other years")


# PV and wind each run on the last of these that a file gives.
SUN_SERIES = ("ghi_w_m2", "poa_w_m2", "pv_per_kw")
WIND_SERIES = ("wind_m_s", "wind_per_kw")

Hourly = tuple[float, ...] | None
_NOT_GIVEN = "not in the file"


class WeatherYear(PackedYear):
    ghi_w_m2: str | None = packed_field("Sunlight on the horizontal")
    poa_w_m2: str | None = packed_field("Sunlight on the panels")
    pv_per_kw: str | None = packed_field("PV output")
    temp_c: str | None = packed_field("Air temperature")
    wind_m_s: str | None = packed_field("Wind speed")
    wind_per_kw: str | None = packed_field("Wind output")

    @model_validator(mode="after")
    def _is_sound(self) -> Self:
        return self.checked_against(WeatherSeries)


class WeatherSeries(SeriesOfYears):
    latitude: float | None = f.number("Latitude", "°", -90, 90, blank=_NOT_GIVEN)
    longitude: float | None = f.number("Longitude", "°", -180, 180, blank=_NOT_GIVEN)
    elevation_m: float | None = f.number(
        "Elevation",
        "m",
        -500,
        6000,
        blank=_NOT_GIVEN,
        help="The height above sea level. Wind turbines produce less in thin air.",
    )
    wind_height_m: float | None = f.number(
        "Height of the wind measurement", "m", 0.5, 300, blank="the height that the project gives"
    )
    ghi_w_m2: Hourly = f.numbers("Sunlight on the horizontal", "W/m²", HOURS, 0, 1600, blank=_NOT_GIVEN)
    poa_w_m2: Hourly = f.numbers("Sunlight on the panels", "W/m²", HOURS, 0, 1600, blank=_NOT_GIVEN)
    pv_per_kw: Hourly = f.numbers("PV output", "kW per kW", HOURS, 0, 2, blank=_NOT_GIVEN)
    temp_c: Hourly = f.numbers("Air temperature", "°C", HOURS, -90, 65, blank=_NOT_GIVEN)
    wind_m_s: Hourly = f.numbers("Wind speed", "m/s", HOURS, 0, 100, blank=_NOT_GIVEN)
    wind_per_kw: Hourly = f.numbers("Wind output", "kW per kW", HOURS, 0, 2, blank=_NOT_GIVEN)
    other_years: tuple[WeatherYear, ...] | None = other_years(WeatherYear)

    @property
    def has_sun(self) -> bool:
        return any(getattr(self, name) for name in SUN_SERIES)


class LoadSeries(Series):
    peak_kw: float | None = f.number(
        "Highest value at the file's own time step", "kW", 0, 1e7, blank="the highest hourly value"
    )
    customers: int | None = f.integer("Customers whose meters were added up", "", 1, 10**7, blank="not known")
    load_kw: tuple[float, ...] = f.numbers("Demand", "kW", HOURS, 0, 1e6)


class CurrentSeries(Series):
    speed_m_s: tuple[float, ...] = f.numbers("Speed of the tidal current", "m/s", HOURS, 0, 12)
