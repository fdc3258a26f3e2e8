"""The report's first page, which must stand alone: who asks, for how much, for what, for whom and where."""

import math
from collections.abc import Iterator, Sequence

from mgcore import words
from mgcore.documents import blocks as b
from mgcore.documents import drawings, reliability
from mgcore.documents.contents import AnyContents, Contents
from mgcore.inputs.checks import data_in_brief, weather_doubts
from mgcore.language import joined, say, tr, tr_n, worded
from mgcore.project import Project
from mgcore.project.options import OPTIONS
from mgcore.project.toml_file import SERIES_TABLES
from mgcore.reports import due_diligence, funded, funding, options
from mgcore.reports.plain import for_a_reader
from mgcore.reports.projects import place

_MOST_CONDITIONS = 4


def for_whom(contents: Contents) -> str:
    customers, people = contents.funding.model.customers, contents.funding.people
    if not math.isfinite(people):
        return tr_n(
            "{n} connection, which is not a home.", "{n} connections, none of them a home.", customers.connections
        )
    others, unwired = customers.connections - round(customers.homes), contents.project.funding.home_systems
    homes = round(customers.homes)
    said = [
        tr_n(
            "About {people} people in {n} home.",
            "About {people} people in {n} homes.",
            homes,
            people=words.fixed(people),
        )
    ]
    if others > 0:
        said.append(tr_n("There is also {n} other customer.", "There are also {n} other customers.", others))
    if not customers.counted:
        said.append(tr("The number of customers is assumed."))
    if unwired > 0:
        said.append(
            tr_n(
                "{n} more home gets a solar home system instead of a line.",
                "{n} more homes get a solar home system instead of a line.",
                unwired,
            )
        )
    return " ".join(said)


def first_page(contents: Contents) -> list[b.Block]:
    project, money = contents.project, contents.funding
    short = money.model.surplus(project.funding.tariff, money.grant) < -1e-6 * money.capital
    design = words.sentence_case(funded.subject(project, money.funded))
    answers = {
        tr("For what"): f"{design}. {tr('Lines and meters are included.')}",
        tr("For whom"): for_whom(contents),
        tr("Where"): f"{place(project.site)}.",
        tr("Uptime"): reliability.in_brief(contents),
        tr("Tariff"): f"{worded(funding.tariffs(project))}. {worded(funding.indexation(project))}",
        tr("Why"): _why(contents, short),
        tr("Grant limit"): _limit(contents),
        tr("Conditions"): _conditions(contents),
        tr("Contact"): project.proposal.contact,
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
            tr("The three assumptions that matter most"),
            due_diligence.doubts_table(project, contents.doubts[:3]),
            contents.doubts_note,
        ),
        *cautions(contents),
    ]


def _synthetic_files(project: Project) -> Iterator[str]:
    """A file's totals may have been spread over the hours. Only its stored note, which is always English, says so."""
    for table in (getattr(project, name) for name in SERIES_TABLES):
        is_used = table.source == "file" and getattr(table, "enabled", True)
        if is_used and table.series and "synthetic" in table.series.note:
            yield tr("The hourly values that were made from the file {file} are synthetic.", file=table.series.name)


def cautions(contents: AnyContents, further: Sequence[str] = ()) -> list[b.Block]:
    return [
        b.text(*further, *map(for_a_reader, weather_doubts(contents.project)), style="warning"),
        b.text(
            tr("These figures are a model's estimates, not quotations."),
            data_in_brief(contents.project),
            *_synthetic_files(contents.project),
            tr("The following pages give the risks and the source of every input."),
            style="note",
        ),
    ]


def _why(contents: Contents, short: bool) -> str:
    project, money = contents.project, contents.funding
    if short or not money.grant:
        return funding.with_the_grant(project, money)
    beyond = tr("Sales alone do not cover running costs and replacements.") if money.grant > money.capital else ""
    return joined(funding.tariff_needed(project, money), funding.with_the_grant(project, money), beyond)


def _limit(contents: Contents) -> str:
    project, money, study = contents.project, contents.funding, contents.options
    standing = funding.against_the_limit(project, money.grant / money.connections)
    if study is None:
        return standing
    if study.package:
        return joined(
            standing, tr("The chapter on financing gives the changes that would bring the grant within the limit.")
        )
    return joined(standing, options.package_verdict(project, study))


def _conditions(contents: Contents) -> str:
    """The request's conditions: in full if they are few, or else by name. The chapter on financing has them in full."""
    conditions = options.conditions(contents.project)
    if len(conditions) > _MOST_CONDITIONS:
        conditions = {name: f"{say(OPTIONS[name])}." for name in conditions}
    return (
        joined(tr("These conditions are assumed, and are not yet facts."), *conditions.values()) if conditions else ""
    )
