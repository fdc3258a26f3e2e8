"""Demand at the project's tariff: use changes as (tariff / `load.at_tariff`) to the power `load.price_elasticity`."""

from mgcore.inputs.demand import daily_kwh
from mgcore.project import Project
from mgcore.project.exchange import at_rate
from mgcore.project.funding import GROUP_OF_KIND, HOMES
from mgcore.project.site import Load
from mgcore.recall import recalled

USUAL_TARIFF_USD = 0.35  # assumed: about what the sites charge whose use the bundled figures match
LOWEST_RATIO = 0.25  # of the tariffs. No trial has cut one further, and free power would have no bound
FIXED_USE = ("street_light", "telecom_tower")


def reference_tariff(project: Project) -> float | None:
    """The tariff at which demand is as described. None if demand does not follow the tariff."""
    load = project.load
    usual = None if load.source == "file" else at_rate(USUAL_TARIFF_USD, project.finance.exchange_rate)
    return (load.at_tariff or usual) if load.price_elasticity and not project.is_institution else None


def use_factor(project: Project, tariff: float) -> float:
    """A customer's use at this tariff, over the use as described."""
    if (reference := reference_tariff(project)) is None:
        return 1.0
    return max(LOWEST_RATIO, round(tariff / reference, 9)) ** project.load.price_elasticity


def load_at_tariff(project: Project) -> Load:
    """The demand that every study runs on. Only counts of customers tell apart the groups with tariffs of their own."""
    if not project.load.price_elasticity or project.is_institution:
        return project.load
    groups = dict.fromkeys(GROUP_OF_KIND.values())
    return _scaled(
        project.load, *((name, use_factor(project, project.funding.charge(name, "tariff"))) for name in groups)
    )


@recalled(for_a_village=4)
def _scaled(load: Load, *factor_by_group: tuple[str, float]) -> Load:
    factors, fixed = dict(factor_by_group), {"price_elasticity": 0.0, "at_tariff": None}
    if load.source != "village":
        return load.model_copy(update=fixed | {"scale": load.scale * factors[HOMES]})
    use = {
        kind: factors[group] * daily_kwh(load, kind)
        for kind, group in GROUP_OF_KIND.items()
        if kind not in FIXED_USE and factors[group] != 1
    }
    return load.model_copy(update=fixed | {"daily_kwh": load.daily_kwh.model_copy(update=use)})
