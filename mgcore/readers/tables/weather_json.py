"""The services' JSON replies, laid out as their CSV files are."""

import json
from collections.abc import Mapping
from typing import Any

import pandas as pd

from mgcore.errors import InputError
from mgcore.hours import MONTHS
from mgcore.language import msg
from mgcore.readers.tables.sheet import Sheet


def json_sheet(text: str) -> Sheet:
    try:
        reply = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(msg("The file is not valid JSON: {reason}.", reason=str(error)[:100])) from None
    try:
        if "outputs" in reply:
            outputs = reply["outputs"]
            return pvgis_sheet(pd.DataFrame(outputs.get("tmy_hourly") or outputs["hourly"]), reply["inputs"])
        if "properties" in reply:
            place, units = reply["geometry"]["coordinates"], {k: v["units"] for k, v in reply["parameters"].items()}
            table = pd.DataFrame(reply["properties"]["parameter"])
            return nasa_sheet(table, units, place, reply["header"].get("time_standard", "LST"))
        if "hourly" in reply:
            about = {name: reply[name] for name in ("latitude", "longitude", "elevation", "utc_offset_seconds")}
            units = {name: f"{name} ({unit})" for name, unit in reply["hourly_units"].items() if name != "time"}
            return _sheet(pd.DataFrame(reply["hourly"]).rename(columns=units), [[*about], [*map(str, about.values())]])
        return _sheet(pd.DataFrame(reply["estimated_actuals"]), [])
    except (KeyError, TypeError, ValueError, AttributeError, IndexError):
        raise InputError(msg("This JSON file is not weather from PVGIS, NASA POWER, Open-Meteo or Solcast.")) from None


def _sheet(table: pd.DataFrame, above: list[list[str]]) -> Sheet:
    headings = [str(name) for name in table.columns]
    cells = table.astype("string[pyarrow]").fillna("").set_axis(range(len(headings)), axis=1)
    if cells.empty:
        raise InputError(msg("There are no rows of values."))
    return Sheet(headings, cells.set_axis(range(1, len(cells) + 1)), [*above, headings])


def pvgis_sheet(table: pd.DataFrame, inputs: Mapping[str, Any]) -> Sheet:
    place = inputs["location"]
    about = {
        "Latitude": place["latitude"],
        "Longitude": place["longitude"],
        "Elevation (m)": place.get("elevation"),
        "Irradiance Time Offset": place.get("irradiance_time_offset"),
        "Slope": inputs.get("mounting_system", {}).get("fixed", {}).get("slope", {}).get("value"),
        "Nominal power (kWp)": inputs.get("pv_module", {}).get("peak_power"),
    }
    return _sheet(table, [[f"{name}: {value}"] for name, value in about.items() if value is not None])


def nasa_sheet(table: pd.DataFrame, units: Mapping[str, str], place: list[float], clock: str) -> Sheet:
    """`table` has a column for each parameter, and NASA's own keys for its rows."""
    keys = table.index.astype(str)
    if len(keys[0]) >= 8:
        parts = {"YEAR": keys.str[:4], "MO": keys.str[4:6], "DY": keys.str[6:8], "HR": keys.str[8:10]}
        table = table.assign(**{name: values for name, values in parts.items() if values[0]})
    else:  # "201501" or "JAN", with "201513" or "ANN" for the year
        names = {f"{number:02d}": month.upper() for number, month in enumerate(MONTHS, 1)}
        months = [names.get(key[4:], key) for key in keys]
        table = table.mask(table <= -999).groupby(months).mean().T.rename_axis("PARAMETER").reset_index()
    about = [f"NASA/POWER, in {clock}", f"Latitude {place[1]} Longitude {place[0]}", f"Elevation (m) {place[2]}"]
    return _sheet(table, [[line] for line in (*about, *(f"{name} ({unit})" for name, unit in units.items()))])
