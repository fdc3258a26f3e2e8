"""Each study's command: call it, and choose what to print."""

from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace

import mgcore
from mgcore.cli import day_ahead, inspect, layout, projects
from mgcore.cli.answer import Answer, write_file
from mgcore.cli.breakeven import breakeven
from mgcore.cli.funding import funding
from mgcore.cli.gensets import gensets
from mgcore.cli.growth import plan
from mgcore.cli.network import network
from mgcore.cli.pareto import pareto
from mgcore.cli.portfolio import portfolio
from mgcore.cli.report import report
from mgcore.cli.sensitivity import risk, sensitivity, tornado, years
from mgcore.cli.solver_race import solvers
from mgcore.cli.technology import compare
from mgcore.engine.simulation import Simulation
from mgcore.project import Project, keys
from mgcore.project.edit import parse_setting
from mgcore.reports import export, life, reliance, tables, verdicts
from mgcore.reports.projects import changes
from mgcore.studies.sizing.rival import cheaper_and_cleaner


def run_study(arguments: Namespace) -> Answer:
    if arguments.command == "inspect":
        return inspect.inspect(arguments)
    if arguments.command == "new":
        return projects.new(arguments)
    settings = dict(map(parse_setting, arguments.set))
    project = mgcore.load_project(arguments.project, settings)
    if not arguments.upgrade:
        return COMMANDS[arguments.command](project, arguments)
    given = {key: value for key, value in settings.items() if not keys.is_bookkeeping(key)}
    moved = mgcore.with_values(mgcore.upgrade(project), given)
    answer = COMMANDS[arguments.command](moved, arguments)
    changed = [f"{key} was {old}, and is now {new}." for key, _, old, new in changes(project, moved).to_numpy()]
    return replace(answer, warnings=[*changed, *answer.warnings])


def _one_design(project: Project, result: Simulation, arguments: Namespace, is_best: bool) -> Answer:
    if arguments.hourly:
        write_file(arguments.hourly, export.hourly_csv(result.hourly))
    blocks = [
        f"{project.name}\n{verdicts.design_verdict(project, result, is_best)}",
        tables.equipment(project, result),
        *(table for table in (life.ratings(project, result), life.inverter_settings(project, result)) if len(table)),
        tables.key_figures(project, result),
        *([life.verdict(project, result), life.by_year(project, result)] if life.years_differ(result) else []),
        f"Lifetime cost ({project.finance.currency}, in today's money)",
        tables.costs(result),
    ]
    return Answer(result.to_dict(), blocks, result.warnings)


def _simulate(project: Project, arguments: Namespace) -> Answer:
    return _one_design(project, mgcore.simulate(project, arguments.year), arguments, is_best=False)


def _size(project: Project, arguments: Namespace) -> Answer:
    best = mgcore.size(project, arguments.solver, arguments.year)
    answer, rival = _one_design(project, best, arguments, is_best=True), cheaper_and_cleaner(project, best)
    warnings = [reliance.beaten(project, best, rival), *best.warnings] if rival else list(best.warnings)
    return Answer(answer.data | {"warnings": warnings, "beaten_by": rival and rival.to_dict()}, answer.blocks, warnings)


COMMANDS: dict[str, Callable[[Project, Namespace], Answer]] = {
    "simulate": _simulate,
    "size": _size,
    "compare": compare,
    "pareto": pareto,
    "sensitivity": sensitivity,
    "tornado": tornado,
    "risk": risk,
    "years": years,
    "breakeven": breakeven,
    "solvers": solvers,
    "plan": plan,
    "gensets": gensets,
    "network": network,
    "layout": layout.layout,
    "funding": funding,
    "report": report,
    "portfolio": portfolio,
    "dispatch": day_ahead.dispatch,
    "upgrade": projects.upgrade,
}
