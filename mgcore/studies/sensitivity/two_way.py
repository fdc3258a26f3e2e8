"""Which kind of system wins where, over two inputs?"""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product

from mgcore.engine.evaluator import Evaluator
from mgcore.errors import InputError
from mgcore.progress import track
from mgcore.project import Project
from mgcore.project.parts import PART_BY_NAME, SWITCHABLE
from mgcore.studies.case import Case, check_values, run_case

MAX_SIDE = 10
NO_DESIGN = "No design meets the limits"


@dataclass(frozen=True)
class TwoWayMap:
    x_key: str
    y_key: str
    x_values: tuple[float, ...]
    y_values: tuple[float, ...]
    cases: list[Case]  # along x first


def kind_of(case: Case) -> str:
    """The parts that a case's design really has, as in 'Solar PV + Battery'."""
    if not case.result:
        return NO_DESIGN
    parts = (PART_BY_NAME[name] for name in SWITCHABLE)
    return " + ".join(part.label for part in parts if getattr(case.result.design, part.size_key) > 0)


def two_way_map(
    project: Project, x_key: str, x_values: Iterable[float], y_key: str, y_values: Iterable[float]
) -> TwoWayMap:
    x_values, y_values = tuple(x_values), tuple(y_values)
    check_values(x_key, x_values, MAX_SIDE)
    check_values(y_key, y_values, MAX_SIDE)
    if x_key == y_key:
        raise InputError(f"Choose two different inputs. Both are {x_key}.")
    Evaluator(project)  # a fault of the project itself is an error, not a cell
    # Sizing keeps the generator and the converter, so doing without either is tried apart.
    rivals: list[dict] = [{}]
    if project.allows("generator") and "design.generator_kw" not in (x_key, y_key):
        alone = {f"{part}.enabled": False for part in SWITCHABLE if part != "generator"}
        rivals += [{"generator.enabled": False}, alone | {"sizing.converter_kw": (0, 0)}]
    cases = []
    for y, x in track(list(product(y_values, x_values)), "Sizing each cell"):
        tried = [run_case(project, {x_key: x, y_key: y}, limits=limits) for limits in rivals]
        cases.append(min(tried, key=lambda case: case.result.objective if case.result else float("inf")))
    return TwoWayMap(x_key, y_key, x_values, y_values, cases)
