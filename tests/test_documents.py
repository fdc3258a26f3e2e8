import io
import re

import openpyxl
import pytest
from pytest import approx

import mgcore
from mgcore import words
from mgcore.documents import drawings
from mgcore.documents.appendix import used_keys
from mgcore.documents.contents import NEED_MORE_THAN_A_PROJECT, STUDIES, contents_of
from mgcore.documents.html import html_of
from mgcore.project import keys
from tests.support import quick, zambia

NAME = '=HYPERLINK("x")<script>alert(1)</script> $a^b$ {{7*7}}'


@pytest.fixture(scope="module")
def project(timbila):
    cheap = {
        "solvers": {"names": ["bee-colony"], "budget": 100, "repeats": 1},
        "day_ahead": {"day": 40, "replan_h": 24},
    }
    cheap["network.villages"] = [{"name": "Here"}, {"name": "There"}]
    return quick(mgcore.with_values(timbila, cheap | {"name": NAME, "finance.currency": "<b>$_$"}))


@pytest.fixture(scope="module")
def studies(project):
    answers = {name: getattr(mgcore, name)(project) for name in STUDIES if name not in NEED_MORE_THAN_A_PROJECT}
    answers["sensitivity"] = mgcore.sensitivity(project, "load.scale", [1, 2])
    return answers | {"two_way_map": mgcore.two_way_map(project, "load.scale", [1], "pv.cost_per_kw", [900])}


@pytest.mark.slow
def test_the_report_holds_everything_and_needs_nothing_else(project, studies):
    html = mgcore.report_html(project, studies)
    chapters = ["Village", "Demand", "Design", "Bad years and breakdowns", "Budget", "Financing", "Risks", "Impact"]
    ending = ["Appendix: the inputs that were used", "Glossary"]
    assert re.findall("<h2>(.*)</h2>", html) == [*chapters, *(study.title for study in STUDIES.values()), *ending]
    assert keys.source_of(project, "battery.cost_per_kwh") in html
    assert "The weather and the demand are synthetic estimates, not measurements" in html.partition("<h2>")[0]
    assert "<script" not in html
    assert "<b>$" not in html
    assert "&lt;script&gt;alert(1)&lt;/script&gt; $a^b$ {{7*7}}" in html
    assert all(address.startswith("data:") for address in re.findall(r'(?:src|href)="([^"]*)', html))


@pytest.mark.slow
def test_the_workbook_has_numbers_as_numbers_and_nothing_typed_as_a_formula(project, studies):
    book = openpyxl.load_workbook(io.BytesIO(mgcore.report_workbook(project, studies)))
    formulas = {
        (sheet.title, cell.value)
        for sheet in book
        for row in sheet.iter_rows()
        for cell in row
        if cell.data_type == "f"
    }
    assert {title for title, _ in formulas} == {"Model", "Model by year", "Model plant", "Model solver"}
    assert not any("HYPERLINK" in formula or "<b>" in formula for _, formula in formulas)
    results, inputs = ({row[0]: row[at] for row in book[name].values} for name, at in (("Results", 1), ("Inputs", 2)))
    assert results["Project"] == inputs["name"] == NAME
    assert results["Cost of generation"] == approx(mgcore.size(project).lcoe)
    assert (
        inputs["finance.discount_rate"],
        inputs["weather.monthly_temp_c[2]"],
        inputs["plan.branches[3].growth"],
    ) == (0.09, 27.2, 0.52)
    flows = list(book["Cash flow"].values)
    net = flows[0].index("Project's cash flow")
    assert [row[net] for row in flows[1:]] == approx(mgcore.funding(project).cash_flow)
    assert sum(row[1] for row in list(book["Hourly"].values)[1:]) == approx(mgcore.simulate(project).demand_kwh)


def test_the_command(command, tmp_path):
    command.run("report", "lodwar", "--out", tmp_path / "r.html", "--with", "network,breakeven")
    assert "It is best to link Centre, East and West" in (tmp_path / "r.html").read_text(encoding="utf-8")
    command.run("report", "wasini", "--out", tmp_path / "r.pdf")
    assert (tmp_path / "r.pdf").read_bytes().startswith(b"%PDF")
    command.run("report", "wasini", "--out", tmp_path / "r.xlsx")
    assert openpyxl.load_workbook(tmp_path / "r.xlsx", read_only=True)["Hourly"].max_row == 8761


@pytest.mark.slow
def test_what_nobody_gave_is_no_finding(timbila):
    village = zambia()
    html = mgcore.report_html(village, {"breakeven": mgcore.breakeven(village)})
    assert "rough offline estimate" in html.partition("<h2>")[0]
    assert "The distance to the grid is not given, so the cheaper option is not known" in html
    assert not re.search("Timbila|Lodwar|is cheaper|is the cheaper", html)
    html = mgcore.report_html(timbila, {"network": mgcore.network(timbila)})
    assert "<h2>Linked villages" not in html
    assert "nobody entered the villages" in html


@pytest.mark.slow
def test_the_workbook_shows_amounts_in_sensible_digits_under_their_headings(timbila):
    book = openpyxl.load_workbook(io.BytesIO(mgcore.report_workbook(timbila)))
    looks = {name.value: value.number_format for name, value, _ in book["Results"].iter_rows()}
    assert (looks["Capital cost"], looks["Cost of generation"]) == ("#,##0", "0.0000")
    bill = {column[0].value: column for column in book["Bill of quantities"].columns}
    assert bill["Quantity"][-2].number_format == "#,##0"  # one lump sum
    assert [bill[name][0].alignment.horizontal for name in ("Item", "Quantity")] == ["left", "right"]


@pytest.mark.slow
def test_the_appendix_lists_only_what_was_used_with_full_references():
    contents = contents_of(mgcore.load_project("village"))
    used = used_keys(contents)
    assert {"pv.cost_per_kw", "battery.life_years", "funding.tariff", "load.ramp_years"} <= set(used)
    assert not [key for key in used if re.search(r"tidal|wind|seed|noct|^plan|^layout|loan_|duty|grant_share", key)]
    assert "Market Outlook and Handbook for Decision Makers. World Bank" in html_of(contents)


@pytest.mark.slow
def test_a_grant_that_nobody_chose_is_not_what_is_asked_for(timbila):
    needed = words.money(mgcore.funding(timbila).grant_needed, "USD")
    assert f"This project asks for a grant of {needed}. The money is for" in mgcore.report_html(timbila)
    chosen = mgcore.with_values(timbila, {"funding.grant_share": 0.5, "proposal.organisation": "Light"})
    first_page = mgcore.report_html(chosen).partition("<h2>")[0]
    assert (
        f"Light asks for a grant of {words.money(mgcore.funding(chosen).capital / 2, 'USD')} and a loan" in first_page
    )


@pytest.mark.slow
def test_a_funder_reads_what_was_found_and_gets_no_orders(generated):
    narrow = {
        "sizing.use_own_design": False,
        "sizing.pv_kw": [0, 5],
        "generator.fuel_price": 50,
        "finance.inflation_rate": 0.2,
    }
    contents = contents_of(mgcore.with_values(generated, narrow), requesting=True)
    assert all(
        order in " ".join(contents.warnings)
        for order in ("Raise the upper", "Check the currency", "Enter the number of connections")
    )
    risks = html_of(contents).partition("Limits of these results")[2].partition("<h2>")[0]
    assert all(
        found in risks
        for found in ("top of its search range", "over ten times the usual price", "connections are assumed")
    )
    assert not re.findall(r"\b(?:Raise|Check|Set|Enter|[Yy]our?)\b.{,30}", risks)


def test_a_tariff_that_ends_in_a_half_reads_the_same_when_it_is_solved_for():
    assert {words.number(1466.5 + noise) for noise in (-1e-6, 0, 1e-6)} == {"1,466"}
    assert (words.number(1466.501), words.number(1_234_567_890_123.6)) == ("1,467", "1,234,567,890,124")


@pytest.mark.parametrize(("latitude", "longitude"), [(-0.32, 32.29), (3.1, 35.6)])
def test_the_map_names_the_sites_own_country_once_however_small(timbila, latitude, longitude):
    site = timbila.site.model_copy(update={"latitude": latitude, "longitude": longitude})
    drawn = drawings.locator(site, wide=True)
    assert (drawn.count("Uganda"), drawn.count("Kenya")) == (latitude < 0, 1)


def test_nor_does_it_name_that_country_again_in_short(timbila):
    drawn = drawings.locator(timbila.site.model_copy(update={"latitude": 4.85, "longitude": 31.6}), wide=True)
    assert "South Sudan" in drawn
    assert "S. Sudan" not in drawn
