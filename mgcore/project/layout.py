"""The table that holds a village's buildings, and the prices and limits of its low-voltage lines."""

import re
from typing import Any, Self

from pydantic import model_validator

from mgcore.language import msg
from mgcore.project import fields as f
from mgcore.project.network import Cable

MAX_BUILDINGS, MAX_TERRAIN_POINTS = 6000, 30_000
# A building's kind is one letter, which keeps the project small. Results hold the English names.
KINDS = {
    "h": msg("Home"),
    "s": msg("Shop"),
    "m": msg("Mill"),
    "p": msg("Water pump"),
    "e": msg("School"),
    "c": msg("Clinic"),
    "x": msg("Left out"),
}
TERRAIN = {
    "r": "road",
    "b": "bridge",
    "w": "obstacle, as a line",
    "a": "obstacle, as an area",
    "i": "hole in that area",
}
_HOT = 1 + 0.00403 * (50 - 20)  # aluminium at an assumed 50 °C
_REACTANCE_OHM_KM = 0.1  # assumed


def _bundle(area_mm2: float, ohm_km: float, most_a: float | None, price_per_km: float) -> Cable:
    loop = 1 / (2 * complex(_HOT * ohm_km, _REACTANCE_OHM_KM))
    siemens = {"conductance": round(loop.real, 4), "susceptance": round(-loop.imag, 4)}
    return Cable(area_mm2=area_mm2, cost_per_km=price_per_km, most_a=most_a, **siemens)


_BUNDLES = (
    (16, 1.91, None, 1650),
    (25, 1.2, None, 1850),
    (35, 0.868, 138, 2100),
    (50, 0.641, 168, 2330),
    (70, 0.443, 213, 2720),
    (95, 0.32, 258, 3500),
)


class Buildings(f.Table):
    latitude: tuple[float, ...] = f.numbers("Latitudes", "°", MAX_BUILDINGS, -90, 90, up_to=True)
    longitude: tuple[float, ...] = f.numbers("Longitudes", "°", MAX_BUILDINGS, -180, 180, up_to=True)
    kinds: str = f.text("Kinds", 1, MAX_BUILDINGS, help=", ".join(f"{k}: {name.lower()}" for k, name in KINDS.items()))
    note: str = f.text("What was done to the file", 0, 2000, default="")
    synthetic: bool = f.flag("The buildings are synthetic", default=False)

    @model_validator(mode="after")
    def _agree(self) -> Self:
        if not len(self.latitude) == len(self.longitude) == len(self.kinds) or set(self.kinds) - set(KINDS):
            raise f.ConflictError(
                msg(
                    "layout.buildings needs a latitude, a longitude and one of the letters {letters} "
                    "for each building.",
                    letters="".join(KINDS),
                )
            )
        return self


class Terrain(f.Table):
    """Roads and obstacles. Each shape takes its points from the lists in turn."""

    latitude: tuple[float, ...] = f.numbers("Latitudes", "°", MAX_TERRAIN_POINTS, -90, 90, up_to=True)
    longitude: tuple[float, ...] = f.numbers("Longitudes", "°", MAX_TERRAIN_POINTS, -180, 180, up_to=True)
    points: tuple[float, ...] = f.numbers("Points in each shape", "", MAX_TERRAIN_POINTS, 2, 1e6, up_to=True)
    kinds: str = f.text("Kinds", 1, MAX_TERRAIN_POINTS, help="; ".join(f"{k}: {name}" for k, name in TERRAIN.items()))
    note: str = f.text("What was done to the file", 0, 2000, default="")

    @model_validator(mode="after")
    def _agree(self) -> Self:
        if not len(self.latitude) == len(self.longitude) == sum(self.points) or any(each % 1 for each in self.points):
            raise f.ConflictError(msg("layout.terrain needs a latitude and a longitude for each of its points."))
        if len(self.kinds) != len(self.points) or not re.fullmatch("(?:[rbw]|ai*)+", self.kinds):
            raise f.ConflictError(
                msg("layout.terrain needs one of the letters {letters} for each shape.", letters="".join(TERRAIN))
            )
        if any(kind in "ai" and count < 4 for kind, count in zip(self.kinds, self.points, strict=True)):
            raise f.ConflictError(msg("An area in layout.terrain needs at least four points."))
        return self


class Layout(f.Table):
    pole_cost: float = f.money("Pole price, installed", "pole", default=342, source="OnSSET for Mini-Grids")
    drop_cost_per_m: float = f.money("Service drop", "m", default=2, source=f.ASSUMED)
    connection_cost: float = f.money("Meter and house wiring", "connection", default=140, source="Offgridplanner")
    max_span_m: float = f.number("Longest span", "m", 10, 200, default=50, source="Offgridplanner")
    max_drop_m: float = f.number("Longest service drop", "m", 1, 200, default=30, source=f.ASSUMED)
    drops_per_pole: int = f.integer("Maximum service drops per pole", "", 1, 50, default=5, source="Offgridplanner")
    off_road_factor: float = f.number(
        "Penalty for a line away from a road",
        "times its length",
        1,
        10,
        default=3,
        source=f.ASSUMED,
        help="When the route is chosen, a line away from a road counts as this many times its length. "
        "This adds no cost. At 1, roads are ignored.",
    )
    max_voltage_drop: float = f.fraction(
        "Maximum voltage drop",
        0.005,
        0.3,
        default=0.06,
        source=f.ASSUMED,
        help="The limit applies at every customer's meter, at the peak demand of the worst year.",
    )
    max_start_dip: float = f.fraction(
        "Maximum voltage dip when a motor starts", 0.01, 0.5, default=0.1, source=f.ASSUMED
    )
    own_peak: float = f.number(
        "One customer's peak",
        "times the highest hour of its type",
        1,
        30,
        default=4,
        source=f.ASSUMED,
        help="A small group of customers may all switch on at the same time, but a large group never does.",
    )
    voltage_v: float = f.number(
        "Voltage, phase to neutral",
        "V",
        100,
        400,
        default=230,
        help="The voltage at a socket, which is 230 V in most countries.",
    )
    cables: tuple[Cable, ...] = f.rows(
        "Available cables",
        Cable,
        1,
        12,
        default=tuple(_bundle(*row) for row in _BUNDLES),
        help="These are two-core aluminium bundled cables. Poles are priced separately.",
        source="IEC 60228 at an assumed 50 °C; ratings and prices from uGridNet, but assumed for 16 and 25 mm²",
    )
    three_phase_price: float = f.number(
        "Four-core cable price, as a multiple of two-core", "", 1, 10, default=1.9, source=f.ASSUMED
    )
    other_losses: float = f.fraction(
        "Losses other than line losses",
        0,
        0.3,
        default=0.02,
        source=f.ASSUMED,
        help="The energy that meters use, losses in joints, and theft.",
    )
    home_system_cost: float = f.money("Solar home system: base price", "system", default=100, source=f.ASSUMED)
    home_system_cost_per_kwh: float = f.money(
        "Solar home system: extra price by size", "daily kWh", default=2000, source=f.ASSUMED
    )
    home_system_life_years: int = f.integer(
        "Solar home system: service life", "years", 1, 50, default=7, source=f.ASSUMED
    )
    budget_home_systems: bool = f.flag(
        "Put the solar home systems in the budget",
        default=False,
        help="This applies to the buildings that get a solar home system in the layout.",
    )
    energy_cost: float = f.money("Cost of producing one more kWh at the plant", "kWh", default=0.35, source=f.ASSUMED)
    plant_latitude: float | None = f.number("The plant's latitude", "°", -90, 90, blank="chosen automatically")
    plant_longitude: float | None = f.number("The plant's longitude", "°", -180, 180, blank="chosen automatically")
    connect_all: bool = f.flag("Connect all, even where a solar home system is cheaper", default=False)
    voltage_limits: bool = f.flag("Keep the limits on voltage and current", default=True)
    line_cost_per_m: float | None = f.money("One price for every cable", "m", blank="each cable has its own price")
    make_up_buildings: bool = f.flag("Use a synthetic village until there are real buildings", default=False)
    buildings: Buildings | None = None
    terrain: Terrain | None = None

    def home_system_price(self, kwh_a_day: Any) -> Any:
        """The price of a solar home system that supplies this energy. It takes a number or an array."""
        return self.home_system_cost + self.home_system_cost_per_kwh * kwh_a_day

    @property
    def is_real(self) -> bool:
        """Made-up buildings are for looking at, and reach no budget."""
        return self.buildings is not None and not self.buildings.synthetic
