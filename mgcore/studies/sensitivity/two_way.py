"""Which kind of system wins where, over two inputs?"""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product

from mgcore.engine.evaluator import Evaluator
from mgcore.errors import InputError
from mgcore.language import joined, msg, worded
from mgcore.language.messages import follows_the_language
from mgcore.progress import track
from mgcore.project import Project
from mgcore.project.parts import PART_BY_NAME, SWITCHABLE
from mgcore.studies.case import Case, check_values, run_case

MAX_SIDE = 10
NO_DESIGN = msg("No design meets the limits")


@dataclass(frozen=True)
class TwoWayMap:
    x_key: str
    y_key: str
    x_values: tuple[float, ...]
    y_values: tuple[float, ...]
    cases: list[Case]  # along x first


@follows_the_language
def _added_up(labels: list[str]) -> str:
    return " + ".join(map(worded, labels))


def kind_of(case: Case) -> str:
    """The components that a case's design really has, as in 'Solar PV + Battery'."""
    if not case.result:
        return NO_DESIGN
    parts = (PART_BY_NAME[name] for name in SWITCHABLE)
    labels = [part.label for part in parts if getattr(case.result.design, part.size_key) > 0]
    return joined(_added_up(labels)) if labels else msg("No plant")


def two_way_map(
    project: Project, x_key: str, x_values: Iterable[float], y_key: str, y_values: Iterable[float]
) -> TwoWayMap:
    x_values, y_values = tuple(x_values), tuple(y_values)
    check_values(x_key, x_values, MAX_SIDE)
    check_values(y_key, y_values, MAX_SIDE)
    if x_key == y_key:
        raise InputError(msg("Choose two different inputs. Both are {key}.", key=x_key))
    Evaluator(project)  # a fault of the project itself is an error, not a cell
    # Sizing keeps the generator and the converter, so doing without either is tried apart.
    rivals: list[dict] = [{}]
    if project.allows("generator") and "design.generator_kw" not in (x_key, y_key):
        alone = {f"{part}.enabled": False for part in SWITCHABLE if part != "generator"}
        rivals += [{"generator.enabled": False}, alone | {"sizing.converter_kw": (0, 0)}]
    cases = []
    for y, x in track(list(product(y_values, x_values)), msg("Sizing for each pair of values")):
        tried = [run_case(project, {x_key: x, y_key: y}, limits=limits) for limits in rivals]
        cases.append(min(tried, key=lambda case: case.result.objective if case.result else float("inf")))
    return TwoWayMap(x_key, y_key, x_values, y_values, cases)
