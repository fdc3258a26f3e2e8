"""The table that sets up technology selection."""

from mgcore.language import msg
from mgcore.project import fields as f

RIVER_SYSTEMS = {
    "hydro": msg("Hydro alone"),
    "hydro+generator": msg("Hydro + generator"),
    "pv+hydro+battery": msg("PV + hydro + battery"),
    "pv+hydro+battery+generator": msg("PV + hydro + battery + generator"),
}
# A system's name lists the parts that it may use.
SYSTEMS = {
    "generator": msg("Generator alone"),
    "pv+generator": msg("PV + generator"),
    "pv+battery": msg("PV + battery"),
    "pv+battery+generator": msg("PV + battery + generator"),
    "wind+battery": msg("Wind + battery"),
    "wind+battery+generator": msg("Wind + battery + generator"),
    "pv+wind+battery": msg("PV + wind + battery"),
    "pv+wind+battery+generator": msg("PV + wind + battery + generator"),
    "pv+tidal+battery": msg("PV + tidal + battery"),
    "wind+tidal+battery": msg("Wind + tidal + battery"),
    "pv+wind+tidal+battery": msg("PV + wind + tidal + battery"),
    "pv+tidal+battery+generator": msg("PV + tidal + battery + generator"),
    "pv+wind+tidal+battery+generator": msg("PV + wind + tidal + battery + generator"),
    **RIVER_SYSTEMS,
}


# The middle four are the strategies of Nair's Table 4, in its order.
STRATEGIES = {
    "project": msg("As set in the project"),
    "charge-calendar": msg("Generator charges; battery replaced by age"),
    "no-charge-calendar": msg("No generator charging; replaced by age"),
    "charge-cycles": msg("Generator charges; replaced by cycles"),
    "no-charge-cycles": msg("No generator charging; replaced by cycles"),
    "cycle-charging": msg("Cycle charging"),
}


_EVERY_PRODUCT = "every product in the catalogue; from format 2, today's products and the project's own"


class Compare(f.Table):
    systems: tuple[str, ...] = f.names(
        "Kinds of system",
        1,
        len(SYSTEMS),
        choices=SYSTEMS,
        default=("generator", "pv+battery", "pv+battery+generator", "pv+wind+battery+generator"),
        help="If the project uses a river and none of the chosen systems has hydro, the systems with hydro are added.",
    )
    batteries: tuple[str, ...] | None = f.names("Batteries", 1, 25, blank=_EVERY_PRODUCT)
    generators: tuple[str, ...] | None = f.names("Generators", 1, 25, blank=_EVERY_PRODUCT)
    turbines: tuple[str, ...] | None = f.names("Wind turbines", 1, 25, blank=_EVERY_PRODUCT)
    strategies: tuple[str, ...] = f.names(
        "Ways to run the plant", 1, len(STRATEGIES), choices=STRATEGIES, default=("project",)
    )
