"""Particle swarm, on pyswarms's operators, with that library's side effects contained.

Left alone, pyswarms writes report.log, replaces the root logger's handlers, and draws from numpy's
global generator, which every visitor's thread shares.
"""

import logging.config
from copy import copy
from types import FunctionType, SimpleNamespace
from typing import Any

import numpy as np

from mgcore.hours import Array
from mgcore.solvers.search import Search, spread_points

# Its reporters all configure logging when they are made, so all that we need are made here, once.
_configure_logging = logging.config.dictConfig
logging.config.dictConfig = lambda config: None
try:
    from pyswarms.backend import Swarm, operators
    from pyswarms.backend.handlers import VelocityHandler
    from pyswarms.backend.topology import Ring, Star

    _STAR, _RING = Star(), Ring()
    _UNCLAMPED = VelocityHandler("unmodified")
finally:
    logging.config.dictConfig = _configure_logging

PARTICLES = 64  # two blocks of the kernel for each of two cores
PULL = 1.5  # towards a particle's own best, and towards the swarm's
FIRST_INERTIA, LAST_INERTIA = 0.7, 0.3
# At first a particle follows only its neighbours, so that an early lead (often the generator alone)
# does not draw the whole swarm away from a deeper valley.
NEIGHBOURS, LOCAL_SHARE = 6, 0.5


def _velocity_rule(rng: np.random.Generator) -> Any:
    """A private copy of pyswarms's velocity update, whose `np.random` is this run's generator."""
    rule = operators.compute_velocity
    return FunctionType(rule.__code__, rule.__globals__ | {"np": SimpleNamespace(random=rng)})


def _within_cube(position: Array, _bounds: Any) -> Array:
    """Stopping at the wall, not bouncing, lets a size be exactly zero."""
    return np.clip(position, 0, 1)


def particle_swarm(search: Search, rng: np.random.Generator, first: Array | None = None) -> None:
    """Some particles begin at the points of `first`."""
    position = spread_points(rng, PARTICLES, search.dimensions)
    if first is not None and len(first):
        position[: len(first)] = first
    swarm = Swarm(
        position=position,
        velocity=(rng.random(position.shape) - position) / 2,
        options={"c1": PULL, "c2": PULL},
        pbest_cost=np.full(PARTICLES, np.inf),
    )
    next_velocity = _velocity_rule(rng)
    steps = -(-(search.budget - search.evaluations) // PARTICLES)
    ring = copy(_RING)  # it remembers neighbours, so each run needs its own
    for step, inertia in enumerate(np.linspace(FIRST_INERTIA, LAST_INERTIA, steps)):
        swarm.current_cost = search(swarm.position)
        swarm.pbest_pos, swarm.pbest_cost = operators.compute_pbest(swarm)
        swarm.best_cost = np.inf
        if step < LOCAL_SHARE * steps:
            swarm.best_pos, _ = ring.compute_gbest(swarm, p=2, k=NEIGHBOURS)
        else:
            swarm.best_pos, _ = _STAR.compute_gbest(swarm)
        swarm.options["w"] = inertia
        swarm.velocity = next_velocity(swarm, None, _UNCLAMPED, None)
        swarm.position = operators.compute_position(swarm, (0, 1), _within_cube)
