import highspy
import pytest

from mgcore import InputError
from mgcore.solvers.milp import Program


def test_a_solvers_error_is_not_taken_for_a_time_out(monkeypatch):
    monkeypatch.setattr(highspy.Highs, "getModelStatus", lambda _: highspy.HighsModelStatus.kSolveError)
    program = Program()
    program.require(terms := [(1, program.variables(1))], low=1)
    with pytest.raises(InputError, match="Solve error"):
        program.minimise(terms, 1)
