import pandas as pd
import pytest
from pytest import approx

from mgcore import words
from mgcore.cli import main
from mgcore.reports.export import to_csv
from tests.support import year_csv

RESULT_KEYS = {
    *("design", "objective", "npc", "lcoe", "baseline_lcoe", "unmet_fraction", "dumped_fraction", "warnings"),
    *("renewable_fraction", "generator_kwh", "generator_hours", "fuel_used", "battery_cycles"),
}


def test_simulate_prints_one_json_object_and_writes_the_hours(command, measured_path, tmp_path):
    data = command.json("simulate", measured_path, "--hourly", tmp_path / "hours.csv")
    assert set(data) >= RESULT_KEYS
    assert " ".join(data["design"]) == "pv_kw wind_kw battery_kwh generator_kw converter_kw tidal_kw hydro_kw"
    assert data["npc"] == approx(288_995.28)
    hours = pd.read_csv(tmp_path / "hours.csv")
    assert " ".join(hours) == "time load_kw renewable_kw generator_kw charge_kw discharge_kw dumped_kw unmet_kw soc"
    assert (len(hours), hours["generator_kw"].sum()) == (8760, approx(9702.14))


def test_size_prints_a_table_and_sends_notes_to_standard_error(command):
    out, err = command.run("size", "timbila", "--set", "sizing.pv_kw=[51,51]", "--set", "battery.type=lead-acid")
    assert "200 modules of 0.255 kW" in out
    assert "Lead-acid" in out
    assert "weather is synthetic" in err


def test_what_is_not_defined_is_null_or_said_so(command):
    nothing = ["simulate", "timbila", "--set", "design={generator_kw=0}"]
    assert command.json(*nothing)["lcoe"] is None
    assert "not defined" in command.run(*nothing)[0]


def test_a_file_in_a_setting_starts_from_the_working_folder(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "meter.csv").write_text(year_csv(load_kw=2))
    assert command.json("simulate", "timbila", "--set", "load.file=meter.csv")["demand_kwh"] == 17_520


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("size nowhere.toml", "an example: lodwar, mpigamiti, timbila"),
        ("size .", "cannot be read"),
        (
            "size timbila --set battery.soc_min=2",
            "battery.soc_min (Lowest state of charge) must be a number from 0 to 1",
        ),
        ("size timbila --set years", "Write table.key=value"),
        ("size timbila --solver swarm", "Did you mean particle-swarm?"),
        ("size timbila --set generator.enabled=false --set battery.enabled=false", "sizing.max_unmet"),
        ("simulate timbila --hourly no/such/folder.csv", "cannot be written"),
        ("sensitivity timbila --vary pv.cost --values 1", "Did you mean pv.cost_per_kw?"),
        ("sensitivity timbila --vary name --values 1", "cannot be varied"),
        ("sensitivity timbila --vary battery.soc_min --values 0.1,7", "from 0 to 1. One of its values is 7"),
        ("sensitivity timbila --vary battery.soc_min --values a,b", "--values must be numbers"),
        ("sensitivity timbila --vary battery.soc_min", "needs --values"),
        ("sensitivity timbila --preset fuel", "Did you mean fuel-price?"),
        ("compare timbila --set compare.batteries=['lead']", "Did you mean lead-acid?"),
        ("pareto timbila --set pareto.objectives=['cost']", "2 to 5 different names"),
        ("app --port 70000", "--port must be"),
    ],
)
def test_bad_input_exits_2_with_one_message(capsys, arguments, message):
    assert main(arguments.split()) == 2
    out, err = capsys.readouterr()
    assert out == ""
    assert message in err
    assert err.count("\n") == 1


def test_typed_text_cannot_become_a_formula():
    assert to_csv(pd.DataFrame({"=name": ["=1+1", "@x"], "n": [-1, 2]})) == b"'=name,n\n'=1+1,-1\n'@x,2\n"


def test_a_small_shortfall_never_rounds_to_none():
    assert [words.percent(share) for share in (0, 0.0003, 0.5, 0.9997, 1)] == [
        "0 %",
        "0.03 %",
        "50.0 %",
        "99.97 %",
        "100 %",
    ]


@pytest.mark.parametrize(
    ("arguments", "listed", "each_has"),
    [
        ("compare wasini", "rows", {"label", *RESULT_KEYS}),
        ("pareto timbila --set pareto.points=10", "points", RESULT_KEYS),
        ("sensitivity timbila --vary finance.years --values 10,20", "rows", {"value", *RESULT_KEYS}),
        ("sensitivity timbila --preset generator-size --hold", "rows", {"value", *RESULT_KEYS}),
        ("sensitivity wasini --vary design.battery_kwh --values 0", "rows", {"value", *RESULT_KEYS}),
        ("solvers timbila --set solvers.budget=100", "rows", {"solver", "objective", "seconds", "evaluations"}),
        ("tornado timbila --hold", "swings", {"key", "down", "up"}),
        ("risk timbila --set sensitivity.draws=20", None, {"percentiles"}),
        ("breakeven timbila", None, {"distance_km"}),
    ],
)
def test_each_study_prints_json_or_a_table(command, arguments, listed, each_has):
    data = command.json(*arguments.split())
    items = data[listed] if listed else [data]
    assert items
    assert all(set(item) >= each_has for item in items)
    out, err = command.run(*arguments.split())
    assert out.count("\n") > 3
    assert "synthetic" in err
