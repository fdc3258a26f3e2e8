"""A design's outcome as plain data."""

import math
from collections.abc import Callable, Mapping, Sequence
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
from mgcore.language import advice, joined, msg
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

_SERVES_NOTHING = msg("This design serves no demand, so its cost of generation is not defined.")
_LIVES_ON_FIRST_CHARGE = joined(
    msg(
        "The battery's first charge, not the design, supplies the demand: the battery starts the year full and is "
        "not recharged."
    ),
    advice("Add generation or choose a smaller battery."),
)
_CRITICAL_UNMET = msg("The unmet share of the critical load is above its limit (sizing.max_critical_unmet).")
_UNFORMED = msg("With no battery and no generator, nothing can hold the frequency, so a real plant would serve no one.")
_MODEL_THE_FREQUENCY = advice("To include this in the results, set dispatch.needs_grid_former = true.")
_UNFORMED_IN_A_CUT = joined(
    msg(
        "With no battery and no generator, nothing can hold the frequency in a power cut, so a real plant would "
        "serve no one then."
    ),
    _MODEL_THE_FREQUENCY,
)
_GENERATOR_MUST_FORM = joined(
    msg(
        "With no battery, renewables cannot hold the frequency alone: a real plant's generator would run in every "
        "hour, and burn more fuel than is shown."
    ),
    _MODEL_THE_FREQUENCY,
)
_SEASONAL = joined(
    msg(
        "Outside the tropics, synthetic weather is a poor guide for a design with no generator. In tests, the capital "
        "cost differed by −27 to +46 % from the cost with a real year of weather."
    ),
    advice("Use a real year of weather."),
)
_ANY_PEAK = advice("Set sizing.carry_the_peak = false.")
_ANY_BACKUP = advice('Set sizing.backup = "any".')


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


_SIZED: dict[str, Callable[[str], str]] = {
    "pv": lambda size: msg("{size} of solar PV", size=size),
    "wind": lambda size: msg("{size} of wind", size=size),
    "tidal": lambda size: msg("{size} of tidal", size=size),
    "hydro": lambda size: msg("{size} of hydro", size=size),
    "battery": lambda size: msg("a battery of {size}", size=size),
    "generator": lambda size: msg("a generator of {size}", size=size),
    "converter": lambda size: msg("a battery inverter of {size}", size=size),
}


def with_its_size(name: str, size: float) -> str:
    """A component as it reads in a sentence, such as '72 kW of solar PV' or 'a battery of 212 kWh'."""
    part = PART_BY_NAME[name]
    amount = words.amount(size, part.unit)
    return _SIZED[name](amount) if name in _SIZED else msg("{size} of {source}", size=amount, source=part.noun)


def described(sizes: Mapping[str, Sequence[float]]) -> str:
    """'72 kW of solar PV, a battery of 212 kWh and generators of 8 and 4 kW', from each component's machines."""
    phrases = []
    for name in SWITCHABLE:
        machines = [size for size in sizes[name] if size > 0]
        if name == "generator" and machines[1:]:
            phrases.append(msg("generators of {sizes} kW", sizes=words.listing([*map(words.short, machines)])))
        elif machines:
            phrases.append(with_its_size(name, sum(machines)))
    return joined(words.listing(phrases)) if phrases else msg("no equipment")  # `joined` keeps the list English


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
    has_many_years = len(evaluator.demand_by_year_kwh) * evaluator.weather_count > 1
    seasonal = abs(project.site.latitude) > TROPIC_DEG and project.weather.source == "monthly"
    unmet, shortage = _above_the_limits(project.sizing.max_unmet, has_many_years)
    checks = {
        _SERVES_NOTHING: figures["served_kwh"] == 0,
        _LIVES_ON_FIRST_CHARGE: figures["first_charge_fraction"] > MOST_FROM_FIRST_CHARGE,
        unmet: breaches["unmet"] > 0,
        _CRITICAL_UNMET: breaches.get("critical", never) > 0,
        shortage: breaches.get("shortage", never) > 0,
        **{text: found for text, (_, found) in too_small(evaluator, sizes).items()},
        _too_many_cycles(project.battery.life_cycles): _outlives_its_cycles(evaluator, figures["battery_cycles"]),
        _UNFORMED: unformed & ~burns & (not evaluator.has_grid),
        _UNFORMED_IN_A_CUT: unformed & ~burns & (evaluator.has_grid and not project.dispatch.needs_grid_former),
        _GENERATOR_MUST_FORM: unformed & burns & (not project.dispatch.needs_grid_former),
        _SEASONAL: seasonal & ~burns & stores & (not evaluator.has_grid),
    }
    shared = [*input_warnings(project), *data_notes(project)]
    if evaluator.baseline.generator_kw < evaluator.peak_kw:
        shared.insert(
            0,
            msg(
                "The comparison generator (baseline.generator_kw) has {size}, which is less than the peak demand of "
                "{peak}. So the generator alone looks cheaper than it would be.",
                size=words.amount(evaluator.baseline.generator_kw, "kW"),
                peak=words.amount(evaluator.peak_kw, "kW"),
            ),
        )
    if (ratings := evaluator.ratings) and needs_full_backup(project) and not ratings.full_backup:
        shared.insert(
            0,
            msg(
                "A full backup needs a generator of {size}, but the project allows only a smaller one "
                "(sizing.generator_kw). That generator cannot supply the village alone.",
                size=words.amount(ratings.least()[GENERATOR], "kW"),
            ),
        )
    # A few combinations serve any number of designs.
    codes = np.sum([found << bit for bit, found in enumerate(checks.values())], axis=0).tolist()
    by_code = {code: (*(text for bit, text in enumerate(checks) if code >> bit & 1), *shared) for code in set(codes)}
    return [by_code[code] for code in codes]


def _above_the_limits(max_unmet: float, has_many_years: bool) -> tuple[str, str]:
    """The warnings on unmet demand and on capacity shortage."""
    limit = words.percent(max_unmet)
    if has_many_years:
        return (
            msg("Unmet demand is above the limit of {limit} (sizing.max_unmet) in the worst year.", limit=limit),
            msg("Capacity shortage is above its limit (sizing.max_shortage) in the worst year."),
        )
    return (
        msg("Unmet demand is above the limit of {limit} (sizing.max_unmet).", limit=limit),
        msg("Capacity shortage is above its limit (sizing.max_shortage)."),
    )


def _too_many_cycles(life_cycles: float) -> str:
    return joined(
        msg(
            "The battery goes through more than its life of {cycles} before it is replaced by age, so a real "
            "battery would fail sooner.",
            cycles=words.amount(life_cycles, "cycles"),
        ),
        advice("Change battery.replace_by so that its cycles are counted."),
    )


def _outlives_its_cycles(evaluator: Evaluator, cycles_a_year: Array) -> NDArray[np.bool_]:
    project, wear_a_year = evaluator.project, evaluator.ageing.traits[BATTERY, PER_YEAR]
    years_in_use = 1 / max(wear_a_year, 1 / project.finance.years)
    return (project.battery.replace_by == "calendar") & (cycles_a_year * years_in_use > project.battery.life_cycles)


def too_small(evaluator: Evaluator, sizes: Array) -> dict[str, tuple[str, NDArray[np.bool_]]]:
    """For each rule of ratings, keyed by its warning: the advice that lifts it, and which designs break it."""
    if not (ratings := evaluator.ratings):
        return {}
    least, stores = ratings.least(), sizes[BATTERY] > 0
    weak = ratings.applies(sizes) & (sizes < (1 - 1e-9) * least[:, None])
    peak = words.amount(ratings.brief_peak_kw, "kW")
    if ratings.motor_kw:
        motor = words.amount(ratings.motor_kw, "kW")
        duty = msg("The plant must carry a brief peak of {peak} and start a motor of {motor}.", peak=peak, motor=motor)
    else:
        duty = msg("The plant must carry a brief peak of {peak}.", peak=peak)
    inverter, battery, generator = (
        words.amount(least[row], PARTS[row].unit) for row in (CONVERTER, BATTERY, GENERATOR)
    )
    with_battery = msg(
        "To do this, a design with a battery needs a battery inverter of at least {inverter} and a battery of at "
        "least {battery} (sizing.carry_the_peak).",
        inverter=inverter,
        battery=battery,
    )
    without_battery = msg(
        "To do this, a design with no battery needs a generator of at least {size} (sizing.carry_the_peak).",
        size=generator,
    )
    backup = msg(
        "To do this alone, a full backup needs a generator of at least {size} (sizing.backup).", size=generator
    )
    return {
        joined(duty, with_battery): (_ANY_PEAK, weak[CONVERTER] | weak[BATTERY]),
        joined(duty, without_battery): (_ANY_PEAK, weak[GENERATOR] & ~stores & ratings.carry_the_peak),
        joined(duty, backup): (_ANY_BACKUP, weak[GENERATOR] & (stores | (not ratings.carry_the_peak))),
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
