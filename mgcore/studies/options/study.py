"""Run each option through the whole model, rank them, and find the mildest package within the funder's limit."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

from mgcore import progress
from mgcore.engine.hour import TINY_KW
from mgcore.engine.results import Sizes
from mgcore.errors import InputError
from mgcore.inputs.village import with_wires_built
from mgcore.language import msg
from mgcore.project import Project, with_values
from mgcore.project.options import OPTIONS
from mgcore.studies.funding.budget import NO_GRANT_IS_ENOUGH, lifetime_costs, outline_of
from mgcore.studies.funding.customers import average_home, monthly_bills
from mgcore.studies.funding.funded import funded
from mgcore.studies.funding.operation import operation_of
from mgcore.studies.funding.study import model_for
from mgcore.studies.options.changes import ALTERNATIVES, Changes, changes_of_all

WORTH = 0.005  # a smaller share of the grant is within what the searches can tell apart
NOTE = msg(
    "The size of each change is assumed, except where a value was given. "
    "It is also assumed that no customer is lost because of a monthly charge or a connection fee."
)


@dataclass(frozen=True, eq=False)
class Option:
    """The project with one option or several applied, and sized again."""

    name: str
    changes: Changes  # keys and values, as `with_values` and `--set` take them
    grant_needed: float
    connections: int
    grant_per_connection: float
    capital: float
    costs: dict[str, float]  # present values over the life, by what they pay for
    design: Sizes
    home_bill: float  # a month, for the average home; NaN where there are none
    home_kwh: float  # likewise
    people_left_out: float  # in homes that get a solar home system, and no line
    hours_without_power: int  # in the hardest year, with some demand unmet


@dataclass(frozen=True, eq=False)
class OptionsStudy:
    now: Option  # the project as it stands
    limit: float | None  # for each connection
    options: list[Option]  # the lowest grant first
    package: list[Option] | None  # empty if the project is within the limit; None if nothing meets it, or none is given
    nearest: list[Option]  # where nothing meets the limit: those that together come nearest
    together: Option | None  # the package, or else the nearest, as one
    gap: float  # for each connection: how far that is above the limit
    not_offered: dict[str, str]  # the reason, by option
    warnings: tuple[str, ...] = (NOTE,)

    def saving(self, option: Option) -> float:
        return self.now.grant_needed - option.grant_needed

    @property
    def best_three(self) -> list[Option]:
        """The three options that save most, if they save anything. Of ALTERNATIVES, only the best counts."""
        helpful = [option for option in self.options if self.saving(option) > WORTH * self.now.grant_needed]
        outdone = [option for option in helpful if option.name in ALTERNATIVES][1:]
        return [option for option in helpful if option not in outdone][:3]


@lru_cache(maxsize=512)  # another limit asks for most of the same cases again
def _outcome(project: Project, names: tuple[str, ...]) -> Option:
    changes = changes_of_all(project, list(names))
    chosen = funded(with_wires_built(with_values(project, changes)))
    money = outline_of(model := model_for(chosen))
    if math.isnan(money.grant_needed):
        raise InputError(NO_GRANT_IS_ENOUGH)
    bills = monthly_bills(model.terms, model.customers, 1 - model.plant.unmet_fraction)
    return Option(
        name="+".join(names),
        changes=changes,
        grant_needed=money.grant_needed,
        connections=money.connections,
        grant_per_connection=money.grant_per_connection,
        capital=money.capital,
        costs=lifetime_costs(model),
        design=chosen.design,
        home_bill=average_home(model.customers, bills, "bill"),
        home_kwh=average_home(model.customers, bills, "kwh"),
        people_left_out=model.terms.home_systems * model.terms.people_per_home,
        hours_without_power=int((operation_of(chosen).hourly["unmet_kw"] > TINY_KW).sum()),
    )


forget_outcomes = _outcome.cache_clear


def options(project: Project) -> OptionsStudy:
    """Every option that can apply, and the package for `funding.grant_limit_per_connection`."""
    project.require_village(msg("Options to lower the grant"))
    unlimited, tried = with_values(project, {"funding.grant_limit_per_connection": None}), set()

    def outcome(*names: str) -> Option:
        tried.add(names)
        progress.report(msg("Trying the options"), min(0.95, len(tried) / (2 * len(OPTIONS))))
        return _outcome(unlimited, names)

    now, limit, alone, not_offered = outcome(), project.funding.grant_limit_per_connection, {}, {}
    for name in OPTIONS:
        try:
            alone[name] = outcome(name)
        except InputError as error:
            not_offered[name] = str(error)
    ranked = sorted(alone.values(), key=lambda option: option.grant_needed)
    if limit is None:
        return OptionsStudy(now, None, ranked, None, [], None, 0.0, not_offered)

    def grant(names: tuple[str, ...]) -> float:
        try:
            return outcome(*names).grant_per_connection
        except InputError:
            return math.inf  # no design meets the limits with these together

    names = _mildest([name for name in alone if name in project.options.in_package], grant, limit)
    members, together = [alone[name] for name in names], outcome(*names)
    gap = max(0.0, together.grant_per_connection - limit)
    return OptionsStudy(now, limit, ranked, None if gap else members, members * bool(gap), together, gap, not_offered)


def _mildest(allowed: list[str], grant: Callable[[tuple[str, ...]], float], limit: float) -> tuple[str, ...]:
    """Add options from the mildest until the limit is met, and then drop each that is not needed, harshest first.

    An option that saves nothing beside those before it gets a second try at the end: a tower may pay only at a higher
    tariff. If the limit is never met, the result is the nearest.
    """
    names: tuple[str, ...] = ()
    for name in allowed + allowed[:-1]:
        if grant(names) > limit and name not in names:
            kept = [each for each in names if not {each, name} <= set(ALTERNATIVES)]
            more = tuple(each for each in allowed if each in (*kept, name))
            names = more if grant(more) <= max(limit, (1 - WORTH) * grant(names)) else names
    while grant(names) <= limit:
        fewer = (tuple(each for each in names if each != dropped) for dropped in reversed(names))
        if (within := next((rest for rest in fewer if grant(rest) <= limit), None)) is None:
            break
        names = within
    return names
