"""The tables that hold how far each option for a lower grant may go, and which options were applied."""

from typing import Any

from mgcore.language import msg
from mgcore.project import fields as f

# From the mildest to the harshest for the village. That order is assumed, and a package follows it.
# Stages come last, since the later ones need money that nobody has promised.
OPTIONS = {
    "duty_relief": msg("Relief from duty and VAT"),
    "shared_costs": msg("Share staff and development with other sites"),
    "cheaper_money": msg("Cheaper finance"),
    "businesses": msg("More daytime businesses"),
    "anchor": msg("A telecom tower as anchor customer"),
    "connection_fee": msg("A connection fee"),
    "monthly_charge": msg("A monthly charge"),
    "tariff": msg("A higher tariff"),
    "small_generator": msg("A smaller generator"),
    "no_generator": msg("No generator"),
    "lower_service": msg("A lower level of service"),
    "dense_core": msg("Connect only the dense centre"),
    "stages": msg("Build in stages"),
}
CONDITION = f"{f.ASSUMED}: a condition of the request"


class Options(f.Table):
    in_package: tuple[str, ...] = f.names(
        "Options that the package may use", 0, len(OPTIONS), choices=OPTIONS, default=tuple(OPTIONS)
    )
    tariff_rise: float = f.fraction("Highest rise of the tariff", 0, 4, default=0.4, source=f.ASSUMED)
    monthly_charge: float = f.money("Highest monthly charge", "month", default=0.5, source=f.ASSUMED)
    connection_fee: float = f.money("Highest connection fee", "connection", default=20, source=f.ASSUMED)
    businesses: float = f.fraction(
        "New daytime businesses, as a share of the homes", 0, 0.5, default=0.03, source=f.ASSUMED
    )
    shared_costs: float = f.fraction("Saving on staff and development", 0, 0.9, default=0.5, source=f.ASSUMED)
    real_rate: float = f.fraction("Lowest return, after inflation", default=0.04, source=f.ASSUMED)
    max_unmet: float = f.fraction("Highest unmet demand", 0, 0.5, default=0.05, source=f.ASSUMED)
    home_systems: float = f.fraction(
        "Largest share of homes that the lines do not reach", 0, 0.8, default=0.2, source=f.ASSUMED
    )


def _earlier_values(option: str) -> Any:
    return f.names(
        OPTIONS[option],
        1,
        20,
        help="Each input that this option changed, with its earlier value, as KEY=VALUE. Money is in US dollars.",
        blank="not applied",
    )


Earlier = tuple[str, ...] | None


class Applied(f.Table):
    """An applied option is a condition of the request, and can be undone, until the user types its inputs anew."""

    duty_relief: Earlier = _earlier_values("duty_relief")
    shared_costs: Earlier = _earlier_values("shared_costs")
    cheaper_money: Earlier = _earlier_values("cheaper_money")
    stages: Earlier = _earlier_values("stages")
    businesses: Earlier = _earlier_values("businesses")
    anchor: Earlier = _earlier_values("anchor")
    connection_fee: Earlier = _earlier_values("connection_fee")
    monthly_charge: Earlier = _earlier_values("monthly_charge")
    tariff: Earlier = _earlier_values("tariff")
    small_generator: Earlier = _earlier_values("small_generator")
    no_generator: Earlier = _earlier_values("no_generator")
    lower_service: Earlier = _earlier_values("lower_service")
    dense_core: Earlier = _earlier_values("dense_core")

    @property
    def names(self) -> list[str]:
        return [name for name, earlier in self if earlier]

    @property
    def changed_keys(self) -> set[str]:
        return {key for _, earlier in self for key in keys_in(earlier)}


def keys_in(earlier: Any) -> list[str]:
    """The inputs that one of `Applied`'s lists names. It may not have been validated yet."""
    return [str(setting).partition("=")[0] for setting in earlier] if isinstance(earlier, list | tuple) else []
