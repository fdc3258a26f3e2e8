"""A design's headline figures, with their change from another design."""

import math
import re
from collections.abc import Callable
from functools import partial

from mgcore import words
from mgcore.engine.simulation import Simulation
from mgcore.language import tr, tr_n
from mgcore.project import Project
from mgcore.project.parts import CONVERTER, PARTS
from mgcore.reports.labels import FIGURES
from mgcore.reports.reliability import WITHOUT_BREAKDOWNS
from mgcore.reports.tables import alone_label, units_bought
from mgcore.studies.due_diligence import SECTOR
from mgcore.studies.funding.budget import Outline
from mgcore.studies.funding.customers import average_home, monthly_bills
from mgcore.studies.funding.funded import Funded
from mgcore.ui.widgets import cards
from mgcore.ui.widgets.cards import Card

Writer = Callable[[float], str]
_roughly = partial(words.short, digits=2)


def _points(fraction: float) -> str:
    return tr_n("{n} point", "{n} points", float(f"{100 * fraction:.2g}"), n=_roughly(100 * fraction))


def _tonnes(kg: float) -> str:
    return words.amount(kg / 1000, "t")


def changed(card: Card, now: float, before: float | None, write: Writer, more_is_better: bool | None) -> Card:
    if before is None or not math.isfinite(now - before) or abs(now - before) <= 2e-4 * max(abs(now), 1e-3):
        return card
    is_better = None if more_is_better is None else more_is_better == (now > before)
    return card._replace(change=("+" if now > before else "−") + write(abs(now - before)), is_better=is_better)


def _generation(project: Project, result: Simulation, other: Simulation | None) -> dict[str, Card]:
    currency, alone, baseline = project.finance.currency, alone_label(result), result.baseline
    cheaper, dearer = (
        words.labelled(alone, words.number(baseline.lcoe)),
        words.labelled(alone, words.rounded(baseline.capital)),
    )
    if result.as_now:
        cheaper, dearer = (
            words.labelled(tr("Existing plant"), words.number(result.as_now.lcoe)),
            tr("New equipment only"),
        )
    met = Card(tr("Demand met"), words.percent(1 - result.worst_unmet_fraction), tr("Worst year, no breakdowns"))
    figures: dict[str, tuple[Card, Writer, bool]] = {
        "lcoe": (
            Card(words.heading(tr("Cost of generation"), f"{currency}/kWh"), words.number(result.lcoe), cheaper),
            _roughly,
            False,
        ),
        "capital": (
            Card(words.heading(tr("Capital cost"), currency), words.rounded(result.capital), dearer),
            words.rounded,
            False,
        ),
        "renewable_fraction": (
            Card(tr("Renewable share"), words.percent(result.renewable_fraction), tr("Of the energy produced")),
            _points,
            True,
        ),
        "co2_avoided_kg": (
            Card(
                tr("CO₂ avoided per year"),
                _tonnes(result.co2_avoided_kg),
                tr("Out of {mass}", mass=_tonnes(baseline.co2_kg)),
            ),
            _tonnes,
            True,
        ),
    }
    if result.utility or project.is_institution:  # a generator alone is not what such a site would do instead
        del figures["co2_avoided_kg"]
        figures["co2_kg"] = (Card(tr("CO₂ emissions per year"), _tonnes(result.co2_kg)), _tonnes, False)
    found = {
        name: changed(
            card._replace(help=FIGURES[name].help) if name in FIGURES else card,
            getattr(result, name),
            getattr(other, name, None),
            write,
            more_is_better,
        )
        for name, (card, write, more_is_better) in figures.items()
    }
    before = -other.worst_unmet_fraction if other else None
    return found | {
        "met": changed(met._replace(help=WITHOUT_BREAKDOWNS), -result.worst_unmet_fraction, before, _points, True)
    }


def figures(project: Project, result: Simulation, other: Simulation | None = None) -> None:
    cards.row(_generation(project, result, other).values())


def sizes(project: Project, chosen: Funded, other: Funded | None) -> None:
    """A card for the size of each component after the first build."""
    shown = []
    for row, part in enumerate(PARTS):
        if project.has_resource(part.name) and (row <= CONVERTER or project.allows(part.name)):
            size, write = getattr(chosen.design, part.size_key), partial(words.amount, unit=part.unit)
            bought = units_bought(project, part.name, size) if size else tr("Not bought")
            machines = [
                each.size for each in chosen.account.purchases if each.part == part.name and not each.after_year
            ]
            if part.name == "generator" and machines[1:]:
                bought = f"{' + '.join(map(words.short, machines))} kW"
            note = re.sub(r".*\((\w+)\)$", r"\1", bought)  # a card has room for "LFP", but not for its full name
            card = Card(part.label, write(size) if size else tr("none", context="size"), note, help=bought)
            shown.append(changed(card, size, getattr(other.design, part.size_key) if other else None, write, None))
    share, before = chosen.account.renewable_fraction, other.account.renewable_fraction if other else None
    renewable = Card(tr("Renewable share"), words.percent(share), tr("Of the energy produced"))
    cards.row([*shown, changed(renewable, share, before, _points, True)], boxed=False)


def whole_project(project: Project, money: Outline, other: Outline | None) -> None:
    """What it costs, the tariff and the grant."""
    currency, model, limit = project.finance.currency, money.model, project.funding.grant_limit_per_connection
    bill = average_home(
        model.customers, monthly_bills(model.terms, model.customers, 1 - model.plant.unmet_fraction), "bill"
    )
    usual = [words.roughly(dollars * project.finance.exchange_rate) for dollars in SECTOR["grant"][2:4]]
    connections = tr_n("For {n} connection", "For {n} connections", money.connections)
    share = tr("{share} of the capital cost", share=words.percent(money.grant_needed / money.capital, 0))
    figures: list[tuple[Card, Callable[[Outline], float], Writer, bool | None]] = [
        (
            Card(
                words.heading(tr("Whole project"), currency),
                words.rounded(money.capital),
                connections if model.customers.counted else tr("Connections assumed"),
                help=tr("The capital cost (CAPEX) of the whole project."),
            ),
            lambda each: each.capital,
            words.rounded,
            False,
        ),
        (
            Card(
                words.heading(tr("Tariff"), f"{currency}/kWh"),
                words.number(model.terms.tariff),
                tr("A home pays {bill} per month", bill=words.rounded(bill)) if math.isfinite(bill) else "",
            ),
            lambda each: each.model.terms.tariff,
            _roughly,
            None,
        ),
        (
            Card(words.heading(tr("Grant needed"), currency), words.rounded(money.grant_needed), share),
            lambda each: each.grant_needed,
            words.rounded,
            False,
        ),
        (
            Card(
                words.heading(tr("Grant per connection"), currency),
                words.rounded(money.grant_per_connection),
                tr("Usual: {low} to {high}", low=usual[0], high=usual[1])
                if limit is None
                else tr("The limit is {amount}", amount=words.rounded(limit)),
                help=tr(
                    "The grant needed per connection. It is compared with your funder's limit, or else with what "
                    "other programmes have paid."
                ),
            ),
            lambda each: each.grant_per_connection,
            words.rounded,
            False,
        ),
        (
            Card(
                tr("Demand met"),
                words.percent(1 - model.plant.unmet_fraction),
                tr("Worst year, no breakdowns"),
                help=WITHOUT_BREAKDOWNS,
            ),
            lambda each: -each.model.plant.unmet_fraction,
            _points,
            True,
        ),
    ]
    cards.row(
        changed(card, of(money), of(other) if other else None, write, better) for card, of, write, better in figures
    )
