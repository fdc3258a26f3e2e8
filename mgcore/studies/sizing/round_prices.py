"""A project at prices that are rounded to a coarse ladder. A price changes no flow, so one search there serves many."""

import math

from mgcore.inputs.elasticity import load_at_tariff
from mgcore.inputs.village import with_wires_built
from mgcore.project import Project, keys
from mgcore.project.exchange import is_money
from mgcore.project.parts import PART_BY_NAME
from mgcore.project.schema import STUDY_TABLES

PRICE_GRID = 2.5  # each round price is this many times the last, and one of them is the bundled price
RATE_GRID = 0.08
_PRICE_KEYS = {
    table: [
        key.partition(".")[2] for key, spec in keys.specs().items() if key.startswith(f"{table}.") and is_money(spec)
    ]
    for table in (*PART_BY_NAME, "utility")
}


def at_round_prices(project: Project) -> Project:
    """In dollars, and without all that a search does not read."""
    project, usual = with_wires_built(project), keys.default_project(max(2, project.format_version))
    finance, tables = project.finance, {}
    for part, names in _PRICE_KEYS.items():
        table, listed = getattr(project, part), getattr(usual, part)
        prices = {name: dollars_of(project, part, name) for name in names if getattr(table, name) is not None}
        tables[part] = table.model_copy(
            update={name: _round(price, getattr(listed, name)) for name, price in prices.items()}
        )
    rates = {
        "discount_rate": RATE_GRID * round(finance.real_rate / RATE_GRID),
        "fuel_escalation": RATE_GRID / 2 * round(2 * finance.fuel_escalation / RATE_GRID),
    }
    tables["finance"] = usual.finance.model_copy(update=rates | {"years": finance.years, "salvage": finance.salvage})
    tables |= {name: getattr(usual, name) for name in (*STUDY_TABLES, "layout", "catalogue")}
    tables["funding"] = usual.funding.model_copy(update={"distribution_losses": project.funding.distribution_losses})
    return project.model_copy(update=tables | {"name": "", "sources": {}, "load": load_at_tariff(project)})


def dollars_of(project: Project, part: str, key: str) -> float:
    """One of a part's prices, with any duty and VAT that steer the design."""
    levy = project.funding.design_levy_factor(part) if "cost_per_kw" in key or key == "fixed_cost" else 1
    return levy * getattr(getattr(project, part), key) / project.finance.exchange_rate


def _round(dollars: float, usual: float) -> float:
    return dollars and (usual or 1) * PRICE_GRID ** round(math.log(dollars / (usual or 1), PRICE_GRID))
