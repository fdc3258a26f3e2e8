"""Upload a series, answer what the file leaves open, and see what was understood."""

from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from mgcore.charts import site as charts
from mgcore.charts.style import COLOURS
from mgcore.errors import InputError
from mgcore.hours import MONTHS
from mgcore.inputs.series import on_site_clock
from mgcore.project import keys, with_values
from mgcore.project.reading import ReadOptions
from mgcore.readers.download import download_weather, name_of
from mgcore.readers.services import SERVICES
from mgcore.readers.tables.asking import AmbiguousError, Asker
from mgcore.readers.tables.reading import Reading
from mgcore.readers.tables.series import changes_for, move_to, read_files_as
from mgcore.readers.tables.sheet import text_of
from mgcore.reports import files
from mgcore.studies.site import Profile
from mgcore.ui.inputs import column_map
from mgcore.ui.session import state
from mgcore.ui.widgets import show, uploads

_LABELS = {
    "weather": "Weather file",
    "load": "Demand file",
    "current": "Tidal current file",
    "hydro": "River flow file",
    "utility": "Log of cuts",
}
_ABOUT = {
    "weather": "EPW, PVGIS, NASA POWER, ERA5, Solargis, a weather station's export or any other table.",
    "load": "A log of one meter or many, monthly bills, a typical day, or an export of a tool such as HOMER. "
    "CSV, text or Excel.",
    "current": "Times and speeds, for at least two weeks.",
    "hydro": "Dates and flows, for at least a year. Name the unit in the heading.",
    "utility": "The start and end of each cut, a column of on and off, or a log of the voltage. "
    "It must cover at least a week.",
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


def _answer(table: str, option: str, choices: tuple[Any, ...], answers: dict[str, Any]) -> dict[str, Any]:
    """The options that the user's choice stands for. There are none until it is made."""
    spec, key = keys.spec_of(f"{table}.read.{option}"), f"answer:{table}:{option}"
    answer: Any
    if option == "seasons":
        months = {
            name: st.multiselect(show.escape(name), MONTHS, key=f"{key}:{name}", placeholder="Its months")
            for name in choices
        }
        answer = ";".join(f"{name}={','.join(each)}" for name, each in months.items() if each) or None
    elif option == "pick" or (option == "column" and table == "load" and len(choices) > 1):
        # Unlike picking every name, a sum leaves out exports and stops at a total.
        if not answers.get("sum") and st.checkbox("Add up all that are demand", key=f"{key}:all"):
            return {"sum": True}
        picks = st.multiselect(
            "Choose one or more" if answers.get("sum") else "Or choose one or more", choices, key=key
        )
        # An earlier answer may have picked the column, and this one the meters.
        option, answer = "pick", [*answers.get("pick", ()), *picks] if picks else None
    elif choices:
        names = {each: f"UTC{each:+g}".removesuffix("+0") for each in choices} if "utc" in option else spec.choices
        label = "The file's own clock" if "utc" in option else spec.label
        answer = st.radio(
            label, choices, None, lambda each: show.escape(str(names.get(each, each))), key, horizontal=True
        )
    else:
        answer = st.number_input(spec.label, 0.001, 1e8, None, key=key)
    return {} if answer is None else {option: answer}


def _ask(table: str, given: dict[str, bytes]) -> None:
    data = next(iter(given.values()))
    question, option, choices, answers = st.session_state[f"asked:{table}"]
    with st.container(border=True):
        st.warning(show.escape(f"{question} Until you answer, the project is unchanged."), icon=":material/help:")
        sheet = ReadOptions(sheet=answers.get("sheet") or (choices[0] if option == "sheet" else None))
        st.code("\n".join(line[:200] for line in text_of(data, Asker(table, sheet))[:4000].splitlines()[:10]), None)
        answer = _answer(table, option, choices, answers)
        if st.button("Read the file", type="primary", disabled=not answer):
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
    several = has_years and st.checkbox("I have several files, one for each year", key=f"several:{table}")
    with box:
        if several:
            given = uploads.several(f"{_LABELS[table]}s", table, partial(_read, table))
        else:
            file = uploads.one(_LABELS[table], table, lambda name, data: _read(table, {name: data}))
            given = dict([file] if file else [])
    if given and f"asked:{table}" in st.session_state:
        _ask(table, given)
    if given and table != "utility":
        _offer_mapping(table, given)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(_ABOUT[table])
        label = "Template" if table == "utility" else "Template for a year"
        show.download(label, lambda: files.year_template(table), f"synthetic_{table}_template.csv")
        if table == "load":
            show.download("Template for a day", files.day_template, "synthetic_day_template.csv")


def download() -> None:
    site, every_year = state.project().site, state.project().weather.every_year
    place = f"{site.latitude:g}°, {site.longitude:g}°"
    offer = f"Or get ten years of weather for {place}." if every_year else f"Or get a year of weather for {place}."
    st.caption(f"{offer} This sends those coordinates to the service.")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        service = st.selectbox("Service", list(SERVICES), format_func=SERVICES.__getitem__, width=280)
        pressed = st.button("Download the weather", icon=":material/cloud_download:")
    if pressed:
        try:
            with st.spinner("Downloading…"), show.progress():
                reading = download_weather(site, service, every_year=every_year)
                _use("weather", name_of(service, reading), reading)
        except InputError as error:
            st.error(show.escape(f"{error} The project keeps its weather."))
        else:
            st.rerun()


def _offer_place(facts: dict[str, Any]) -> None:
    site, changes = state.project().site, move_to(facts)
    if changes and max(abs(site.latitude - facts["latitude"]), abs(site.longitude - facts["longitude"])) > 0.05:
        where = f"{facts['latitude']:g}°, {facts['longitude']:g}° (UTC{changes['site.utc_offset_h']:+g})"
        st.button(f"Move the site to the file's place: {where}", on_click=state.edit, args=(changes,), type="primary")


def monthly_file() -> None:
    """For as long as the monthly means are still those that a file gave."""
    weather, name, reading = st.session_state.get("monthly-file", (None, "", None))
    if weather == state.project().weather:
        sunlight = f"{reading.figures['annual_ghi_kwh_m2']:,.0f} kWh/m² of sunlight a year"
        st.success(
            show.escape(f"From {name} ({reading.format}): {reading.columns}; {sunlight}. {' '.join(reading.warnings)}")
        )
        _offer_place(reading.figures)


def in_use(table: str) -> None:
    project = state.project()
    held = getattr(project, table)
    if held.source != "file":
        source = keys.spec_of(f"{table}.source").choices[held.source].lower()
        st.info(f"Until a file is uploaded, the project uses: {source}.")
        return
    st.success(show.escape(f"In use: {held.series.name}"))
    _offer_place(dict(held.series))
    has_own_charts = table in ("hydro", "utility")
    facts, day = [st.container()] * 2 if has_own_charts else st.columns(2, gap="medium")
    facts.markdown(
        "\n".join(
            f"- **{label}:** {show.plain(text)}" for label, text in files.understood(project, table).items() if text
        )
    )
    for name in sorted(files.hourly_names(project, table), key="temp_c".__eq__)[: 0 if has_own_charts else 1]:
        spec, part = keys.spec_of(f"{table}.series.{name}"), _COLOURS.get(name, "pv")
        hourly = on_site_clock(getattr(held.series, name), held.series, project.site.clock_offset_h)
        typical: pd.DataFrame = Profile(part, name, spec.unit, hourly, False, "").typical_day()
        with day:
            figure = charts.typical_day(typical, f"{spec.label} ({spec.unit})", COLOURS[part])
            show.chart(f"A typical day in the {_LABELS[table].lower()}", figure, typical)
