"""What the engineering hands to the financial model, and the capital budget that follows from it."""

from dataclasses import dataclass

import numpy as np

from mgcore.engine.ledger import CAPITAL, FUEL, REPLACEMENT, SALVAGE, UPKEEP, fuel_rise
from mgcore.errors import InputError
from mgcore.hours import Array
from mgcore.inputs.demand import ramp_by_year
from mgcore.project import Project, keys, with_values
from mgcore.project.funding import GOODS, Funding
from mgcore.studies.funding.funded import Rerun

_GOODS_OF_PART = {"wind": "turbines", "tidal": "turbines", "battery_converter": "converter", "lines": "network"}


@dataclass(frozen=True, eq=False)
class Plant:
    """At today's prices, before duty and VAT. Arrays are by year of operation; dicts are by GOODS."""

    first_cost: dict[str, float]  # "network" is only the cables between villages
    replacements: dict[str, Array]
    upgrades: dict[str, Array]
    upkeep: Array
    fuel: Array
    salvage: Array
    sold_kwh: Array
    connected: Array  # of all the connections
    unmet_fraction: float  # in the worst year


def _goods_of(part: str) -> str:
    return part if part in GOODS else _GOODS_OF_PART.get(part, "generator")


def plant_of(project: Project, rerun: Rerun, demand: float = 1) -> Plant:
    """`demand` scales what customers use, and leaves the equipment as it is. The plant also makes the wires' losses."""
    scale, years = keys.spec_of("load.scale").nearest(demand * project.load.scale), project.finance.years
    as_it_is = scale == project.load.scale and project.load.with_losses
    account = rerun(project if as_it_is else with_values(project, {"load.scale": scale, "load.with_losses": True}))
    sold_kwh, flow = account.energy.served_kwh * (1 - project.funding.distribution_losses), account.cash_flow
    if not sold_kwh.any():
        raise InputError("This design serves no demand, so there is nothing to sell. Choose a design under Sizing.")
    by_goods = {goods: np.zeros_like(flow) for goods in GOODS}
    for part, each in account.flows.items():
        by_goods[_goods_of(part)] += each
    return Plant(
        first_cost={goods: float(each[0, CAPITAL]) for goods, each in by_goods.items()},
        replacements={goods: each[1:, REPLACEMENT] for goods, each in by_goods.items()},
        upgrades={goods: each[1:, CAPITAL] for goods, each in by_goods.items()},
        upkeep=flow[1:, UPKEEP],
        fuel=flow[1:, FUEL] / fuel_rise(project.finance, np.arange(1.0, years + 1)),
        salvage=-flow[1:, SALVAGE],
        sold_kwh=sold_kwh,
        connected=np.append(ramp_by_year(project.load, years)[:-1], 1),
        unmet_fraction=account.worst_unmet_fraction,
    )


def with_levies(terms: Funding, by_goods: dict[str, Array]) -> Array:
    """VAT is charged on the price and its duty."""
    taxed = [(1 + getattr(terms.duty, name)) * (1 + getattr(terms.vat, name)) * each for name, each in by_goods.items()]
    return np.sum(taxed, axis=0)


def capital_by_item(terms: Funding, plant: Plant, connections: int) -> dict[str, float]:
    wires, meters = connections * terms.distribution_per_connection, connections * terms.meter_per_connection
    cables = plant.first_cost["network"]
    goods = plant.first_cost | {"network": cables + wires + meters}
    duty = {name: cost * getattr(terms.duty, name) for name, cost in goods.items()}
    hardware = sum(goods.values())
    items = {"Generation": sum(plant.first_cost.values()) - cables}
    items |= {"Cables between villages": cables} if cables else {}
    items |= {"Poles and wires": wires, "Meters": meters}
    items |= {"Development": terms.development_share * hardware, "Logistics": terms.logistics_share * hardware}
    further = {
        "Import duty": sum(duty.values()),
        "VAT": sum((cost + duty[name]) * getattr(terms.vat, name) for name, cost in goods.items()),
    }
    further["Contingency"] = terms.contingency * (sum(items.values()) + sum(further.values()))
    return items | {name: cost for name, cost in further.items() if cost}
