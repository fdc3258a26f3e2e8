"""A project's funding, in sentences and tables."""

import math

import numpy as np
import pandas as pd

from mgcore import words
from mgcore.project import Project, keys
from mgcore.project.fields import ASSUMED
from mgcore.studies.funding.customers import charge
from mgcore.studies.funding.study import FundingStudy

NO_GAIN = (
    "A downside gets no credit for what it improves, such as selling less at a loss: the planned figure then stands."
)
NET_OF_GRANT = "Capital is less any grant at the start. Loans are left out."
RETURNS = {
    "project_with_grant": "Whole project, with the grant",
    "project_without_grant": "Whole project, without the grant",
    "owner_with_grant": "Owner's money, with the grant",
    "owner_without_grant": "Owner's money, without the grant",
}


def rate(value: float) -> str:
    return words.percent(value) if math.isfinite(value) else "none"


def payback(years: float) -> str:
    return "at once" if years == 0 else words.amount(years, "years", 2) if math.isfinite(years) else "never"


def grant_is_unchosen(project: Project) -> bool:
    """As in format 1, until somebody sets the grant."""
    terms = project.funding
    chosen = terms.request_grant_needed or terms.grant_per_connection
    return not chosen and keys.source_of(project, "funding.grant_share").startswith(ASSUMED)


def verdict(project: Project, study: FundingStudy) -> str:
    currency, cost_reflective = project.finance.currency, study.cost_reflective_tariff
    pays = f", and pays for itself at a tariff of {words.price(cost_reflective, currency)}" * math.isfinite(
        cost_reflective
    )
    opening = (
        f"The whole project costs {words.amount(study.capital, currency)} to build{pays}. "
        f"At {words.price(project.funding.tariff, currency)} it needs"
    )
    if not study.grant_needed:
        return f"{opening} no grant."
    each = words.amount(study.grant_needed / study.connections, currency)
    return f"{opening} a grant of {words.amount(study.grant_needed, currency)}, or {each} for each connection."


def _in_both(project: Project, amount: float) -> str:
    """'5,400,000 ZMW (200,000 USD)'."""
    currency, rate = project.finance.currency, project.finance.exchange_rate
    return words.amount(amount, currency) + f" ({words.amount(amount / rate, 'USD')})" * (rate != 1)


def the_request(project: Project, study: FundingStudy) -> str:
    who = " ".join(project.proposal.organisation.split()) or "This project"
    sought = {"a grant of": study.grant, "a loan of": study.loan}
    asked = words.listing([f"{what} {_in_both(project, amount)}" for what, amount in sought.items() if amount])
    opening = (
        f"{who} asks for {asked}" if asked else f"{who} needs no grant. It seeks {_in_both(project, study.capital)}"
    )
    return (
        f"{opening}, to build a mini-grid for {words.count(study.connections, 'connection')} and sell its power at "
        f"{words.price(project.funding.tariff, project.finance.currency)}."
    )


def earns(project: Project) -> str:
    """What the tariff and the grant needed are solved for."""
    required = project.funding.required_return
    whose, real = ("project", project.finance.real_rate) if required is None else ("owner", required)
    return f"the {whose} earns {words.percent(real)} a year after inflation"


def with_the_grant(project: Project, study: FundingStudy) -> str:
    currency, terms = project.finance.currency, project.funding
    if terms.request_grant_needed and study.grant:
        return f"The request is the grant needed, with which {earns(project)}."
    surplus = study.model.surplus(terms.tariff, study.grant)
    whose = "an assumed" if grant_is_unchosen(project) else "the requested"
    grant = f"{whose} grant of {words.amount(study.grant, currency)}" if study.grant else "no grant"
    if abs(surplus) < 1e-9 * study.capital:
        return f"With {grant}, {earns(project)}."
    if surplus > 0:
        return f"With {grant}, {earns(project)}, and {words.amount(surplus, currency)} more in today's money."
    return (
        f"With {grant}, it falls short by {words.amount(-surplus, currency)} in today's money. "
        f"A tariff of {words.price(study.tariff_with_grant, currency)} would close that gap."
    )


def how_the_grant_is_paid(project: Project, study: FundingStudy) -> str:
    currency, terms, late = project.finance.currency, project.funding, study.grant * study.model.on_results
    if not late:
        return "The grant is paid at the start." * bool(study.grant)
    first = f"{words.amount(study.grant - late, currency)} at the start, and " * (late < study.grant)
    return (
        f"The grant is paid as {first}{words.amount(late / study.connections, currency)} for each connection, "
        f"{words.count(terms.grant_delay_months, 'month')} after it is made. "
        f"A bridge loan of {words.amount(study.bridge_loan, currency)} covers the wait."
    )


def the_loan(project: Project, study: FundingStudy) -> str:
    terms, model = project.funding, study.model
    loan = words.amount(study.loan, project.finance.currency) + ", in hard currency," * terms.hard_currency_loan
    grace = f", with interest only in the first {words.count(model.grace, 'year')}" * bool(model.grace)
    over = words.count(model.term, "year")
    return f"The loan of {loan} is at {words.percent(terms.loan_rate)} over {over}{grace}." * bool(study.loan)


def tariffs(project: Project) -> str:
    """What homes pay."""
    terms, currency = project.funding, project.finance.currency
    further = {"a month": terms.monthly_charge, "to be connected": terms.connection_fee}
    others = [f"{words.amount(amount, currency)} {when}" for when, amount in further.items() if amount]
    return words.listing([words.price(terms.tariff, currency), *others])


def indexation(project: Project) -> str:
    share, inflation = project.funding.tariff_indexation, words.percent(project.finance.inflation_rate)
    if share == 0:
        return f"Tariffs never rise, while inflation is {inflation}."
    return f"Tariffs follow {f'{words.percent(share, 0)} of ' * (share < 1)}inflation, which is {inflation}."


def early_losses(project: Project, study: FundingStudy) -> str:
    further = study.years["Equity"][1:].cumsum().min() + max(0, study.years["Equity"][0])
    if further > -1e-6 * study.capital:
        return ""
    amount = words.amount(-further, project.finance.currency)
    return f"Beyond the capital, the owner must find up to {amount} for years in which cash runs short."


def request(project: Project, study: FundingStudy) -> dict[str, str]:
    """What a funder looks for first."""
    currency = project.finance.currency
    cards = {
        f"Grant {'assumed' if grant_is_unchosen(project) else 'requested'} ({currency})": words.short(study.grant),
        f"Tariff ({currency}/kWh)": words.number(project.funding.tariff),
    }
    if math.isfinite(study.home_bill):
        cards[f"A home's monthly bill ({currency})"] = words.number(study.home_bill)
    return cards


def key_figures(project: Project, study: FundingStudy) -> pd.DataFrame:
    currency = project.finance.currency
    rows = {
        "Cost of energy, generation alone": words.price(study.generation_lcoe, currency),
        "Cost of energy, whole project": words.price(study.project_lcoe, currency),
        "Cost-reflective tariff, with no grant": words.price(study.cost_reflective_tariff, currency),
        "Cost-reflective tariff, with the grant": words.price(study.tariff_with_grant, currency),
        "Grant needed at the affordable tariff": words.amount(study.grant_needed, currency),
        "Whole project's capital for each connection": words.amount(study.capital_per_connection, currency),
        "Project's return, after inflation (IRR)": rate(study.project_irr),
        "Owner's return, after inflation (equity IRR)": rate(study.equity_irr),
        "Payback, without salvage": payback(study.payback_years),
    }
    if study.loan:
        rows["Loan payment"] = words.amount(study.loan_payment, f"{currency}/year")
        rows["Lowest debt service cover"] = words.cell(round(study.lowest_cover, 2))
    rows[f"Largest loan with a cover of {project.funding.least_cover:g}"] = words.amount(study.largest_loan, currency)
    return pd.DataFrame(rows.items(), columns=["Figure", "Value"])


def returns(study: FundingStudy) -> pd.DataFrame:
    rows = [(label, *map(rate, study.returns[name].values())) for name, label in RETURNS.items()]
    return pd.DataFrame(rows, columns=["Yearly return (IRR)", "After inflation (real)", "Before it (nominal)"])


def impact(project: Project, study: FundingStudy) -> dict[str, str]:
    generator = project.generator
    return {
        "Connections": f"{study.connections:,}",
        **({"People served": f"{study.people:,.0f}"} if math.isfinite(study.people) else {}),
        f"{words.sentence_case(generator.fuel_name)} avoided a year": words.amount(
            study.fuel_avoided, generator.fuel_unit
        ),
        "CO₂ avoided a year": words.amount(study.co2_avoided_kg / 1000, "t"),
    }


def _with_total(title: str, amounts: dict[str, float], currency: str) -> pd.DataFrame:
    total = sum(amounts.values())
    rows = [(name, float(cost), words.percent(cost / total, 0)) for name, cost in amounts.items() if cost]
    return pd.DataFrame([*rows, ("In all", total, "")], columns=[title, currency + " ", "Share"])


def uses(project: Project, study: FundingStudy) -> pd.DataFrame:
    return _with_total("Spent on", study.uses, project.finance.currency)


def sources(project: Project, study: FundingStudy) -> pd.DataFrame:
    return _with_total("Paid by", study.sources, project.finance.currency)


def bill_of_quantities(project: Project, study: FundingStudy) -> pd.DataFrame:
    currency = project.finance.currency
    headings = {"item": "Item", "specification": "Specification", "quantity": "Quantity", "unit": "Unit"}
    headings |= {"unit_cost": f"Unit cost ({currency})", "cost": f"Total ({currency})"}
    total = {"item": "In all", "specification": "", "unit": "", "cost": study.capital}
    return pd.DataFrame([*study.bill_of_quantities, total], columns=list(headings)).rename(columns=headings)


def bills(project: Project, study: FundingStudy) -> pd.DataFrame:
    currency, terms, kinds = project.finance.currency, project.funding, study.model.customers.kinds
    unaided, rows = terms.model_copy(update={"tariff": study.cost_reflective_tariff}), []
    for name, each in study.monthly_bills.items():
        price, dearer = (charge(case, kinds[name].group, "tariff") for case in (terms, unaided))
        rows.append((name, each["kwh"], each["bill"], each["bill"] + each["kwh"] * (dearer - price), price))
    columns = ["Customer", "kWh a month", f"Monthly bill ({currency})", f"With no grant ({currency})"]
    return pd.DataFrame(rows, columns=[*columns, f"Tariff ({currency}/kWh)"])


def grant_against_tariff(study: FundingStudy) -> pd.DataFrame:
    """From half the present tariff to beyond the one that needs no grant."""
    now, enough = study.model.terms.tariff, max(0, np.nan_to_num(study.cost_reflective_tariff))
    prices = np.union1d(np.linspace(min(now, enough) / 2, 1.1 * max(now, enough), 17), [now, enough])
    return pd.DataFrame({"Tariff": prices, "Grant needed": np.maximum(0, [*map(study.model.grant_for, prices)])})


def downsides(project: Project, study: FundingStudy) -> pd.DataFrame:
    currency = project.finance.currency
    rows = [
        {
            "Case": name,
            f"Cost-reflective tariff ({currency}/kWh)": max(case.cost_reflective_tariff, study.cost_reflective_tariff),
            f"Grant needed ({currency})": max(case.grant_needed, study.grant_needed),
            f"Present value ({currency})": round(min(case.npv, study.npv), 4) + 0.0,
            "Payback": payback(float(np.maximum(case.payback_years, study.payback_years))),
            **({"Lowest cover": round(case.lowest_cover, 2)} if study.loan else {}),
        }
        for name, case in {"As planned": study, **study.downsides}.items()
    ]
    return pd.DataFrame(rows)


def net_of_grant(study: FundingStudy) -> pd.DataFrame:
    """The years, for a chart. The first grant and the capital would each dwarf the rest."""
    years = study.years
    at_once = years["Grant"] * study.model.at_start
    return years.assign(Capital=years["Capital"] + at_once, Grant=years["Grant"] - at_once)


def cash_flow(study: FundingStudy) -> pd.DataFrame:
    return (
        study.years.rename(columns={"Equity": "To the owner", "Cover": "Debt service cover"})
        .rename_axis("Year")
        .reset_index()
    )
