"""Open the project, and hand it to the command that was named."""

from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace

import mgcore
from mgcore.cli import day_ahead, inspect, layout, projects
from mgcore.cli.answer import Answer
from mgcore.cli.breakeven import breakeven
from mgcore.cli.funding import funding
from mgcore.cli.gensets import gensets
from mgcore.cli.growth import plan
from mgcore.cli.network import network
from mgcore.cli.options import options
from mgcore.cli.pareto import pareto
from mgcore.cli.portfolio import portfolio
from mgcore.cli.reliability import reliability
from mgcore.cli.report import report
from mgcore.cli.sensitivity import risk, sensitivity, tornado, years
from mgcore.cli.sizing import simulate, size
from mgcore.cli.solver_race import solvers
from mgcore.cli.technology import compare
from mgcore.language import tr
from mgcore.project import Project, keys
from mgcore.project.edit import parse_setting
from mgcore.reports.projects import changes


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
    changed = [
        tr("{key} was {old}, and is now {new}.", key=key, old=old, new=new)
        for key, _, old, new in changes(project, moved).to_numpy()
    ]
    return replace(answer, warnings=[*changed, *answer.warnings])


COMMANDS: dict[str, Callable[[Project, Namespace], Answer]] = {
    "simulate": simulate,
    "size": size,
    "reliability": reliability,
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
    "options": options,
    "report": report,
    "portfolio": portfolio,
    "dispatch": day_ahead.dispatch,
    "upgrade": projects.upgrade,
}
