"""Mixed-integer programs, written with arrays and solved by HiGHS."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import highspy
import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from mgcore.errors import InputError
from mgcore.hours import Array
from mgcore.language import advice, joined, msg

Variables = NDArray[np.intp]  # column numbers, in any shape
Terms = Sequence[tuple[ArrayLike, Variables]]  # coefficients times variables, summed

Options = Mapping[str, float | str]

# On small programs HiGHS's deeper work costs more than it saves. Presolve would also remove any
# count that was added for the search to branch on.
SMALL: Options = {
    "presolve": "off",
    "mip_pscost_minreliable": 0,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_allow_restart": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
}
_STATUS = highspy.HighsModelStatus


@dataclass(frozen=True, eq=False)
class Solution:
    values: Array | None  # None if no solution was found
    objective: float
    bound: float  # no solution is below this
    finished: bool  # False if the time ran out

    def __getitem__(self, variables: Variables) -> Array:
        assert self.values is not None
        return self.values[variables]

    @property
    def gap(self) -> float:
        return max(0.0, self.objective - self.bound) / max(abs(self.objective), 1e-9)


class Program:
    def __init__(self, unit: float = 1) -> None:
        """HiGHS sees the objective over `unit`. Its tolerances are absolute, so a currency would change its answer."""
        self._unit = unit
        self.low, self.high = np.zeros(0), np.zeros(0)
        self._whole: list[bool] = []
        self._entries: list[tuple[NDArray, NDArray, NDArray]] = []
        self._row_low: list[float] = []
        self._row_high: list[float] = []

    def variables(
        self, shape: int | tuple[int, ...], high: ArrayLike = math.inf, low: ArrayLike = 0, whole: bool = False
    ) -> Variables:
        first = len(self.low)
        self.low = np.append(self.low, np.broadcast_to(low, shape))
        self.high = np.append(self.high, np.broadcast_to(high, shape))
        self._whole += [whole] * (len(self.low) - first)
        return np.arange(first, len(self.low)).reshape(shape)

    def switches(self, shape: int | tuple[int, ...], allowed: ArrayLike = 1) -> Variables:
        return self.variables(shape, high=allowed, whole=True)

    def require(self, terms: Terms, low: ArrayLike = -math.inf, high: ArrayLike = math.inf) -> None:
        """One constraint for each element. A term with more leading axes than the first is summed over them."""
        self._add(np.broadcast_shapes(*map(np.shape, terms[0])), terms, low, high)

    def equate(self, terms: Terms, value: ArrayLike = 0) -> None:
        self.require(terms, value, value)

    def require_total(self, terms: Terms, low: float = -math.inf, high: float = math.inf) -> None:
        """One constraint on the sum of everything."""
        self._add((), terms, low, high)

    def _add(self, shape: tuple[int, ...], terms: Terms, low: ArrayLike, high: ArrayLike) -> None:
        rows = len(self._row_low) + np.arange(math.prod(shape)).reshape(shape)
        for coefficients, variables in terms:
            factor, row, column = np.broadcast_arrays(np.asarray(coefficients, float), rows, variables)
            self._entries.append((factor.ravel(), row.ravel(), column.ravel()))
        self._row_low += np.broadcast_to(low, shape).ravel().tolist()
        self._row_high += np.broadcast_to(high, shape).ravel().tolist()

    def minimise(
        self,
        terms: Terms,
        seconds: float,
        gap: float = 1e-4,
        offset: float = 0,
        below: float = math.inf,
        options: Options | None = None,
    ) -> Solution:
        """Only solutions `below` a known value are looked for. `options` are those of HiGHS."""
        highs = highspy.Highs()
        chosen = {"output_flag": False, "threads": 1, "time_limit": max(seconds, 0.0), "mip_rel_gap": gap}
        for name, value in (chosen | {"objective_bound": below / self._unit} | dict(options or {})).items():
            highs.setOptionValue(name, value)
        highs.passModel(self._model(terms, offset))
        highs.run()
        status, info = highs.getModelStatus(), highs.getInfo()
        finished = status in (
            _STATUS.kOptimal,
            _STATUS.kInfeasible,
            _STATUS.kUnboundedOrInfeasible,
            _STATUS.kObjectiveBound,
        )
        if not finished and status not in (_STATUS.kTimeLimit, _STATUS.kUnknown):
            raise InputError(
                joined(
                    msg("The solver failed with the status “{status}”.", status=highs.modelStatusToString(status)),
                    advice("Check for a price or size that is many times larger or smaller than the others."),
                )
            )
        if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
            return Solution(None, math.inf, below if finished else -math.inf, finished)
        objective = self._unit * info.objective_function_value
        bound = self._unit * info.mip_dual_bound if any(self._whole) else objective if finished else -math.inf
        return Solution(np.array(highs.getSolution().col_value), objective, min(bound, below), finished)

    def _model(self, terms: Terms, offset: float) -> highspy.HighsLp:
        cost = np.zeros(len(self.low))
        for coefficients, variables in terms:
            factor, column = np.broadcast_arrays(coefficients, variables)
            np.add.at(cost, column.ravel(), factor.ravel())
        factors, rows, columns = (np.concatenate(part) for part in zip(*self._entries, strict=True))
        matrix = sparse.csc_array((factors, (rows, columns)), shape=(len(self._row_low), len(cost)))
        matrix.eliminate_zeros()
        model = highspy.HighsLp()
        model.num_row_, model.num_col_ = matrix.shape
        model.col_cost_, model.offset_ = cost / self._unit, offset / self._unit
        model.col_lower_, model.col_upper_ = self.low, self.high
        model.row_lower_, model.row_upper_ = self._row_low, self._row_high
        model.a_matrix_.start_, model.a_matrix_.index_, model.a_matrix_.value_ = (
            matrix.indptr,
            matrix.indices,
            matrix.data,
        )
        kinds = (highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger)
        model.integrality_ = [kinds[whole] for whole in self._whole]
        return model
