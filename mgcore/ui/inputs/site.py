"""Forms that describe the place: location, weather, demand and tide."""

from typing import Any

import streamlit as st

from mgcore import words, zones
from mgcore.charts.place import locator
from mgcore.inputs.checks import borrowed_weather, position_note, rough_weather_note
from mgcore.inputs.demand import metered_customers, typical_day_kw, village_day_kw
from mgcore.inputs.synthetic import STILL_AIR_M_S
from mgcore.language import advice, joined, say, tr, worded
from mgcore.project import bundled, keys, with_values
from mgcore.project.institution import KINDS
from mgcore.project.place import FOR_OTHER_SPEEDS, POSITION_KEYS, with_estimates
from mgcore.project.site import MONTHLY
from mgcore.reports import projects as report
from mgcore.ui.inputs import files as file_view
from mgcore.ui.inputs import survey as survey_form
from mgcore.ui.session import state
from mgcore.ui.views import site as site_view
from mgcore.ui.widgets import forms, show

_WIND, _HEIGHT = "weather.monthly_wind_m_s", "weather.wind_height_m"


def _confirm_position() -> None:
    state.edit({"sources": {key: text for key, text in state.project().sources.items() if key not in POSITION_KEYS}})


def location() -> None:
    entries, picture = st.columns([3, 2], gap="large")
    site = state.project().site
    with entries:
        forms.field("name")
        forms.fields(*forms.keys_in("site"), columns=2)
        if note := position_note(state.project()):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.info(show.escape(note), icon=":material/location_on:")
                st.button(tr("These coordinates are right for the village"), on_click=_confirm_position)
        if (offset_h := zones.standard_offset_h(site.latitude, site.longitude)) != site.clock_offset_h:
            zone = f"UTC{offset_h:+g} ({zones.zone_name(site.latitude, site.longitude)})"
            label = tr("Use this place's time zone: {zone}", zone=zone)
            st.button(show.escape(label), on_click=state.edit, args=({"site.utc_offset_h": offset_h},), type="primary")
        st.caption(
            tr(
                "If you move the site, estimated weather is updated for the new position. "
                "For any other weather, mgcore asks you what to do."
            )
        )
    with picture:
        show.chart(report.place(site), locator(site.latitude, site.longitude, 260), key="locator")


def _use_estimate() -> None:
    project = state.project()
    gone = {f"weather.{name}": None for name in (*MONTHLY, "series", "borrowed", "estimate")}
    changes: dict[str, Any] = gone | {"weather.source": "monthly", "weather.wind_height_m": None}
    if project.format_version == 1:  # it has no blank for the wind, and fills in no estimate by itself
        estimated = with_estimates({"site": project.site, "weather": {}})["weather"]
        changes |= {f"weather.{name}": value for name, value in estimated.items()}
        changes |= {"weather.monthly_wind_m_s": [STILL_AIR_M_S] * 12, "wind.enabled": False}
    state.replace_values(changes)


def ask_about_borrowed_weather() -> None:
    """The warning itself is among the page's."""
    if not borrowed_weather(project := state.project()):
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{tr('Which weather should this site have?')}**", width="content")
        st.button(tr("Use a rough estimate"), on_click=_use_estimate, type="primary")
        st.button(
            tr("Download or enter the site's weather"),
            on_click=st.session_state.update,
            args=({"site-tabs": tr("Weather")},),
        )
        if not borrowed_weather(with_values(project, {"weather.borrowed": None})):
            st.button(tr("Keep this weather"), on_click=state.edit, args=({"weather.borrowed": None},))


def _use_climate(name: str) -> None:
    climate = bundled.climates()[name]
    changes = {f"{table}.{key}": value for table in ("site", "weather") for key, value in climate[table].items()}
    sources = state.project().sources | dict.fromkeys(changes, climate["source"])
    state.replace_values(changes | {"sources": sources, "weather.borrowed": None})


def _edit_months(changes: dict[str, Any]) -> None:
    """Speeds that the user types must not inherit the height at which an example's were measured."""
    sources, speeds = state.project().sources, changes.get(_WIND)
    if speeds is not None and all(speed is None for speed in speeds):
        changes = {_WIND: None}
    elif speeds is not None and None not in speeds and _HEIGHT in sources:
        others = {key: source for key, source in sources.items() if key != _WIND}
        changes = changes | {_HEIGHT: None, "sources": others | {_HEIGHT: FOR_OTHER_SPEEDS}}
    state.edit(changes)


def _wind_height() -> None:
    forms.field(_HEIGHT)
    project = state.project()
    if project.sources.get(_HEIGHT) == FOR_OTHER_SPEEDS:
        height_m = project.weather.wind_height_m
        st.warning(tr("At what height were these wind speeds measured? Most are measured at 10 m."))
        st.button(
            tr("They were measured at {height}", height=words.amount(height_m, "m", 6)),
            on_click=state.edit,
            args=({_HEIGHT: height_m},),
        )


def weather() -> None:
    if forms.source("weather") == "file":
        left, right = st.columns(2, gap="medium")
        with left:
            file_view.upload("weather")
        with right:
            file_view.download()
        file_view.in_use("weather")
        if (series := state.project().weather.series) and series.wind_m_s and not series.wind_height_m:
            _wind_height()
        return
    file_view.monthly_file()
    left, right = st.columns([2, 1])
    with left:
        columns = {f"weather.{name}": state.entered(f"weather.{name}") or [None] * 12 for name in MONTHLY}
        forms.number_table(tr("Month"), words.months(), columns, _edit_months)
    with right:
        if rough := rough_weather_note(state.project().weather):
            st.info(say(joined(rough, advice("Download the real weather here, or type in better figures."))))
            file_view.download()
        else:
            st.button(tr("Use a rough offline estimate"), on_click=_use_estimate)
        st.caption(
            tr(
                "Type or paste the site's monthly means, from NASA POWER or the Global Solar Atlas for example. "
                "mgcore turns them into a **synthetic** hourly year with the same means. "
                "Wind speeds are needed only for wind turbines."
            )
        )
        _wind_height()
        for name, climate in bundled.climates().items() if state.project().format_version == 1 else ():
            label = tr("Move the site to {place}", place=climate["label"])
            st.button(label, on_click=_use_climate, args=(name,), help=say(climate["source"]))
    with st.expander(tr("How the synthetic year varies")):
        forms.fields(*forms.keys_in("weather", without=("file", "second_file", "source", "wind_height_m")))


def _customer(kind: str) -> None:
    count, energy, about = st.columns([3, 3, 4], vertical_alignment="bottom")
    with count:
        forms.field(f"load.customers.{kind}")
    with energy:
        forms.field(f"load.daily_kwh.{kind}", tr("Use per customer (kWh/day)"))
    about.markdown(report.stands_for(kind, getattr(state.project().load.daily_kwh, kind)))


def demand() -> None:
    source = forms.source("load")
    load = state.project().load
    if source == "file":
        file_view.upload("load")
        file_view.in_use("load")
        forms.fields("load.scale", *["load.planned_customers"] * bool(metered_customers(load)))
        return
    if source == "survey":
        survey_form.survey()
        return
    left, right = st.columns([3, 2] if source == "village" else [1, 2], gap="medium")
    if source == "village":
        by_kind = {keys.spec_of(f"load.customers.{kind}").label: kw for kind, kw in village_day_kw(load).items()}
        with left:
            for kind, _ in load.customers:
                _customer(kind)
            st.caption(
                tr(
                    "The daily load profiles come from the {tool} of NREL and Power Africa. "
                    "The load profiles of the last three kinds of customer are assumed.",
                    tool="Microgrid Load Profile Explorer",
                )
            )
    else:
        by_kind = {tr("Demand"): (day_kw := typical_day_kw(load))}
        typed = state.entered("load.profile_kw") or day_kw.round(3).tolist()
        with left:
            forms.number_table(tr("Hour"), [f"{hour:02d}:00" for hour in range(24)], {"load.profile_kw": typed})
    with right:
        site_view.average_day(by_kind, load.scale)
    forms.fields("load.scale", "load.daily_variation", "load.hourly_variation", "load.seed", columns=4)


def _serve(kind: str) -> None:
    state.edit({"institution.kind": kind or None})


def demand_over_time() -> None:
    with st.expander(tr("Demand growth and seasons")):
        years, months = st.columns([2, 1], gap="medium")
        with years:
            forms.fields(
                "load.first_year_share", "load.ramp_years", "load.growth_rate", "load.weekend_factor", columns=2
            )
            if not state.project().is_institution:
                forms.fields("load.price_elasticity", "load.at_tariff", "load.growth_always_waits", columns=2)
                guess = [] if state.project().layout.is_real else ["funding.distribution_losses"]
                forms.fields("load.with_losses", *guess, columns=2)
        with months:
            forms.number_table(
                tr("Demand by month"), words.months(), {"load.monthly_factors": state.entered("load.monthly_factors")}
            )
    with st.expander(tr("Critical load, and whom the project serves")):
        forms.fields("load.critical_share", "sizing.max_critical_unmet", "load.critical_reserve_h")
        names = {None: tr("A village")} | KINDS
        options = forms.bound("institution.kind", state.project().institution.kind or "", _serve)
        tip = forms.help_of("institution.kind")
        st.selectbox(
            tr("The project serves"),
            ["", *KINDS],
            format_func=lambda kind: worded(names[kind or None]),
            help=tip,
            width=300,
            **options,
        )
    with st.expander(tr("Short peaks and motors")):
        forms.fields(
            "load.brief_peak", "load.power_factor", "load.largest_motor_kw", "load.motor_start_kva_per_kw", columns=2
        )


def tide() -> None:
    source = forms.source("current")
    if source == "file":
        file_view.upload("current")
        file_view.in_use("current")
    elif source == "peaks":
        forms.fields("current.spring_peak_m_s", "current.neap_peak_m_s")
        st.caption(
            tr(
                "The hourly current that is made from these speeds is **synthetic**. "
                "It has the right tidal cycles, but not the real dates of the tides."
            )
        )
    else:
        st.caption(
            tr(
                "Use this for a coastal site with a strong tidal current. "
                "If no current is given, tidal turbines are left out."
            )
        )
