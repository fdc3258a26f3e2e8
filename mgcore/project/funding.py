"""The tables that hold a whole project's budget, how it is paid for, and who applies for the money."""

from typing import Any

from mgcore.language import msg
from mgcore.project import fields as f
from mgcore.project.parts import PARTS

DESIGN_FROM = {
    "sizing": msg("Sizing"),
    "plan": msg("Growth plan"),
    "gensets": msg("Generators and fuels"),
    "network": msg("Linked villages"),
}
GRANT_KEYS = ("grant_share", "grant_per_connection")
# Those who may pay otherwise than homes do.
GROUPS = {
    "shops": msg("Shops and other businesses"),
    "machines": msg("Mills and pumps"),
    "public": msg("Public services"),
    "anchor": msg("Telecom towers"),
}
HOMES = "homes"
# By the kinds of `load.customers`.
GROUP_OF_KIND = {
    **dict.fromkeys(("household_high", "household_medium", "household_low"), HOMES),
    **dict.fromkeys(("small_shop", "larger_business"), "shops"),
    **dict.fromkeys(("water_pump", "mill"), "machines"),
    **dict.fromkeys(("school", "clinic", "street_light", "place_of_worship"), "public"),
    "telecom_tower": "anchor",
}
# Equipment, as customs and tax rules tell it apart.
GOODS = {
    "pv": msg("Solar PV"),
    "turbines": msg("Turbines"),
    "battery": msg("Batteries"),
    "generator": msg("Generators"),
    "converter": msg("Battery inverters"),
    "network": msg("Wires and meters"),
}
_GOODS_OF_PART = {part.name: part.goods for part in PARTS} | {
    "battery_converter": "converter",
    "tank": "generator",
    "lines": "network",
    "further_plants": "network",
}
LEVIES_LEFT_OUT = msg(
    "Import duty and VAT are counted only in the whole project's budget. Designs are chosen without them."
)
MOST_CONSTRUCTION_MONTHS = 36
_UNLESS_NEEDED = ("funding.request_grant_needed", False)
_AS_HOMES = "the same as for homes"


def goods_of(part: str) -> str:
    """The one of GOODS that a part of the plant counts as."""
    return part if part in GOODS else _GOODS_OF_PART[part]


class Charges(f.Table):
    tariff: float | None = f.money("Tariff", "kWh", blank=_AS_HOMES)
    monthly_charge: float | None = f.money("Monthly charge", "month", blank=_AS_HOMES)
    connection_fee: float | None = f.money("Connection fee", "connection", blank=_AS_HOMES)


def _levy(goods: str) -> Any:
    return f.fraction(GOODS[goods], 0, 5, default=0)


class Levies(f.Table):
    pv: float = _levy("pv")
    turbines: float = _levy("turbines")
    battery: float = _levy("battery")
    generator: float = _levy("generator")
    converter: float = _levy("converter")
    network: float = _levy("network")


class Funding(f.Table):
    design_from: str = f.choice("Source of the design to fund", DESIGN_FROM, default="sizing")
    future: str | None = f.text(
        "Scenario to fund",
        1,
        40,
        help="The name of one of the scenarios in the growth plan.",
        blank="the usual scenario",
    )

    tariff: float = f.money(
        "Tariff that customers can afford",
        "kWh",
        default=0.35,
        source=f.ASSUMED,
        help="What homes pay, at today's prices. Every group of customers without its own tariff pays the same.",
    )
    monthly_charge: float = f.money(
        "Monthly charge", "month", default=0, help="Each customer pays this, however much energy they use."
    )
    connection_fee: float = f.money(
        "Connection fee", "connection", default=0, help="Each customer pays this once, when they are connected."
    )
    shops: Charges = Charges()
    machines: Charges = Charges()
    public: Charges = Charges()
    anchor: Charges = Charges()
    tariff_indexation: float = f.fraction(
        "Tariff indexation, as a share of inflation",
        default=1,
        source=f.ASSUMED,
        help="At 100 %, tariffs rise with inflation and keep their value. At 0 %, they never rise. "
        "Monthly charges and fees rise in the same way.",
    )
    collected: float = f.fraction("Share of bills collected", 0.05, default=0.9, source=f.ASSUMED)

    request_grant_needed: bool = f.flag(
        "Request the grant that is needed",
        default=False,
        help="The request then changes with the tariff and the costs. If you set a grant yourself, this turns off.",
    )
    grant_share: float = f.fraction(
        "Grant, as a share of the capital cost",
        default=0.3,
        source=f.ASSUMED,
        help="This grant is paid at the start of the project.",
        only_if=_UNLESS_NEEDED,
    )
    grant_per_connection: float = f.money(
        "Grant per connection",
        "connection",
        default=0,
        help="This is in addition to the grant that is a share of the capital cost.",
        only_if=_UNLESS_NEEDED,
    )
    grant_limit_per_connection: float | None = f.money(
        "Funder's limit",
        "connection",
        help="The most that the funder's programme pays for each connection.",
        blank="not known",
    )
    paid_on_results: bool = f.flag(
        "Paid as connections are verified (results-based)",
        default=False,
        help="This applies to the grant per connection, or to the grant needed. "
        "A bridge loan provides the money until the grant is paid.",
    )
    grant_delay_months: int = f.integer(
        "Time from a connection to its grant", "months", 0, 60, default=6, source=f.ASSUMED
    )
    bridge_rate: float = f.fraction(
        "Interest on the bridge loan",
        default=0.12,
        source=f.ASSUMED,
        help="This is a nominal rate. The bridge loan is repaid when the grant arrives.",
    )

    loan_share: float = f.fraction(
        "Loan, as a share of the capital cost after the grant", default=0.5, source=f.ASSUMED
    )
    loan_rate: float = f.fraction(
        "Interest on the loan",
        default=0.08,
        source=f.ASSUMED,
        help="This is a nominal rate. The loan is repaid in equal yearly payments.",
    )
    loan_years: int = f.integer(
        "Term of the loan", "years", 1, 100, default=10, source=f.ASSUMED, help="The term includes the grace period."
    )
    grace_years: int = f.integer(
        "Grace period", "years", 0, 20, default=0, help="During the grace period, only interest is paid."
    )
    hard_currency_loan: bool = f.flag(
        "The loan is in hard currency",
        default=False,
        help="The loan is in a currency such as dollars or euros, while sales are in the local currency.",
    )
    hard_currency_rise: float = f.fraction(
        "Yearly rise in the price of hard currency",
        -0.2,
        1,
        default=0.05,
        source=f.ASSUMED,
        only_if=("funding.hard_currency_loan", True),
    )
    least_cover: float = f.number(
        "Lender's minimum debt service cover",
        "times",
        0.1,
        10,
        default=1.3,
        source=f.ASSUMED,
        help="A year's cash flow, divided by that year's loan payment (DSCR).",
    )
    replacement_reserve: bool = f.flag(
        "Save for replacements",
        default=False,
        help="The project makes even payments into a reserve fund, instead of paying a few large bills.",
    )
    required_return: float | None = f.fraction(
        "Owner's required return, after inflation",
        -0.2,
        1,
        help="The return on the owner's equity, after loan payments and tax. "
        "The tariff needed and the grant needed then give exactly this return.",
        blank="the whole project earns the discount rate",
    )

    duty: Levies = Levies()
    vat: Levies = Levies()
    levies_steer_design: bool = f.flag(
        "Choose the design with duty and VAT",
        default=False,
        help="The cost of generation then also includes import duty and VAT.",
    )
    income_tax: float = f.fraction(
        "Income tax",
        0,
        0.8,
        default=0,
        help="It is charged on the profit after depreciation, interest and the losses of earlier years.",
    )
    depreciation_years: int = f.integer(
        "Depreciation period",
        "years",
        1,
        100,
        default=10,
        source=f.ASSUMED,
        help="For income tax, equipment is depreciated by the same amount each year.",
    )

    connections: int | None = f.integer("Connections", "", 1, 10**7, blank="counted from the demand")
    people_per_home: float = f.number("People in a home", "", 1, 30, default=5, source=f.ASSUMED)
    distribution_per_connection: float = f.money("Poles and wires", "connection", default=300, source=f.ASSUMED)
    meter_per_connection: float = f.money("Meter and house wiring", "connection", default=100, source=f.ASSUMED)
    site_cost: float = f.number(
        "Fixed cost of a site",
        "{currency}",
        0,
        f.MAX_PRICE,
        default=0,
        help="What a site of any size needs: land, a powerhouse, a fence, licences and travel for the installers.",
    )
    home_systems: int = f.integer(
        "Solar home systems",
        "",
        0,
        10**7,
        default=0,
        help="They are for homes that the lines do not reach. The project buys and replaces the systems. "
        "They do not count as connections.",
    )
    home_system_price: float = f.money("Solar home system price, installed", "system", default=300, source=f.ASSUMED)
    home_system_charge: float = f.money("Monthly charge for a solar home system", "month", default=1, source=f.ASSUMED)
    development_share: float = f.fraction(
        "Development, as a share of the equipment cost",
        0,
        5,
        default=0.12,
        source=f.ASSUMED,
        help="The cost of surveys, design and management.",
    )
    logistics_share: float = f.fraction(
        "Logistics, as a share of the equipment cost", 0, 5, default=0.08, source=f.ASSUMED
    )
    contingency: float = f.fraction(
        "Contingency, as a share of all other capital costs",
        default=0,
        help="The calculation assumes that all of it is spent.",
    )
    construction_months: int = f.integer(
        "Construction time",
        "months",
        0,
        MOST_CONSTRUCTION_MONTHS,
        default=0,
        help="The time from paying for the plant until the first sales.",
    )
    staff_per_year: float = f.money("Staff", "year", default=4000, source=f.ASSUMED)
    other_per_year: float = f.money(
        "Other running costs", "year", default=1000, source=f.ASSUMED, help="Insurance, fees and rent."
    )
    running_per_connection: float = f.money(
        "Running costs per connection", "year", default=0, help="Billing, sales agents and visits to customers."
    )
    network_upkeep: float = f.fraction("Yearly maintenance of wires and meters", default=0.02, source=f.ASSUMED)
    distribution_losses: float = f.fraction("Distribution losses", 0, 0.5, default=0.05, source=f.ASSUMED)

    downside_fuel: float = f.fraction("Downside: rise in the fuel price", 0, 10, default=0.5, source=f.ASSUMED)
    downside_collected: float = f.fraction("Downside: fall in bills collected", 0, 0.95, default=0.25, source=f.ASSUMED)
    downside_connection_years: int = f.integer(
        "Downside: extra time to connect customers",
        "years",
        1,
        20,
        default=3,
        source=f.ASSUMED,
        help="In this downside case, only half as many customers connect in the first year.",
    )
    downside_grant_months: int = f.integer(
        "Downside: delay of the grant", "months", 1, 60, default=12, source=f.ASSUMED
    )
    downside_currency: float = f.fraction(
        "Downside: fall in the currency's value",
        0,
        0.9,
        default=0.25,
        source=f.ASSUMED,
        help="The currency falls after the plant is built. "
        "Fuel, replacements and a loan in hard currency then cost more.",
    )
    downside_grid_years: int = f.integer(
        "Downside: time until the grid arrives", "years", 1, 100, default=7, source=f.ASSUMED
    )
    grid_compensation: float = f.fraction(
        "Compensation when the grid arrives",
        default=0,
        help="A share of the capital cost, after that cost is reduced by the same amount for each year of use.",
    )

    @property
    def has_levies(self) -> bool:
        return self.duty != Levies() or self.vat != Levies()

    @property
    def leaves_levies_out_of_design(self) -> bool:
        return self.has_levies and not self.levies_steer_design

    def levy_factor(self, goods: str) -> float:
        """The price with duty and VAT, over the price without. VAT is charged on the price and its duty."""
        return (1 + getattr(self.duty, goods)) * (1 + getattr(self.vat, goods))

    def design_levy_factor(self, part: str) -> float:
        """What a part's price is multiplied by where designs are chosen and compared."""
        return self.levy_factor(goods_of(part)) if self.levies_steer_design else 1.0

    def charge(self, group: str, name: str) -> float:
        """One of `Charges`: the group's own, or else that of homes."""
        own = getattr(getattr(self, group), name) if group in GROUPS else None
        return getattr(self, name) if own is None else own


class Proposal(f.Table):
    organisation: str = f.text(
        "Applicant", 0, 120, default="", help="The name of your organisation, as the funder should see it."
    )
    contact: str = f.text("Contact", 0, 120, default="", help="A name, an address or a telephone number.")
    paragraph: str = f.text(
        "In your own words",
        0,
        900,
        default="",
        help="Say why you chose this village, and why your organisation suits the project. "
        "This text appears on the first page.",
    )
    logo: str | None = f.text("Logo", 1, 700_000, help="A PNG image, in base64.", blank="no logo")
