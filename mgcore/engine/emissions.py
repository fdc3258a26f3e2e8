"""The generator's pollutants, by the factors of Nair's Table B.22."""

from mgcore.language import msg
from mgcore.project.equipment import Generator

POLLUTANTS = {
    "co2": "CO₂",
    "co": "CO",
    "nox": "NOx",
    "so2": "SO₂",
    "voc": msg("Volatile organics"),
    "pm": msg("Particulates"),
}


def factors_kg_per_kwh(generator: Generator) -> dict[str, float]:
    return {name: getattr(generator, f"{name}_g_per_kwh") / 1000 for name in POLLUTANTS}


def total_kg_per_kwh(generator: Generator) -> float:
    return sum(factors_kg_per_kwh(generator).values())
