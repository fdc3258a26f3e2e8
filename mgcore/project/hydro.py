"""The table that describes a river, and the run-of-river plant on it."""

from typing import Self

from pydantic import model_validator

from mgcore.hours import DAYS
from mgcore.project import fields as f
from mgcore.project.series import SeriesOfYears, other_years
from mgcore.project.site import Months, TurnedOnByItsData
from mgcore.project.years import MOST_YEARS, PackedYear, packed_field

MOST_FLOW_L_S = 1e9
TURBINES = {"cross-flow": "Cross-flow", "pelton": "Pelton", "flat": "The same efficiency at any flow"}


class RiverYear(PackedYear):
    flow_l_s: str | None = packed_field("River flow")

    @model_validator(mode="after")
    def _is_sound(self) -> Self:
        return self.checked_against(RiverSeries)


class RiverSeries(SeriesOfYears):
    flow_l_s: tuple[float, ...] = f.numbers("River flow", "L/s", DAYS, 0, MOST_FLOW_L_S)
    other_years: tuple[RiverYear, ...] | None = other_years(RiverYear)


def _assumed_share(label: str, low: float, high: float, default: float, help: str) -> float:
    return f.fraction(label, low, high, default=default, source=f.ASSUMED, help=help)


class Hydro(TurnedOnByItsData):
    file: str | tuple[str, ...] | None = f.text(
        "File",
        1,
        1000,
        several=MOST_YEARS,
        help="The path of a file of daily flows, or one path for each year, relative to the project file. "
        "The values are read into `series`.",
        blank="no file",
    )
    enabled: bool = f.flag("Use a river", default=False, help="This turns on when you give the river's flow.")
    source: str = f.choice(
        "Source of the river flow",
        {"monthly": "Twelve monthly means", "file": "A file of daily flows"},
        default="monthly",
        help="Monthly means do not show short dry periods.",
    )
    monthly_flow_l_s: Months = f.numbers(
        "River flow",
        "L/s",
        12,
        0,
        MOST_FLOW_L_S,
        help="From January to December. 1 m³/s is 1,000 L/s.",
        blank="there is no river",
        only_if=("hydro.source", "monthly"),
    )
    flow_scale: float = f.fraction(
        "Flow at the intake, as a share of the flow given",
        0,
        100,
        default=1,
        help="If the flow was measured on a larger river, use the ratio of the two catchment areas.",
    )
    head_m: float | None = f.number(
        "Gross head", "m", 0.5, 2000, help="The height of the intake above the turbine.", blank="not known yet"
    )
    residual_l_s: float = f.number(
        "Flow that must stay in the river",
        "L/s",
        0,
        MOST_FLOW_L_S,
        default=0,
        help="The environmental flow, plus the water that people take downstream of the intake.",
    )
    pipe_loss: float = _assumed_share(
        "Head lost in the pipe", 0, 0.9, 0.1, "The loss is assumed to be the same at any flow."
    )
    turbine: str = f.choice(
        "Turbine",
        TURBINES,
        default="cross-flow",
        source=f.ASSUMED,
        help="The type of turbine decides how the efficiency falls when the river's flow is below the design flow.",
    )
    efficiency: float = _assumed_share(
        "Efficiency at the design flow",
        0.1,
        1,
        0.6,
        "The combined efficiency of the turbine, its drive and its alternator (water to wire).",
    )
    min_flow_share: float = _assumed_share(
        "Lowest flow, as a share of the design flow", 0, 1, 0.15, "The turbine stops when the flow is lower than this."
    )
    cost_per_kw: float = f.money(
        "Hydro turbine price, installed",
        "kW",
        default=3000,
        source=f.ASSUMED,
        help="The price includes the alternator, the load controller and every other cost that grows with the size.",
    )
    fixed_cost: float = f.number(
        "Civil works",
        "{currency}",
        0,
        f.MAX_PRICE,
        default=30_000,
        source=f.ASSUMED,
        help="The weir, canal, pipe and powerhouse, and the line to the village. "
        "They are paid for once, and cost the same at any size.",
    )
    life_years: float = f.number("Life of the turbine", "years", 0.1, 100, default=25, source=f.ASSUMED)
    unit_kw: float = f.number(
        "Step between sizes", "kW", 0, 1e5, default=0.5, source=f.ASSUMED, help="Zero allows any size."
    )
    om_fraction: float = _assumed_share(
        "Yearly maintenance, as a share of the price",
        0,
        1,
        0.03,
        "The share applies to the turbine and to the civil works.",
    )
    replacement_fraction: float = _assumed_share(
        "Replacement cost, as a share of the price", 0, 5, 1, "Only the turbine is replaced."
    )
    series: RiverSeries | None = None

    @classmethod
    def source_of_key(cls) -> dict[str, str]:
        return super().source_of_key() | {"monthly_flow_l_s": "monthly"}

    @property
    def is_described(self) -> bool:
        """Whether both the head and the flow are known."""
        return self.head_m is not None and (self.source == "file" or self.monthly_flow_l_s is not None)
