"""The parts of the day-ahead page."""

import datetime as dt

import pandas as pd
import streamlit as st

from mgcore import words
from mgcore.charts import day_ahead as charts
from mgcore.charts.operation import day_of_power
from mgcore.hours import TIMES
from mgcore.language import tr, worded
from mgcore.project import Project, keys
from mgcore.readers.tables.forecast import read_forecast
from mgcore.reports import day_ahead as report
from mgcore.reports.export import to_csv
from mgcore.studies.day_ahead.day import DayPlan
from mgcore.studies.day_ahead.stress import stress_cases
from mgcore.studies.day_ahead.week import forecast_week
from mgcore.ui.session import answers, state
from mgcore.ui.widgets import forms, numbers, show, uploads


def _keys(*names: str) -> list[str]:
    return [f"day_ahead.{name}" for name in names]


def _hours(hourly: pd.DataFrame) -> pd.DataFrame:
    return hourly.rename_axis("hour").reset_index()


def controls(project: Project, plan: DayPlan | None) -> None:
    first = TIMES[0].date()
    shown = first + dt.timedelta((project.day_ahead.day or (plan.day if plan else 1)) - 1)
    options = forms.bound("day_ahead.day", shown, lambda date: state.edit({"day_ahead.day": (date - first).days + 1}))
    label = tr("Day") if project.day_ahead.day else tr("Day (at first, the year's hardest day is shown)")
    day, year = st.columns([3, 1], gap="medium", vertical_alignment="center")
    with day:
        numbers.day_slider(label, **options)
    with year:
        forms.field("day_ahead.year")
    if project.utility.enabled:
        forms.field("day_ahead.cuts")
        st.caption(
            tr(
                "Write the power cuts like this: 06:00-08:30, 18:00-20:00. The best schedule prepares for these power "
                "cuts, but load following does not."
            )
        )
    with st.expander(tr("Rules for the day, and your own forecast")):
        forms.fields(*_keys("min_run_h", "quiet_from_h", "quiet_until_h", "start_soc", "end_rule", "max_unmet"))
        forms.fields(*_keys("movable_load", "time_limit_s"))
        st.caption(tr("Give a weight to each of the four objectives. Only the ratios between the weights matter."))
        forms.fields(*forms.keys_in("day_ahead.weights"), columns=4)
        uploads.one(tr("24-hour forecast (CSV)"), "forecast", lambda *file: state.edit(read_forecast(*file)))
        st.caption(
            tr(
                "The file needs the column {hour} (0 to 23) and any of these columns: {columns}. For a column that "
                "is missing, the values of the chosen day are used.",
                hour="`hour`",
                columns="`load_kw`, `pv_kw`, `wind_kw`, `ghi_w_m2`, `temp_c`, `wind_m_s`",
            )
        )
        if plan:
            template = _hours(plan.load_following.hourly[["load_kw", "pv_kw"]].round(3))
            show.download(tr("A forecast file to edit"), lambda: to_csv(template), "forecast.csv")
    if given := [keys.spec_of(f"day_ahead.forecast.{name}").label for name, held in project.day_ahead.forecast if held]:
        with st.container(horizontal=True, vertical_alignment="center"):
            inputs = words.listing([words.lower_first(label) for label in given])
            st.info(tr("These values come from your forecast: {inputs}.", inputs=inputs))
            st.button(tr("Remove the forecast"), on_click=state.replace_values, args=({"day_ahead.forecast": None},))


def schedule(project: Project, plan: DayPlan) -> None:
    titles = {
        tr("Best schedule"): tr("The whole day is planned in advance."),
        tr("Load following"): tr("The generator runs only when it is needed."),
    }
    days = zip(titles.items(), charts.both_days(plan), (plan.optimal, plan.load_following), st.columns(2), strict=True)
    for (title, note), figure, run, column in days:
        with column:
            show.chart(title, figure, _hours(run.hourly), note)
    left, right = st.columns(2)
    with left:
        show.table(tr("For the operator"), report.orders(plan))
        show.download(tr("A sheet to print"), lambda: report.sheet(project, plan), "schedule.html", type="secondary")
    with right:
        if plan.design.battery_kwh:
            show.chart(tr("Battery's state of charge"), charts.charge(plan))
        note = tr(
            "The running costs (OPEX) are fuel and maintenance. Load following ignores the quiet hours and the "
            "rule for the shortest run of the generator."
        )
        show.table(tr("The day in figures"), report.side_by_side(project, plan), note)


def stress(project: Project, plan: DayPlan) -> None:
    forms.fields(*_keys("shifted_load", "other_generator_kw"))
    question = state.for_search(project, "day_ahead")
    if not (cases := answers.on_request(tr("Run the stress cases"), stress_cases, question, plan.day, plan.design)):
        st.caption(
            tr(
                "The stress cases schedule the same day again: with little sun or wind, with a different demand, and "
                "with a generator of another size."
            )
        )
        return
    show.verdict(report.stress_verdict(project, cases))
    left, right = st.columns(2)
    with left:
        show.chart(tr("What each case costs"), charts.stress(cases, project.finance.currency))
    with right:
        case = cases[st.selectbox(tr("Case"), list(cases), 3, worded)]
        note = tr("The schedule is for this design: {design}.", design=case.design.describe())
        show.chart(
            tr("Best schedule for this case"), day_of_power(case.optimal.hourly), _hours(case.optimal.hourly), note
        )
        show.warnings(case.warnings)
    show.table(
        tr("Stress cases"),
        report.stress(project, cases),
        tr(
            "In each case, the schedule may have no more unmet demand than load following has, unless you set a "
            "limit. “All resized” means that the whole plant is sized again for that generator."
        ),
    )


def week(project: Project, plan: DayPlan) -> None:
    forms.fields(*_keys("sun_error", "wind_error", "load_error", "replan_h", "seed"))
    question = state.for_search(project, "day_ahead")
    if not (study := answers.on_request(tr("Run the week"), forecast_week, question, plan.day, plan.design)):
        st.caption(
            tr(
                "This test simulates one week. At regular intervals, it plans the next 24 hours from synthetic "
                "forecasts that have the errors above."
            )
        )
        return
    show.verdict(report.week_verdict(project, study))
    left, right = st.columns([2, 3])
    with left:
        show.chart(tr("Energy from the generator"), charts.week(study), note=tr("The forecasts are synthetic."))
    with right:
        show.table(
            tr("The week in figures"),
            report.week(project, study),
            tr(
                "These results are for one week and one random set of forecast errors. Try other days and other "
                "seeds too."
            ),
        )
