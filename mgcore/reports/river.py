"""Sentences on the river."""

from calendar import month_name

from mgcore import words
from mgcore.studies.river import RiverSummary


def verdict(river: RiverSummary) -> str:
    month = river.driest_month
    flow, power = (river.by_month(daily)[month] for daily in (river.flow_l_s, river.available_kw))
    driest = (
        f"The driest month is {month_name[month + 1]}, with {words.amount(flow, 'L/s')}. "
        f"That is enough for {words.amount(power, 'kW')}."
    )
    driest += f" These figures are for the driest of the river's {river.driest_of} years." * (river.driest_of > 1)
    if not river.size_kw:
        return f"This design does not use the river. {driest}"
    stopped = f" Days on which it stops for lack of water: {river.days_stopped}." if river.days_stopped else ""
    return (
        f"The design has a hydro turbine of {words.amount(river.size_kw, 'kW')}, with a design flow of "
        f"{words.amount(river.design_flow_l_s, 'L/s')}. The river gives it full power on {river.days_at_full_power} "
        f"of the year's 365 days.{stopped} {driest}"
    )


def flow_marks(river: RiverSummary) -> dict[str, float]:
    """The levels to draw across a chart of the river's flow, in L/s."""
    name = "Design flow, plus what stays" if river.residual_l_s else "Design flow"
    marks = {
        name: river.size_kw and river.design_flow_l_s + river.residual_l_s,
        "Stays in the river": river.residual_l_s,
    }
    return {name: flow for name, flow in marks.items() if flow}
