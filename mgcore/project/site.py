"""The tables that describe the place: where it is, its weather and its demand."""

from typing import Any, Self

from pydantic import model_validator

from mgcore import words, zones
from mgcore.language import joined, msg
from mgcore.project import bundled
from mgcore.project import fields as f
from mgcore.project.reading import ReadOptions
from mgcore.project.series import WIND_SERIES, CurrentSeries, LoadSeries, WeatherSeries
from mgcore.project.survey import MAX_APPLIANCES, Appliance
from mgcore.project.years import MOST_YEARS

# A project that names no site gets Lodwar's, whose wind is at the usual height of 10 m.
_LODWAR = bundled.climates()["lodwar"]
NREL_PROFILES = "NREL and Power Africa, Microgrid Load Profile Explorer (Li, Salasovich and Reber, 2018)"


def _from_lodwar(table: str, key: str) -> dict[str, Any]:
    value = _LODWAR[table][key]
    return {"default": tuple(value) if isinstance(value, list) else value, "source": _LODWAR["source"]}


class Site(f.Table):
    latitude: float = f.number(
        "Latitude", "°", -90, 90, help="It is negative south of the equator.", **_from_lodwar("site", "latitude")
    )
    longitude: float = f.number(
        "Longitude", "°", -180, 180, help="It is negative west of Greenwich.", **_from_lodwar("site", "longitude")
    )
    elevation_m: float = f.number(
        "Elevation",
        "m",
        -500,
        6000,
        **_from_lodwar("site", "elevation_m"),
        help="The height above sea level. Wind turbines produce less in thin air.",
    )
    utc_offset_h: float | None = f.number(
        "Time zone",
        "hours from UTC",
        -12,
        14,
        help="Standard time, without daylight saving: 3 for Kenya, 5.75 for Nepal.",
        blank="looked up from the coordinates",
    )

    @property
    def is_format_1s_default(self) -> bool:
        return (self.latitude, self.longitude) == (_LODWAR["site"]["latitude"], _LODWAR["site"]["longitude"])

    @property
    def clock_offset_h(self) -> float:
        """Hours from UTC to the site's clock, given or looked up."""
        return (
            zones.standard_offset_h(self.latitude, self.longitude) if self.utc_offset_h is None else self.utc_offset_h
        )


FROM_FILE = ", from the file "  # in the source of monthly means that were read from one
MONTHLY = ("monthly_ghi_kwh_m2_day", "monthly_temp_c", "monthly_wind_m_s")
Months = tuple[float, ...] | None


class Origin(f.Table):
    """Weather as it stood at some place. A month that still has that value is known to come from there."""

    latitude: float = f.number("Latitude", "°", -90, 90)
    longitude: float = f.number("Longitude", "°", -180, 180)
    monthly_ghi_kwh_m2_day: Months = f.numbers("Sunlight", "kWh/m²/day", 12, 0, 12, blank="not known")
    monthly_temp_c: Months = f.numbers("Air temperature", "°C", 12, -60, 50, blank="not known")
    monthly_wind_m_s: Months = f.numbers("Wind speed", "m/s", 12, 0, 25, blank="not known")
    series_name: str | None = f.text("File name", 0, 300, blank="no file")
    from_latitude_alone: bool | None = f.flag("Estimated from the latitude alone", blank="no")


class FromFile(f.Table):
    """A table whose hourly values may come from a file."""

    file: str | tuple[str, ...] | None = f.text(
        "File",
        1,
        1000,
        help=(
            "The path of a file of hourly or more frequent values, relative to the project file. "
            "When the project is opened, the values are read into `series`."
        ),
        blank="no file",
    )
    read: ReadOptions = ReadOptions()

    @model_validator(mode="before")
    @classmethod
    def _infer_source(cls, given: Any) -> Any:
        return cls.with_source(given)

    @classmethod
    def with_source(cls, given: Any) -> Any:
        if isinstance(given, dict) and "source" not in given:
            for key, source in cls.source_of_key().items():
                if given.get(key) is not None:
                    return {**given, "source": source}
        return given

    @model_validator(mode="after")
    def _has_its_file(self) -> Self:
        held = vars(self)
        if held["source"] == "file" and self.file is None and held["series"] is None:
            table = type(self).__name__.lower()
            raise f.ConflictError(
                msg(
                    '{source_key} is "file", but there is no {file_key}.',
                    source_key=f"{table}.source",
                    file_key=f"{table}.file",
                )
            )
        return self

    @classmethod
    def source_of_key(cls) -> dict[str, str]:
        """The `source` that giving each key implies, when none is named."""
        return {"file": "file", "series": "file"}


class TurnedOnByItsData(FromFile):
    """A table with a key `enabled`, which giving its values or its file turns on."""

    @classmethod
    def with_source(cls, given: Any) -> Any:
        is_given = isinstance(given, dict) and any(given.get(key) is not None for key in cls.source_of_key())
        return super().with_source({"enabled": True} | given if is_given else given)


# The climates that ship, with their names.
BUNDLED_ORIGINS = {
    Origin(
        latitude=climate["site"]["latitude"],
        longitude=climate["site"]["longitude"],
        **{name: climate["weather"][name] for name in MONTHLY},
    ): climate["label"]
    for climate in bundled.climates().values()
}


class Weather(FromFile):
    file: str | tuple[str, ...] | None = f.text(
        "File",
        1,
        1000,
        several=MOST_YEARS,
        help="The path of a file of hourly or more frequent values, or one path for each year, "
        "relative to the "
        "project file. "
        "When the project is opened, the values are read into `series`.",
        blank="no file",
    )
    source: str = f.choice(
        "Source of the weather",
        {"monthly": "Twelve monthly means", "file": "A file or download"},
        default="monthly",
        help="Monthly means are turned into a synthetic hourly year.",
    )
    wind_height_m: float = f.number(
        "Height of the wind measurement",
        "m",
        0.5,
        300,
        default=10,
        source=f.ASSUMED,
        help="Weather stations usually measure at 10 m. Speeds are scaled from here to the turbine's hub.",
    )
    monthly_ghi_kwh_m2_day: tuple[float, ...] = f.numbers(
        "Sunlight",
        "kWh/m²/day",
        12,
        0,
        12,
        help="Global horizontal irradiation (GHI), January to December.",
        **_from_lodwar("weather", "monthly_ghi_kwh_m2_day"),
    )
    monthly_temp_c: tuple[float, ...] = f.numbers(
        "Air temperature", "°C", 12, -60, 50, **_from_lodwar("weather", "monthly_temp_c")
    )
    monthly_wind_m_s: Months = f.numbers(
        "Wind speed",
        "m/s",
        12,
        0,
        25,
        blank="not known, so no wind turbines",
        **_from_lodwar("weather", "monthly_wind_m_s"),
    )
    weibull_shape: float = f.number(
        "Steadiness of the wind (Weibull shape)",
        "",
        1,
        6,
        default=2,
        source=f.ASSUMED,
        help="A lower value means a more variable wind. Most sites are between 1.5 and 2.5.",
    )
    wind_autocorrelation: float = f.number(
        "Persistence of the wind",
        "",
        0,
        0.98,
        default=0.85,
        source=f.ASSUMED,
        help="The correlation between one hour's speed and the next.",
    )
    wind_daily_swing: float = f.fraction(
        "Daily peak of the wind, above its mean", 0, 0.6, default=0.25, source=f.ASSUMED
    )
    wind_peak_hour: float = f.number("Windiest hour", "h", 0, 24, default=15, source=f.ASSUMED)
    temp_daily_swing_c: float = f.number("Daily temperature range", "°C", 0, 30, default=10, source=f.ASSUMED)
    temp_peak_hour: float = f.number("Warmest hour", "h", 0, 24, default=15, source=f.ASSUMED)
    seed: int = f.seed("synthetic weather")
    every_year: bool = f.flag(
        "Use every whole year of a weather or river file",
        default=False,
        help="Costs are then the mean over the years, and the limits must be met in the worst year. "
        "If this is off, one year is used.",
    )
    synthetic_years: int = f.integer(
        "Years of synthetic weather",
        "",
        1,
        MOST_YEARS,
        default=1,
        help="With two or more years, one is a low-sun year, such as occurs once in ten years. "
        "Together, the years keep the monthly means.",
    )
    only_year: int | None = f.integer(
        "Single year of weather to use",
        "",
        0,
        2200,
        help="That year then repeats for the project's whole life. Synthetic years are counted from 1.",
        blank="all years are used",
    )
    second_file: str | None = f.text(
        "Second file",
        1,
        1000,
        help="A file with only wind, or only PV output, that is used together with the first file.",
        blank="no file",
    )
    series: WeatherSeries | None = None
    estimate: Origin | None = None  # the offline one
    borrowed: Origin | None = None  # the place that the site has left

    @classmethod
    def source_of_key(cls) -> dict[str, str]:
        return super().source_of_key() | dict.fromkeys(MONTHLY, "monthly")

    @property
    def hours(self) -> WeatherSeries | None:
        """The file, if it is in use."""
        return self.series if self.source == "file" else None

    @property
    def with_all_years(self) -> "Weather":
        return self if self.only_year is None else self.model_copy(update={"only_year": None})

    @property
    def has_wind(self) -> bool:
        return bool(self.monthly_wind_m_s) or any(getattr(self.hours, name, None) for name in WIND_SERIES)

    def months_from(self, origin: Origin | None, name: str) -> int:
        """How many of a list of monthly means are still the origin's."""
        pairs = zip(getattr(self, name) or (), getattr(origin, name, None) or (), strict=False)
        return sum(ours == theirs for ours, theirs in pairs)

    def in_use_from(self, origin: Origin | None, fewest: int = 1) -> list[str]:
        """The monthly lists that the year is made from, and that have at least so many of the origin's months."""
        in_use = MONTHLY if not self.hours else () if self.hours.has_sun else MONTHLY[:1]
        return [name for name in in_use if self.months_from(origin, name) >= fewest]

    def still_borrowed(self) -> bool:
        same_file = self.hours and self.borrowed and self.hours.name == self.borrowed.series_name
        return bool(same_file or self.in_use_from(self.borrowed))


def _count(label: str) -> Any:
    return f.integer(
        label,
        "",
        0,
        1_000_000,
        default=0,
        help="The number of customers of this type. Each one adds its typical daily load profile to the demand.",
    )


class Customers(f.Table):
    household_high: int = _count("Homes, high income")
    household_medium: int = _count("Homes, middle income")
    household_low: int = _count("Homes, low income")
    water_pump: int = _count("Water pumps")
    mill: int = _count("Mills")
    small_shop: int = _count("Small shops")
    school: int = _count("Schools")
    clinic: int = _count("Clinics")
    street_light: int = _count("Street lights")
    larger_business: int = _count("Larger businesses")
    place_of_worship: int = _count("Places of worship")
    telecom_tower: int = _count("Telecom towers")


def _use(kind: str) -> Any:
    label = getattr(f.spec_in(Customers, kind), "label", kind)
    usual_kwh = sum(bundled.customers()["watts"][kind]) / 1000
    return f.number(
        f"{label}: use per customer",
        "kWh/day",
        0,
        1e4,
        blank=joined(words.short(usual_kwh)),
        source=bundled.customers()["source"].get(kind, NREL_PROFILES),
    )


class DailyUse(f.Table):
    """One customer's energy. The day keeps its kind's shape."""

    household_high: float | None = _use("household_high")
    household_medium: float | None = _use("household_medium")
    household_low: float | None = _use("household_low")
    water_pump: float | None = _use("water_pump")
    mill: float | None = _use("mill")
    small_shop: float | None = _use("small_shop")
    school: float | None = _use("school")
    clinic: float | None = _use("clinic")
    street_light: float | None = _use("street_light")
    larger_business: float | None = _use("larger_business")
    place_of_worship: float | None = _use("place_of_worship")
    telecom_tower: float | None = _use("telecom_tower")


# Nair's Table A.16.
PAPER_VILLAGE = Customers(
    household_high=33,
    household_medium=34,
    household_low=33,
    water_pump=6,
    mill=4,
    small_shop=10,
    school=1,
    clinic=3,
    street_light=30,
)


_FROM_A_DAY = ("load.source", "village", "profile")


class Load(FromFile):
    source: str = f.choice(
        "Source of the demand",
        {
            "village": "Counts of customers",
            "profile": "A typical day",
            "survey": "An appliance survey",
            "file": "A meter log or other file",
        },
        default="village",
    )
    scale: float = f.fraction(
        "Demand level",
        0.001,
        1000,
        default=1,
        help="The demand in every hour is multiplied by this, whatever the source of the demand.",
    )
    planned_customers: int | None = f.integer(
        "Customers in the planned village",
        "",
        1,
        10**7,
        help="The demand in a file of customers' meter readings is scaled to this number of customers.",
        blank="the number of customers in the file",
    )
    first_year_share: float = f.fraction(
        "First year's demand, as a share of full demand",
        0.01,
        default=1,
        help="Customers connect and buy appliances over time.",
    )
    ramp_years: int = f.integer("Years until full demand", "", 0, 50, default=0)
    growth_rate: float = f.fraction("Yearly growth after full demand", -0.2, 0.3, default=0)
    growth_always_waits: bool = f.flag(
        "Delay growth by those years, even if the first year has full demand",
        default=True,
        help="If this is off and the first year has full demand, growth starts in the second year.",
    )
    price_elasticity: float = f.number(
        "Price elasticity of demand",
        "",
        -1,
        0,
        default=0,
        help="At −1, customers spend a fixed sum whatever the tariff. At 0, they use a fixed amount of energy.",
    )
    at_tariff: float | None = f.number(
        "Tariff at which this demand applies",
        "{currency}/kWh",
        0,
        f.MAX_PRICE,
        above_low=True,
        help="A measured demand changes with the tariff only if you give this.",
        blank="0.35 US dollars for an estimated demand (assumed)",
    )
    monthly_factors: tuple[float, ...] = f.numbers(
        "Demand by month",
        "times",
        12,
        0,
        10,
        default=(1.0,) * 12,
        help="Only the ratios between the months matter. The yearly energy does not change.",
    )
    weekend_factor: float = f.fraction(
        "Weekend demand, as a share of a weekday's",
        0,
        10,
        default=1,
        help="The yearly energy does not change. The year starts on a Monday.",
    )
    with_losses: bool = f.flag(
        "Size the plant for the distribution losses",
        default=False,
        help="The losses come from the village layout. If there is no layout, they are assumed.",
    )
    critical_share: float = f.fraction(
        "Critical load, as a share of the demand",
        default=0,
        help="Examples are an operating theatre, oxygen supply and vaccine refrigerators. "
        "The critical load has its own circuits, and other demand is shed first.",
    )
    critical_reserve_h: float = f.number(
        "Battery reserve for the critical load",
        "h",
        0,
        72,
        default=12,
        source=f.ASSUMED,
        help="When the battery holds only this many hours of critical load, the other circuits are switched off, "
        "unless a generator can supply them.",
    )
    power_factor: float = f.number("Power factor of the demand", "", 0.3, 1, default=0.85, source=f.ASSUMED)
    brief_peak: float | None = f.number(
        "Peak within the hour",
        "times the highest hour",
        1,
        20,
        blank="the value from a survey or meter log, and otherwise 1.2 (assumed)",
    )
    largest_motor_kw: float | None = f.number(
        "Largest motor",
        "kW",
        0,
        1e5,
        blank="3 kW if the customers include a mill, and 1.5 kW if they include a pump (assumed)",
    )
    motor_start_kva_per_kw: float = f.number(
        "Starting power of a motor",
        "kVA/kW",
        1,
        15,
        default=6,
        source=f.ASSUMED,
        help="With a soft starter, it is about 2.",
    )
    customers: Customers = PAPER_VILLAGE
    daily_kwh: DailyUse = DailyUse()
    profile_kw: tuple[float, ...] | None = f.numbers(
        "Typical day",
        "kW",
        24,
        0,
        1e6,
        help="Mean demand in each hour from 00:00.",
        blank="the sum of the customers' load profiles",
        only_if=("load.source", "profile"),
    )
    survey: tuple[Appliance, ...] = f.rows(
        "Appliance survey", Appliance, 0, 200, default=(), help="What each kind of customer has, and when it is used."
    )
    daily_variation: float = f.fraction(
        "Day-to-day variation",
        default=0.1,
        source=f.ASSUMED,
        help="Each day's demand is raised or lowered at random by up to this much.",
        only_if=_FROM_A_DAY,
    )
    hourly_variation: float = f.fraction(
        "Hour-to-hour variation",
        default=0.15,
        source=f.ASSUMED,
        help="Each hour is raised or lowered at random by up to this much.",
        only_if=_FROM_A_DAY,
    )
    seed: int = f.seed("variation of the demand")
    series: LoadSeries | None = None

    @classmethod
    def source_of_key(cls) -> dict[str, str]:
        return super().source_of_key() | {"profile_kw": "profile", "customers": "village", "survey": "survey"}

    @model_validator(mode="after")
    def _survey_is_bounded(self) -> Self:
        if (count := sum(row.users * row.number for row in self.survey)) > MAX_APPLIANCES:
            raise f.ConflictError(
                msg(
                    "load.survey has {count} appliances, but the limit is {limit}. "
                    "Survey a part of the place, and raise load.scale.",
                    count=words.fixed(count),
                    limit=words.fixed(MAX_APPLIANCES),
                )
            )
        return self


class Current(FromFile):
    """The tidal stream at the site."""

    source: str = f.choice(
        "Source of the tidal current",
        {"none": "No tidal current", "peaks": "Peak speeds at spring and neap tides", "file": "An hourly file"},
        default="none",
        help="Tidal turbines are considered only if the site has a tidal current.",
    )
    spring_peak_m_s: float = f.number("Peak speed at spring tides", "m/s", 0, 12, default=2, source=f.ASSUMED)
    neap_peak_m_s: float = f.number("Peak speed at neap tides", "m/s", 0, 12, default=1, source=f.ASSUMED)
    series: CurrentSeries | None = None

    @classmethod
    def source_of_key(cls) -> dict[str, str]:
        return super().source_of_key() | {"spring_peak_m_s": "peaks", "neap_peak_m_s": "peaks"}

    @model_validator(mode="after")
    def _springs_are_faster(self) -> Self:
        if self.neap_peak_m_s > self.spring_peak_m_s:
            raise f.ConflictError(
                msg(
                    "current.neap_peak_m_s ({neap}) cannot be above current.spring_peak_m_s ({spring}).",
                    neap=f"{self.neap_peak_m_s:g}",
                    spring=f"{self.spring_peak_m_s:g}",
                )
            )
        return self
