"""A day's schedule in sentences and tables."""

import html
from typing import Any

import pandas as pd

from mgcore import words
from mgcore.project import Project
from mgcore.studies.day_ahead.day import NOTICEABLE_KW, DayPlan
from mgcore.studies.day_ahead.horizon import Schedule
from mgcore.studies.day_ahead.week import WAYS, Week


def _saving(project: Project, plan: DayPlan) -> str:
    best, usual = plan.optimal, plan.load_following
    saved, fuel = usual.cost - best.cost, usual.fuel_used - best.fuel_used
    if abs(saved) <= 5e-4 * usual.cost:
        return "It costs the same as load following."
    money = words.amount(abs(saved), project.finance.currency)
    if saved < 0 or fuel < 0 or best.co2_kg > usual.co2_kg:
        return f"That costs {money} {'more' if saved < 0 else 'less'} than load following."
    burnt = words.amount(fuel, project.generator.fuel_unit)
    co2 = words.amount(usual.co2_kg - best.co2_kg, "kg")
    return f"Against load following, that saves {money}, {burnt} of fuel and {co2} of CO₂."


def verdict(project: Project, plan: DayPlan) -> str:
    spans = words.clock_spans(plan.optimal.hourly["generator_on"] > 0)
    day = words.day_of_year(plan.day) + f" of year {plan.year}" * (plan.year > 1)
    if not plan.design.generator_kw and plan.horizon.grid_on is not None:
        bought = words.amount(plan.optimal.import_kwh, "kWh")
        return f"On {day}, buy {bought} from the grid. {_saving(project, plan)}"
    if not plan.design.generator_kw:
        return f"On {day} there is no generator to run, so the battery follows the demand."
    if not spans:
        order = "leave the generator off"
    elif len(spans) <= 3:
        order = f"run the generator {words.listing(spans)}"
    else:
        order = f"run the generator for {plan.optimal.generator_hours:.0f} hours, in {len(spans)} spells"
    return f"On {day}, {order}. {_saving(project, plan)}"


def _about_the_grid(now: Any) -> str:
    if not hasattr(now, "grid_on"):
        return ""
    if not now.grid_on:
        return "The grid is off"
    if now.import_kw <= NOTICEABLE_KW:
        return "Take nothing from the grid"
    return f"Take {words.amount(now.import_kw, 'kW', 2)} from the grid"


def orders(plan: DayPlan) -> pd.DataFrame:
    """A row for each hour in which the operator has something to do."""
    rows, was_on, was_kw, soc = [], plan.starts_running, "", plan.start_soc
    was_told = ""
    for hour, now in enumerate(plan.optimal.hourly.itertuples()):
        output = words.amount(now.generator_kw, "kW", 2)
        steps = []
        if now.generator_on and not (was_on and output == was_kw):
            steps.append(f"{'Run' if was_on else 'Start'} the generator at {output}")
        elif not now.generator_on and (was_on or hour == 0) and plan.design.generator_kw:
            steps.append("Stop the generator" if was_on else "Leave the generator off")
        if (told := _about_the_grid(now)) != was_told:
            steps.append(was_told := told)
        if now.unmet_kw > NOTICEABLE_KW:
            steps.append(f"Shed {words.amount(now.unmet_kw, 'kW', 2)} for an hour")
        if abs(now.moved_kw) > 1e-3 * now.load_kw + NOTICEABLE_KW:
            more = "more" if now.moved_kw > 0 else "less"
            steps.append(f"Use {words.amount(abs(now.moved_kw), 'kW', 2)} {more} for an hour")
        if steps:
            rows.append((f"{hour:02d}:00", ". ".join(steps), f"{100 * soc:.0f} %"))
        was_on, was_kw, soc = bool(now.generator_on), output, now.soc
    rows.append(("24:00", "The day ends", f"{100 * soc:.0f} %"))
    table = pd.DataFrame(rows, columns=["Time", "What to do", "Battery by then"])
    return table if plan.design.battery_kwh else table.iloc[:, :2]


def sheet(project: Project, plan: DayPlan) -> str:
    """The orders as a page to print."""
    title = html.escape(f"{project.name}: schedule for {words.day_of_year(plan.day)}")
    notes = "".join(f"<p>{html.escape(line)}</p>" for line in plan.warnings)
    style = (
        "body{font:14pt sans-serif;margin:2em}table{border-collapse:collapse}td,th{padding:.4em 1em;text-align:left}"
    )
    table = orders(plan).assign(Done="").to_html(index=False)
    head = f'<!doctype html><meta charset="utf-8"><title>{title}</title><style>{style}</style>'
    return f"{head}<h1>{title}</h1>{table}{notes}"


def _figures(project: Project, run: Schedule) -> dict[str, float]:
    return {
        f"Running cost ({project.finance.currency})": run.cost,
        f"Fuel burnt ({project.generator.fuel_unit})": run.fuel_used,
        **({"Bought from the grid (kWh)": round(run.import_kwh, 4)} if "import_kw" in run.hourly else {}),
        "CO₂ emitted (kg)": run.co2_kg,
        "Generator running time (h)": run.generator_hours,
        "Starts": run.generator_starts,
        "Unmet demand (kWh)": round(run.unmet_kwh, 4),
        "Wasted energy (kWh)": round(run.dumped_kwh, 4),
        "Battery at the end (%)": 100 * run.end_soc,
        "Score": run.objective,
    }


def side_by_side(project: Project, plan: DayPlan) -> pd.DataFrame:
    runs = {"Best schedule": plan.optimal, "Load following": plan.load_following}
    table = pd.DataFrame({name: _figures(project, run) for name, run in runs.items()})
    return table.rename_axis("Figure").reset_index()


def stress(project: Project, cases: dict[str, DayPlan]) -> pd.DataFrame:
    currency = project.finance.currency
    rows = [
        {
            "Case": name + ("" if plan.proven else " (not proven best)"),
            f"Running cost ({currency})": plan.optimal.cost,
            f"With load following ({currency})": plan.load_following.cost,
            f"Fuel burnt ({project.generator.fuel_unit})": plan.optimal.fuel_used,
            "Unmet demand (kWh)": round(plan.optimal.unmet_kwh, 4),
            "Wasted energy (%)": 100 * plan.optimal.terms["dumped"],
            "Fossil share (%)": 100 * plan.optimal.terms["fossil"],
            "Score": plan.optimal.objective,
        }
        for name, plan in cases.items()
    ]
    return pd.DataFrame(rows)


def stress_verdict(project: Project, cases: dict[str, DayPlan]) -> str:
    usual = next(iter(cases.values()))
    same_plant = {name: plan for name, plan in cases.items() if plan.design == usual.design}
    name, worst = max(same_plant.items(), key=lambda case: (round(case[1].optimal.unmet_kwh, 3), case[1].optimal.cost))
    costs = [words.amount(plan.optimal.cost, project.finance.currency) for plan in (worst, usual)]
    shed_kwh = worst.optimal.unmet_kwh
    outcome = f"{words.amount(shed_kwh, 'kWh')} of demand is shed" if shed_kwh > NOTICEABLE_KW else "no demand is shed"
    return f"The hardest case is “{name}”: the day costs {costs[0]} in place of {costs[1]}, and {outcome}."


def week(project: Project, study: Week) -> pd.DataFrame:
    settled = f"Cost at an equal end charge ({project.finance.currency})"
    columns = {
        WAYS[way]: {settled: study.settled_cost[way]} | _figures(project, run) for way, run in study.runs.items()
    }
    return pd.DataFrame(columns).rename_axis("Figure").reset_index()


def week_verdict(project: Project, study: Week) -> str:
    def change(way: str) -> str:
        saved = study.settled_cost["load-following"] - study.settled_cost[way]
        return f"{'saves' if saved >= 0 else 'loses'} {words.amount(abs(round(saved, 2)), project.finance.currency)}"

    usual = words.amount(study.settled_cost["load-following"], project.finance.currency)
    return (
        f"The week from {words.day_of_year(study.day)} costs {usual} with load following. Planning on imperfect forecasts "
        f"{change('forecast')}, and planning with perfect foresight {change('perfect')}."
        + ("" if study.proven else " Some plans ran out of time, and are not proven best.")
    )
