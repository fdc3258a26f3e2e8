"""A portfolio in sentences and tables."""

import re

import pandas as pd

from mgcore import words
from mgcore.language import ENGLISH, deferred, joined, msg, say, speaking, tr, tr_n
from mgcore.project import Project, bundled
from mgcore.project.site import Customers
from mgcore.readers.tables.sites import unknown_column
from mgcore.reports.export import to_csv
from mgcore.reports.labels import FIGURES, Figure

RANKED = {
    "lcoe": FIGURES["lcoe"],
    "grant_needed": Figure(msg("Grant needed"), "{currency}"),
    "breakeven_km": Figure(msg("Break-even distance"), "km"),
}


def verdict(project: Project, sites: pd.DataFrame) -> str:
    sized, currency = sites.dropna(subset="lcoe"), project.finance.currency
    unsized = len(sites) - len(sized)
    failed = [tr_n("{n} row could not be sized.", "{n} rows could not be sized.", unsized)] * (unsized > 0)
    if sized.empty:
        return " ".join(failed)
    best, losing = sized.iloc[0], int((sized["grant_needed"] > sized["project_capital"]).sum())
    cheapest = tr_n(
        "Of {n} site, {name} has the lowest cost of generation (LCOE), at {price}.",
        "Of {n} sites, {name} has the lowest cost of generation (LCOE), at {price}.",
        len(sized),
        name=best["name"],
        price=words.price(best["lcoe"], currency),
    )
    needs = tr(
        "The total capital cost (CAPEX) is {cost}. At the affordable tariff, the total grant needed is {grant}.",
        cost=words.money(sized["project_capital"].sum(), currency),
        grant=words.money(sized["grant_needed"].sum(), currency),
    )
    at_a_loss = tr_n(
        "At {n} site, sales do not cover running costs and replacements.",
        "At {n} sites, sales do not cover running costs and replacements.",
        losing,
    )
    return " ".join([cheapest, needs, *[at_a_loss] * (losing > 0), *failed])


def ranking(project: Project, sites: pd.DataFrame, by: str = "lcoe") -> pd.DataFrame:
    sized = sites.dropna(subset="lcoe").sort_values(by, kind="stable")
    figures = RANKED | {name: FIGURES[name] for name in ("pv_kw", "wind_kw", "battery_kwh", "renewable_fraction")}
    columns = {figure.heading(project): figure.scale * sized[name] for name, figure in figures.items()}
    return pd.DataFrame({tr("Site"): sized["name"], **columns, tr("Weather"): sized["weather"].map(say)})


def left_out(project: Project) -> list[str]:
    note = msg("The village layout is not used. The cost of each site's lines is the estimate from the page Funding.")
    return [note] * project.layout.is_real


def faults(sites: pd.DataFrame) -> list[str]:
    """Warnings about misspelt columns, and about each row that was not sized. The results hold them in English."""
    with_suggestion = re.escape(unknown_column("COLUMN")).replace("COLUMN", '[^"]*') + r" .*?[.?](?= |$)"
    unread = re.findall(with_suggestion, next(filter(None, sites["warnings"]), ""))
    return [*unread, *(_row_fault(row.name, row.error) for row in sites.itertuples() if row.error)]


def _row_fault(name: str, error: str) -> str:
    if found := re.fullmatch(r"(?s)Line (\d+): (.*)", error):
        error = msg("Line {line}: {error}", line=found[1], error=deferred(found[2]))
    return joined(msg("The site “{name}” is left out.", name=name) if name else msg("A row is left out."), error)


def template() -> bytes:
    """Made-up villages, two of them with the bundled climates."""
    rows = []
    for size, (name, climate) in enumerate(bundled.climates().items(), 1):
        weather = {
            f"weather.{key}": " ".join(map(str, value)) if isinstance(value, list) else value
            for key, value in climate["weather"].items()
        }
        place = {key: climate["site"][key] for key in ("latitude", "longitude")}
        counts = dict.fromkeys(Customers.model_fields, 0) | {
            "household_low": 80 * size,
            "household_medium": 40 * size,
            "small_shop": 4 * size,
            "school": 1,
            "mill": 2 * size,
            "water_pump": 3 * size,
        }
        rows.append(
            {
                "name": msg("Made-up village near {place}", place=name.capitalize()),
                **place,
                **counts,
                "generator.fuel_price": None,
                **weather,
            }
        )
    bare = {key: value for key, value in rows[0].items() if not key.startswith("weather.")}
    rows.append(bare | {"name": msg("Made-up village with no weather"), "latitude": -2.5, "longitude": 38.5, "mill": 5})
    with speaking(ENGLISH):
        return to_csv(pd.DataFrame(rows))
