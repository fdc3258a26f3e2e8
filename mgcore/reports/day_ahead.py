"""A day's schedule in sentences and tables."""

import html
from typing import Any

import pandas as pd

from mgcore import words
from mgcore.language import current, say, tr, worded
from mgcore.project import Project
from mgcore.reports.names import shown_name
from mgcore.reports.plain import without_keys
from mgcore.studies.day_ahead.day import NOTICEABLE_KW, DayPlan
from mgcore.studies.day_ahead.horizon import Schedule
from mgcore.studies.day_ahead.week import WAYS, Week


def _saving(project: Project, plan: DayPlan) -> str:
    best, usual = plan.optimal, plan.load_following
    saved, fuel = usual.cost - best.cost, usual.fuel_used - best.fuel_used
    if abs(saved) <= 5e-4 * usual.cost:
        return tr("This costs the same as load following.")
    money = words.amount(abs(saved), project.finance.currency)
    if saved < 0:
        return tr("This costs {cost} more than load following.", cost=money)
    if fuel < 0 or best.co2_kg > usual.co2_kg:
        return tr("This costs {cost} less than load following.", cost=money)
    return tr(
        "Compared with load following, this saves {cost}, {fuel} of fuel and {co2} of CO₂.",
        cost=money,
        fuel=words.amount(fuel, project.generator.fuel_unit),
        co2=words.amount(usual.co2_kg - best.co2_kg, "kg"),
    )


def verdict(project: Project, plan: DayPlan) -> str:
    spans, day = words.clock_spans(plan.optimal.hourly["generator_on"] > 0), words.day_of_year(plan.day)
    if plan.year > 1:
        day = tr("{day} of year {year}", context="date", day=day, year=plan.year)
    if not plan.design.generator_kw and plan.horizon.grid_on is None:
        return tr("On {day} there is no generator to schedule, so the battery simply follows the demand.", day=day)
    if not plan.design.generator_kw:
        bought = words.amount(plan.optimal.import_kwh, "kWh")
        order = tr("On {day}, the best schedule buys {energy} from the grid.", day=day, energy=bought)
    elif not spans:
        order = tr("On {day}, the best schedule leaves the generator off.", day=day)
    elif len(spans) <= 3:
        order = tr("On {day}, the best schedule runs the generator {times}.", day=day, times=words.listing(spans))
    else:
        order = tr(
            "On {day}, the best schedule runs the generator for {hours} hours, in {periods} separate periods.",
            day=day,
            hours=words.fixed(plan.optimal.generator_hours),
            periods=len(spans),
        )
    return f"{order} {_saving(project, plan)}"


def _about_the_grid(now: Any) -> str:
    if not hasattr(now, "grid_on"):
        return ""
    if not now.grid_on:
        return tr("The grid is off")
    if now.import_kw <= NOTICEABLE_KW:
        return tr("Take no power from the grid")
    return tr("Take {power} from the grid", power=words.amount(now.import_kw, "kW", 2))


def _charge(soc: float) -> str:
    return words.amount(round(100 * soc), "%")


def orders(plan: DayPlan) -> pd.DataFrame:
    """A row for each hour in which the operator has something to do."""
    rows, was_on, was_kw, soc = [], plan.starts_running, "", plan.start_soc
    was_told = ""
    for hour, now in enumerate(plan.optimal.hourly.itertuples()):
        output = words.amount(now.generator_kw, "kW", 2)
        steps = []
        if now.generator_on and not (was_on and output == was_kw):
            steps.append(
                tr("Run the generator at {power}", power=output)
                if was_on
                else tr("Start the generator at {power}", power=output)
            )
        elif not now.generator_on and (was_on or hour == 0) and plan.design.generator_kw:
            steps.append(tr("Stop the generator") if was_on else tr("Leave the generator off"))
        if (told := _about_the_grid(now)) != was_told:
            steps.append(was_told := told)
        if now.unmet_kw > NOTICEABLE_KW:
            steps.append(tr("Switch off {power} of demand for one hour", power=words.amount(now.unmet_kw, "kW", 2)))
        if abs(now.moved_kw) > 1e-3 * now.load_kw + NOTICEABLE_KW:
            moved = words.amount(abs(now.moved_kw), "kW", 2)
            if now.moved_kw > 0:
                steps.append(tr("Increase the demand by {power} for one hour", power=moved))
            else:
                steps.append(tr("Reduce the demand by {power} for one hour", power=moved))
        if steps:
            rows.append((f"{hour:02d}:00", ". ".join(steps), _charge(soc)))
        was_on, was_kw, soc = bool(now.generator_on), output, now.soc
    rows.append(("24:00", tr("The day ends"), _charge(soc)))
    table = pd.DataFrame(rows, columns=[tr("Time", context="of day"), tr("What to do"), tr("Expected state of charge")])
    return table if plan.design.battery_kwh else table.iloc[:, :2]


def sheet(project: Project, plan: DayPlan) -> str:
    """The orders as a page to print."""
    title = html.escape(
        tr("{project}: schedule for {day}", project=shown_name(project.name), day=words.day_of_year(plan.day))
    )
    notes = "".join(f"<p>{html.escape(without_keys(line))}</p>" for line in plan.warnings)
    style = (
        "body{font:14pt sans-serif;margin:2em}table{border-collapse:collapse}td,th{padding:.4em 1em;text-align:left}"
    )
    table = orders(plan).assign(**{tr("Done"): ""}).to_html(index=False)
    head = f'<!doctype html><html lang="{current()}"><meta charset="utf-8"><title>{title}</title><style>{style}</style>'
    return f"{head}<h1>{title}</h1>{table}{notes}"


def _figures(project: Project, run: Schedule) -> dict[str, float]:
    bought = {words.heading(tr("Bought from the grid"), "kWh"): round(run.import_kwh, 4)}
    return {
        words.heading(tr("Running costs"), project.finance.currency): run.cost,
        words.heading(tr("Fuel burnt"), project.generator.fuel_unit): run.fuel_used,
        **(bought if "import_kw" in run.hourly else {}),
        words.heading(tr("CO₂ emissions"), "kg"): run.co2_kg,
        words.heading(tr("Generator running time"), "h"): run.generator_hours,
        tr("Generator starts"): run.generator_starts,
        words.heading(tr("Unmet demand"), "kWh"): round(run.unmet_kwh, 4),
        words.heading(tr("Excess energy"), "kWh"): round(run.dumped_kwh, 4),
        words.heading(tr("State of charge at the end"), "%"): 100 * run.end_soc,
        tr("Score (lower is better)"): run.objective,
    }


def side_by_side(project: Project, plan: DayPlan) -> pd.DataFrame:
    runs = {tr("Best schedule"): plan.optimal, tr("Load following"): plan.load_following}
    table = pd.DataFrame({name: _figures(project, run) for name, run in runs.items()})
    return table.rename_axis(tr("Figure")).reset_index()


def stress(project: Project, cases: dict[str, DayPlan]) -> pd.DataFrame:
    currency = project.finance.currency
    rows = [
        {
            tr("Case"): worded(name) if plan.proven else tr("{case} (not proven to be the best)", case=name),
            words.heading(tr("Running costs"), currency): plan.optimal.cost,
            words.heading(tr("Running costs with load following"), currency): plan.load_following.cost,
            words.heading(tr("Fuel burnt"), project.generator.fuel_unit): plan.optimal.fuel_used,
            words.heading(tr("Unmet demand"), "kWh"): round(plan.optimal.unmet_kwh, 4),
            words.heading(tr("Excess energy"), "%"): 100 * plan.optimal.terms["dumped"],
            words.heading(tr("Fossil share"), "%"): 100 * plan.optimal.terms["fossil"],
            tr("Score (lower is better)"): plan.optimal.objective,
        }
        for name, plan in cases.items()
    ]
    return pd.DataFrame(rows)


def stress_verdict(project: Project, cases: dict[str, DayPlan]) -> str:
    usual = next(iter(cases.values()))
    same_plant = {name: plan for name, plan in cases.items() if plan.design == usual.design}
    name, worst = max(same_plant.items(), key=lambda case: (round(case[1].optimal.unmet_kwh, 3), case[1].optimal.cost))
    cost, usual_cost = (words.amount(plan.optimal.cost, project.finance.currency) for plan in (worst, usual))
    hardest = tr(
        "The hardest case is “{case}”: the day costs {cost} instead of {usual_cost}.",
        case=name,
        cost=cost,
        usual_cost=usual_cost,
    )
    if (shed_kwh := worst.optimal.unmet_kwh) > NOTICEABLE_KW:
        outcome = tr("In that case, the unmet demand is {energy}.", energy=words.amount(shed_kwh, "kWh"))
    else:
        outcome = tr("In that case, there is no unmet demand.")
    return f"{hardest} {outcome}"


def week(project: Project, study: Week) -> pd.DataFrame:
    settled = words.heading(tr("Cost, adjusted to the same final state of charge"), project.finance.currency)
    columns = {
        say(WAYS[way]): {settled: study.settled_cost[way]} | _figures(project, run) for way, run in study.runs.items()
    }
    return pd.DataFrame(columns).rename_axis(tr("Figure")).reset_index()


def week_verdict(project: Project, study: Week) -> str:
    usual, currency = study.settled_cost["load-following"], project.finance.currency
    saved = {way: usual - cost for way, cost in study.settled_cost.items()}
    imperfect, perfect = (words.amount(abs(round(saved[way], 2)), currency) for way in ("forecast", "perfect"))
    sentences = [
        tr(
            "With load following, the week that starts on {day} costs {cost}.",
            day=words.day_of_year(study.day),
            cost=words.amount(usual, currency),
        ),
        tr("Planning with imperfect forecasts saves {saving}.", saving=imperfect)
        if saved["forecast"] >= 0
        else tr("Planning with imperfect forecasts costs {cost} more.", cost=imperfect),
        tr("Planning with perfect forecasts saves {saving}.", saving=perfect)
        if saved["perfect"] >= 0
        else tr("Planning with perfect forecasts costs {cost} more.", cost=perfect),
    ]
    if not study.proven:
        sentences.append(
            tr("Some searches reached their time limit, so their schedules are not proven to be the best.")
        )
    return " ".join(sentences)
