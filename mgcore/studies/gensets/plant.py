"""The paper's eight configurations of PV and battery, and the days that stand for the year."""

import warnings
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mgcore.engine.ageing import wear_per_cycle
from mgcore.hours import DAYS, Array, by_day
from mgcore.inputs.year import build_year
from mgcore.language import msg
from mgcore.project import Project, bundled, with_values
from mgcore.project.equipment import Battery, BatteryEntry

DAYLIGHT = slice(7, 18)
PV_OVER_DEMAND = 1 / 0.75  # as the paper's Table 3 has it
EVENING_FROM_H = 18
HOURS_TO_EMPTY = 5  # Eq. 11j
START_SHARE = 0.8  # of the highest charge (Eq. 11d)
SUN_KINDS = ("poor", "usual", "good")
DAY_LABELS = dict(zip(SUN_KINDS, (msg("Poor sun"), msg("Usual sun"), msg("Good sun")), strict=True))

# 350 homes and a few facilities. The paper's counts are not at hand; these give about its peaks of 27, 20 and 12 kW.
_FACILITIES = {"water_pump": 1, "mill": 1, "small_shop": 3, "school": 1, "clinic": 1, "street_light": 10}
_HOMES = {"high": (130, 150, 70), "medium": (50, 165, 135), "low": (10, 40, 300)}


class Days(NamedTuple):
    """Each array has a row for each representative day."""

    names: list[str]
    weights: Array  # days a year
    load_kw: Array
    pv_per_kw: Array


@dataclass(frozen=True, eq=False)
class Plant:
    """All but the generators. Power is on the AC side."""

    label: str
    pv_kw: float
    battery_kwh: float
    battery: Battery
    year_load_kw: Array
    year_pv_per_kw: Array
    days: Days
    through_converter: float = 1  # of the battery's energy, there and back
    wear_per_cycle: float = 0

    @property
    def battery_kw(self) -> float:
        return self.battery_kwh / HOURS_TO_EMPTY

    @property
    def window_kwh(self) -> tuple[float, float]:
        return self.battery.soc_min * self.battery_kwh, self.battery.soc_max * self.battery_kwh

    @property
    def start_kwh(self) -> float:
        return max(self.window_kwh[0], START_SHARE * self.window_kwh[1])

    @property
    def one_way(self) -> float:
        return (self.battery.round_trip_efficiency * self.through_converter) ** 0.5


def with_its_demand(project: Project) -> Project:
    if project.gensets.demand == "project":
        return project
    homes = dict(
        zip(("household_high", "household_medium", "household_low"), _HOMES[project.gensets.demand], strict=True)
    )
    return with_values(project, {"load.customers": homes | _FACILITIES, "load.scale": 1})


def representative_days(load_kw: Array, pv_per_kw: Array, chosen: str = "all") -> Days:
    """k-means on each day's PV output. A day's demand is the mean of its cluster's."""
    from scipy.cluster.vq import kmeans2

    sun = by_day(pv_per_kw)
    # Starting from a cloudy, an average and a bright day needs no seed.
    first = sun[np.argsort(sun.sum(axis=1), kind="stable")[[DAYS // 20, DAYS // 2, -DAYS // 20]]]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # a cluster is empty if all days are alike
        centres, member = kmeans2(sun, first, iter=50, minit="matrix")
    found = [cluster for cluster in np.argsort(centres.sum(axis=1), kind="stable") if (member == cluster).any()]
    groups = dict(zip(SUN_KINDS if len(found) == 3 else ("usual", "good"), found, strict=False))
    if chosen != "all":
        groups = {chosen: groups.get(chosen, found[0])}
    counts = np.array([(member == cluster).sum() for cluster in groups.values()])
    means = [
        np.array([by_day(series)[member == cluster].mean(axis=0) for cluster in groups.values()])
        for series in (load_kw, pv_per_kw)
    ]
    return Days(list(groups), DAYS * counts / counts.sum(), *means)


def battery_size_kwh(evening_kwh: float, battery: BatteryEntry) -> float:
    """The size of the battery that supplies the evening's energy (the paper's Eq. 4)."""
    return evening_kwh / ((battery.soc_max - battery.soc_min) * battery.round_trip_efficiency)


def _batteries(project: Project) -> dict[str, Battery]:
    """The batteries to compare, by name: lead-acid, the project's type (or else Li-ion), and that type repurposed."""
    config, own = project.gensets, "li-ion" if project.battery.type == "lead-acid" else project.battery.type
    lead, lithium = (with_values(project, {"battery.type": name}).battery for name in ("lead-acid", own))
    worn = {
        "cost_per_kwh": config.repurposed_price * lithium.cost_per_kwh,
        "round_trip_efficiency": config.repurposed_efficiency,
        "soc_max": 0.9,
        "soc_min": 0.9 - config.repurposed_depth,
        "life_years": config.repurposed_life_years,
    }
    return {
        "lead-acid": lead,
        bundled.catalogue_label("battery", own): lithium,
        "repurposed": lithium.model_copy(update=worn),
    }


def _label(battery: str, with_pv: bool) -> str:
    """A configuration's name, from a name that `_batteries` gives."""
    if battery == "lead-acid":
        return msg("With PV and a lead-acid battery") if with_pv else msg("With a lead-acid battery")
    if battery == "repurposed":
        return msg("With PV and a repurposed battery") if with_pv else msg("With a repurposed battery")
    if with_pv:
        return msg("With PV and a {battery_type} battery", battery_type=battery)
    return msg("With a {battery_type} battery", battery_type=battery)


def plants(project: Project, own_pv_kw: float) -> list[Plant]:
    """The configurations in the order of the paper's Table 4, without those that the project rules out."""
    config, year = project.gensets, build_year(project)
    pv_per_kw = year.pv_per_kw * project.pv.link.efficiency * project.converter.inverter_efficiency
    days, day_kw = representative_days(year.load_kw, pv_per_kw, config.days), by_day(year.load_kw).mean(axis=0)
    pv_kw = (
        own_pv_kw if config.pv == "project" else int(config.pv) / 100 * PV_OVER_DEMAND * float(day_kw[DAYLIGHT].mean())
    )
    evening_kwh = float(np.roll(day_kw, -EVENING_FROM_H)[: config.battery_hours].sum())

    converter, whole = project.converter, project.sizing.whole_units and not config.listed
    through = converter.inverter_efficiency * converter.rectifier_efficiency if config.battery_inverter else 1

    def in_units(size: float, unit: float) -> float:
        return round(max(1, round(size / unit)) * unit, 9) if whole and unit and size else size

    def plant(label: str, pv_kw: float, battery: Battery | None = None) -> Plant:
        battery_kwh = in_units(battery_size_kwh(evening_kwh, battery), battery.unit_kwh) if battery else 0.0
        battery = battery or project.battery
        # The paper gives its other batteries a life in years alone.
        cycled = battery.type == project.battery.type or not config.listed
        worn = cycled * wear_per_cycle(project.model_copy(update={"battery": battery}))
        sizes = (in_units(pv_kw, project.pv.unit_kw), battery_kwh)
        return Plant(label, *sizes, battery, year.load_kw, pv_per_kw, days, through, worn)

    batteries, sunny = _batteries(project) if project.allows("battery") else {}, project.allows("pv")
    return [
        plant(msg("Generators alone"), 0.0),
        *[plant(msg("With PV"), pv_kw)] * sunny,
        *(plant(_label(name, with_pv=False), 0.0, battery) for name, battery in batteries.items()),
        *(plant(_label(name, with_pv=True), pv_kw, battery) for name, battery in batteries.items() if sunny),
    ]
