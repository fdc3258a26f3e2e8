"""The table that sets up the break-even distance."""

from mgcore.project import fields as f


class Grid(f.Table):
    distance_km: float | None = f.number(
        "Distance to the grid",
        "km",
        0,
        5000,
        blank="not known",
        help="Measure along the route that a line would take, to the nearest point of the grid that could supply it.",
    )
    price_per_kwh: float = f.money(
        "Cost of grid energy",
        "kWh",
        default=0.125,
        source="Nair, section 6.4",
        help="What the utility spends to supply one kWh. This may be more than its tariff.",
    )
    line_cost_per_km: float = f.money(
        "Cost of the line",
        "km",
        above_low=True,
        default=157_470,
        source="Nair, section 6.4",
        help="The cost of building one km of line, including poles and transformers.",
    )
    hours_a_day: float = f.number(
        "Hours per day that the grid would be on",
        "h",
        0,
        24,
        above_low=True,
        default=24,
        source=f.ASSUMED,
        help="With fewer than 24 hours, the cheapest backup that meets the project's limits is added to the grid.",
    )
    line_upkeep_per_km: float = f.money("Line maintenance", "km/year", default=0, source=f.ASSUMED)
