"""What a report holds: the design, its funding, and the studies that were run."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import pandas as pd

from mgcore.engine.simulation import Simulation
from mgcore.errors import InputError, suggestion
from mgcore.inputs.village import with_wires_built
from mgcore.language import ENGLISH, current, joined, msg, tr
from mgcore.project import Project, keys, with_values
from mgcore.project.fields import ASSUMED
from mgcore.project.funding import DESIGN_FROM
from mgcore.reports import day_ahead, due_diligence, gensets, growth, network, pareto, sensitivity, technology
from mgcore.reports.breakeven import breakeven_table, breakeven_verdict
from mgcore.reports.funding import grant_is_unchosen
from mgcore.reports.solver_race import race_table, race_verdict
from mgcore.studies.due_diligence import Doubt, doubts
from mgcore.studies.funding.institution import InstitutionStudy
from mgcore.studies.funding.operation import Operation, operation_of
from mgcore.studies.funding.request import funding
from mgcore.studies.funding.study import FundingStudy
from mgcore.studies.layout import LayoutStudy
from mgcore.studies.layout import layout as lay_out
from mgcore.studies.network.study import villages_are_assumed
from mgcore.studies.options.study import OptionsStudy, options
from mgcore.studies.reliability.study import ReliabilityStudy, reliability
from mgcore.studies.sizing.dominance import cheaper_and_cleaner
from mgcore.studies.sizing.study import chosen_design


class Study(NamedTuple):
    title: str
    table: str  # of the project file, that sets it up
    sentence: Callable[[Project, Any], str]
    figures: Callable[[Project, Any], pd.DataFrame]


# By the name of each study's function.
STUDIES = {
    "compare": Study(msg("Technology selection"), "compare", technology.comparison_verdict, technology.ranking_table),
    "pareto": Study(msg("Pareto front"), "pareto", pareto.front_verdict, pareto.front_marks),
    "sensitivity": Study(msg("Sensitivity to one input"), "", sensitivity.sweep_verdict, sensitivity.sweep_table),
    "tornado": Study(msg("What matters most"), "sensitivity", sensitivity.tornado_verdict, sensitivity.tornado_table),
    "two_way_map": Study(
        msg("Sensitivity to two inputs"),
        "",
        lambda _, study: sensitivity.two_way_verdict(study),
        sensitivity.two_way_table,
    ),
    "monte_carlo": Study(
        msg("Many futures"), "sensitivity", sensitivity.monte_carlo_verdict, sensitivity.percentiles_table
    ),
    "size_for_many_years": Study(
        msg("Many years of demand"), "sensitivity", sensitivity.many_years_verdict, sensitivity.many_years_table
    ),
    "breakeven": Study(msg("Break-even distance"), "grid", breakeven_verdict, breakeven_table),
    "compare_solvers": Study(
        msg("Solver comparison"),
        "solvers",
        lambda _, race: race_verdict(race),
        lambda _, race: race_table(race),
    ),
    "dispatch": Study(msg("Day-ahead dispatch"), "day_ahead", day_ahead.verdict, day_ahead.side_by_side),
    "stress_cases": Study(msg("A bad day"), "day_ahead", day_ahead.stress_verdict, day_ahead.stress),
    "forecast_week": Study(msg("What forecasts are worth"), "day_ahead", day_ahead.week_verdict, day_ahead.week),
    "plan": Study(
        msg("Growth plan"),
        "plan",
        lambda project, plan: joined(growth.verdict(project, plan), growth.later(project, plan)),
        lambda project, plan: growth.builds(project, plan.method(plan.recommended)),
    ),
    "gensets": Study(
        msg("Generators and fuels"),
        "gensets",
        gensets.verdict,
        gensets.fleets,
    ),
    "network": Study(
        msg("Linked villages"),
        "network",
        lambda project, study: joined(network.verdict(project, study), network.remarks(project, study)),
        network.villages,
    ),
}
_LEFT_OUT = msg("The study “Linked villages” is left out of this report, because nobody entered the villages.")
_UNFUNDED = msg("The budget in this report is not based on this study.")
NEED_MORE_THAN_A_PROJECT = ("sensitivity", "two_way_map")


@dataclass(frozen=True, eq=False)
class AnyContents:
    """Documents in several languages may share it, so the only texts that it keeps are messages."""

    project: Project
    result: Simulation
    is_best: bool
    funding: Any
    studies: Mapping[str, Any]  # answers, by the names of STUDIES
    wires: LayoutStudy | None = None  # filled in from the project's buildings
    as_given: Project = field(init=False)  # before the layout and the funded study put in their figures

    def __post_init__(self) -> None:
        """The study that is funded is always reported, and its span is the report's."""
        object.__setattr__(self, "as_given", self.project)
        if self.project.layout.is_real and not self.project.is_institution:
            object.__setattr__(self, "wires", lay_out(self.project))
            object.__setattr__(self, "project", with_wires_built(self.project))
        if not self.is_sizings:
            span = {"finance": self.funding.funded.project.finance}
            object.__setattr__(self, "project", self.project.model_copy(update=span))
            object.__setattr__(self, "studies", {**self.studies, self.funding.design_from: self.funding.funded.answer})

    @property
    def is_sizings(self) -> bool:
        """Whether it is `result` that is funded."""
        return self.funding.design_from == "sizing"

    @property
    def reported(self) -> list[str]:
        return [name for name in STUDIES if name in self.studies and not self._is_made_up(name)]

    def sections(self) -> list[tuple[str, str, pd.DataFrame]]:
        """Each further study's title, verdict and table."""
        unfunded = DESIGN_FROM.keys() - {self.funding.design_from}
        return [
            (
                STUDIES[name].title,
                joined(STUDIES[name].sentence(self.project, self.studies[name]), _UNFUNDED if name in unfunded else ""),
                STUDIES[name].figures(self.project, self.studies[name]),
            )
            for name in self.reported
        ]

    def _is_made_up(self, name: str) -> bool:
        return name == "network" != self.funding.design_from and villages_are_assumed(self.project)

    @cached_property
    def operation(self) -> Operation:
        return operation_of(self.funding.funded)

    @cached_property
    def reliability(self) -> ReliabilityStudy | None:
        """None where the funded design is that of a further study."""
        return reliability(self.project, self.result.design, with_remedies=False) if self.is_sizings else None

    @cached_property
    def warnings(self) -> list[str]:
        others = [
            text
            for name, answer in self.studies.items()
            for text in ([_LEFT_OUT] if self._is_made_up(name) else getattr(answer, "warnings", ()))
        ]
        rival = cheaper_and_cleaner(self.project, self.result) if self.is_best and self.is_sizings else None
        beaten = [due_diligence.beaten(self.project, self.result, rival)] if rival else []
        return list(dict.fromkeys([*beaten, *self.result.warnings * self.is_sizings, *self.funding.warnings, *others]))


@dataclass(frozen=True, eq=False)
class Contents(AnyContents):
    """The contents of a report for a village."""

    funding: FundingStudy

    @cached_property
    def options(self) -> OptionsStudy | None:
        """Only where the grant needed is above the funder's limit, since the reader must then be told why."""
        limit = self.project.funding.grant_limit_per_connection
        return options(self.as_given) if limit is not None and self.funding.grant_per_connection > limit else None

    @cached_property
    def doubts(self) -> list[Doubt]:
        if self.is_sizings:
            return doubts(self.project, self.result.design, not self.is_best)
        return doubts(self.project, self.funding.funded.rerun, True, self.funding.model.customers)

    @property
    def doubts_note(self) -> str:
        is_resized = self.is_best and self.is_sizings
        return msg("For each change in sunlight or in the tariff, the plant is sized again.") if is_resized else ""


@dataclass(frozen=True, eq=False)
class InstitutionContents(AnyContents):
    funding: InstitutionStudy


def translation_note() -> str:
    """Empty in English."""
    return "" if current() == ENGLISH else tr("A language model wrote this translation from English.")


def contents_for(
    project: Project, result: Simulation, money: Any, studies: Mapping[str, Any]
) -> Contents | InstitutionContents:
    kind = InstitutionContents if project.is_institution else Contents
    return kind(project, result, not project.stands_for_own_design, money, studies)


def with_a_request(project: Project) -> Project:
    """A proposal asks for the grant needed, and not for an assumed grant or loan that nobody chose."""
    if project.is_institution or not grant_is_unchosen(project):
        return project
    loan = {"funding.loan_share": 0} if keys.source_of(project, "funding.loan_share").startswith(ASSUMED) else {}
    return with_values(project, {"funding.request_grant_needed": True} | loan)


def contents_of(
    project: Project, studies: Mapping[str, Any] | None = None, requesting: bool = False
) -> Contents | InstitutionContents:
    for name in studies or {}:
        if name not in STUDIES:
            raise InputError(
                joined(msg('A report cannot include the study "{name}".', name=name), suggestion(name, STUDIES))
            )
    project, result = with_a_request(project) if requesting else project, chosen_design(project)
    money = funding(project, result.design, (studies or {}).get(project.funding.design_from))
    return contents_for(project, result, money, studies or {})
