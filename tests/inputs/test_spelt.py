"""Units that are spelt out."""

import pytest
from pytest import approx

from tests.inputs.logs import ANNUAL_KWH_M2, DAY_KW, DAY_W_M2, assert_is_the_day, csv, load, times, weather
from tests.support import slow_except

T = times(3, "30min")
# What one kW comes to, over half an hour.
OF_DEMAND = {
    "kilowatt-hours": 0.5,
    "Kilowatt hours": 0.5,
    "kilowatt hour": 0.5,
    "KilowattHours": 0.5,
    "kW-hr": 0.5,
    "kW·h": 0.5,
    "kilowattheures": 0.5,
    "kilowatts-heures": 0.5,
    "quilowatt-hora": 0.5,
    "kilovatios hora": 0.5,
    "watt-hours": 500,
    "wattheures": 500,
    "vatios-hora": 500,
    "megawatt hours": 0.0005,
    "mégawattheures": 0.0005,
    "megajoules": 1.8,
    "watts": 1000,
    "vatios": 1000,
    "kilowatt": 1,
    "quilowatts": 1,
    "kilovatios": 1,
    "megawatts": 0.001,
}


@pytest.mark.parametrize(
    "unit", slow_except(["kilowatt-hours", "kW·h", "kilowattheures", "quilowatt-hora", "vatios"], OF_DEMAND)
)
def test_units_of_demand(unit):
    values = OF_DEMAND[unit] * DAY_KW[T.hour]
    for heading in (f"Consumption ({unit})", f"Consommation en {unit}", unit, f"{unit} used"):
        assert_is_the_day(load(csv({"time": T, heading: values})))
    bare = csv({"time": T, "value": values})
    assert_is_the_day(load(bare, unit=unit))
    assert_is_the_day(load(bare.replace("value\n", f"value\n,{unit}\n")))
    assert_is_the_day(load(f"Units: {unit}\n{bare}"))
    assert_is_the_day(load(csv({"time": T, "value": values, "unit": unit})))


def test_a_unit_of_power_is_not_joined_to_a_later_word():
    assert_is_the_day(load(csv({"time": T, "Load (kW) hour by hour": DAY_KW[T.hour]})))
    day = csv({"hour": T[:48].strftime("%H:%M"), "weekday": DAY_KW.repeat(2), "weekend": DAY_KW.repeat(2)})
    assert_is_the_day(load(f"Demand in kilowatts\nMeasured with a 5 W logger\n{day}"))


@pytest.mark.parametrize(
    ("light", "scale", "wind", "speed", "heat", "degrees"),
    [
        ("watts per square metre", 1, "metres per second", 5, "degrees Celsius", 10),
        ("kilowatts per square meter", 1e-3, "kilometers per hour", 18, "degrees Fahrenheit", 50),
        ("watt-hours per sq. m", 0.5, "miles per hour", 11.1847, "degrees F", 50),
        ("wattheures par mètre carré", 0.5, "kilomètres par heure", 18, "degrés Celsius", 10),
        ("quilojoules por metro quadrado", 1.8, "nós", 9.7192, "graus Fahrenheit", 50),
        ("vatios-hora por metro cuadrado", 0.5, "nudos", 9.7192, "grados centígrados", 10),
        ("joules per square centimetre", 0.18, "nœuds", 9.7192, "kelvin", 283.15),
    ],
)
def test_units_of_weather(light, scale, wind, speed, heat, degrees):
    table = {f"GHI ({light})": scale * DAY_W_M2[T.hour], f"Wind speed in {wind}": speed, f"Temp [{heat}]": degrees}
    figures = weather(csv({"time": T} | table)).figures
    found = [figures[name] for name in ("annual_ghi_kwh_m2", "mean_wind_m_s", "mean_temp_c")]
    assert found == approx([ANNUAL_KWH_M2, 5, 10], rel=1e-4)
