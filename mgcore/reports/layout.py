"""The village layout in sentences and tables."""

from collections.abc import Iterator

import pandas as pd

from mgcore import words
from mgcore.language import say, tr, tr_n
from mgcore.project import Project
from mgcore.studies import layout
from mgcore.studies.layout import HOME_SYSTEM, LEFT_OUT, LINE_ITEM, TOO_FAR, LayoutStudy


def verdict(project: Project, study: LayoutStudy) -> str:
    sentences = (
        _connected(study, words.money(study.cost, project.finance.currency)),
        tr_n(
            "It has {n} pole and {length} m of line.",
            "It has {n} poles and {length} m of line.",
            len(study.poles),
            length=words.fixed(study.line_m),
        ),
        tr("The worst voltage drop is {share}.", share=words.percent(study.worst_voltage_drop)),
    )
    return " ".join(sentences)


def _connected(study: LayoutStudy, cost: str) -> str:
    total = len(study.buildings)
    if study.connections < total:
        values = {"count": words.fixed(study.connections), "total": words.fixed(total), "cost": cost}
        if study.given.synthetic:
            return tr("The layout connects {count} of {total} synthetic buildings, for {cost}.", **values)
        return tr("The layout connects {count} of {total} buildings, for {cost}.", **values)
    if study.given.synthetic:
        return tr_n(
            "The layout connects {n} synthetic building, for {cost}.",
            "The layout connects {n} synthetic buildings, for {cost}.",
            total,
            cost=cost,
        )
    return tr_n(
        "The layout connects {n} building, for {cost}.",
        "The layout connects {n} buildings, for {cost}.",
        total,
        cost=cost,
    )


def remarks(project: Project, study: LayoutStudy) -> str:
    currency = project.finance.currency
    each = tr(
        "The cost is {cost} per connection, meters included.",
        cost=words.money(study.cost / study.connections, currency),
    )
    losses = tr(
        "The lines lose {share} of the energy, or {total} with other losses.",
        share=words.percent(study.line_losses),
        total=words.percent(study.losses),
    )
    return " ".join([each, losses, *_unconnected(study), *_detours(study, currency)])


def _unconnected(study: LayoutStudy) -> Iterator[str]:
    if count := study.count(HOME_SYSTEM):
        yield tr_n(
            "{n} building is not connected, because a solar home system is cheaper.",
            "{n} buildings are not connected, because a solar home system is cheaper.",
            count,
        )
    if count := study.count(TOO_FAR):
        yield tr_n("{n} building is beyond reach of the lines.", "{n} buildings are beyond reach of the lines.", count)
    if count := study.count(LEFT_OUT):
        yield tr_n("{n} building is marked as left out.", "{n} buildings are marked as left out.", count)


def _detours(study: LayoutStudy, currency: str) -> Iterator[str]:
    if study.beside_roads_m is not None and study.line_m:
        yield tr("{share} of the line runs along a road.", share=words.percent(study.beside_roads_m / study.line_m, 0))
    if study.straight_cost is None:
        return
    if (more := study.cost - study.straight_cost) > 0:
        yield tr(
            "The roads and obstacles add {cost} ({share}) to the cost of straight lines for the same customers.",
            cost=words.money(more, currency),
            share=words.percent(more / study.straight_cost, 0),
        )
    else:
        yield tr("The roads and obstacles add nothing to the cost of straight lines for the same customers.")


def quantities(project: Project, study: LayoutStudy) -> pd.DataFrame:
    rows = [
        (
            tr("Line, {cable}", cable=about) if item is LINE_ITEM else say(item),
            round(quantity),
            unit.replace("each", ""),
            cost,
        )
        for item, about, quantity, unit, cost in layout.quantities(study)
    ]
    columns = [tr("Item"), tr("Quantity"), tr("Unit"), words.heading(tr("Cost"), project.finance.currency)]
    return pd.DataFrame([*rows, (tr("Total"), float("nan"), "", study.cost)], columns=columns)
