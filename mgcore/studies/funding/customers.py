"""Who the customers are, and what each kind uses and pays."""

import math
import re
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from mgcore.hours import DAYS
from mgcore.inputs.demand import demand_kw, metered_customers, village_day_kw
from mgcore.inputs.elasticity import load_at_tariff
from mgcore.language import msg
from mgcore.project import Project, keys, with_values
from mgcore.project.funding import GROUP_OF_KIND, HOMES, Funding

KWH_A_DAY_FOR_A_CONNECTION = 1.0  # assumed, where the demand counts no customers
AVERAGE = msg("An average connection")
# By words in a kind's name, which a survey's author chooses. Any other kind is a business.
_WORDS = {
    HOMES: r"^(home|house)|\b(homes?|households?|famil|residen|dwelling|domestic|m[eé]nage|foyer|hogar|kaya"
    r"|maisons|casas|vivienda|fam[ií]lia|habita|agregado)",
    "public": r"school|clinic|hospital|health|dispensar|church|mosque|street|[eé]cole|sant[eé]|escuela|shule"
    r"|h[oô]pital|clinique|cl[ií]nica|[eé]glise|mosqu[eé]e|escola|sa[uú]de|salud|igreja|iglesia|mesquita|alumbrado",
    "machines": r"\bmill|pump|moulin|pompe|molino|bomba|moinho|moagem",
}


class Kind(NamedTuple):
    group: str  # HOMES, or one of GROUPS
    connections: float
    kwh_a_year: float  # of them all, once demand has ramped up


@dataclass(frozen=True, eq=False)
class Customers:
    connections: int
    counted: bool
    kinds: dict[str, Kind]
    kwh_a_year: dict[str, float]  # for one of each kind

    @property
    def homes(self) -> float:
        return self.connections_of(HOMES)

    @property
    def total_kwh_a_year(self) -> float:
        return sum(kind.kwh_a_year for kind in self.kinds.values())

    def connections_of(self, group: str) -> float:
        return sum(kind.connections for kind in self.kinds.values() if kind.group == group)

    def share_of_sales(self, group: str) -> float:
        return sum(kind.kwh_a_year for kind in self.kinds.values() if kind.group == group) / (
            self.total_kwh_a_year or 1
        )


def monthly_bills(terms: Funding, customers: Customers, served: float) -> dict[str, dict[str, float]]:
    """By kind of customer: one's `kwh` and `bill` for a month, when this share of demand is served."""
    bills = {}
    for name, kwh_a_year in customers.kwh_a_year.items():
        price, kwh = partial(terms.charge, customers.kinds[name].group), served * kwh_a_year / 12
        bills[name] = {"kwh": kwh, "bill": kwh * price("tariff") + price("monthly_charge")}
    return bills


def average_home(customers: Customers, bills: dict[str, dict[str, float]], figure: str) -> float:
    """The mean of "kwh" or "bill" over the homes. NaN where there are none."""
    homes = {name: kind.connections for name, kind in customers.kinds.items() if kind.group == HOMES}
    return sum(count * bills[name][figure] for name, count in homes.items()) / (customers.homes or math.nan)


def group_of(name: str) -> str:
    return next((group for group, words in _WORDS.items() if re.search(words, name.lower())), "shops")


def keeps_its_counts(project: Project) -> bool:
    """Whether the counts of customers are used with a plant's log or a typical day, which do not say who they are.

    They are not used in format 1, which has counts that nobody gave.
    """
    load = project.load
    uncounted = load.source in ("profile", "file") and not metered_customers(load)
    return uncounted and project.format_version > 1 and any(day_kw.any() for day_kw in village_day_kw(load).values())


def customers_of(project: Project) -> Customers:
    load, counts, kwh, groups = load_at_tariff(project), {}, {}, {}
    demand_kwh = float(demand_kw(load, project.site.clock_offset_h).sum())
    if load.source == "village" or keeps_its_counts(project):
        by_kind = {kind: float(day_kw.sum()) for kind, day_kw in village_day_kw(load).items()}
        scale = DAYS * load.scale if load.source == "village" else demand_kwh / sum(by_kind.values())
        for kind, count in load.customers:
            if count:
                label = keys.spec_of(f"load.customers.{kind}").label
                counts[label], kwh[label] = count * (kind != "street_light"), scale * by_kind[kind]
                groups[label] = GROUP_OF_KIND[kind]
    elif load.source == "survey":
        for row in (row for row in load.survey if row.users):
            groups[row.user] = group_of(row.user)
            counts[row.user] = max(counts.get(row.user, 0), row.users)
            kwh[row.user] = kwh.get(row.user, 0) + DAYS * load.scale * row.daily_kwh
    counted = sum(counts.values())
    given = project.funding.connections or counted or metered_customers(load)
    connections = given or max(1, round(demand_kwh / DAYS / KWH_A_DAY_FOR_A_CONNECTION))
    if not counted:
        kinds = {AVERAGE: Kind("public" if counts else HOMES, connections, demand_kwh)}
        return Customers(connections, bool(given), kinds, {AVERAGE: demand_kwh / connections})
    kinds = {name: Kind(groups[name], count * connections / counted, kwh[name]) for name, count in counts.items()}
    return Customers(connections, True, kinds, {name: kwh[name] / count for name, count in counts.items() if count})


def all_customers(project: Project, villages: list[tuple[Project, float]]) -> Customers:
    """A village at twice the project's demand has twice its customers. `funding.connections` counts them all."""
    each = [(customers_of(with_values(village, {"funding.connections": None})), scale) for village, scale in villages]
    found, given = sum(scale * one.connections for one, scale in each), project.funding.connections
    count, kinds = given or max(1, round(found)), dict[str, Kind]()
    for one, scale in each:
        for name, kind in one.kinds.items():
            _, connections, kwh = kinds.get(name, Kind("", 0, 0))
            connections += scale * kind.connections * count / found
            kinds[name] = Kind(kind.group, connections, kwh + scale * kind.kwh_a_year)
    use = {name: kwh for one, _ in each for name, kwh in one.kwh_a_year.items()}
    return Customers(count, bool(given) or all(one.counted for one, _ in each), kinds, use)
