"""One institution's request, saving and hours of power, in sentences and tables."""

import math

import pandas as pd

from mgcore import words
from mgcore.hours import DAYS
from mgcore.inputs.demand import demand_kw
from mgcore.language import msg, say, tr, tr_n
from mgcore.project import Project, keys
from mgcore.project.fields import ASSUMED, USER_VALUE
from mgcore.reports.funding import in_both_currencies, label_of, payback
from mgcore.reports.names import shown_name
from mgcore.reports.utility import hours
from mgcore.studies.funding.institution import RUNNING, Saving
from mgcore.studies.utility import Supplies

FUND_NOTE = msg(
    "Batteries wear out, and a donated system often fails because nobody saved for new ones. "
    "The money for new batteries needs a separate account, and the yearly sum needs to rise with prices."
)
SAVING_NOTE = msg(
    "The saving is for the first year, in today's money. The payback period also counts every later replacement."
)
DOWNSIDES_NOTE = msg("The equipment stays as planned. The size of each change is assumed.")


def headline(project: Project, saving: Saving) -> str:
    currency = project.finance.currency
    if not saving.capital:
        return tr("Nothing needs to be bought: the existing supply is already the best within the project's limits.")
    cost, change = words.money(saving.capital, currency), words.money(abs(saving.yearly_saving), currency)
    if saving.yearly_saving < 0:
        return tr(
            "The system costs {cost} to build, and raises the running costs by {amount} per year.",
            cost=cost,
            amount=change,
        )
    saves = tr("The system costs {cost} to build, and saves {saving} per year.", cost=cost, saving=change)
    if not math.isfinite(saving.payback_years):
        return " ".join([saves, tr("The saving does not repay the capital cost.")])
    return " ".join([saves, tr("The payback period is {period}.", period=payback(saving.payback_years))])


def the_request(project: Project, saving: Saving, supplies: Supplies) -> str:
    who = " ".join((project.proposal.organisation or shown_name(project.name)).split()) or tr("This project")
    now, then = round(supplies.as_now.hours_of_power), hours(supplies.this_design.hours_of_power)
    if not saving.capital:
        return tr(
            "{applicant} needs no new equipment to have power for {hours} hours per day.", applicant=who, hours=then
        )
    request = tr(
        "{applicant} asks for {amount}, so that the site has power for {hours} hours per day.",
        applicant=who,
        amount=in_both_currencies(project, saving.capital),
        hours=then,
    )
    if supplies.is_there and now < round(supplies.this_design.hours_of_power):
        today = tr_n(
            "Today the site has power for about {n} hour.", "Today the site has power for about {n} hours.", now
        )
        return f"{request} {today}"
    return request


def figures(project: Project, saving: Saving, supplies: Supplies) -> dict[str, str]:
    currency = project.finance.currency
    return {
        words.heading(tr("Capital cost, CAPEX"), currency): words.rounded(saving.capital),
        words.heading(tr("Saving per year"), currency): words.rounded(saving.yearly_saving),
        tr("Payback period"): payback(saving.payback_years),
        tr("Hours of power per day"): hours(supplies.this_design.hours_of_power),
        words.heading(tr("Set aside per year for batteries"), currency): words.rounded(saving.battery_fund_per_year),
    }


def about_the_fund(project: Project, saving: Saving) -> str:
    """Sentences on the money to set aside for new batteries. Empty for a design with no battery."""
    if not saving.battery_fund_per_year:
        return ""
    currency, due = project.finance.currency, saving.plants[1].replacements["battery"].nonzero()[0]
    fund, left = saving.battery_fund_per_year, saving.yearly_saving - saving.battery_fund_per_year
    sentences = [
        tr("New batteries need {amount} to be set aside each year.", amount=words.money(fund, currency)),
        tr("The first replacement is due in year {year}.", year=due[0] + 1)
        if len(due)
        else tr("The first replacement is due after the project's last year."),
    ]
    if left > 0:
        sentences.append(
            tr(
                "After that sum is set aside, {amount} of the yearly saving is left.",
                amount=words.money(left, currency),
            )
        )
    return " ".join(sentences)


def about_the_demand(project: Project) -> str:
    load = project.load
    daily = words.amount(demand_kw(load, project.site.clock_offset_h).sum() / DAYS, "kWh")
    if load.source == "file":
        return tr(
            "With power at all hours, the site uses {energy} per day, according to its own records.", energy=daily
        )
    estimate = tr(
        "With power at all hours, the site would use about {energy} per day. This is an estimate.", energy=daily
    )
    source = keys.source_of(project, "load.profile_kw") if load.source == "profile" else ""
    return f"{estimate} {words.sentence_case(say(source))}." if source.startswith(f"{ASSUMED}: ") else estimate


def about_the_prices(project: Project, supplies: Supplies) -> str:
    """The two prices that the saving rests on."""
    currency, generator = project.finance.currency, project.generator

    def marked(key: str, price: str) -> str:
        return price if keys.source_of(project, key) == USER_VALUE else tr("{value} (assumed)", value=price)

    fuel = marked("generator.fuel_price", words.price(generator.fuel_price, currency, generator.fuel_unit))
    sentences = [tr("Fuel costs {price}.", price=fuel)]
    if supplies.grid_alone:
        grid = marked("utility.price_per_kwh", words.price(project.utility.price_per_kwh, currency))
        sentences.append(tr("Power from the grid costs {price}.", price=grid))
    return " ".join(sentences)


def about_the_critical_demand(project: Project, critical_unmet_fraction: float) -> str:
    """Sentences on the critical load. Empty where there is none."""
    if not project.load.critical_share:
        return ""
    share = words.percent(project.load.critical_share, 0)
    is_assumed = keys.source_of(project, "load.critical_share").startswith(ASSUMED)
    return tr(
        "The critical load is {share} of the demand, and is switched off last. "
        "In the worst year, {met} of the critical load is supplied.",
        share=tr("{value} (assumed)", value=share) if is_assumed else share,
        met=words.percent(1 - critical_unmet_fraction, 2),
    )


def running_costs(project: Project, saving: Saving) -> pd.DataFrame:
    """The first year's running costs: as they are now, with the new system, and the saving."""
    now, then = (costs[list(RUNNING)].iloc[1] for costs in (saving.costs_as_now, saving.costs_with_design))
    columns = {tr("Now"): now, tr("With the system"): then, tr("Saving"): now - then}
    table = pd.DataFrame({words.heading(name, project.finance.currency): costs for name, costs in columns.items()})
    table = table[table.any(axis=1)].rename(index=label_of)
    table.loc[tr("Total")] = table.sum()
    return table.round().rename_axis(tr("First year")).reset_index()


def uses(project: Project, saving: Saving) -> pd.DataFrame:
    rows = [
        (tr("Equipment, installed") if name == "Generation" else label_of(name), cost)
        for name, cost in saving.capital_by_item.items()
    ]
    return pd.DataFrame([*rows, (tr("Total"), saving.capital)], columns=[tr("Spent on"), project.finance.currency])


def by_year(saving: Saving) -> pd.DataFrame:
    """Each year's costs and saving, in today's money, from year 0. The last column is the saving so far."""
    then = saving.costs_with_design
    table = pd.DataFrame(
        {
            tr("Cost without the system"): saving.costs_as_now.sum(axis=1),
            tr("Running costs with the system"): then[list(RUNNING)].sum(axis=1),
            tr("Capital cost and replacements"): then["Equipment"],
            tr("Saving"): saving.savings,
            tr("Saving so far"): saving.savings.cumsum(),
        }
    )
    return table.rename_axis(tr("Year")).reset_index()


def downsides(project: Project, planned: Saving, cases: dict[str, Saving]) -> pd.DataFrame:
    rows = [
        {
            tr("Case"): say(name),
            words.heading(tr("Saving per year"), project.finance.currency): float(round(case.yearly_saving)),
            tr("Payback period"): payback(case.payback_years),
            tr("Demand met in the worst year"): words.percent(1 - case.unmet_fraction),
        }
        for name, case in [(msg("As planned"), planned), *cases.items()]
    ]
    return pd.DataFrame(rows)
