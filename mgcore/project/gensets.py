"""The table that sets up the choice of generators and fuel (Rangel, Li and Aristidou)."""

from typing import Any, Self

from pydantic import model_validator

from mgcore.language import msg
from mgcore.project import fields as f

MAX_UNITS = 14
# The paper gives pounds, at 0.76079 to the dollar. These defaults are its dollars.
_TABLE_2 = "Rangel and others, Table 2"
_TABLE_6 = "Rangel and others, Table 6"
_FROM_TABLE_5 = "assumed: derived from Rangel and others, Table 5"


class Genset(f.Table):
    rating_kw: float = f.number("Rated power", "kW", 0.1, 1e5)
    cost_per_kw: float = f.money("Price", "kW", default=808)
    engine_hours: float = f.number("Engine life", "h", 500, 1e6, default=7500)
    available: int = f.integer("Maximum number of this size", "", 1, 4, default=1)


class Blend(f.Table):
    name: str = f.text("Blend", 1, 40)
    oil_share: float = f.fraction("Vegetable oil, by volume")
    density_kg_l: float = f.number("Density", "kg/L", 0.5, 1.2)
    pm25_factor: float = f.number("PM2.5, as a multiple of diesel's", "", 0, 100, default=1)
    nox_factor: float = f.number("NOx, as a multiple of diesel's", "", 0, 100, default=1)


def _castor(percent: int, density_kg_l: float) -> Blend:
    return Blend(
        name=f"{percent} % castor oil", oil_share=percent / 100, density_kg_l=density_kg_l, pm25_factor=1 + percent / 50
    )


def _high(what: str, per: str, default: float) -> Any:
    return f.money(
        f"High price of {what}",
        per,
        default=default,
        source=_TABLE_6,
        help="It is used only in the case that tries a high price.",
    )


class FuelPrices(f.Table):
    oil_per_l: float = f.money(
        "Price of vegetable oil",
        "L",
        default=0.5783,
        source=_TABLE_2,
        help="The price of oil for blending with diesel, including delivery to the site.",
    )
    co2e_per_kg: float = f.money(
        "Price on CO₂e",
        "kg",
        default=0.00986,
        source=_TABLE_2,
        help="A money value for the harm to the climate. It is not a real payment.",
    )
    nox_per_g: float = f.money(
        "Price on NOx",
        "g",
        default=0.0117,
        source=_TABLE_2,
        help="A money value for the harm from nitrogen oxides. It is not a real payment.",
    )
    pm25_per_g: float = f.money(
        "Price on PM2.5",
        "g",
        default=0.0693,
        source=_TABLE_2,
        help="A money value for the harm from soot. It is not a real payment.",
    )
    service_per_kw: float = f.money(
        "Yearly servicing", "kW", default=25, source=_TABLE_2, help="The cost per kW of a generator's rated power."
    )
    underload_per_kwh: float = f.money(
        "Penalty for running at low load",
        "kWh",
        default=1,
        source=f.ASSUMED,
        help="It applies to each kWh by which a generator runs below its lowest recommended load. "
        "It affects the choice, but is not counted as a cost.",
    )
    high_co2e_per_kg: float = _high("CO₂e", "kg", 0.1968)
    high_nox_per_g: float = _high("NOx", "g", 0.03194)
    high_pm25_per_g: float = _high("PM2.5", "g", 0.19963)


class Gensets(f.Table):
    demand: str = f.choice(
        "Demand",
        {
            "project": "The project's own demand",
            **{level: f"The paper's village, {level} demand (assumed)" for level in ("high", "medium", "low")},
        },
        default="project",
    )
    pv: str = f.choice(
        "Solar PV",
        {
            **{share: f"{share} % of the daylight demand" for share in ("40", "60", "100")},
            "project": "As in the project's design",
        },
        default="100",
    )
    days: str = f.choice(
        "Days to design for",
        {
            "all": "Days of poor, usual and good sun together",
            **{kind: f"A day of {kind} sun" for kind in ("poor", "usual", "good")},
        },
        default="all",
    )
    most: int = f.integer(
        "Maximum number of generators",
        "",
        1,
        5,
        default=3,
        source="Rangel and others, Table 4",
        help="The limit is for one plant. Several small generators can follow the demand better than one large "
        "generator.",
    )
    listed: bool = f.flag(
        "Choose among the listed generators",
        default=False,
        help="The listed generators have their own prices, lives and servicing costs. "
        "If this is off, the project's generator is used, in sizes that suit the demand.",
    )
    count_pollution: bool = f.flag(
        "Include the prices on pollution in the choice",
        default=False,
        help="The costs with and without pollution are always shown.",
    )
    sizes: tuple[Genset, ...] = f.rows(
        "Available generators",
        Genset,
        1,
        MAX_UNITS,
        default=(
            *(Genset(rating_kw=kw, engine_hours=3000) for kw in (6.88, 9.76)),
            *(Genset(rating_kw=kw) for kw in (14.96, 22.56, 33.76, 44.0)),
            Genset(rating_kw=143.12, cost_per_kw=510),
        ),
        source="sizes and prices from Rangel and others; which engines last 3,000 and which 7,500 hours is assumed",
    )
    blends: tuple[Blend, ...] = f.rows(
        "Fuels",
        Blend,
        1,
        8,
        default=(
            Blend(name="Diesel", oil_share=0, density_kg_l=0.83),
            _castor(20, 0.849),
            _castor(40, 0.894),
            _castor(50, 0.897),
        ),
        source=(
            "densities from Rangel and others, Table 1; PM2.5 is assumed to double at 50 % oil, and NOx not to change"
        ),
        help="Diesel, and its blends with vegetable oil. Each generator uses the cheapest fuel.",
    )
    min_load: float = f.fraction(
        "Lowest recommended load",
        default=0.6,
        source="Rangel and others, section 2.2",
        help="As a share of a generator's rated power. "
        "A generator may run below it, but there is a penalty for this in the choice.",
    )
    margin: float = f.fraction("Safety margin on the demand", default=0.1, source=f.ASSUMED)
    alternator_hours: float = f.number(
        "Alternator life",
        "h",
        500,
        1e6,
        default=20_000,
        source="Rangel and others, Eq. 6",
        help="The life in running hours. The alternator usually lasts longer than the engine.",
    )
    part_share: float = f.fraction(
        "New engine or alternator, as a share of the price",
        default=0.44,
        source="Rangel and others, Eq. 6",
        help="What it costs to replace a worn engine or alternator, as a share of the price of the whole generator.",
    )
    test_run_h: float = f.number(
        "Maintenance run on diesel",
        "h",
        0,
        4,
        default=0.25,
        source="assumed: our reading of Eq. 7 of Rangel and others",
        help="The generator runs at full load for this time: once a month if it burns diesel, and every day if it "
        "burns a blend.",
    )
    nox_g: float = f.number(
        "NOx per rated kW",
        "g/h",
        0,
        1000,
        default=13.3,
        source=_FROM_TABLE_5,
        help="The nitrogen oxides that a generator emits in each hour that it runs.",
    )
    pm25_g: float = f.number(
        "PM2.5 per rated kW",
        "g/h",
        0,
        1000,
        default=1.9,
        source=_FROM_TABLE_5,
        help="The soot that a generator emits in each hour that it runs on diesel.",
    )
    diesel_co2e_kg_l: float = f.number(
        "CO₂e of diesel",
        "kg/L",
        0,
        10,
        default=2.51233,
        source=_TABLE_2,
        help="The greenhouse gases from burning one litre.",
    )
    oil_co2e_kg_l: float = f.number(
        "CO₂e of vegetable oil",
        "kg/L",
        0,
        10,
        default=0.02529,
        source=_TABLE_2,
        help="The greenhouse gases from burning one litre, without the carbon that the crop absorbed as it grew.",
    )
    oil_heat_mj_kg: float = f.number(
        "Heating value of vegetable oil",
        "MJ/kg",
        10,
        60,
        default=37,
        source=f.ASSUMED,
        help="The heating value of diesel is 43 MJ/kg.",
    )
    battery_hours: int = f.integer(
        "Evening hours that the battery supplies",
        "h",
        1,
        12,
        default=5,
        help="The hours are counted from 18:00.",
        source="Rangel and others, section 4",
    )
    battery_inverter: bool = f.flag(
        "Count an inverter for the battery", default=True, help="The paper counts only the PV inverter."
    )
    repurposed_price: float = f.fraction(
        "Repurposed battery's price, as a share of Li-ion's",
        default=0.5,
        source=_TABLE_2,
        help="A repurposed battery is one that was first used in a vehicle.",
    )
    repurposed_efficiency: float = f.fraction("Repurposed battery's efficiency", 0.3, default=0.85, source=f.ASSUMED)
    repurposed_depth: float = f.fraction(
        "Repurposed battery's depth of discharge", 0.1, 0.9, default=0.6, source=f.ASSUMED
    )
    repurposed_life_years: float = f.number(
        "Repurposed battery's life",
        "years",
        1,
        50,
        default=5,
        source="Rangel and others, section 2.4",
        help="The life is counted from the day on which the battery is installed at this site.",
    )
    pv_ageing: float = f.fraction("PV energy lost each year", 0, 0.05, default=0.005, source=f.ASSUMED)
    time_limit_s: float = f.number("Time limit for each optimisation", "s", 0.001, 60, default=15)
    prices: FuelPrices = FuelPrices()

    @model_validator(mode="after")
    def _is_bounded(self) -> Self:
        if (count := sum(size.available for size in self.sizes)) > MAX_UNITS:
            raise f.ConflictError(
                msg("gensets.sizes offers {count} generators, but the limit is {limit}.", count=count, limit=MAX_UNITS)
            )
        if len({blend.name for blend in self.blends}) < len(self.blends):
            raise f.ConflictError(msg("Each row of {key} needs a different name.", key="gensets.blends"))
        return self
