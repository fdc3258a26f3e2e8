"""A design beside the grid alone, and beside the grid with a generator."""

from mgcore.engine.simulation import Simulation
from mgcore.language import tr
from mgcore.project import Project
from mgcore.reports import utility as report
from mgcore.studies.utility import Supplies, compare_supplies
from mgcore.ui.session import answers, state
from mgcore.ui.widgets import show


def supplies_of(project: Project, result: Simulation) -> Supplies | None:
    """None for a village with no grid. It draws nothing."""
    if not (result.utility or project.is_institution):
        return None
    return answers.kept_or_run(compare_supplies, state.for_search(project), result)


def comparison(project: Project, supplies: Supplies | None) -> None:
    if supplies:
        show.table(
            tr("This design beside the other choices"), report.supplies_table(project, supplies), report.SUPPLIES_NOTE
        )
