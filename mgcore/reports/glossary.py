"""The trade's terms. The dashboard and the proposal show this table, and the catalogues are checked against it."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from mgcore import words
from mgcore.geography.spelling import plain_words
from mgcore.language import msg, say, tr


class Term(NamedTuple):
    name: str  # every message that has it must have its translation too
    meaning: str
    acronym: str = ""
    instead_of: str = ""  # a pattern for the other names of the same thing, which no message may use
    of_a_village: bool = False  # it speaks of customers, lines or financing, which one institution does not have


TERMS = (
    Term(
        msg("mini-grid", context="glossary"),
        msg("A power plant and the lines that take its power to the customers of one place."),
        instead_of=r"micro-?grids?",
        of_a_village=True,
    ),
    Term(msg("demand", context="glossary"), msg("The electricity that people want to use.")),
    Term(msg("load profile", context="glossary"), msg("The demand in each hour of a day or of a year.")),
    Term(
        msg("unmet demand", context="glossary"),
        msg("The share of the demand that the plant cannot supply."),
        msg("LPSP", context="glossary"),
        r"unserved (demand|energy)|energy not served",
    ),
    Term(
        msg("critical load", context="glossary"),
        msg("The part of the demand that is supplied first, such as a clinic's refrigerator."),
        instead_of=r"critical demand",
    ),
    Term(
        msg("excess energy", context="glossary"),
        msg("Energy that is lost because nobody needs it and the battery is full."),
        instead_of=r"(wasted|dumped) energy",
    ),
    Term(msg("renewable share", context="glossary"), msg("The share of all energy produced that is renewable.")),
    Term(msg("sizing", context="glossary"), msg("The search for the best size of each component of the plant.")),
    Term(
        msg("generator", context="glossary"),
        msg("An engine that burns diesel or another fuel to produce electricity."),
        instead_of=r"gensets?",
    ),
    Term(
        msg("battery inverter", context="glossary"),
        msg("It converts the direct current (DC) of the battery and the panels to alternating current (AC), and back."),
        instead_of=r"converters?",
    ),
    Term(
        msg("state of charge", context="glossary"),
        msg("The energy in the battery, as a share of what the battery can hold."),
        msg("SOC", context="glossary"),
    ),
    Term(
        msg("operating reserve", context="glossary"),
        msg("Spare power that is kept ready for a sudden rise in demand or a passing cloud."),
        instead_of=r"spinning reserve",
    ),
    Term(
        msg("load following", context="glossary"),
        msg("A dispatch strategy in which the generator supplies only what is missing."),
    ),
    Term(
        msg("cycle charging", context="glossary"),
        msg("A dispatch strategy in which the generator runs at full power and also charges the battery."),
    ),
    Term(
        msg("synthetic", context="glossary"),
        msg("Hourly data that a model has made from averages. Nobody has measured it at the site."),
    ),
    Term(
        msg("connection", context="glossary"),
        msg("The link from the lines to one customer, with its meter."),
        of_a_village=True,
    ),
    Term(
        msg("solar home system", context="glossary"),
        msg("A small panel and battery for one home that the lines do not reach."),
        msg("SHS", context="glossary"),
        of_a_village=True,
    ),
    Term(
        msg("voltage drop", context="glossary"),
        msg("The share of the voltage that is lost in the cables between the plant and a customer."),
        of_a_village=True,
    ),
    Term(msg("power cut", context="glossary"), msg("A time in which the national grid supplies no power.")),
    Term(
        msg("uptime", context="glossary"),
        msg("The share of the time in which the average customer has power."),
        msg("ASAI", context="glossary"),
        of_a_village=True,
    ),
    Term(
        msg("SAIDI", context="glossary"),
        msg("The hours in a year in which the average customer has no power."),
        of_a_village=True,
    ),
    Term(
        msg("SAIFI", context="glossary"),
        msg("The number of times in a year that the average customer loses power."),
        of_a_village=True,
    ),
    Term(msg("P50", context="glossary"), msg("The yearly energy that is reached in five years out of ten.")),
    Term(msg("P90", context="glossary"), msg("The yearly energy that is reached in nine years out of ten.")),
    Term(
        msg("capital cost", context="glossary"),
        msg("What it costs to buy and build the project."),
        msg("CAPEX", context="glossary"),
    ),
    Term(
        msg("running costs", context="glossary"),
        msg("What is paid each year for fuel, maintenance and staff."),
        msg("OPEX", context="glossary"),
        r"upkeep|operating costs?",
    ),
    Term(
        msg("lifetime cost", context="glossary"),
        msg("All costs over the project's life, discounted to today. It is also called net present cost."),
        msg("NPC", context="glossary"),
    ),
    Term(
        msg("cost of generation", context="glossary"),
        msg("The plant's levelised cost for each kWh that it supplies. Lines, meters and staff are not included."),
        msg("LCOE", context="glossary"),
    ),
    Term(
        msg("discount rate", context="glossary"),
        msg("The yearly rate at which future money is worth less than money today."),
    ),
    Term(
        msg("net present value", context="glossary"),
        msg("All income less all costs, discounted to today. The project pays if it is above zero."),
        msg("NPV", context="glossary"),
    ),
    Term(
        msg("internal rate of return", context="glossary"),
        msg("The yearly return on the money that is invested."),
        msg("IRR", context="glossary"),
    ),
    Term(
        msg("debt service cover", context="glossary"),
        msg("A year's cash flow, divided by that year's loan payments."),
        msg("DSCR", context="glossary"),
        of_a_village=True,
    ),
    Term(
        msg("payback period", context="glossary"),
        msg("The years until the income or the saving has repaid the money that was invested."),
    ),
    Term(msg("tariff", context="glossary"), msg("The price that a customer pays for each kWh."), of_a_village=True),
    Term(
        msg("grant", context="glossary"), msg("Money from a funder that the project does not repay."), of_a_village=True
    ),
    Term(
        msg("results-based", context="glossary"),
        msg("A grant that is paid only after the connections have been made and verified."),
        msg("RBF", context="glossary"),
        of_a_village=True,
    ),
    Term(msg("equity", context="glossary"), msg("The money that the owner invests in the project."), of_a_village=True),
    Term(msg("contingency", context="glossary"), msg("Money in the budget for costs that nobody has foreseen.")),
    Term(
        msg("bill of quantities", context="glossary"),
        msg("The list of everything to buy, with quantities and prices."),
        msg("BoQ", context="glossary"),
    ),
)


def _rows(for_an_institution: bool) -> Iterator[tuple[str, str]]:
    for term in TERMS:
        if for_an_institution and term.of_a_village:
            continue
        name = words.sentence_case(say(term.name))
        yield f"{name} ({say(term.acronym)})" if term.acronym else name, say(term.meaning)


def glossary(for_an_institution: bool = False) -> pd.DataFrame:
    """Each term with its acronym, and its meaning, in alphabetical order."""
    rows = sorted(_rows(for_an_institution), key=lambda row: plain_words(row[0]))
    return pd.DataFrame(rows, columns=[tr("Term"), tr("Meaning")])
