"""The table that describes a weak grid at the site: when it is on, what it costs, and how the plant uses it."""

from typing import Any, Self

from pydantic import model_validator

from mgcore.hours import HOURS
from mgcore.project import fields as f
from mgcore.project.series import Series
from mgcore.project.site import TurnedOnByItsData

MODES = {
    "best": "Choose the best way",
    "backup": "Keep the battery full for cuts",
    "solar-first": "Solar and battery first; the grid refills what is kept for cuts",
    "no-grid-charging": "Solar and battery first; the grid never charges the battery",
    "peak-hours": "Keep the battery full, but use it in the peak hours",
    "unused": "Leave the grid unused",
}
ENERGY_PRICES = ("price_per_kwh", "peak_price_per_kwh", "off_peak_price_per_kwh", "export_price_per_kwh")
_GIVEN_BY = {"chance_by_hour": "chance", "hours_a_day": "hours"}


class UtilitySeries(Series):
    cuts_a_year: float = f.number("Cuts in the year", "", 0, 1e7)
    share_on: tuple[float, ...] = f.numbers("The grid is on for", "of the hour", HOURS, 0, 1)


def _clock(label: str, default: int) -> Any:
    return f.integer(label, "o'clock", 0, 24, default=default, source=f.ASSUMED)


class Utility(TurnedOnByItsData):
    file: str | None = f.text(
        "File", 1, 1000, help="A log of cuts, relative to the project file. It is read into `series`.", blank="none"
    )
    enabled: bool = f.flag("The site has a grid", default=False, help="Saying when it is on turns this on.")
    source: str = f.choice(
        "When it is on, from",
        {"hours": "Hours and cuts a day", "chance": "A chance for each hour", "file": "A log of cuts"},
        default="hours",
    )
    hours_a_day: float = f.number(
        "Hours of grid a day",
        "h",
        0,
        24,
        default=12,
        source=f.ASSUMED,
        help="The mean over a year. Ask the users, since a utility often promises more.",
        only_if=("utility.source", "hours"),
    )
    cuts_a_day: float = f.number(
        "Cuts a day",
        "",
        0.003,
        48,
        default=2,
        source=f.ASSUMED,
        help="Fewer cuts are longer, and need a larger battery. One cut a week is 0.14.",
        only_if=("utility.source", "hours", "chance"),
    )
    chance_by_hour: tuple[float, ...] | None = f.numbers(
        "Chance that the grid is on",
        "from 0 to 1",
        24,
        0,
        1,
        help="For each hour from 00:00. For a fixed timetable, give 1 and 0.",
        blank="the same in every hour",
        only_if=("utility.source", "chance"),
    )
    seed: int = f.seed("cuts")
    from_year: int = f.integer(
        "The grid is there from year", "", 1, 100, default=1, help="Until that year begins, the plant runs alone."
    )
    max_kw: float | None = f.number(
        "Limit of the connection", "kW", 0, f.MAX_SIZE, help="For buying and for selling.", blank="no limit"
    )
    price_per_kwh: float = f.money(
        "Grid price", "kWh", default=0.15, source=f.ASSUMED, help="With all taxes. It follows inflation."
    )
    peak_price_per_kwh: float | None = f.money("Grid price in the peak hours", "kWh", blank="the usual price")
    peak_from_h: int = _clock("Peak hours from", 18)
    peak_until_h: int = _clock("Peak hours until", 22)
    off_peak_price_per_kwh: float | None = f.money("Grid price in the off-peak hours", "kWh", blank="the usual price")
    off_peak_from_h: int = _clock("Off-peak hours from", 22)
    off_peak_until_h: int = _clock("Off-peak hours until", 6)
    export_price_per_kwh: float | None = f.money(
        "Export price", "kWh", help="Only surplus renewable energy is sold.", blank="nothing is sold"
    )
    monthly_charge: float = f.money("Fixed charge of the grid", "month", default=0)
    demand_charge: float = f.money(
        "Demand charge", "kW/month", default=0, help="On each month's highest hourly power from the grid."
    )
    connection_cost: float = f.number(
        "Cost of connecting",
        "{currency}",
        0,
        f.MAX_PRICE,
        default=0,
        help="The line, transformer and fees. It is zero if the site is connected already.",
    )
    co2_kg_per_kwh: float = f.number(
        "CO₂ of the grid",
        "kg/kWh",
        0,
        2,
        default=0.5,
        source=f.ASSUMED,
        help="It is near 0 for a grid on hydro, and near 1 for a grid on coal.",
    )
    mode: str = f.choice("How the plant uses the grid", MODES, default="best")
    kept_share: float = f.fraction(
        "Share of the battery that is kept for cuts",
        default=0.5,
        help="Of its usable energy, while the grid is on.",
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
                f"The hour from {both[0]:02d}:00 is both a peak hour and an off-peak hour. "
                "Change utility.peak_until_h or utility.off_peak_from_h, or the other two ends."
            )
        return self

    def hours_of(self, period: str) -> list[int]:
        """The hours of the day in "peak" or "off_peak". There are none unless that period has a price."""
        if getattr(self, f"{period}_price_per_kwh") is None:
            return []
        first, until = getattr(self, f"{period}_from_h"), getattr(self, f"{period}_until_h")
        return [hour % 24 for hour in range(first, until + 24 * (until < first))]
