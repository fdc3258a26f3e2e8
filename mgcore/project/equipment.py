"""The tables that describe equipment.

Each `...Entry` holds what the catalogue knows of a product. The table that extends it adds how the
product is used at this site, which stays when the user picks another product.
"""

from itertools import pairwise
from typing import Any, NamedTuple, Self

from pydantic import model_validator

from mgcore.language import msg
from mgcore.project import fields as f

_TILTED, _FLAT = ("pv.model", "pvwatts"), ("pv.model", "noct")
_ON_DC, _ON_AC = ("pv.coupling", "dc"), ("pv.coupling", "ac")


def _unit(label: str, unit: str, smallest: float = 0.001) -> Any:
    note = " Zero allows any size." if smallest == 0 else ""
    return f.number(
        label, unit, smallest, 1e5, help=f"When whole units are bought, the size is a multiple of this.{note}"
    )


def _life_years() -> Any:
    return f.number("Service life", "years", 0.1, 100, help="How long the component lasts before it must be replaced.")


class Entry(f.Table):
    om_fraction: float = f.fraction(
        "Yearly maintenance, as a share of the price", help="Operation and maintenance (O&M)."
    )
    replacement_fraction: float = f.fraction(
        "Replacement cost, as a share of the price",
        0,
        5,
        help="A replacement can cost less than the first installation.",
    )


class Choice(f.Table):
    type: str = f.text(
        "Product", 1, 60, help="A product from the catalogue. Any value that you enter replaces the catalogue's value."
    )


class Switchable(Choice):
    enabled: bool = f.flag("Allowed", default=True, help="If this is off, the component's size is zero.")


class PVEntry(Entry):
    cost_per_kw: float = f.money(
        "PV price, installed", "kW", help="The price of one kW of modules, including mounting, cables and labour."
    )
    life_years: float = _life_years()
    unit_kw: float = _unit("Size of one module", "kW")
    temperature_coefficient: float = f.fraction(
        "Power lost for each °C above 25",
        0,
        0.01,
        help="This is the temperature coefficient, which refers to the temperature of the cells. "
        "The module's data sheet gives it.",
    )
    system_losses: float = f.fraction(
        "System losses", 0, 0.9, help="Losses from dirt, shade, wiring and mismatch between modules.", only_if=_TILTED
    )
    derate: float = f.fraction(
        "Output, as a share of the rated power",
        0.1,
        1.2,
        help="The derating factor: what is left after losses from dirt, wiring and mismatch between modules.",
        only_if=_FLAT,
    )
    noct_c: float = f.number(
        "Nominal cell temperature", "°C", 20, 80, help="The module's data sheet gives it, as NOCT.", only_if=_FLAT
    )


class Link(NamedTuple):
    """What joins PV to its bus."""

    cost_per_kw: float
    efficiency: float
    oversize: float
    most_per_kw: float  # of PV


def _oversize(what: str, **details: Any) -> Any:
    return f.number(
        f"PV for each kW of {what}",
        "kW",
        0.5,
        3,
        help="PV output above the rated power of this equipment is lost (clipped).",
        **details,
    )


class PV(PVEntry, Switchable):
    model: str = f.choice(
        "PV model",
        {"pvwatts": "Tilted panels (PVWatts)", "noct": "Horizontal panels, simple model (NOCT)"},
        default="pvwatts",
    )
    tilt_deg: float | None = f.number(
        "Tilt",
        "°",
        0,
        90,
        help="The angle between the panels and the horizontal.",
        only_if=_TILTED,
        blank="the latitude, at least 10°",
    )
    azimuth_deg: float | None = f.number(
        "Direction of the panels",
        "°",
        0,
        360,
        help="The azimuth: 0 is north, 90 is east and 180 is south.",
        only_if=_TILTED,
        blank="towards the equator",
    )
    output_scale: float = f.fraction(
        "Solar yield",
        0,
        3,
        default=1,
        help="The PV output is multiplied by this. Use it to try a site with more or less sun.",
    )
    albedo: float = f.fraction("Light reflected by the ground", default=0.2, source=f.ASSUMED, only_if=_TILTED)
    degradation_per_year: float = f.fraction(
        "PV output lost each year", 0, 0.03, default=0, help="As a share of the output of a new module."
    )
    coupling: str = f.choice(
        "PV coupling",
        {
            "dc": "To the battery's DC bus, through charge controllers",
            "ac": "To the village's AC bus, through PV inverters",
        },
        default="dc",
    )
    controller_cost_per_kw: float = f.money("Charge controller price", "kW", default=0, only_if=_ON_DC)
    controller_efficiency: float = f.fraction("Charge controller efficiency", 0.5, default=1, only_if=_ON_DC)
    controller_oversize: float | None = _oversize(
        "charge controllers", blank="1, and no output is clipped", only_if=_ON_DC
    )
    inverter_cost_per_kw: float = f.money("PV inverter price", "kW", default=130, source=f.ASSUMED, only_if=_ON_AC)
    inverter_efficiency: float = f.fraction(
        "PV inverter efficiency", 0.5, default=0.96, source="NREL PVWatts, default", only_if=_ON_AC
    )
    inverter_oversize: float = _oversize("PV inverters", default=1.2, source=f.ASSUMED, only_if=_ON_AC)

    @property
    def link_label(self) -> str:
        return msg("PV inverters") if self.coupling == "ac" else msg("Charge controllers")

    @property
    def link(self) -> Link:
        name = "inverter" if self.coupling == "ac" else "controller"
        cost, efficiency, oversize = (getattr(self, f"{name}_{key}") for key in Link._fields[:3])
        return Link(cost, efficiency, oversize or 1, 1 / oversize if oversize else 1e6)


class WindEntry(Entry):
    cost_per_kw: float = f.money(
        "Wind turbine price, installed", "kW", help="The price includes the tower, the foundation and labour."
    )
    life_years: float = _life_years()
    unit_kw: float = _unit("Size of one turbine", "kW")
    hub_height_m: float = f.number(
        "Hub height",
        "m",
        1,
        300,
        help="The height from the ground to the centre of the rotor. The wind is stronger at a greater height.",
    )
    swept_area_m2: float = f.number(
        "Swept area", "m²", 0.01, 1e5, help="It is used only to check the power curve against the Betz limit."
    )
    cut_in_m_s: float = f.number(
        "Cut-in speed", "m/s", 0, 50, help="The turbine starts to produce power at this speed."
    )
    rated_m_s: float = f.number("Rated speed", "m/s", 1, 50, help="The turbine reaches its full power at this speed.")
    cut_out_m_s: float = f.number("Cut-out speed", "m/s", 1, 100, help="The turbine stops above this speed.")
    power_curve: tuple[tuple[float, float], ...] = f.declare(
        "curve",
        "Manufacturer's power curve",
        length=200,
        high=1e5,
        help="The output of one turbine, in kW, at each wind speed at the hub. Outside the table, the output is zero. "
        "The curve replaces the cut-in, rated and cut-out speeds.",
    )

    @model_validator(mode="after")
    def _speeds_rise(self) -> Self:
        f.require_rising(self, "wind", "cut_in_m_s", "rated_m_s", "cut_out_m_s")
        if len(self.power_curve) == 1 or any(a[0] >= b[0] for a, b in pairwise(self.power_curve)):
            raise f.ConflictError(msg("wind.power_curve needs two or more points, in order of rising speed."))
        peak_kw = max((kw for _, kw in self.power_curve), default=0)
        if peak_kw > 2 * self.unit_kw:
            raise f.ConflictError(
                msg(
                    "wind.power_curve reaches {peak} kW, which is more than twice wind.unit_kw ({size}). "
                    "Give the curve in kW for one turbine, and enter that turbine's rated power as wind.unit_kw.",
                    peak=float(peak_kw),
                    size=f"{self.unit_kw:g}",
                )
            )
        return self


class Wind(WindEntry, Switchable):
    coupling: str = f.choice(
        "Wind turbine coupling",
        {"dc": "To the battery's DC bus, through a rectifier", "ac": "To the village's AC bus"},
        default="dc",
        help="On the AC bus, wind power reaches the village without passing through the battery inverter. "
        "The turbines' price must include any inverter that they need.",
    )
    speed_scale: float = f.fraction(
        "Wind speed",
        0,
        3,
        default=1,
        help="The wind speed is multiplied by this. Use it to try a site with more or less wind.",
    )
    shear_exponent: float = f.number(
        "Wind shear exponent",
        "",
        0,
        0.6,
        default=0.14,
        source="Nair, section A.1.2",
        help="How fast the wind speed rises with height: about 0.14 over open grassland, and 0.25 over forest.",
    )
    correct_for_altitude: bool = f.flag(
        "Correct for air density",
        default=False,
        help="Output is scaled by the standard air density at the site's elevation.",
    )
    losses: float = f.fraction("Wind losses", 0, 0.9, default=0)


class TidalEntry(Entry):
    cost_per_kw: float = f.money(
        "Tidal turbine price, installed", "kW", help="The price includes the mooring, the cable and labour."
    )
    life_years: float = _life_years()
    unit_kw: float = _unit("Size of one turbine", "kW")
    swept_area_m2: float = f.number(
        "Swept area", "m²", 0.01, 1e4, help="The area of the circle that the blades pass through."
    )
    power_coefficient: float = f.fraction(
        "Share of the stream's power captured",
        0.01,
        0.593,
        help="This is the power coefficient. The physical limit is 59 %.",
    )
    cut_in_m_s: float = f.number("Cut-in speed", "m/s", 0, 5, help="The turbine starts to produce power at this speed.")
    water_density_kg_m3: float = f.number(
        "Water density", "kg/m³", 990, 1050, help="About 1,025 for sea water, and 1,000 for a river."
    )


class Tidal(TidalEntry, Switchable):
    pass


class BatteryEntry(Entry):
    cost_per_kwh: float = f.money(
        "Battery price, installed", "kWh", help="The price per kWh of nominal capacity, not per usable kWh."
    )
    life_years: float = _life_years()
    life_cycles: float = f.number(
        "Life in cycles",
        "cycles",
        10,
        1e6,
        help="How many times the battery can go from its highest state of charge to its lowest, and back.",
    )
    unit_kwh: float = _unit("Size of one battery unit", "kWh", smallest=0)
    soc_min: float = f.fraction("Lowest state of charge", help="The battery is not discharged below this level.")
    soc_max: float = f.fraction("Highest state of charge", help="The battery is not charged above this level.")
    round_trip_efficiency: float = f.fraction(
        "Round-trip efficiency",
        0.1,
        help="The energy that the battery gives back, as a share of the energy that was put in.",
    )
    self_discharge_per_month: float = f.fraction(
        "Self-discharge each month",
        0,
        0.9,
        help="The share of its stored energy that the battery loses while it is not used.",
    )
    c_rate: float = f.number(
        "Power for each kWh", "kW/kWh", 0.01, 100, help="This is the C-rate. It limits both charging and discharging."
    )
    fade_per_cycle: float = f.fraction(
        "Capacity lost each cycle",
        0,
        0.01,
        help="This is the simple ageing model of Nair's paper. The loss starts again from zero each year.",
        only_if=("battery.end_capacity", 1),
    )

    @model_validator(mode="after")
    def _window_is_open(self) -> Self:
        f.require_rising(self, "battery", "soc_min", "soc_max")
        return self


class Battery(BatteryEntry, Switchable):
    replace_by: str = f.choice(
        "Replace the battery",
        {"first": "By age or cycles, whichever comes first", "calendar": "By age", "cycles": "By cycles"},
        default="first",
        help="What ends the battery's life: its age, its number of cycles, or whichever comes first.",
    )
    end_capacity: float = f.fraction(
        "Capacity left at replacement",
        0.3,
        default=1,
        help="Below 100 %, the battery loses capacity evenly over its life, and the loss for each cycle is not used.",
    )
    life_halves_every_c: float | None = f.number(
        "Heat that halves the battery's life in years",
        "°C above 25",
        3,
        50,
        blank="heat does not shorten the battery's life",
    )
    cooled: bool = f.flag(
        "The battery's room is cooled",
        default=False,
        help="The room is then kept at 25 °C. Add the energy and the cost of the cooling yourself.",
    )


def _emission(pollutant: str) -> Any:
    return f.number(
        f"{pollutant} emitted",
        "g/kWh",
        0,
        1e4,
        help="The mass per kWh from the generator. It counts in the objective of low emissions.",
    )


class GeneratorEntry(Entry):
    cost_per_kw: float = f.money("Generator price, installed", "kW", help="The price per kW of continuous rated power.")
    life_hours: float = f.number(
        "Service life", "running hours", 100, 1e7, help="How long the component lasts before it must be replaced."
    )
    unit_kw: float = _unit("Step between sizes", "kW", smallest=0)
    fuel_price: float = f.money("Fuel price", "{fuel}", help="The price includes delivery to the site.")
    fuel_name: str = f.text("Fuel", 1, 30, help="The name of the fuel, as it appears in sentences and tables.")
    fuel_unit: str = f.text("Fuel unit", 1, 12, help="The unit in which the fuel is priced and measured, such as L.")
    fuel_intercept: float = f.number(
        "No-load fuel use per rated kW",
        "{fuel}/h",
        0,
        100,
        help="The generator burns this in every hour that it runs, even with no load.",
    )
    fuel_slope: float = f.number(
        "Fuel use per kWh", "{fuel}", 0, 100, help="The generator burns this in addition to its no-load fuel use."
    )
    min_load: float = f.fraction(
        "Minimum load, as a share of the rated power",
        help="A lighter load harms the engine, so the generator produces at least this much while it runs.",
    )
    om_per_hour: float = f.money(
        "Maintenance per running hour", "h", help="This cost is for the whole generator, not per kW."
    )
    om_per_kwh: float = f.money(
        "Maintenance per kWh", "kWh", help="The cost of servicing that depends on the energy produced."
    )
    start_cost: float = f.money(
        "Cost of a start", "start", help="The cost of the wear from starting the generator once."
    )
    stop_cost: float = f.money("Cost of a stop", "stop", help="The cost of the wear from stopping the generator once.")
    co2_kg_per_fuel_unit: float = f.number(
        "CO₂ emissions from fuel burnt",
        "kg/{fuel}",
        0,
        1e4,
        help="The CO₂ emissions that the pages report are calculated from this.",
    )
    co2_g_per_kwh: float = _emission("CO₂")
    co_g_per_kwh: float = _emission("CO")
    nox_g_per_kwh: float = _emission("NOx")
    so2_g_per_kwh: float = _emission("SO₂")
    voc_g_per_kwh: float = _emission("Volatile organic compounds")
    pm_g_per_kwh: float = _emission("Particulates")


def _power_factor() -> Any:
    return f.number("Rated kW per kVA", "", 0.5, 1, default=0.8, source=f.ASSUMED)


def _surge(**details: Any) -> Any:
    return f.number(
        "Surge capacity",
        "times its kVA",
        1,
        6,
        default=2,
        source=f.ASSUMED,
        help="The power that it can supply briefly, to start a motor.",
        **details,
    )


class Generator(GeneratorEntry, Switchable):
    power_factor: float = _power_factor()
    surge: float = _surge()


class ConverterEntry(Entry):
    cost_per_kw: float = f.money(
        "Battery inverter price, installed",
        "kW",
        help="The price of the inverter and its charger, per kW of rated power.",
    )
    life_years: float = _life_years()
    unit_kw: float = _unit("Step between sizes", "kW", smallest=0)
    inverter_efficiency: float = f.fraction(
        "Efficiency, DC to AC", 0.1, help="It applies to power from the battery and the PV to the village."
    )
    rectifier_efficiency: float = f.fraction(
        "Efficiency, AC to DC", 0.1, help="It applies to power from the generator or a turbine to the battery."
    )


class Converter(ConverterEntry, Choice):
    power_factor: float = _power_factor()
    surge: float = _surge(only_if=("sizing.carry_the_peak", True))
