"""The table that describes neighbouring villages and the lines that could join them (Dunham and others)."""

from itertools import pairwise
from typing import Any, Self

from pydantic import model_validator

from mgcore.errors import suggestion
from mgcore.hours import DAYS
from mgcore.language import joined, msg
from mgcore.project import fields as f

MAX_VILLAGES = 20
FOUR_CORES = 0.87  # of a two-core cable's current, since they shed heat less well


def _count(label: str) -> Any:
    return f.integer(label, "", 0, 1_000_000, blank="the project's demand, if the village has no counts at all")


class Village(f.Table):
    name: str = f.text("Village", 1, 40)
    scale: float = f.fraction("Demand level", 0.001, 1000, default=1)
    homes: int | None = _count("Homes")
    shops: int | None = _count("Shops")
    schools: int | None = _count("Schools")
    latitude: float | None = f.number("Latitude", "°", -90, 90, blank="the village's lines need lengths")
    longitude: float | None = f.number("Longitude", "°", -180, 180, blank="the village's lines need lengths")


class Line(f.Table):
    start: str = f.text("From village", 1, 40)
    end: str = f.text("To village", 1, 40)
    length_km: float | None = f.number("Length", "km", 0, 20_000, blank="the straight distance")


class Cable(f.Table):
    area_mm2: float = f.number("Cross-section", "mm²", 0.1, 5000)
    conductance: float = f.number("Conductance of 1 km", "S", 1e-4, 1e9, help="The value is for the loop of two wires.")
    susceptance: float = f.number("Inductive susceptance of 1 km", "S", 0, 1e9, default=0)
    cost_per_km: float = f.money("Price", "km")
    most_a: float | None = f.number(
        "Maximum current", "A", 0.1, 1e6, blank="assumed from the cable's cross-section and conductance"
    )

    @property
    def ohm_per_m(self) -> complex:
        """Of one conductor; the conductance is that of a km of both."""
        return 1 / complex(self.conductance, -self.susceptance) / 2000

    def rating_a(self, three_phase: bool) -> float:
        """Assumed: a conductor may shed the heat that uGridNet's aerial bundles do, and less beside two others."""
        return (
            self.most_a or (FOUR_CORES if three_phase else 1) * (6.6 * self.area_mm2**0.26 / self.ohm_per_m.real) ** 0.5
        )


class PVPrice(f.Table):
    size_kw: float = f.number("Plant size", "kW", 0.01, 1e6)
    factor: float = f.number("Price per kW, as a multiple of the project's", "", 0.01, 100)


# Appendix D, whose admittances are in siemens. Its last conductance is misprinted as 1.432.
_CABLES = (
    (4, 0.107, 0.001, 9810),
    (6, 0.161, 0.002, 11030),
    (10, 0.267, 0.006, 13090),
    (16, 0.424, 0.015, 15790),
    (25, 0.667, 0.036, 19530),
    (35, 0.924, 0.067, 23320),
    (50, 1.244, 0.122, 28510),
    (70, 1.785, 0.244, 38190),
    (95, 2.432, 0.460, 48480),
)
_PV_PRICES = ((1, 4), (5, 2.4), (10, 1.9), (25, 1.45), (50, 1.2), (100, 1))


class Network(f.Table):
    villages: tuple[Village, ...] = f.rows(
        "Villages",
        Village,
        0,
        MAX_VILLAGES,
        default=tuple(Village(name=name) for name in ("Centre", "East", "West")),
        help="The order of the villages does not matter.",
        source="assumed: two neighbours like this village",
    )
    lines: tuple[Line, ...] = f.rows(
        "Lines that could be built",
        Line,
        0,
        MAX_VILLAGES,
        default=(),
        help="If the table is empty and all villages have coordinates, the shortest set of lines that links them "
        "is used. If it is empty and some lack coordinates, each village is linked to the largest.",
    )
    distance_km: float | None = f.number(
        "Distance, if no lines or coordinates are given",
        "km",
        0,
        20_000,
        default=0.4,
        source=f.ASSUMED,
        blank="not known",
    )
    cables: tuple[Cable, ...] = f.rows(
        "Available cables",
        Cable,
        1,
        12,
        default=tuple(Cable(**dict(zip(Cable.model_fields, row, strict=False))) for row in _CABLES),
        source="Dunham and others, appendix D, with the misprint for 95 mm² corrected",
        help="Each line gets the cheapest cable that keeps its voltage and current within the limits.",
    )
    further_plant_per_year: float = f.money(
        "Running costs of each additional plant",
        "year",
        default=0,
        help="These are in addition to the costs of the plant's equipment. A single shared plant avoids them.",
    )
    price_curve: bool = f.flag(
        "Price PV by the cost curve", default=False, help="If this is off, the project's PV price is used."
    )
    curve_has_converter: bool = f.flag("The curve includes the battery inverter", default=False)
    pv_prices: tuple[PVPrice, ...] = f.rows(
        "PV cost curve",
        PVPrice,
        1,
        8,
        default=tuple(PVPrice(size_kw=kw, factor=factor) for kw, factor in _PV_PRICES),
        help="Small plants cost more per kW.",
        source="assumed: the paper's curve is a figure that we lack",
    )
    three_phase: bool = f.flag("Balanced three-phase", default=False)
    three_phase_price: float = f.number(
        "Three-phase line price, as a multiple of single-phase", "", 0.1, 10, default=1.5, source=f.ASSUMED
    )
    voltage_v: float = f.number(
        "Voltage, phase to neutral",
        "V",
        12,
        100_000,
        default=230,
        source="Dunham and others",
        help="The voltage at a socket, which is 230 V in most countries.",
    )
    voltage_limit: float = f.fraction(
        "Maximum voltage drop",
        0.005,
        0.4,
        default=0.1,
        source="Dunham and others",
        help="The limit applies from the plant to the farthest village, in the worst hour.",
    )
    power_factor: float = f.number("Power factor", "", 0.5, 1, default=0.9, source=f.ASSUMED)
    first_day: int | None = f.integer(
        "First of the 30 days used for sizing",
        "",
        1,
        DAYS - 29,
        blank="the whole year",
        help="The paper sizes the plants on 30 days. "
        "The plants are then enlarged until they are sufficient for the whole year.",
    )
    time_limit_s: float = f.number("Time limit", "s", 0.001, 180, default=60)

    @model_validator(mode="after")
    def _is_radial(self) -> Self:
        group = {village.name: {village.name} for village in self.villages}
        if len(group) < len(self.villages):
            raise f.ConflictError(msg("Each row of {key} needs a different name.", key="network.villages"))
        placed = {village.name for village in self.villages if None not in (village.latitude, village.longitude)}
        for line in self.lines:
            for name in (line.start, line.end):
                if name not in group:
                    raise f.ConflictError(
                        joined(
                            msg('network.lines names "{name}", which is not one of the villages.', name=name),
                            suggestion(name, group),
                        )
                    )
            if line.end in group[line.start]:
                raise f.ConflictError(
                    msg(
                        "The line from {start} to {end} closes a loop. The layout must be radial: "
                        "remove one line of the loop.",
                        start=line.start,
                        end=line.end,
                    )
                )
            if line.length_km is None and not {line.start, line.end} <= placed:
                raise f.ConflictError(
                    msg(
                        "The line from {start} to {end} needs a length, or coordinates at both ends.",
                        start=line.start,
                        end=line.end,
                    )
                )
            linked = group[line.start] | group[line.end]
            group |= dict.fromkeys(linked, linked)
        totals = [(point.size_kw, point.size_kw * point.factor) for point in self.pv_prices]
        if any(b[0] <= a[0] or b[1] < a[1] for a, b in pairwise(totals)):
            raise f.ConflictError(
                msg("network.pv_prices must be in order of rising size, and a larger plant cannot cost less in total.")
            )
        return self
