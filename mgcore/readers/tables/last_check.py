"""Whatever the format: is this sunlight possible, does it come at the right hours, and is this demand a village's?"""

from collections.abc import Sequence

import numpy as np

from mgcore import words
from mgcore.geography.climate import outer_w_m2
from mgcore.hours import Array
from mgcore.language import advice, joined, msg
from mgcore.readers.tables.asking import Asker
from mgcore.readers.tables.dates import DAY_S, Seconds
from mgcore.readers.tables.reading import clock_name

# Of the light above the air, over a year. The sunniest deserts get about 0.8, and the cloudiest coasts 0.3.
CLEAREST, DULLEST = 0.85, 0.15
LEAST_LOAD_FACTOR = 0.005
SURELY_ANOTHER_CLOCK_H, PERHAPS_ANOTHER_CLOCK_H = 1.5, 0.8


def require_possible_sunlight(
    name: str, heading: str, mean: float, days: Array, latitude: float | None, asker: Asker, units: Sequence[str]
) -> None:
    """`mean` is in W/m², or in kW for each kW. Tilted or tracking panels may catch more than the ground does.

    `units` are the others in which the column could be sunlight.
    """
    anywhere = latitude is None or name != "ghi_w_m2"
    ends = outer_w_m2(range(-70, 71, 10) if anywhere else [latitude or 0], days).mean(axis=1).tolist()
    mean_w_m2, most = mean * (1000 if name == "pv_per_kw" else 1), max(ends) * (CLEAREST if name == "ghi_w_m2" else 1.2)
    if len(days) < 28 or DULLEST * min(ends) <= mean_w_m2 <= most:
        return
    found, low, high = (
        words.short(8.76 * mean_w_m2),
        words.roughly(8.76 * DULLEST * min(ends)),
        words.roughly(8.76 * most),
    )
    if name == "pv_per_kw":
        question = msg(
            '"{column}" gives {energy} kWh per year for each kW, but only {low} to {high} is possible. '
            "Check the column. What is the plant's size, in kW?",
            column=heading,
            energy=found,
            low=low,
            high=high,
        )
        asker.refuse("plant_kw", question, ())
    doubt = (
        msg(
            '"{column}" gives {sunlight} kWh/m² per year, which is not possible on Earth ({low} to {high}).',
            column=heading,
            sunlight=found,
            low=low,
            high=high,
        )
        if anywhere
        else msg(
            '"{column}" gives {sunlight} kWh/m² per year, which is not possible at latitude {latitude}° '
            "({low} to {high}).",
            column=heading,
            sunlight=found,
            latitude=float(latitude or 0),
            low=low,
            high=high,
        )
    )
    if not units:
        asker.refuse(
            "map", joined(doubt, msg("No other unit explains that. Check the site. Is sunlight in another column?")), ()
        )
    asker.refuse("unit", joined(doubt, msg("Check the column and the site. What is the column's unit?")), units)


def check_the_clock(late_h: float, clock_h: float, site_offset_h: float, asker: Asker, since_format: int = 2) -> None:
    """For a file that names no clock. Taken to be on `clock_h`, its daylight comes `late_h` after the sun's."""
    if abs(late_h) < PERHAPS_ANOTHER_CLOCK_H:
        return
    likely = (round(clock_h + late_h) + 12) % 24 - 12
    fitting = [*dict.fromkeys([*[0] * (abs(clock_h + late_h) < PERHAPS_ANOTHER_CLOCK_H), likely])]
    found = (
        msg(
            "Daylight in the file comes {hours} hours later than the sun does at this site.",
            hours=words.fixed(late_h, 1),
        )
        if late_h > 0
        else msg(
            "Daylight in the file comes {hours} hours earlier than the sun does at this site.",
            hours=words.fixed(-late_h, 1),
        )
    )
    question = joined(
        found,
        msg(
            "If the site's longitude is right, it would fit if the file's clock were {clock}. "
            "How many hours from UTC is that clock?",
            clock=clock_name(fitting[0]),
        ),
    )
    stop = asker.stops_for_doubts(since_format) and abs(late_h) >= SURELY_ANOTHER_CLOCK_H
    choices = [*dict.fromkeys([*fitting, site_offset_h, clock_h])]
    asker.resolve("file_utc_offset", question, choices, None if stop else clock_h, fitting)


def without_outliers(load_kw: Array, seconds: Seconds, lines: Array, asker: Asker) -> Array:
    """Demand that one reading or one day dominates, or that is nearly all peak, stops for a question."""
    known, day = np.nan_to_num(load_kw), (seconds - seconds.min()) // DAY_S
    by_day, peak, rows = np.bincount(day, known), int(known.argmax()), int((~np.isnan(load_kw)).sum())
    days = np.count_nonzero(np.bincount(day, ~np.isnan(load_kw)))
    line, power = lines[peak], words.amount(known[peak], "kW")
    usual_kw = np.quantile(known[known > 0], 0.9 if rows < 200 else 0.99, method="lower")
    odd, doubt = known > min(0.999 * known[peak], 10 * usual_kw), ""
    if known[peak] > max(0.1, 20 / rows) * known.sum():
        doubt = msg(
            "Line {line} has {power}, which is {share} of all the file's energy.",
            line=line,
            power=power,
            share=words.percent(known[peak] / known.sum(), 0),
        )
    elif days > 6 and by_day.max() > max(0.1, 6 / days) * by_day.sum():
        odd = day == by_day.argmax()
        share = words.percent(by_day.max() / by_day.sum(), 0)
        doubt = msg(
            "The day from line {line} has {share} of all the file's energy.", line=lines[odd.argmax()], share=share
        )
    elif known.sum() / rows < LEAST_LOAD_FACTOR * known[peak]:
        doubt = msg(
            "Line {line} has {power}, which is {ratio} times the mean.",
            line=line,
            power=power,
            ratio=words.short(known[peak] * rows / known.sum()),
        )
    elif known[peak] > 10 * usual_kw:
        asker.notes.append(
            joined(
                msg("Line {line} has {power}, over ten times the usual peak.", line=line, power=power),
                advice("If it is a fault, use {option}: {choice}.", option=asker.flag("outliers"), choice="drop"),
            )
        )
    else:
        return load_kw
    if asker.options.outliers == "drop" or (
        doubt
        and asker.stops_for_doubts(2)
        and asker.resolve(
            "outliers", joined(doubt, msg("Is that real demand, or a fault that should be dropped?")), ("drop", "keep")
        )
        == "drop"
    ):
        asker.notes.append(
            msg(
                "Rows that were dropped as faults: {count}, the first in line {line}.",
                count=words.fixed(odd.sum()),
                line=lines[odd.argmax()],
            )
        )
        return np.where(odd, np.nan, load_kw)
    asker.notes += [joined(doubt, msg("It was kept."))] * bool(doubt)
    return load_kw
