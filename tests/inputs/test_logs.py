"""Registers that take turns, hours as headings, labels across a clock change, long preambles, and gaps."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import mgcore
from mgcore.readers.opening import open_uploads
from mgcore.readers.tables.asking import AmbiguousError
from tests.inputs.logs import ANNUAL_KWH, DAY_KW, assert_is_the_day, csv, load, times

T = times()
KW = DAY_KW[T.hour]
PEAK = (T.hour >= 7) & (T.hour < 22) & (T.day_of_week < 5)
TURNS = {
    "weekday peak": np.where(PEAK, "Peak", "Off-peak"),
    "three periods": np.where(PEAK, np.where(T.hour >= 18, "Ponta", "Cheias"), "Vazio"),
    "days of a colour": np.array(["Bleu", "Blanc", "Bleu", "Rouge", "Bleu"])[T.day % 5],
    "no rhythm": np.array(["Red", "Grupo"])[np.random.default_rng(1).integers(2, size=len(T) // 3).repeat(3)],
}


def long_log(when, names, values, heading="Energy (kWh)"):
    return pd.DataFrame({"Time": when, "Register": names, heading: values})


@pytest.mark.parametrize("turns", TURNS)
def test_an_idle_register_is_zero(turns):
    names, picks = TURNS[turns], sorted({*TURNS[turns]})
    rows = long_log(T, names, KW)
    with_export = pd.concat([rows, long_log(T, "Export", 0.25)]).sort_values("Time")
    wide = {"Horodate": T} | {f"{name} (Wh)": np.where(names == name, 1000 * KW, np.nan) for name in picks}
    for reading in (
        load(csv(rows)),
        load(csv(rows), pick=picks),
        load(csv(with_export), pick=picks),
        load(csv(with_export[::-1], ";"), sum=True),
        load(csv(wide, "\t"), sum=True),
    ):
        assert_is_the_day(reading)
        assert reading.figures["customers"] is None


def test_one_register_alone_is_not_filled_while_another_counts():
    wide = {"Time": T, "Peak (kWh)": np.where(PEAK, KW, np.nan), "Off-peak (kWh)": np.where(PEAK, np.nan, KW)}
    for table, left_out in ((long_log(T, TURNS["weekday peak"], KW), "Peak"), (wide, "Peak (kWh)")):
        reading = load(csv(table), pick=["Off-peak"])
        assert reading.figures["annual_kwh"] == approx(365 * (5 * 11 + 2 * 58) / 7)  # 11 kWh on a weekday
        assert f'a part of the demand may be missing: "{left_out}"' in " ".join(reading.warnings)


def test_both_registers_count_in_the_hour_in_which_the_tariff_changes():
    peak_share = np.where(PEAK, np.where(np.isin(T.hour, (7, 21)), 0.5, 1), 0)
    shares = {"Punta (kWh)": peak_share, "Valle (kWh)": 1 - peak_share}
    table = {"Fecha": T} | {name: np.where(share > 0, share * KW, np.nan) for name, share in shares.items()}
    assert_is_the_day(load(csv(table, ";"), sum=True))


@pytest.mark.parametrize("wide", [False, True])
def test_running_totals_that_take_turns(wide):
    totals = {
        name: start + np.append(0, (KW * on).cumsum()[:-1])
        for name, start, on in (("HP", 500, PEAK), ("HC", 9000, ~PEAK))
    }
    if wide:
        table = {
            "Time": T,
            "HP (kWh)": np.where(PEAK, totals["HP"], np.nan),
            "HC (kWh)": np.where(PEAK, np.nan, totals["HC"]),
        }
    else:
        table = long_log(T, np.where(PEAK, "HP", "HC"), np.where(PEAK, totals["HP"], totals["HC"]))
    first = (31 + 2) * 24
    load_kw = load(csv(table), sum=wide or None).values["series"]["load_kw"][first : first + len(T)]
    known = T != "2025-02-28 21:00"  # no later reading of HP closes that hour
    assert np.array(load_kw)[known] == approx(KW[known])


def test_a_true_gap_is_filled_beside_registers_that_take_turns():
    silent = (T.day == 11) | (T.day == 15)  # a Tuesday and a Saturday
    turns, mill = long_log(T, TURNS["weekday peak"], KW), long_log(T, "Mill", 3.0)
    assert_is_the_day(load(csv(pd.concat([turns[~silent], mill])), sum=True), 3)
    assert_is_the_day(load(csv(pd.concat([turns, mill[~silent]])), sum=True), 3)
    two = [long_log(T, np.char.add(meter, TURNS["weekday peak"]), KW / 2) for meter in ("A ", "B ")]
    assert_is_the_day(load(csv(pd.concat([two[0][~silent], two[1]])), sum=True))


def test_meters_that_fail_at_different_times_do_not_take_turns():
    table = {"time": T, "A (kW)": np.where(T.day == 5, np.nan, KW), "B (kW)": np.where(T.day == 9, np.nan, 2)}
    assert_is_the_day(load(csv(table), sum=True), 2)


HEADINGS = {
    "decimal hours": (30, lambda start: f"{start / 60:.1f}"),
    "decimal commas": (30, lambda start: f"{start / 60:g}".replace(".", ",")),
    "quarters": (15, lambda start: f"{start / 60:g}"),
    "ends": (30, lambda start: f"{start / 60 + 0.5:g}"),
    "ends of quarters, in hours": (15, lambda start: f"{start / 60 + 0.25:.2f} h"),
    "rounded tenths": (10, lambda start: f"{start / 60:.2f}"),
    "middles": (60, lambda start: f"{start / 60 + 0.5}"),
    "hours and minutes with a point": (30, lambda start: f"{start // 60}.{start % 60:02d}"),
    "packed": (30, lambda start: f"{start // 60:02d}{start % 60:02d}"),
    "minutes": (20, str),
    "shares of a day": (30, lambda start: f"{start / 1440:.6f}"),
    "periods": (30, lambda start: f"{start / 60:g}-{start / 60 + 0.5:g}"),
    "French": (30, lambda start: f"{start // 60}h{start % 60:02d}"),
}
ORDERS = {"as they come": list, "as text": sorted, "from noon": lambda names: np.roll(names, len(names) // 2)}


def grid(kind):
    step, heading = HEADINGS[kind]
    days = {heading(start): [DAY_KW[start // 60]] * 14 for start in range(0, 1440, step)}
    return pd.DataFrame(days, pd.Index(times(14, "D", "2025-02-10").strftime("%d/%m/%Y"), name="Fecha"))


@pytest.mark.parametrize(("kind", "order"), [*zip(HEADINGS, [*ORDERS] * 5, strict=False), ("ends", "as text")])
def test_times_of_day_as_headings(kind, order):
    table = grid(kind)
    table = table[ORDERS[order](list(table))].assign(Total=58)
    assert_is_the_day(load(csv(table.reset_index(), ";"), unit="kW"))


@pytest.mark.parametrize("kind", ["decimal commas", "ends", "quarters"])
def test_decimal_hours_down_the_side(kind):
    table = grid(kind).T.rename_axis("Hora").reset_index()
    assert_is_the_day(load(csv(table, ";"), unit="kW"))
    assert_is_the_day(load(csv(table.iloc[:, :2].set_axis(["Hora", "Demanda (kW)"], axis=1), ";")))


@pytest.mark.parametrize(("plain", "written"), [("0.0", "0E-01"), ("0.0", "\uff10\uff0e\uff10"), ("23.5", "2.35E+01")])
def test_an_hour_that_is_written_another_way_keeps_its_column(plain, written):
    table = grid("decimal hours")
    table[plain] += 4  # for half an hour, which adds 2 kWh a day
    reading = load(csv(table.rename(columns={plain: written}).reset_index()), unit="kW")
    assert sum(reading.values["series"]["load_kw"]) == approx(ANNUAL_KWH + 2 * 365)


def test_a_grid_that_lacks_hours_or_days_is_never_added_up():
    table = grid("decimal hours")
    assert_is_the_day(load(csv(table.drop(columns="3.5").reset_index()), unit="kW"))
    with pytest.raises(mgcore.InputError, match="No day has a value for 00:00"):
        load(csv(table.iloc[:, 12:].reset_index()), unit="kW", sum=True, day_shape="flat")
    assert_is_the_day(load(csv(table.set_axis(pd.Index(range(45698, 45712), name="Date")).reset_index()), unit="kW"))
    days = table.set_axis(pd.Index(range(1, 15), name="Jour"))
    assert_is_the_day(load(csv(days.reset_index()), unit="kW"))
    with pytest.raises(mgcore.InputError, match="no column says which day"):
        load(csv(table.set_axis(pd.Index(list("ABCDEFGHIJKLMN"), name="Customer")).reset_index()), unit="kW")


@pytest.mark.parametrize(("count", "name"), [(24, "{}"), (30, "House {}")])
def test_numbered_customers_are_no_hours(count, name):
    table = {"time": T} | {name.format(n): KW / count for n in range(1, count + 1)}
    assert_is_the_day(load(csv(table), sum=True, unit="kW"))


@pytest.mark.parametrize("step", ["10min", "30min", "60min"])
@pytest.mark.parametrize("pattern", ["%Y-%m-%dT%H:%M:%S%z", "%d/%m/%Y %H:%M"])
@pytest.mark.parametrize(
    ("zone", "first", "last"),
    [
        ("Europe/Paris", "2024-03-25", "2024-04-08"),
        ("Europe/Madrid", "2024-10-21", "2024-11-04"),
        ("Australia/Sydney", "2024-04-01", "2024-04-15"),
    ],
)
def test_end_labels_across_a_clock_change(zone, first, last, pattern, step):
    starts = pd.date_range(first, last, freq=step, tz=zone, inclusive="left")
    ends = starts + pd.Timedelta(step)
    reading = load(csv({"Horodatage": ends.strftime(pattern), "Puissance (W)": 1000 * DAY_KW[starts.hour]}, ";"))
    assert reading.clock.endswith("the end of each interval")
    assert reading.figures["peak_hourly_mean_kw"] == 9
    started = load(csv({"Horodatage": starts.strftime(pattern), "Puissance (W)": 1000 * DAY_KW[starts.hour]}, ";"))
    assert started.clock.endswith("the start of each interval")


def test_end_labels_from_summer_to_summer_and_midnight_under_its_own_date():
    starts = pd.date_range("2024-03-25", "2024-10-14", freq="30min", tz="Australia/Sydney", inclusive="left")
    table = {"time": (starts + pd.Timedelta("30min")).strftime("%Y-%m-%d %H:%M"), "kW": DAY_KW[starts.hour]}
    assert load(csv(table)).figures["peak_hourly_mean_kw"] == 9
    starts = times(14, "30min")
    table = {"Data": starts.date, "Hora": (starts + pd.Timedelta("30min")).strftime("%H:%M"), "kW": DAY_KW[starts.hour]}
    assert_is_the_day(load(csv(table)))


def test_a_logger_that_changes_its_step():
    when = times(14, "15min").append(times(14, "60min", "2025-02-17"))
    hours = np.where(when < "2025-02-17", 0.25, 1)
    assert_is_the_day(load(csv({"time": when, "Energy (kWh)": hours * DAY_KW[when.hour]})))


PREAMBLES = {
    "facts": lambda n: f"Reading {n} taken on,2024-{1 + n % 12:02d}-15",
    "events": lambda n: f"2024-{1 + n % 12:02d}-15 10:00,Meter checked",
    "events with codes": lambda n: f"15/{1 + n % 12:02d}/2024,{n},Visite du technicien",
    "comments": lambda n: f"# 2024-{1 + n % 12:02d}-15 firmware 2.{n}",
    "dates alone": lambda n: f"2024-{1 + n % 12:02d}-15",
}


@pytest.mark.parametrize("kind", PREAMBLES)
@pytest.mark.parametrize(("lines", "days"), [(6, 14), (450, 14), (120, 1)])
def test_a_long_preamble_with_dates(kind, lines, days):
    above = "Site log\n" + "".join(f"{PREAMBLES[kind](n)}\n" for n in range(lines))
    assert_is_the_day(load(above + csv({"time": T[: 24 * days], "load_kw": KW[: 24 * days]})))


def test_bills_above_the_log_and_a_unit_in_the_preamble():
    bills = "Unit: Wh\nBilled at,Amount\n" + "".join(f"2024-{month:02d}-01 00:00,1800\n" for month in range(1, 13))
    assert_is_the_day(load(f"{bills}\n" + csv({"time": T, "value": 1000 * KW})))


GAPPY = {
    "a week": lambda: {"time": T[T.isocalendar().week != 7], "kW": KW[T.isocalendar().week != 7]},
    "evening peaks": lambda: {"time": T, "kW": np.where((T.hour >= 18) & (T.hour < 22) & (T.day % 2 == 0), np.nan, KW)},
    "one meter": lambda: {
        "time": T,
        "A (kW)": KW / 4,
        "B (kW)": np.where((T.day > 9) & (T.day < 17), np.nan, 0.75 * KW),
    },
    "quarters": lambda: {"time": times(28, "15min"), "kW": np.where(np.arange(2688) % 4 == 1, np.nan, KW.repeat(4))},
}
# Of 28 days of 58 kWh: 7 days; 25 kWh on 14 days; three quarters of 7 days; one quarter of each hour.
MISSING = {"a week": 1 / 4, "evening peaks": 25 / 116, "one meter": 3 / 16, "quarters": 1 / 4}


@pytest.mark.parametrize("kind", GAPPY)
def test_over_a_tenth_is_not_filled_without_asking(kind):
    text = csv(GAPPY[kind]())
    with pytest.raises(AmbiguousError, match=f"{100 * MISSING[kind]:.0f}.% of the energy.*--gaps"):
        load(text, sum=True)
    assert_is_the_day(load(text, sum=True, gaps="fill"))
    assert load(text, sum=True, gaps="zero").figures["annual_kwh"] == approx(ANNUAL_KWH * (1 - MISSING[kind]))


def test_the_tenth_is_one_of_energy_and_a_short_log_has_no_gap():
    nights = (T.hour < 6) & (T.day % 2 == 0)  # an eighth of the hours, but 3 in 58 of the energy
    assert load(csv({"time": T[~nights], "kW": KW[~nights]})).figures["year_used_kwh"] == approx(ANNUAL_KWH)
    noon_to_noon = load(csv({"time": T[12:60], "kW": KW[12:60]}))
    assert_is_the_day(noon_to_noon)
    assert "only 3 of the year's days" in " ".join(noon_to_noon.warnings)


@pytest.mark.parametrize("version", [1, 2, 3])
def test_a_project_stored_before_that_question_opens_and_is_told(version):
    def opened(more=""):
        project = f'format_version = {version}\n[site]\nlatitude = 0\nlongitude = 15\n[load]\nfile = "l.csv"\n{more}'
        return open_uploads({"p.toml": project.encode(), "l.csv": csv(GAPPY["a week"]()).encode()}).load.series

    if version == 3:
        with pytest.raises(AmbiguousError, match=r"load\.read\.gaps"):
            opened()
    series = opened('read.gaps = "fill"' * (version == 3))
    assert sum(series.load_kw) == approx(ANNUAL_KWH)
    assert "was not measured, but filled in" in series.note
