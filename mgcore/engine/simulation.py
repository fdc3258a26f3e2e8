"""One design in detail: every hour, every cost and where the energy goes."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from mgcore.engine import emissions
from mgcore.engine.batch import Batch
from mgcore.engine.evaluator import Baseline, Evaluator, share
from mgcore.engine.existing_plant import ExistingPlant, existing_plant
from mgcore.engine.hour import TINY_KW
from mgcore.engine.ledger import GRID, KINDS, REPLACEMENT, Account
from mgcore.engine.many_weathers import for_the_limit
from mgcore.engine.ratings import Rated, rated
from mgcore.engine.results import Result, results_of
from mgcore.engine.sources import COLUMNS, OperatingRules, link_efficiencies
from mgcore.hours import HOURS, Array
from mgcore.project.parts import BATTERY, SOURCES

HOURLY_COLUMNS = (
    "load_kw",
    "renewable_kw",
    "generator_kw",
    "charge_kw",
    "discharge_kw",
    "dumped_kw",
    "unmet_kw",
    "soc",
)
# `generator_reason` is a place in `hour.REASONS`. `charge_level` is a share of what the battery can hold by then.
OPERATION_COLUMNS = ("required_kw", "shortage_kw", "generator_reason", "charge_level")
# Where there is a grid or a critical load. `grid_on` is the share of the hour.
GRID_COLUMNS = ("import_kw", "export_kw", "grid_on", "critical_unmet_kw")


@dataclass(frozen=True)
class Reliability:
    shortfall_hours_fraction: float
    longest_outage_h: int
    unserved_kwh: float
    energy_index: float  # Chiro's Eq. 4.36


@dataclass(frozen=True, eq=False)
class Simulation(Result):
    """`hourly`, `reliability`, `made_kwh` and `used_kwh` are those of one year of the life, `hourly_year`.

    With several years of weather they are in the hardest, `hourly_weather_year`.
    """

    baseline: Baseline
    demand_kwh: float
    co2_avoided_kg: float
    reliability: Reliability
    pollutants_kg: dict[str, float]
    made_kwh: dict[str, float]  # by source; it sums to `used_kwh`
    used_kwh: dict[str, float]
    costs: pd.DataFrame  # present values, a row for each part and a column for each kind
    annual_cost_by_part: dict[str, float]
    cash_flow: pd.DataFrame  # today's money, a row for each year from 0
    hourly: pd.DataFrame = field(repr=False)  # HOURLY_COLUMNS, each source on its bus, then any OPERATION_COLUMNS
    hourly_year: int = field(default=1, kw_only=True)
    hourly_weather_year: int | None = field(default=None, kw_only=True)
    hours_of_power: float = field(default=24.0, kw_only=True)  # a day, in that year
    by_year: list[dict[str, Any]] = field(default_factory=list, kw_only=True)
    ratings: dict[str, Rated] = field(default_factory=dict, kw_only=True)  # of its converter and generator
    as_now: ExistingPlant | None = field(default=None, kw_only=True)  # only where equipment is already there
    account: Account | None = field(default=None, kw_only=True, repr=False)  # so that a budget need not run it again

    def to_dict(self) -> dict[str, Any]:
        optional = ("as_now", "hourly_weather_year")
        return {name: value for name, value in super().to_dict().items() if name not in optional or value is not None}


def simulate_sizes(evaluator: Evaluator, sizes: Array, year: int | None = None) -> Simulation:
    """With the hours of `year`, or else of the hardest."""
    batch = evaluator.run(sizes[:, None])
    (result,) = results_of(evaluator, batch)
    sizes, year = batch.sizes[:, 0], evaluator.hardest_year(batch) if year is None else year
    weathers, weather = evaluator.year.weathers, evaluator.hardest_weather(batch)
    trace = evaluator.trace(sizes, year, batch.ways[0], weather)
    account = evaluator.account(batch)
    costs = pd.DataFrame(np.array([*account.costs.values()]), list(account.costs), KINDS)
    factors = emissions.factors_kg_per_kwh(evaluator.project.generator)
    made_kwh, used_kwh = _energy_balance(evaluator, trace)
    by_year = _by_year(evaluator, batch, account)
    return Simulation(
        **vars(result),
        baseline=evaluator.baseline,
        demand_kwh=evaluator.demand_kwh,
        # Demand left unserved avoids nothing, so only the served share of the baseline counts.
        co2_avoided_kg=evaluator.baseline.co2_kg * (1 - result.unmet_fraction) - result.co2_kg,
        reliability=_reliability(trace["unmet_kw"], worst_of(by_year[year - 1])),
        pollutants_kg={name: factor * result.generator_kwh for name, factor in factors.items()},
        made_kwh=made_kwh,
        used_kwh=used_kwh,
        costs=costs,
        annual_cost_by_part={part: float(kinds.sum() * evaluator.crf) for part, kinds in account.costs.items()},
        cash_flow=pd.DataFrame(account.cash_flow, columns=KINDS),
        hourly=hourly_table(sizes, trace, _operation_columns(evaluator.operation, trace)),
        hourly_year=year,
        hourly_weather_year=weathers.years[weather].year if weathers else None,
        hours_of_power=hours_of_power(trace),
        by_year=by_year,
        ratings=rated(evaluator.project, evaluator.ratings, sizes),
        as_now=existing_plant(evaluator, sizes, account),
        account=account,
    )


def worst_of(year: dict[str, Any]) -> float:
    """The share of demand that a row of `by_year` leaves unmet, in the weather in which the limit must hold."""
    return year.get("worst_unmet_fraction", year["unmet_fraction"])


def _by_year(evaluator: Evaluator, batch: Batch, account: Account) -> list[dict[str, Any]]:
    years, yearly = evaluator.project.finance.years, {name: values[:, 0] for name, values in batch.yearly.items()}
    demand_kwh = evaluator.demand_by_year_kwh[:, 0]
    columns = {
        "year": np.arange(1, years + 1),
        "demand_kwh": demand_kwh,
        "served_kwh": yearly["served_kwh"],
        "unmet_fraction": np.minimum(1, yearly["unmet_kwh"] / demand_kwh),
        "shortage_fraction": yearly["shortage_kwh"] / demand_kwh,
        "generator_kwh": yearly["generator_kwh"],
        "generator_hours": yearly["hours"],
        "fuel_used": yearly["fuel"],
        "battery_capacity_kwh": yearly["least_capacity_kwh"],  # the year's lowest
    }
    if evaluator.year.weathers:
        columns["worst_unmet_fraction"] = np.minimum(1, for_the_limit(yearly, "unmet_kwh") / demand_kwh)
    if evaluator.has_grid:
        columns |= {name: yearly[name] for name in ("import_kwh", "export_kwh")}
    lists = {name: np.broadcast_to(values, years).tolist() for name, values in columns.items()}
    return [
        {name: values[year] for name, values in lists.items()}
        | {"replaced": [part for part, flow in account.flows.items() if flow[year + 1, REPLACEMENT] > 0]}
        for year in range(years)
    ]


def hourly_table(sizes: Array, trace: dict[str, Array], further: dict[str, Array] | None = None) -> pd.DataFrame:
    """A trace of any stretch of hours, with its load and sources, as the columns that users get."""
    soc = trace["stored_kwh"] / sizes[BATTERY] if sizes[BATTERY] > 0 else np.zeros(len(trace["load_kw"]))
    columns: dict[str, Any] = trace | {"load_kw": trace["load_kw"] + trace["moved_kw"], "soc": soc}
    columns["renewable_kw"] = sum(trace[name] for name in COLUMNS)
    of_the_grid = {name: trace[name] for name in GRID_COLUMNS if name in trace}
    shown = {name: columns[name] for name in (*HOURLY_COLUMNS, *COLUMNS)} | (further or {}) | of_the_grid
    # The trace is shared, so the table needs copies. pandas would also join them into one block, which is slow.
    return pd.DataFrame({name: values.copy() for name, values in shown.items()}, copy=False)


def _operation_columns(operation: OperatingRules, trace: dict[str, Array]) -> dict[str, Array]:
    if "reason" not in trace:
        return {}
    required_kw = (1 + operation.load_reserve) * (trace["load_kw"] + trace["moved_kw"])
    required_kw += _weighted_kw(operation.reserve, trace)
    level = np.minimum(1, share(trace["stored_kwh"], trace["capacity_kwh"]))
    columns = (required_kw, trace["shortage_kw"], trace["reason"].astype(int), level)
    return dict(zip(OPERATION_COLUMNS, columns, strict=True))


def _weighted_kw(shares: tuple[float, ...], trace: dict[str, Array]) -> Array:
    return np.dot(shares, [trace[name] for name in COLUMNS])


def hours_of_power(trace: dict[str, Array]) -> float:
    """On an average day. An hour counts by the share of its demand that is served."""
    return 24 * (1 - float(share(trace["unmet_kw"], trace["load_kw"] + trace["moved_kw"]).clip(0, 1).mean()))


def _reliability(unmet_kw: Array, unmet_fraction: float) -> Reliability:
    short = unmet_kw > TINY_KW
    edges = np.flatnonzero(np.diff(short, prepend=False, append=False))
    return Reliability(
        shortfall_hours_fraction=float(short.sum() / HOURS),
        longest_outage_h=int(np.max(edges[1::2] - edges[::2], initial=0)),
        unserved_kwh=float(unmet_kw.sum()),
        energy_index=1 - unmet_fraction,
    )


def _energy_balance(evaluator: Evaluator, trace: dict[str, Array]) -> tuple[dict[str, float], dict[str, float]]:
    """The year's energy at each source's own terminals, and where it ends."""
    rules, links = evaluator.rules, link_efficiencies(evaluator.project).tolist()
    total = {name: float(values.sum()) for name, values in trace.items()}
    # What the first hour began with follows from how it ended.
    first_kwh = trace["charge_kw"][0] * rules.one_way - trace["discharge_kw"][0] / rules.one_way
    gained_kwh = float(trace["stored_kwh"][-1] - (trace["stored_kwh"][0] - first_kwh) / rules.kept_per_hour)
    made = {name: total[f"{name}_kw"] / link for name, link in zip(SOURCES, links, strict=True)}
    link_loss_kwh = sum(made[name] - total[f"{name}_kw"] for name in SOURCES)
    made |= {"generator": total["generator_kw"], "first_charge": max(0.0, -gained_kwh)}
    on_ac_kw = trace["generator_kw"] + _weighted_kw(evaluator.operation.on_ac, trace)
    if evaluator.grid:  # an hour of two spans may both invert and rectify
        on_ac_kw += trace["import_kw"] - trace["export_kw"] + trace["inverted_kw"] + trace["unmet_kw"]
    excess_kwh = float(np.maximum(0, on_ac_kw - trace["load_kw"] - trace["moved_kw"]).sum())
    inverter_loss_kwh = total["inverted_kw"] * (1 / rules.inverter - 1)
    used = {
        "served": total["load_kw"] + total["moved_kw"] - total["unmet_kw"],
        "dumped": total["dumped_kw"],
        "battery_loss": total["charge_kw"] - total["discharge_kw"] + made["first_charge"],
        "converter_loss": inverter_loss_kwh + excess_kwh * (1 - rules.rectifier) + link_loss_kwh,
    }
    if evaluator.has_grid:
        made[GRID], used["exported"] = total["import_kw"], total["export_kw"]
    return made, used
