"""A design in many years of weather and river flow."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import mgcore
from mgcore import InputError, with_values
from mgcore.hours import MONTH_OF_DAY, by_day, monthly_mean
from mgcore.inputs.weather import weather_years
from mgcore.inputs.weather_years import years_of
from mgcore.readers.opening import with_files
from tests.support import shared, slow_after, year_csv, zambia

SITES = {"monterey_2000_2009.csv": (36.6, -121.85), "pvgis_2007_2016.csv": (47.658, 9.169)}
NO_GENERATOR = {"generator.enabled": False, "wind.enabled": False, "sizing.pv_kw": [0, 900]}


def with_data(project, table, files, settings=None):
    named = with_values(project, {f"{table}.file": [*files]} | (settings or {}))
    return with_files(named, lambda _, name: files[name])


def real(name, settings=None):
    village = mgcore.new_project("Made up", *SITES[name], 200, usual_mix=True, settings=NO_GENERATOR)
    return with_data(village, "weather", {name: shared(f"data/supply/{name}").read_bytes()}, settings)


@cache
def monterey():
    return real("monterey_2000_2009.csv")


@pytest.mark.slow
@pytest.mark.parametrize("name", SITES)
def test_each_real_year_alone_gives_the_tables_figure_and_keeps_the_limit(name):
    best = mgcore.size(project := real(name))
    rows = mgcore.reliability(project).weather_years
    alone = [mgcore.simulate(real(name, best.design.as_settings() | {"weather.read.year": row.year})) for row in rows]
    assert len(rows) == 10
    assert [row.unmet_fraction for row in rows] == approx([each.worst_unmet_fraction for each in alone], rel=1e-6)
    assert 0.009 < max(row.unmet_fraction for row in rows) == approx(best.worst_unmet_fraction, rel=1e-9)
    assert best.worst_unmet_fraction <= 0.01
    assert best.npc == approx(np.mean([each.npc for each in alone]), rel=2e-4)
    assert best.served_kwh == approx(np.mean([each.served_kwh for each in alone]))


@pytest.mark.slow
def test_nine_years_in_ten_lets_one_year_break_the_limit():
    lenient = with_values(monterey(), {"sizing.limits_hold_in": "nine-in-ten"})
    best, study = mgcore.size(lenient), mgcore.reliability(lenient, with_remedies=False)
    *_, ninth, tenth = sorted(row.unmet_fraction for row in study.weather_years)
    assert best.worst_unmet_fraction == approx(ninth)
    assert ninth <= 0.01 < tenth
    assert best.npc < mgcore.size(monterey()).npc
    assert "The limits are met in 9 of the 10 years" in " ".join(best.warnings)
    few = mgcore.size(zambia({"sizing.limits_hold_in": "nine-in-ten"}))
    assert "must be met in every year" in " ".join(few.warnings)


def test_p50_and_p90_of_ten_real_years():
    study = mgcore.reliability(monterey(), with_remedies=False)
    energy = sorted(row.renewable_kwh for row in study.weather_years)
    # By Weibull's rule the lowest of ten is at 1/11 and the next at 2/11, so 0.1 is a tenth of the way between them.
    assert study.renewable_energy.p90_kwh == approx(0.9 * energy[0] + 0.1 * energy[1])
    assert study.renewable_energy.p50_kwh == approx((energy[4] + energy[5]) / 2)
    published = [1672, 1656, 1649, 1711, 1724, 1631, 1598, 1726, 1697, 1673]
    assert [row.ghi_kwh_m2 for row in study.weather_years] == approx(published, rel=0.003)


def made_up_year(year, sunlight, dark_days=(), air_c=20):
    def ghi(times):
        return sunlight * np.maximum(0, np.sin(np.pi * (times.hour - 5.5) / 12)) * ~times.day_of_year.isin(dark_days)

    return year_csv(year, ghi_w_m2=ghi, temp_c=air_c, wind_m_s=lambda times: 3 + sunlight % 7 + times.day % 3).encode()


KINDS = [(800, (), 20), (640, (), 36), (745, range(100, 104), 28)]
DESIGN = {"pv_kw": 25, "wind_kw": 3.5, "battery_kwh": 56, "generator_kw": 2, "converter_kw": 12}
PUMP = {"user": "Farm", "name": "Pump", "power_w": 2000, "hours": 3, "windows": "19-23", "deferrable": True}
LAMPS = {"user": "Homes", "name": "Lamp", "users": 40, "power_w": 200, "hours": 12}


def in_order(order, settings):
    files = {f"{year}.csv": made_up_year(year, *KINDS[kind]) for year, kind in enumerate(order, 2017)}
    return with_data(zambia({"design": DESIGN, "dispatch.strategy": "cycle-charging"} | settings), "weather", files)


@pytest.mark.parametrize(
    "settings",
    slow_after(
        1,
        [
            {},
            {"pv.coupling": "ac"},
            {"utility.hours_a_day": 5, "utility.mode": "solar-first"},
            {"load.survey": [PUMP, LAMPS]},
        ],
    ),
)
def test_the_years_side_by_side_give_the_mean_of_each_alone_in_any_order(settings):
    project = in_order((0, 1, 2), settings)
    together, shuffled = mgcore.simulate(project), mgcore.simulate(in_order((2, 0, 1), settings))
    alone = [mgcore.simulate(with_values(project, {"weather.only_year": year})) for year in (2017, 2018, 2019)]
    for name in ("fuel_used", "served_kwh", "generator_hours", "import_kwh", "battery_cycles"):
        assert getattr(together, name) == approx(np.mean([getattr(each, name) for each in alone]), rel=1e-9)
    assert together.worst_unmet_fraction == approx(max(each.worst_unmet_fraction for each in alone), rel=1e-9)
    assert (shuffled.npc, shuffled.worst_unmet_fraction) == approx((together.npc, together.worst_unmet_fraction))


def test_the_worst_week_and_the_hours_are_in_the_year_with_the_dark_days():
    project = in_order((0, 2, 0), {"design.wind_kw": 0, "design.pv_kw": 40})
    week = mgcore.reliability(project).worst_week
    assert week.weather_year == mgcore.simulate(project).hourly_weather_year == 2018
    assert week.first_day in range(97, 102)
    assert week.sunlight_share < 0.5
    assert "Every year is like the dullest (2018)" in mgcore.funding(project).downsides
    with pytest.raises(InputError, match=r"no such year\. Leave it empty, or choose from 2017, 2018 and 2019"):
        mgcore.simulate(with_values(project, {"weather.only_year": 2020}))


def test_a_rivers_years_are_all_used_and_the_driest_meets_the_dullest_weather():
    days = pd.date_range("2001-01-01", "2004-12-31")
    flows = pd.DataFrame({"date": days, "flow (L/s)": np.array([30, 10, 40, 20])[days.year - 2001]})
    turbine = {"hydro.head_m": 30, "hydro.turbine": "flat", "hydro.min_flow_share": 0, "hydro.efficiency": 0.65}
    design = {"design": DESIGN | {"hydro_kw": 10, "pv_kw": 0, "wind_kw": 0}, "dispatch.strategy": "load-following"}
    project = with_data(zambia(turbine | design), "hydro", {"river.csv": flows.to_csv(index=False).encode()})
    rows = mgcore.reliability(project).weather_years
    assert [row.year for row in rows] == [2001, 2002, 2003, 2004]
    # 100 L/s give 17.22 kW by hand.
    assert [row.renewable_kwh for row in rows] == approx([8760 * 0.1722 * flow for flow in (30, 10, 40, 20)], rel=1e-3)
    assert rows[1].ghi_kwh_m2 == min(row.ghi_kwh_m2 for row in rows)
    result = mgcore.simulate(project)
    assert result.worst_unmet_fraction == approx(rows[1].unmet_fraction)
    assert result.fuel_used == approx(np.mean([row.fuel_used for row in rows]))
    assert len(years_of(with_values(project, {"weather.every_year": False}))) == 3


@pytest.mark.slow
def test_the_further_studies_hold_the_limit_in_the_dullest_year_too():
    project = zambia({"generator.enabled": False, "plan.effort": 0.1, "plan.upgrade_years": [], "gensets.most": 1})
    project = with_values(project, {"plan.branches": [{"name": "As planned", "growth": 0, "probability": 1}]})
    for_the_brightest = mgcore.size(with_values(project, {"weather.only_year": 3})).design
    assert mgcore.plan(project, for_the_brightest).project_npc is None
    assert mgcore.plan(project).project_npc == approx(mgcore.size(project).npc, rel=1e-4)


@pytest.mark.parametrize("count", [2, 3, 12])
@pytest.mark.parametrize("latitude", [-13.2, 31.5, 60])
def test_synthetic_years_together_keep_the_monthly_means(count, latitude):
    project = mgcore.new_project("Made up", latitude, 35, 50, settings={"weather.synthetic_years": count})
    years = np.array([year.ghi_w_m2 for year in weather_years(project.site, project.weather)])
    assert 0.024 * monthly_mean(years.mean(axis=0)) == approx(project.weather.monthly_ghi_kwh_m2_day, rel=1e-3)
    assert len({year.sum() for year in years}) == count
    assert years[0].sum() < years.sum(axis=1).mean()


def dullest_spells(project):
    """Of any year: the sunlight of 3, 7 and 14 days in a row, as a share of their months' means."""
    days = np.array([by_day(year.ghi_w_m2).sum(axis=1) for year in weather_years(project.site, project.weather)])
    usual = (np.bincount(MONTH_OF_DAY, days.mean(axis=0)) / np.bincount(MONTH_OF_DAY))[MONTH_OF_DAY]
    return [np.lib.stride_tricks.sliding_window_view(days / usual, n, axis=1).mean(axis=2).min() for n in (3, 7, 14)]


def test_synthetic_dull_spells_are_about_those_of_ten_real_years():
    hours = np.mean([year.ghi_w_m2 for year in weather_years(monterey().site, monterey().weather)], axis=0)
    drawn = with_values(monterey(), {"weather.monthly_ghi_kwh_m2_day": 0.024 * monthly_mean(hours)})
    seeds = [with_values(drawn, {"weather.seed": seed}) for seed in range(1, 6)]
    assert np.mean([*map(dullest_spells, seeds)], axis=0) == approx(dullest_spells(monterey()), abs=0.08)
