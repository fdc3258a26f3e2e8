import itertools

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import mgcore
from benchmarks.long_search import least_score
from benchmarks.villages import HARDER, twenty_villages, with_every_slider_moved
from mgcore import with_values
from mgcore.engine.evaluator import Evaluator
from mgcore.studies.sizing import starts
from mgcore.studies.sizing.study import best_design, forget
from tests.support import zambia

PLANT = np.array([[20.0, 0, 50, 12, 12, 0, 0]]).T
HARD = ((4, 1), (6, 7), (9, 103), (14, 101), (16, 3), (18, 7))


@pytest.mark.parametrize("settings", [{}, {"pv.coupling": "ac"}, HARDER["wind"]])
@pytest.mark.parametrize(("rough", "closely"), [(None, False), (1.0, False), (1.0, True)])
def test_a_design_runs_the_same_to_the_last_bit_beside_any_others(settings, rough, closely):
    evaluator = Evaluator(zambia(settings))
    sizes, ways = (PLANT + 3) * np.random.default_rng(0).uniform(0.2, 2, (7, 131)), np.arange(131) % 3
    forget()
    together = evaluator.years(sizes, ways, rough, closely)
    for at in (0, 7, 130):
        forget()
        alone = evaluator.years(sizes[:, [at]], ways[[at]], rough, closely)
        assert all(np.array_equal(alone[name][..., 0], together[name][..., at]) for name in ("hours", "dumped_kwh"))


def test_one_life_takes_its_years_of_weather_in_turn():
    evaluator, way = Evaluator(zambia()), np.zeros(1, int)
    in_turn, usual = evaluator.years(PLANT, way, 1.0, closely=True)["pv_kwh"][:, 0], evaluator.life.sample.usual
    each = [evaluator.in_weather(weather).years(PLANT, way)["pv_kwh"][:, 0] for weather in range(3)]
    assert len({values[0] for values in each}) == 3
    assert in_turn == approx([each[(usual + year) % 3][year] for year in range(20)], rel=1e-9)


@pytest.mark.parametrize("scale", [0.25, 0.6, 3])
def test_at_any_demand_the_best_design_is_that_of_a_dense_grid(scale):
    project = zambia({"load.scale": scale}, homes=60)
    best = mgcore.size(project)
    modules, racks = round(best.design.pv_kw / 0.55), round(best.design.battery_kwh / 5.12)
    axes = {
        "pv_kw": 0.55 * np.unique(np.linspace(0.5 * modules, 1.6 * modules, 14).round()),
        "battery_kwh": 5.12 * np.unique(np.linspace(0.5 * racks, 1.6 * racks, 9).round()),
        "generator_kw": [best.design.generator_kw],
        "converter_kw": [best.design.converter_kw],
    }
    grid = pd.DataFrame(itertools.product(*axes.values()), columns=list(axes))
    assert best.lcoe < 1.003 * mgcore.evaluate(project, grid).query("feasible")["lcoe"].min()
    assert best_design(project) == best.design


def test_one_run_of_the_solver_serves_every_demand_and_changes_no_answer(monkeypatch):
    cases = [zambia(HARDER["wind"] | {"load.scale": scale}) for scale in (0.3, 1, 2.9)]
    explored, explore = [], starts.explore
    monkeypatch.setattr(starts, "explore", lambda *given: explored.append(given) or explore(*given))
    forget()
    in_turn = [mgcore.size(case).to_dict() for case in cases]
    assert len(explored) == 1
    forget()
    assert mgcore.size(cases[2]).to_dict() == in_turn[2]


def test_the_empty_plant_does_not_win_where_no_generator_is_allowed():
    best = mgcore.size(with_values(zambia(), HARDER["no generator"] | {"battery.cost_per_kwh": 900}))
    assert best.feasible
    assert 0.005 < best.worst_unmet_fraction <= 0.01  # a dear battery is no larger than the limit needs


# Each village has one. The further cases are those on which a simpler search was over 1 % dearer.
@pytest.mark.slow
@pytest.mark.parametrize(("number", "seed"), [*((number, 0) for number in range(20)), *HARD])
def test_with_every_slider_moved_the_design_is_as_good_as_that_of_a_long_search(number, seed):
    best = mgcore.size(project := with_every_slider_moved(twenty_villages()[number][1], seed))
    assert best.objective < 1.003 * least_score(project, best.design.array())
