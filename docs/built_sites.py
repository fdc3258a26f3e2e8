"""Plan mini-grids that were built, from their place and connections alone: `python -m docs.built_sites SITES.csv`.

It writes the table in built-sites.md, and prints the fixed cost of a site that fits the known costs best.
"""

import re
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

import mgcore
from mgcore.studies.funding.study import FundingStudy
from mgcore.studies.new_village import usual_others

PAGE = Path(__file__).with_name("built-sites.md")
_HEAD = (
    "| Site | Connections | PV (kW) | Battery (kWh) | Generator (kVA) | Capital cost (USD) |\n"
    "|---|---|---|---|---|---|\n"
)


def planned(site: pd.Series) -> FundingStudy:
    """A new village with the usual mix, and as nearly the site's connections as that mix allows."""
    count = int(site["connections"])
    homes = min(range(count + 1), key=lambda homes: abs(homes + sum(usual_others(homes).values()) - count))
    return mgcore.funding(mgcore.new_project(site["name"], site["latitude"], site["longitude"], homes, usual_mix=True))


def compared(path: Path) -> list[tuple[pd.Series, FundingStudy]]:
    return [(site, planned(site)) for _, site in pd.read_csv(path).dropna(subset="connections").iterrows()]


def capital_ratios(sites: list[tuple[pd.Series, FundingStudy]]) -> np.ndarray:
    """Planned over built, where the cost is known."""
    return np.array([study.capital / site["cost_usd"] for site, study in sites if site["cost_usd"] > 0])


def _cell(ours: float, built: float) -> str:
    return f"{float(f'{ours:.3g}'):,.0f}" + (f" ({ours / built:.2f})" if built > 0 else "")


def table(sites: list[tuple[pd.Series, FundingStudy]]) -> str:
    rows, ratios = [], capital_ratios(sites)
    for site, study in sorted(sites, key=lambda pair: pair[1].connections):
        design, power_factor = study.design, study.funded.project.generator.power_factor
        ours = (design.pv_kw, design.battery_kwh, design.generator_kw / power_factor, study.capital)
        cells = map(_cell, ours, site[["pv_kw", "battery_kwh", "generator_kva", "cost_usd"]])
        rows.append(f"| {site['name']}, {site['country']} | {study.connections:,} | {' | '.join(cells)} |\n")
    within = int((abs(np.log(ratios)) <= np.log(1.5)).sum())
    return (
        f"{_HEAD}{''.join(rows)}\nThe median ratio of capital cost is {np.median(ratios):.2f}, and {within} of the "
        f"{len(ratios)} sites with a known cost are within 1.5 times.\n"
    )


def fitted(sites: list[tuple[pd.Series, FundingStudy]]) -> tuple[float, np.ndarray]:
    """The fixed cost of a site, by least squares on the logarithms of the ratios.

    The array has each site's ratio when the fit leaves that site out.
    """
    known = [(site["cost_usd"], study) for site, study in sites if site["cost_usd"] > 0]
    terms, built = known[0][1].model.terms, np.array([cost for cost, _ in known])
    capital, places = np.array([study.capital for _, study in known]), np.arange(len(known))

    def ratios(site_cost: float) -> np.ndarray:
        return (capital + (1 + terms.contingency) * (site_cost - terms.site_cost)) / built

    def fit(used: np.ndarray) -> float:
        return least_squares(lambda cost: np.log(ratios(cost))[used], terms.site_cost, x_scale=1e4, gtol=None).x.item()

    return fit(places), np.array([ratios(fit(places != at))[at] for at in places])


if __name__ == "__main__":
    every = compared(Path(sys.argv[1]))
    text = re.sub(
        r"\| Site \|.*?within 1\.5 times\.\n", lambda _: table(every), PAGE.read_text("utf-8"), count=1, flags=re.DOTALL
    )
    PAGE.write_text(text, encoding="utf-8", newline="\n")
    cost, left_out = fitted(every)
    print(f"Best fit: {cost:,.0f} US dollars for a site.")
    print(f"Each site's ratio, when the fit leaves it out: {np.sort(left_out).round(2)}")
