"""A project's funding, in sentences and tables."""

import math

import numpy as np
import pandas as pd

from mgcore import words
from mgcore.inputs.elasticity import use_factor
from mgcore.language import msg, say, tr, tr_n, worded
from mgcore.project import Project, keys
from mgcore.project.fields import ASSUMED
from mgcore.reports.labels import KIND_LABELS
from mgcore.reports.names import shown_name
from mgcore.studies.funding.budget import Outline, lifetime_costs
from mgcore.studies.funding.downsides import ALL_THREE, dearer_fuel
from mgcore.studies.funding.institution import InstitutionStudy
from mgcore.studies.funding.study import FundingStudy, is_resized
from mgcore.studies.funding.tariff import estimated_at, highest_tariff
from mgcore.studies.funding.use_range import FIELD_USE_KWH, UseCase

NO_GAIN = msg(
    "Where a downside case would improve a figure, for example because less power is sold at a loss, "
    "the table shows the planned figure."
)
NET_OF_GRANT = msg("The capital cost is shown after subtracting any grant paid at the start. Loans are not shown.")
USE_RANGE = msg(
    "Demand is the largest uncertainty. The lowest and highest use per customer are those of Renewvia's 22 sites "
    "in Kenya and Nigeria, taken from a secondary source."
)
TO_BUILD, TO_RUN = msg("To build"), msg("To run, over its life")
# By the released ids of a budget's lines and of the columns of its years.
LABELS = {
    **KIND_LABELS,
    "Generation": msg("Generating plant"),
    "Cables between villages": msg("Cables between villages"),
    "Poles and wires": msg("Poles and wires"),
    "Meters": msg("Meters"),
    "Development": msg("Development"),
    "Logistics": msg("Logistics"),
    "Grid connection": msg("Grid connection"),
    "Site and permits": msg("Site and permits"),
    "Solar home systems": msg("Solar home systems"),
    "Import duty": msg("Import duty"),
    "VAT": msg("VAT"),
    "Contingency": msg("Contingency"),
    "Held for running losses": msg("Reserve for operating losses"),
    "Loan payments during construction": msg("Loan payments during construction"),
    "Grant, at the start": msg("Grant, at the start"),
    "Bridge loan, until the grant repays it": msg("Bridge loan, until the grant repays it"),
    "Loan": msg("Loan"),
    "Owner's money": msg("Owner's equity"),
    "Staff and network": msg("Staff and network"),
    "Grid bills": msg("Grid bills"),
    "Generator wear": msg("Generator wear"),
    "Replacements, less salvage": msg("Replacements, minus salvage value"),
    "Revenue": msg("Revenue"),
    "Grant": msg("Grant"),
    "Net": msg("Project's cash flow"),
    "Equity": msg("Owner's cash flow"),
    "Cover": msg("Debt service cover (DSCR)"),
    "Tax": msg("Tax"),
    "Tax saved by interest": msg("Tax saved by interest"),
    "Bridge loan": msg("Bridge loan"),
    "Reserve": msg("Replacement reserve"),
}
_GROUPED = {
    **dict.fromkeys(("Cables between villages", "Poles and wires", "Meters"), msg("Wires and meters")),
    **dict.fromkeys(("Development", "Logistics", "Site and permits"), msg("Site, design and transport")),
    **dict.fromkeys(("Import duty", "VAT"), msg("Duty and VAT")),
    **dict.fromkeys(("Upkeep", "Fuel"), msg("Maintenance and fuel")),
    "Replacements, less salvage": msg("Replacements, upgrades"),
}
RETURNS = {
    "project_with_grant": msg("Whole project, with the grant"),
    "project_without_grant": msg("Whole project, without the grant"),
    "owner_with_grant": msg("Owner's equity, with the grant"),
    "owner_without_grant": msg("Owner's equity, without the grant"),
}


def label_of(name: str) -> str:
    """The shown name of one of the ids in LABELS."""
    return worded(LABELS[name])


def case_label(project: Project, name: str) -> str:
    """The shown name of one of a study's `downsides`."""
    if name == dearer_fuel(project):
        return tr("Fuel costs {share} more", share=words.percent(project.funding.downside_fuel, 0))
    return tr("The three cases above together") if name == ALL_THREE else say(name)


def rate(value: float) -> str:
    return words.percent(value) if math.isfinite(value) else tr("none", context="rate of return")


def payback(years: float) -> str:
    if not math.isfinite(years):
        return tr("never")
    if years == 0:
        return tr("immediate", context="payback period")
    return tr_n("{n} year", "{n} years", float(f"{years:.2g}"), n=words.short(years, 2))


def grant_is_unchosen(project: Project) -> bool:
    """Whether the grant is still the assumed one, as it is in format 1 until somebody sets it."""
    terms = project.funding
    chosen = terms.request_grant_needed or terms.grant_per_connection
    return not chosen and keys.source_of(project, "funding.grant_share").startswith(ASSUMED)


def headline(project: Project, money: Outline) -> str:
    """What the whole project costs, the tariff and the grant."""
    currency = project.finance.currency
    cost = tr("The whole project costs {cost} to build.", cost=words.money(money.capital, currency))
    tariff = words.price(project.funding.tariff, currency)
    if not money.grant_needed:
        return " ".join([cost, tr("At a tariff of {tariff}, the project needs no grant.", tariff=tariff)])
    needs = tr(
        "At a tariff of {tariff}, the project needs a grant of {grant}, or {amount} per connection.",
        tariff=tariff,
        grant=words.money(money.grant_needed, currency),
        amount=words.money(money.grant_per_connection, currency),
    )
    return f"{cost} {needs}"


def tariff_needed(project: Project, study: FundingStudy) -> str:
    """A sentence on the cost-reflective tariff. Empty where every customer has a tariff of their own."""
    currency, tariff = project.finance.currency, study.cost_reflective_tariff
    if math.isfinite(tariff):
        less = 1 - use_factor(project, tariff) / use_factor(project, project.funding.tariff)
        needs = tr("With no grant, the project would need a tariff of {tariff}.", tariff=words.price(tariff, currency))
        rough = tr(
            "That tariff is a rough estimate, because customers would then use about {share} less energy.",
            share=words.percent(less, 0),
        )
        return f"{needs} {rough}" if less > 0.1 else needs
    if not study.model.for_each_tariff.any():
        return ""
    return tr(
        "No tariff up to {tariff} would pay for the project without a grant, "
        "because customers buy less as the price rises.",
        tariff=words.price(highest_tariff(project), currency),
    )


def verdict(project: Project, study: FundingStudy) -> str:
    return f"{headline(project, study)} {tariff_needed(project, study)}".strip()


def against_the_limit(project: Project, grant_per_connection: float) -> str:
    """A sentence that compares the grant with the funder's limit. Empty where no limit is given."""
    if (limit := project.funding.grant_limit_per_connection) is None:
        return ""
    each, most = (in_both_currencies(project, amount) for amount in (grant_per_connection, limit))
    if grant_per_connection <= limit:
        return tr(
            "The grant is {amount} per connection, within the funder's limit of {limit}.", amount=each, limit=most
        )
    return tr("The grant is {amount} per connection, above the funder's limit of {limit}.", amount=each, limit=most)


def in_both_currencies(project: Project, amount: float) -> str:
    """'5.4 million ZMW (200,000 USD)'."""
    currency, rate = project.finance.currency, project.finance.exchange_rate
    return words.money(amount, currency) + f" ({words.money(amount / rate, 'USD')})" * (rate != 1)


def the_request(project: Project, study: FundingStudy) -> str:
    who = " ".join(project.proposal.organisation.split()) or tr("This project")
    grant, loan, capital = (in_both_currencies(project, amount) for amount in (study.grant, study.loan, study.capital))
    if study.grant and study.loan:
        asks = tr(
            "{applicant} asks for a grant of {grant} and a loan of {loan}.", applicant=who, grant=grant, loan=loan
        )
    elif study.grant:
        asks = tr("{applicant} asks for a grant of {grant}.", applicant=who, grant=grant)
    elif study.loan:
        asks = tr("{applicant} asks for a loan of {loan}.", applicant=who, loan=loan)
    else:
        asks = tr("{applicant} needs no grant, and seeks an investment of {amount}.", applicant=who, amount=capital)
    purpose = tr_n(
        "The money is for a mini-grid with {n} connection, which will sell power at {tariff}.",
        "The money is for a mini-grid with {n} connections, which will sell power at {tariff}.",
        study.connections,
        tariff=words.price(project.funding.tariff, project.finance.currency),
    )
    return f"{asks} {purpose}"


def _earns(project: Project) -> str:
    """A sentence on the return that the tariff and the grant needed are solved for."""
    if (required := project.funding.required_return) is None:
        real = words.percent(project.finance.real_rate)
        return tr("The project then earns {rate} per year after inflation.", rate=real)
    return tr("The owner then earns {rate} per year after inflation.", rate=words.percent(required))


def with_the_grant(project: Project, study: FundingStudy) -> str:
    currency, terms = project.finance.currency, project.funding
    if terms.request_grant_needed and study.grant:
        return " ".join([tr("The grant requested is the amount that the project needs."), _earns(project)])
    surplus, amount = study.model.surplus(terms.tariff, study.grant), words.money(study.grant, currency)
    if not study.grant:
        grant = tr("No grant is requested.")
    elif grant_is_unchosen(project):
        grant = tr("A grant of {grant} is assumed.", grant=amount)
    else:
        grant = tr("A grant of {grant} is requested.", grant=amount)
    if abs(surplus) < 1e-9 * study.capital:
        return f"{grant} {_earns(project)}"
    if surplus > 0:
        more = tr("There is also a surplus of {surplus} in today's money.", surplus=words.money(surplus, currency))
        return f"{grant} {_earns(project)} {more}"
    gap = tr("That leaves a funding gap of {gap} in today's money.", gap=words.money(-surplus, currency))
    if math.isnan(study.tariff_with_grant):
        closes = tr("No tariff would close that gap.")
    else:
        closes = tr("A tariff of {tariff} would close that gap.", tariff=words.price(study.tariff_with_grant, currency))
    return f"{grant} {gap} {closes}"


def how_the_grant_is_paid(project: Project, study: FundingStudy) -> str:
    currency, terms, late = project.finance.currency, project.funding, study.grant * study.model.on_results
    if not late:
        return tr("The grant is paid at the start.") if study.grant else ""
    if late < study.grant:
        first = tr(
            "Of the grant, {amount} is paid at the start, and the rest is results-based (RBF).",
            amount=words.money(study.grant - late, currency),
        )
    else:
        first = tr("The grant is results-based (RBF).")
    later = tr_n(
        "The funder pays {amount} per connection, {n} month after the connection is made.",
        "The funder pays {amount} per connection, {n} months after the connection is made.",
        terms.grant_delay_months,
        amount=words.money(late / study.connections, currency),
    )
    bridge = tr("A bridge loan of {loan} covers the costs until then.", loan=words.money(study.bridge_loan, currency))
    return f"{first} {later} {bridge}"


def about_the_largest_loan(project: Project, study: FundingStudy) -> str:
    """A sentence on why the largest loan is zero. Empty where it is not."""
    if study.largest_loan:
        return ""
    if study.grant >= study.capital:
        return tr("The project needs no loan, because the grant pays the whole capital cost.")
    return tr(
        "The project cannot support a loan: in at least one year it has no cash for repayments. "
        "A lender requires a cash flow of {minimum} times the repayments (DSCR).",
        minimum=float(project.funding.least_cover),
    )


def the_loan(project: Project, study: FundingStudy) -> str:
    if not study.loan:
        return ""
    terms, model = project.funding, study.model
    sentences = [
        tr_n(
            "The loan of {loan} has an interest rate of {rate} and a term of {n} year.",
            "The loan of {loan} has an interest rate of {rate} and a term of {n} years.",
            model.term,
            loan=words.money(study.loan, project.finance.currency),
            rate=words.percent(terms.loan_rate),
        )
    ]
    if terms.hard_currency_loan:
        sentences.append(tr("The loan is in hard currency."))
    if model.grace:
        sentences.append(
            tr_n(
                "Only interest is paid during a grace period of {n} year.",
                "Only interest is paid during a grace period of {n} years.",
                model.grace,
            )
        )
    return " ".join(sentences)


def tariffs(project: Project) -> str:
    """What homes pay, as a list."""
    terms, currency = project.funding, project.finance.currency
    charges = [words.price(terms.tariff, currency)]
    if terms.monthly_charge:
        charges.append(tr("a monthly charge of {amount}", amount=words.amount(terms.monthly_charge, currency)))
    if terms.connection_fee:
        charges.append(tr("a connection fee of {amount}", amount=words.amount(terms.connection_fee, currency)))
    return words.listing(charges)


def indexation(project: Project) -> str:
    share, inflation = project.funding.tariff_indexation, words.percent(project.finance.inflation_rate)
    if share == 0:
        return tr("Tariffs never rise, while inflation is {inflation} per year.", inflation=inflation)
    if share < 1:
        return tr(
            "Tariffs are indexed to {share} of inflation. Inflation is {inflation} per year.",
            share=words.percent(share, 0),
            inflation=inflation,
        )
    return tr("Tariffs are indexed to inflation, which is {inflation} per year.", inflation=inflation)


def why_returns_differ(project: Project, study: FundingStudy) -> str:
    """Why the owner's return is not the project's. Empty where they are equal."""
    if not abs(study.equity_irr - study.project_irr) > 5e-4:
        return ""
    reasons = []
    if study.loan:
        reasons.append(tr("The owner's return differs from the project's, because it includes the loan."))
    if study.bridge_loan:
        reasons.append(tr("The owner pays the interest on the bridge loan. The project's return does not include it."))
    if project.funding.replacement_reserve and study.model.renewals.any() and not study.loan:
        reasons.append(
            tr(
                "The owner's return is lower because the owner saves for replacements in a reserve that earns no "
                "interest. The project's return counts each replacement only when it is bought."
            )
        )
    return " ".join(reasons)


def request(project: Project, study: FundingStudy) -> dict[str, str]:
    """What a funder looks for first."""
    currency, grant = (
        project.finance.currency,
        tr("Grant assumed") if grant_is_unchosen(project) else tr("Grant requested"),
    )
    cards = {
        words.heading(tr("Capital cost, CAPEX"), currency): words.rounded(study.capital),
        words.heading(tr("Tariff"), f"{currency}/kWh"): words.number(project.funding.tariff),
        words.heading(grant, currency): words.rounded(study.grant),
        words.heading(tr("Grant per connection"), currency): words.rounded(study.grant / study.connections),
    }
    if math.isfinite(study.home_bill):
        cards[words.heading(tr("A home's monthly bill"), currency)] = words.number(study.home_bill)
    return cards


def key_figures(project: Project, study: FundingStudy) -> pd.DataFrame:
    currency, runs_out = project.finance.currency, study.cash_runs_out_year

    def tariff(value: float) -> str:
        return words.price(value, currency) if math.isfinite(value) else tr("no tariff is enough")

    rows = {
        tr("Cost of generation alone (LCOE)"): words.price(study.generation_lcoe, currency),
        tr("Cost of energy, whole project"): words.price(study.project_lcoe, currency),
        tr("Cost-reflective tariff, with no grant"): tariff(study.cost_reflective_tariff),
        tr("Cost-reflective tariff, with the grant"): tariff(study.tariff_with_grant),
        tr("Grant needed at the affordable tariff"): words.amount(study.grant_needed, currency),
        tr("Capital cost (CAPEX) per connection"): words.amount(study.capital_per_connection, currency),
        tr("Project's return, after inflation (IRR)"): rate(study.project_irr),
        tr("Owner's return, after inflation (equity IRR)"): rate(study.equity_irr),
        tr("Payback period, without salvage value"): payback(study.payback_years),
        tr("Cash runs out"): tr("never") if runs_out is None else tr("in year {year}", year=runs_out),
    }
    if study.loan:
        rows[tr("Loan payment")] = words.amount(study.loan_payment, f"{currency}/year")
        rows[tr("Lowest debt service cover (DSCR)")] = words.cell(round(study.lowest_cover, 2))
    if study.largest_loan:
        largest = words.amount(study.largest_loan, currency)
    else:
        largest = tr("no loan is needed") if study.grant >= study.capital else tr("no loan is possible")
    cover = float(project.funding.least_cover)
    rows[tr("Largest loan at a debt service cover (DSCR) of {minimum}", minimum=cover)] = largest
    return pd.DataFrame(rows.items(), columns=[tr("Figure"), tr("Value")])


def returns(study: FundingStudy) -> pd.DataFrame:
    rows = [(worded(label), *map(rate, study.returns[name].values())) for name, label in RETURNS.items()]
    return pd.DataFrame(
        rows,
        columns=[tr("Internal rate of return (IRR)"), tr("After inflation (real)"), tr("Before inflation (nominal)")],
    )


def where_the_money_goes(money: Outline) -> pd.DataFrame:
    """Present values of all costs, in a few groups. Each row has TO_BUILD or TO_RUN, the group and its cost."""
    amounts: dict[tuple[str, str], float] = {}
    for name, cost in lifetime_costs(money.model).items():
        place = (TO_BUILD if name in money.model.items else TO_RUN, _GROUPED.get(name, LABELS[name]))
        amounts[place] = amounts.get(place, 0) + cost
    rows = [(*map(worded, place), cost) for place, cost in amounts.items() if cost]
    return pd.DataFrame(rows, columns=[tr("When"), tr("Spent on"), tr("Cost")])


def use_range(project: Project, cases: list[UseCase], study: FundingStudy) -> pd.DataFrame:
    currency, ends = project.finance.currency, (tr("Lowest at a real site"), tr("Highest at a real site"))
    names = dict[float, str](zip(FIELD_USE_KWH, ends, strict=True))
    rows = [
        {
            tr("Case"): names.get(case.kwh_a_month, tr("As planned")),
            words.heading(tr("Use per customer"), "kWh/month"): float(case.kwh_a_month),
            words.heading(tr("Grant, with the plant sized again"), currency): case.grant_resized,
            words.heading(tr("Grant, with the planned plant"), currency): case.grant_as_planned,
            words.heading(tr("Grant per connection, with the planned plant"), currency): case.grant_as_planned
            / study.connections,
        }
        for case in cases
    ]
    return pd.DataFrame(rows).dropna(axis="columns", how="all")


def impact(project: Project, study: FundingStudy) -> dict[str, str]:
    generator = project.generator
    return {
        tr("Connections"): words.fixed(study.connections),
        **({tr("People served"): words.fixed(study.people)} if math.isfinite(study.people) else {}),
        tr("Fuel avoided per year ({fuel})", fuel=shown_name(generator.fuel_name)): words.amount(
            study.fuel_avoided, generator.fuel_unit
        ),
        tr("CO₂ emissions avoided per year"): words.amount(study.co2_avoided_kg / 1000, "t"),
    }


def _with_total(title: str, amounts: dict[str, float], currency: str) -> pd.DataFrame:
    total = sum(amounts.values())
    rows = [(label_of(name), float(cost), words.percent(cost / total, 0)) for name, cost in amounts.items() if cost]
    return pd.DataFrame([*rows, (tr("Total"), total, "")], columns=[title, currency + " ", tr("Share")])


def uses(project: Project, study: FundingStudy) -> pd.DataFrame:
    return _with_total(tr("Spent on"), study.uses, project.finance.currency)


def sources(project: Project, study: FundingStudy) -> pd.DataFrame:
    return _with_total(tr("Paid by"), study.sources, project.finance.currency)


def bill_of_quantities(project: Project, study: FundingStudy | InstitutionStudy) -> pd.DataFrame:
    currency = project.finance.currency
    headings = {
        "item": tr("Item"),
        "specification": tr("Specification"),
        "quantity": tr("Quantity"),
        "unit": tr("Unit"),
        "unit_cost": words.heading(tr("Unit cost"), currency),
        "cost": words.heading(tr("Total"), currency),
    }
    rows = [
        row
        | {"item": worded(row["item"]), "specification": worded(row["specification"]), "unit": words.unit(row["unit"])}
        for row in study.bill_of_quantities
    ]
    total = {"item": tr("Total"), "specification": "", "unit": "", "cost": study.capital}
    return pd.DataFrame([*rows, total], columns=list(headings)).rename(columns=headings)


def bills(project: Project, study: FundingStudy) -> pd.DataFrame:
    currency, terms, kinds = project.finance.currency, project.funding, study.model.customers.kinds
    unaided, rows = terms.model_copy(update={"tariff": study.cost_reflective_tariff}), []
    for name, each in study.monthly_bills.items():
        price, dearer = (case.charge(kinds[name].group, "tariff") for case in (terms, unaided))
        rows.append((shown_name(name), each["kwh"], each["bill"], each["bill"] + each["kwh"] * (dearer - price), price))
    columns = [
        tr("Customer"),
        words.heading(tr("Use per customer"), "kWh/month"),
        words.heading(tr("Monthly bill"), currency),
        words.heading(tr("Monthly bill with no grant"), currency),
    ]
    table = pd.DataFrame(rows, columns=[*columns, words.heading(tr("Tariff"), f"{currency}/kWh")])
    return table if study.model.demand_is_fixed else table.drop(columns=columns[-1])


def grant_against_tariff(study: FundingStudy) -> pd.DataFrame:
    """The grant needed at each tariff, from half the present one to beyond the cost-reflective or highest one."""
    model, resized = study.model, is_resized(study.model.inputs)
    now, enough = model.terms.tariff, study.cost_reflective_tariff
    enough = max(0, enough) if math.isfinite(enough) else highest_tariff(model.inputs) / 1.1
    prices = np.union1d(np.linspace(min(now, enough) / 2, 1.1 * max(now, enough), 17), [now, enough])
    grants = [
        (model if model.demand_is_fixed else estimated_at(model, price, resized)).grant_for(price) for price in prices
    ]
    return pd.DataFrame({tr("Tariff"): prices, tr("Grant needed"): np.maximum(0, grants)})


def about_that_curve(project: Project, study: FundingStudy) -> str:
    sentences = [tr("The line shows the grant that each tariff needs."), _earns(project)]
    if not study.model.demand_is_fixed:
        sentences.append(
            tr(
                "Far from the present tariff the line is a rough estimate, "
                "because customers buy less as the price rises."
            )
        )
    return " ".join(sentences)


def downsides(project: Project, study: FundingStudy) -> pd.DataFrame:
    currency, tariff = project.finance.currency, study.cost_reflective_tariff
    cases = [(case_label(project, name), case) for name, case in study.downsides.items()]
    rows = [
        {
            tr("Case"): name,
            words.heading(tr("Cost-reflective tariff"), f"{currency}/kWh"): max(case.cost_reflective_tariff, tariff),
            words.heading(tr("Grant needed"), currency): max(case.grant_needed, study.grant_needed),
            words.heading(tr("Net present value, NPV"), currency): round(min(case.npv, study.npv), 4) + 0.0,
            tr("Payback period"): payback(float(np.maximum(case.payback_years, study.payback_years))),
            **({tr("Lowest debt service cover (DSCR)"): round(case.lowest_cover, 2)} if study.loan else {}),
        }
        for name, case in [(tr("As planned"), study), *cases]
    ]
    table = pd.DataFrame(rows)
    return table if study.model.demand_is_fixed else table.drop(columns=table.columns[1])


def net_of_grant(study: FundingStudy) -> pd.DataFrame:
    """The years, under their ids, with the first grant taken off the capital: in a chart each would dwarf the rest."""
    years = study.years
    at_once = years["Grant"] * study.model.at_start
    return years.assign(Capital=years["Capital"] + at_once, Grant=years["Grant"] - at_once)


def cash_flow(study: FundingStudy) -> pd.DataFrame:
    return study.years.rename(columns=label_of).rename_axis(tr("Year")).reset_index()
