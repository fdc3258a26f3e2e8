"""The table that holds a whole project's budget, and how it is paid for."""

from mgcore.project import fields as f

DESIGN_FROM = {
    "sizing": "Sizing",
    "plan": "Growth plan",
    "gensets": "Generators and fuels",
    "network": "Linked villages",
}


class Funding(f.Table):
    design_from: str = f.choice("Fund the design from", DESIGN_FROM, default="sizing")
    future: str | None = f.text("For the future", 1, 40, help="One of the growth plan's.", blank="the usual one")
    tariff: float = f.money(
        "Tariff that customers can afford",
        "kWh",
        default=0.35,
        source=f.ASSUMED,
        help="It is taken to rise with inflation.",
    )
    grant_share: float = f.fraction("Grant, of the capital", default=0.3, source=f.ASSUMED)
    grant_per_connection: float = f.money(
        "Grant for each connection", "connection", default=0, help="It adds to the share."
    )
    loan_share: float = f.fraction("Loan, of the capital after the grant", default=0.5, source=f.ASSUMED)
    loan_rate: float = f.fraction(
        "Interest on the loan", default=0.08, source=f.ASSUMED, help="Nominal, with equal yearly payments."
    )
    loan_years: int = f.integer("Term of the loan", "years", 1, 100, default=10, source=f.ASSUMED)
    connections: int | None = f.integer("Connections", "", 1, 10**7, blank="counted from the demand")
    people_per_home: float = f.number("People in a home", "", 1, 30, default=5, source=f.ASSUMED)
    distribution_per_connection: float = f.money("Poles and wires", "connection", default=300, source=f.ASSUMED)
    meter_per_connection: float = f.money("Meter and house wiring", "connection", default=100, source=f.ASSUMED)
    development_share: float = f.fraction(
        "Development, of the hardware", 0, 5, default=0.12, source=f.ASSUMED, help="Surveys, permits, land and design."
    )
    logistics_share: float = f.fraction("Logistics, of the hardware", 0, 5, default=0.08, source=f.ASSUMED)
    staff_per_year: float = f.money("Staff", "year", default=4000, source=f.ASSUMED)
    other_per_year: float = f.money(
        "Other running costs", "year", default=1000, source=f.ASSUMED, help="Insurance, fees and rent."
    )
    network_upkeep: float = f.fraction("Yearly upkeep of wires and meters", default=0.02, source=f.ASSUMED)
    distribution_losses: float = f.fraction("Distribution losses", 0, 0.5, default=0.05, source=f.ASSUMED)
    collected: float = f.fraction("Share of bills collected", 0.05, default=0.9, source=f.ASSUMED)
    downside_fuel: float = f.fraction("Downside: fuel dearer by", 0, 10, default=0.5, source=f.ASSUMED)
    downside_collected: float = f.fraction("Downside: bills collected fall by", 0, 0.95, default=0.25, source=f.ASSUMED)
