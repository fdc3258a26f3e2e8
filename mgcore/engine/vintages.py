"""What a block of designs owns, vintage by vintage, and how it ages from day to day. The kernels share this."""

import numpy as np

from mgcore.compiled import inlined
from mgcore.engine.ageing import CAPACITY_LOSS, EFFICIENCY_LOSS, PER_YEAR, Ageing
from mgcore.engine.hour import TINY_KW, Rules
from mgcore.hours import Array
from mgcore.project.parts import BATTERY, GENERATOR

BLOCK = 64
HALF = BLOCK // 2
WORN = 1 - 1e-9  # a whole life, to rounding

# Rows of `stock[vintage, part]`. A part wears by age or by use, whichever is further on; WEAR is this year's.
# PACE multiplies its ageing, as a hot year does a battery's.
SIZE, RENEWED, AGE, USE, USED_TODAY, WEAR, PACE, _LAYERS = range(0, 8 * BLOCK, BLOCK)
# Rows of `held[part]`, summed over its vintages. The last is weighted by the efficiency that each still has.
RATED, LEFT, EFFICIENT, _SUMS = range(0, 4 * BLOCK, BLOCK)


@inlined
def kept(loss: float, wear: float) -> float:
    """The share of its capacity or efficiency that a part still has."""
    return max(0.0, 1 - loss * wear)


@inlined
def aligned_zeros(count: int) -> Array:
    """Beginning on a cache line, so that no vector of designs lies across two."""
    spare = np.zeros(count + 8)
    first = (8 - np.int64(spare.ctypes.data) // 8 % 8) % 8
    return spare[first : first + count]


@inlined
def empty(sizes: Array) -> tuple[Array, Array]:
    """`installed` and `held`, for sizes by vintage, part and design."""
    return np.zeros((sizes.shape[0], sizes.shape[1], _LAYERS)), np.zeros((sizes.shape[1], _SUMS))


@inlined
def install(
    ageing: Ageing, sizes: Array, installed: Array, vintage: int, age_years: float, battery_wear: float
) -> None:
    """As it is so many years after it was bought."""
    for part in range(sizes.shape[1]):
        per_year, one = ageing.traits[part, PER_YEAR], installed[vintage, part]
        wear = (ageing.worn[vintage, part] + (battery_wear if part == BATTERY else age_years * per_year)) % WORN
        for i in range(sizes.shape[2]):
            one[SIZE + i], one[USED_TODAY + i] = sizes[vintage, part, i], 0.0
            one[RENEWED + i] = one[PACE + i] = 1.0
            one[AGE + i], one[USE + i] = wear * (part != GENERATOR), 0.0 if per_year else wear
            if ageing.only_newest and sizes[vintage, part, i] > 0:
                for earlier in range(vintage):
                    installed[earlier, part, RENEWED + i] = 0.0


@inlined
def pass_time(
    ageing: Ageing, installed: Array, held: Array, vintages: int, part: int, years: float, lanes: int
) -> None:
    """Wear one part, renew or retire what is worn out, and add up what is left."""
    older, total = ageing.traits[part, PER_YEAR] * years, held[part]
    capacity_loss, efficiency_loss = ageing.traits[part, CAPACITY_LOSS], ageing.traits[part, EFFICIENCY_LOSS]
    for i in range(lanes):
        total[RATED + i] = total[LEFT + i] = total[EFFICIENT + i] = 0.0
    for vintage in range(vintages):
        one = installed[vintage, part]
        for i in range(lanes):
            age, use = one[AGE + i] + older * one[PACE + i], one[USE + i] + one[USED_TODAY + i]
            one[WEAR + i] += max(age, use) - max(one[AGE + i], one[USE + i])
            spent = 1.0 if max(age, use) >= WORN else 0.0
            age, use, size = max(0.0, age - spent), max(0.0, use - spent), one[SIZE + i]
            size *= max(one[RENEWED + i], 1 - spent)
            one[AGE + i], one[USE + i], one[SIZE + i], one[USED_TODAY + i] = age, use, size, 0.0
            left = size * kept(capacity_loss, max(age, use))
            total[RATED + i] += size
            total[LEFT + i] += left
            total[EFFICIENT + i] += left * (1 - efficiency_loss * max(age, use))


@inlined
def cycles_of(rules: Rules, held: Array, drawn_kwh: float, at: int) -> float:
    """Batteries share the work by their size, so each goes through the same part of a cycle. `at` picks the size."""
    return drawn_kwh / max(TINY_KW, held[BATTERY, at] * (rules.soc_max - rules.soc_min))


@inlined
def efficiency_left(held: Array, part: int, i: int) -> float:
    return (held[part, EFFICIENT + i] + 1e-200) / (held[part, LEFT + i] + 1e-200)
