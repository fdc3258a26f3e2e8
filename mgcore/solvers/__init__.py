"""Searches behind one signature: `solver(search, rng)`."""

from importlib import import_module

from mgcore.errors import InputError, suggestion
from mgcore.language import joined, msg
from mgcore.solvers.search import Solver

# Each solver's module and function. A library loads only when its solver is asked for.
_HOMES = {
    "particle-swarm": ("swarm", "particle_swarm"),
    "genetic-algorithm": ("evolutionary", "genetic_algorithm"),
    "multi-start": ("classical", "multi_start"),
    "simulated-annealing": ("classical", "simulated_annealing"),
    "global-search": ("classical", "global_search"),
    "pattern-search": ("evolutionary", "pattern_search"),
    "surrogate": ("surrogate", "rbf_surrogate"),
    "bee-colony": ("bees", "bee_colony"),
}


def require_solver(name: str) -> str:
    if name not in _HOMES:
        raise InputError(joined(msg('There is no solver "{name}".', name=name), suggestion(name, _HOMES)))
    return name


def solver_named(name: str) -> Solver:
    module, function = _HOMES[require_solver(name)]
    return getattr(import_module(f"{__name__}.{module}"), function)
