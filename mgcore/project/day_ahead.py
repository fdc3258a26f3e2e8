"""The table that sets up a day's schedule."""

import math
import re
from typing import Any, Self

from pydantic import model_validator

from mgcore.hours import DAYS
from mgcore.language import msg
from mgcore.project import fields as f

Hours = tuple[float, ...] | None
_CLOCK = r"([0-9]{1,2})(?:[:h.]([0-5][0-9])?)?"


def _weight(label: str) -> Any:
    return f.number(label, "", 0, 100, default=0.0)


class DayWeights(f.Table):
    cost: float = _weight("Low running costs")
    emissions: float = _weight("Low emissions")
    dumped: float = _weight("Little excess energy")
    fossil: float = _weight("Low fossil share")

    @model_validator(mode="after")
    def _something_counts(self) -> Self:
        if not any(vars(self).values()):
            raise f.ConflictError(msg("{key} are all zero. At least one must be above 0.", key="day_ahead.weights"))
        return self


def _forecast(label: str, unit: str, low: float, high: float) -> Any:
    return f.numbers(label, unit, 24, low, high, blank="the values of that day in the project's year")


class Forecast(f.Table):
    """24 hours from midnight. The output of PV or wind, where given, wins over the weather."""

    load_kw: Hours = _forecast("Demand", "kW", 0, 1e6)
    ghi_w_m2: Hours = _forecast("Sunlight on the horizontal", "W/m²", 0, 1600)
    temp_c: Hours = _forecast("Air temperature", "°C", -90, 65)
    wind_m_s: Hours = _forecast("Wind speed", "m/s", 0, 100)
    pv_kw: Hours = _forecast("Output of all the PV", "kW", 0, f.MAX_SIZE)
    wind_kw: Hours = _forecast("Output of all the wind turbines", "kW", 0, f.MAX_SIZE)


def _clock(label: str) -> Any:
    note = (
        "The generator stays off from the start until the end of the quiet hours. "
        "If the two times are equal, there are no quiet hours."
    )
    return f.integer(label, "o'clock", 0, 24, default=0, help=note)


class DayAhead(f.Table):
    day: int | None = f.integer(
        "Day of the year", "", 1, DAYS, blank="the day on which the generator produces the most energy"
    )
    year: int | None = f.integer("Year of the project", "", 1, 100, blank="the worst year")
    weights: DayWeights = DayWeights(cost=0.25, emissions=0.25, dumped=0.25, fossil=0.25)
    max_unmet: float | None = f.fraction(
        "Maximum share of the day's demand to shed",
        help="Nair's paper allows 1 %. The schedule sheds as much as you allow, because load shedding saves fuel.",
        blank="no more than load following sheds",
    )
    start_soc: float | None = f.fraction("State of charge at the start", blank="as in the simulation of the whole year")
    end_rule: str = f.choice(
        "State of charge at the end of the day",
        {
            "load-following": "At least as high as with load following",
            "start": "At least as high as at the start",
            "free": "Any level",
        },
        default="load-following",
    )
    min_run_h: int = f.integer("Shortest run of the generator", "h", 1, 24, default=1)
    cuts: str | None = f.text(
        "Announced power cuts",
        1,
        300,
        help='Write the times like "06:00-08:30, 18:00-20:00". If there are no power cuts, write "none".',
        blank="the power cuts of that day in the project's year",
    )
    quiet_from_h: int = _clock("Start of the quiet hours")
    quiet_until_h: int = _clock("End of the quiet hours")
    movable_load: float = f.fraction(
        "Demand that may move within the day",
        default=0,
        help="This is demand response. Each hour's demand may fall by this share of itself, or rise by this share "
        "of the peak demand.",
    )
    time_limit_s: float = f.number("Time limit for a schedule", "s", 0.001, 60, default=10)
    shifted_load: float = f.fraction("Demand moved to the renewable hours", default=0.2, source=f.ASSUMED)
    other_generator_kw: float | None = f.number(
        "Other generator size", "kW", 0, f.MAX_SIZE, blank="half the size in the design"
    )
    sun_error: float = f.fraction("Error of the sun forecast", default=0.25, source=f.ASSUMED)
    wind_error: float = f.fraction("Error of the wind power forecast", default=0.4, source=f.ASSUMED)
    load_error: float = f.fraction("Error of the demand forecast", default=0.1, source=f.ASSUMED)
    replan_h: int = f.integer("Time between updates of the schedule", "h", 1, 24, default=6)
    seed: int = f.seed("forecast errors")
    forecast: Forecast = Forecast()

    @model_validator(mode="after")
    def _cuts_can_be_read(self) -> Self:
        self.hours_with_a_cut()
        return self

    def hours_with_a_cut(self) -> set[int]:
        """The hours of the day that an announced cut touches. A cut that passes midnight ends with the day."""
        hours: set[int] = set()
        for cut in [] if (self.cuts or "none").strip().lower() == "none" else re.split(r"[,;]", self.cuts or ""):
            found = re.fullmatch(rf"\s*{_CLOCK}\s*(?:-|–|to)\s*{_CLOCK}\s*", cut)
            start_h, end_h = (int(found[at]) + int(found[at + 1] or 0) / 60 if found else 99 for at in (1, 3))
            if max(start_h, end_h) > 24 or start_h == end_h:
                raise f.ConflictError(
                    msg('day_ahead.cuts has "{text}". Write each power cut like 18:00-20:30.', text=cut.strip())
                )
            hours |= {*range(int(start_h), math.ceil(end_h) if end_h > start_h else 24)}
        return hours
