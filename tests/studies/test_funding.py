import math

import numpy as np
import numpy_financial as npf
import pytest
from pytest import approx

import mgcore
from mgcore import with_values
from mgcore.engine import returns
from mgcore.reports import funding as report
from mgcore.studies.funding.budget import outline_of
from mgcore.studies.funding.funded import funded_as_it_ran
from mgcore.studies.funding.study import model_for
from tests.support import seeded_funding, slow_after, steady, zambia


@pytest.fixture(scope="module")
def study(timbila):
    return mgcore.funding(timbila)


def npv(project, **terms):
    found = mgcore.funding(with_values(project, {f"funding.{key}": value for key, value in terms.items()}))
    return npf.npv(project.finance.real_rate, found.cash_flow) / found.capital


@pytest.mark.parametrize("name", ["timbila", "lodwar", "mpigamiti"])
def test_the_npv_is_zero_at_the_cost_reflective_tariff_and_with_the_needed_grant(name):
    project = mgcore.load_project(name)
    study = mgcore.funding(project)
    assert npv(project, tariff=study.cost_reflective_tariff, grant_share=0) == approx(0, abs=1e-12)
    assert npv(project, tariff=study.tariff_with_grant) == approx(0, abs=1e-12)
    tariff = 0.8 * study.cost_reflective_tariff
    needed = mgcore.funding(with_values(project, {"funding.tariff": tariff})).grant_needed
    assert npv(project, tariff=tariff, grant_share=0, grant_per_connection=needed / study.connections) == approx(
        0, abs=1e-12
    )


def test_returns_and_loan_agree_with_numpy_financial(study):
    assert study.project_irr == approx(npf.irr(study.cash_flow))
    assert study.equity_irr == approx(npf.irr(study.years["Equity"]))
    assert study.loan_payment == approx(-npf.pmt(0.08, 10, study.loan))
    assert study.years["Loan"][3] == approx(-study.loan_payment / 1.057**3)


def by_hand(terms=None, **tables):
    """A generator of 1,000 that sells 4 kW to ten customers, who pay half of their bills."""
    engine = {"cost_per_kw": 100, "fuel_intercept": 0, "fuel_slope": 0.2, "fuel_price": 1, "life_hours": 87_600}
    engine |= {"replacement_fraction": 1}
    engine |= dict.fromkeys(("min_load", "om_fraction", "om_per_hour", "start_cost", "stop_cost"), 0)
    usual = {"connections": 10, "distribution_losses": 0.2, "collected": 0.5, "tariff": 1, "grant_share": 0.5}
    settings = {
        "generator": engine | tables.pop("generator", {}),
        "funding": usual | {"loan_rate": 0} | (terms or {}),
        "finance": {"years": 10, "discount_rate": 0, "inflation_rate": 0} | tables.pop("finance", {}),
        "design": {"generator_kw": 10, "converter_kw": 0},
    }
    return steady(4, settings | tables)


def test_a_budget_by_hand():
    study = mgcore.funding(by_hand())
    # 1,000 of generator and 4,000 of wires and meters, plus a fifth. The plant makes 5 kW for the 4 that are sold.
    running, paid_kwh = 0.2 * 5 * 8760 + 5000 + 80, 0.5 * 4 * 8760
    assert study.cash_flow == approx([-3000] + [paid_kwh - running] * 10)
    assert study.cost_reflective_tariff == approx((600 + running) / paid_kwh)
    assert (study.project_lcoe, study.generation_lcoe) == approx(((600 + running) / 4 / 8760, 0.2 + 100 / 4 / 8760))
    assert (study.capital_per_connection, study.loan_payment, study.people) == approx((600, 150, 50))
    assert (study.payback_years, study.lowest_cover) == approx(
        (3000 / (paid_kwh - running), (paid_kwh - running) / 150)
    )
    assert study.monthly_bills["An average connection"]["bill"] == approx(4 * 730 / 10)


def test_a_cash_flow_with_no_irr_says_so(command):
    data = command.json("funding", "timbila", "--set", "funding.tariff=0", "--set", "finance.salvage=false")
    assert (data["project_irr"], data["payback_years"], len(data["cash_flow"])) == (None, None, 26)
    assert "no internal rate of return" in data["warnings"][0]


def test_several_rates_of_return():
    assert sorted(returns.internal_rates(np.array([-100.0, 230, -132]))) == approx([0.1, 0.2])
    assert math.isnan(returns.internal_rate(np.array([0.0, 5, 5])))


def test_customers_impact_and_downsides(timbila, study):
    assert (study.connections, study.people) == (124, 500)  # street lights are no connection
    assert study.co2_avoided_kg == approx(2.68 * study.fuel_avoided)
    assert study.monthly_bills["Schools"]["kwh"] == approx(
        (12 * 94 + 282 + 2 * 564 + 7 * 611 + 517 + 188) / 1000 * 365 / 12, rel=1e-3
    )
    assert all(case.npv < study.npv and case.capital == study.capital for case in study.downsides.values())
    assert study.downsides["Half the demand"].sold_kwh == approx(study.sold_kwh / 2, rel=1e-3)
    assert mgcore.funding(mgcore.load_project("wasini")).people == 550


TAXED = {"grant_share": 0, "grant_per_connection": 200, "paid_on_results": True, "grant_delay_months": 18}
TAXED |= {"loan_rate": 0.1, "loan_years": 3, "grace_years": 1, "income_tax": 0.3, "depreciation_years": 1}
FOUR_YEARS = {"years": 4, "discount_rate": 0.21, "inflation_rate": 0.1, "salvage": False}


def test_tax_a_grace_period_and_a_late_grant_by_hand():
    """In each year's own money. Of the capital of 6,000 the grant pays 2,000, and the loan 2,000.

    Year                         1          2          3          4
    Sales less running     4,048.0    4,452.8   4,898.08   5,387.89   3,680 a year, with inflation
    Written off            4,000                                      what the grant does not pay
    Interest on the loan     200        200       104.76
    Loan payment             200      1,152.38  1,152.38              2,000 × 0.1 / (1 − 1.1⁻²)
    Interest on the bridge   240        120                           12 % of 2,000, for 18 months
    Profit                  −392      4,132.8   4,793.32   5,387.89
    Tax                        0      1,122.24  1,438.00   1,616.37   30 %; year 2 is on 4,132.8 − 392
    Tax with no loan          14.4    1,335.84  1,469.42   1,616.37
    """
    study, prices = mgcore.funding(by_hand(TAXED, finance=FOUR_YEARS)), 1.1 ** np.arange(5)
    owner, project = [-2000, 3608, 2058.179, 2307.704, 3771.522], [-6000, 4033.6, 5116.96, 3428.656, 3771.522]
    assert (study.years["Equity"] * prices).tolist() == approx(owner, abs=1e-3)
    assert study.cash_flow * prices == approx(project, abs=1e-3)
    assert study.years["Cover"][1:4].tolist() == approx([3808 / 200, 3210.56 / 1152.381, 3460.085 / 1152.381])
    assert study.sources == approx(
        dict.fromkeys(("Bridge loan, until the grant repays it", "Loan", "Owner's money"), 2000)
    )
    assert (study.npv, study.loan_payment) == approx((npf.npv(0.21, project), 1152.381), rel=1e-6)
    assert study.returns["owner_with_grant"]["nominal"] == approx(npf.irr(owner), rel=1e-6)
    assert study.returns["project_with_grant"]["real"] == approx((1 + npf.irr(project)) / 1.1 - 1, rel=1e-6)
    # With no grant 6,000 is written off: year 1 loses 1,952, and year 2 is taxed on 2,500.8.
    unaided = [-6000, 4048, 4452.8 - 750.24, 3428.656, 3771.522]
    assert study.returns["project_without_grant"]["nominal"] == approx(npf.irr(unaided), rel=1e-6)
    years = study.years
    assert years[["Net", "Loan", "Tax saved by interest", "Bridge loan", "Reserve"]].sum(axis=1).tolist() == approx(
        years["Equity"].tolist()
    )


def test_duty_vat_contingency_and_construction_by_hand():
    terms = {"duty": {"generator": 0.1}, "vat": {"generator": 0.2, "network": 0.05}, "contingency": 0.1}
    study = mgcore.funding(by_hand(terms | {"construction_months": 15}, generator={"life_hours": 43_800}))
    found = {name: study.capital_by_item[name] for name in ("Import duty", "VAT", "Contingency")}
    assert found == approx({"Import duty": 100, "VAT": 220 + 200, "Contingency": 652})
    assert study.years["Revenue"].tolist() == approx(17_520 * np.array([0, 0, 0.75, *[1] * 9, 0.25]))
    assert study.years["Replacement"].sum() == approx(-1320)
    assert study.years["Cover"][:3].isna().all()


def test_the_reserve_spreads_a_replacement_and_the_largest_loan_keeps_the_cover():
    def study(**terms):
        return mgcore.funding(by_hand({"tariff": 0.83, **terms}, generator={"life_hours": 35_040}))

    # Sales leave 701.6 a year. The generator is bought again in years 4 and 8, and the loan takes 150 a year.
    bare, saved = study(), study(replacement_reserve=True)
    assert (bare.lowest_cover, bare.largest_loan) == approx((-298.4 / 150, 0))
    assert "No loan is small enough to meet this minimum. A reserve for replacements" in " ".join(bare.warnings)
    assert saved.years["Reserve"].tolist() == approx([0, -250, -250, -250, 750, -250, -250, -250, 750, 0, 0])
    assert (saved.lowest_cover, saved.npv) == approx((451.6 / 150, bare.npv))
    strict = study(replacement_reserve=True, least_cover=4)
    assert strict.largest_loan == approx(451.6 / 4 * 10)
    said = " ".join(strict.warnings)
    assert "below the lender's minimum of 4. The largest loan that meets this minimum is 1,130 USD" in said


def test_a_loan_in_hard_currency_and_a_fall_of_the_currency():
    study = mgcore.funding(by_hand({"hard_currency_loan": True, "hard_currency_rise": 0.1, "downside_currency": 0.5}))
    fallen = study.downsides["The currency falls by 50 %"].years
    assert (study.years["Loan"][2], fallen["Loan"][2], fallen["Fuel"][2]) == approx((-150 * 1.21, -300 * 1.21, -17_520))


def test_a_late_grant_slow_connection_and_the_grid_by_hand():
    terms = {"grant_share": 0, "grant_per_connection": 100, "paid_on_results": True, "grid_compensation": 0.5}
    cases = mgcore.funding(by_hand(terms | {"downside_connection_years": 2})).downsides
    assert cases["The grant is 12 months late"].years["Grant"][:3].tolist() == approx([0, 0, 1000])
    slow = cases["Connecting takes 2 years longer"].years
    assert slow["Grant"][:5].tolist() == approx([0, 500, 250, 250, 0])
    assert slow["Revenue"][1:4].tolist() == approx([8760, 13_140, 17_520])
    assert cases["The grid arrives after 7 years"].cash_flow[6:] == approx([3680, 3680 + 0.5 * 6000 * 0.3, 0, 0, 0])


def test_tariffs_by_kind_of_customer():
    uses = {"load.daily_kwh.household_low": 1, "load.daily_kwh.mill": 10, "load.daily_kwh.school": 2}
    terms = {"tariff": 0.5, "monthly_charge": 1, "connection_fee": 20, "collected": 0.9}
    terms |= {"machines": {"tariff": 0.3, "monthly_charge": 5}, "public": {"connection_fee": 0}}
    counts = {"load.customers": {"household_low": 10, "mill": 1, "school": 1}, "load.first_year_share": 1}
    project = mgcore.new_project(
        "Kinds", 1, 36, 0, settings=counts | uses | {"design.generator_kw": 30, "load.price_elasticity": 0}
    )
    study = mgcore.funding(with_values(project, {f"funding.{key}": value for key, value in terms.items()}))
    a_year = 0.9 * (365 * (12 * 0.5 + 10 * 0.3) + 12 * (11 * 1 + 5))
    assert study.years["Revenue"][1:3].tolist() == approx([a_year + 11 * 20, a_year])
    assert (study.home_bill, study.monthly_bills["Mills"]["bill"]) == approx((365 / 24 + 1, 365 / 4 + 5))


@pytest.mark.parametrize("seed", slow_after(3, range(12)))
def test_sources_equal_uses_and_the_solved_tariff_or_grant_gives_the_owner_the_required_return(seed):
    project = with_values(seeded_funding(seed), {"funding.required_return": 0.14})
    study = mgcore.funding(project)
    assert sum(study.sources.values()) == approx(sum(study.uses.values()))
    assert sum(row["quantity"] * row["unit_cost"] for row in study.bill_of_quantities) == approx(study.capital)

    def owner(**terms):
        found = mgcore.funding(with_values(project, {f"funding.{key}": value for key, value in terms.items()}))
        assert npf.npv(0.14, found.years["Equity"]) == approx(0, abs=1e-9 * found.capital)
        return found.equity_irr

    assert owner(tariff=study.cost_reflective_tariff, grant_share=0, grant_per_connection=0) == approx(0.14)
    assert owner(tariff=0.8 * study.cost_reflective_tariff, request_grant_needed=True) == approx(0.14)
    if not project.funding.request_grant_needed:
        assert owner(tariff=study.tariff_with_grant) == approx(0.14)


def test_a_downside_never_reads_as_safer(timbila):
    for project in (with_values(timbila, {"sizing.use_own_design": True}), *map(seeded_funding, range(6))):
        study = mgcore.funding(project)
        assert not any(case.lowest_cover > study.lowest_cover for case in study.downsides.values())
        shown = report.downsides(project, study)
        assert shown.filter(like="Net present value").idxmax().item() == shown.filter(like="Grant").idxmin().item() == 0
    own = mgcore.funding(with_values(timbila, {"sizing.use_own_design": True}))
    assert own.downsides["Half the demand"].lowest_cover < own.lowest_cover == approx(-0.28, abs=0.005)


def test_payback_is_for_good_and_without_salvage(timbila):
    own = mgcore.funding(with_values(timbila, {"sizing.use_own_design": True}))
    assert sum(own.cash_flow) > 0
    assert math.isnan(own.payback_years)
    assert returns.payback_years(np.array([-10.0, 20, -30, 40])) == approx(2.5)


def test_a_tariff_that_does_not_rise(timbila, study):
    level = mgcore.funding(with_values(timbila, {"funding.tariff_indexation": 0}))
    assert level.cost_reflective_tariff / study.cost_reflective_tariff == approx(1.749, abs=5e-4)


def test_a_village_of_mills_and_pumps_serves_no_count_of_people():
    project = mgcore.new_project("Mills", 1, 36, 0, settings={"load.customers": {"mill": 5, "water_pump": 5}})
    study = mgcore.funding(project)
    assert math.isnan(study.people)
    assert "People served" not in report.impact(project, study)


def test_a_new_village_requests_what_it_needs_until_a_grant_is_set():
    village = mgcore.load_project("village")
    study = mgcore.funding(village)
    assert (study.grant, study.npv, study.loan) == approx((study.grant_needed, 0, 0), abs=1e-6)
    given = mgcore.funding(with_values(village, {"funding.grant_share": 0.4}))
    assert given.grant == approx(0.4 * given.capital)


def test_a_village_keeps_its_customers_when_its_log_is_uploaded():
    counts = {"load.customers": {"household_low": 90, "household_high": 10}}
    uses = {"load.daily_kwh": {"household_low": 0.1, "household_high": 0.6}, "sizing.max_unmet": 0}
    study = mgcore.funding(mgcore.with_values(zambia(counts | uses), {"load.series": {"load_kw": [2.5] * 8760}}))
    assert (study.connections, study.people) == (100, 500)
    # The log's 60 kWh a day are four times the 15 that they would usually use.
    assert study.monthly_bills["Homes, low income"]["kwh"] == approx(0.4 * 365 / 12)
    assert any("divided among the counted customers" in note for note in study.notes)


@pytest.mark.parametrize("with_losses", [True, False])
def test_the_overviews_outline_has_the_budgets_figures(with_losses):
    """With losses in the demand it takes the sizing's own run; without, it must run the design again."""
    project = with_values(mgcore.load_project("village"), {"load.with_losses": with_losses})
    result = mgcore.size(project)
    quick, whole = outline_of(model_for(funded_as_it_ran(project, result))), mgcore.funding(project, result.design)
    for name in ("capital", "sold_kwh", "project_lcoe", "grant_needed"):
        assert getattr(quick, name) == approx(getattr(whole, name), rel=1e-12)
