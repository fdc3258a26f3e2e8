"""The report's first page, which must stand alone: who asks, for how much, for what, for whom and where."""

import math

from mgcore import words
from mgcore.documents import blocks as b
from mgcore.documents import drawings
from mgcore.documents.contents import Contents
from mgcore.inputs.checks import weather_doubts
from mgcore.reports import funded, funding, reliance
from mgcore.reports.projects import place


def for_whom(contents: Contents) -> str:
    customers, people = contents.funding.model.customers, contents.funding.people
    if not math.isfinite(people):
        return f"{words.count(customers.connections, 'connection')}, none of them a home."
    others = customers.connections - round(customers.homes)
    return (
        f"About {people:,.0f} people in {words.count(round(customers.homes), 'home')}"
        + f", and {words.count(others, 'other customer')}" * (others > 0)
        + "."
        + " That count is assumed." * (not customers.counted)
    )


def first_page(contents: Contents) -> list[b.Block]:
    project, money = contents.project, contents.funding
    currency, account = project.finance.currency, money.funded.account
    figures = funding.request(project, money) | {f"Whole project ({currency})": words.short(money.capital)}
    short = money.model.surplus(project.funding.tariff, money.grant) < -1e-6 * money.capital
    answers = {
        "For what": f"{words.sentence_case(funded.subject(project, money.funded))}, with wires and meters. Generation "
        f"alone costs {words.amount(account.first_cost(), currency)} to build, and its energy "
        f"{words.price(account.lcoe, currency)}.",
        "For whom": for_whom(contents),
        "Where": f"{place(project.site)}.",
        "Tariff": f"{funding.tariffs(project)}. {funding.indexation(project)}",
        "Why": _why(contents, short),
        "Contact": project.proposal.contact,
    }
    return [
        b.text(funding.the_request(project, money), style="lead"),
        b.cards(figures),
        b.text(project.proposal.paragraph.strip(), style="typed"),
        b.beside([b.facts(answers)], [b.picture("", drawings.locator(project.site))], 0.7),
        b.beside(
            [b.table("", funding.uses(project, money), total=True)],
            [b.table("", funding.sources(project, money), total=True)],
        ),
        b.table(
            "The three assumptions that matter most",
            reliance.doubts_table(project, contents.doubts[:3]),
            contents.doubts_note,
        ),
        b.text(*weather_doubts(project), style="warning"),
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
    unaided = words.price(money.cost_reflective_tariff, project.finance.currency)
    dearer = f"With no grant the tariff would have to be {unaided}. " * (money.grant_needed > 0)
    beyond = " Sales alone do not cover running costs and replacements." * (money.grant > money.capital)
    return f"{dearer}{funding.with_the_grant(project, money)}{beyond}"
