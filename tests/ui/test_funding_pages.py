from pytest import approx

import mgcore
from mgcore import words
from tests.ui.conftest import Visitor


def test_funding_follows_the_tariff(visitor):
    assert "it needs a grant of" in visitor.open("funding").enter("funding.tariff", 0.1).text
    assert "it needs no grant" in visitor.enter("funding.tariff", 2.0).text
    assert visitor.metric("People served").value == "500"


def test_one_click_solves_for_the_tariff_or_for_the_grant(visitor, timbila):
    study = mgcore.funding(timbila)
    visitor.open("funding").click(f"Charge the tariff needed: {words.price(study.tariff_with_grant, 'USD')}")
    assert mgcore.funding(visitor.project).npv == approx(0, abs=1e-6)
    visitor.load(timbila).click(f"Request the grant needed: {words.amount(study.grant_needed, 'USD')}")
    assert visitor.metric("Grant requested").value == words.short(study.grant_needed)


def test_the_report_flags_rough_weather_and_refuses_a_bad_logo(stranger):
    assert "rough offline estimate" in stranger.open("report").app.warning[0].value
    assert "not a PNG or JPEG image" in stranger.upload("Logo", ("logo.png", b"<svg/>")).text
    assert stranger.project.proposal.logo is None


def test_the_report_offers_only_studies_that_still_hold(visitor):
    visitor.open("breakeven").open("pareto").open("report")
    offered = visitor.app.button_group[0]
    assert (offered.options, offered.value) == (["Pareto front", "Break-even distance"], [])
    visitor.open("overview").enter("what-if:load.scale", 150.0).open("breakeven").open("report")
    assert "inputs have changed since: Pareto front" in visitor.text
    assert visitor.app.button_group[0].options == ["Break-even distance"]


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


def test_the_portfolio(visitor):
    assert "Of 3 sites" in visitor.open("portfolio").text
    assert "made-up villages" in visitor.text
    table = b"name,latitude,longitude,weather.file\nA,1,36,\nB,1,36,/etc/hostname\n"
    assert "Of 1 site, A has" in visitor.upload("Table of sites", ("s.csv", table)).text
    assert "reads no file by its path" in visitor.text
    assert "No row names" in visitor.upload("Table of sites", ("s.csv", b"x,y\n1,2")).text
