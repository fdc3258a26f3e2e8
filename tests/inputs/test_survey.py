import numpy as np
import pytest
from pytest import approx

import mgcore
from mgcore import InputError, with_values
from mgcore.engine.evaluator import Evaluator
from mgcore.inputs.survey import running, survey_year
from mgcore.inputs.year import Year
from mgcore.project import bundled
from mgcore.project.survey import Appliance
from tests.support import LOSSLESS, project_with, steady

LAMP = {"user": "Homes", "name": "Lamp", "power_w": 10, "hours": 3, "windows": "5-7, 18:30-1", "min_run_min": 40}


@pytest.fixture(scope="module")
def wasini():
    return mgcore.load_project("wasini")


def test_wasini_has_the_energy_of_the_thesis(wasini):
    assert sum(row.daily_kwh for row in wasini.load.survey) == approx(4610.47)
    year = survey_year(wasini.load.survey, 1)
    assert year.load_kw.sum() / 365 == approx(4610, rel=0.02)
    assert (
        year.load_kw.max()
        < year.peak_kw
        < sum(row.users * row.number * row.power_w for row in wasini.load.survey) / 1000
    )


def test_no_appliance_runs_outside_its_windows(wasini):
    for row in wasini.load.survey:
        allowed = np.zeros(1440, bool)
        for window in row.windows.split(","):
            start, end = (int(clock.split(":")[0]) * 60 + 30 * (":" in clock) for clock in window.split("-"))
            allowed[np.arange(start, end if end > start else end + 1440) % 1440] = True
        on = running(row, np.random.default_rng(0)).reshape(365, 1440)
        assert not on[:, ~allowed].any()
        assert 0 <= on.min() <= on.max() <= row.users * row.number
        assert on.sum() / 365 / 60 == approx(row.users * row.number * row.hours, rel=0.02)


def test_runs_are_no_shorter_than_asked_and_days_vary_as_asked():
    on = running(Appliance(**LAMP), np.random.default_rng(0))
    starts, stops = np.flatnonzero(np.diff(np.roll(on, -120), prepend=0, append=0)).reshape(-1, 2).T
    assert (stops - starts).min() >= 40
    minutes = np.roll(on, -120).reshape(365, 1440).sum(axis=1)
    assert (minutes.min(), minutes.max()) == approx((144, 216), abs=2)


def test_coincidence_falls_as_users_are_added():
    peaks = [survey_year((Appliance(**LAMP, users=users),), 1).peak_kw / (users / 100) for users in (1, 20, 1000)]
    assert peaks[0] == approx(1)
    assert peaks[0] >= peaks[1] > peaks[2] > 3 / 8.5


@pytest.mark.parametrize(("tier", "least_wh"), list(zip(bundled.tiers(), (12, 200, 1000, 3425, 8219), strict=True)))
def test_each_tier_just_reaches_its_energy(tier, least_wh):
    assert (
        least_wh
        <= 1000 * sum(Appliance(user="Home", **row).daily_kwh for row in bundled.tiers()[tier]) + 1e-9
        < 1.1 * least_wh
    )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"windows": "evening"}, 'Row 1 of load.survey: "evening" is not a time of use'),
        ({"windows": "5-9, 8-10"}, "overlap"),
        ({"hours": 9}, "times of use last only 8.5"),
        ({"power_w": -1}, r"Row 1 of load.survey: power_w \(Rated power\) must be"),
        ({"watts": 1}, "Unknown key watts"),
        ({"users": 100_000, "number": 2}, "but the limit is 100,000"),
    ],
)
def test_a_bad_row_is_named(change, message):
    with pytest.raises(InputError, match=message):
        project_with({"load.survey": [LAMP | change]})


def test_by_hand_a_deferrable_load_takes_the_surplus():
    # A 2 kW pump runs from 20:00 to 23:00. Five kW of sun at 11:00 and 12:00 can do 4 of its 6 kWh early.
    pump, sun = (np.tile(np.isin(range(24), hours), 365).astype(float) for hours in ([20, 21, 22], [11, 12]))
    project = steady(1, LOSSLESS | {"design": {"pv_kw": 5, "converter_kw": 9, "generator_kw": 0}})
    evaluator = Evaluator(project, year=Year(2 * pump, {"pv": sun}, 2 * pump, 2))
    day = {name: values[:24] for name, values in evaluator.trace(evaluator.design_sizes()).items()}
    assert day["moved_kw"][[11, 12, 20, 21, 22]] == approx([2, 2, -2, -2, 0])
    assert (day["dumped_kw"].sum(), day["unmet_kw"].sum()) == approx((6, 2))
    assert evaluator.run(evaluator.design_sizes()[:, None]).figures["unmet_fraction"] == approx(1 / 3)


def test_deferring_keeps_the_energy_and_wastes_less(wasini):
    fixed = with_values(wasini, {"load.survey": [dict(row) | {"deferrable": False} for row in wasini.load.survey]})
    moved, unmoved = mgcore.simulate(wasini), mgcore.simulate(fixed)
    assert moved.hourly["load_kw"].sum() == approx(unmoved.demand_kwh)
    assert sum(moved.made_kwh.values()) == approx(sum(moved.used_kwh.values()))
    assert moved.dumped_fraction <= unmoved.dumped_fraction
    assert moved.unmet_fraction < unmoved.unmet_fraction or moved.battery_cycles < unmoved.battery_cycles


def test_one_design_for_many_years_keeps_the_limit_in_each(command):
    settings = {"generator.enabled": False, "sizing.weights": {"cost": 1}, "load.daily_variation": 0.5}
    project = project_with(settings | {"sensitivity.demand_years": 4})
    study = mgcore.size_for_many_years(project)
    each = [
        mgcore.simulate(with_values(project, study.result.design.as_settings() | {"load.seed": seed}))
        for seed in (1, 2, 3, 4)
    ]
    assert study.expected_objective == approx(np.mean([result.objective for result in each]))
    assert max(result.unmet_fraction for result in each) == approx(0.01, rel=0.05)
    assert all(result.feasible for result in each)
    assert len(command.json("years", "timbila", "--set", "sensitivity.demand_years=2")["years"]) == 2
