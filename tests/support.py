"""Helpers that tests share."""

import os
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from mgcore import load_project, new_institution, new_project, to_toml, with_values
from mgcore.geography.places import locate
from mgcore.inputs.weather import hourly_weather
from mgcore.inputs.year import build_year
from mgcore.project.funding import GOODS, GROUPS, Charges
from mgcore.project.keys import default_project

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
COST_ONLY = {"sizing.weights": {"cost": 1}}
GOOD_RIVER = {
    "hydro.head_m": 40,
    "hydro.monthly_flow_l_s": [600, 650, 600, 450, 360, 300, 270, 250, 240, 260, 340, 500],
    "hydro.fixed_cost": 10_000,
    "hydro.cost_per_kw": 1200,
}
LOSSLESS = {
    "converter.inverter_efficiency": 1,
    "converter.rectifier_efficiency": 1,
    "battery.round_trip_efficiency": 1,
    "battery.self_discharge_per_month": 0,
    "battery.fade_per_cycle": 0,
}


def unavailable(thing):
    """Skip on a user's computer; in CI everything must run."""
    if os.environ.get("CI"):
        pytest.fail(f"needs {thing}")
    pytest.skip(thing)


def library(name):
    """One of the tools that only `.ci/run` installs."""
    try:
        return import_module(name)
    except ImportError:
        unavailable(name)


def shared(name):
    if not (SHARED / name).exists():
        unavailable(f"the real data in ../shared, which is not ours to ship: {name}")
    return SHARED / name


def slow_except(quick, cases):
    """Cases for `parametrize`, all marked slow but those in `quick`. A tuple is one case of several arguments."""
    cases = list(cases)
    assert all(case in cases for case in quick)
    return [
        pytest.param(*(case if isinstance(case, tuple) else [case]), marks=[] if case in quick else pytest.mark.slow)
        for case in cases
    ]


def slow_after(count, cases):
    """Cases for `parametrize`, of which the first `count` are quick."""
    cases = list(cases)
    return slow_except(cases[:count], cases)


def project_with(settings):
    return with_values(default_project(), settings)


def steady(load_kw, settings=None):
    """A project whose every day is the same: one number, or 24."""
    day = np.broadcast_to(load_kw, 24).astype(float)
    calm = {"load.profile_kw": day, "load.daily_variation": 0, "load.hourly_variation": 0}
    return project_with(calm | (settings or {}))


def year_csv(year=2018, zone="", **columns):
    """An hourly file; each column is a value, or a function of the times."""
    times = pd.date_range(f"{year}-01-01", f"{year}-12-31 23:00", freq="h")
    table = pd.DataFrame({"time": times.strftime("%Y-%m-%d %H:%M") + zone})
    for name, values in columns.items():
        table[name] = values(times) if callable(values) else values
    return table.to_csv(index=False, lineterminator="\n")


def write_generated_case(folder):
    """A case with hourly files, a design and search ranges, for tests that need some year but no real one."""
    timbila = load_project("timbila")
    weather = hourly_weather(timbila.site, timbila.weather)
    series = {name: getattr(weather, name).round(2) for name in ("ghi_w_m2", "temp_c", "wind_m_s")}
    (folder / "weather.csv").write_text(year_csv(**series))
    (folder / "load.csv").write_text(year_csv(load_kw=build_year(timbila).load_kw.round(3)))
    settings = {
        "weather.file": "weather.csv",
        "load.file": "load.csv",
        "pv.model": "noct",
        "design.generator_kw": 16,
        "design.converter_kw": 15.1,
        "sizing": {"pv_kw": [0, 102], "wind_kw": [0, 105], "battery_kwh": [0, 400]},
        "sources": {},
    }
    (folder / "case.toml").write_text(to_toml(with_values(timbila, settings)), "utf-8")
    return folder / "case.toml"


def zambia(settings=None, homes=120):
    """A newcomer's village, in the newest format."""
    return new_project("Luangwa", -13.2, 31.4, homes, usual_mix=True, settings=settings)


def hospital(settings=None):
    """It has 8 hours of grid, and burns 900 litres a month in a generator of 20 kVA."""
    known = {"diesel_l_a_month": 900, "generator_kw": 16, "settings": {"utility.hours_a_day": 8} | (settings or {})}
    return new_institution("General Hospital", 9.1, 7.4, "hospital", **known)


def quick(project):
    """With the slow studies cut down, for tests of pages."""
    return with_values(
        project, {"plan.effort": 0.02, "gensets.days": "usual", "gensets.most": 1, "sensitivity.draws": 20}
    )


def seeded_funding(seed):
    """A village with a design of its own, and every term of its funding drawn at random. Its demand is fixed."""
    rng = np.random.default_rng(seed)

    def maybe(high):
        return round(float(rng.uniform(0, high)), 3) * bool(rng.integers(3))

    shares = {"tariff_indexation": 1, "grant_share": 0.5, "loan_share": 0.8, "loan_rate": 0.15, "income_tax": 0.45}
    amounts = {"monthly_charge": 2, "connection_fee": 40, "grant_per_connection": 300, "contingency": 0.15}
    terms = {name: maybe(high) for name, high in (shares | amounts).items()}
    terms |= {f"{levy}.{goods}": maybe(0.25) for levy in ("duty", "vat") for goods in GOODS}
    terms |= {f"{group}.{name}": maybe(1) or None for group in GROUPS for name in Charges.model_fields}
    flags = ("paid_on_results", "hard_currency_loan", "replacement_reserve", "request_grant_needed")
    terms |= {name: bool(rng.integers(2)) for name in flags}
    spans = {"grace_years": 4, "construction_months": 25, "grant_delay_months": 25}
    terms |= {name: int(rng.integers(high)) for name, high in spans.items()}
    terms |= {name: int(rng.integers(3, 18)) for name in ("loan_years", "depreciation_years")}
    terms |= {"tariff": 0.5 + maybe(1.2), "required_return": maybe(0.2) or None}
    finance = {"years": int(rng.integers(8, 26)), "inflation_rate": maybe(0.12), "fuel_escalation": maybe(0.04)}
    finance |= {"rate_is_real": bool(rng.integers(2)), "discount_rate": 0.13}
    design = {"pv_kw": 22, "battery_kwh": 51.2, "generator_kw": 12, "converter_kw": 12}
    terms |= {"site_cost": maybe(60_000), "running_per_connection": maybe(12), "home_systems": int(rng.integers(30))}
    tables = {"finance": finance, "design": design, "load.price_elasticity": 0}
    return zambia(tables | {f"funding.{key}": value for key, value in terms.items()})


def position_of(text):
    place = locate(text)
    return place.latitude, place.longitude
