"""One known year, written in many shapes, languages and units, reads back the same or asks. So do damaged copies."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from mgcore import InputError
from mgcore.project.reading import ReadOptions
from mgcore.project.site import Site
from mgcore.readers.tables.asking import AmbiguousError
from mgcore.readers.tables.series import read_file_as

SITE = Site(latitude=9, longitude=15, utc_offset_h=1)
TIMES = pd.date_range("2023-01-01", periods=8760, freq="h")
HOUR, DAY = TIMES.hour.to_numpy(), TIMES.day_of_year.to_numpy()
# The same in each day of a month, so that a table of months by hours holds it too.
LOAD_KW = (2 + 4 * (abs(HOUR - 20) < 2) + (HOUR % 5) / 4) * (1 + TIMES.month.to_numpy() / 20)
SUN_W_M2 = (900 * np.cos(np.pi * (HOUR - 11.5) / 12) * (0.8 + 0.2 * np.sin(DAY))).clip(0)
AIR_C = 25 + 5 * np.sin(HOUR / 4)
LANGUAGES = {
    "en": ("Date", "Time", "Meter", "Consumption", "Global irradiance", "Air temperature", "from {} to {}"),
    "fr": ("Date", "Heure", "Compteur", "Consommation", "Rayonnement global", "Température", "de {} à {}"),
    "pt": ("Data", "Hora", "Medidor", "Consumo", "Radiação global", "Temperatura do ar", "de {} até {}"),
    "es": ("Fecha", "Hora", "Contador", "Demanda", "Radiación solar", "Temperatura", "desde {} hasta {}"),
}
MONTHS = {
    "en": "January February March April May June July August September October November December",
    "fr": "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
    "pt": "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro",
    "es": "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
}


class Writer:
    """One seed's language, unit and habits of writing."""

    def __init__(self, seed):
        self.rng = np.random.default_rng(seed)
        language = self.one_of(list(LANGUAGES))
        self.date, self.time, self.meter, self.demand, self.sun, self.air, self.period = LANGUAGES[language]
        self.months = np.array(MONTHS[language].split())
        self.marks = (",", ".") if language == "en" else self.one_of([(";", ","), ("\t", ","), (";", ".")])
        self.pattern = self.one_of(["%Y-%m-%d", "%d/%m/%Y", "%d.%m.%Y", "named"])
        self.unit, self.scale = self.one_of([("kWh", 1), ("Wh", 1000), ("MWh", 1e-3), ("MJ", 3.6)])
        self.heading = f"{self.demand} ({self.unit})"

    def one_of(self, choices):
        return choices[self.rng.integers(len(choices))]

    def dates(self, times):
        if self.pattern == "named":
            return times.strftime("%d ") + self.months[times.month - 1] + times.strftime(" %Y")
        return times.strftime(self.pattern)

    def when(self, times=TIMES):
        day, clock = self.dates(times), times.strftime("%H:%M")
        return self.one_of([{self.date: day + " " + clock}, {self.date: day, self.time: clock}])

    def text(self, table, title=""):
        return title + pd.DataFrame(table).to_csv(
            index=False, sep=self.marks[0], decimal=self.marks[1], float_format="%.6f"
        )

    def with_gaps(self, table):
        table = pd.DataFrame(table)
        start = self.rng.integers(200, len(table) - 200)
        return table.drop(table.index[[*range(start, start + 30), *self.rng.integers(50, len(table) - 50, 10)]])


def plain(w):
    unit, scale = w.one_of([(w.unit, w.scale), ("kW", 1), ("W", 1000)])
    return w.text(w.with_gaps(w.when() | {f"{w.demand} ({unit})": LOAD_KW * scale}))


def periods(w):
    ends = [w.dates(times) + times.strftime(" %H:%M") for times in (TIMES, TIMES + pd.Timedelta("1h"))]
    return w.text({"Period": list(map(w.period.format, *ends)), w.heading: LOAD_KW * w.scale})


def running_total(w):
    total = np.append(0, LOAD_KW.cumsum())[:-1] + 1234
    at = w.rng.integers(1000, 7000)
    fault = w.one_of(["dropout", "reset", "rollover", "swap"])
    if fault == "dropout":
        total[at : at + w.rng.integers(1, 6)] = 0
    elif fault == "rollover":
        total %= 10_000
    else:
        total[at:] += -total[at] if fault == "reset" else 500_000
    return w.text(w.with_gaps(w.when() | {w.heading: total * w.scale}))


def daily_total(w):
    so_far = LOAD_KW.reshape(-1, 24).cumsum(axis=1).ravel()
    return w.text(w.when() | {f"{w.demand} today ({w.unit})": so_far * w.scale})


def long_log(w):
    shares, in_turn, counting = w.rng.dirichlet(np.full(w.rng.integers(2, 6), 9)), *w.rng.integers(2, size=2)
    energy = np.append(0, LOAD_KW.cumsum())[:-1] if counting else LOAD_KW
    times = pd.DatetimeIndex(np.concatenate([TIMES + pd.Timedelta(minutes=in_turn * n) for n in range(len(shares))]))
    names = np.repeat([f"M{n}" for n in range(len(shares))], 8760)
    table = pd.DataFrame(w.when(times) | {w.meter: names, w.heading: np.outer(shares, energy).ravel() * w.scale})
    return w.text(w.with_gaps(table.iloc[np.argsort(times, kind="stable")] if w.rng.integers(2) else table))


def wide_log(w):
    shares = w.rng.dirichlet(np.full(w.rng.integers(2, 6), 9))
    columns = {f"{w.meter} {n} ({w.unit})": share * LOAD_KW * w.scale for n, share in enumerate(shares, 1)}
    return w.text(w.with_gaps(w.when() | columns))


def days_by_hours(w):
    grid = dict(zip(TIMES[:24].strftime("%H:%M"), LOAD_KW.reshape(-1, 24).T * w.scale, strict=True))
    return w.text({w.date: w.dates(TIMES[::24])} | grid, f"{w.heading}\n")


def hours_by_months(w):
    days = LOAD_KW[TIMES.day == 1].reshape(12, 24) * w.scale
    return w.text({w.time: range(24)} | dict(zip(w.months, days, strict=True)), f"{w.heading}\n")


def weather(w):
    light, factor = w.one_of([("W/m²", 1), ("kJ/m²", 3.6), ("J/cm²", 0.36), ("MJ/m2", 0.0036), ("kWh/m2", 1e-3)])
    heat, air = w.one_of([("°C", AIR_C), ("K", AIR_C + 273.15), ("°F", 1.8 * AIR_C + 32)])
    return w.text(w.with_gaps(w.when() | {f"{w.sun} ({light})": SUN_W_M2 * factor, f"{w.air} ({heat})": air}))


SHAPES = (plain, periods, running_total, daily_total, long_log, wide_log, days_by_hours, hours_by_months)


def read(table, text, **options):
    data = text.encode() if isinstance(text, str) else text
    return read_file_as(table, "file.csv", data, SITE, ReadOptions(**options))


def assert_same(found, known):
    assert sum(found) == approx(known.sum(), rel=0.005)
    assert np.abs(found - known).sum() < 0.01 * known.sum()  # so that no hour's shift passes


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.slow
def test_a_year_of_demand_reads_back(shape, seed):
    text, several = shape(Writer([seed, SHAPES.index(shape)])), shape in (long_log, wide_log)
    if several:
        with pytest.raises(AmbiguousError):
            read("load", text)
    try:
        reading = read("load", text, sum=several or None)
    except AmbiguousError as question:  # one meter may happen to equal the rest together
        assert "may be the total of the other meters" in question.question
        reading = read("load", text, pick=question.choices)
    assert_same(reading.values["series"]["load_kw"], LOAD_KW)


@pytest.mark.parametrize("seed", range(16))
def test_a_year_of_weather_reads_back(seed):
    series = read("weather", weather(Writer(seed))).values["series"]
    assert_same(series["ghi_w_m2"], SUN_W_M2)
    assert_same(series["temp_c"], AIR_C)


@pytest.mark.parametrize("shape", [*SHAPES, weather])
@pytest.mark.slow
def test_damaged_bytes_never_give_a_traceback(shape):
    writer = Writer(7)
    whole, outcomes = shape(writer).encode()[:9000], []
    for _ in range(40):
        data = bytearray(whole)
        for at in (writer.rng.random(3) ** 3 * len(data)).astype(int):
            junk = writer.one_of([writer.rng.bytes(3), b"", b";", b",", b"\n", b"-", b"9999999", b'"'])
            data[at : at + writer.rng.integers(12)] = junk
        try:
            outcomes.append(read("weather" if shape is weather else "load", bytes(data), sum=True).format)
        except InputError as error:
            outcomes.append(str(error).removeprefix("file.csv: "))
    assert all(outcomes)


@pytest.mark.parametrize("heading", ["{:02d}:00", "H{}"])
def test_a_row_for_each_day_may_end_with_its_date(heading):
    grid = pd.DataFrame(LOAD_KW.reshape(365, 24), columns=[heading.format(hour) for hour in range(24)])
    data = grid.assign(Date=TIMES[::24].strftime("%Y-%m-%d")).to_csv(index=False).encode()
    reading = read_file_as("load", "days.csv", data, SITE, ReadOptions(unit="kW"))
    assert reading.values["series"]["load_kw"] == approx(LOAD_KW)


def test_such_a_grid_may_lack_the_first_hour_of_its_first_and_last_days():
    grid = pd.DataFrame(LOAD_KW.reshape(365, 24), columns=[f"{hour:02d}:00" for hour in range(24)], copy=True)
    grid.iloc[[0, -1], 0] = None
    data = grid.assign(Date=TIMES[::24].strftime("%Y-%m-%d")).to_csv(index=False).encode()
    load_kw = read_file_as("load", "days.csv", data, SITE, ReadOptions(unit="kW")).values["series"]["load_kw"]
    assert load_kw[1:-24] == approx(LOAD_KW[1:-24])
    assert load_kw[-23:] == approx(LOAD_KW[-23:])


def test_such_a_grid_may_run_from_right_to_left():
    grid = pd.DataFrame(LOAD_KW.reshape(365, 24), columns=[f"{hour:02d}:00" for hour in range(24)])
    grid.insert(0, "Date", TIMES[::24].strftime("%Y-%m-%d"))
    data = grid.iloc[:, ::-1].to_csv(index=False).encode()
    reading = read_file_as("load", "days.csv", data, SITE, ReadOptions(unit="kW"))
    assert reading.values["series"]["load_kw"] == approx(LOAD_KW)
