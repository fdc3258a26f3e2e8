"""The proposal for one institution: its capital, its saving and its hours of power, with no tariff."""

from collections.abc import Iterator

import pandas as pd

from mgcore import words
from mgcore.charts.style import ACCENT, COLOURS
from mgcore.documents import blocks as b
from mgcore.documents import chapters, drawings, reliability, summary
from mgcore.documents.contents import InstitutionContents
from mgcore.reports import funding, institution, utility
from mgcore.reports.plain import for_a_reader
from mgcore.reports.projects import place
from mgcore.studies.site import describe_site


def _now(contents: InstitutionContents) -> str:
    project, supplies = contents.project, contents.funding.supplies
    grid = (
        [f"The grid is on for {utility.hours(supplies.grid_alone.hours_of_power)} hours a day."]
        if supplies.grid_alone
        else []
    )
    if not supplies.is_there:
        return " ".join([*grid, "The saving is against a new generator for all hours without power (assumed)."])
    fuel = words.amount(supplies.as_now.fuel_used / 12, project.generator.fuel_unit)
    burnt = [f"It burns {fuel} of {project.generator.fuel_name} a month."] * bool(supplies.as_now.fuel_used)
    return " ".join([*grid, f"The site has {supplies.as_now.design.describe()}.", *burnt])


def _what(contents: InstitutionContents) -> str:
    design, now = contents.result.design, contents.result.as_now
    added, is_kept = now.to_add if now else design, now and 0 < now.design.generator_kw == design.generator_kw
    converter = [f"The converter (inverter) is rated at {words.amount(added.converter_kw, 'kW')}."] * bool(
        added.converter_kw
    )
    kept = ["The generator that is there stays, as a backup."] * bool(is_kept)
    return " ".join([f"{words.sentence_case(added.describe())}.", *converter, *kept])


def first_page(contents: InstitutionContents) -> list[b.Block]:
    project, money = contents.project, contents.funding
    answers = {
        "Where": f"{place(project.site)}.",
        "Today": _now(contents),
        "Prices": institution.about_the_prices(project, money.supplies),
        "To buy": _what(contents),
        "Critical use": institution.about_the_critical_demand(project, contents.result.critical_unmet_fraction),
        "Uptime": reliability.in_brief(contents),
        "Batteries": institution.about_the_fund(project, money),
        "Contact": project.proposal.contact,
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
    day = drawings.bars(site.profiles["Demand"].typical_day()[["Mean"]], {"Mean": COLOURS["served"]}, "kW", "Hour")
    yield b.heading("The site and its demand")
    yield b.text(
        institution.about_the_demand(project),
        f"Its highest hourly demand is {words.amount(site.year.load_kw.max(), 'kW')}.",
        f"Each kW of solar PV here yields {words.amount(site.year.mean_per_kw('pv').sum(), 'kWh')} a year.",
    )
    yield b.beside([b.picture("An average day's demand", day)], [chapters.sunlight(site)])
    yield from chapters.river_and_grid(contents)
    yield from chapters.design(contents)
    yield from reliability.dull_years_and_breakdowns(contents)
    yield b.heading("Budget")
    yield b.text(
        f"The whole project costs {words.money(money.capital, project.finance.currency)} to build.",
        "Prices that the appendix does not mark as given are published or assumed figures, not quotes.",
    )
    yield b.table("Bill of quantities", funding.bill_of_quantities(project, money), total=True)
    yield from _saving(contents)
    yield b.heading("Risks")
    yield b.table(
        "If things turn out otherwise",
        institution.downsides(project, money, money.downsides),
        institution.DOWNSIDES_NOTE,
    )
    yield b.bullets("Before you rely on this", map(for_a_reader, contents.warnings))
    yield from chapters.further_studies(contents)


def _saving(contents: InstitutionContents) -> Iterator[b.Block]:
    project, money = contents.project, contents.funding
    currency, years = project.finance.currency, institution.by_year(money)
    so_far = drawings.bars(pd.DataFrame({"So far": years["Saving so far"]}), {"So far": ACCENT}, "", "Year", wide=True)
    yield b.heading("Saving, and keeping the system running")
    yield b.text(
        institution.headline(project, money),
        institution.SAVING_NOTE,
        f"Discounted at {words.percent(project.finance.real_rate)} a year, the savings less the capital are worth "
        f"{words.money(money.npv, currency)} today (NPV).",
    )
    yield b.text(institution.about_the_fund(project, money), institution.FUND_NOTE * bool(money.battery_fund_per_year))
    yield b.picture(f"The saving so far, less all that is bought ({currency})", so_far)
    yield b.table(f"Year by year, in {currency} of today", years.round() + 0)
