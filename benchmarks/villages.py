"""Seeded villages of the current format, and random places on the Overview's sliders."""

import numpy as np

import mgcore
from mgcore.project import keys

# The tracks of these sliders run from a quarter of the project's value to three times that value.
PRICES = ("generator.fuel_price", "battery.cost_per_kwh", "pv.cost_per_kw")
TRACKED = (*PRICES, "load.scale", "funding.tariff")
_WINDY = {"weather.monthly_wind_m_s": [7] * 12}
_ANY_BACKUP, _NO_GENERATOR = {"sizing.backup": "any"}, {"generator.enabled": False}
HARDER = {
    "wind": _WINDY,
    "any backup": _ANY_BACKUP,
    "no generator": _NO_GENERATOR,
    "a weak grid": {"utility.hours_a_day": 8},
    "a river": {"hydro.head_m": 20, "hydro.monthly_flow_l_s": [150] * 8 + [40] * 4},
    "an existing plant": {"existing": {"pv_kw": 4, "battery_kwh": 10, "generator_kw": 12}},
    "growing demand": {"load.growth_rate": 0.04},
    "wind and any backup": _WINDY | _ANY_BACKUP,
    "a weak grid and no generator": {"utility.hours_a_day": 16} | _NO_GENERATOR,
    "any backup and no whole units": _ANY_BACKUP | {"sizing.whole_units": False},
}


def village(number: int, settings: dict | None = None, most_homes: int = 400) -> mgcore.Project:
    """What a visitor gets from the page New village."""
    rng = np.random.default_rng(number)
    place = (round(rng.uniform(-12, 10), 2), round(rng.uniform(20, 36), 2))
    homes = int(rng.integers(50, most_homes))
    return mgcore.new_project(f"Village {number}", *place, homes, usual_mix=True, settings=settings)


def twenty_villages() -> list[tuple[str, mgcore.Project]]:
    """Ten as they come, of which three are large, and ten that are harder to search."""
    usual = [("as it comes", village(number, most_homes=400 if number < 7 else 3000)) for number in range(10)]
    return usual + [(kind, village(number, settings)) for number, (kind, settings) in enumerate(HARDER.items(), 10)]


def anywhere(project: mgcore.Project, rng: np.random.Generator, *moved: str) -> dict[str, float]:
    """A random value on the track of each of these sliders."""
    return {key: round(keys.value_of(project, key) * rng.uniform(0.25, 3), 3) for key in moved}


def with_every_slider_moved(project: mgcore.Project, seed: int) -> mgcore.Project:
    rng = np.random.default_rng([seed, *project.name.encode()])
    changes = anywhere(project, rng, *TRACKED) | {"finance.discount_rate": rng.integers(51) / 200}
    if project.utility.enabled:
        changes |= anywhere(project, rng, "utility.price_per_kwh")
    return mgcore.with_values(project, changes)
