"""Sentences on the river."""

from mgcore import words
from mgcore.language import tr, tr_n
from mgcore.studies.river import RiverSummary


def verdict(river: RiverSummary) -> str:
    month = river.driest_month
    flow, power = (river.by_month(daily)[month] for daily in (river.flow_l_s, river.available_kw))
    driest = tr(
        "The driest month is {month}, with {flow}. That is enough for {power}.",
        month=words.month(month, in_full=True),
        flow=words.amount(flow, "L/s"),
        power=words.amount(power, "kW"),
    )
    if river.driest_of > 1:
        driest += " " + tr("These figures are for the driest of the river's {years} years.", years=river.driest_of)
    if not river.size_kw:
        return " ".join([tr("This design does not use the river."), driest])
    sentences = [
        tr(
            "The design has a hydro turbine of {size}, with a design flow of {flow}. "
            "The river gives it full power on {days} of the year's 365 days.",
            size=words.amount(river.size_kw, "kW"),
            flow=words.amount(river.design_flow_l_s, "L/s"),
            days=river.days_at_full_power,
        )
    ]
    if days := river.days_stopped:
        sentences.append(
            tr_n(
                "The turbine stops for lack of water on {n} day.",
                "The turbine stops for lack of water on {n} days.",
                days,
            )
        )
    return " ".join([*sentences, driest])


def flow_marks(river: RiverSummary) -> dict[str, float]:
    """The levels to draw across a chart of the river's flow, in L/s."""
    name = tr("Design flow plus the flow left in the river") if river.residual_l_s else tr("Design flow")
    marks = {
        name: river.size_kw and river.design_flow_l_s + river.residual_l_s,
        tr("Flow left in the river"): river.residual_l_s,
    }
    return {name: flow for name, flow in marks.items() if flow}
