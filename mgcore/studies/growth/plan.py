"""What to build now and what to add later, beside the project's design and the plans of simpler methods."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count

import numpy as np
import pandas as pd

from mgcore import progress, words
from mgcore.engine import results
from mgcore.engine.fleet_kernel import BATTERY_CONVERTER, TANK
from mgcore.engine.future import Run
from mgcore.engine.ledger import KINDS, Account, discounts
from mgcore.hours import Array
from mgcore.inputs.checks import data_notes, input_warnings
from mgcore.language import advice, joined, msg, msg_n
from mgcore.project import Project
from mgcore.project.names import as_a_value
from mgcore.project.parts import BATTERY, GENERATOR
from mgcore.studies.growth.search import Planner, Steps
from mgcore.studies.growth.tree import PLAN_PARTS, Tree
from mgcore.studies.scope import WORTH, left_out_notes, own_design

Sizes = dict[str, float]
SHED = "Shed demand"  # a released column of `Method.years`
COSTS = (*KINDS[:-1], SHED, KINDS[-1])
_ONE_YEAR, _ONCE, _STAGED = Steps(30, 0, 25), Steps(20, 30, 5), Steps(8, 50, 6)
_ADAPTING, _WHOLE_TREE = Steps(0, 24, 4), Steps(6, 80, 14)
MUCH_SHED = 0.1


@dataclass(frozen=True, eq=False)
class Method:
    """Every cost is on the common tree. `upgrades` has what is added, by branch and then by year."""

    name: str
    expected_npc: float
    npc_by_branch: dict[str, float]
    initial: Sizes
    initial_capital: float
    upgrades: dict[str, dict[int, Sizes]]
    unmet_fraction: float
    years: dict[str, pd.DataFrame] = field(repr=False)  # by branch: demand, flows and cash, from year 0
    fails_in: list[str] = field(default_factory=list)  # the branches in which it breaks the project's limits
    accounts: dict[str, Account] = field(default_factory=dict, repr=False)
    bought: Array = field(default_factory=lambda: np.zeros(0), repr=False)  # by branch, stage and part


@dataclass(frozen=True, eq=False)
class GrowthPlan:
    methods: list[Method]  # the stochastic plan first
    usual_branch: str  # the one that the simpler methods assume
    warnings: tuple[str, ...]
    notes: tuple[str, ...]  # among the warnings too
    recommended: str = "stochastic"
    recommended_npc: float = np.nan
    project_npc: float | None = None  # of its own design, never upgraded; None if that breaks a limit
    years: int = 0
    own: results.Result | None = field(default=None, repr=False)

    def method(self, name: str) -> Method:
        return next(method for method in self.methods if method.name == name)


def plan(project: Project, design: results.Sizes | None = None) -> GrowthPlan:
    """Plan the purchases in stages, and compare the plan with `design` (by default the project's design)."""
    own = own_design(project, design)
    tree = Tree(project, own)
    methods = {name: value(tree, name, found) for name, found in _plans(tree, own is not None).items()}
    best = methods["stochastic"]
    # The project's design stays unless another is clearly better.
    near = [name for name in ("project", "project-adapted") if name in methods and not methods[name].fails_in]
    chosen = next((name for name in near if best.expected_npc > (1 - WORTH) * methods[name].expected_npc), best.name)
    notes = (
        *data_notes(project),
        *left_out_notes(project, "plan"),
        msg("The growth scenarios and the costs of unmet demand are assumed, unless the project gives its own."),
    )
    return GrowthPlan(
        methods=list(methods.values()),
        usual_branch=project.plan.branches[tree.usual_branch].name,
        warnings=(*_warnings(project, methods[chosen]), *input_warnings(project), *notes),
        notes=notes,
        recommended=chosen,
        recommended_npc=methods[chosen].expected_npc,
        project_npc=methods["project"].expected_npc if "project" in near else None,
        years=tree.years,
        own=own,
    )


def _plans(tree: Tree, has_design: bool) -> dict[str, Array]:
    """Each method's plan, by branch, stage and part. Every search starts from the answers before it."""
    config, usual, every = tree.project.plan, [tree.usual_branch], list(range(len(tree.futures)))
    design_years = sorted({int(year) for year in (*config.design_years, tree.years) if year <= tree.years})
    rng, done = np.random.default_rng(tree.project.sizing.seed), count(1)
    searches = [*[_ONE_YEAR] * len(design_years), _ONCE, _STAGED, *[_ADAPTING] * (1 + has_design), _WHOLE_TREE]
    total = sum(sum(steps.times(config.effort)) for steps in searches)

    def planner(doing: str, branches: list[int], stages: int = tree.stages, year: int = 0) -> Planner:
        return Planner(tree, branches, stages, year, rng, lambda: progress.report(doing, min(1, next(done) / total)))

    def spread(found: Array, branches: int = len(every)) -> Array:
        """A simpler plan, followed whatever happens."""
        return np.repeat(np.pad(found, ((0, 0), (0, tree.stages - found.shape[1]), (0, 0))), branches, axis=0)

    own = {"project": _with_extras(tree)[None, None]} if has_design else {}
    once = {
        f"year-{year}": planner(msg("Sizing for the demand of year {year}", year=year), usual, 1, year).best(
            _ONE_YEAR, [*own.values()]
        )
        for year in reversed(design_years)
    }
    design = planner(msg("Planning with no upgrade"), usual, 1).best(_ONCE, [*once.values(), *own.values()])
    once = {"no-upgrade": design} | once | own
    one = planner(msg("Planning for one scenario"), usual)
    staged = one.best(_STAGED, [one.in_stages(design[0, 0]), *(spread(found, 1) for found in once.values())])
    whole = planner(msg("Planning for all scenarios"), every)
    plans = {"deterministic": whole.tidy(spread(staged)[None], lift=False)[0]}
    plans = {"deterministic-adapted": whole.adapted(_ADAPTING, plans["deterministic"], design[0, 0])} | plans
    plans |= {name: spread(found) for name, found in once.items()}
    if has_design:
        plans["project-adapted"] = whole.adapted(_ADAPTING, plans["project"], own["project"][0, 0])
    return {"stochastic": whole.best(_WHOLE_TREE, [whole.in_stages(design[0, 0]), *plans.values()])} | plans


def _with_extras(tree: Tree) -> Array:
    """The project's design, with any tank and battery converter that the plan asks for, large enough not to bind."""
    project, sizes, total = tree.project, tree.own.copy(), tree.own + tree.kept.sum(axis=0)
    sizes[BATTERY_CONVERTER] = tree.allowed[BATTERY_CONVERTER] * project.battery.c_rate * total[BATTERY]
    a_day = 24 * total[GENERATOR] * (project.generator.fuel_intercept + project.generator.fuel_slope)
    sizes[TANK] = tree.allowed[TANK] * a_day * (1 + project.plan.usual_delay_days) / max(0.5, project.plan.reorder_at)
    return sizes


def _warnings(project: Project, chosen: Method) -> Iterator[str]:
    if chosen.fails_in:
        yield joined(
            msg_n(
                "No plan was found that meets the project's limits in this growth scenario: {scenarios}.",
                "No plan was found that meets the project's limits in these growth scenarios: {scenarios}.",
                len(chosen.fails_in),
                scenarios=words.listing([*map(as_a_value, chosen.fails_in)]),
            ),
            advice("Allow more components, or raise sizing.max_unmet or plan.effort."),
        )
    if chosen.unmet_fraction > MUCH_SHED and not project.plan.keep_limit:
        yield joined(
            msg(
                "This plan has {share} of unmet demand, because the cost that is set for unmet demand is lower "
                "than the cost of supplying it.",
                share=words.percent(chosen.unmet_fraction, 0),
            ),
            advice("To supply more of the demand, raise plan.prices.low_priority_shed."),
        )


def value(tree: Tree, name: str, found: Array) -> Method:
    """One plan, by branch, stage and part, on the whole tree."""
    names = [branch.name for branch in tree.project.plan.branches]
    ran = dict(zip(names, tree.run([*zip(tree.futures, found[..., None], strict=True)]), strict=True))
    accounts = {branch: tree.account(each) for branch, each in ran.items()}
    npcs = {branch: tree.npc(each).item() for branch, each in ran.items()}
    unmet_kwh, demand_kwh = tree.probabilities @ [
        (each.yearly["unmet_kwh"].sum(), each.future.demand_kwh.sum()) for each in ran.values()
    ]

    def sizes(row: Array) -> Sizes:
        return dict(zip((part.key for part in PLAN_PARTS), row.tolist(), strict=True))

    return Method(
        name=name,
        expected_npc=float(tree.probabilities @ [*npcs.values()]),
        npc_by_branch=npcs,
        initial=sizes(found[0, 0]),
        initial_capital=accounts[names[0]].first_cost(),
        upgrades={
            branch: dict(zip(years, map(sizes, rows[1:]), strict=False))
            for branch, years, rows in zip(names, tree.upgrade_years, found, strict=True)
        },
        unmet_fraction=float(unmet_kwh / demand_kwh),
        years={branch: _years(tree, each, accounts[branch]) for branch, each in ran.items()},
        fails_in=[branch for branch, each in ran.items() if tree.breach(each).item()],
        accounts=accounts,
        bought=found,
    )


def _years(tree: Tree, ran: Run, account: Account) -> pd.DataFrame:
    cash = pd.DataFrame(account.cash_flow, columns=KINDS).assign(**{SHED: np.append(0, tree.shed_cost(ran))})
    kwh, hours, starts, fuel, _ = ran.by_vintage.values()
    running = {"generator_kwh": kwh, "generator_hours": hours, "starts": starts, "fuel_used": fuel}
    running["running_kw_hours"] = hours * ran.installed[:, None, GENERATOR]
    columns = {"demand_kwh": ran.future.demand_kwh} | {name: each.sum(axis=0) for name, each in running.items()}
    flows = pd.DataFrame({name: each[:, 0] for name, each in (columns | ran.yearly).items()}, cash.index[1:])
    replaced, by_use = cash["Replacement"], tree.ledger(ran).running.sum(axis=(0, 2))
    owning = {"replaced": replaced, "replaced_pv": replaced * discounts(tree.project.finance)}
    return cash[list(COSTS)].join(flows.assign(upkeep=cash["Upkeep"][1:] - by_use, **owning))


def account_in(project: Project, study: GrowthPlan, branch: str) -> Account:
    """The recommended plan in one future, at this project's prices and demand."""
    tree, chosen = Tree(project, study.own), study.method(study.recommended)
    at = list(chosen.upgrades).index(branch)
    return tree.account(tree.run([(tree.futures[at], chosen.bought[at, : tree.stages, :, None])])[0])
