"""What will this design really deliver, through dull years and breakdowns?"""

from dataclasses import dataclass

import numpy as np

from mgcore.engine.evaluator import Evaluator
from mgcore.engine.results import Sizes
from mgcore.hours import DAYS, Array
from mgcore.inputs.checks import data_notes, input_warnings
from mgcore.inputs.village import distribution_losses
from mgcore.language import msg
from mgcore.project import Project
from mgcore.project.funding import GROUPS, HOMES
from mgcore.studies.funding.customers import customers_of
from mgcore.studies.reliability.chances import Cause, causes_of, expected, longest_blackouts_h, service_in
from mgcore.studies.reliability.outages import Outages
from mgcore.studies.reliability.remedies import Remedy, remedies
from mgcore.studies.reliability.weather import WeatherStudy, through_the_years
from mgcore.studies.sizing.study import chosen_design

ASSUMED_RATES = msg(
    "The failure rates, the times to repair and the late fuel deliveries are assumed, unless the project gives them."
)


@dataclass(frozen=True)
class Breakdown:
    """While one unit of a part is out, and all else works. Only the last two figures need a failure rate."""

    part: str  # or "fuel", for a tank that has run dry
    units: int
    served_fraction: float
    served_by_hour: list[float]  # the mean share, in each hour from 00:00
    days_out_a_year: float  # of all its units together
    hours_lost_a_year: float  # that the average customer would gain if it never failed


@dataclass(frozen=True, eq=False)
class ReliabilityStudy(WeatherStudy):
    """The figures on breakdowns are for the life's hardest `year`, as means over the years of weather."""

    design: Sizes
    year: int
    breakdowns: list[Breakdown]
    served_fraction_without_breakdowns: float
    served_fraction: float
    uptime_without_breakdowns: float
    uptime: float  # the share of the time in which the average customer has power
    saidi_hours: float
    saifi: float
    longest_blackout_hours: float  # that is reached in one year of ten
    sales_lost_kwh: float  # a year, through breakdowns alone
    sales_lost: float | None  # None for an institution, which sells nothing
    remedies: list[Remedy]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]


def reliability(project: Project, design: Sizes | None = None, with_remedies: bool = True) -> ReliabilityStudy:
    """For `design`, or else the project's. Faults of the village's lines are not counted."""
    design = design or chosen_design(project).design
    evaluator = Evaluator(project)
    outages = Outages(evaluator, batch := evaluator.run(design.array()[:, None]))
    causes = causes_of(project, outages)
    sound, likely = expected(outages, []), expected(outages, causes)
    lost_kwh = max(0.0, likely.unserved_kwh - sound.unserved_kwh)
    lost_kwh *= 1 - project.load.with_losses * distribution_losses(project)
    longest_h = longest_blackouts_h(outages, causes, project.reliability.seed)
    notes = (*data_notes(project), ASSUMED_RATES)
    return ReliabilityStudy(
        **vars(through_the_years(evaluator, batch)),
        design=design,
        year=outages.year,
        breakdowns=[_breakdown(outages, causes, cause, likely.hours_without_power) for cause in causes],
        served_fraction_without_breakdowns=_served(outages, sound.unserved_kwh),
        served_fraction=_served(outages, likely.unserved_kwh),
        uptime_without_breakdowns=sound.uptime,
        uptime=likely.uptime,
        saidi_hours=likely.hours_without_power,
        saifi=likely.interruptions,
        longest_blackout_hours=float(np.quantile(longest_h, 0.9, method="higher")),
        sales_lost_kwh=lost_kwh,
        sales_lost=None if project.is_institution else lost_kwh * _income_per_kwh(project),
        remedies=remedies(evaluator, batch, outages) if with_remedies else [],
        warnings=(*input_warnings(project), *notes),
        notes=notes,
    )


def _served(outages: Outages, unserved_kwh: float) -> float:
    return round(max(0.0, 1 - unserved_kwh / outages.demand_kwh), 9)


def _breakdown(outages: Outages, causes: list[Cause], cause: Cause, hours_without_power: float) -> Breakdown:
    service = service_in(outages, [cause], (1,))
    by_hour: Array = 1 - service.unserved.reshape(-1, 24).mean(axis=0, dtype=float)
    others = expected(outages, [other for other in causes if other != cause])
    return Breakdown(
        part=cause.name,
        units=cause.units,
        served_fraction=_served(outages, service.unserved_kwh),
        served_by_hour=by_hour.round(6).tolist(),
        days_out_a_year=cause.units * cause.share_out * DAYS,
        hours_lost_a_year=max(0.0, hours_without_power - others.hours_without_power),
    )


def _income_per_kwh(project: Project) -> float:
    """The mean tariff of all customers, less what is never collected."""
    customers, terms = customers_of(project), project.funding
    return terms.collected * sum(
        customers.share_of_sales(group) * terms.charge(group, "tariff") for group in (HOMES, *GROUPS)
    )
