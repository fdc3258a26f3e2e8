"""When no design meets the limits: say which limit, and try out what would meet it."""

import math

import numpy as np

from mgcore import words
from mgcore.engine.evaluator import MOST_FROM_FIRST_CHARGE, Evaluator
from mgcore.engine.results import too_small, with_its_size
from mgcore.errors import NoFeasibleDesignError
from mgcore.hours import Array
from mgcore.language import advice, joined, msg
from mgcore.project import with_values
from mgcore.project.parts import BATTERY, PARTS, SIZE_KEYS, SWITCHABLE
from mgcore.studies.sizing.space import Space, roomy_sizes

_TRIAL_SCALES = 2.0 ** np.arange(-6, 3.1, 0.25)


def no_feasible_design(evaluator: Evaluator, space: Space, nearest: Array) -> NoFeasibleDesignError:
    """`nearest` is the design that breaks the limits least."""
    batch = evaluator.run(nearest[:, None])
    figures = {name: values.item() for name, values in batch.figures.items()}
    breaches = evaluator.breaches(batch.sizes, batch.figures, batch.yearly)
    unmet, limit = figures["worst_unmet_fraction"], evaluator.project.sizing.max_unmet
    remedies = _larger_parts(evaluator, space, nearest)
    if figures["first_charge_fraction"] > MOST_FROM_FIRST_CHARGE:
        cause = msg("Every design in the search ranges uses up the battery's first charge, and never recharges it.")
        if space.low[BATTERY] > 0:
            remedies.append(advice("Allow a smaller battery (sizing.battery_kwh)."))
    elif figures["served_kwh"] == 0:
        cause = msg("No design in the search ranges serves any demand, so none meets sizing.max_unmet.")
    elif breaches.get("ratings", 0) > 0:
        broken = {text: remedy for text, (remedy, found) in too_small(evaluator, batch.sizes).items() if found.item()}
        cause = joined(msg("No design in the search ranges has enough power."), *broken)
        remedies += broken.values()
    elif breaches.get("critical", 0) > 0 and not breaches["unmet"]:
        critical = figures["critical_unmet_fraction"]
        cause = msg(
            "No design in the search ranges meets sizing.max_critical_unmet. "
            "The nearest design leaves {share} of the critical load unmet.",
            share=words.percent(critical),
        )
        remedies.append(_higher_limit("sizing.max_critical_unmet", critical))
    elif breaches.get("shortage", 0) > 0 and not breaches["unmet"]:
        shortage = (evaluator.project.sizing.max_shortage or 0) + breaches["shortage"].item()
        cause = msg(
            "No design in the search ranges meets sizing.max_shortage. "
            "The nearest design has a capacity shortage of {share}.",
            share=words.percent(shortage),
        )
        remedies.append(_higher_limit("sizing.max_shortage", shortage))
    else:
        cause = msg(
            "No design in the search ranges keeps unmet demand within {limit} (sizing.max_unmet). "
            "The nearest design leaves {share} of the demand unmet.",
            limit=words.percent(limit),
            share=words.percent(unmet),
        )
        remedies.append(_higher_limit("sizing.max_unmet", unmet))
    remedies = remedies or [advice("Under Sizing, allow a generator, or allow more generation and a battery.")]
    choice = advice("To meet the limits, make one of these changes.") if remedies[1:] else ""
    return NoFeasibleDesignError(joined(cause, choice, *remedies))


def _higher_limit(key: str, reached: float) -> str:
    return advice("Raise the limit: set {key} = {value}.", key=key, value=f"{math.ceil(reached * 1e4) / 1e4:g}")


def _larger_parts(evaluator: Evaluator, space: Space, nearest: Array) -> list[str]:
    """Advice on each component that could meet the limits by growing alone, with the least trial size that does."""
    project = evaluator.project
    switches = {f"{part}.enabled": True for part in SWITCHABLE}
    anything = Evaluator(with_values(project, switches), evaluator.baseline, evaluator.year)
    remedies = []
    for row, roomy in enumerate(roomy_sizes(evaluator)):
        trials = np.repeat(nearest[:, None], len(_TRIAL_SCALES), axis=1)
        trials[row] = [float(f"{size:.2g}") for size in roomy * _TRIAL_SCALES]
        meets = (anything.run(trials).violation == 0) & (trials[row] > space.high[row])
        if meets.any():
            part = PARTS[row]
            key = f"sizing.{SIZE_KEYS[row]}" if project.allows(part.name) else f"{part.name}.enabled"
            equipment = with_its_size(part.name, trials[row][meets][0])
            remedies.append(advice("Allow {equipment} ({key}).", equipment=equipment, key=key))
    return remedies
