import pytest
from pytest import approx

import mgcore
from mgcore import words
from mgcore.ui.session import admission
from tests.support import zambia
from tests.ui.conftest import Visitor


def test_funding_follows_the_tariff(visitor):
    assert "the project needs a grant of" in visitor.open("funding").enter("funding.tariff", 0.1).text
    assert "the project needs no grant" in visitor.enter("funding.tariff", 2.0).text
    assert visitor.metric("People served").value == "500"


@pytest.mark.slow
def test_one_click_solves_for_the_tariff_or_for_the_grant(visitor, timbila):
    study = mgcore.funding(timbila)
    visitor.open("funding").click(f"Charge the tariff needed: {words.price(study.tariff_with_grant, 'USD')}")
    assert mgcore.funding(visitor.project).npv == approx(0, abs=1e-6)
    visitor.load(timbila).click(f"Request the grant needed: {words.money(study.grant_needed, 'USD')}")
    assert visitor.metric("Grant requested").value == words.rounded(study.grant_needed)


@pytest.mark.slow
def test_the_report_flags_rough_weather_and_refuses_a_bad_logo(stranger):
    assert "rough offline estimate" in stranger.open("report").app.warning[0].value
    assert "not a PNG or JPEG image" in stranger.upload("Logo", ("logo.png", b"<svg/>")).text
    assert stranger.project.proposal.logo is None


@pytest.mark.slow
def test_the_report_offers_only_studies_that_still_hold(visitor):
    visitor.open("breakeven").open("pareto").open("report")
    offered = visitor.app.button_group[0]
    assert (offered.options, offered.value) == (["Pareto front", "Break-even distance"], [])
    visitor.open("overview").enter("what-if:load.scale", 150.0).open("breakeven").open("report")
    assert "inputs have changed since they ran: Pareto front" in visitor.text
    assert visitor.app.button_group[0].options == ["Break-even distance"]


@pytest.mark.slow
def test_cases_are_kept_compared_and_opened(visitor, timbila):
    visitor.open("report").click("Keep this case").open("overview").enter("what-if:load.scale", 200.0).open("report")
    visitor.app.text_input("case-name").set_value("Double")
    results, differences = (table.value for table in visitor.click("Keep this case").app.dataframe)
    assert results.set_index("Figure ").loc["Solar PV", "Case 1"] == words.amount(
        mgcore.size(timbila).design.pv_kw, "kW"
    )
    assert differences.to_numpy().tolist() == [["Demand level (load.scale)", "100 %", "200 %"]]
    assert visitor.click("Open it").project == timbila


def test_a_link_opens_its_project_and_a_damaged_one_the_example():
    lodwar = mgcore.load_project("lodwar")
    assert Visitor(link=mgcore.to_link(lodwar)).project == lodwar
    damaged = Visitor(link=mgcore.to_link(lodwar)[:-5])
    assert damaged.project == mgcore.load_project("village")
    assert "The link is damaged" in damaged.text


@pytest.mark.slow
def test_the_portfolio(visitor):
    assert "Of 3 sites" in visitor.open("portfolio").text
    assert "made-up villages" in visitor.text
    table = b"name,latitude,longitude,weather.file\nA,1,36,\nB,1,36,/etc/hostname\n"
    assert "Of 1 site, A has" in visitor.upload("Table of sites", ("s.csv", table)).text
    assert "cannot open a file by its path" in visitor.text
    assert "No row names" in visitor.upload("Table of sites", ("s.csv", b"a,b\n1,2")).text


@pytest.mark.slow
def test_one_click_applies_the_package_and_one_undoes_it(stranger):
    assert (
        "592 USD: Universal Energy Facility, July 2023" in stranger.open("funding").app.get_by_key("programme").options
    )
    stranger.enter("programme", "Universal Energy Facility")
    before = stranger.project
    assert "That is within the limit of 592 USD" in stranger.wait().text
    assert float(stranger.click("Apply the package").metric("Grant per connection").value) <= 592
    assert "lists these as conditions" in stranger.text
    assert stranger.click("Undo all").project == before


@pytest.mark.slow
def test_the_overview_answers_before_its_options_and_then_offers_the_best_three(stranger, monkeypatch):
    monkeypatch.setattr(admission, "CROWD", 0)
    assert "calculated only on the page “Funding”" in stranger.load(zambia(homes=133)).text
    monkeypatch.setattr(admission, "CROWD", 1000)
    stranger.run()
    assert "The whole project costs" in stranger.text and "Calculating the effect of each option" in stranger.text
    assert [button.label for button in stranger.wait().app.button].count("Apply") == 3
    best = mgcore.options(stranger.project).options[0]
    assert stranger.click("Apply").metric("Grant needed").value == words.rounded(best.grant_needed)
    applied = stranger.project
    assert applied.applied.names == ["tariff"]
    assert stranger.enter("what-if:funding.tariff", 0.6).project.applied.names == []
    assert stranger.click("Reset").project == applied


@pytest.mark.slow
def test_the_pages_and_the_command_agree_when_tariff_and_duty_steer_the_design(stranger):
    stranger.load(zambia({"funding.duty.battery": 0.6, "funding.shops.tariff": 0.2}))
    money = mgcore.funding(stranger.enter("what-if:funding.tariff", 0.6).project)
    assert f"Build {money.design.describe()}." in stranger.text
    assert stranger.metric("Grant needed").value == words.rounded(money.grant_needed)
    assert stranger.open("funding").metric("Grant requested").value == words.rounded(money.grant_needed)
