"""The table of a plant's parts. Kernels, forms, charts, the ledger and the documents all follow from it.

To add a source of energy, add a row. `docs/architecture.md` has the recipe.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from mgcore.language import advice, joined, msg
from mgcore.project import equipment
from mgcore.project.fields import Table
from mgcore.project.hydro import Hydro


class Source(NamedTuple):
    """What the model must know of a renewable source."""

    output: str  # the function that gives its hourly kW for each installed kW, from a project and its weather
    bus: str = "dc"  # or "ac". A key called `coupling` in its table lets the user choose
    makes_ac: bool = True  # then it loses the rectifier's share on its way to the DC bus
    reserve_key: str = ""  # the input that gives the operating reserve, as a share of its output
    forms_grid: bool = False  # while it runs, it holds the frequency with no battery and no generator
    # For a source whose supply is limited, as by a river: the function that gives its part-load curve. Its `output` is
    # then the kW that are there for it, and must be the same in every hour of a day.
    part_load: str = ""
    poorest_kwh_per_kw: float = 1000  # in a year. This keeps its search range finite at a poor site
    is_at_site: Callable[[Any], bool] = lambda project: True
    if_absent: str = ""  # a sentence that says how to give it


class Part(NamedTuple):
    name: str  # its table in the project file
    noun: str  # as it reads in a list, or after an amount
    label: str
    item: str  # as a bill of quantities lists it
    unit: str
    colour: str
    goods: str  # its class for import duty and VAT, among `funding.GOODS`
    table: type[Table]
    entry: type[equipment.Entry] | None = None  # what the catalogue knows of a product, if it lists any
    main_keys: tuple[str, ...] = ("life_years", "unit_kw")  # those that its form shows beside the price
    piece: str = ""  # the id of what one unit is, where units are counted
    works: str = ""  # what the key `fixed_cost` buys, if its table has one
    source: Source | None = None
    # Assumed for a remote site: failures a year, and the mean days until a repair, with the wait for staff and parts.
    breakdowns: tuple[float, float] = (1, 14)

    @property
    def size_key(self) -> str:
        return f"{self.name}_{self.unit.lower()}"

    @property
    def price_key(self) -> str:
        return f"cost_per_{self.unit.lower()}"

    @property
    def unit_key(self) -> str:
        return f"unit_{self.unit.lower()}"


# Arrays of designs have one row for each part, in this order. A new part goes at the end.
PARTS = (
    Part(
        *("pv", msg("solar PV"), msg("Solar PV"), msg("Solar modules")),
        *("kW", "#E69F00", "pv"),
        table=equipment.PV,
        entry=equipment.PVEntry,
        main_keys=("life_years", "unit_kw", "coupling"),
        piece="module",
        breakdowns=(0.2, 7),
        source=Source(
            "mgcore.inputs.outputs:pv_per_kw", makes_ac=False, reserve_key="dispatch.reserve_pv", poorest_kwh_per_kw=600
        ),
    ),
    Part(
        *("wind", msg("wind"), msg("Wind"), msg("Wind turbines")),
        *("kW", "#56B4E9", "turbines"),
        table=equipment.Wind,
        entry=equipment.WindEntry,
        main_keys=("life_years", "unit_kw", "coupling"),
        piece="turbine",
        breakdowns=(0.5, 21),
        source=Source(
            "mgcore.inputs.outputs:wind_per_kw",
            reserve_key="dispatch.reserve_wind",
            is_at_site=lambda project: project.weather.has_wind,
            if_absent=joined(
                msg("The site's wind is not known."),
                advice("Give the wind speeds on the page “Site and load” (weather.monthly_wind_m_s)."),
            ),
        ),
    ),
    Part(
        *("battery", msg("battery"), msg("Battery"), msg("Battery units")),
        *("kWh", "#009E73", "battery"),
        table=equipment.Battery,
        entry=equipment.BatteryEntry,
        main_keys=("life_years", "life_cycles", "cooled"),
        breakdowns=(0.2, 14),
    ),
    Part(
        *("generator", msg("generator"), msg("Generator"), msg("Generator")),
        *("kW", "#5b5652", "generator"),
        table=equipment.Generator,
        entry=equipment.GeneratorEntry,
        main_keys=("life_hours", "min_load"),
        breakdowns=(2, 7),
    ),
    Part(
        *("converter", msg("battery inverter"), msg("Battery inverter"), msg("Battery inverter")),
        *("kW", "#CC79A7", "converter"),
        table=equipment.Converter,
        entry=equipment.ConverterEntry,
        main_keys=("life_years", "inverter_efficiency"),
        breakdowns=(0.3, 14),
    ),
    Part(
        *("tidal", msg("tidal"), msg("Tidal"), msg("Tidal turbines")),
        *("kW", "#0072B2", "turbines"),
        table=equipment.Tidal,
        entry=equipment.TidalEntry,
        piece="turbine",
        source=Source(
            "mgcore.inputs.outputs:tidal_per_kw",
            is_at_site=lambda project: project.current.source != "none",
            if_absent=joined(
                msg("The site has no tidal current."),
                advice("Give a tidal current on the page “Site and load” (current.source)."),
            ),
        ),
    ),
    Part(
        *("hydro", msg("hydro"), msg("Hydro"), msg("Hydro turbine")),
        *("kW", "#8878D8", "turbines"),
        table=Hydro,
        main_keys=("fixed_cost", "life_years", "unit_kw"),
        works=msg("Weir, canal, pipe and powerhouse"),
        source=Source(
            "mgcore.inputs.river:available_kw",
            bus="ac",
            forms_grid=True,
            part_load="mgcore.inputs.river:part_load_curve",
            is_at_site=lambda project: project.hydro.is_described,
            if_absent=joined(
                msg("The site has no river."),
                advice("Give the river's head and flow on the page “Site and load” (hydro.head_m)."),
            ),
        ),
    ),
)
PV, WIND, BATTERY, GENERATOR, CONVERTER = range(5)
PART_BY_NAME = {part.name: part for part in PARTS}
SIZE_KEYS = tuple(part.size_key for part in PARTS)
ENTRY_OF = {part.name: part.entry for part in PARTS if part.entry}
# Series have a column for each source, in this order. PV is the first.
SOURCES = {part.name: part.source for part in PARTS if part.source}
SOURCE_ROWS = [row for row, part in enumerate(PARTS) if part.source]
FORMING_ROWS = [row for row, part in enumerate(PARTS) if part.source and part.source.forms_grid]
SWITCHABLE = (*SOURCES, "battery", "generator")  # all but the converter, as systems are named
