"""The report, as one HTML file that needs no other."""

import datetime as dt
from collections.abc import Mapping
from typing import Any

import jinja2
import pandas as pd

from mgcore import words
from mgcore.charts.funding import CASH_COLOURS
from mgcore.charts.operation import LAYERS, average_day
from mgcore.charts.style import COLOURS
from mgcore.documents import drawings, fonts
from mgcore.documents.contents import STUDIES, Contents, contents_of
from mgcore.hours import MONTH_OF_HOUR, MONTHS
from mgcore.inputs.checks import borrowed_weather
from mgcore.project import Project
from mgcore.project.schema import STUDY_TABLES
from mgcore.reports import funded, funding, life, reliance, tables, verdicts
from mgcore.reports.labels import FLOWS
from mgcore.reports.projects import place
from mgcore.resources import DATA
from mgcore.studies.site import SiteSummary, describe_site

_MOST_COLUMNS = 9  # that fit across A4


def report_html(project: Project, studies: Mapping[str, Any] | None = None) -> str:
    """`studies` holds the answers of other studies to include, by their functions' names."""
    return html_of(contents_of(project, studies))


def html_of(contents: Contents) -> str:
    project, result, money = contents.project, contents.result, contents.funding
    site, currency = describe_site(project), project.finance.currency
    sections = contents.sections()
    included = [title for title, _, _ in sections]
    unread = {*STUDY_TABLES, *["layout"] * (not contents.wires)} - {
        "funding",
        *(study.table for study in STUDIES.values() if study.title in included),
    }
    inputs = tables.assumptions(project)
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(DATA), autoescape=True, undefined=jinja2.StrictUndefined
    )
    environment.filters |= {"cell": words.cell, "numeric": pd.api.types.is_numeric_dtype}
    today = dt.date.today()
    return environment.get_template("report.html").render(
        project=project,
        date=f"{today.day} {today:%B %Y}",
        **_design(contents),
        funding_verdict=f"{funding.verdict(project, money)} {funding.with_the_grant(project, money)}",
        site_verdict=verdicts.site_verdict(site.year, site.brief_peak_kw)
        + " These are the project's own village's figures." * bool(money.funded.villages),
        aim=" ".join([*verdicts.aim_notes(project), "Costs here leave out wires, meters and staff."]),
        cards=funding.impact(project, money)
        | {
            "Renewable share": words.percent(money.funded.account.renewable_fraction),
            "Demand met": words.percent(1 - money.unmet_fraction),
        },
        charts=_charts(contents, site),
        money=funding.key_figures(project, money),
        capital=funding.uses(project, money),
        bills=funding.bills(project, money),
        downsides=funding.downsides(project, money),
        cash_flow=_condensed(funding.cash_flow(money)),
        studies=[(title, sentence, table.iloc[:40, :_MOST_COLUMNS]) for title, sentence, table in sections],
        inputs=inputs[~inputs["Key"].str.partition(".")[0].isin(unread)].pipe(_by_table),
        doubts=reliance.doubts_table(project, contents.doubts),
        sector=reliance.sector_table(project, result, money),
        sector_sources=reliance.sector_sources(),
        caveats=[*filter(None, [borrowed_weather(project)]), *result.notes],
        place=place(project.site),
        fonts={"normal": fonts.embedded(bold=False), "bold": fonts.embedded(bold=True)},
        warnings=contents.warnings,
        currency=currency,
    )


def _design(contents: Contents) -> dict[str, Any]:
    """Hours, ratings and settings are shown only for Sizing's design."""
    project, result, account = contents.project, contents.result, contents.funding.funded.account
    if not contents.is_sizings:
        return {
            "design_verdict": funded.verdict(project, contents.funding.funded),
            "equipment": funded.purchases(project, account),
            "by_year": funded.by_year(project, account),
            "costs": funded.costs(account),
        } | dict.fromkeys(("ratings", "settings", "life_verdict", "year", "key_figures", "energy"), "")
    return {
        "design_verdict": verdicts.design_verdict(project, result, contents.is_best),
        "equipment": tables.equipment(project, result),
        "ratings": life.ratings(project, result),
        "settings": life.inverter_settings(project, result),
        "life_verdict": life.verdict(project, result),
        "by_year": life.by_year(project, result) if life.years_differ(result) else None,
        "year": f" (year {result.hourly_year})" * life.years_differ(result),
        "key_figures": tables.key_figures(project, result),
        "costs": tables.costs(result),
        "energy": tables.energy(result),
    }


def _condensed(flows: pd.DataFrame) -> pd.DataFrame:
    upgrades = flows["Capital"].where(flows["Year"] > 0, 0)
    running = ["Upkeep", "Fuel", "Staff and network"]
    shown = [
        "Year",
        "Revenue",
        "Running costs",
        "Replacement",
        *["Upgrades"] * bool(upgrades.any()),
        "Net",
        "Loan",
        "To the owner",
        "Debt service cover",
    ]
    return flows.assign(Upgrades=upgrades, **{"Running costs": flows[running].sum(axis=1)})[shown]


def _by_table(inputs: pd.DataFrame) -> list[tuple[str, pd.DataFrame]]:
    table = inputs["Key"].str.rpartition(".")[0]
    shown = inputs.assign(
        Value=inputs["Value"] + (" " + inputs["Unit"]).where(inputs["Value"].str.contains(r"^[−\d]"), "")
    )
    return [(name, rows[["Input", "Value", "Source"]]) for name, rows in shown.groupby(table, sort=False) if name]


def _charts(contents: Contents, site: SiteSummary) -> dict[str, str]:
    result, currency = contents.result, contents.project.finance.currency
    colours = {name: COLOURS[colour] for _, colour, name, _ in LAYERS}

    def stacked(hourly: pd.DataFrame, y: str, x: str = "", wide: bool = False) -> str:
        table = pd.DataFrame({name: sign * hourly[column].round(6) for column, _, name, sign in LAYERS})
        return drawings.bars(table, colours, y, x, hourly["load_kw"].rename("Demand"), wide)

    def monthly(name: str) -> str:
        profile = site.profiles[name]
        table = pd.DataFrame({name: profile.monthly()}, index=[month[0] for month in MONTHS])
        return drawings.bars(table, {name: COLOURS[profile.part]}, f"{name} ({profile.monthly_unit})")

    account = contents.funding.funded.account
    split = (tables.lcoe_against_baseline(result) if contents.is_sizings else funded.lcoe_split(account)).rename(
        columns=FLOWS
    )
    served = pd.DataFrame({"Served": account.energy.served_kwh / 1000}).rename(index=lambda year: year + 1)
    operation = (
        {"served": drawings.bars(served, {"Served": COLOURS["served"]}, "Energy (MWh)", "Year")}
        if not contents.is_sizings
        else {
            "day": stacked(average_day(result.hourly), "Power (kW)", "Hour"),
            "months": stacked(
                (24 * result.hourly.groupby(MONTH_OF_HOUR).mean()).set_axis(MONTHS), "Energy (kWh a day)", wide=True
            ),
        }
    )
    years, demand = contents.funding.years, site.profiles["Demand"]
    return {
        "kwh": drawings.bars(split, {FLOWS[name]: COLOURS[name] for name in FLOWS}, f"Cost of energy ({currency}/kWh)"),
        **operation,
        **(
            {"map": drawings.village_map(wires, contents.project.layout.max_voltage_drop)}
            if (wires := contents.wires)
            else {}
        ),
        "sun": monthly("PV output"),
        **({"wind": monthly("Wind output")} if "Wind output" in site.profiles else {}),
        "demand_months": monthly("Demand"),
        "demand_day": drawings.bars(demand.typical_day()[["Mean"]], {"Mean": COLOURS["served"]}, "Demand (kW)", "Hour"),
        "cash": drawings.bars(
            years[list(CASH_COLOURS)],
            CASH_COLOURS,
            f"Cash flow ({currency})",
            "Year",
            years["Net"].cumsum().rename("Running total"),
            True,
        ),
    }
