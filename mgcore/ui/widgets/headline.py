"""A design's headline figures, with their change from another design."""

import math
import re
from collections.abc import Callable
from functools import partial

from mgcore import words
from mgcore.engine.simulation import Simulation
from mgcore.project import Project
from mgcore.project.parts import PARTS
from mgcore.reports.labels import FIGURES
from mgcore.reports.tables import alone_label, units_bought
from mgcore.studies.funding.budget import Outline
from mgcore.ui.widgets import cards
from mgcore.ui.widgets.cards import Card

Writer = Callable[[float], str]
_roughly = partial(words.short, digits=2)


def _points(fraction: float) -> str:
    return f"{_roughly(100 * fraction)} points"


def _tonnes(kg: float) -> str:
    return words.amount(kg / 1000, "t")


def _changed(card: Card, now: float, before: float | None, write: Writer, more_is_better: bool | None) -> Card:
    if before is None or not math.isfinite(now - before) or abs(now - before) <= 2e-4 * max(abs(now), 1e-3):
        return card
    is_better = None if more_is_better is None else more_is_better == (now > before)
    return card._replace(change=("+" if now > before else "−") + write(abs(now - before)), is_better=is_better)


def _generation(project: Project, result: Simulation, other: Simulation | None) -> dict[str, Card]:
    currency, alone, baseline = project.finance.currency, alone_label(result), result.baseline
    cheaper, dearer = f"{alone}: {words.number(baseline.lcoe)}", f"{alone}: {words.short(baseline.capital)}"
    if result.as_now:
        cheaper, dearer = f"As now: {words.number(result.as_now.lcoe)}", "Of what is added"
    met = Card("Demand met", words.percent(1 - result.worst_unmet_fraction), "In the worst year")
    figures: dict[str, tuple[Card, Writer, bool]] = {
        "lcoe": (
            Card(f"Cost of energy ({currency}/kWh)", words.number(result.lcoe), cheaper),
            _roughly,
            False,
        ),
        "capital": (
            Card(f"Capital cost ({currency})", words.short(result.capital), dearer),
            words.short,
            False,
        ),
        "renewable_fraction": (
            Card("Renewable share", words.percent(result.renewable_fraction), "Of the energy made"),
            _points,
            True,
        ),
        "co2_avoided_kg": (
            Card("CO₂ avoided a year", _tonnes(result.co2_avoided_kg), f"Of {_tonnes(baseline.co2_kg)}"),
            _tonnes,
            True,
        ),
    }
    found = {
        name: _changed(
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
        "met": _changed(
            met._replace(help="Breakdowns are not modelled."), -result.worst_unmet_fraction, before, _points, True
        )
    }


def figures(project: Project, result: Simulation, other: Simulation | None = None) -> None:
    cards.row(_generation(project, result, other).values())


def sizes(project: Project, result: Simulation, other: Simulation | None = None) -> None:
    shown = []
    for part in PARTS:
        if project.has_resource(part.name) and (part.name != "tidal" or project.allows("tidal")):
            size, write = getattr(result.design, part.size_key), partial(words.amount, unit=part.unit)
            bought = units_bought(project, part.name, size) if size else "Not bought"
            note = re.sub(
                r".*\((\w+)\)$", r"\1", bought
            )  # a card has room for "LFP", but not for all that it stands for
            card = Card(part.label, write(size) if size else "none", note, help=bought)
            shown.append(_changed(card, size, getattr(other.design, part.size_key) if other else None, write, None))
    cards.row([*shown, _generation(project, result, other)["renewable_fraction"]], boxed=False)


def whole_project(
    project: Project, result: Simulation, money: Outline | None, other: Simulation | None, other_money: Outline | None
) -> None:
    """The whole project's figures, beside those of generation alone."""
    currency, alone, groups = project.finance.currency, _generation(project, result, other), {}
    if money:
        covers = "With running losses" if money.grant_needed > money.capital else ""
        whole = {
            "capital": Card(
                f"Capital ({currency})",
                words.short(money.capital),
                f"For {words.count(money.connections, 'connection')}"
                if money.model.customers.counted
                else "Connections assumed",
            ),
            "cost_reflective_tariff": Card(
                f"Tariff needed ({currency}/kWh)", words.number(money.cost_reflective_tariff), "With no grant"
            ),
            "grant_needed": Card(
                f"Grant needed ({currency})",
                words.short(money.grant_needed),
                covers or f"{words.percent(money.grant_needed / money.capital, 0)} of the capital",
            ),
        }
        remark = f" The grant is for a tariff of {words.price(project.funding.tariff, currency)}."
        groups["The whole project.", remark] = [
            _changed(card, getattr(money, name), getattr(other_money, name, None), _roughly, False)
            for name, card in whole.items()
        ]
    groups["Generation alone", ", without wires, meters or staff."] = [
        alone[name] for name in ("lcoe", "capital", "met")
    ]
    cards.panels(groups)
