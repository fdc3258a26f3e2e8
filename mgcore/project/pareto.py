"""The table that sets up the Pareto front."""

from mgcore.language import msg
from mgcore.project import fields as f

AIMS = {
    "cost": msg("Cost"),
    "emissions": msg("Emissions"),
    "unmet": msg("Unmet demand"),
    "dumped": msg("Excess energy"),
    "fossil": msg("Fossil share"),
}


class Pareto(f.Table):
    objectives: tuple[str, ...] = f.names("Objectives to trade off", 2, 5, choices=AIMS, default=("cost", "emissions"))
    points: int = f.integer("Maximum number of designs on the front", "", 10, 1000, default=200)
