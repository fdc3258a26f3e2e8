"""Column headings, and the units that they name."""

import re
import unicodedata

OF_DEMAND = ("kW", "W", "MW", "kWh", "Wh", "MWh")  # as they are offered
# To kW. Energy is for one interval, so it is divided by the interval's hours as well.
POWER = {"w": 1e-3, "watt": 1e-3, "watts": 1e-3, "kw": 1.0, "kilowatts": 1.0, "kwhh": 1.0, "mw": 1e3}
ENERGY = {"wh": 1e-3, "kwh": 1.0, "mwh": 1e3, "kilowatthours": 1.0, "watthours": 1e-3}
ENERGY |= {"j": 1 / 3.6e6, "kj": 1 / 3600, "mj": 1 / 3.6, "gj": 1 / 3.6e-3}
# To W/m², in the same way.
IRRADIANCE = {"wm2": 1.0, "kwm2": 1e3, "mjhr": 1e6 / 3600, "mjm2hr": 1e6 / 3600}
IRRADIANCE |= dict.fromkeys(("kwhrm2day", "kwhm2day", "kwhm2d"), 1e3 / 24) | {"mjm2day": 1e6 / 86400}
IRRADIATION = {
    "whm2": 1.0,
    "kwhm2": 1e3,
    "kwhrm2": 1e3,
    "mjm2": 1e6 / 3600,
    "kjm2": 1 / 3.6,
    "jm2": 1 / 3600,
    "jcm2": 1 / 0.36,
    "wsm2": 1 / 3600,
}
# To m/s.
SPEED = {"ms": 1.0, "ms1": 1.0, "mps": 1.0, "cms": 0.01, "kmh": 1 / 3.6, "kph": 1 / 3.6, "mph": 0.44704}
SPEED |= dict.fromkeys(("kn", "kt", "kts", "knots"), 1852 / 3600)
# To °C: what to add, then what to multiply by.
TEMPERATURE = dict.fromkeys(("c", "degc", "oc", "celsius"), (0.0, 1.0)) | dict.fromkeys(("k", "kelvin"), (-273.15, 1.0))
TEMPERATURE |= dict.fromkeys(("f", "degf", "fahrenheit"), (-32.0, 5 / 9))
_OTHER_UNITS = (
    "%",
    "°",
    "deg",
    "degrees",
    "-",
    "–",
    "s",
    "h",
    "V",
    "A",
    "Ah",
    "Hz",
    "VA",
    "kVA",
    "var",
    "kvar",
    "hPa",
    "mm",
)
_ALL = {*POWER, *ENERGY, *IRRADIANCE, *IRRADIATION, *SPEED, *TEMPERATURE}


def tokens(heading: str) -> list[str]:
    bare = "".join(
        mark for mark in unicodedata.normalize("NFKD", heading.replace("º", "°")) if not unicodedata.combining(mark)
    )
    return re.findall(r"[a-z0-9]+", bare.lower())


def plain(heading: str) -> str:
    """Without case, spaces or punctuation: 'GHI (W/m²)' is 'ghiwm2'."""
    return "".join(tokens(heading))


def is_unit(cell: str) -> bool:
    return plain(cell) in _ALL or cell.strip("()[]") in _OTHER_UNITS


def split_unit(heading: str) -> tuple[str, str]:
    """The plain name and the plain unit: ('windspeed10m', 'kmh'). The unit is empty if it names none."""
    parts = tokens(heading)
    for count in range(min(5, len(parts) - 1), 0, -1):
        if (unit := "".join(parts[-count:])) in _ALL:
            return "".join(parts[:-count]).removesuffix("in") or parts[0], unit
    return "".join(parts), ""


def load_unit(heading: str) -> str:
    """A unit of power or energy, wherever in the heading it stands."""
    joined = re.sub(r"\b([km]) (?=wh?\b)", r"\1", re.sub(r"\bw h\b", "wh", " ".join(tokens(heading))))
    named = [token for token in joined.split() if token in POWER or (token in ENERGY and token != "j")]
    glued = re.fullmatch(r"(?:load|demand|power|energy)([km]?wh?)", plain(heading))
    return "kw" if plain(heading).endswith("kwhh") else named[-1] if named else glued[1] if glued else ""
