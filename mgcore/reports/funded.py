"""Any study's purchases and costs, from its account, in sentences and tables."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from mgcore import words
from mgcore.engine.ledger import KINDS, Account, Purchase
from mgcore.engine.results import described
from mgcore.language import say, tr, tr_n, worded
from mgcore.project import Project, keys
from mgcore.project.funding import DESIGN_FROM
from mgcore.project.parts import SWITCHABLE
from mgcore.reports.labels import FLOWS, KIND_LABELS
from mgcore.reports.names import shown_name
from mgcore.studies.funding.funded import Funded
from mgcore.studies.growth.tree import PLAN_PARTS

_UNITS = {part.name: part.unit for part in PLAN_PARTS} | {"lines": "km", "utility": "connection"}


def first_build(purchases: Iterable[Purchase]) -> str:
    """What one plant has at the start, as a list of equipment."""
    first = [bought for bought in purchases if not bought.after_year]
    return worded(described({part: [bought.size for bought in first if bought.part == part] for part in SWITCHABLE}))


def _linked_villages(funded: Funded) -> str:
    plants, km = list(funded.answer.best.plants), sum(line.length_km for line in funded.answer.best.lines)
    items = [
        tr("a plant in {village}", village=plants[0])
        if len(plants) == 1
        else tr_n("{n} plant", "{n} plants", len(plants))
    ]
    if km > 0:
        items.append(tr("{length} of cable", length=words.amount(km, "km")))
    return tr_n(
        "{n} village, with {plants_and_cable}: {equipment}",
        "{n} villages, with {plants_and_cable}: {equipment}",
        len(funded.villages),
        plants_and_cable=words.listing(items),
        equipment=funded.design.describe(),
    )


def subject(project: Project, funded: Funded) -> str:
    """The equipment that is funded, as a phrase that can follow a colon."""
    source, purchases = project.funding.design_from, funded.account.purchases
    if source == "network":
        return _linked_villages(funded)
    if source == "gensets":
        first, fuels = (
            first_build(purchases),
            [words.lower_first(name) for name in dict.fromkeys(funded.answer.recommended.blends)],
        )
        return tr("{equipment} (fuel: {fuels})", equipment=first, fuels=words.listing(fuels)) if fuels else first
    if source == "plan":
        first, years = (
            first_build(purchases),
            [str(year) for year in sorted({bought.after_year for bought in purchases} - {0})],
        )
        if not years:
            return tr(
                "{equipment} now, with nothing added later (in the scenario “{future}”)",
                equipment=first,
                future=shown_name(funded.future),
            )
        return tr_n(
            "{equipment} now, with more added after year {years} (in the scenario “{future}”)",
            "{equipment} now, with more added after years {years} (in the scenario “{future}”)",
            len(years),
            equipment=first,
            years=words.listing(years),
            future=shown_name(funded.future),
        )
    return worded(funded.design.describe())


def verdict(project: Project, funded: Funded) -> str:
    currency, account = project.finance.currency, funded.account
    return tr(
        "The design comes from the study “{study}”: {equipment}. "
        "This equipment costs {cost} at the start, and its cost of generation (LCOE) is {lcoe}.",
        study=say(DESIGN_FROM[project.funding.design_from]),
        equipment=subject(project, funded),
        cost=words.money(account.first_cost(), currency),
        lcoe=words.price(account.lcoe, currency),
    )


def _when(bought: Purchase) -> str:
    if bought.after_year:
        return tr("After year {year}", year=bought.after_year)
    return tr("Now") if bought.cost else tr("No cost")


def purchases(project: Project, account: Account) -> pd.DataFrame:
    rows = [
        {
            tr("When"): _when(each),
            tr("Where"): each.place,
            tr("Component"): say(FLOWS[each.part]),
            tr("Size"): words.amount(each.size, keys.shown_unit(project, _UNITS[each.part])),
            words.heading(tr("Price"), project.finance.currency): each.cost,
        }
        for each in account.purchases
    ]
    table = pd.DataFrame(rows)
    return table.loc[:, (table != "").any()]


def costs(account: Account) -> pd.DataFrame:
    table = pd.DataFrame(account.costs, [worded(KIND_LABELS[kind]) for kind in KINDS]).T
    table = table.rename(index={name: say(label) for name, label in FLOWS.items()})
    table = table[table.any(axis=1)].assign(**{tr("Total"): lambda rows: rows.sum(axis=1)})
    table.loc[tr("All components")] = table.sum()
    return table.rename_axis(tr("Component")).reset_index()


def by_year(project: Project, account: Account) -> pd.DataFrame:
    energy = account.energy
    unmet = 1 - energy.served_kwh / np.maximum(1e-9, energy.demand_kwh)
    return pd.DataFrame(
        {
            tr("Year"): np.arange(1, len(unmet) + 1),
            words.heading(tr("Demand"), "kWh"): energy.demand_kwh,
            words.heading(tr("Unmet demand"), "%"): 100 * unmet.round(8),
            words.heading(tr("Fuel"), project.generator.fuel_unit): energy.fuel_used,
        }
    )
