"""A row of an appliance survey (Chiro, Table 3-1)."""

import re
from itertools import pairwise
from typing import Self

from pydantic import model_validator

from mgcore.language import msg
from mgcore.project import fields as f

DAY_MIN = 1440
MAX_APPLIANCES = 100_000
_WINDOW = r"(\d\d?)(?::([0-5]\d))?\s*[-–]\s*(\d\d?)(?::([0-5]\d))?"


class Appliance(f.Table):
    user: str = f.text("User class", 1, 60)
    users: int = f.integer("Users", "", 0, MAX_APPLIANCES, default=1)
    name: str = f.text("Appliance", 1, 60)
    number: int = f.integer("Number per user", "", 0, 1000, default=1)
    power_w: float = f.number("Rated power", "W", 0, 1e7)
    hours: float = f.number("Hours per day", "", 0, 24)
    windows: str = f.text(
        "Times of use",
        1,
        100,
        default="0-24",
        help="Write them like 6-8, 18:30-23. A period may continue past midnight.",
    )
    min_run_min: int = f.integer("Shortest run", "min", 1, DAY_MIN, default=10)
    time_variation: float = f.fraction(
        "Variation in hours", default=0.2, help="Each day, the hours of use vary by up to this share."
    )
    window_variation: float = f.fraction(
        "Variation in times of use",
        default=0.2,
        help="Each day, a period of use starts later and ends earlier, by up to this share in total.",
    )
    deferrable: bool = f.flag("Deferrable", default=False, help="The appliance may run earlier, to use excess energy.")

    @property
    def daily_kwh(self) -> float:
        return self.users * self.number * self.power_w * self.hours / 1000

    def spans_min(self) -> list[tuple[int, int]]:
        """Each window's first minute and its end, which is past 1,440 if it passes midnight."""
        spans = []
        for window in re.split("[,;]", self.windows):
            found = re.fullmatch(_WINDOW, window.strip())
            start, end = (60 * int(found[at]) + int(found[at + 1] or 0) if found else 9999 for at in (1, 3))
            if max(start, end) > DAY_MIN or start == end:
                raise f.ConflictError(
                    msg('"{text}" is not a time of use. Write it like 6-8, 18:30-23.', text=window.strip())
                )
            spans.append((start, end if end > start else end + DAY_MIN))
        return sorted(spans)

    @model_validator(mode="after")
    def _fits_its_windows(self) -> Self:
        spans = self.spans_min()
        if any(one[1] > other[0] for one, other in pairwise([*spans, (spans[0][0] + DAY_MIN, 0)])):
            raise f.ConflictError(msg('The times of use of "{appliance}" overlap.', appliance=self.name))
        if (open_h := sum(end - start for start, end in spans) / 60) < self.hours - 1e-9:
            raise f.ConflictError(
                msg(
                    '"{appliance}" runs for {hours} h per day, but its times of use last only {available} h.',
                    appliance=self.name,
                    hours=self.hours,
                    available=open_h,
                )
            )
        return self
