"""Design off-grid hybrid microgrids.

>>> project = mgcore.load_project("timbila")
>>> mgcore.size(project).design
"""

from importlib import import_module
from typing import Any

from mgcore.importing import keep_bytecode_outside

keep_bytecode_outside()

# Loaded on first use, so that `mgcore --help` and `mgcore app` do not wait for numba.
_HOMES = {
    "InputError": "errors",
    "NoFeasibleDesignError": "errors",
    "Project": "project",
    "to_toml": "project",
    "with_values": "project",
    "in_currency": "project.currency",
    "upgrade": "project.upgrade",
    "new_project": "studies.new_village",
    "new_institution": "studies.new_institution",
    "load_project": "readers.opening",
    "evaluate": "studies.simulate",
    "simulate": "studies.simulate",
    "size": "studies.sizing.study",
    "compare_supplies": "studies.utility",
    "reliability": "studies.reliability.study",
    "compare": "studies.technology",
    "pareto": "studies.pareto.study",
    "sensitivity": "studies.sensitivity.sweep",
    "tornado": "studies.sensitivity.tornado",
    "two_way_map": "studies.sensitivity.two_way",
    "monte_carlo": "studies.sensitivity.monte_carlo",
    "breakeven": "studies.breakeven",
    "compare_solvers": "studies.solver_race",
    "size_for_many_years": "studies.sensitivity.many_years",
    "inspect_file": "studies.inspect",
    "plan": "studies.growth.plan",
    "gensets": "studies.gensets.study",
    "genset_sensitivity": "studies.gensets.study",
    "network": "studies.network.study",
    "network_map": "studies.network.saving_map",
    "layout": "studies.layout",
    "with_buildings": "readers.buildings",
    "with_roads": "readers.terrain",
    "funding": "studies.funding.request",
    "options": "studies.options.study",
    "portfolio": "studies.portfolio.run",
    "report_html": "documents.html",
    "report_pdf": "documents.pdf",
    "with_logo": "readers.logo",
    "report_workbook": "documents.workbook",
    "to_link": "project.link",
    "from_link": "project.link",
    "dispatch": "studies.day_ahead.day",
    "stress_cases": "studies.day_ahead.stress",
    "forecast_week": "studies.day_ahead.week",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'mgcore' has no attribute {name!r}")
    return getattr(import_module(f"mgcore.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
