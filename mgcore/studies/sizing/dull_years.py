"""A plant that buys no energy costs about the same in any weather. So its search needs only the dullest years."""

from collections.abc import Callable
from typing import TypeVar

from mgcore.engine.evaluator import Evaluator
from mgcore.engine.many_weathers import LifeInManyWeathers
from mgcore.hours import Array

T = TypeVar("T")
Places = tuple[int, ...]  # of some years of weather; none stands for all


def first_dull_years(evaluator: Evaluator) -> Places:
    """The years to search on at first."""
    sizing, life = evaluator.project.sizing, evaluator.life
    scores_every_year = evaluator.buys_energy or sizing.weights.unmet or sizing.weights.dumped
    if scores_every_year or sizing.years_excused(evaluator.weather_count):
        return ()
    if type(evaluator) is not Evaluator or not isinstance(life, LifeInManyWeathers):
        return ()
    return life.sample.dull


def on_dull_years(
    evaluator: Evaluator, places: Places, search: Callable[[Evaluator], tuple[Array, T]]
) -> tuple[T, Places]:
    """The answer of a `search`, which also gives its design; and the years on which that was found.

    The design is run in every year. One in which it breaks a limit joins the others, and the search is repeated.
    """
    while places:
        few = Evaluator(
            evaluator.project, evaluator.baseline, evaluator.year.in_weathers(places), evaluator.prices.curve
        )
        sizes, answer = search(few)
        batch = evaluator.run(sizes[:, None])
        if not batch.violation.item() or few.run(sizes[:, None]).violation.item():
            return answer, places
        hardest = evaluator.hardest_weather(batch)
        places = () if hardest in places else tuple(sorted((*places, hardest)))
    return search(evaluator)[1], places
