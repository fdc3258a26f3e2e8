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
from mgcore.hours import MONTH_OF_HOUR
from mgcore.inputs.checks import tariff_note
from mgcore.inputs.utility import availability, has_grid
from mgcore.language import joined, msg, say, tr, tr_n
from mgcore.project import Project
from mgcore.reports import due_diligence, funded, funding, layout, life, options, projects, river, utility, verdicts
from mgcore.reports.plain import for_a_reader
from mgcore.studies.funding.use_range import use_range
from mgcore.studies.river import RiverSummary, describe_river
from mgcore.studies.site import SiteSummary, describe_site
from mgcore.studies.utility import Supplies, compare_supplies

_MOST_ROWS, _MOST_COLUMNS = 40, 9  # of a further study's table
NOT_QUOTATIONS = msg(
    "Prices are published or assumed figures, not quotations, unless the appendix marks them as given."
)


def chapters(contents: Contents) -> Iterator[b.Block]:
    site = describe_site(contents.project)
    yield from _village(contents, site)
    yield from _demand(contents, site)
    for chapter in (design, dull_years_and_breakdowns, _budget, _financing, _risks, _impact, further_studies):
        yield from chapter(contents)


def _month_initials() -> list[str]:
    return [month[0].upper() for month in words.months()]


def _monthly(title: str, site: SiteSummary, name: str) -> b.Block:
    profile = site.profiles[name]
    table = pd.DataFrame({name: profile.monthly()}, index=_month_initials())
    return b.picture(title, drawings.bars(table, {name: COLOURS[profile.part]}, words.unit(profile.monthly_unit)))


def sunlight(site: SiteSummary) -> b.Block:
    return _monthly(tr("Energy from each kW of solar PV"), site, "PV output")


def demand_by_hour(site: SiteSummary) -> str:
    """The chart of an average day's demand."""
    day = site.profiles["Demand"].typical_day()[["Mean"]]
    return drawings.bars(day, {"Mean": COLOURS["served"]}, "kW", tr("Hour"))


def capital_cost(project: Project, capital: float) -> str:
    return tr(
        "The capital cost (CAPEX) of the whole project is {cost}.", cost=words.money(capital, project.finance.currency)
    )


def risk_warnings(contents: AnyContents) -> b.Block:
    return b.bullets(tr("Limits of these results"), map(for_a_reader, contents.warnings))


def river_and_grid(contents: AnyContents) -> Iterator[b.Block]:
    project = contents.project
    if project.allows("hydro"):
        yield from _river(describe_river(project, contents.funding.design.hydro_kw))
    if has_grid(project):
        is_logged, year = project.utility.source == "file", project.utility.from_year
        title = tr("The grid's power cuts, as logged") if is_logged else tr("The grid's power cuts (synthetic)")
        later = tr("The grid is expected to arrive in year {year}.", year=year) if year > 1 else ""
        yield b.text(utility.grid_verdict(project), later)
        yield b.picture(title, drawings.cuts(availability(project).share_on), CUTS_NOTE)


def supplies(project: Project, compared: Supplies) -> b.Block:
    return b.table(
        tr("This design compared with the other choices"),
        utility.supplies_table(project, compared),
        utility.SUPPLIES_NOTE,
    )


def _village(contents: Contents, site: SiteSummary) -> Iterator[b.Block]:
    project, wires = contents.project, contents.wires
    yield b.heading(tr("Village"))
    yield b.text(tr("The site is at {position}.", position=projects.place(project.site)), for_whom(contents))
    sun = sunlight(site)
    if contents.funding.design.wind_kw:
        yield b.beside([sun], [_monthly(tr("Energy from each kW of wind turbine"), site, "Wind output")])
    else:
        yield b.beside([sun], [b.picture(tr("Around the site"), drawings.locator(project.site, wide=True))])
    yield from river_and_grid(contents)
    if wires:
        yield b.text(layout.verdict(project, wires), layout.remarks(project, wires))
        village_map = drawings.village_map(wires, project.layout.max_voltage_drop)
        yield b.picture(
            tr("The cable of each line, and the voltage drop at each building"),
            village_map,
            " ".join(map(for_a_reader, wires.notes)),
        )
    else:
        yield b.text(tr("The lines are not laid out yet, so the budget includes a fixed sum per connection for them."))


def _river(summary: RiverSummary) -> Iterator[b.Block]:
    months = pd.DataFrame({"Flow": summary.by_month(summary.flow_l_s)}, index=_month_initials())
    yield b.text(river.verdict(summary))
    yield b.beside(
        [
            b.picture(
                tr("Flow-duration curve"), drawings.flow_duration(summary.duration_curve(), river.flow_marks(summary))
            )
        ],
        [b.picture(tr("River flow by month"), drawings.bars(months, {"Flow": COLOURS["hydro"]}, "L/s"))],
    )


def _demand(contents: Contents, site: SiteSummary) -> Iterator[b.Block]:
    own = tr("These figures are for the project's own village only.") if contents.funding.funded.villages else ""
    yield b.heading(tr("Demand"))
    yield b.text(verdicts.site_verdict(site.year, site.brief_peak_kw), own)
    yield b.table("", projects.customers(contents.project.load), for_a_reader(tariff_note(contents.project)))
    energy = contents.funding.funded.account.energy
    served = pd.DataFrame({"Served": energy.served_kwh / 1000}).rename(index=lambda year: year + 1)
    years = drawings.bars(served, {"Served": COLOURS["served"]}, "MWh", tr("Year"))
    yield b.beside(
        [b.picture(tr("An average day"), demand_by_hour(site))], [b.picture(tr("Energy supplied, year by year"), years)]
    )


def design(contents: AnyContents) -> Iterator[b.Block]:
    project, result, money, operation = contents.project, contents.result, contents.funding, contents.operation

    def stacked(hourly: pd.DataFrame, y: str, x: str = "") -> str:
        table = pd.DataFrame(
            {say(name): sign * hourly[column].round(6) for column, _, name, sign in LAYERS if column in hourly}
        )
        colours = {say(name): COLOURS[colour] for _, colour, name, _ in LAYERS}
        return drawings.bars(table, colours, y, x, hourly["load_kw"].rename(tr("Demand")))

    hourly, day_title, months_title = operation.hourly, tr("An average day"), tr("Month by month")
    if not contents.is_sizings or life.years_differ(result):
        day_title = tr("An average day, in year {year}", year=operation.year)
        months_title = tr("Month by month, in year {year}", year=operation.year)
    months = (24 * hourly.groupby(MONTH_OF_HOUR).mean()).set_axis(_month_initials())
    yield b.heading(tr("Design"))
    if contents.is_sizings:
        yield b.text(
            verdicts.design_verdict(project, result, contents.is_best, to_a_funder=True),
            tr("The cost of generation (LCOE) does not include the rest of the budget.")
            if project.is_institution
            else tr("The cost of generation (LCOE) does not include lines, meters, the site or staff."),
            *verdicts.aim_notes(project),
            life.verdict(project, result),
        )
    else:
        yield b.text(funded.verdict(project, money.funded))
    if contents.is_sizings and result.utility and not project.is_institution:
        yield supplies(project, compare_supplies(project, result))
    yield b.picture(one_line.title(money), one_line.one_line(money), one_line.NOTE)
    yield b.beside(
        [b.picture(day_title, stacked(average_day(hourly), "kW", tr("Hour")))],
        [b.picture(months_title, stacked(months, words.unit("kWh/day"), tr("Month")))],
    )
    for place, plant in operation.plants.items():
        yield b.table(
            tr("Ratings, in {village}", village=place) if place else tr("Ratings"), life.ratings(project, plant)
        )
        settings = life.inverter_settings(project, plant)
        title = tr("Settings for the battery inverter, in {village}", village=place)
        yield b.table(title if place else tr("Settings for the battery inverter"), settings)
    if not contents.is_sizings:
        yield b.table(tr("What is bought, and when"), funded.purchases(project, money.funded.account))


def _budget(contents: Contents) -> Iterator[b.Block]:
    project, money = contents.project, contents.funding
    currency, first_year = project.finance.currency, money.model.building_years + 1
    running = money.model.running[min(first_year, len(money.model.year) - 1)]
    yield b.heading(tr("Budget"))
    yield b.text(
        capital_cost(project, money.capital),
        tr("That is {cost} per connection.", cost=words.money(money.capital_per_connection, currency)),
        tr("The running costs (OPEX) are {cost} in the first full year.", cost=words.money(running, currency)),
        NOT_QUOTATIONS,
    )
    yield b.table(tr("Bill of quantities"), funding.bill_of_quantities(project, money), total=True)
    costs = funded.costs(money.funded.account)
    title = tr_n(
        "Lifetime cost (NPC) of the plant over {n} year, discounted to today ({currency})",
        "Lifetime cost (NPC) of the plant over {n} years, discounted to today ({currency})",
        project.finance.years,
        currency=currency,
    )
    yield b.table(title, costs, total=True)


def _financing(contents: Contents) -> Iterator[b.Block]:
    project, money = contents.project, contents.funding
    currency, years, curve = project.finance.currency, money.years, funding.grant_against_tariff(money)
    yield b.heading(tr("Financing"))
    yield b.text(
        funding.verdict(project, money),
        funding.with_the_grant(project, money),
        funding.how_the_grant_is_paid(project, money),
        funding.the_loan(project, money),
        funding.indexation(project),
        "" if project.funding.income_tax else tr("No income tax is counted."),
    )
    yield from _conditions_and_options(contents)
    trade_off = drawings.curve(curve, (project.funding.tariff, money.grant))
    yield b.beside(
        [b.table("", funding.key_figures(project, money))],
        [
            b.picture(
                tr("The grant needed at each tariff ({currency})", currency=currency),
                trade_off,
                funding.about_that_curve(project, money),
            ),
            b.table("", funding.returns(money), funding.why_returns_differ(project, money)),
        ],
    )
    yield b.table(tr("What customers pay"), funding.bills(project, money))
    total = years["Net"].cumsum().rename(tr("Running total"))
    colours = {funding.label_of(kind): colour for kind, colour in CASH_COLOURS.items()}
    amounts = funding.net_of_grant(money).filter(CASH_COLOURS).rename(columns=funding.label_of)
    flows = drawings.bars(amounts, colours, "", tr("Year"), total, True)
    yield b.picture(tr("Cash flow, in {currency} at today's prices", currency=currency), flows, funding.NET_OF_GRANT)
    yield _year_by_year(years, currency)


def _conditions_and_options(contents: Contents) -> Iterator[b.Block]:
    project, study = contents.as_given, contents.options
    yield b.bullets(options.NOT_AGREED, options.conditions(project).values())
    if study and study.together:
        members = [options.what_it_takes(project, option) for option in study.package or study.nearest]
        asks = options.what_it_asks(project, study.now, study.together)
        yield b.text(options.package_verdict(project, study), asks)
        yield b.bullets(tr("These changes are not in the budget"), members)
        yield b.table(
            tr("What each option would save by itself"),
            options.table(project, study),
            " ".join(map(for_a_reader, study.warnings)),
        )


def _year_by_year(years: pd.DataFrame, currency: str) -> b.Block:
    together = {
        tr("Capital cost and grant"): ["Capital", "Grant"],
        tr("Sales"): ["Revenue"],
        tr("Running costs (OPEX)"): ["Upkeep", "Fuel", "Grid bills", "Staff and network"],
        funding.label_of("Replacements, less salvage"): ["Replacement", "Salvage"],
        tr("Tax"): ["Tax"],
        funding.label_of("Net"): ["Net"],
        tr("Loans, minus tax saved"): ["Loan", "Bridge loan", "Tax saved by interest"],
        funding.label_of("Reserve"): ["Reserve"],
        funding.label_of("Equity"): ["Equity"],
    }
    table = pd.DataFrame({name: years.filter(parts).sum(axis=1) for name, parts in together.items()})
    largest = table.abs().max().max()
    if largest >= 1e10:
        scale, title = 1e6, tr("Year by year, in millions of {currency} at today's prices", currency=currency)
    elif largest >= 1e7:
        scale, title = 1e3, tr("Year by year, in thousands of {currency} at today's prices", currency=currency)
    else:
        scale, title = 1, tr("Year by year, in {currency} at today's prices", currency=currency)
    table = (table / scale).round() + 0.0
    table = table.loc[:, table.any()].assign(
        **({tr("Debt service cover (DSCR)"): years["Cover"].round(2)} if years["Cover"].notna().any() else {})
    )
    return b.table(title, table.rename_axis(tr("Year")).reset_index())


def _risks(contents: Contents) -> Iterator[b.Block]:
    project = contents.project
    note = joined(tr("The equipment, the tariff, the grant and the loan stay as planned."), funding.NO_GAIN)
    yield b.heading(tr("Risks"))
    cases = funding.use_range(project, use_range(contents.funding), contents.funding)
    yield b.table(tr("If customers use less or more"), cases, funding.USE_RANGE)
    yield b.table(tr("If things go worse than planned"), funding.downsides(project, contents.funding), note)
    yield b.table(
        tr("The assumed values that change the result most"),
        due_diligence.doubts_table(project, contents.doubts),
        contents.doubts_note,
    )
    yield risk_warnings(contents)


def _impact(contents: Contents) -> Iterator[b.Block]:
    project, money = contents.project, contents.funding
    shares = {
        tr("Renewable share"): words.percent(money.funded.account.renewable_fraction),
        tr("Demand met"): words.percent(np.clip(1 - money.unmet_fraction, 0, 1)),
    }
    sector = pd.DataFrame(due_diligence.sector_rows(project, money), columns=[*map(say, due_diligence.SECTOR_HEADINGS)])
    yield b.heading(tr("Impact"))
    yield b.cards(funding.impact(project, money) | shares)
    against = tr("Fuel and CO₂ emissions are compared with a generator alone that supplies the same demand.")
    if contents.is_sizings and has_grid(project):
        against = tr("Fuel and CO₂ emissions are compared with supply from the grid and a generator.")
    yield b.text(against, tr("The share of demand met is for the worst year, without breakdowns."), style="note")
    yield b.table(tr("Compared with the sector"), sector, due_diligence.sector_sources())


def further_studies(contents: AnyContents) -> Iterator[b.Block]:
    for title, sentence, rows in contents.sections():
        cut = len(rows) > _MOST_ROWS or len(rows.columns) > _MOST_COLUMNS
        yield b.heading(title)
        yield b.text(sentence)
        yield b.table(
            "", rows.iloc[:_MOST_ROWS, :_MOST_COLUMNS], tr("The workbook has the whole table.") if cut else ""
        )
