"""The views of the Sensitivity page."""

import streamlit as st

from mgcore import words
from mgcore.charts import sensitivity as charts
from mgcore.engine.results import Sizes
from mgcore.language import msg, say, tr
from mgcore.project import Project, keys
from mgcore.reports import sensitivity as report
from mgcore.reports.labels import FIGURES, input_figure
from mgcore.reports.tables import HEADLINE
from mgcore.studies.case import Case, variable_keys
from mgcore.studies.sensitivity.many_years import size_for_many_years
from mgcore.studies.sensitivity.monte_carlo import monte_carlo
from mgcore.studies.sensitivity.sweep import MAX_VALUES, PRESETS, even_values, sensitivity, usual_range
from mgcore.studies.sensitivity.tornado import tornado
from mgcore.studies.sensitivity.two_way import MAX_SIDE, two_way_map
from mgcore.ui.session import answers, state
from mgcore.ui.widgets import adopt, forms, numbers, show

_PRESET_KEYS = [preset.key for preset in PRESETS.values()]


def _held_design(name: str, at_first: bool) -> Sizes | None:
    options = {False: tr("Find the best design each time"), True: tr("Keep the project's design")}
    hold = st.radio(
        tr("As inputs change"),
        list(options),
        int(at_first),
        options.__getitem__,
        f"hold:{name}",
        persist_state="session",
    )
    result = answers.current_design() if hold else None
    return result.design if result else None


def _pick_values(project: Project, name: str, label: str, first: str, count: int) -> tuple[str, tuple[float, ...]]:
    """An input and evenly spaced values for it. The paper's own sweeps head the list."""
    choices = list(dict.fromkeys([*_PRESET_KEYS, *variable_keys()]))
    key = st.selectbox(
        label,
        choices,
        choices.index(first),
        format_func=lambda key: say(input_figure(key).label),
        key=f"{name}:key",
        persist_state="session",
        help=tr("Choose any numeric input. Type to search the list."),
        width=300,
    )
    unit, ends = keys.unit_of(project, key), []
    labels = {"from": tr("From", context="range"), "to": tr("To", context="range")}
    for (end, word), usual in zip(labels.items(), usual_range(project, key), strict=True):
        shown = numbers.number(
            show.escape(words.heading(word, unit)),
            value=forms.to_shown(key, usual),
            key=f"{name}:{end}:{key}:{usual}",
            persist_state="session",
            width=140,
        )
        ends.append(forms.from_shown(key, shown) or 0.0)
    values = even_values(min(ends), max(ends), count)
    whole = keys.spec_of(key).kind == "integer"
    return key, tuple(dict.fromkeys(round(value) if whole else value for value in values))


def _offer(case: Case, name: str) -> None:
    if case.result:
        adopt.offer(
            case.result, name, case.settings, tr("If you use this design, the project also takes these input values.")
        )
    else:
        st.info(show.escape(tr("No design meets the limits here.") + " " + say(case.reason)))


def _choose(project: Project, key: str, values: tuple[float, ...], name: str) -> int:
    figure, now = input_figure(key), keys.value_of(project, key) or 0
    return st.selectbox(
        show.escape(tr("Show the design for: {input}", input=words.lower_first(figure.label))),
        range(len(values)),
        min(range(len(values)), key=lambda place: abs(values[place] - now)),
        format_func=lambda place: figure.text(values[place], project),
        key=f"{name}:{key}:{values}",
        width=320,
    )


def one_input(project: Project) -> None:
    answer = st.container()
    with st.container(horizontal=True, border=True):
        count = st.session_state.get("sweep:count", 11)
        first = "generator.fuel_price" if project.allows("generator") else "battery.cost_per_kwh"
        key, values = _pick_values(project, "sweep", tr("Input to vary"), first, count)
        numbers.number(tr("Number of values"), 2, MAX_VALUES, 11, key="sweep:count", persist_state="session", width=110)
        held = _held_design("sweep", at_first=False)
    is_weight = key.startswith("sizing.weights.")
    with answer:
        study = answers.attempt(sensitivity, state.for_search(project), key, values, held, is_weight)
        if not study:
            return
        show.verdict(report.sweep_verdict(project, study))
    if is_weight:
        st.caption(tr("The other four weights are equal, and all five add up to 1."))
    left, right = st.columns(2, gap="medium")
    table = report.sweep_table(project, study)
    with left:
        show.chart(tr("Cost of generation"), charts.sweep_figure(project, study, "lcoe"), table)
    with right:
        show.chart(tr("Sizes"), charts.sweep_sizes(project, study), table)
    other, design = st.columns(2, gap="medium")
    with other:
        name = st.selectbox(
            tr("Also show"), HEADLINE[1:], 2, format_func=lambda name: say(FIGURES[name].label), width=320
        )
        show.chart(FIGURES[name].label, charts.sweep_figure(project, study, name), key="sweep-other")
    with design:
        _offer(study.cases[_choose(project, key, values, "sweep")], "sweep")
    show.table(tr("Results for every value"), table)


def main_inputs(project: Project) -> None:
    answer = st.container()
    swing, mode = st.container(border=True).columns([1, 2])
    with swing:
        forms.field("sensitivity.swing")
    with mode:
        held = _held_design("tornado", at_first=True)
    with answer:
        if not (study := answers.attempt(tornado, state.for_search(project, "sensitivity"), held)):
            return
        show.verdict(report.tornado_verdict(project, study))
    table = report.tornado_table(project, study)
    note = tr(
        "The line is the cost with the present inputs. A bar is missing if the input has no effect, or if no design "
        "meets the limits."
    )
    show.chart(
        tr("Cost of generation as each input changes (tornado chart)"), charts.tornado(project, study), table, note
    )
    show.table(tr("The tornado chart's figures"), table)


def two_inputs(project: Project) -> None:
    with st.container(border=True):
        count = st.session_state.get("map:count", 5)
        with st.container(horizontal=True):
            across = _pick_values(project, "map-x", tr("Horizontal axis"), "generator.fuel_price", count)
            numbers.number(
                tr("Values on each axis"), 2, MAX_SIDE, 5, key="map:count", persist_state="session", width=140
            )
        with st.container(horizontal=True):
            up = _pick_values(project, "map-y", tr("Vertical axis"), "battery.cost_per_kwh", count)
    if not (study := answers.on_request(msg("Draw the map"), two_way_map, state.for_search(project), *across, *up)):
        st.caption(
            tr("The map shows which kind of system wins for each pair of values. It takes a few seconds to draw.")
        )
        return
    show.verdict(report.two_way_verdict(study))
    colours = {True: tr("Winning system"), False: tr("Cost of generation")}
    by_kind = st.radio(
        tr("Colour by"), list(colours), format_func=colours.__getitem__, key="map:colour", horizontal=True
    )
    note = tr(
        "The numbers are the cost of generation (LCOE), in {unit}. For each cell, a design with no generator and a "
        "generator alone are also tried. Your weights decide which system wins.",
        unit=words.unit(FIGURES["lcoe"].unit_in(project)),
    )
    show.chart(
        tr("The best system"), charts.two_way(project, study, by_kind), report.two_way_table(project, study), note
    )
    with st.container(horizontal=True):
        column = _choose(project, study.x_key, study.x_values, "map-x")
        row = _choose(project, study.y_key, study.y_values, "map-y")
    _offer(study.cases[row * len(study.x_values) + column], "map")


def many_futures(project: Project) -> None:
    answer = st.container()
    with st.container(border=True):
        forms.fields(*forms.keys_in("sensitivity", without=("swing", "demand_years")))
    with answer:
        result = answers.current_design()
        study = result and answers.attempt(monte_carlo, state.for_search(project, "sensitivity"), result.design)
        if not study:
            return
        show.verdict(report.monte_carlo_verdict(project, study))
    spread, figures = st.columns(2, gap="medium")
    with spread:
        show.chart(tr("Cost of generation over all futures (Monte Carlo)"), charts.futures(project, study), study.draws)
    with figures:
        note = tr("The design has {equipment}.", equipment=study.design.describe()) + " "
        note += tr("One future in ten is below P10, and one in ten is above P90.")
        show.table(tr("The likely range"), report.percentiles_table(project, study), note)


def many_years(project: Project) -> None:
    st.caption(
        tr(
            "This study sizes one design for several synthetic years of demand. The design must meet the limits in "
            "each year."
        )
    )
    forms.fields("sensitivity.demand_years")
    if study := answers.on_request(
        msg("Size for all the years"), size_for_many_years, state.for_search(project, "sensitivity")
    ):
        show.verdict(report.many_years_verdict(project, study))
        adopt.offer(study.result, "years")
        show.table(tr("That design, year by year"), report.many_years_table(project, study))
