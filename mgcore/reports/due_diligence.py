"""What to know before relying on an answer, in sentences and tables."""

import pandas as pd

from mgcore import words
from mgcore.engine.results import Result
from mgcore.language import joined, msg, tr
from mgcore.project import Project, keys
from mgcore.reports.labels import input_figure
from mgcore.studies.due_diligence import DEMAND, SECTOR, SUN, Doubt, against_the_sector
from mgcore.studies.funding.budget import Outline

SECTOR_HEADINGS = (msg("Whole project"), msg("This project"), msg("Sector's range"), msg("Compared with the sector"))
MOST_SHOWN = 6
FAR = 1.5  # times the nearer end of a range


def first(doubts: list[Doubt]) -> list[Doubt]:
    """The doubts that matter most. Doubtful weather is always among them, since a download removes that doubt."""
    weather = [doubt for doubt in doubts[MOST_SHOWN:] if doubt.key == SUN]
    return doubts[: MOST_SHOWN - len(weather)] + weather


def subject(project: Project, doubt: Doubt) -> str:
    if doubt.key == DEMAND:
        return tr("Demand: assumed, not measured")
    if doubt.key == SUN:
        if project.weather.still_borrowed():
            return tr("Sunlight: taken from another place")
        return tr("Sunlight: a rough estimate") if doubt.source == keys.ROUGH else tr("Sunlight: assumed")
    figure = input_figure(doubt.key)
    return tr(
        "{label}: {value} (assumed)", label=figure.label, value=figure.text(keys.value_of(project, doubt.key), project)
    )


def effect(project: Project, doubt: Doubt) -> str:
    currency, share = project.finance.currency, words.percent(doubt.off_by, 0)
    grant = words.money(float(f"{doubt.grant_change:.2g}"), currency)
    if doubt.tariff_change > 1e-9 * project.finance.exchange_rate:
        return tr(
            "An error of ±{share} changes the tariff needed by {tariff} and the grant by {grant}.",
            share=share,
            tariff=words.amount(doubt.tariff_change, f"{currency}/kWh", 2),
            grant=grant,
        )
    return tr("An error of ±{share} changes the grant needed by {grant}.", share=share, grant=grant)


def doubts_table(project: Project, doubts: list[Doubt]) -> pd.DataFrame:
    rows = [(subject(project, doubt), effect(project, doubt)) for doubt in first(doubts)]
    return pd.DataFrame(rows, columns=[tr("Assumption"), tr("Effect if it is wrong")])


def _is_far(ours: float, low: float, high: float) -> bool:
    return not low / FAR <= ours <= high * FAR


def far_from_the_sector(project: Project, money: Outline) -> list[bool]:
    """For each of `sector_rows`: whether the project is far outside the range."""
    return [_is_far(*figures) for figures in against_the_sector(project, money).values()]


def _standing(ours: float, low: float, high: float) -> str:
    if low <= ours <= high:
        return tr("within", context="a range")
    if _is_far(ours, low, high):
        return tr("far below", context="a range") if ours < low else tr("far above", context="a range")
    return tr("below", context="a range") if ours < low else tr("above", context="a range")


def sector_rows(project: Project, money: Outline) -> list[tuple[str, ...]]:
    return [
        (
            words.heading(SECTOR[name].label, keys.shown_unit(project, SECTOR[name].unit)),
            words.rounded(ours),
            tr("{low} to {high}", low=words.roughly(low), high=words.roughly(high)),
            _standing(ours, low, high),
        )
        for name, (ours, low, high) in against_the_sector(project, money).items()
    ]


def sector_sources() -> str:
    sources = dict.fromkeys(source for usual in SECTOR.values() for source in usual.source.split("; "))
    return tr(
        "The sector's ranges are from {sources}, as quoted in secondary sources.", sources=words.listing(list(sources))
    )


def beaten(project: Project, chosen: Result, rival: Result) -> str:
    """A warning that another design is cheaper and no dirtier. It is a `msg`, since a command's JSON holds it."""
    emits_less = rival.co2_kg <= 0.995 * chosen.co2_kg and chosen.co2_kg
    drawback = ""
    if rival.unmet_fraction > chosen.unmet_fraction + 1e-4:
        drawback = msg(
            "However, its unmet demand is {share}, which counts against it under the project's objectives.",
            share=words.percent(rival.unmet_fraction),
        )
    elif rival.dumped_fraction > chosen.dumped_fraction:
        drawback = msg(
            "However, its excess energy is {share}, which counts against it under the project's objectives.",
            share=words.percent(rival.dumped_fraction, 0),
        )
    return joined(
        msg(
            "Another design costs less than the one that the project's objectives chose: {equipment}. "
            "Its cost of generation is {lcoe}, which is {share} lower.",
            equipment=rival.design.describe(),
            lcoe=words.price(rival.lcoe, project.finance.currency),
            share=words.percent(1 - rival.lcoe / chosen.lcoe, 0),
        ),
        msg("Its CO₂ emissions are also lower.") if emits_less else msg("Its CO₂ emissions are about the same."),
        drawback,
    )
