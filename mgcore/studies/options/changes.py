"""What each option changes in a project, as far as the [options] table lets it go."""

from collections.abc import Callable
from typing import Any

from mgcore.engine.ratings import needs_full_backup
from mgcore.errors import InputError
from mgcore.inputs.demand import daily_kwh
from mgcore.inputs.utility import has_grid
from mgcore.inputs.village import HOMES
from mgcore.language import msg
from mgcore.project import Project, keys
from mgcore.project.applying import with_its_record
from mgcore.project.funding import GOODS
from mgcore.studies.funding.customers import customers_of

Changes = dict[str, Any]
# Each of these takes the place of the one before it, so a package holds at most one.
ALTERNATIVES = ("small_generator", "no_generator", "lower_service")
# Assumed: the densest share x of a village needs x to this power of its lines. Three mapped villages gave 1.3 to 3.1.
DENSE_CORE_EXPONENT = 1.5
STAGES_EFFORT = 0.05  # of the growth plan's search, so that it is quick enough to be one option among many


class NotOfferedError(InputError):
    """An option that cannot apply to this project, with the reason."""


def _require(holds: object, reason: str) -> None:
    if not holds:
        raise NotOfferedError(reason)


def _neat(value: float) -> float:
    return float(f"{value:.3g}")


def _duty_relief(project: Project) -> Changes:
    _require(project.funding.has_levies, msg("The project has no import duty or VAT."))
    return {f"funding.{levy}.{goods}": 0.0 for levy in ("duty", "vat") for goods in GOODS}


def _shared_costs(project: Project) -> Changes:
    left = 1 - project.options.shared_costs
    return {
        key: round(left * keys.value_of(project, key), 9)
        for key in ("funding.staff_per_year", "funding.development_share")
    }


def _cheaper_money(project: Project) -> Changes:
    finance, terms, real = project.finance, project.funding, project.options.real_rate
    nominal = round((1 + real) * (1 + finance.inflation_rate) - 1, 9)
    if terms.required_return is None:
        return {"finance.discount_rate": min(finance.discount_rate, real if finance.rate_is_real else nominal)}
    loan = {"funding.loan_rate": min(terms.loan_rate, max(0.0, nominal))} if terms.loan_share else {}
    return {"funding.required_return": min(terms.required_return, real)} | loan


def _require_a_search(project: Project) -> None:
    _require(not project.stands_for_own_design, msg("You entered the sizes yourself, so the plant is not sized again."))


def _stages(project: Project) -> Changes:
    _require_a_search(project)
    _require(project.funding.design_from == "sizing", msg("The design already comes from another study."))
    _require(
        not has_grid(project),
        msg("The growth plan does not include the grid, so it cannot divide this design into stages."),
    )
    short_search = {"plan.effort": min(project.plan.effort, STAGES_EFFORT), "plan.design_years": ()}
    return {"funding.design_from": "plan"} | short_search


def _homes(project: Project) -> int:
    _require(project.load.source == "village", msg("The demand is not calculated from the numbers of customers."))
    return sum(getattr(project.load.customers, kind) for kind in HOMES)


def _more_customers(project: Project, added: dict[str, int]) -> Changes:
    changes = {f"load.customers.{kind}": getattr(project.load.customers, kind) + count for kind, count in added.items()}
    given = project.funding.connections
    return changes | ({"funding.connections": max(1, given + sum(added.values()))} if given else {})


def _businesses(project: Project) -> Changes:
    return _more_customers(project, {"larger_business": round(project.options.businesses * _homes(project))})


def _anchor(project: Project) -> Changes:
    _homes(project)
    _require(
        not project.load.customers.telecom_tower, msg("The village already has a telecom tower among its customers.")
    )
    return _more_customers(project, {"telecom_tower": 1})


def _charge(name: str) -> Callable[[Project], Changes]:
    return lambda project: {f"funding.{name}": max(getattr(project.funding, name), getattr(project.options, name))}


def _tariff(project: Project) -> Changes:
    return {"funding.tariff": float(f"{project.funding.tariff * (1 + project.options.tariff_rise):.12g}")}


def _small_generator(project: Project) -> Changes:
    _require_a_search(project)
    _require(needs_full_backup(project), msg("The project does not require a full backup."))
    return {"sizing.backup": "any"}


def _no_generator(project: Project) -> Changes:
    _require_a_search(project)
    _require(project.allows("generator"), msg("The project has no generator."))
    return {"generator.enabled": False}


def _lower_service(project: Project) -> Changes:
    """A full backup would serve all demand, whatever the limit."""
    _require_a_search(project)
    _require(
        project.options.max_unmet > project.sizing.max_unmet, msg("The project already allows that much unmet demand.")
    )
    return {"sizing.max_unmet": project.options.max_unmet, "sizing.backup": "any"}


def _dense_core(project: Project) -> Changes:
    """With no map, the farthest homes are taken to be those with the lowest incomes."""
    if project.layout.is_real:
        _require(project.layout.connect_all, msg("The village layout already leaves out the homes that are far away."))
        return {"layout.connect_all": False, "layout.budget_home_systems": True}
    load, terms, unwired = project.load, project.funding, dict[str, int]()
    count, connections = round(project.options.home_systems * _homes(project)), customers_of(project).connections
    _require(0 < count < connections, msg("There are too few homes to leave any out."))
    _require(not terms.home_systems, msg("The budget already has solar home systems."))
    for kind in reversed(HOMES):
        unwired[kind] = min(getattr(load.customers, kind), count - sum(unwired.values()))
    kwh_a_day = load.scale * sum(number * daily_kwh(load, kind) for kind, number in unwired.items()) / count
    shorter = (1 - count / connections) ** (DENSE_CORE_EXPONENT - 1)
    return _more_customers(project, {kind: -number for kind, number in unwired.items()}) | {
        "funding.distribution_per_connection": _neat(shorter * terms.distribution_per_connection),
        "funding.home_systems": count,
        "funding.home_system_price": _neat(project.layout.home_system_price(kwh_a_day)),
    }


_CHANGES: dict[str, Callable[[Project], Changes]] = {
    "duty_relief": _duty_relief,
    "shared_costs": _shared_costs,
    "cheaper_money": _cheaper_money,
    "stages": _stages,
    "businesses": _businesses,
    "anchor": _anchor,
    "connection_fee": _charge("connection_fee"),
    "monthly_charge": _charge("monthly_charge"),
    "tariff": _tariff,
    "small_generator": _small_generator,
    "no_generator": _no_generator,
    "lower_service": _lower_service,
    "dense_core": _dense_core,
}


def changes_of(project: Project, option: str) -> Changes:
    """The keys and values that apply an option, with its record. Raises NotOfferedError where it cannot apply."""
    _require(option not in project.applied.names, msg("This option is already applied."))
    changes = {key: new for key, new in _CHANGES[option](project).items() if new != keys.value_of(project, key)}
    _require(changes, msg("The project has already reached the limit that is set for this option."))
    return with_its_record(project, option, changes)


def changes_of_all(project: Project, options: list[str]) -> Changes:
    """The changes that apply these options together. Where the count of connections is given, theirs add up."""
    each, given = [changes_of(project, option) for option in options], project.funding.connections
    merged = {key: value for changes in each for key, value in changes.items()}
    if given and "funding.connections" in merged:
        merged["funding.connections"] = given + sum(
            changes.get("funding.connections", given) - given for changes in each
        )
    return merged
