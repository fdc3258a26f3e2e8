"""The rules of one hour, which every kernel shares. Powers are in kW, so they are also that hour's kWh.

`kernel.run_batch` gives the papers' rules `lanes` in place of floats, so they choose with `if_above`, not with `if`.
"""

from typing import NamedTuple

import numpy as np

from mgcore.compiled import inlined
from mgcore.engine.lanes import if_above
from mgcore.hours import Array

TINY_KW = 1e-9
NEVER_KW = 1e300
WORN = 1 - 1e-9  # a whole life, to rounding
# Why a generator is running, by the number that a trace holds for it.
REASONS = ("off", "demand", "reserve", "frequency", "low_charge", "set_point")
Offer = tuple[float, float, float, float, float]  # what `offered` gives


class Rules(NamedTuple):
    """What every design of a project shares. All are floats; a switch is 0 or 1."""

    one_way: float  # the battery's efficiency in each direction
    kept_per_hour: float
    fade_per_cycle: float
    soc_min: float
    soc_max: float
    c_rate: float
    inverter: float
    rectifier: float
    min_load: float
    generator_charges: float
    cycle_charging: float


class Practice(NamedTuple):
    """What real plants add to the `Rules`."""

    reserve_load: float
    reserve_pv: float
    reserve_wind: float
    pv_on_ac: float
    pv_most: float  # what its controllers or inverters pass, for each kW of PV
    needs_former: float  # with no battery, a generator holds the frequency

    @property
    def keeps_reserve(self) -> bool:
        return bool(self.reserve_load or self.reserve_pv or self.reserve_wind)


@inlined
def kept(loss: float, wear: float) -> float:
    """The share of its capacity or efficiency that a part still has."""
    return max(0.0, 1 - loss * wear)


@inlined
def limits_of(rules: Rules, battery_kwh: float, generator_kw: float, converter_kw: float) -> tuple[float, ...]:
    """What a design's sizes allow, worked out once rather than every hour."""
    window_kwh = battery_kwh * (rules.soc_max - rules.soc_min)
    return (
        battery_kwh,
        rules.c_rate * battery_kwh,
        if_above(battery_kwh, TINY_KW, 1 / max(TINY_KW**2, window_kwh), 0.0),
        generator_kw,
        rules.min_load * generator_kw,
        if_above(generator_kw, 0.0, TINY_KW, NEVER_KW),
        converter_kw,
    )


@inlined
def battery_room(rules: Rules, capacity: float, power: float, stored: float) -> tuple[float, float]:
    """What it can give and take in an hour."""
    can_give = min(power, max(0.0, stored - rules.soc_min * capacity) * rules.one_way)
    return can_give, min(power, max(0.0, rules.soc_max * capacity - stored) * (1 / rules.one_way))


@inlined
def room(
    rules: Rules, battery: float, battery_power: float, converter: float, res: float, stored: float, cycles: float
) -> tuple[float, ...]:
    """After self-discharge: what is stored, what the battery can take, and what the inverter can give."""
    stored *= rules.kept_per_hour
    can_give, can_take = battery_room(rules, battery * kept(rules.fade_per_cycle, cycles), battery_power, stored)
    return stored, can_take, min(converter, (res + can_give) * rules.inverter)


@inlined
def wanted(
    rules: Rules, cycle_charging: bool, converter: float, load: float, res: float, can_take: float, short: float
) -> float:
    """What is asked of the generator, if it runs."""
    want = short
    if cycle_charging:
        lack = can_take - res  # what the converter should bring to the DC bus, or else may take from it
        across = lack * if_above(lack, 0.0, rules.generator_charges / rules.rectifier, rules.inverter)
        want = max(short, load + max(-converter, min(converter, across)))
    return want


@inlined
def flows(
    rules: Rules, converter: float, load: float, res: float, generator: float, can_take: float, can_invert: float
) -> tuple[float, ...]:
    """Charge, discharge, dumped, unmet and inverted power, once the generator's output is settled.

    `load` is net of any PV on the AC bus, and so may be below zero.
    """
    gap = load - generator
    need = max(0.0, gap)
    inverted = min(need, can_invert)
    excess, unmet = need - gap, need - inverted
    net = res - inverted * (1 / rules.inverter)
    surplus = max(0.0, net)
    charge = min(can_take, surplus + rules.rectifier * min(max(rules.generator_charges * excess, -load), converter))
    return charge, surplus - net, surplus + rules.rectifier * excess - charge, unmet, inverted


@inlined
def flows_at_rest(rules: Rules, load: float, res: float, can_take: float) -> tuple[float, float, float]:
    """The first three of `flows`, in half the steps, where the inverter alone meets a load of zero or more."""
    net = res - load * (1 / rules.inverter)
    surplus = max(0.0, net)
    charge = min(can_take, surplus)
    return charge, surplus - net, surplus - charge


@inlined
def after(
    rules: Rules, cycles_per_kwh: float, stored: float, cycles: float, charge: float, discharge: float
) -> tuple[float, float]:
    """What the battery holds at the hour's end, and its cycles so far."""
    drawn = discharge * (1 / rules.one_way)
    return stored + (charge * rules.one_way - drawn), cycles + drawn * cycles_per_kwh


@inlined
def one_hour(
    rules: Rules,
    cycle_charging: bool,
    limits: tuple[float, ...],
    load: float,
    res: float,
    stored: float,
    cycles: float,
) -> tuple[float, ...]:
    """One hour of one design, under load following or cycle charging."""
    battery, battery_power, cycles_per_kwh, generator_max, generator_min, starts_above, converter = limits
    stored, can_take, can_invert = room(rules, battery, battery_power, converter, res, stored, cycles)

    short = load - can_invert
    want = wanted(rules, cycle_charging, converter, load, res, can_take, short)
    on = if_above(short, starts_above, 1.0, 0.0)
    generator = on * min(generator_max, max(want, generator_min))

    charge, discharge, dumped, unmet, inverted = flows(rules, converter, load, res, generator, can_take, can_invert)
    stored, cycles = after(rules, cycles_per_kwh, stored, cycles, charge, discharge)
    return generator, charge, discharge, dumped, unmet, inverted, on, stored, cycles


@inlined
def deferring_hour(
    rules: Rules,
    limits: tuple[float, ...],
    load: float,
    deferrable: tuple[float, ...],
    res: float,
    stored: float,
    cycles: float,
    ahead: float,
) -> tuple[float, ...]:
    """Like `one_hour`, and deferrable loads do their coming work on what would be dumped.

    `deferrable` has their demand now, their demand over the next 24 hours, and their rating. `ahead` is
    the work done early. It is returned last, after the change in this hour's load.
    """
    spared = min(ahead, deferrable[0])
    generator, charge, discharge, dumped, unmet, inverted, on, stored, cycles = one_hour(
        rules, rules.cycle_charging > 0, limits, load - spared, res, stored, cycles
    )
    able = min(deferrable[1] - (ahead - spared), deferrable[2] - (deferrable[0] - spared))
    early = (1 - on) * max(0.0, min(min(dumped * rules.inverter, limits[6] - inverted), able))
    dumped -= early * (1 / rules.inverter)
    return (
        generator,
        charge,
        discharge,
        dumped,
        unmet,
        inverted + early,
        on,
        stored,
        cycles,
        early - spared,
        ahead + early - spared,
    )


@inlined
def offered(
    rules: Rules,
    practice: Practice,
    load: float,
    sources: tuple[float, float, float],
    battery: tuple[float, float, float],
    converter: float,
) -> Offer:
    """The load net of AC-coupled PV, the DC bus's renewables, what the battery can take, what the inverter can give,
    and the operating capacity that is lacking without the generator.

    `sources` are PV, wind and tidal power, and `battery` is its capacity, its power and what it held an hour ago.
    As in HOMER, each bus keeps the reserve for what is on it.
    """
    pv, wind, tidal = sources
    ac_pv = practice.pv_on_ac * pv
    net, res = load - ac_pv, pv - ac_pv + wind + tidal
    can_give, can_take = battery_room(rules, battery[0], battery[1], battery[2] * rules.kept_per_hour)
    held_back = practice.reserve_pv * (pv - ac_pv) + practice.reserve_wind * wind
    firm = min(converter, (res + can_give - held_back) * rules.inverter)
    lacking = net + practice.reserve_load * load + practice.reserve_pv * ac_pv - firm
    return net, res, can_take, min(converter, (res + can_give) * rules.inverter), lacking


@inlined
def called(
    rules: Rules, offer: Offer, way: tuple[float, float, float], converter: float, stored: float, was_on: float
) -> tuple[bool, float]:
    """Whether a generator is called for, and what is asked of it.

    `way` is whether it cycle-charges, and the kWh below which it starts and up to which it stays on.
    """
    net, res, can_take, can_invert, lacking = offer
    low, short = stored < way[1], net - can_invert
    # Started by the level of charge, a generator that only follows the load still spares the battery.
    following = net - min(converter, res * rules.inverter) if low else short
    want = wanted(rules, True, converter, net, res, can_take, short) if way[0] else following
    return (lacking > TINY_KW) | low | (stored < was_on * way[2]), want


@inlined
def commanded(
    rules: Rules,
    offer: Offer,
    way: tuple[float, float, float],
    most: float,
    converter: float,
    stored: float,
    was_on: float,
) -> tuple[float, float, float]:
    """Whether the one generator runs, its output, and the capacity shortage."""
    needed, want = called(rules, offer, way, converter, stored, was_on)
    on = 1.0 if needed & (most > 0) else 0.0
    return on, on * min(most, max(want, rules.min_load * most)), max(0.0, offer[4] - on * most)


@inlined
def practical_hour(
    rules: Rules,
    practice: Practice,
    load: float,
    sources: tuple[float, float, float],
    battery: tuple[float, float, float],
    way: tuple[float, float, float],
    machines: tuple[float, float, float],
) -> tuple[float, ...]:
    """One hour of one design under every rule. `machines` are generator, converter, and whether the first ran."""
    most, converter, was_on = machines
    offer = offered(rules, practice, load, sources, battery, converter)
    net, res, can_take, can_invert, lacking = offer
    on, generator, shortage = commanded(rules, offer, way, most, converter, battery[2], was_on)
    charge, discharge, dumped, unmet, inverted = flows(rules, converter, net, res, generator, can_take, can_invert)
    stored = battery[2] * rules.kept_per_hour + (charge * rules.one_way - discharge * (1 / rules.one_way))
    reason = 5.0 if battery[2] >= way[1] else 4.0 if battery[0] else 3.0
    reason = on * (1.0 if net - can_invert > TINY_KW else 2.0 if lacking > TINY_KW else reason)
    return res, generator, charge, discharge, dumped, unmet, inverted, on, stored, shortage, reason


@inlined
def aligned_zeros(count: int) -> Array:
    """Beginning on a cache line, so that no vector of designs lies across two."""
    spare = np.zeros(count + 8)
    first = (8 - np.int64(spare.ctypes.data) // 8 % 8) % 8
    return spare[first : first + count]
