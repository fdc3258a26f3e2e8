"""A room of visitors with villages of their own: `python -m benchmarks.crowd [50] [200]`."""

import asyncio
import sys
import time
from collections.abc import Callable
from contextlib import AsyncExitStack
from functools import partial
from statistics import mean, median
from typing import NamedTuple

import numpy as np
import psutil

import mgcore
from benchmarks.serving import dashboard
from benchmarks.timing import Clock, Figure, worst_of
from benchmarks.villages import village
from benchmarks.visitor import Visitor, visiting

PRICES, MOST_STEPS = ("Fuel price", "Battery price", "PV price"), 3
ARRIVE_WITHIN_TICKS = 600
Move = Callable[[Visitor, np.random.Generator], tuple[str, float]]


class Visit(NamedTuple):
    first_page_s: float
    moves_s: list[float]
    shown: list[list[str]]  # after each move


def nudge(visitor: Visitor, rng: np.random.Generator) -> tuple[str, float]:
    """A price, by up to MOST_STEPS either way."""
    name, steps = PRICES[rng.integers(len(PRICES))], rng.choice([-1, 1]) * rng.integers(1, MOST_STEPS + 1)
    step = visitor.sliders[name].step
    return name, round(step * (round(visitor.values[name] / step) + steps), 6)


def drag(visitor: Visitor, rng: np.random.Generator) -> tuple[str, float]:
    """Any slider, to anywhere on its track."""
    name, slider = [*visitor.sliders.items()][rng.integers(len(visitor.sliders))]
    return name, round(slider.min + slider.step * rng.integers(1 + round((slider.max - slider.min) / slider.step)), 6)


async def play(visitor: Visitor, number: int, move: Move, moves: int, every_s: float) -> tuple[list, list]:
    """The moves come at random, `every_s` apart on average."""
    rng, began, taken_s, shown = np.random.default_rng([number, 1]), time.perf_counter(), [], []
    for done in range(moves):
        await visitor.idle(began + every_s * (done + rng.random()) - time.perf_counter())
        taken_s.append(await visitor.move(*move(visitor, rng)))
        shown.append(visitor.shown)
    return taken_s, shown


async def warm_up(url: str) -> None:
    """A server that has had a visitor, and has finished that visitor's options."""
    async with visiting(url, mgcore.to_link(village(1000))) as visitor:
        while visitor.is_waiting:
            await visitor.idle(0.5)


async def alone(url: str, links: list[str], move: Move, moves: int, clock: Clock) -> tuple[list[Visit], float]:
    """One after another; and the tick, as it was over that time."""
    await warm_up(url)
    visits, ticks_s = [], []
    for number, link in enumerate(links):
        began = time.perf_counter()
        async with visiting(url, link) as visitor:
            visits.append(Visit(time.perf_counter() - began, *await play(visitor, number, move, moves, 0)))
        ticks_s.append(clock.tick_s())
    return visits, median(ticks_s)


async def together(
    url: str, links: list[str], move: Move, moves: int, within_s: float, every_s: float, pid: int
) -> tuple[list[Visit], float]:
    """Each comes at a random time `within_s`, and the moves begin when the last is in. And the peak memory, in MB."""
    await warm_up(url)
    all_in, delays_s = asyncio.Barrier(len(links)), np.random.default_rng(0).uniform(0, within_s, len(links))

    async def visit(room: AsyncExitStack, number: int) -> Visit:
        await asyncio.sleep(delays_s[number])
        began = time.perf_counter()
        visitor = await room.enter_async_context(visiting(url, links[number]))
        first_page_s, others = time.perf_counter() - began, asyncio.create_task(all_in.wait())
        while not others.done():
            await visitor.idle(0.25)
        return Visit(first_page_s, *await play(visitor, number, move, moves, every_s))

    async with AsyncExitStack() as room:
        visits, memory_mb = asyncio.gather(*(visit(room, number) for number in range(len(links)))), 0.0
        while not visits.done():
            memory_mb = max(memory_mb, psutil.Process(pid).memory_info().rss / 1e6)
            await asyncio.sleep(0.5)
        return visits.result(), memory_mb


class Room:
    """Each part of a run has a fresh server, so that none gains from another's work."""

    def __init__(self, visitors: int) -> None:
        self._links = [mgcore.to_link(village(number)) for number in range(visitors)]
        self._clock, self.tick_s = Clock(mgcore.load_project("timbila")), 0.0

    def alone(self, move: Move, moves: int) -> list[Visit]:
        with dashboard() as (url, _):
            visits, self.tick_s = asyncio.run(alone(url, self._links, move, moves, self._clock))
        return visits

    def together(self, move: Move, moves: int, every_ticks: float) -> tuple[list[Visit], float]:
        within_s = ARRIVE_WITHIN_TICKS * self.tick_s * len(self._links) / 50
        with dashboard() as (url, pid):
            return asyncio.run(together(url, self._links, move, moves, within_s, every_ticks * self.tick_s, pid))

    def describe(self, what: str, taken_s: list[float]) -> None:
        middle, slow = np.quantile(taken_s, [0.5, 0.95]) / self.tick_s
        print(f"  {what}, in ticks: mean {mean(taken_s) / self.tick_s:.1f}, median {middle:.1f}, 19 in 20 {slow:.1f}")


def moves_of(visits: list[Visit]) -> list[float]:
    return [taken_s for visit in visits for taken_s in visit.moves_s]


def differing(singly: list[Visit], crowded: list[Visit]) -> Figure:
    pairs = [
        pair for one, other in zip(singly, crowded, strict=True) for pair in zip(one.shown, other.shown, strict=True)
    ]
    return Figure(f"answers of {len(pairs):,} that differ from those alone", sum(a != b for a, b in pairs), "", 0)


def fifty() -> list[Figure]:
    """They arrive within 600 ticks, and then each drags a slider every 300 ticks."""
    room, moves = Room(50), 8
    dragged, nudged = room.alone(drag, moves), room.alone(nudge, moves)
    crowded, _ = room.together(drag, moves, 300)
    first_s, nudge_s = median(visit.first_page_s for visit in nudged), median(moves_of(nudged))
    for what, visits in (("a nudge alone", nudged), ("a drag alone", dragged), ("a drag in the crowd", crowded)):
        room.describe(what, moves_of(visits))
    arrivals_s = [visit.first_page_s for visit in crowded]
    return [
        Figure("a first page, alone", first_s / room.tick_s, "ticks", 30),
        Figure("fifty arrive: 19 in 20, against one alone", np.quantile(arrivals_s, 0.95) / first_s, "times", 15),
        Figure(
            "fifty drag: 19 in 20, against a nudge alone", np.quantile(moves_of(crowded), 0.95) / nudge_s, "times", 5
        ),
        differing(dragged, crowded),
    ]


def two_hundred() -> list[Figure]:
    """They arrive as fast as the fifty do, and then each nudges a price every 1,200 ticks."""
    room, moves = Room(200), 5
    singly = room.alone(nudge, moves)
    crowded, memory_mb = room.together(nudge, moves, 1200)
    for what, visits in (("a nudge alone", singly), ("a nudge in the crowd", crowded)):
        room.describe(what, moves_of(visits))
    slow = np.quantile(moves_of(crowded), 0.95) / median(moves_of(singly))
    return [
        Figure("200 nudge: 19 in 20, against a nudge alone", slow, "times", 10),
        Figure("the server's peak memory", memory_mb, "MB", 2000),
        differing(singly, crowded),
    ]


if __name__ == "__main__":
    rooms = {"50": partial(worst_of, 3, fifty), "200": partial(worst_of, 1, two_hundred)}
    met = [rooms[name]() for name in sys.argv[1:] or rooms]
    sys.exit(not all(met))
