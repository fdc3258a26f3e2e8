"""Whatever the format: is this sunlight possible, does it come at the right hours, and is this demand a village's?"""

import numpy as np

from mgcore import words
from mgcore.geography.climate import outer_w_m2
from mgcore.hours import Array
from mgcore.inputs.files.asking import Asker
from mgcore.inputs.files.dates import DAY_S, Seconds
from mgcore.inputs.files.roles import ROLES

# Of the light above the air, over a year. The sunniest deserts get about 0.8, and the cloudiest coasts 0.3.
CLEAREST, DULLEST = 0.85, 0.15
LEAST_LOAD_FACTOR = 0.005
SURELY_ANOTHER_CLOCK_H, PERHAPS_ANOTHER_CLOCK_H = 1.5, 0.8


def require_possible_sunlight(
    name: str, heading: str, mean: float, days: Array, latitude: float | None, asker: Asker
) -> None:
    """`mean` is in W/m², or in kW for each kW. Tilted or tracking panels may catch more than the ground does."""
    anywhere = latitude is None or name != "ghi_w_m2"
    ends = outer_w_m2(range(-70, 71, 10) if anywhere else [latitude or 0], days).mean(axis=1).tolist()
    mean_w_m2, most = mean * (1000 if name == "pv_per_kw" else 1), max(ends) * (CLEAREST if name == "ghi_w_m2" else 1.2)
    if len(days) >= 28 and not DULLEST * min(ends) <= mean_w_m2 <= most:
        where = "on Earth" if anywhere else f"at latitude {latitude:g}°"
        unit = "kWh for each kW" if name == "pv_per_kw" else "kWh/m²"
        question = (
            f"{heading} comes to {words.short(8.76 * mean_w_m2)} {unit} a year, which is not possible {where} "
            f"({words.roughly(8.76 * DULLEST * min(ends))} to {words.roughly(8.76 * most)}). "
            "Check the column and the site. What is its unit?"
        )
        asker.refuse("unit", question, ROLES["sunlight"].units)


def check_the_clock(late_h: float, site_offset_h: float, asker: Asker) -> None:
    """For a file that names no clock, and whose daylight comes `late_h` after the sun's."""
    if abs(late_h) < PERHAPS_ANOTHER_CLOCK_H:
        return
    likely = (round(site_offset_h + late_h) + 12) % 24 - 12
    choices = [*dict.fromkeys([*[0] * (abs(likely) <= 1), likely, site_offset_h])]
    question = (
        f"Daylight in the file comes {abs(late_h):.1f} hours {'later' if late_h > 0 else 'earlier'} than the sun does "
        f"at this site. It would fit if the file's clock were {f'UTC{likely:+d}'.removesuffix('+0')}. "
        "How many hours from UTC is that clock?"
    )
    stop = asker.stop_for_doubts and abs(late_h) >= SURELY_ANOTHER_CLOCK_H
    asker.settle("file_utc_offset", question, choices, None if stop else site_offset_h)


def without_outliers(load_kw: Array, seconds: Seconds, lines: Array, asker: Asker) -> Array:
    """Demand that one reading or one day dominates, or that is nearly all peak, stops for a question."""
    known, day = np.nan_to_num(load_kw), (seconds - seconds.min()) // DAY_S
    by_day, peak, rows = np.bincount(day, known), int(known.argmax()), int((~np.isnan(load_kw)).sum())
    days = np.count_nonzero(np.bincount(day, ~np.isnan(load_kw)))
    found = f"Line {lines[peak]} has {words.amount(known[peak], 'kW')}"
    usual_kw = np.quantile(known[known > 0], 0.9 if rows < 200 else 0.99, method="lower")
    odd, doubt = known > min(0.999 * known[peak], 10 * usual_kw), ""
    if known[peak] > max(0.1, 20 / rows) * known.sum():
        doubt = f"{found}, which is {words.percent(known[peak] / known.sum(), 0)} of all the file's energy."
    elif days > 6 and by_day.max() > max(0.1, 6 / days) * by_day.sum():
        odd = day == by_day.argmax()
        share = words.percent(by_day.max() / by_day.sum(), 0)
        doubt = f"The day from line {lines[odd.argmax()]} has {share} of all the file's energy."
    elif known.sum() / rows < LEAST_LOAD_FACTOR * known[peak]:
        doubt = f"{found}, which is {words.short(known[peak] * rows / known.sum())} times the mean."
    elif known[peak] > 10 * usual_kw:
        asker.notes.append(
            f"{found}, over ten times the usual peak. If it is a fault, use {asker.flag('outliers')}: drop."
        )
    else:
        return load_kw
    if asker.options.outliers == "drop" or (
        doubt
        and asker.stop_for_doubts
        and asker.settle("outliers", f"{doubt} Is that real, or to be dropped?", ("drop", "keep")) == "drop"
    ):
        asker.notes.append(f"Rows that were dropped as faults: {odd.sum():,}, the first in line {lines[odd.argmax()]}.")
        return np.where(odd, np.nan, load_kw)
    asker.notes += [f"{doubt} It was kept."] * bool(doubt)
    return load_kw
