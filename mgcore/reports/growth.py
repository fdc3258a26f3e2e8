"""A growth plan in sentences and tables."""

import pandas as pd

from mgcore import words
from mgcore.engine.results import described
from mgcore.language import msg, say, tr, tr_n
from mgcore.project import Project, keys
from mgcore.project.parts import SWITCHABLE
from mgcore.reports.funded import first_build
from mgcore.reports.labels import FLOWS, KIND_LABELS
from mgcore.reports.names import shown_name
from mgcore.studies.growth.plan import COSTS, SHED, GrowthPlan, Method, Sizes
from mgcore.studies.growth.tree import PLAN_PARTS
from mgcore.studies.scope import WORTH

_METHODS = {
    "stochastic": msg("In stages, planned for all scenarios"),
    "deterministic-adapted": msg("Planned for one scenario, with flexible upgrades"),
    "deterministic": msg("Planned for one scenario, with fixed upgrades"),
    "no-upgrade": msg("Planned for one scenario, with no upgrade"),
    "project": msg("The project's design, with no upgrade"),
    "project-adapted": msg("The project's design, with upgrades"),
}
COST_LABELS = KIND_LABELS | {SHED: msg("Cost of unmet demand")}


def method_label(name: str) -> str:
    if name in _METHODS:
        return say(_METHODS[name])
    return tr("Built once, for the demand of year {year}", year=name.removeprefix("year-"))


def amounts(project: Project, sizes: Sizes, main_only: bool = False) -> list[str]:
    """Each component that has a size, as 'Solar PV: 20 kW'."""
    return [
        words.labelled(FLOWS[part.name], words.amount(sizes[part.key], keys.shown_unit(project, part.unit)))
        for part in PLAN_PARTS
        if sizes[part.key] and (part.name in SWITCHABLE or not main_only)
    ]


def _equipment(project: Project, sizes: Sizes) -> str:
    """The main components of an upgrade or, if it has none, the others."""
    if amounts(project, sizes, True):
        return described({part.name: [sizes[part.key]] for part in PLAN_PARTS})
    return tr("equipment ({components})", components=words.listing(amounts(project, sizes), ""))


def verdict(project: Project, study: GrowthPlan) -> str:
    best, currency = study.method(study.recommended), project.finance.currency
    start = tr(
        "The plan starts with {equipment}, at a capital cost (CAPEX) of {cost}.",
        equipment=first_build(best.accounts[study.usual_branch].purchases),
        cost=words.money(best.initial_capital, currency),
    )
    if not study.own:
        return " ".join([start, tr("More equipment is added as the demand grows.")])
    design = study.own.design.describe()
    little = tr_n(
        "No other first stage would save {share} or more over {n} year.",
        "No other first stage would save {share} or more over {n} years.",
        study.years,
        share=words.percent(WORTH, 0),
    )
    if best.name == "project":
        kept = tr(
            "There is nothing to gain from building in stages: the project's design ({design}) is large enough in "
            "every growth scenario.",
            design=design,
        )
        return f"{kept} {little}"
    if best.name == "project-adapted":
        kept = tr(
            "The plan starts with the project's design ({design}), and adds equipment if the demand becomes too "
            "large for it.",
            design=design,
        )
        return f"{kept} {little}"
    rivals = [method for method in map(study.method, ("project", "project-adapted")) if not method.fails_in]
    if not rivals:
        fails_in = study.method("project-adapted").fails_in
        outgrown = tr_n(
            "The project's design ({design}) becomes too small too soon in this growth scenario: {scenarios}.",
            "The project's design ({design}) becomes too small too soon in these growth scenarios: {scenarios}.",
            len(fails_in),
            design=design,
            scenarios=words.listing([*map(shown_name, fails_in)]),
        )
        ready = tr_n(
            "The growth plan prepares for that growth over {n} year.",
            "The growth plan prepares for that growth over {n} years.",
            study.years,
        )
        return f"{outgrown} {ready} {start}"
    saves = tr_n(
        "Building in stages would save {saving} over {n} year, compared with starting with the project's design "
        "({design}).",
        "Building in stages would save {saving} over {n} years, compared with starting with the project's design "
        "({design}).",
        study.years,
        saving=words.saving(min(method.expected_npc for method in rivals), best.expected_npc, currency),
        design=design,
    )
    return f"{saves} {start}"


def _upgrades(project: Project, scenario: str, upgrades: dict[int, Sizes]) -> list[str]:
    steps = [(year, _equipment(project, sizes)) for year, sizes in upgrades.items() if any(sizes.values())]
    if not steps:
        return [tr("In the scenario “{scenario}”, the plan adds nothing.", scenario=shown_name(scenario))]
    first = tr(
        "In the scenario “{scenario}”, the plan adds {equipment} after year {year}.",
        scenario=shown_name(scenario),
        equipment=steps[0][1],
        year=steps[0][0],
    )
    return [
        first,
        *(tr("After year {year}, it adds {equipment}.", year=year, equipment=added) for year, added in steps[1:]),
    ]


def later(project: Project, study: GrowthPlan) -> str:
    """What is added in each scenario, and what that saves compared with building everything at once."""
    best, once = study.method(study.recommended), study.method(f"year-{study.years}")
    sentences = [text for branch, upgrades in best.upgrades.items() for text in _upgrades(project, branch, upgrades)]
    if not once.fails_in and once.expected_npc > best.expected_npc:
        sentences.append(
            tr(
                "Compared with building everything at once for the demand of year {year}, this plan saves {saving} "
                "on average, and needs {share} of the capital at the start.",
                year=study.years,
                saving=words.saving(once.expected_npc, best.expected_npc, project.finance.currency),
                share=words.percent(best.initial_capital / (once.initial_capital or 1), 0),
            )
        )
    if not project.plan.keep_limit:
        sentences.append(
            tr(
                "The plan does not supply {share} of the demand, where that costs less than supplying it.",
                share=words.percent(best.unmet_fraction),
            )
        )
    return " ".join(sentences)


def builds(project: Project, method: Method) -> pd.DataFrame:
    rows = {tr("Now"): method.initial}
    rows |= {
        tr("{scenario}: after year {year}", scenario=shown_name(branch), year=year): added
        for branch, years in method.upgrades.items()
        for year, added in years.items()
        if any(added.values())
    }
    headings = {part.key: words.heading(FLOWS[part.name], keys.shown_unit(project, part.unit)) for part in PLAN_PARTS}
    table = pd.DataFrame(rows).T
    return table.loc[:, table.any()].rename(columns=headings).rename_axis(tr("When")).reset_index()


def methods(project: Project, study: GrowthPlan) -> pd.DataFrame:
    currency, least = project.finance.currency, study.methods[0].expected_npc
    rows = [
        {
            tr("Method"): method_label(method.name),
            words.heading(tr("Expected lifetime cost, NPC"), currency): method.expected_npc,
            words.heading(tr("Extra cost over the best plan"), "%"): round(
                100 * (method.expected_npc / (least or 1) - 1), 1
            ),
            tr("Scenarios in which a limit is not met"): words.listing([*map(shown_name, method.fails_in)], ""),
            words.heading(tr("Capital cost at the start"), currency): method.initial_capital,
            words.heading(tr("Solar PV at the start"), "kW"): method.initial["pv_kw"],
            words.heading(tr("Unmet demand"), "%"): 100 * method.unmet_fraction,
            **{
                words.heading(tr("Cost in the scenario “{scenario}”", scenario=shown_name(name)), currency): cost
                for name, cost in method.npc_by_branch.items()
            },
        }
        for method in study.methods
    ]
    return pd.DataFrame(rows)


def charted() -> tuple[str, ...]:
    """The names of the three figures that follow the scenario and the year in `by_year`."""
    return tr("Demand"), tr("Unmet demand"), tr("Fuel burnt")


def by_year(project: Project, method: Method) -> pd.DataFrame:
    """A row for each branch and year. The columns are the scenario, the year, the `charted` figures and the costs."""
    demand, unmet, fuel = map(words.heading, charted(), ("MWh", "%", project.generator.fuel_unit))
    tables = []
    for branch, years in method.years.items():
        columns = {
            tr("Scenario"): shown_name(branch),
            tr("Year"): years.index,
            demand: years["demand_kwh"] / 1000,
            unmet: 100 * years["unmet_kwh"] / years["demand_kwh"],
            fuel: years["fuel_used"],
        }
        tables.append(pd.DataFrame(columns | {say(COST_LABELS[kind]): years[kind] for kind in COSTS}))
    return pd.concat(tables, ignore_index=True)
