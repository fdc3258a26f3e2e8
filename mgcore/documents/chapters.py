"""The report after its first page, in the order in which a funder asks."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from mgcore import words
from mgcore.charts import one_line
from mgcore.charts.funding import CASH_COLOURS
from mgcore.charts.operation import LAYERS, average_day
from mgcore.charts.style import COLOURS
from mgcore.charts.utility import CUTS_NOTE
from mgcore.documents import blocks as b
from mgcore.documents import drawings
from mgcore.documents.contents import AnyContents, Contents
from mgcore.documents.reliability import dull_years_and_breakdowns
from mgcore.documents.summary import for_whom
from mgcore.hours import MONTH_OF_HOUR, MONTHS
from mgcore.inputs.checks import tariff_note
from mgcore.inputs.utility import availability, has_grid
from mgcore.project import Project
from mgcore.reports import due_diligence, funded, funding, layout, life, options, projects, river, utility, verdicts
from mgcore.reports.plain import for_a_reader
from mgcore.studies.funding.use_range import use_range
from mgcore.studies.river import RiverSummary, describe_river
from mgcore.studies.site import SiteSummary, describe_site
from mgcore.studies.utility import Supplies, compare_supplies

_MOST_ROWS, _MOST_COLUMNS = 40, 9  # of a further study's table


def chapters(contents: Contents) -> Iterator[b.Block]:
    site = describe_site(contents.project)
    yield from _village(contents, site)
    yield from _demand(contents, site)
    for chapter in (design, dull_years_and_breakdowns, _budget, _financing, _risks, _impact, further_studies):
        yield from chapter(contents)


def _monthly(title: str, site: SiteSummary, name: str) -> b.Block:
    profile = site.profiles[name]
    table = pd.DataFrame({name: profile.monthly()}, index=[month[0] for month in MONTHS])
    return b.picture(title, drawings.bars(table, {name: COLOURS[profile.part]}, profile.monthly_unit))


def sunlight(site: SiteSummary) -> b.Block:
    return _monthly("What each kW of solar PV yields", site, "PV output")


def river_and_grid(contents: AnyContents) -> Iterator[b.Block]:
    project = contents.project
    if project.allows("hydro"):
        yield from _river(describe_river(project, contents.funding.design.hydro_kw))
    if has_grid(project):
        title = "The grid's cuts, as logged" if project.utility.source == "file" else "The grid's cuts (synthetic)"
        later = [f"It is expected to arrive in year {project.utility.from_year}."] * (project.utility.from_year > 1)
        yield b.text(utility.grid_verdict(project), *later)
        yield b.picture(title, drawings.cuts(availability(project).share_on), CUTS_NOTE)


def supplies(project: Project, compared: Supplies) -> b.Block:
    return b.table(
        "This design beside the other choices", utility.supplies_table(project, compared), utility.SUPPLIES_NOTE
    )


def _village(contents: Contents, site: SiteSummary) -> Iterator[b.Block]:
    project, wires = contents.project, contents.wires
    yield b.heading("Village")
    yield b.text(f"The site is at {projects.place(project.site)}.", for_whom(contents))
    sun = sunlight(site)
    if contents.funding.design.wind_kw:
        yield b.beside([sun], [_monthly("What each kW of wind yields", site, "Wind output")])
    else:
        yield b.beside([sun], [b.picture("Around the site", drawings.locator(project.site, wide=True))])
    yield from river_and_grid(contents)
    if wires:
        yield b.text(layout.verdict(project, wires), layout.remarks(project, wires))
        village_map = drawings.village_map(wires, project.layout.max_voltage_drop)
        yield b.picture("Lines by cable, and buildings by voltage", village_map, " ".join(wires.notes))
    else:
        yield b.text("The lines are not laid out yet, so the budget holds an allowance for each connection.")


def _river(summary: RiverSummary) -> Iterator[b.Block]:
    months = pd.DataFrame({"Flow": summary.by_month(summary.flow_l_s)}, index=[month[0] for month in MONTHS])
    yield b.text(river.verdict(summary))
    yield b.beside(
        [b.picture("Flow-duration curve", drawings.flow_duration(summary.duration_curve(), river.flow_marks(summary)))],
        [b.picture("River flow by month", drawings.bars(months, {"Flow": COLOURS["hydro"]}, "L/s"))],
    )


def _demand(contents: Contents, site: SiteSummary) -> Iterator[b.Block]:
    own = "These are the project's own village's figures." * bool(contents.funding.funded.villages)
    day = drawings.bars(site.profiles["Demand"].typical_day()[["Mean"]], {"Mean": COLOURS["served"]}, "kW", "Hour")
    yield b.heading("Demand")
    yield b.text(verdicts.site_verdict(site.year, site.brief_peak_kw), own)
    yield b.table("", projects.customers(contents.project.load), tariff_note(contents.project))
    energy = contents.funding.funded.account.energy
    served = pd.DataFrame({"Served": energy.served_kwh / 1000}).rename(index=lambda year: year + 1)
    years = drawings.bars(served, {"Served": COLOURS["served"]}, "MWh", "Year")
    yield b.beside([b.picture("An average day", day)], [b.picture("Energy served, year by year", years)])


def design(contents: AnyContents) -> Iterator[b.Block]:
    project, result, money, operation = contents.project, contents.result, contents.funding, contents.operation

    def stacked(hourly: pd.DataFrame, y: str, x: str = "") -> str:
        table = pd.DataFrame(
            {name: sign * hourly[column].round(6) for column, _, name, sign in LAYERS if column in hourly}
        )
        colours = {name: COLOURS[colour] for _, colour, name, _ in LAYERS}
        return drawings.bars(table, colours, y, x, hourly["load_kw"].rename("Demand"))

    hourly, when = (
        operation.hourly,
        f", in year {operation.year}" * (not contents.is_sizings or life.years_differ(result)),
    )
    months = (24 * hourly.groupby(MONTH_OF_HOUR).mean()).set_axis([month[0] for month in MONTHS])
    yield b.heading("Design")
    if contents.is_sizings:
        yield b.text(
            verdicts.design_verdict(project, result, contents.is_best),
            "The cost of generation leaves out the rest of the budget."
            if project.is_institution
            else "That leaves out wires, meters, the site and staff.",
            *verdicts.aim_notes(project),
            life.verdict(project, result),
        )
    else:
        yield b.text(funded.verdict(project, money.funded))
    if contents.is_sizings and result.utility and not project.is_institution:
        yield supplies(project, compare_supplies(project, result))
    yield b.picture(one_line.title(money), one_line.one_line(money), one_line.NOTE)
    yield b.beside(
        [b.picture(f"An average day{when}", stacked(average_day(hourly), "kW", "Hour"))],
        [b.picture(f"Month by month{when}", stacked(months, "kWh a day", "Month"))],
    )
    for place, plant in operation.plants.items():
        yield b.table(f"Ratings, in {place}" if place else "Ratings", life.ratings(project, plant))
        settings = life.inverter_settings(project, plant)
        yield b.table(f"Settings for the inverter, in {place}" if place else "Settings for the inverter", settings)
    if not contents.is_sizings:
        yield b.table("What is bought, and when", funded.purchases(project, money.funded.account))


def _budget(contents: Contents) -> Iterator[b.Block]:
    project, money = contents.project, contents.funding
    currency, first_year = project.finance.currency, money.model.building_years + 1
    running = money.model.running[min(first_year, len(money.model.year) - 1)]
    yield b.heading("Budget")
    yield b.text(
        f"The whole project costs {words.money(money.capital, currency)} to build, or "
        f"{words.money(money.capital_per_connection, currency)} for each connection.",
        f"In its first full year it costs {words.money(running, currency)} to run.",
        "Prices that the appendix does not mark as given are published or assumed figures, not quotes.",
    )
    yield b.table("Bill of quantities", funding.bill_of_quantities(project, money), total=True)
    costs = funded.costs(money.funded.account)
    yield b.table(f"Generation over {project.finance.years} years, discounted to today ({currency})", costs, total=True)


def _financing(contents: Contents) -> Iterator[b.Block]:
    project, money = contents.project, contents.funding
    currency, years, curve = project.finance.currency, money.years, funding.grant_against_tariff(money)
    yield b.heading("Financing")
    yield b.text(
        funding.verdict(project, money),
        funding.with_the_grant(project, money),
        funding.how_the_grant_is_paid(project, money),
        funding.the_loan(project, money),
        funding.indexation(project),
        "" if project.funding.income_tax else "No income tax is counted.",
    )
    yield from _conditions_and_options(contents)
    trade_off = drawings.curve(curve, (project.funding.tariff, money.grant))
    yield b.beside(
        [b.table("", funding.key_figures(project, money))],
        [
            b.picture(
                f"The grant that each tariff needs ({currency})", trade_off, funding.about_that_curve(project, money)
            ),
            b.table("", funding.returns(money), funding.why_returns_differ(project, money)),
        ],
    )
    yield b.table("What customers pay", funding.bills(project, money))
    total = years["Net"].cumsum().rename("Running total")
    flows = drawings.bars(funding.net_of_grant(money).filter(CASH_COLOURS), CASH_COLOURS, "", "Year", total, True)
    yield b.picture(f"Cash flow, in {currency} of today", flows, funding.NET_OF_GRANT)
    yield _year_by_year(years, currency)


def _conditions_and_options(contents: Contents) -> Iterator[b.Block]:
    project, study = contents.as_given, contents.options
    yield b.bullets(options.NOT_AGREED, options.conditions(project).values())
    if study and study.together:
        members = [options.what_it_takes(project, option) for option in study.package or study.nearest]
        asks = options.what_it_asks(project, study.now, study.together)
        yield b.text(options.package_verdict(project, study), asks)
        yield b.bullets("These changes are not in the budget", members)
        yield b.table("What each option would save, alone", options.table(project, study), " ".join(study.warnings))


def _year_by_year(years: pd.DataFrame, currency: str) -> b.Block:
    together = {
        "Capital and grant": ["Capital", "Grant"],
        "Sales": ["Revenue"],
        "Running costs": ["Upkeep", "Fuel", "Grid bills", "Staff and network"],
        "Replaced, less salvage": ["Replacement", "Salvage"],
        "Tax": ["Tax"],
        "To the project": ["Net"],
        "Loans, less tax saved": ["Loan", "Bridge loan", "Tax saved by interest"],
        "Reserve": ["Reserve"],
        "To the owner": ["Equity"],
    }
    table = pd.DataFrame({name: years.filter(parts).sum(axis=1) for name, parts in together.items()})
    largest = table.abs().max().max()
    scale, named = next(
        ((scale, name) for scale, name in ((1e6, "millions of "), (1e3, "thousands of ")) if largest >= 1e4 * scale),
        (1, ""),
    )
    table = (table / scale).round() + 0.0
    table = table.loc[:, table.any()].assign(
        **({"Debt cover": years["Cover"].round(2)} if years["Cover"].notna().any() else {})
    )
    return b.table(f"Year by year, in {named}{currency} of today", table.rename_axis("Year").reset_index())


def _risks(contents: Contents) -> Iterator[b.Block]:
    project = contents.project
    note = f"The equipment, the tariff, the grant and the loan stay as planned. {funding.NO_GAIN}"
    yield b.heading("Risks")
    cases = funding.use_range(project, use_range(contents.funding), contents.funding)
    yield b.table("If customers use less or more", cases, funding.USE_RANGE)
    yield b.table("If things go worse", funding.downsides(project, contents.funding), note)
    yield b.table(
        "The assumed values that move the answer most",
        due_diligence.doubts_table(project, contents.doubts),
        contents.doubts_note,
    )
    yield b.bullets("Before you rely on this", map(for_a_reader, contents.warnings))


def _impact(contents: Contents) -> Iterator[b.Block]:
    project, money = contents.project, contents.funding
    shares = {
        "Renewable share": words.percent(money.funded.account.renewable_fraction),
        "Demand met": words.percent(np.clip(1 - money.unmet_fraction, 0, 1)),
    }
    sector = pd.DataFrame(due_diligence.sector_rows(project, money), columns=due_diligence.SECTOR_HEADINGS)
    yield b.heading("Impact")
    yield b.cards(funding.impact(project, money) | shares)
    against = "Fuel and CO₂ are against serving the same demand with a generator alone."
    if contents.is_sizings and has_grid(project):
        against = "Fuel and CO₂ are against the grid with a generator."
    yield b.text(against, "Demand met is that of the worst year, without breakdowns.", style="note")
    yield b.table("Beside the sector", sector, due_diligence.sector_sources())


def further_studies(contents: AnyContents) -> Iterator[b.Block]:
    for title, sentence, rows in contents.sections():
        cut = len(rows) > _MOST_ROWS or len(rows.columns) > _MOST_COLUMNS
        yield b.heading(title)
        yield b.text(sentence)
        yield b.table("", rows.iloc[:_MOST_ROWS, :_MOST_COLUMNS], "The workbook has the whole table." * cut)
