import re
import tomllib

import pytest

import mgcore
from docs.generate_keys import key_reference
from mgcore.project import from_toml, keys, to_toml, with_values
from mgcore.project.edit import parse_setting
from mgcore.project.parts import PARTS
from mgcore.readers.opening import open_uploads
from tests.support import ROOT, project_with, slow_after, zambia


def test_only_the_format_version_is_needed():
    assert mgcore.simulate(from_toml("format_version = 1")).unmet_fraction == 0


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "format_version is missing"),
        ("format_version = 99", "Update mgcore"),
        ("format_version = 1\n[pv", "not valid TOML"),
        ("format_version = 1\n[batery]\nsoc_min = 0.2", "Unknown key batery. Did you mean battery?"),
        ("format_version = 1\nlatitude = 3", "Did you mean site.latitude?"),
    ],
)
def test_a_bad_file_names_its_fault(text, message):
    with pytest.raises(mgcore.InputError, match=re.escape(message)):
        from_toml(text)


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("battery.soc_min", 5, "battery.soc_min (Lowest state of charge) must be a number from 0 to 1. It has 5."),
        ("battery.soc_min", 0.95, "battery.soc_min (0.95) must be below battery.soc_max (0.9)."),
        ("battery.soc_mn", 0.2, "Did you mean battery.soc_min?"),
        ("battery.type", "lead", "Did you mean lead-acid?"),
        ("pv.cost_per_kw", float("nan"), "pv.cost_per_kw"),
        ("pv.cost_per_kw", "900", 'It has the text "900"'),
        ("finance.years", True, "whole number from 1 to 100"),
        ("finance.years", 2.5, "whole number from 1 to 100"),
        ("dispatch.strategy", "best", '"load-following" or "cycle-charging"'),
        ("sizing.pv_kw", [9, 1], "[smallest, largest]"),
        ("sizing.weights", {"cost": 0}, "all zero"),
        ("load.profile_kw", [1, 2, 3], "24 numbers"),
        ("load.source", "file", "there is no load.file"),
        ("wind.rated_m_s", 2, "wind.cut_in_m_s (2.8) must be below wind.rated_m_s (2)"),
        ("wind.power_curve", [[3, 0], [11, 3500]], "in kW for one turbine"),
        ("catalogue.battery.mine.c_rate", 0, "catalogue.battery.mine.c_rate"),
        ("pv", 3, "pv must be a table"),
    ],
)
def test_a_bad_value_names_its_key_and_what_is_allowed(key, value, message):
    with pytest.raises(mgcore.InputError, match=re.escape(message)):
        project_with({key: value})


def test_saving_and_opening_changes_nothing(generated):
    project = mgcore.with_values(generated, {"finance.discount_rate": 0.123, "name": 'Kijiji "A"\n[x] é'})
    once = open_uploads({"saved.toml": to_toml(project).encode()})
    twice = open_uploads({"saved.toml": to_toml(once).replace("\n", "\r\n").encode("utf-8-sig")})
    assert once == twice == project
    assert twice.finance.discount_rate == 0.123
    assert mgcore.simulate(twice).to_dict() == mgcore.simulate(project).to_dict()


@pytest.mark.parametrize("path", sorted((ROOT / "tests/fixtures").glob("*.toml")), ids=lambda path: path.stem)
def test_every_released_format_opens_whole(path):
    def flat(tables, prefix=""):
        for name, value in tables.items():
            yield from flat(value, f"{prefix}{name}.") if isinstance(value, dict) else [(prefix + name, value)]

    stored = dict(flat(tomllib.loads(path.read_text(encoding="utf-8"))))
    project = mgcore.load_project(path)
    reopened = dict(flat(tomllib.loads(to_toml(project))))
    assert {key: reopened[key] for key in stored} == stored
    assert mgcore.simulate(project).lcoe > 0


def test_another_product_brings_its_values_and_edits_are_kept():
    edited = project_with({"battery.cost_per_kwh": 222, "battery.replace_by": "cycles"})
    lead = mgcore.with_values(edited, {"battery.type": "lead-acid"})
    assert (lead.battery.cost_per_kwh, lead.battery.soc_min, lead.battery.replace_by) == (255, 0.5, "cycles")
    assert mgcore.with_values(from_toml(to_toml(lead)), {"battery.type": "li-ion"}).battery == edited.battery


def test_a_projects_own_product():
    text = 'format_version = 1\n[battery]\ntype = "LFP 5.1"\n[catalogue.battery."LFP 5.1"]\ncost_per_kwh = 180'
    project = from_toml(text)
    assert (project.battery.cost_per_kwh, project.battery.life_years) == (180, 15)
    assert project.products("battery")[-1] == "LFP 5.1"


@pytest.mark.parametrize("part", [part for part in PARTS if part.entry], ids=lambda part: part.name)
def test_every_catalogue_value_has_a_source(part):
    for name in zambia().products(part.name):
        project = zambia({f"{part.name}.type": name})
        sources = {keys.source_of(project, f"{part.name}.{key}") for key in part.entry.model_fields}
        assert not sources & {"", keys.USER_VALUE}


def test_an_edited_value_no_longer_claims_its_source(timbila):
    assert keys.source_of(timbila, "site.latitude") == "Nair, Table A.15"
    edited = mgcore.with_values(timbila, {"site.latitude": -3, "pv.cost_per_kw": 1})
    assert keys.source_of(edited, "site.latitude") == keys.source_of(edited, "pv.cost_per_kw") == keys.USER_VALUE
    assert keys.source_of(edited, "site.longitude") == "Nair, Table A.15"


def test_settings_are_toml_and_bare_words_are_text():
    assert parse_setting("sizing.pv_kw=[0, 5]") == ("sizing.pv_kw", [0, 5])
    assert parse_setting("battery.type=lead-acid") == ("battery.type", "lead-acid")
    with pytest.raises(mgcore.InputError, match=r"finance\.years \(Project life\) must be a whole number"):
        parse_setting("finance.years=twenty")


def test_a_project_in_a_code_page_is_refused_rather_than_garbled():
    with pytest.raises(mgcore.InputError, match=r"Line 2 .* Save the file as UTF-8"):
        open_uploads({"old.toml": 'format_version = 1\nname = "Деревня"'.encode("cp1251")})


def test_the_manual_lists_todays_keys():
    assert (ROOT / "docs/keys.md").read_text(encoding="utf-8") == key_reference(), "run python -m docs.generate_keys"


def test_the_exchange_rate_converts_bundled_prices_but_not_ones_own():
    text = "format_version = 1\n[finance]\nexchange_rate = 100\n[pv]\ncost_per_kw = 5\n[plan.prices]\ntank_price = 7"
    opened = mgcore.project.from_toml(text)
    edited = mgcore.with_values(
        keys.default_project(), {"pv.cost_per_kw": 5, "plan.prices.tank_price": 7, "plan.keep_limit": False}
    )
    assert mgcore.with_values(edited, {"finance.exchange_rate": 100}) == opened
    assert mgcore.with_values(opened, {"finance.exchange_rate": 1}) == edited
    assert (opened.pv.cost_per_kw, opened.battery.cost_per_kwh, opened.grid.price_per_kwh) == (5, 30_000, 12.5)
    assert (opened.gensets.sizes[0].cost_per_kw, opened.plan.prices.high_priority_shed) == (80_800, 100)
    assert mgcore.with_values(opened, {"battery.type": "lead-acid"}).battery.cost_per_kwh == 25_500
    assert keys.source_of(opened, "battery.cost_per_kwh") == "Nair, Table B.20"


def test_another_currency_gives_the_same_design(timbila):
    dollars, shillings = (
        mgcore.size(mgcore.with_values(timbila, {"finance.exchange_rate": rate})) for rate in (1, 130)
    )
    assert shillings.lcoe == pytest.approx(130 * dollars.lcoe, rel=1e-3)


def test_an_input_that_cites_a_paper_also_says_what_it_is():
    for project in map(mgcore.load_project, ("timbila", "wajir", "mpigamiti", "lodwar", "wasini")):
        cited = [
            key for key in keys.specs() if not keys.is_bookkeeping(key) and "Table" in keys.source_of(project, key)
        ]
        assert [key for key in cited if not keys.spec_of(key).help] == []


@pytest.mark.parametrize(
    "key", slow_after(4, [key for key, spec in keys.specs().items() if spec.only_if and spec.kind == "number"])
)
def test_an_input_that_is_declared_switched_off_changes_nothing(key):
    other, *counting = keys.spec_of(key).only_if
    unlike = next(value for value in (*keys.spec_of(other).choices, True, False) if value not in counting)
    project = zambia({"design.pv_kw": 20, "design.battery_kwh": 40, "sizing.use_own_design": True})
    if other == "load.source":
        project = with_values(project, {"load.series": {"load_kw": [3.0] * 8760}})
    elif other == "utility.source":
        project = with_values(
            project, {"utility.series": {"share_on": [1, 0] * 4380, "cuts_a_year": 4380}, "utility.enabled": True}
        )
    else:
        project = with_values(project, {other: 0.8 if other == "battery.end_capacity" else unlike})
    spec = keys.spec_of(key)
    moved = with_values(
        project, {key: spec.low + 0.37 * min(spec.high - spec.low, 10), other: keys.value_of(project, other)}
    )
    assert not keys.counts(moved, key)
    before, after = (mgcore.funding(each) for each in (project, moved))
    assert (after.npv, after.grant, after.generation_lcoe) == (before.npv, before.grant, before.generation_lcoe)
