"""The table that sets up the sensitivity studies."""

from mgcore.project import fields as f


def _spread(label: str, default: float) -> float:
    return f.fraction(label, 0, 0.5, default=default, source=f.ASSUMED, help="This is one standard deviation.")


class Sensitivity(f.Table):
    swing: float = f.fraction("Change in each input, up and down", 0.01, 0.9, default=0.2)
    fuel_price_spread: float = _spread("Uncertainty in the fuel price", 0.25)
    demand_spread: float = _spread("Uncertainty in the demand", 0.2)
    sun_spread: float = _spread("Uncertainty in the solar yield", 0.05)
    wind_spread: float = _spread("Uncertainty in the wind speed", 0.1)
    flow_spread: float = _spread("Uncertainty in the river's flow", 0.25)
    draws: int = f.integer("Number of random futures", "", 20, 5000, default=500)
    seed: int = f.seed("futures")
    demand_years: int = f.integer("Number of random years of demand", "", 2, 20, default=8)
