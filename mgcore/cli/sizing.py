"""The commands for one design: `size` and `simulate`."""

from argparse import Namespace

import mgcore
from mgcore.cli.answer import Answer, write_file
from mgcore.engine.results import plain
from mgcore.engine.simulation import Simulation
from mgcore.language import tr
from mgcore.project import Project
from mgcore.reports import export, life, tables, utility, verdicts
from mgcore.reports.names import shown_name
from mgcore.studies.sizing.dominance import cheaper_and_cleaner


def _one_design(project: Project, result: Simulation, arguments: Namespace, is_best: bool) -> Answer:
    if arguments.hourly:
        write_file(arguments.hourly, export.hourly_csv(project, result.hourly))
    blocks = [
        f"{shown_name(project.name)}\n{verdicts.design_verdict(project, result, is_best)}",
        tables.equipment(project, result),
        *(table for table in (life.ratings(project, result), life.inverter_settings(project, result)) if len(table)),
        tables.key_figures(project, result),
        *([life.verdict(project, result), life.by_year(project, result)] if life.years_differ(result) else []),
        tr("Lifetime cost (NPC), in {currency} and discounted to today", currency=project.finance.currency),
        tables.costs(result),
    ]
    if not result.utility:
        return Answer(result.to_dict(), blocks, result.warnings)
    supplies = mgcore.compare_supplies(project, result)
    blocks.insert(1, utility.supplies_table(project, supplies))
    return Answer(result.to_dict() | {"supplies": plain(supplies)}, blocks, result.warnings)


def simulate(project: Project, arguments: Namespace) -> Answer:
    return _one_design(project, mgcore.simulate(project, arguments.year), arguments, is_best=False)


def size(project: Project, arguments: Namespace) -> Answer:
    best = mgcore.size(project, arguments.solver, arguments.year)
    answer, rival = _one_design(project, best, arguments, is_best=True), cheaper_and_cleaner(project, best)
    warnings = list(best.warnings)
    if rival:
        from mgcore.reports.due_diligence import beaten  # slow to import

        warnings.insert(0, beaten(project, best, rival))
    return Answer(answer.data | {"warnings": warnings, "beaten_by": rival and rival.to_dict()}, answer.blocks, warnings)
