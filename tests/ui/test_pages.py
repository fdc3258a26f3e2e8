import pytest

import mgcore
from mgcore import with_values, words
from mgcore.project import bundled, keys
from mgcore.ui.frame import PAGES
from tests.support import GOOD_RIVER, hospital, quick, shared, steady, year_csv, zambia

AWKWARD = {
    "on a river": zambia(GOOD_RIVER, 300),
    "on a weak grid": zambia({"utility.hours_a_day": 14, "utility.export_price_per_kwh": 0.05, "utility.from_year": 3}),
    "all from the grid": zambia({"utility.hours_a_day": 24, "utility.price_per_kwh": 0.02}),
    "a hospital": hospital(),
    "a school that buys all from the grid": mgcore.new_institution(
        "S", 9, 7, "school", 9, settings={"utility.hours_a_day": 24, "utility.price_per_kwh": 0.02}
    ),
    "1 kW, solar only": steady(1, {"wind.enabled": False, "generator.enabled": False}),
    "5 MW": steady(5000),
    "no design is feasible": steady(1, {"battery.enabled": False, "generator.enabled": False}),
    "nothing built": steady(1, {"design.generator_kw": 0, "sizing.use_own_design": True}),
    "no demand": steady(0),
}


@pytest.mark.parametrize("page", PAGES)
def test_a_page_runs_by_itself(deep_link, page):
    visitor = deep_link(page)
    assert "synthetic" in visitor.text or page in ("new_village", "network")  # those two ask, and show no result
    assert not visitor.app.error


@pytest.mark.parametrize("name", [*AWKWARD, *bundled.examples()])
@pytest.mark.slow
def test_every_page_copes_with_every_project(visitor, name):
    project = quick(AWKWARD.get(name) or mgcore.load_project(name))
    visitor.load(project)
    for page in PAGES:
        texts = []
        for _ in visitor.every_view(page):
            assert visitor.project == project  # looking changes nothing
            texts.append(visitor.text)
        if name == "no demand" and page != "new_village":
            assert "The demand is zero all year" in texts[0]


def test_the_overview_shows_the_best_design_with_no_click(visitor, timbila):
    best = mgcore.size(timbila)
    assert f"Build {best.design.describe()}." in visitor.text
    assert visitor.metric("Whole project").value == words.rounded(mgcore.funding(timbila).capital)
    assert visitor.metric("Demand met").value == "100 %"
    assert "less than with diesel alone" not in visitor.text
    assert "less than with diesel alone" in visitor.open("sizing").text
    assert visitor.metric("Cost of generation").value == words.number(best.lcoe)


def test_a_slider_re_optimises_and_shows_the_change_from_the_pin(visitor):
    visitor.enter("what-if:load.scale", 200.0)
    assert visitor.project.load.scale == 2
    assert visitor.metric("Solar PV").delta.startswith("+")
    visitor.click("Set as reference case")
    assert not visitor.metric("Solar PV").delta
    visitor.enter("what-if:battery.cost_per_kwh", 600.0)
    assert visitor.metric("Battery").delta.startswith("-")
    visitor.click("Reset")
    assert (visitor.project.load.scale, visitor.project.battery.cost_per_kwh) == (2, 300)


def test_edits_survive_moving_between_pages(visitor):
    visitor.open("assumptions").enter("finance.discount_rate", 12.3).open("site_and_load")
    visitor.enter("load.customers.mill", 9).open("overview")
    assert visitor.app.get_by_key("what-if:finance.discount_rate").value == 12.3
    assert visitor.open("assumptions").app.get_by_key("finance.discount_rate").value == 12.3
    assert (visitor.project.finance.discount_rate, visitor.project.load.customers.mill) == (0.123, 9)


@pytest.mark.slow
def test_every_single_valued_input_has_a_field(visitor, timbila):
    visitor.load(
        with_values(
            quick(timbila),
            GOOD_RIVER
            | {
                "utility.hours_a_day": 8,
                "current.source": "peaks",
                "sizing.use_own_design": True,
                "layout.make_up_buildings": True,
            },
        )
    )
    shown = set()
    for page in PAGES:
        for app in visitor.every_view(page):
            shown |= {
                w.key
                for kind in (app.number_input, app.selectbox, app.toggle, app.text_input, app.text_area, app.radio)
                for w in kind
            }
    single = {key for key, spec in keys.specs().items() if not spec.is_list}
    own_controls = (".enabled", ".use_own_design", "day_ahead.day", "format_version", ".design_from", ".future")
    single.remove("load.planned_customers")  # shown only with customers' meters: see test_mapping.py
    assert {key for key in single - shown if not keys.is_bookkeeping(key) and not key.endswith(own_controls)} == set()


def test_a_bad_entry_is_explained_kept_and_not_used(visitor):
    visitor.open("assumptions").enter("battery.soc_min", 150.0)
    assert "“Battery: lowest state of charge” must be a number from 0 to 100 %" in visitor.text
    assert visitor.project.battery.soc_min == 0.1
    assert "not used until you correct them: Lowest state of charge" in visitor.open("overview").text
    assert visitor.open("assumptions").app.get_by_key("battery.soc_min").value == 150


@pytest.mark.slow
def test_an_entry_that_conflicts_is_taken_once_the_other_moves(visitor):
    visitor.open("assumptions").enter("battery.soc_min", 92.0)
    assert "must be below “Battery: highest state of charge”" in visitor.text
    visitor.enter("battery.soc_max", 99.0)
    assert (visitor.project.battery.soc_min, visitor.project.battery.soc_max) == (0.92, 0.99)
    assert not visitor.app.error


@pytest.mark.slow
def test_upload_then_village_builder_then_export_follow_the_latest_inputs(visitor):
    visitor.open("site_and_load").enter("load.source", "file")
    assert "Until a file is uploaded" in visitor.text
    assert "needs 48 kWh per day" in visitor.upload("Demand", ("meter.csv", year_csv(load_kw=2).encode())).text
    assert "needs 72 kWh per day" in visitor.upload("Demand", ("meter.csv", year_csv(load_kw=3).encode())).text
    assert "The project is unchanged" in visitor.upload("Demand", ("bad.csv", b"nonsense")).text
    assert "needs 72 kWh per day" in visitor.text
    visitor.enter("load.source", "village").enter("load.customers.street_light", 130)
    assert "needs 223 kWh per day" in visitor.text  # 100 more lights at 0.2 kWh

    saved = mgcore.to_toml(visitor.project).encode()
    visitor.click("Timbila, Kenya (example)").upload("Project file", ("saved.toml", saved))
    assert "needs 223 kWh per day" in visitor.text
    assert "needs 72 kWh per day" in visitor.enter("load.source", "file").text


def test_opening_another_project_can_be_undone(visitor):
    visitor.enter("what-if:load.scale", 150.0).click("Timbila, Kenya (example)")
    assert visitor.project.load.scale == 1
    assert visitor.click("Back to the previous project").project.load.scale == 1.5


def test_a_project_that_names_a_path_is_refused(visitor, generated_path, timbila):
    visitor.upload("Project file", ("case.toml", generated_path.read_bytes()))
    assert 'needs the file "weather.csv"' in visitor.text
    assert visitor.project == timbila


@pytest.mark.slow
def test_presets_ranges_and_parts_steer_the_search(visitor):
    balanced = float(visitor.open("sizing").metric("Cost of generation").value)
    assert float(visitor.enter("preset", "Cheapest").metric("Cost of generation").value) < balanced
    visitor.enter("how:sizing.pv_kw", "fixed").enter("size:sizing.pv_kw", 40.0)
    assert "Build 40 kW of solar PV" in visitor.text
    visitor.enter("allowed", ["pv", "generator"])
    assert "Build 40 kW of solar PV and a generator of 16.7 kW" in visitor.text


@pytest.mark.slow
def test_own_sizes_do_not_narrow_the_next_search(visitor):
    visitor.open("sizing").enter("own-design", True).enter("design.generator_kw", 1.0)
    assert "a generator of 1 kW" in visitor.text
    assert "Unmet demand is above the limit" in visitor.text
    assert "a generator of 16.7 kW" in visitor.enter("own-design", False).text
    assert "a generator of 1 kW" in visitor.enter("own-design", True).text


@pytest.mark.slow
def test_an_ambiguous_file_is_asked_about_and_changes_nothing_until_then(visitor, timbila):
    visitor.open("site_and_load").enter("load.source", "file").upload(
        "Demand", ("m.csv", year_csv(value=4000).encode())
    )
    assert '"value" has no unit' in visitor.text
    assert visitor.project == timbila
    assert "needs 96 kWh per day" in visitor.enter("answer:load:unit", "W").click("Read the file").text
    assert '**Columns:** "value" is read in W' in visitor.text


@pytest.mark.slow
def test_a_weather_file_offers_its_place(visitor):
    path = shared("data/samples/pvgis/tmy_chad_17.084_23.748.epw")
    visitor.open("site_and_load").enter("weather.source", "file").upload("Weather", (path.name, path.read_bytes()))
    assert "The weather file is for 17.084°" in visitor.text
    visitor.click("Move the site to the file's place: 17.084°, 23.748° (UTC+1)")
    assert (visitor.project.site.latitude, visitor.project.site.utc_offset_h) == (17.084, 1)
    assert not visitor.app.warning


@pytest.mark.slow
def test_a_survey_is_built_from_a_tier(visitor):
    visitor.open("site_and_load").enter("load.source", "survey").click("Add these homes")
    assert "adds up to 20.2 kWh per day" in visitor.text  # 100 homes of 202.5 Wh
    assert "as an hourly mean, and the brief peak is" in visitor.text
    visitor.open("sensitivity").tab("sensitivity", "Many years of demand")
    assert "For 8 synthetic years of demand" in visitor.click("Size for all the years").text


@pytest.mark.slow
def test_weather_that_an_example_borrows_is_called_assumed_on_every_page(visitor):
    visitor.load(mgcore.load_project("wajir"))
    for page in ("overview", "site_and_load", "funding"):
        assert "from assumed monthly means" in visitor.open(page).text
        assert "still that of Lodwar" not in visitor.text


@pytest.mark.slow
def test_a_grid_is_asked_for_only_once_it_is_turned_on_and_then_reaches_the_overview(visitor):
    visitor.load(zambia())
    assert "utility.price_per_kwh" not in [field.key for field in visitor.open("site_and_load").app.number_input]
    visitor.enter("utility.enabled", True)
    assert "The grid is on for 9 hours per day" in visitor.enter("utility.hours_a_day", 9.0).text
    assert "kWh from the grid" in visitor.open("overview").text
    assert "kWh from the grid" not in visitor.enter("what-if:utility.hours_a_day", 0.0).text


@pytest.mark.slow
def test_a_river_is_asked_for_only_once_it_is_turned_on_and_then_reaches_the_design(visitor):
    visitor.load(zambia(homes=300))
    assert "hydro.head_m" not in [
        field.key for field in visitor.open("site_and_load").tab("site", "River").app.number_input
    ]
    assert "left out until its head is given" in visitor.enter("hydro.enabled", True).text
    visitor.load(zambia(GOOD_RIVER, 300))
    text = visitor.open("site_and_load").tab("site", "River").text
    assert all(each in text for each in ("The design has a hydro turbine of", "driest month is September, with 240"))
