import datetime as dt

import numpy as np
import pytest
from babel import Locale
from babel.numbers import get_territory_currencies
from pytest import approx

import mgcore
from mgcore import in_currency, with_values
from mgcore.engine.results import plain
from mgcore.geography import rates
from mgcore.inputs.checks import input_warnings
from mgcore.project import from_toml, keys
from mgcore.project.currency import in_dollars
from mgcore.project.exchange import is_money
from mgcore.reports.portfolio import verdict
from tests.support import quick, zambia


def test_a_nudged_price_is_converted_and_the_design_stays(timbila):
    dollars = with_values(timbila, {"battery.cost_per_kwh": 310})
    kwacha = in_currency(dollars, "ZMW", 27)
    assert (kwacha.battery.cost_per_kwh, kwacha.finance.currency) == (8370, "ZMW")
    assert mgcore.size(kwacha).design == mgcore.size(dollars).design
    assert keys.source_of(kwacha, "pv.cost_per_kw") == "Nair, Table B.20"
    assert in_currency(kwacha, "USD", 1) == dollars


def test_prices_in_dollars_are_the_same_to_the_last_bit_from_any_currency(timbila):
    kwacha = with_values(in_currency(timbila, "ZMW", 27), {"generator.fuel_price": 35})
    assert in_dollars(kwacha).generator.fuel_price == 1.2962962963  # 35 / 27, to twelve digits
    assert in_dollars(in_currency(kwacha, "KES", 129.7)) == in_dollars(kwacha)
    assert in_dollars(in_currency(timbila, "KES", 129.7)) == timbila


def test_in_format_2_a_new_currency_converts_and_a_corrected_rate_keeps_typed_prices():
    kwacha = with_values(
        zambia({"battery.cost_per_kwh": 310}), {"finance.currency": "ZMW", "finance.exchange_rate": 27}
    )
    corrected = with_values(with_values(kwacha, {"generator.fuel_price": 35}), {"finance.exchange_rate": 20})
    assert (corrected.battery.cost_per_kwh, corrected.generator.fuel_price) == (8370, 35)
    assert corrected.pv.cost_per_kw == 20 * 520
    assert in_currency(in_currency(corrected, "KES", 129.7), "ZMW", 20) == corrected


def test_a_row_with_no_price_gets_the_bundled_one_at_the_rate():
    rows = "gensets.sizes = [{rating_kw = 20}, {rating_kw = 30, cost_per_kw = 5}]"
    opened = from_toml(f"format_version = 1\nfinance.exchange_rate = 130\n{rows}")
    assert [row.cost_per_kw for row in opened.gensets.sizes] == [105_040, 5]
    assert with_values(from_toml(f"format_version = 1\n{rows}"), {"finance.exchange_rate": 130}) == opened


@pytest.mark.parametrize("base", ["lodwar", "village"])
def test_a_portfolio_ranks_and_adds_in_one_currency(base, tmp_path):
    rows = [f"{code},3.1,35.6,{code},{rate},{400 * rate}" for code, rate in (("USD", 1), ("KES", 130), ("GBP", 0.76))]
    heading = "name,latitude,longitude,finance.currency,finance.exchange_rate,battery.cost_per_kwh"
    (tmp_path / "s.csv").write_text("\n".join([heading, *rows]))
    table = mgcore.portfolio(tmp_path / "s.csv", project := mgcore.load_project(base))
    assert table["lcoe_rank"].tolist() == [1, 1, 1]
    capital = round(3 * table["project_capital"][0], -3)
    assert f"total capital cost (CAPEX) is {capital:,.0f} USD" in verdict(project, table)


def village_in(currency, rate=None):
    given = {} if rate is None else {"finance.exchange_rate": rate}
    return mgcore.new_project("Here", -13.2, 31.4, 50, settings={"finance.currency": currency} | given)


@pytest.mark.parametrize(("currency", "official", "market"), [("SDG", 600, 3600), ("SOS", 571, 26_000)])
def test_an_official_rate_is_doubted_and_the_users_is_believed(currency, official, market):
    (warning,) = input_warnings(assumed := village_in(currency))
    assert f"{official} {currency} for one US dollar (HM Revenue & Customs, November 2026)" in warning
    assert "may be far from the market" in warning
    assert warning in mgcore.size(assumed).warnings
    for own in (
        village_in(currency, market),
        with_values(assumed, {"finance.exchange_rate": market}),
        in_currency(assumed, currency, market),
    ):
        assert (own.finance.exchange_rate, input_warnings(own)) == (market, ())
        assert keys.source_of(own, "finance.exchange_rate") == keys.USER_VALUE


def test_a_slip_in_a_sound_currency_is_still_noticed():
    assert "published rate is 130 (HM Revenue & Customs, November 2026)" in input_warnings(village_in("KES", 13))[0]


@pytest.mark.parametrize(("currency", "anchor", "units"), [("NAD", "ZAR", 1), ("STN", "EUR", 24.5)])
def test_a_pegged_currency_follows_its_anchor(currency, anchor, units):
    project = village_in(currency)
    assert project.finance.exchange_rate == approx(units * village_in(anchor).finance.exchange_rate, rel=0.005)
    assert "November 2026" in (source := keys.source_of(project, "finance.exchange_rate"))
    assert "is fixed at" in source


@pytest.mark.parametrize("currency", ["SSP", "AFN"])
def test_a_rate_that_we_lack_is_asked_for(currency):
    request = f"Give how many {currency} buy one US dollar"
    with pytest.raises(mgcore.InputError, match=request):
        village_in(currency)
    assert request in input_warnings(with_values(zambia(), {"finance.currency": currency}))[0]
    assert input_warnings(village_in(currency, 70)) == ()


def test_every_countrys_currency_is_known():
    day = dt.date(2026, 11, 1)
    codes = {code for country in Locale("en").territories for code in get_territory_currencies(country, day)}
    # An older Babel still lists currencies that have since been replaced.
    assert {code for code in codes if not rates.is_a_code(code)} <= {"ANG", "BGN", "CUC", "SLL", "ZWL"}


def test_a_portfolio_says_when_it_takes_a_bundled_rate(tmp_path):
    rows = ["name,latitude,longitude,finance.currency,finance.exchange_rate", "A,3.1,35.6,KES,", "B,3.1,35.6,KES,140"]
    (tmp_path / "s.csv").write_text("\n".join(rows))
    warnings = mgcore.portfolio(tmp_path / "s.csv", mgcore.load_project("lodwar")).set_index("name")["warnings"]
    assert "130 KES for one US dollar (HM Revenue & Customs, November 2026)" in warnings["A"]
    assert "exchange rate" not in warnings["B"]


def sizes_and_costs(project):
    """Every study's sizes, and its amounts of money."""
    best, gensets, network, plan = (
        study(project) for study in (mgcore.size, mgcore.gensets, mgcore.network, mgcore.plan)
    )
    money, grid, day = mgcore.funding(project), mgcore.breakeven(project), mgcore.dispatch(project, 30)
    designs = [
        best,
        *(row.result for row in mgcore.compare(project).rows),
        *mgcore.pareto(project).marks.values(),
        *(case.result for case in mgcore.sensitivity(project, "load.scale", [0.5, 2]).cases),
        mgcore.tornado(project, best.design).swings[0].up.result,
        mgcore.size_for_many_years(project).result,
    ]
    sizes = {
        "core": [result.design for result in designs],
        "gensets": [(each.generators_kw, each.blend) for each in gensets.configurations],
        "network": [(name, round(plant.pv_kw, 4)) for name, plant in network.best.plants.items()],
        "cables": [line.cable_mm2 for line in network.best.lines],
        "plan": [plain(method.initial) for method in plan.methods],
        "others": (round(grid.distance_km, 6), round(day.optimal.objective, 3)),
    }
    costs = [result.npc for result in designs] + [each.lcoe for each in gensets.configurations]
    costs += [network.npc, network.separate_npc, *(method.expected_npc for method in plan.methods)]
    costs += [money.capital, money.grant_needed, money.cost_reflective_tariff]
    return sizes, np.array([*costs, *mgcore.monte_carlo(project).percentiles.loc["npc"]])


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(5))
def test_any_project_in_any_currency_has_the_same_sizes_and_scaled_costs(seed):
    rng = np.random.default_rng(seed)
    start = mgcore.load_project(("village", "timbila", "village", "lodwar", "mpigamiti")[seed % 5])
    start = in_currency(quick(start), "A", float(10 ** rng.uniform(-1, 2)))
    typed = {  # none of these has a river; `test_river` converts one
        key: float(rng.uniform(0.7, 1.4)) * (keys.value_of(start, key) or 0.01 * start.finance.exchange_rate)
        for key, spec in keys.specs().items()
        if is_money(spec)
        and keys.value_of(start, key) is not None
        and not key.startswith("hydro.")
        and rng.random() < 0.5
    }
    small = {"sensitivity.demand_years": 2, "pareto.points": 10}
    neighbours = {"network.villages": [{"name": "A"}, {"name": "B", "homes": 60}], "network.distance_km": 0.2}
    project, factor = with_values(start, typed | small | neighbours), float(10 ** rng.uniform(-2, 3.5))
    sizes, costs = sizes_and_costs(project)
    other_sizes, other_costs = sizes_and_costs(in_currency(project, "B", factor * project.finance.exchange_rate))
    assert other_sizes == sizes
    assert other_costs == approx(factor * costs, rel=1e-6, nan_ok=True)  # no tariff may pay, in either
