"""A project for one hospital, school or the like, from whichever its staff know: its energy, its bill or its diesel."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.optimize import brentq

from mgcore import words
from mgcore.errors import InputError, suggestion
from mgcore.hours import DAYS, Array
from mgcore.inputs.utility import availability, has_grid
from mgcore.language import joined, msg
from mgcore.project import Project, bundled, with_values
from mgcore.project.institution import KINDS
from mgcore.studies.new_village import started_project

USUAL_LOADING = 0.3  # assumed: a generator's mean output while it runs, as a share of its rating
SITE_COST_USD = 5000  # assumed
_DAYS_A_MONTH = DAYS / 12
_MOST = 1e12


def new_institution(
    name: str,
    latitude: float,
    longitude: float,
    kind: str,
    daily_kwh: float | None = None,
    monthly_bill: float | None = None,
    diesel_l_a_month: float | None = None,
    generator_kw: float | None = None,
    generator_hours_a_day: float | None = None,
    settings: Mapping[str, Any] | None = None,
) -> Project:
    """A project in the newest format. Its demand is from the energy; or else from the bill; or else from the diesel.

    `settings` give any grid, as `utility.hours_a_day`, and the prices. The generator is the one that is there now.
    """
    if kind not in KINDS:
        raise InputError(joined(msg('"{kind}" is not a kind of institution.', kind=kind), suggestion(str(kind), KINDS)))
    known = {
        msg("Energy per day"): daily_kwh,
        msg("Monthly bill"): monthly_bill,
        msg("Diesel per month"): diesel_l_a_month,
        msg("Generator size"): generator_kw,
        msg("Generator hours per day"): generator_hours_a_day,
    }
    for what, value in known.items():
        if value is not None and not (isinstance(value, int | float) and 0 < value < _MOST):
            raise InputError(msg("“{label}” must be a number above 0. It is {value}.", label=what, value=str(value)))
    if diesel_l_a_month and not generator_kw:
        raise InputError(msg("Give the generator's size too, because its use of diesel depends on its size."))
    usual, settings = bundled.institutions()[kind], dict(settings or {})
    shape = np.array(usual["shape"]) / np.mean(usual["shape"])
    assumed = {key: usual[key] for key in ("weekend_factor", "critical_share")} | {
        "first_year_share": 1,
        "ramp_years": 0,
    }
    tables = {"institution": {"kind": kind}, "load": assumed | {"profile_kw": shape.tolist()}}
    sources = {f"load.{key}": msg("assumed: usual for this kind of institution") for key in assumed}
    existing = {"existing.generator_kw": generator_kw, "existing.fuel_a_month": diesel_l_a_month}
    settings = {key: value for key, value in existing.items() if value} | settings
    project = started_project(name, latitude, longitude, tables, sources, settings)
    changes: dict[str, Any] = {"funding.site_cost": SITE_COST_USD * project.finance.exchange_rate}
    sources = {"funding.site_cost": msg("assumed: a battery room, a changeover and the rewiring of circuits")}
    if project.load.source == "profile" and "load.profile_kw" not in settings:
        if daily_kwh:
            mean_kw = daily_kwh / 24
            source = msg("assumed: the usual day of this kind of institution, scaled to the energy that was given")
        elif monthly_bill:
            mean_kw = _from_bill(project, monthly_bill)
            source = msg(
                "assumed: the usual day of this kind of institution, scaled to what the monthly bill buys in the "
                "hours with power"
            )
        elif diesel_l_a_month:
            mean_kw, source = _from_diesel(project, shape, generator_hours_a_day)
        else:
            raise InputError(msg("Give one of these: the energy per day, the monthly bill, or the diesel per month."))
        changes["load.profile_kw"] = (mean_kw * shape).tolist()
        sources["load.profile_kw"] = source
    changes = {key: value for key, value in changes.items() if key not in settings}
    return with_values(project, changes | {"sources": project.sources | {key: sources[key] for key in changes}})


def _grid_hours(project: Project) -> float:
    return availability(project).hours_a_day if has_grid(project) and project.utility.from_year == 1 else 0.0


def _from_bill(project: Project, monthly_bill: float) -> float:
    """The mean kW. The hours with a grid are taken to be like all the others."""
    grid, hours = project.utility, _grid_hours(project)
    if not (hours and grid.price_per_kwh):
        raise InputError(
            msg(
                "To estimate the demand from a monthly bill, give the hours of grid power per day "
                "and the grid's price too."
            )
        )
    if monthly_bill <= grid.monthly_charge:
        raise InputError(
            msg("The monthly bill is no more than the fixed charge (utility.monthly_charge), so it pays for no energy.")
        )
    return (monthly_bill - grid.monthly_charge) / grid.price_per_kwh / _DAYS_A_MONTH / hours


def _from_diesel(project: Project, shape: Array, hours_a_day: float | None) -> tuple[float, str]:
    """The mean kW, from the generator's fuel line; and the source to store with it."""
    generator, rating_kw = project.generator, project.existing.generator_kw
    a_day, dark_h = (project.existing.fuel_a_month or 0) / _DAYS_A_MONTH, 24 - _grid_hours(project)

    def an_hour(mean_kw: float) -> float:
        output_kw = np.clip(mean_kw * shape, generator.min_load * rating_kw, rating_kw)
        return generator.fuel_intercept * rating_kw + generator.fuel_slope * float(output_kw.mean())

    if not dark_h:
        raise InputError(
            msg(
                "With 24 hours of grid power per day, the demand cannot be estimated from the diesel. "
                "Give the energy per day or the monthly bill."
            )
        )
    if hours_a_day and hours_a_day > dark_h + 1e-6:
        raise InputError(
            msg(
                "The generator cannot run for {hours} hours per day, because the grid is off for only {off} hours.",
                hours=float(hours_a_day),
                off=words.short(dark_h),
            )
        )
    if not hours_a_day and (usual_h := a_day / an_hour(USUAL_LOADING * rating_kw)) <= dark_h:
        return USUAL_LOADING * rating_kw, msg(
            "assumed: the usual day of this kind of institution, scaled to a generator that gives {share} of its "
            "rating, and so burns its diesel in {hours} hours a day",
            share=words.percent(USUAL_LOADING, 0),
            hours=words.short(usual_h, 2),
        )
    hours, lightest_kw = hours_a_day or dark_h, 0.05 * rating_kw
    least, most = (an_hour(kw) * hours * _DAYS_A_MONTH for kw in (lightest_kw, rating_kw))
    if not least < a_day * _DAYS_A_MONTH < most:
        raise InputError(
            msg(
                "In {hours} hours per day, a generator of {size} burns {least} to {most} litres per month, and not "
                "{litres}. Check the hours, the generator's size and the litres.",
                hours=words.short(hours),
                size=words.amount(rating_kw, "kW"),
                least=words.fixed(least),
                most=words.fixed(most),
                litres=words.fixed(a_day * _DAYS_A_MONTH),
            )
        )
    mean_kw = brentq(lambda kw: an_hour(kw) * hours - a_day, lightest_kw, rating_kw)
    return float(mean_kw), msg(
        "assumed: the usual day of this kind of institution, scaled to what the generator makes from its diesel in "
        "{hours} hours a day",
        hours=words.short(hours, 2),
    )
