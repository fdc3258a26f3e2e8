"""The table that describes a weak grid at the site: when it is on, what it costs, and how the plant uses it."""

from typing import Any, Self

from pydantic import model_validator

from mgcore.hours import HOURS
from mgcore.language import msg
from mgcore.project import fields as f
from mgcore.project.series import Series
from mgcore.project.site import TurnedOnByItsData

MODES = {
    "best": msg("Choose the best way"),
    "backup": msg("Keep the battery full for power cuts"),
    "solar-first": msg("Solar and battery first; the grid recharges the reserve for power cuts"),
    "no-grid-charging": msg("Solar and battery first; the grid never charges the battery"),
    "peak-hours": msg("Keep the battery full, but use it in the peak hours"),
    "unused": msg("Do not use the grid"),
}
ENERGY_PRICES = ("price_per_kwh", "peak_price_per_kwh", "off_peak_price_per_kwh", "export_price_per_kwh")
_GIVEN_BY = {"chance_by_hour": "chance", "hours_a_day": "hours"}


class UtilitySeries(Series):
    cuts_a_year: float = f.number("Power cuts in the year", "", 0, 1e7)
    share_on: tuple[float, ...] = f.numbers("Time with grid power", "share of the hour", HOURS, 0, 1)


def _clock(label: str, default: int) -> Any:
    return f.integer(label, "o'clock", 0, 24, default=default, source=f.ASSUMED)


class Utility(TurnedOnByItsData):
    file: str | None = f.text(
        "File",
        1,
        1000,
        help="The path of a log of power cuts, relative to the project file. The values are read into `series`.",
        blank="no file",
    )
    enabled: bool = f.flag(
        "The site has a grid", default=False, help="This turns on when you enter the hours in which the grid has power."
    )
    source: str = f.choice(
        "Source of the grid's hours",
        {
            "hours": "Hours and power cuts per day",
            "chance": "A probability for each hour",
            "file": "A log of power cuts",
        },
        default="hours",
    )
    hours_a_day: float = f.number(
        "Hours of grid power per day",
        "h",
        0,
        24,
        default=12,
        source=f.ASSUMED,
        help="The mean over a year. Ask the people who use the grid, because a utility often promises more than "
        "it supplies.",
        only_if=("utility.source", "hours"),
    )
    cuts_a_day: float = f.number(
        "Power cuts per day",
        "",
        0.003,
        48,
        default=2,
        source=f.ASSUMED,
        help="With fewer power cuts, each one is longer, so a larger battery is needed. "
        "One power cut per week is 0.14.",
        only_if=("utility.source", "hours", "chance"),
    )
    chance_by_hour: tuple[float, ...] | None = f.numbers(
        "Probability that the grid is on",
        "from 0 to 1",
        24,
        0,
        1,
        help="Give one value for each hour, from 00:00. For a fixed timetable, give 1 for on and 0 for off.",
        blank="the same in every hour",
        only_if=("utility.source", "chance"),
    )
    seed: int = f.seed("power cuts")
    from_year: int = f.integer(
        "First year with the grid", "", 1, 100, default=1, help="Until that year begins, the plant runs alone."
    )
    max_kw: float | None = f.number(
        "Power limit of the grid supply",
        "kW",
        0,
        f.MAX_SIZE,
        help="The limit applies both to buying and to selling.",
        blank="no limit",
    )
    price_per_kwh: float = f.money(
        "Grid price", "kWh", default=0.15, source=f.ASSUMED, help="Include all taxes. The price rises with inflation."
    )
    peak_price_per_kwh: float | None = f.money("Grid price in the peak hours", "kWh", blank="the usual price")
    peak_from_h: int = _clock("Start of the peak hours", 18)
    peak_until_h: int = _clock("End of the peak hours", 22)
    off_peak_price_per_kwh: float | None = f.money("Grid price in the off-peak hours", "kWh", blank="the usual price")
    off_peak_from_h: int = _clock("Start of the off-peak hours", 22)
    off_peak_until_h: int = _clock("End of the off-peak hours", 6)
    export_price_per_kwh: float | None = f.money(
        "Export price", "kWh", help="Only excess energy from renewable sources is sold.", blank="nothing is sold"
    )
    monthly_charge: float = f.money("Fixed charge of the grid", "month", default=0)
    demand_charge: float = f.money(
        "Demand charge",
        "kW/month",
        default=0,
        help="It is charged on the highest hourly power that the site takes from the grid in each month.",
    )
    connection_cost: float = f.number(
        "Cost of connecting to the grid",
        "{currency}",
        0,
        f.MAX_PRICE,
        default=0,
        help="The cost of the line, the transformer and fees. It is zero if the site is already connected.",
    )
    co2_kg_per_kwh: float = f.number(
        "CO₂ emissions of the grid",
        "kg/kWh",
        0,
        2,
        default=0.5,
        source=f.ASSUMED,
        help="The value is near 0 for a grid that runs on hydropower, and near 1 for a grid that runs on coal.",
    )
    mode: str = f.choice("How the plant uses the grid", MODES, default="best")
    kept_share: float = f.fraction(
        "Share of the battery that is kept for power cuts",
        default=0.5,
        help="This share of the battery's usable energy is kept in reserve while the grid is on.",
        only_if=("utility.mode", "solar-first", "no-grid-charging", "peak-hours"),
    )
    series: UtilitySeries | None = None

    @classmethod
    def source_of_key(cls) -> dict[str, str]:
        return super().source_of_key() | _GIVEN_BY

    @model_validator(mode="after")
    def _periods_are_apart(self) -> Self:
        if both := sorted(set(self.hours_of("peak")) & set(self.hours_of("off_peak"))):
            raise f.ConflictError(
                msg(
                    "The hour from {time} is both a peak hour and an off-peak hour. "
                    "Change utility.peak_until_h or utility.off_peak_from_h, or the other ends of the two periods.",
                    time=f"{both[0]:02d}:00",
                )
            )
        return self

    def hours_of(self, period: str) -> list[int]:
        """The hours of the day in "peak" or "off_peak". There are none unless that period has a price."""
        if getattr(self, f"{period}_price_per_kwh") is None:
            return []
        first, until = getattr(self, f"{period}_from_h"), getattr(self, f"{period}_until_h")
        return [hour % 24 for hour in range(first, until + 24 * (until < first))]
