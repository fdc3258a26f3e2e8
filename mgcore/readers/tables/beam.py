"""Sunlight on the ground, from its direct (beam) and diffuse parts."""

import numpy as np
import pandas as pd

from mgcore.hours import Array
from mgcore.language import msg
from mgcore.models.sun import daylight_centre_h, zenith_deg
from mgcore.project.site import Site
from mgcore.readers.tables.asking import Asker
from mgcore.readers.tables.last_check import SURELY_ANOTHER_CLOCK_H, check_the_clock
from mgcore.readers.tables.reading import mean_day
from mgcore.readers.tables.timeline import Timeline
from mgcore.readers.tables.weather_columns import PARTS_OF_LIGHT, Column

_LOW_SUN = (0.1, 0.35)  # the cosine of the zenith angle
# Light on the horizontal, divided by that cosine, cannot pass the 1,400 W/m² above the air.
_HORIZONTAL_BELOW_W_M2, _NORMAL_ABOVE_W_M2 = 1100, 1400


def global_light(
    columns: dict[str, Column], timeline: Timeline, there: Site | None, clock_h: float, usual: str, asker: Asker
) -> Column | None:
    """It takes the parts out of `columns`. The file's times are on `clock_h`; `usual` is its format's kind of beam."""
    normal, flat, unsure, diffuse = (columns.pop(name, None) for name in PARTS_OF_LIGHT)
    beam = (normal if there else None) or flat or unsure
    if not (beam and diffuse):
        return None
    kind = asker.options.beam or ("normal" if beam is normal else "horizontal" if beam is flat else usual)
    heading = f"{beam.heading} + {diffuse.heading}"
    if kind != "horizontal":
        if not there:
            return None
        centre_h = daylight_centre_h(np.nan_to_num(mean_day(timeline.hourly(beam.values + diffuse.values))))
        late_h = float(np.nan_to_num((centre_h + timeline.late_h - clock_h + there.longitude / 15) % 24 - 12))
        # Once the beam is weighted by the sun's height, its hours no longer show a wrong clock.
        if timeline.zone_h is None and abs(late_h) >= SURELY_ANOTHER_CLOCK_H:
            check_the_clock(late_h, clock_h, clock_h, asker, 3)
        kind = kind or _kind_of(beam, _sun_height(timeline, there, clock_h + late_h), asker)
        if kind == "normal":
            return Column(
                heading, np.minimum(1600, beam.values * _sun_height(timeline, there, clock_h) + diffuse.values)
            )
    return Column(heading, np.minimum(1600, beam.values + diffuse.values))


def _sun_height(timeline: Timeline, there: Site, clock_h: float) -> Array:
    """For each row, the cosine of the zenith angle; zero at night."""
    middle_s = timeline.start_s + timeline.step_s / 2 + 3600 * (timeline.late_h - clock_h)
    zenith = zenith_deg(timeline.first_day + pd.to_timedelta(middle_s, "s"), there.latitude, there.longitude)
    return np.maximum(0, np.cos(np.radians(zenith)))


def _kind_of(beam: Column, height: Array, asker: Asker) -> str:
    """A low sun tells them apart: it shines strongly on a surface that faces it, but weakly on the ground."""
    low = (height > _LOW_SUN[0]) & (height < _LOW_SUN[1]) & ~np.isnan(beam.values)
    facing_w_m2 = np.quantile(beam.values[low] / height[low], 0.95) if low.any() else np.nan
    if facing_w_m2 > _NORMAL_ABOVE_W_M2:
        return "normal"
    likely = "horizontal" if facing_w_m2 < _HORIZONTAL_BELOW_W_M2 else None
    question = msg(
        '"{column}" is direct sunlight. Was it measured on the horizontal, or facing the sun (normal)?',
        column=beam.heading,
    )
    return asker.resolve("beam", question, ("horizontal", "normal"), likely if asker.stops_for_doubts(3) else "normal")
