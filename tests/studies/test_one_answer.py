"""Every study uses the project's inputs and ledger, is set beside its design, and can be funded."""

import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from pytest import approx

import mgcore
from mgcore import InputError, with_values, words
from mgcore.engine.ledger import CAPITAL, FUEL
from mgcore.engine.life import DispatchStrategy
from mgcore.inputs.weather import hourly_weather
from mgcore.project import from_toml, keys
from mgcore.project.parts import PART_BY_NAME
from mgcore.studies.funding.funded import STUDIES
from mgcore.studies.funding.operation import operation_of
from mgcore.studies.gensets.fleet import Fleets
from mgcore.studies.gensets.study import best_fleet
from mgcore.studies.growth.plan import value
from mgcore.studies.growth.tree import Tree
from mgcore.studies.network.layout import Layout
from mgcore.studies.network.plants import Plants
from mgcore.studies.scope import left_out, own_design
from tests.project.test_no_decoration import NEEDS, PRICES, another_value
from tests.support import GOOD_RIVER, ROOT, zambia

REDUCED = {
    "plan.branches": [{"name": "As planned", "growth": 0, "probability": 1}],
    "plan.upgrade_years": [],
    "gensets.most": 1,
    "gensets.blends": [{"name": "Diesel", "oil_share": 0, "density_kg_l": 0.83}],
    "network.villages": [{"name": "Here"}],
}
VILLAGES = {
    "new": {},
    "no generator": {"generator.enabled": False},
    "no battery": {"battery.enabled": False},
    "equipped, on the AC bus": {"existing": {"pv_kw": 4, "battery_kwh": 10, "generator_kw": 8}, "pv.coupling": "ac"},
    "on a river": GOOD_RIVER,
    "windy and growing": {"weather.monthly_wind_m_s": [7] * 12, "load.growth_rate": 0.02, "generator.fuel_price": 0.6},
}


@pytest.mark.parametrize("village", VILLAGES)
@pytest.mark.slow
def test_reduced_to_the_cores_problem_each_study_gives_the_cores_answer(village):
    project = zambia(REDUCED | VILLAGES[village])
    core = mgcore.size(project)
    for study in STUDIES.values():
        answer = study(project)
        assert answer.project_npc == approx(core.npc, rel=1e-4)
        assert 0.98 * core.npc <= answer.recommended_npc <= answer.project_npc


@pytest.mark.slow
def test_the_growth_search_finds_sizings_design_without_being_shown_it():
    project = zambia(REDUCED)
    poor = mgcore.plan(with_values(project, {"design": {"pv_kw": 1, "generator_kw": 40}}))
    assert poor.recommended_npc == approx(mgcore.size(project).npc, rel=0.02)


def test_funding_takes_the_design_that_size_gives(command):
    assert command.json("funding", "timbila")["design"] == command.json("size", "timbila")["design"]
    assert command.json("funding", "timbila", "--set", "design.pv_kw=60")["design"]["pv_kw"] == 60


@pytest.mark.slow
def test_generators_obey_the_switches_the_converter_and_the_batterys_cycles(timbila):
    def study(settings):
        return mgcore.gensets(with_values(timbila, {"gensets.days": "usual", "gensets.most": 1} | settings))

    bare, usual = study({"pv.enabled": False, "battery.enabled": False}), study({})
    assert {(each.pv_kw, each.battery_kwh) for each in (bare.design, *bare.configurations)} == {(0, 0)}
    for worse in ({"converter.inverter_efficiency": 0.5}, {"battery.life_cycles": 500}):
        dearer = study(worse)
        assert dearer.recommended_npc > usual.recommended_npc
        assert dearer.labelled("With a Li-ion battery").lcoe > usual.labelled("With a Li-ion battery").lcoe
    assert study({"generator.enabled": False}).recommended.generators_kw == []


@pytest.mark.slow
def test_linked_villages_obey_the_batterys_cycles_the_limit_and_the_cables_current():
    def study(settings):
        return mgcore.network(mgcore.load_project("lodwar", settings))

    usual, lax, near = study({}), study({"sizing.max_unmet": 0.2}), study({"network.distance_km": 0.05})
    assert study({"battery.life_cycles": 500, "battery.replace_by": "cycles"}).npc > usual.npc
    assert lax.best.plants["Centre"].pv_kw < 0.8 * usual.best.plants["Centre"].pv_kw
    assert near.limited_by == "current"
    assert (1 + near.demand_headroom) * 6691.2 / 0.9 / 230 < 150  # amperes, in 25 mm² of copper
    assert study({"generator.enabled": True}).best.plants["Centre"].design.generator_kw > 0


def test_the_plant_stands_in_the_town_however_the_villages_are_listed():
    rows = [{"name": "Hamlet", "homes": 40}, {"name": "Town", "homes": 600}]
    noisy = {"network.distance_km": 0.3, "load.hourly_variation": 0.2}
    one, other = (
        mgcore.network(mgcore.load_project("lodwar", noisy | {"network.villages": rows[::way]})) for way in (1, -1)
    )
    assert (list(one.best.plants), one.best.lines, one.npc) == (["Town"], other.best.lines, other.npc)


@pytest.mark.slow
def test_a_plan_buys_whole_units_keeps_the_limit_and_names_its_span(timbila):
    units = {"battery.unit_kwh": 13.5, "generator.unit_kw": 10, "plan.effort": 0.3}
    study = mgcore.plan(with_values(timbila, units))
    best = study.methods[0]
    for sizes in (best.initial, *(added for years in best.upgrades.values() for added in years.values())):
        counts = np.array([sizes["battery_kwh"] / 13.5, sizes["generator_kw"] / 10])
        assert counts == approx(counts.round())
    assert all((years["unmet_kwh"] / years["demand_kwh"]).max() <= 0.01 + 1e-9 for years in best.years.values())
    assert any("covers 10 years, but the project's life in years is 25" in note for note in study.notes)


def test_a_stored_project_of_format_1_keeps_its_papers_terms_until_it_is_upgraded(timbila):
    def terms(project):
        return project.plan.keep_limit, project.gensets.listed, project.network.price_curve

    stored = from_toml((ROOT / "tests/fixtures/link_1.toml").read_text("utf-8"))
    assert terms(stored) == (False, True, True)
    assert terms(mgcore.upgrade(stored)) == terms(timbila) == (True, False, False)
    assert terms(from_toml(mgcore.to_toml(timbila))) == terms(timbila)
    assert with_values(timbila, {"gensets.sizes": [{"rating_kw": 9}]}).gensets.listed


# What each study makes of one design. The searches call just these.
def _plan(project, own):
    tree = Tree(project, own)
    method = value(tree, "", np.pad(tree.own[None, None], ((0, 0), (0, tree.stages - 1), (0, 0))).repeat(3, axis=0))
    least = [*tree.futures[-1].ratings.values()][-1].least() if tree.core.ratings else np.zeros(0)
    return [method.expected_npc, *least]


def _gensets(project, own):
    fleets = Fleets(project, own.design)
    least = fleets.core.ratings.least() if fleets.core.ratings else np.zeros(0)
    return [fleets.valued(fleets.own, DispatchStrategy(**own.dispatch), own_fuel=True).npc, *least]


def _network(project, own):
    layout = Layout(project)
    evaluator = Plants(layout)._evaluator(0, [0], layout.load_kw[0])
    least = evaluator.ratings.least() if evaluator.ratings else np.zeros(0)
    return [Plants(layout).given(0, [0], layout.load_kw[0], own.design).npc, *least]


def _funding(project, own):
    return [mgcore.funding(project, own.design).project_lcoe]


def _breakeven(project, own):
    return [mgcore.breakeven(project, own).distance_km]


@cache
def _gustiest_day():
    return int(hourly_weather(_base(False).site, _base(False).weather).wind_m_s.argmax()) // 24 + 1


def _dispatch(project, own, day):
    plan = mgcore.dispatch(project, day, own.design)
    return [*map(plan.to_dict().get, ("objective", "load_following_objective", "start_soc")), plan.optimal.cost]


VALUED = {"plan": _plan, "gensets": _gensets, "network": _network}
VALUED |= {"funding": _funding, "breakeven": _breakeven, "dispatch": _dispatch}
EVERY_PART = {
    "design": {"pv_kw": 14, "wind_kw": 3.5, "battery_kwh": 30, "tidal_kw": 1, "generator_kw": 4, "converter_kw": 12},
    "weather.monthly_wind_m_s": [5] * 12,
    "current.source": "peaks",
    "wind.cut_out_m_s": 12,
    "dispatch.strategy": "load-following",
    "finance.years": 8,
    "network.villages": [{"name": "Here"}],
    **{f"{part}.life_years": 5 for part in ("pv", "wind", "tidal", "battery", "converter")},
}
ON_PAPERS_TERMS = {
    "plan": {"years": 6, "upgrade_years": [3], "ageing": {"battery_capacity": 0.1, "pv_capacity_per_year": 0}},
    "plan.prices": {"generator_price": 900, "converter_price": 900},
    "plan.fuel_curve": [{"load": 0, "fuel": 0.1}, {"load": 1, "fuel": 0.4}],
    "gensets.listed": True,
    "network.price_curve": True,
    "network.curve_has_converter": True,
}
TABLES = (*PART_BY_NAME, "existing", "finance", "load", "dispatch", "utility")
INPUTS = [
    key
    for key in keys.specs()
    if key.partition(".")[0] in TABLES and not keys.is_bookkeeping(key) and not key.endswith((".type", "hydro.source"))
]


# For a given design: a distance is the same in any money, and Funding counts the losses whether or not Sizing does.
RIGHTLY_UNMOVED = {("finance.exchange_rate", "breakeven"), ("load.with_losses", "funding")}


@cache
def _base(papers):
    return zambia(EVERY_PART | (ON_PAPERS_TERMS if papers else {}))


@cache
def _valued(project, study, *day):
    own = own_design(project, None) if study in STUDIES else mgcore.simulate(project)
    return VALUED[study](project, own, *day)


@pytest.mark.parametrize("key", INPUTS)
@pytest.mark.slow
def test_an_input_that_moves_sizings_cost_moves_every_study_or_is_said_to_be_left_out(key):
    for papers, studies in ((False, VALUED), (True, STUDIES)):
        project = with_values(_base(papers), NEEDS.get(key, {}))
        changed = with_values(project, {key: 1 if "reserve" in key else another_value(project, key)})
        before, after = (mgcore.simulate(each) for each in (project, changed))
        costs, ratings = (
            after.npc != approx(before.npc, rel=1e-10),
            [each.least_kw for each in after.ratings.values()]
            != approx([each.least_kw for each in before.ratings.values()]),
        )
        for study in studies:
            said = [name for each in (project, changed) for names in left_out(each, study).values() for name in names]
            said = said if study not in ("funding", "breakeven") else []
            declared = any(f"{key}.".startswith(f"{name}.") for name in said)
            declared = declared or (study == "breakeven" and key.startswith("utility."))  # its page says so
            declared = declared or (key, study) in RIGHTLY_UNMOVED
            if (costs or (ratings and study in STUDIES)) and not declared:
                days = [(200,), (_gustiest_day(),), (230,), (260,)] if study == "dispatch" else [()]
                assert any(  # one day at a time, since each is a solver's run
                    _valued(changed, study, *day) != approx(_valued(project, study, *day), rel=1e-12) for day in days
                ), study
                change = _valued(changed, study, *days[0])[0] - _valued(project, study, *days[0])[0]
                sizings = after.npc - before.npc
                if study in ("gensets", "network") and not papers:  # they value the very same plant
                    assert change == approx(sizings, rel=0.05, abs=2e-4 * before.npc), study
                # In the paper's shorter span, a dearer replacement only adds to the salvage.
                if key in PRICES and study != "dispatch" and not (papers and "replacement" in key):
                    assert np.sign(change) == np.sign(sizings), study


ADOPTED = {
    "plan": {"plan.effort": 0.3, "funding.future": "High"},
    "gensets": {"battery.enabled": False},
    "network": {"network.villages": [{"name": "Here"}, {"name": "There", "homes": 50}], "network.distance_km": 0.5},
}


@pytest.fixture(scope="module", params=ADOPTED)
def adopted(request):
    project = mgcore.in_currency(zambia(ADOPTED[request.param] | {"funding.design_from": request.param}), "ZMW", 27)
    return project, STUDIES[request.param](project), mgcore.funding(project)


@pytest.mark.slow
def test_funding_and_the_report_budget_for_the_adopted_result(adopted):
    project, study, money = adopted
    match money.design_from:
        case "plan":
            best = study.method(study.recommended)
            capital, account = best.initial_capital, best.accounts["High"]
            assert (-money.years["Capital"][1:]).tolist() == approx(best.years["High"]["Capital"][1:].tolist())
            assert money.years["Capital"][3] < 0
        case "gensets":
            capital, account = study.recommended.capital, study.recommended.account
            assert len(study.recommended.generators_kw) > 1
        case "network":
            (line,), (plant,), account = study.best.lines, study.best.plants.values(), study.best.account
            capital = plant.books[0].capital.sum()
            assert money.capital_by_item["Cables between villages"] == approx(line.cost)
            assert money.connections == mgcore.funding(zambia()).connections + 50
    assert (money.capital_by_item["Generation"], money.generation_lcoe) == approx((capital, account.lcoe))
    assert (-money.years["Fuel"]).tolist() == approx(account.cash_flow[:, FUEL].tolist())
    assert money.sold_kwh == approx(0.95 * account.energy.served_kwh.mean())
    assert all(case.npv < money.npv for name, case in money.downsides.items() if name.startswith(("Fuel", "68")))

    first_page, _, rest = (re.sub(r"<[^>]+>", " ", part) for part in mgcore.report_html(project).partition("<h2>"))
    assert words.rounded(money.capital) in first_page
    assert words.money(account.cash_flow[0, CAPITAL], "ZMW") in rest
    assert words.price(account.lcoe, "ZMW") in rest
    assert all(title in rest for title in ("An average day, in year", "Month by month", "Ratings"))
    assert re.search(rf"Generating plant +{words.cell(float(capital))} ", first_page)
    assert mgcore.report_workbook(project, {money.design_from: study}).startswith(b"PK")


@pytest.mark.slow
def test_the_hours_of_an_adopted_result_add_up_to_its_account(adopted):
    funded = adopted[2].funded
    alone = with_values(funded.project, {"weather.only_year": 1})  # hours are in one weather, and accounts are means
    chosen = replace(funded, project=alone, account=funded.rerun(alone))
    if funded.project.funding.design_from == "network":
        chosen = mgcore.funding(alone).funded
    ran, energy, rectifier = operation_of(chosen), chosen.account.energy, chosen.project.converter.rectifier_efficiency
    total, at = ran.hourly.sum(), ran.year - 1
    assert rectifier * total["generator_kw"] == approx(energy.generator_kwh[at])
    assert total["renewable_kw"] == approx(energy.renewable_kwh[at], abs=1e-6)
    assert total["unmet_kw"] == approx(energy.demand_kwh[at] - energy.served_kwh[at], abs=1e-6)
    rated_kw = sum(plant.ratings["generator"].kw for plant in ran.plants.values())
    assert rated_kw == approx(chosen.design.generator_kw)
    assert all(
        plant.ratings["generator"].kw >= plant.ratings["generator"].least_kw > 0 for plant in ran.plants.values()
    )


def test_an_unknown_future_is_named():
    with pytest.raises(InputError, match=r'no scenario named "Hihg" \(funding\.future\)\. Did you mean High'):
        mgcore.funding(zambia({"funding.design_from": "plan", "funding.future": "Hihg"}))


@pytest.mark.slow
def test_a_design_that_cannot_serve_has_no_cost_on_any_studys_terms():
    project = zambia(REDUCED | {"design": {"pv_kw": 3, "battery_kwh": 5, "generator_kw": 1}, "plan.effort": 0.1})
    assert [study(project).project_npc for study in (mgcore.plan, best_fleet, mgcore.network)] == [None] * 3
