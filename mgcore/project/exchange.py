"""Bundled prices are in US dollars. `finance.exchange_rate` brings them into the project's currency."""

import math
from typing import Any

from mgcore.project.fields import Spec, Table, spec_in


def is_money(spec: Spec | None) -> bool:
    """Whether an input is an amount in the project's currency. The exchange rate itself is not."""
    if spec is None or spec.kind != "number":
        return False
    amount, _, per = spec.unit.partition("/")
    return amount == "{currency}" and per != "USD"


def at_rate(dollars: float, rate: float) -> float:
    return dollars if rate == 1 else float(f"{dollars * rate:.15g}")


def same_value(one: Any, other: Any) -> bool:
    """Saved files have converted prices to as few as ten digits."""
    return (
        math.isclose(one, other, rel_tol=1e-9) if isinstance(one, float) and isinstance(other, float) else one == other
    )


def converted(table: type[Table], values: dict[str, Any], rate: float) -> dict[str, Any]:
    """A table's values, with every price in them multiplied by the rate."""
    return {name: _at_rate(spec_in(table, name), value, rate) for name, value in values.items()}


def _at_rate(spec: Spec | None, value: Any, rate: float) -> Any:
    if rate == 1 or value is None:
        return value
    if isinstance(value, Table):
        return value.model_copy(update=converted(type(value), dict(value), rate))
    if spec and spec.kind == "rows":
        return tuple(_at_rate(None, row, rate) for row in value)
    return at_rate(value, rate) if is_money(spec) else value


def with_default_prices(table: type[Table], given: Any, rate: float) -> Any:
    """Raw keys of a table, with each default that holds a price filled in at the rate."""
    if not isinstance(given, dict) or rate == 1:
        return given
    filled = dict(given)
    for name, info in table.model_fields.items():
        spec = spec_in(table, name)
        if spec and spec.kind == "rows" and isinstance(given.get(name), list | tuple):
            filled[name] = [with_default_prices(spec.row, row, rate) for row in given[name]]
        elif isinstance(info.default, Table) and name in given:
            filled[name] = with_default_prices(type(info.default), given[name], rate)
        elif name not in given and not (info.is_required() or info.default_factory):
            value = _at_rate(spec, info.default, rate)
            filled |= {name: value} if value != info.default else {}
    return filled
