"""Open the project, and hand it to the command that was named."""

from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module

import mgcore
from mgcore.cli.answer import Answer
from mgcore.language import tr
from mgcore.project import keys
from mgcore.project.edit import parse_setting

# The commands that take a project, each with the module that has a function of its name. Only that one is imported.
COMMANDS = {
    "simulate": "sizing",
    "size": "sizing",
    "reliability": "reliability",
    "compare": "technology",
    "pareto": "pareto",
    "sensitivity": "sensitivity",
    "tornado": "sensitivity",
    "risk": "sensitivity",
    "years": "sensitivity",
    "breakeven": "breakeven",
    "solvers": "solver_race",
    "plan": "growth",
    "gensets": "gensets",
    "network": "network",
    "layout": "layout",
    "funding": "funding",
    "options": "options",
    "report": "report",
    "portfolio": "portfolio",
    "dispatch": "day_ahead",
    "upgrade": "projects",
}
_WITH_NO_PROJECT = {"inspect": "inspect", "new": "projects"}


def command_named(name: str) -> Callable[..., Answer]:
    return getattr(import_module(f"mgcore.cli.{(COMMANDS | _WITH_NO_PROJECT)[name]}"), name)


def run_study(arguments: Namespace) -> Answer:
    command = command_named(arguments.command)
    if arguments.command in _WITH_NO_PROJECT:
        return command(arguments)
    settings = dict(map(parse_setting, arguments.set))
    project = mgcore.load_project(arguments.project, settings)
    if not arguments.upgrade:
        return command(project, arguments)
    from mgcore.reports.projects import changes  # slow to import

    given = {key: value for key, value in settings.items() if not keys.is_bookkeeping(key)}
    moved = mgcore.with_values(mgcore.upgrade(project), given)
    answer = command(moved, arguments)
    changed = [
        tr("{key} was {old}, and is now {new}.", key=key, old=old, new=new)
        for key, _, old, new in changes(project, moved).to_numpy()
    ]
    return replace(answer, warnings=[*changed, *answer.warnings])
