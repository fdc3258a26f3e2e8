"""What the engineering hands to the financial model, and the capital budget that follows from it."""

from dataclasses import dataclass

import numpy as np

from mgcore.engine.ledger import CAPITAL, FUEL, GRID, REPLACEMENT, SALVAGE, UPKEEP, Purchase, fuel_rise
from mgcore.errors import InputError
from mgcore.hours import Array
from mgcore.inputs.demand import ramp_by_year
from mgcore.language import advice, joined, msg
from mgcore.project import Project, keys, with_values
from mgcore.project.funding import GOODS, Funding, goods_of
from mgcore.studies.funding.funded import Rerun
from mgcore.studies.funding.safeguards import safeguards


@dataclass(frozen=True, eq=False)
class Plant:
    """At today's prices, before duty and VAT. Arrays are by year of operation; dicts are by GOODS."""

    first_cost: dict[str, float]  # with any safeguards; "network" is only the cables between villages
    replacements: dict[str, Array]
    upgrades: dict[str, Array]
    upkeep: Array
    fuel: Array
    salvage: Array
    sold_kwh: Array
    connected: Array  # of all the connections
    unmet_fraction: float  # in the worst year
    purchases: list[Purchase]
    home_systems_replaced: Array  # as a share of them all
    fuel_used: Array
    usual_price_kwh: Array  # bought from a grid
    grid_connection: float  # at the start
    grid_bills: Array  # less sales, and with a connection that comes later


def plant_of(project: Project, rerun: Rerun, demand: float = 1) -> Plant:
    """`demand` scales what customers use, and leaves the equipment as it is. The plant also makes the wires' losses."""
    scale, years = keys.spec_of("load.scale").nearest(demand * project.load.scale), project.finance.years
    changes: dict[str, float | bool] = {}
    if scale != project.load.scale or not project.load.with_losses:
        changes |= {"load.scale": scale, "load.with_losses": True}
    if project.funding.has_levies:  # the budget has lines of its own for them
        changes["funding.levies_steer_design"] = False
    account = rerun(with_values(project, changes) if changes else project)
    sold_kwh, flow = account.energy.served_kwh * (1 - project.funding.distribution_losses), account.cash_flow
    if not sold_kwh.any():
        raise InputError(
            joined(
                msg("This design serves no demand, so there is nothing to sell."),
                advice("Choose a design on the page “Sizing”."),
            )
        )
    by_goods = {goods: np.zeros_like(flow) for goods in GOODS}
    grid = account.flows.get(GRID, 0 * flow)
    for part, each in account.flows.items():
        if part != GRID:
            by_goods[goods_of(part)] += each
    for safeguard in safeguards(project, account.purchases):
        by_goods[safeguard.goods][0, CAPITAL] += safeguard.cost
    return Plant(
        first_cost={goods: float(each[0, CAPITAL]) for goods, each in by_goods.items()},
        replacements={goods: each[1:, REPLACEMENT] for goods, each in by_goods.items()},
        upgrades={goods: each[1:, CAPITAL] for goods, each in by_goods.items()},
        upkeep=(flow - grid)[1:, UPKEEP],
        fuel=flow[1:, FUEL] / fuel_rise(project.finance, np.arange(1.0, years + 1)),
        salvage=-flow[1:, SALVAGE],
        sold_kwh=sold_kwh,
        connected=np.append(ramp_by_year(project.load, years)[:-1], 1),
        unmet_fraction=account.worst_unmet_fraction,
        purchases=account.purchases,
        home_systems_replaced=np.append(np.arange(1, years) % project.layout.home_system_life_years == 0, 0.0),
        fuel_used=account.energy.fuel_used,
        usual_price_kwh=account.energy.usual_price_kwh,
        grid_connection=float(grid[0, CAPITAL]),
        grid_bills=grid[1:].sum(axis=1),
    )


def with_levies(terms: Funding, by_goods: dict[str, Array]) -> Array:
    return np.sum([terms.levy_factor(goods) * each for goods, each in by_goods.items()], axis=0)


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
        "Grid connection": plant.grid_connection,
        "Site and permits": terms.site_cost,
        "Solar home systems": terms.home_systems * terms.home_system_price,
        "Import duty": sum(duty.values()),
        "VAT": sum((cost + duty[name]) * getattr(terms.vat, name) for name, cost in goods.items()),
    }
    further["Contingency"] = terms.contingency * (sum(items.values()) + sum(further.values()))
    return items | {name: cost for name, cost in further.items() if cost}
