"""Before anyone relies on an answer: which assumed values move it most, and how it stands against the sector."""

from dataclasses import dataclass
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from mgcore.engine.results import Sizes
from mgcore.errors import InputError
from mgcore.inputs.elasticity import reference_tariff
from mgcore.inputs.village import with_wires_built
from mgcore.language import msg
from mgcore.progress import checkpoint
from mgcore.project import Project, keys, with_values
from mgcore.project.fields import ASSUMED
from mgcore.project.funding import Proposal
from mgcore.studies.funding.budget import Outline, model_of
from mgcore.studies.funding.customers import Customers, customers_of
from mgcore.studies.funding.funded import Rerun, account_of_design
from mgcore.studies.funding.use_range import FIELD_USE_KWH
from mgcore.studies.sizing.study import best_design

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
            "funding.site_cost",
            "funding.staff_per_year",
            "funding.running_per_connection",
            "funding.other_per_year",
            "funding.development_share",
            "funding.logistics_share",
            "generator.fuel_price",
            "generator.cost_per_kw",
            "pv.cost_per_kw",
            "hydro.cost_per_kw",
            "hydro.fixed_cost",
            "utility.price_per_kwh",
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
    tariff_change: float  # the larger of the two ways, in the tariff needed; zero where demand follows the tariff
    grant_change: float  # the same, in the grant needed; it may take that below zero


class Range(NamedTuple):
    label: str
    unit: str  # amounts are in US dollars
    low: float
    high: float
    source: str


SECTOR = {
    "lcoe": Range(msg("Cost of energy"), "{currency}/kWh", 0.38, 0.85, "ESMAP (2022)"),
    "capital": Range(msg("Capital cost per connection"), "{currency}", 733, 1948, "AMDA (2020); AMDA (2024)"),
    "use": Range(msg("Use per customer"), "kWh/month", *FIELD_USE_KWH, "Renewvia"),
    "grant": Range(msg("Grant per connection"), "{currency}", 350, 600, "REA (Nigeria); Universal Energy Facility"),
}


def against_the_sector(project: Project, money: Outline) -> dict[str, tuple]:
    """For each of SECTOR: the project's figure, and the ends of the range in the project's currency."""
    connections = money.connections
    ours = {
        "lcoe": money.project_lcoe,
        "capital": money.capital / connections,
        "use": money.sold_kwh / 12 / connections,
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
    if key.startswith("utility.") and not project.utility.enabled:
        return ""
    source = key and keys.source_of(project, key)
    return source if source.startswith(ASSUMED) else ""


def doubts(
    project: Project, design: Sizes | Rerun, own_design: bool, customers: Customers | None = None
) -> list[Doubt]:
    """The assumed and rough values, those that move the tariff or the grant most first.

    The design is kept: demand shows only once the plant is built. Sunlight and the tariff are known before that, so
    where they change the flows they get the best design for them, unless the sizes are the user's own.
    """
    unnamed = with_wires_built(project).model_copy(update={"name": "", "proposal": Proposal()})
    return _doubts(unnamed, design, own_design, customers)


@lru_cache(maxsize=16)  # the Overview and the report ask alike, and the report again after each edit of its words
def _doubts(project: Project, design: Sizes | Rerun, own_design: bool, customers: Customers | None) -> list[Doubt]:
    sized_again = set() if own_design else {SUN, *["funding.tariff"] * bool(reference_tariff(project))}

    def outcome(changes: dict[str, float]) -> tuple[float, float, float]:
        checkpoint()
        varied = with_values(project, changes)
        resized = changes.keys() & sized_again
        kept = best_design(varied) if resized else design
        served = customers or customers_of(varied)
        model = model_of(varied, partial(account_of_design, kept) if isinstance(kept, Sizes) else kept, served)
        return float(np.nan_to_num(model.tariff_for(0))), model.grant_for(varied.funding.tariff), model.capital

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
