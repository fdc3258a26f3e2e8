"""The table that sets up the Pareto front."""

from mgcore.project import fields as f

AIMS = {
    "cost": "Cost",
    "emissions": "Emissions",
    "unmet": "Unmet demand",
    "dumped": "Wasted energy",
    "fossil": "Fossil share",
}


class Pareto(f.Table):
    objectives: tuple[str, ...] = f.names("Aims to trade off", 2, 5, choices=AIMS, default=("cost", "emissions"))
    points: int = f.integer("Most designs on the front", "", 10, 1000, default=200)
