"""The table that lists equipment that is already there."""

from typing import Any

from mgcore.project import fields as f

_HALF = "half the life of a new one (assumed)"


def _size(label: str, unit: str, note: str = "The design keeps this equipment, and may add more.") -> Any:
    return f.number(
        f"{label}: existing size",
        unit,
        0,
        f.MAX_SIZE,
        default=0,
        help=f"Existing equipment has no capital cost. {note}",
    )


def _years_left(label: str) -> Any:
    return f.number(f"{label}: life left", "years", 0, 100, above_low=True, blank=_HALF)


class Existing(f.Table):
    generator_kw: float = _size("Generator", "kW", "A design with any other size buys a new generator.")
    generator_hours_left: float | None = f.number("Generator: life left", "running hours", 1, 1e7, blank=_HALF)
    fuel_a_month: float | None = f.number(
        "Generator: fuel burnt now",
        "{fuel}/month",
        0,
        1e9,
        help="If this fuel is not enough for every hour that has no other supply, the site is assumed to have no "
        "power in the remaining hours.",
        blank="the generator runs whenever it is needed",
    )
    pv_kw: float = _size("Solar PV", "kW")
    pv_years_left: float | None = _years_left("Solar PV")
    battery_kwh: float = _size("Battery", "kWh")
    battery_years_left: float | None = _years_left("Battery")
    converter_kw: float = _size("Battery inverter", "kW")
    converter_years_left: float | None = _years_left("Battery inverter")
