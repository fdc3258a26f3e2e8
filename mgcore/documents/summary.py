"""The report's first page, which must stand alone: who asks, for how much, for what, for whom and where."""

import math
from collections.abc import Sequence

from mgcore import words
from mgcore.documents import blocks as b
from mgcore.documents import drawings, reliability
from mgcore.documents.contents import AnyContents, Contents
from mgcore.inputs.checks import weather_doubts
from mgcore.project.options import OPTIONS
from mgcore.reports import due_diligence, funded, funding, options
from mgcore.reports.projects import place

_MOST_CONDITIONS = 4


def for_whom(contents: Contents) -> str:
    customers, people = contents.funding.model.customers, contents.funding.people
    if not math.isfinite(people):
        return f"{words.count(customers.connections, 'connection')}, none of them a home."
    others, unwired = customers.connections - round(customers.homes), contents.project.funding.home_systems
    return (
        f"About {people:,.0f} people in {words.count(round(customers.homes), 'home')}"
        + f", and {words.count(others, 'other customer')}" * (others > 0)
        + "."
        + " That count is assumed." * (not customers.counted)
        + f" Further homes get a solar home system, and no line: {unwired:,} in all." * (unwired > 0)
    )


def first_page(contents: Contents) -> list[b.Block]:
    project, money = contents.project, contents.funding
    short = money.model.surplus(project.funding.tariff, money.grant) < -1e-6 * money.capital
    answers = {
        "For what": f"{words.sentence_case(funded.subject(project, money.funded))}, with wires and meters.",
        "For whom": for_whom(contents),
        "Where": f"{place(project.site)}.",
        "Uptime": reliability.in_brief(contents),
        "Tariff": f"{funding.tariffs(project)}. {funding.indexation(project)}",
        "Why": _why(contents, short),
        "Limit": _limit(contents),
        "Conditions": _conditions(contents),
        "Contact": project.proposal.contact,
    }
    return [
        b.text(funding.the_request(project, money), style="lead"),
        b.cards(funding.request(project, money)),
        b.text(project.proposal.paragraph.strip(), style="typed"),
        b.beside([b.facts(answers)], [b.picture("", drawings.locator(project.site))], 0.7),
        b.beside(
            [b.table("", funding.uses(project, money), total=True)],
            [b.table("", funding.sources(project, money), total=True)],
        ),
        b.table(
            "The three assumptions that matter most",
            due_diligence.doubts_table(project, contents.doubts[:3]),
            contents.doubts_note,
        ),
        *cautions(contents),
    ]


def cautions(contents: AnyContents, further: Sequence[str] = ()) -> list[b.Block]:
    return [
        b.text(*further, *weather_doubts(contents.project), style="warning"),
        b.text(
            "This is a model's estimate, not a quote.",
            *(note for note in contents.result.notes if "synthetic" in note),
            "The risks, and the source of every input, are inside.",
            style="note",
        ),
    ]


def _why(contents: Contents, short: bool) -> str:
    project, money = contents.project, contents.funding
    if short or not money.grant:
        return funding.with_the_grant(project, money)
    beyond = " Sales alone do not cover running costs and replacements." * (money.grant > money.capital)
    return f"{funding.tariff_needed(project, money)} {funding.with_the_grant(project, money)}{beyond}".strip()


def _limit(contents: Contents) -> str:
    project, money, study = contents.project, contents.funding, contents.options
    standing = funding.against_the_limit(project, money.grant / money.connections)
    if study is None:
        return standing
    if study.package:
        return f"{standing} The chapter on financing gives the changes that would bring it within the limit."
    return f"{standing} {options.package_verdict(project, study)}"


def _conditions(contents: Contents) -> str:
    """In full if they are few. The chapter on financing always has them in full."""
    conditions = options.conditions(contents.project)
    if len(conditions) > _MOST_CONDITIONS:
        conditions = {name: f"{OPTIONS[name]}." for name in conditions}
    return " ".join(["These are assumed, and not yet facts.", *conditions.values()]) if conditions else ""
