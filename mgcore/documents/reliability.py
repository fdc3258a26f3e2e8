"""The proposal's section on low-sun years and breakdowns."""

from collections.abc import Iterator

from mgcore import words
from mgcore.documents import blocks as b
from mgcore.documents.contents import AnyContents
from mgcore.language import msg, tr
from mgcore.reports import reliability as report
from mgcore.studies.reliability.study import ASSUMED_RATES

_WHICH_FIGURES = msg(
    "Only the five figures above, and the uptime on the first page, include breakdowns. "
    "The demand met, the sales and the savings in this proposal do not."
)


def in_brief(contents: AnyContents) -> str:
    """One sentence on uptime, for the first page."""
    if not (study := contents.reliability):
        return tr("No figure in this proposal includes breakdowns.")
    return tr(
        "Power is on {uptime} of the time with breakdowns (at assumed rates), and {best} without them.",
        uptime=words.percent(study.uptime),
        best=words.percent(study.uptime_without_breakdowns),
    )


def dull_years_and_breakdowns(contents: AnyContents) -> Iterator[b.Block]:
    project = contents.project
    yield b.heading(tr("Bad years and breakdowns"))
    if not (study := contents.reliability):
        yield b.text(tr("Breakdowns are not calculated for a design of this kind."), in_brief(contents))
        return
    yield b.text(
        report.years_verdict(project, study),
        report.worst_week(project, study),
        tr("These figures do not include breakdowns."),
    )
    if study.weather_years[1:]:
        yield b.table(tr("Each year of weather"), report.years_table(project, study), report.YEARS_NOTE)
        yield b.table("", report.exceedance_table(study))
    yield b.text(report.too_few_years(project, study), style="note")
    if study.breakdowns:
        yield b.text(report.outages_verdict(study), report.uptime_verdict(study))
        yield b.table(tr("While one component is out of service"), report.outages_table(study), report.OUTAGES_NOTE)
        yield b.cards(report.figures(project, study))
        yield b.text(_WHICH_FIGURES)
        yield b.text(ASSUMED_RATES, report.about_the_figures(study), style="note")
