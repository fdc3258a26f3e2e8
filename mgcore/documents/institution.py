"""The proposal for one institution: its capital, its saving and its hours of power, with no tariff."""

from collections.abc import Iterator

import pandas as pd

from mgcore import words
from mgcore.charts.style import ACCENT
from mgcore.documents import blocks as b
from mgcore.documents import chapters, drawings, reliability, summary
from mgcore.documents.contents import InstitutionContents
from mgcore.language import joined, tr
from mgcore.reports import funding, institution, utility
from mgcore.reports.names import shown_name
from mgcore.reports.projects import place
from mgcore.studies.site import describe_site


def _now(contents: InstitutionContents) -> str:
    project, supplies = contents.project, contents.funding.supplies
    grid = ""
    if supplies.grid_alone:
        grid = tr("The grid is on for {hours} hours per day.", hours=utility.hours(supplies.grid_alone.hours_of_power))
    if not supplies.is_there:
        return joined(
            grid, tr("The saving is compared with a new generator that would run in all hours without power (assumed).")
        )
    fuel = words.amount(supplies.as_now.fuel_used / 12, project.generator.fuel_unit)
    burnt = tr(
        "Its generator burns {amount} of fuel ({fuel}) per month.",
        amount=fuel,
        fuel=shown_name(project.generator.fuel_name),
    )
    return joined(
        grid,
        tr("The site has this existing plant: {design}.", design=supplies.as_now.design.describe()),
        burnt if supplies.as_now.fuel_used else "",
    )


def _what(contents: InstitutionContents) -> str:
    design, now = contents.result.design, contents.result.as_now
    added, is_kept = now.to_add if now else design, now and 0 < now.design.generator_kw == design.generator_kw
    inverter = tr("The battery inverter is rated at {power}.", power=words.amount(added.converter_kw, "kW"))
    kept = tr("The existing generator stays as a backup.") if is_kept else ""
    return joined(f"{words.sentence_case(added.describe())}.", inverter if added.converter_kw else "", kept)


def first_page(contents: InstitutionContents) -> list[b.Block]:
    project, money = contents.project, contents.funding
    answers = {
        tr("Where"): f"{place(project.site)}.",
        tr("Today"): _now(contents),
        tr("Prices"): institution.about_the_prices(project, money.supplies),
        tr("To buy"): _what(contents),
        tr("Critical load"): institution.about_the_critical_demand(project, contents.result.critical_unmet_fraction),
        tr("Uptime"): reliability.in_brief(contents),
        tr("Batteries"): institution.about_the_fund(project, money),
        tr("Contact"): project.proposal.contact,
    }
    return [
        b.text(institution.the_request(project, money, money.supplies), style="lead"),
        b.cards(institution.figures(project, money, money.supplies)),
        b.text(project.proposal.paragraph.strip(), style="typed"),
        b.beside([b.facts(answers)], [b.picture("", drawings.locator(project.site))], 0.7),
        b.beside(
            [b.table("", institution.uses(project, money), total=True)],
            [b.table("", institution.running_costs(project, money), total=True)],
            0.4,
        ),
        chapters.supplies(project, money.supplies),
        *summary.cautions(contents, [institution.about_the_demand(project)] * (project.load.source != "file")),
    ]


def body(contents: InstitutionContents) -> Iterator[b.Block]:
    project, money, site = contents.project, contents.funding, describe_site(contents.project)
    yield b.heading(tr("The site and its demand"))
    yield b.text(
        institution.about_the_demand(project),
        tr("The highest hourly demand is {power}.", power=words.amount(site.year.load_kw.max(), "kW")),
        tr(
            "Each kW of solar PV here produces {energy} per year.",
            energy=words.amount(site.year.mean_per_kw("pv").sum(), "kWh"),
        ),
    )
    yield b.beside([b.picture(tr("An average day's demand"), chapters.demand_by_hour(site))], [chapters.sunlight(site)])
    yield from chapters.river_and_grid(contents)
    yield from chapters.design(contents)
    yield from reliability.dull_years_and_breakdowns(contents)
    yield b.heading(tr("Budget"))
    yield b.text(chapters.capital_cost(project, money.capital), chapters.NOT_QUOTATIONS)
    yield b.table(tr("Bill of quantities"), funding.bill_of_quantities(project, money), total=True)
    yield from _saving(contents)
    yield b.heading(tr("Risks"))
    yield b.table(
        tr("If things do not go as planned"),
        institution.downsides(project, money, money.downsides),
        institution.DOWNSIDES_NOTE,
    )
    yield chapters.risk_warnings(contents)
    yield from chapters.further_studies(contents)


def _saving(contents: InstitutionContents) -> Iterator[b.Block]:
    project, money = contents.project, contents.funding
    currency, years = project.finance.currency, institution.by_year(money)
    so_far = drawings.bars(
        pd.DataFrame({"so_far": money.savings.cumsum()}), {"so_far": ACCENT}, "", tr("Year"), wide=True
    )
    yield b.heading(tr("Savings and running costs (OPEX)"))
    yield b.text(
        institution.headline(project, money),
        institution.SAVING_NOTE,
        tr(
            "At a discount rate of {rate} per year, the net present value (NPV) of the savings less the capital cost "
            "is {value}.",
            rate=words.percent(project.finance.real_rate),
            value=words.money(money.npv, currency),
        ),
    )
    yield b.text(
        institution.about_the_fund(project, money), institution.FUND_NOTE if money.battery_fund_per_year else ""
    )
    yield b.picture(tr("Total saving so far, less all purchases ({currency})", currency=currency), so_far)
    yield b.table(tr("Year by year, in {currency} at today's prices", currency=currency), years.round() + 0)
