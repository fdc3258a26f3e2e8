"""Upload a series, answer what the file leaves open, and see what was understood."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from mgcore import words
from mgcore.charts import site as charts
from mgcore.charts.style import COLOURS
from mgcore.errors import InputError
from mgcore.hours import MONTHS
from mgcore.inputs.series import on_site_clock
from mgcore.language import msg, say, tr, worded
from mgcore.project import keys, with_values
from mgcore.project.reading import ReadOptions
from mgcore.readers.download import download_weather, name_of
from mgcore.readers.services import SERVICES
from mgcore.readers.tables.asking import AmbiguousError, Asker
from mgcore.readers.tables.reading import Reading, clock_name
from mgcore.readers.tables.series import changes_for, move_to, read_files_as
from mgcore.readers.tables.sheet import text_of
from mgcore.reports import files
from mgcore.studies.site import Profile
from mgcore.ui.inputs import column_map
from mgcore.ui.session import state
from mgcore.ui.widgets import numbers, show, uploads

_LABELS = {
    "weather": msg("Weather file"),
    "load": msg("Demand file"),
    "current": msg("Tidal current file"),
    "hydro": msg("River flow file"),
    "utility": msg("Log of power cuts"),
}
_LABELS_OF_SEVERAL = {"weather": msg("Weather files"), "hydro": msg("River flow files")}
_DAY_TITLES = {
    "weather": msg("A typical day in the weather file"),
    "load": msg("A typical day in the demand file"),
    "current": msg("A typical day in the tidal current file"),
}
_ABOUT = {
    "weather": msg(
        "The file can be EPW, an export of PVGIS, NASA POWER, ERA5, Solargis or a weather station, or any other table."
    ),
    "load": msg(
        "The file can be a log of one meter or many, monthly bills, a typical day, or an export of a tool such as "
        "HOMER. It can be CSV, text or Excel."
    ),
    "current": msg("The file must give times and speeds for at least two weeks."),
    "hydro": msg("The file must give dates and flows for at least a year. Name the unit in the heading."),
    "utility": msg(
        'The file can give the start and end of each power cut, a column of "on" and "off", or a log of the '
        "voltage. It must cover at least a week."
    ),
}
_COLOURS = {"load_kw": "served", "speed_m_s": "tidal", "wind_m_s": "wind", "wind_per_kw": "wind"}


def _use(table: str, name: str, reading: Reading) -> None:
    changes = changes_for(state.project(), table, name, reading)
    if table in ("weather", "hydro"):  # the new file may not have that year
        changes["weather.only_year"] = None
    with_values(state.project(), changes)  # so that a refusal is shown at the file, and leaves no draft
    state.edit(changes)
    if "series" not in reading.values:
        state.visit().epoch += 1
        st.session_state["monthly-file"] = (state.project().weather, name, reading)


def _read(table: str, given: dict[str, bytes], answers: dict[str, Any] | None = None) -> None:
    """Several files are read with the same answers, and the first is shown."""
    st.session_state.pop(f"asked:{table}", None)
    project, data = state.project(), next(iter(given.values()))
    # These two decide what the table is, so they outlast a new choice of columns.
    shape = {option: answer for option, answer in (answers or {}).items() if option in ("sheet", "seasons")}
    if answers is None or shape != st.session_state.get(f"table:{table}", (None, None))[1]:  # else it is the same table
        st.session_state[f"table:{table}"] = (column_map.preview_of(table, data, shape), shape)
    try:
        how = (ReadOptions(**answers or {}), True, None, None, project.weather.every_year)
        _use(table, *read_files_as(table, given, project.site, *how))
    except AmbiguousError as error:
        if error.option == "map":  # a refusal opens the form that answers it
            raise
        st.session_state[f"asked:{table}"] = (error.question, error.option, error.choices, answers or {})


def _choice_name(option: str, choice: Any, labels: Mapping[str, str]) -> str:
    if option == "file_utc_offset":
        return clock_name(choice)
    if option == "unit":
        return words.unit(choice)
    return say(labels[choice]) if choice in labels else str(choice)


def _answer(table: str, option: str, choices: tuple[Any, ...], answers: dict[str, Any]) -> dict[str, Any]:
    """The options that the user's choice stands for. There are none until it is made."""
    spec, key = keys.spec_of(f"{table}.read.{option}"), f"answer:{table}:{option}"
    answer: Any
    if option == "seasons":
        shown = dict(zip(MONTHS, words.months(), strict=True))
        months = {
            name: st.multiselect(
                show.escape(name), MONTHS, None, shown.__getitem__, f"{key}:{name}", placeholder=tr("Choose its months")
            )
            for name in choices
        }
        answer = ";".join(f"{name}={','.join(each)}" for name, each in months.items() if each) or None
    elif option == "pick" or (option == "column" and table == "load" and len(choices) > 1):
        # Unlike picking every name, a sum leaves out exports and stops at a total.
        if not answers.get("sum") and st.checkbox(tr("Add up all that measure demand"), key=f"{key}:all"):
            return {"sum": True}
        picks = st.multiselect(
            tr("Choose one or more") if answers.get("sum") else tr("Or choose one or more"),
            choices,
            key=key,
            placeholder=tr("Choose"),
        )
        # An earlier answer may have picked the column, and this one the meters.
        option, answer = "pick", [*answers.get("pick", ()), *picks] if picks else None
    elif choices:
        names = {each: show.escape(_choice_name(option, each, spec.choices)) for each in choices}
        answer = st.radio(say(spec.label), choices, None, names.__getitem__, key, horizontal=True)
    else:
        answer = numbers.number(say(spec.label), 0.001, 1e8, None, key=key)
    return {} if answer is None else {option: answer}


def _ask(table: str, given: dict[str, bytes]) -> None:
    data = next(iter(given.values()))
    question, option, choices, answers = st.session_state[f"asked:{table}"]
    with st.container(border=True):
        waiting = tr("Until you answer, the project is unchanged.")
        st.warning(show.escape(f"{say(question)} {waiting}"), icon=":material/help:")
        sheet = ReadOptions(sheet=answers.get("sheet") or (choices[0] if option == "sheet" else None))
        st.code("\n".join(line[:200] for line in text_of(data, Asker(table, sheet))[:4000].splitlines()[:10]), None)
        answer = _answer(table, option, choices, answers)
        if st.button(tr("Read the file"), type="primary", disabled=not answer):
            uploads.attempt(table, lambda: _read(table, given, answers | answer))
            st.rerun()


def _offer_mapping(table: str, given: dict[str, bytes]) -> None:
    name = next(iter(given))
    preview, shape = st.session_state.get(f"table:{table}", (None, {}))
    if preview is not None and (told := column_map.form(table, preview, name, f"refused:{table}" in st.session_state)):
        uploads.attempt(table, lambda: _read(table, given, shape | told))
        st.rerun()


def upload(table: str) -> None:
    box, has_years = st.container(), table in ("weather", "hydro") and state.project().weather.every_year
    several = has_years and st.checkbox(tr("I have several files, one for each year"), key=f"several:{table}")
    with box:
        if several:
            given = uploads.several(say(_LABELS_OF_SEVERAL[table]), table, partial(_read, table))
        else:
            file = uploads.one(say(_LABELS[table]), table, lambda name, data: _read(table, {name: data}))
            given = dict([file] if file else [])
    if given and f"asked:{table}" in st.session_state:
        _ask(table, given)
    if given and table != "utility":
        _offer_mapping(table, given)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(say(_ABOUT[table]))
        label = tr("Template") if table == "utility" else tr("Template for a year")
        show.download(label, lambda: files.year_template(table), f"synthetic_{table}_template.csv")
        if table == "load":
            show.download(tr("Template for a day"), files.day_template, "synthetic_day_template.csv")


def _coordinates(latitude: float, longitude: float) -> str:
    return tr("{latitude}°, {longitude}°", latitude=float(latitude), longitude=float(longitude))


def download() -> None:
    site, every_year = state.project().site, state.project().weather.every_year
    place = _coordinates(site.latitude, site.longitude)
    offer = (
        tr("Or download ten years of weather for {coordinates}.", coordinates=place)
        if every_year
        else tr("Or download one year of weather for {coordinates}.", coordinates=place)
    )
    st.caption(" ".join([offer, tr("This sends those coordinates to the service.")]))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        names = {name: worded(label) for name, label in SERVICES.items()}
        service = st.selectbox(tr("Service"), list(names), format_func=names.__getitem__, width=280)
        pressed = st.button(tr("Download the weather"), icon=":material/cloud_download:")
    if pressed:
        try:
            with st.spinner(tr("Downloading…")), show.progress():
                reading = download_weather(site, service, every_year=every_year)
                _use("weather", name_of(service, reading), reading)
        except InputError as error:
            st.error(show.escape(" ".join([say(str(error)), tr("The project keeps its weather.")])))
        else:
            st.rerun()


def _offer_place(facts: dict[str, Any]) -> None:
    site, changes = state.project().site, move_to(facts)
    if changes and max(abs(site.latitude - facts["latitude"]), abs(site.longitude - facts["longitude"])) > 0.05:
        place, clock = _coordinates(facts["latitude"], facts["longitude"]), f"UTC{changes['site.utc_offset_h']:+g}"
        label = tr("Move the site to the file's place: {coordinates} ({clock})", coordinates=place, clock=clock)
        st.button(label, on_click=state.edit, args=(changes,), type="primary")


def monthly_file() -> None:
    """For as long as the monthly means are still those that a file gave."""
    weather, name, reading = st.session_state.get("monthly-file", (None, "", None))
    if weather == state.project().weather:
        found = tr(
            "From {file} ({format}): {columns}. The sunlight is {sunlight} kWh/m² per year.",
            file=name,
            format=reading.format,
            columns=files.said_in_parts(reading.columns),
            sunlight=words.fixed(reading.figures["annual_ghi_kwh_m2"]),
        )
        st.success(show.escape(" ".join([found, *map(say, reading.warnings)])))
        _offer_place(reading.figures)


def in_use(table: str) -> None:
    project = state.project()
    held = getattr(project, table)
    if held.source != "file":
        source = words.lower_first(keys.spec_of(f"{table}.source").choices[held.source])
        st.info(tr("Until a file is uploaded, the project uses: {source}.", source=source))
        return
    st.success(show.escape(tr("In use: {file}", file=held.series.name)))
    _offer_place(dict(held.series))
    has_own_charts = table in ("hydro", "utility")
    facts, day = [st.container()] * 2 if has_own_charts else st.columns(2, gap="medium")
    found = {label: show.plain(text) for label, text in files.understood(project, table).items() if text}
    facts.markdown("\n".join(f"- **{words.labelled(label, '').strip()}** {text}" for label, text in found.items()))
    for name in sorted(files.hourly_names(project, table), key="temp_c".__eq__)[: 0 if has_own_charts else 1]:
        spec, part = keys.spec_of(f"{table}.series.{name}"), _COLOURS.get(name, "pv")
        hourly = on_site_clock(getattr(held.series, name), held.series, project.site.clock_offset_h)
        typical: pd.DataFrame = Profile(part, name, spec.unit, hourly, False, "").typical_day()
        with day:
            figure = charts.typical_day(typical, words.heading(spec.label, spec.unit), COLOURS[part])
            show.chart(say(_DAY_TITLES[table]), figure, typical)
