"""A project's buildings with their demand, and the layout that its sizing and budget then rest on."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np

from mgcore import words
from mgcore.errors import InputError
from mgcore.geography.plane import Plane
from mgcore.hours import DAYS, Array, by_day
from mgcore.inputs.demand import MOTORS_KW, daily_kwh, demand_by_year, demand_kw
from mgcore.inputs.elasticity import load_at_tariff
from mgcore.language import advice, joined, msg
from mgcore.project import Project, bundled, with_values
from mgcore.project.layout import MAX_BUILDINGS, Buildings, Layout, Terrain
from mgcore.project.site import Load

if TYPE_CHECKING:  # `wires` is slow to import, and most projects have no layout
    from mgcore.wires.landscape import Landscape
    from mgcore.wires.loads import Demand
    from mgcore.wires.scheme import Scheme

WIDEST_KM = 30  # from the middle
ONE_PHASE_KW = 7  # assumed: the most that a customer draws from one phase
FROM_LAYOUT = msg("the village layout")
HOMES = ("household_high", "household_medium", "household_low")
OTHERS = {"s": "small_shop", "m": "mill", "p": "water_pump", "e": "school", "c": "clinic"}
_DRAWN_AS_SHOPS = ("larger_business", "place_of_worship")  # a map has no letter for them
_WITH_NO_BUILDING = ("street_light", "telecom_tower")
NO_BUILDINGS = joined(
    msg("The project has no buildings."),
    advice("Give a file of buildings with --buildings, or on the Village layout page."),
)


def buildings_of(project: Project) -> Buildings:
    if project.layout.buildings:
        return project.layout.buildings
    if not project.layout.make_up_buildings:
        raise InputError(NO_BUILDINGS)
    return _made_up(counted_kinds(project.load) or "h" * 100, project.site.latitude, project.site.longitude)


def shapes_of(terrain: Terrain, plane: Plane | None = None) -> list[tuple[str, Any]]:
    """Each "road", "bridge" and "obstacle", in degrees with east first, or in metres on a `plane`."""
    import shapely

    points = np.column_stack([terrain.longitude, terrain.latitude])
    points = plane.projected(points) if plane else points
    rings, found = iter(np.split(points, np.cumsum(terrain.points, dtype=int)[:-1])), []
    for letters in re.findall("ai*|.", terrain.kinds):
        outline, *holes = (next(rings) for _ in letters)
        shape = shapely.Polygon(outline, holes) if letters[0] == "a" else shapely.LineString(outline)
        found.append(({"r": "road", "b": "bridge"}.get(letters, "obstacle"), shape))
    return found


def counted_kinds(load: Load) -> str:
    """A letter for each of the project's customers that has a building."""
    counts = {letter: getattr(load.customers, kind) for letter, kind in OTHERS.items()}
    counts["s"] += sum(getattr(load.customers, kind) for kind in _DRAWN_AS_SHOPS)
    counts["h"] = sum(getattr(load.customers, kind) for kind in HOMES)
    return "".join(letter * count for letter, count in counts.items()) if load.source == "village" else ""


@lru_cache(maxsize=4)
def _made_up(kinds: str, latitude: float, longitude: float) -> Buildings:
    """Along three roads, with the shops in the middle and a few farms far out."""
    if len(kinds) > MAX_BUILDINGS:
        raise InputError(
            msg(
                "The village has {customers} customers, but a layout can have at most {limit}.",
                customers=words.fixed(len(kinds)),
                limit=words.fixed(MAX_BUILDINGS),
            )
        )
    rng, count = np.random.default_rng(1), len(kinds)
    out_m = np.sort(abs(rng.normal(0, 14 * count**0.5, count)))
    places = (out_m + 1j * rng.normal(0, 12 + out_m / 9)) * np.exp(1j * rng.choice([0.2, 2.3, 3.9], count))
    farms = slice(count - count // 30, count)
    places[farms] *= np.exp(1j * rng.uniform(-1, 1, count // 30))
    north, east = Plane(latitude, longitude).degrees(places)
    return Buildings(latitude=north.tolist(), longitude=east.tolist(), kinds=kinds, synthetic=True)


def _home_shares(load: Load) -> dict[str, float]:
    counts, usual = [getattr(load.customers, kind) for kind in HOMES], bundled.customers()["share_of_homes"]
    if load.source == "village" and sum(counts):
        return {kind: count / sum(counts) for kind, count in zip(HOMES, counts, strict=True)}
    return usual | {HOMES[-1]: 1 - sum(usual.values())}


def counts_for(load: Load, kinds: str) -> dict[str, Any]:
    """The changes that make these buildings the project's customers. The mix of homes stays."""
    shares, homes = _home_shares(load), kinds.count("h")
    counts = np.diff(np.round(homes * np.cumsum([0, *(shares[kind] for kind in HOMES)]))).astype(int).tolist()
    found = dict(zip(HOMES, counts, strict=True)) | {kind: kinds.count(letter) for letter, kind in OTHERS.items()}
    kept = {kind: getattr(load.customers, kind) * (load.source == "village") for kind in _WITH_NO_BUILDING}
    return {"load.customers": found | kept}


def _demand(load: Load, kinds: str, layout: Layout, years: int, offset_h: float) -> Demand:
    watts = {kind: np.array(day) for kind, day in bundled.customers()["watts"].items()}
    day_kw = {kind: load.scale * daily_kwh(load, kind) * day / day.sum() for kind, day in watts.items()}
    by_letter = {letter: day_kw[kind] for letter, kind in OTHERS.items()} | {"x": np.zeros(24)}
    by_letter["h"] = sum(share * day_kw[kind] for kind, share in _home_shares(load).items())
    shops = {kind: getattr(load.customers, kind) for kind in ("small_shop", *_DRAWN_AS_SHOPS)}
    if any(shops[kind] for kind in _DRAWN_AS_SHOPS):
        by_letter["s"] = np.average([day_kw[kind] for kind in shops], axis=0, weights=[*shops.values()])
    mean_kw, days_kw = np.array([by_letter[letter] for letter in kinds]), by_day(demand_kw(load, offset_h))
    if load.source != "village":  # the project's own day is shared out, by what each kind usually uses
        mean_kw = np.outer(mean_kw.sum(axis=1) / max(1e-12, mean_kw.sum()), days_kw.mean(axis=0))
    factor = float(days_kw.max() / days_kw.mean(axis=0).max() * demand_by_year(load, years).max())
    largest = load.largest_motor_kw
    motors = {"m": MOTORS_KW["mill"] if largest is None else largest}
    motors["p"] = MOTORS_KW["water_pump"] if largest is None else min(largest, MOTORS_KW["water_pump"])
    motor_kw, highest_kw = np.array([motors.get(letter, 0) for letter in kinds]), factor * mean_kw.max(axis=1)
    excess_kw = np.where(motor_kw > 0, np.maximum(0, motor_kw - highest_kw), (layout.own_peak - 1) * highest_kw)
    own_kw = highest_kw + excess_kw
    start_kva = np.where(motor_kw > 0, load.motor_start_kva_per_kw * motor_kw, own_kw * (own_kw > ONE_PHASE_KW))
    from mgcore.wires.loads import Demand

    return Demand(mean_kw, factor, excess_kw, start_kva, load.power_factor, layout.voltage_v)


def _worth(demand: Demand, layout: Layout, years: int, rate: float) -> Array:
    """A home system's cost over the project's life, less that of making the same energy at the plant."""
    kwh_a_day, discount, life = (
        demand.mean_kw.sum(axis=1),
        (1 + rate) ** -np.arange(years + 1.0),
        layout.home_system_life_years,
    )
    systems = discount[:-1:life].sum() - discount[-1] * (-years % life) / life
    return systems * layout.home_system_price(kwh_a_day) - discount[1:].sum() * DAYS * kwh_a_day * layout.energy_cost


def scheme_for(project: Project) -> tuple[Scheme, Plane]:
    return _scheme(buildings_of(project), project.layout, *_terms_of(project))


def straight_scheme_for(project: Project) -> Scheme:
    """The same customers on straight lines, as if there were no roads and no obstacles."""
    if (scheme := scheme_for(project)[0]).is_straight:
        return scheme
    plain = project.layout.model_copy(update={"terrain": None, "connect_all": True})
    return _scheme(buildings_of(project), plain, *_terms_of(project), scheme.wiring.tree.connected.tobytes())[0]


def _terms_of(project: Project) -> tuple[Load, int, float, float]:
    return load_at_tariff(project), project.finance.years, project.finance.real_rate, project.site.clock_offset_h


@lru_cache(maxsize=8)
def _landscape(terrain: Terrain, middle: tuple[float, float], places: bytes, factor: float) -> Landscape | None:
    """It is kept, since routes are kept by which landscape they are on."""
    from mgcore.wires.landscape import landscape_of

    return landscape_of(shapes_of(terrain, Plane(*middle)), np.frombuffer(places, complex), factor)


@lru_cache(maxsize=8)
def _scheme(
    buildings: Buildings, layout: Layout, load: Load, years: int, rate: float, offset_h: float, only: bytes = b""
) -> tuple[Scheme, Plane]:
    from mgcore.wires.scheme import scheme_of

    plane, wanted = Plane(buildings.latitude, buildings.longitude), np.array([*buildings.kinds]) != "x"
    homes, given = (
        plane.metres(buildings.latitude, buildings.longitude),
        (layout.plant_latitude, layout.plant_longitude),
    )
    if not wanted.any():
        raise InputError(msg("Every building is marked as left out."))
    if given.count(None) == 1:
        raise InputError(msg("Give both layout.plant_latitude and layout.plant_longitude, or neither."))
    plant = None if None in given else complex(plane.metres(*np.array(given))[0])
    home_km, plant_km = abs(homes).max() / 1000, abs(plant or 0) / 1000
    if max(home_km, plant_km) > WIDEST_KM:
        far, limit = words.amount(home_km if home_km > WIDEST_KM else plant_km, "km"), words.amount(WIDEST_KM, "km")
        raise InputError(
            msg(
                "A building is {distance} from the village's centre, over the limit of {limit}.",
                distance=far,
                limit=limit,
            )
            if home_km > WIDEST_KM
            else msg(
                "The plant is {distance} from the village's centre, over the limit of {limit}.",
                distance=far,
                limit=limit,
            )
        )
    demand = _demand(load, buildings.kinds, layout, years, offset_h)
    places, middle = (
        np.sort(np.append(homes, [plant] * (plant is not None))).tobytes(),
        (plane.latitude, plane.longitude),
    )
    land = _landscape(layout.terrain, middle, places, layout.off_road_factor) if layout.terrain else None
    wanted = np.frombuffer(only, bool) if only else wanted
    return scheme_of(homes, wanted, _worth(demand, layout, years, rate), demand, layout, plant, land, bool(only)), plane


def distribution_losses(project: Project) -> float:
    if project.is_institution:
        return 0.0
    if not project.layout.is_real:
        return project.funding.distribution_losses
    return losses_of(scheme_for(project)[0], project.layout)


def losses_of(scheme: Scheme, layout: Layout) -> float:
    return min(0.5, scheme.line_losses + layout.other_losses)


def with_wires_built(project: Project) -> Project:
    """The layout's figures take the guesses' place, and then stay as they are whatever else is changed."""
    if not project.layout.is_real:
        return project
    scheme = scheme_for(project)[0]
    count, meter = int(scheme.wiring.tree.connected.sum()), project.layout.connection_cost
    figures: dict[str, Any] = {
        "funding.distribution_per_connection": max(0.0, sum(scheme.costs.values()) / count - meter),
        "funding.meter_per_connection": meter,
        "funding.distribution_losses": losses_of(scheme, project.layout),
    }
    if project.funding.design_from != "network":  # there, every village's customers count
        figures["funding.connections"] = count
    if project.layout.budget_home_systems:
        unwired = (np.array([*buildings_of(project).kinds]) != "x") & ~scheme.worthwhile
        figures["funding.home_systems"] = int(unwired.sum())
        if unwired.any():
            kwh_a_day = float(scheme.demand.mean_kw[unwired].sum(axis=1).mean())
            figures["funding.home_system_price"] = project.layout.home_system_price(kwh_a_day)
    sources = project.sources | dict.fromkeys(figures, FROM_LAYOUT)
    return with_values(project, figures | {"layout.buildings": None, "layout.terrain": None, "sources": sources})
