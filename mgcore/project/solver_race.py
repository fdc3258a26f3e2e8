"""The table that sets up the comparison of search methods."""

from mgcore.project import fields as f
from mgcore.project.choices import SOLVERS


class Solvers(f.Table):
    names: tuple[str, ...] = f.names("Methods to compare", 1, len(SOLVERS), choices=SOLVERS, default=tuple(SOLVERS))
    budget: int = f.integer(
        "Designs that each method may try",
        "",
        100,
        10_000,
        default=2000,
        source="Nair, section 6.1",
        help="Every method gets the same number, so that the comparison is fair.",
    )
    repeats: int = f.integer("Runs of each method, with different seeds", "", 1, 20, default=3)
