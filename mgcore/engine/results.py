"""A design's outcome as plain data."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, is_dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mgcore import words
from mgcore.engine.ageing import PER_YEAR
from mgcore.engine.batch import Batch
from mgcore.engine.evaluator import MOST_FROM_FIRST_CHARGE, OBJECTIVES, Evaluator
from mgcore.engine.ratings import needs_full_backup
from mgcore.hours import Array
from mgcore.inputs.checks import data_notes, input_warnings
from mgcore.project.parts import (
    BATTERY,
    CONVERTER,
    FORMING_ROWS,
    GENERATOR,
    PART_BY_NAME,
    PARTS,
    SIZE_KEYS,
    SOURCE_ROWS,
    SWITCHABLE,
)

TROPIC_DEG = 23.44


def _with_further_parts(sizes: type) -> type:
    """Give the class a field for each part of the table that it does not name."""
    for key in SIZE_KEYS[len(sizes.__annotations__) :]:
        sizes.__annotations__[key] = float
        setattr(sizes, key, 0.0)
    return sizes


@dataclass(frozen=True)
@_with_further_parts
class Sizes:
    pv_kw: float
    wind_kw: float
    battery_kwh: float
    generator_kw: float
    converter_kw: float
    tidal_kw: float = 0.0
    hydro_kw: float = 0.0

    def array(self) -> Array:
        return np.array([getattr(self, key) for key in SIZE_KEYS])

    def as_settings(self) -> dict[str, float]:
        """The changes that make this the project's [design]."""
        return {f"design.{key}": getattr(self, key) for key in SIZE_KEYS}

    def describe(self) -> str:
        return described({part.name: [getattr(self, part.size_key)] for part in PARTS})


def described(sizes: Mapping[str, Sequence[float]]) -> str:
    """'72 kW of solar PV, a 212 kWh battery and generators of 8 and 4 kW', from each part's machines."""
    phrases = []
    for part in map(PART_BY_NAME.__getitem__, SWITCHABLE):
        machines = [size for size in sizes[part.name] if size > 0]
        total = words.amount(sum(machines), part.unit)
        if part.name == "generator" and machines[1:]:
            phrases.append(f"generators of {words.listing([*map(words.short, machines)])} kW")
        elif machines:
            counted = part.name in ("battery", "generator")
            phrases.append(f"{words.article(total)} {part.noun}" if counted else f"{total} of {part.noun}")
    return words.listing(phrases) or "no equipment"


@dataclass(frozen=True, eq=False)
class Result:
    """One design's life. Yearly figures are means over it and over the years of weather, and
    energy is counted at the plant.

    What is not defined, such as the cost of no energy, is NaN. `notes` say which inputs are synthetic or repaired.
    They are among the `warnings` too.
    """

    design: Sizes
    objective: float
    npc: float
    lcoe: float
    baseline_lcoe: float
    capital: float
    annual_cost: float
    served_kwh: float
    unmet_fraction: float
    dumped_fraction: float
    renewable_fraction: float
    generator_kwh: float
    generator_hours: float
    generator_starts: float
    fuel_used: float
    co2_kg: float
    emissions_kg: float
    battery_cycles: float
    first_charge_fraction: float
    terms: dict[str, float]
    feasible: bool
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    worst_unmet_fraction: float = field(default=math.nan, kw_only=True)
    shortage_fraction: float = field(default=math.nan, kw_only=True)
    # The even yearly energy with the same present value as what is served: `annual_cost` over `lcoe`.
    levelised_kwh: float = field(default=math.nan, kw_only=True)
    dispatch: dict[str, Any] = field(default_factory=dict, kw_only=True)  # how it is run, by the keys of [dispatch]
    import_kwh: float = field(default=0.0, kw_only=True)
    export_kwh: float = field(default=0.0, kw_only=True)
    critical_unmet_fraction: float = field(default=0.0, kw_only=True)  # of the worst year's critical demand
    utility: dict[str, Any] = field(default_factory=dict, kw_only=True)  # how it uses a grid, by the keys of [utility]

    @property
    def uses_grid(self) -> bool:
        return self.utility.get("mode", "unused") != "unused"

    @property
    def fossil_fraction(self) -> float:
        return self.terms["fossil"]

    @property
    def emissions_ratio(self) -> float:
        return self.terms["emissions"]

    def to_dict(self) -> dict[str, Any]:
        """The result as strict JSON values, without its hourly series."""
        return {item.name: plain(getattr(self, item.name)) for item in fields(self) if item.repr}


def plain(value: Any) -> Any:
    """Any study's data as strict JSON values: None stands for NaN and infinity."""
    if isinstance(value, pd.DataFrame):
        return plain(value.to_dict("index"))
    if hasattr(value, "to_dict"):
        return value.to_dict()
    if is_dataclass(value):
        return {item.name: plain(getattr(value, item.name)) for item in fields(value) if item.repr}
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def warnings_by_design(evaluator: Evaluator, batch: Batch) -> list[tuple[str, ...]]:
    """Each design's warnings, followed by those that hold for the whole project."""
    project, figures = evaluator.project, batch.figures
    breaches, sizes = evaluator.breaches(batch.sizes, figures, batch.yearly), batch.sizes
    stores, burns, never = sizes[BATTERY] > 0, sizes[GENERATOR] > 0, np.zeros(sizes.shape[1], bool)
    unformed = sizes[SOURCE_ROWS].any(axis=0) & ~stores & ~sizes[FORMING_ROWS].any(axis=0)
    when = " in the worst year" * (len(evaluator.demand_by_year_kwh) * evaluator.weather_count > 1)
    seasonal = abs(project.site.latitude) > TROPIC_DEG and project.weather.source == "monthly"
    checks = {
        "This design serves no demand, so its cost of generation is not defined.": figures["served_kwh"] == 0,
        "The battery's first charge, not the design, is serving the load: the battery starts the year "
        "full and is not refilled. Add generation or choose a smaller battery.": (
            figures["first_charge_fraction"] > MOST_FROM_FIRST_CHARGE
        ),
        f"Unmet demand is above the limit of {words.percent(project.sizing.max_unmet)} (sizing.max_unmet){when}.": (
            breaches["unmet"] > 0
        ),
        "Unmet critical demand is above its limit (sizing.max_critical_unmet).": breaches.get("critical", never) > 0,
        f"Capacity shortage is above its limit (sizing.max_shortage){when}.": breaches.get("shortage", never) > 0,
        **{text: found for text, (_, found) in too_small(evaluator, sizes).items()},
        f"The battery goes through more than its life of {words.amount(project.battery.life_cycles, 'cycles')} before "
        "it is replaced by age, so a real one would fail sooner. Change battery.replace_by to count its cycles.": (
            _outlives_its_cycles(evaluator, figures["battery_cycles"])
        ),
        "With no battery and no generator, nothing can hold the frequency, so a real plant would serve no one.": (
            unformed & ~burns & (not evaluator.has_grid)
        ),
        "With no battery and no generator, nothing can hold the frequency in a cut, so a real plant would serve no one "
        "then. Set dispatch.needs_grid_former to allow for that.": (
            unformed & ~burns & (evaluator.has_grid and not project.dispatch.needs_grid_former)
        ),
        "With no battery, renewables cannot hold the frequency alone: a real plant's generator would run in every "
        "hour, and burn more than shown. Set dispatch.needs_grid_former to allow for that.": (
            unformed & burns & (not project.dispatch.needs_grid_former)
        ),
        "Outside the tropics, designs with no generator on synthetic weather have missed a real year's capital by "
        "−27 to +46 %. Use a real year of weather.": seasonal & ~burns & stores & (not evaluator.has_grid),
    }
    shared = [*input_warnings(project), *data_notes(project)]
    if evaluator.baseline.generator_kw < evaluator.peak_kw:
        shared.insert(
            0,
            f"The comparison generator (baseline.generator_kw, {words.amount(evaluator.baseline.generator_kw, 'kW')})"
            f" is smaller than the peak demand of {words.amount(evaluator.peak_kw, 'kW')}, so the generator "
            "alone looks cheaper than it would be.",
        )
    if (ratings := evaluator.ratings) and needs_full_backup(project) and not ratings.full_backup:
        shared.insert(
            0,
            f"A full backup needs a generator of {words.amount(ratings.least()[GENERATOR], 'kW')}, but the project "
            "allows only a smaller one (sizing.generator_kw). It cannot carry the village alone.",
        )
    # A few combinations serve any number of designs.
    codes = np.sum([found << bit for bit, found in enumerate(checks.values())], axis=0).tolist()
    by_code = {code: (*(text for bit, text in enumerate(checks) if code >> bit & 1), *shared) for code in set(codes)}
    return [by_code[code] for code in codes]


def _outlives_its_cycles(evaluator: Evaluator, cycles_a_year: Array) -> NDArray[np.bool_]:
    project, wear_a_year = evaluator.project, evaluator.ageing.traits[BATTERY, PER_YEAR]
    years_in_use = 1 / max(wear_a_year, 1 / project.finance.years)
    return (project.battery.replace_by == "calendar") & (cycles_a_year * years_in_use > project.battery.life_cycles)


def too_small(evaluator: Evaluator, sizes: Array) -> dict[str, tuple[str, NDArray[np.bool_]]]:
    """By the warning on each rule of ratings: the setting that lifts the rule, and which designs break it."""
    if not (ratings := evaluator.ratings):
        return {}
    least, stores = ratings.least(), sizes[BATTERY] > 0
    weak = ratings.applies(sizes) & (sizes < (1 - 1e-9) * least[:, None])
    motor = f" and start a motor of {words.amount(ratings.motor_kw, 'kW')}" if ratings.motor_kw else ""
    duty = f"To carry the brief peak of {words.amount(ratings.brief_peak_kw, 'kW')}{motor}"
    converter, battery, generator = (
        f"{words.amount(least[row], PARTS[row].unit)} of {PARTS[row].noun}" for row in (CONVERTER, BATTERY, GENERATOR)
    )
    any_peak, any_backup = "set sizing.carry_the_peak = false", 'set sizing.backup to "any"'
    return {
        f"{duty}, a design with a battery needs at least {converter} and {battery} (sizing.carry_the_peak).": (
            any_peak,
            weak[CONVERTER] | weak[BATTERY],
        ),
        f"{duty}, a design with no battery needs at least {generator} (sizing.carry_the_peak).": (
            any_peak,
            weak[GENERATOR] & ~stores & ratings.carry_the_peak,
        ),
        f"{duty} alone, a full backup needs at least {generator} (sizing.backup).": (
            any_backup,
            weak[GENERATOR] & (stores | (not ratings.carry_the_peak)),
        ),
    }


def results_of(evaluator: Evaluator, batch: Batch) -> list[Result]:
    notes = data_notes(evaluator.project)
    figures: dict[str, Any] = {name: values.tolist() for name, values in batch.figures.items()}
    return [
        Result(
            design=Sizes(*batch.sizes[:, index].tolist()),
            baseline_lcoe=evaluator.baseline.lcoe,
            terms=dict(zip(OBJECTIVES, batch.terms[:, index].tolist(), strict=True)),
            feasible=bool(batch.violation[index] == 0),
            warnings=warnings,
            notes=notes,
            dispatch=evaluator.ways[batch.ways[index]][0]._asdict(),
            utility=evaluator.ways[batch.ways[index]][1]._asdict() if evaluator.has_grid else {},
            **{name: values[index] for name, values in figures.items()},
        )
        for index, warnings in enumerate(warnings_by_design(evaluator, batch))
    ]
