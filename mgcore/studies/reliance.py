"""Before anyone relies on an answer: which assumed values move it most, and how it stands against the sector."""

from dataclasses import dataclass
from functools import lru_cache, partial
from typing import NamedTuple

from mgcore.engine.results import Sizes
from mgcore.engine.simulation import Simulation
from mgcore.errors import InputError
from mgcore.inputs.village import with_wires_built
from mgcore.project import Project, keys, with_values
from mgcore.project.fields import ASSUMED
from mgcore.project.funding import Proposal
from mgcore.studies.funding.budget import Outline, model_of
from mgcore.studies.funding.customers import Customers, customers_of
from mgcore.studies.funding.funded import Rerun, account_of_design
from mgcore.studies.sizing.study import size

DEMAND, SUN = "load.scale", "pv.output_scale"
# How far each value may well be wrong, as a share of it. These too are assumed.
DOUBTS = {
    DEMAND: 0.5,
    SUN: 0.2,
    **dict.fromkeys(
        (
            "funding.tariff",
            "funding.distribution_per_connection",
            "funding.meter_per_connection",
            "funding.staff_per_year",
            "funding.other_per_year",
            "funding.development_share",
            "funding.logistics_share",
            "generator.fuel_price",
            "generator.cost_per_kw",
            "pv.cost_per_kw",
            "wind.cost_per_kw",
            "battery.cost_per_kwh",
            "battery.life_years",
            "converter.cost_per_kw",
            "converter.life_years",
            "finance.discount_rate",
            "finance.years",
        ),
        0.25,
    ),
    "funding.collected": 0.1,
    "finance.exchange_rate": 0.1,
}


@dataclass(frozen=True)
class Doubt:
    key: str
    off_by: float  # either way, as a share of the value
    source: str
    tariff_change: float  # the larger of the two ways, in the tariff that pays for the project
    grant_change: float  # the same, in the grant needed; it may take that below zero


class Range(NamedTuple):
    label: str
    unit: str  # amounts are in US dollars
    low: float
    high: float
    source: str


SECTOR = {
    "lcoe": Range("Cost of energy", "{currency}/kWh", 0.38, 0.60, "ESMAP (2022); International Solar Alliance"),
    "capital": Range("Capital for a connection", "{currency}", 733, 2100, "AMDA (2020); ESMAP (2022)"),
    "use": Range("A customer's use", "kWh/month", 5, 35, "ESMAP (2022)"),
    "load_factor": Range("Load factor", "%", 22, 40, "ESMAP (2022)"),
    "grant": Range("Grant for a connection", "{currency}", 350, 590, "Nigeria's REA; Universal Energy Facility"),
}


def against_the_sector(project: Project, result: Simulation, money: Outline) -> dict[str, tuple]:
    """For each of SECTOR: the project's figure, and the ends of the range in the project's currency."""
    load_kw, connections = result.hourly["load_kw"].to_numpy(), money.connections
    ours = {
        "lcoe": money.project_lcoe,
        "capital": money.capital / connections,
        "use": money.sold_kwh / 12 / connections,
        "load_factor": 100 * load_kw.mean() / load_kw.max(),
        "grant": money.grant_needed / connections,
    }
    rates = {name: project.finance.exchange_rate if "currency" in usual.unit else 1 for name, usual in SECTOR.items()}
    return {name: (ours[name], usual.low * rates[name], usual.high * rates[name]) for name, usual in SECTOR.items()}


def _doubtful_source(project: Project, key: str) -> str:
    """Why a value is in doubt; empty if it is the user's, or has a source."""
    if key == DEMAND:
        return f"{ASSUMED}: not measured in this village" if project.load.source != "file" else ""
    if key == SUN:
        weather = project.weather
        if weather.still_borrowed():
            return f"{ASSUMED}: the weather of another place"
        key = "" if weather.hours and weather.hours.has_sun else "weather.monthly_ghi_kwh_m2_day"
    source = key and keys.source_of(project, key)
    return source if source.startswith(ASSUMED) else ""


def doubts(
    project: Project, design: Sizes | Rerun, own_design: bool, customers: Customers | None = None
) -> list[Doubt]:
    """The assumed and rough values, those that move the tariff or the grant most first.

    The design is kept, except that other demand or sunlight gets the best design for it, unless the sizes are the
    user's own.
    """
    unnamed = with_wires_built(project).model_copy(update={"name": "", "proposal": Proposal()})
    return _doubts(unnamed, design, own_design, customers)


@lru_cache(maxsize=16)  # the Overview and the report ask alike, and the report again after each edit of its words
def _doubts(project: Project, design: Sizes | Rerun, own_design: bool, customers: Customers | None) -> list[Doubt]:
    served = customers or customers_of(project)

    def outcome(changes: dict[str, float]) -> tuple[float, float, float]:
        varied = with_values(project, changes)
        resized = changes.keys() & {DEMAND, SUN} and not own_design
        kept = size(varied).design if resized else design
        model = model_of(varied, partial(account_of_design, kept) if isinstance(kept, Sizes) else kept, served)
        return model.tariff_for(0), model.grant_for(varied.funding.tariff), model.capital

    (tariff, grant, capital), found = outcome({}), []
    for key, off_by in DOUBTS.items():
        if not (source := _doubtful_source(project, key)):
            continue
        spec, value, ends = keys.spec_of(key), keys.value_of(project, key), []
        for factor in (1 - off_by, 1 + off_by):
            end = spec.nearest(value * factor)
            try:
                ends.append(outcome({key: round(end) if spec.kind == "integer" else end}))
            except InputError:
                continue  # no design serves that end; the other still ranks it
        changes = [max((abs(end[at] - now) for end in ends), default=0) for at, now in enumerate((tariff, grant))]
        if changes[1] > 1e-9 * abs(grant):
            found.append(Doubt(key, off_by, source, *changes))
    return sorted(
        found, key=lambda doubt: -max(doubt.tariff_change / (abs(tariff) or 1), doubt.grant_change / (capital or 1))
    )
