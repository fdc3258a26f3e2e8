"""The form for a new village or institution."""

from typing import Any

import streamlit as st

from mgcore import words
from mgcore.errors import InputError
from mgcore.geography import countries
from mgcore.geography.places import Place
from mgcore.inputs.demand import daily_kwh
from mgcore.language import msg, say, tr
from mgcore.project import Project, bundled, keys
from mgcore.project.schema import FORMAT_VERSION
from mgcore.project.site import Customers
from mgcore.reports import projects as report
from mgcore.studies.new_institution import new_institution
from mgcore.studies.new_village import (
    MOST_HOMES,
    new_project,
    split_homes,
    usual_others,
    with_downloaded_weather,
    with_place_source,
)
from mgcore.ui import frame
from mgcore.ui.inputs import currency as currency_forms
from mgcore.ui.inputs import new_institution as institution_form
from mgcore.ui.inputs import place as place_form
from mgcore.ui.inputs.new_institution import KEPT, amount_box, entry
from mgcore.ui.session import state
from mgcore.ui.widgets import numbers, show

_SHOPS = "small_shop"
_VILLAGE, _INSTITUTION = "village", "institution"
_SERVED = {_VILLAGE: msg("A village"), _INSTITUTION: msg("One institution")}


def _suggest_currency() -> None:
    """Once a price is typed, its currency is the user's."""
    if entry("diesel") is None and entry("rate") is None and not entry("chose"):
        try:
            st.session_state["new:currency"] = countries.currency_at(*place_form.chosen()[:2])
        except InputError:
            return


_UNNAMED = {
    "hospital": msg("My hospital"),
    "clinic": msg("My clinic"),
    "school": msg("My school"),
    "camp": msg("My camp"),
    "farm": msg("My farm"),
}


def _suggested(kind: str) -> int:
    homes = entry("homes") or 0
    return (split_homes(homes) | (usual_others(homes) if entry("mix") else {})).get(kind, 0)


def _daily_kwh(kind: str) -> float | None:
    """As typed, or else as a new project has it."""
    typed = entry(f"kwh:{kind}")
    return getattr(keys.default_project(FORMAT_VERSION).load.daily_kwh, kind) if typed is None else typed


def _count(kind: str, label: str, **look: Any) -> None:
    hint = str(_suggested(kind))
    numbers.number(label, 0, MOST_HOMES, None, key=f"new:{kind}", placeholder=hint, **KEPT, **look)


def _customers() -> None:
    homes, shops = st.columns(2)
    mixed = tr("Of every ten homes, six are assumed to have a low income, three a middle income and one a high income.")
    with homes:
        numbers.number(tr("Homes"), 0, MOST_HOMES, None, key="new:homes", help=mixed, **KEPT)
    with shops:
        _count(_SHOPS, tr("Shops"), help=report.stands_for(_SHOPS, _daily_kwh(_SHOPS)))
    st.session_state.setdefault("new:mix", True)
    st.checkbox(tr("Add a usual mix of businesses and public buildings"), key="new:mix", **KEPT)
    if entry("mix"):
        labels = {kind: keys.spec_of(f"load.customers.{kind}").label for kind in usual_others(0)}
        added = [
            words.labelled(label, words.fixed(_suggested(kind))) + "."
            for kind, label in labels.items()
            if _suggested(kind)
        ]
        st.caption(" ".join([tr("This mix is assumed, and any number that you type replaces it."), *added]))
    with st.expander(tr("Count each kind of customer, and set what it uses")):
        for kind in Customers.model_fields:
            label, use = keys.spec_of(f"load.customers.{kind}").label, keys.spec_of(f"load.daily_kwh.{kind}")
            about, count, energy = st.columns([5, 2, 2], vertical_alignment="center")
            about.markdown(f"**{say(label)}**  \n{report.stands_for(kind, _daily_kwh(kind))}")
            if kind != _SHOPS:
                with count:
                    _count(kind, tr("How many"))
            usual = words.short(daily_kwh(keys.default_project(FORMAT_VERSION).load, kind))
            options = {"key": f"new:kwh:{kind}", "placeholder": usual, **KEPT}
            with energy:
                numbers.number(tr("kWh per day each"), 0.0, use.high, None, **options)


def _money() -> None:
    name, rate, diesel = st.columns(3, vertical_alignment="bottom")
    st.session_state.setdefault("new:currency", "USD")
    with name:
        chose = {"on_change": st.session_state.update, "args": ({"new:chose": True},)}
        currency = currency_forms.currency_box(tr("Currency"), key="new:currency", **chose, **KEPT)
    with rate:
        known = currency_forms.rate_box(currency, key="new:rate", **KEPT)
    usual = keys.default_project(FORMAT_VERSION).generator.fuel_price * (known or 0)
    with diesel:
        numbers.number(
            show.escape(tr("Diesel price ({currency} per litre)", currency=currency)),
            0.0,
            value=None,
            key="new:diesel",
            placeholder=tr("{value}, assumed", value=words.short(usual)) if usual else "",
            help=tr("The price includes delivery to the site."),
            **KEPT,
        )
    if entry("rate") is None:
        currency_forms.about_an_empty_rate(currency)


def _project() -> Project:
    place, currency = place_form.chosen(), currency_forms.as_code(entry("currency")) or "USD"
    typed = {
        "finance.currency": currency,
        "finance.exchange_rate": entry("rate") if currency != "USD" else None,
        "generator.fuel_price": entry("diesel"),
        "utility.hours_a_day": entry("grid_hours") or None,
    }
    if entry("whom") != _INSTITUTION:
        return with_place_source(_village(place, typed), place)
    arguments, more = institution_form.entered()
    name = (entry("name") or "").strip() or say(_UNNAMED[arguments["kind"]])
    return with_place_source(new_institution(name, *place[:2], **arguments, settings=_given(typed | more)), place)


def _given(typed: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in typed.items() if value is not None}


def _village(place: Place, typed: dict[str, Any]) -> Project:
    counts = {kind: count for kind in Customers.model_fields if (count := entry(kind)) is not None}
    homes, split = entry("homes"), [kind for kind in split_homes(0) if kind in counts]
    if homes is None and not counts:
        raise InputError(msg("Give the number of homes."))
    if split:  # the kinds that were not counted share what is left
        left = (homes or 0) - sum(counts[kind] for kind in split)
        if homes is not None and (left < 0 or (left and len(split) == len(split_homes(0)))):
            raise InputError(
                msg(
                    "The kinds of home add up to {total}, but the village has {homes} homes.",
                    total=words.fixed(homes - left),
                    homes=words.fixed(homes),
                )
            )
        rest = [kind for kind in split_homes(0) if kind not in split]
        counts |= dict.fromkeys(rest, 0) | dict.fromkeys(rest[-1:], max(0, left))
    typed = typed | {
        **{f"load.customers.{kind}": count for kind, count in counts.items()},
        **{f"load.daily_kwh.{kind}": entry(f"kwh:{kind}") for kind in bundled.customers()["watts"]},
    }
    name = (entry("name") or "").strip() or tr("My village")
    homes = sum(counts[kind] for kind in split) if homes is None else homes
    return new_project(name, *place[:2], homes, usual_mix=bool(entry("mix")), settings=_given(typed))


def _design(download: bool) -> None:
    try:
        project, failure = _project(), ""
    except InputError as error:
        st.error(show.plain(str(error)), icon=":material/error:")
        return
    if download:
        with st.spinner(tr("Downloading the weather") + "…"), show.progress():
            project, failure = with_downloaded_weather(project)
    state.open_project(project, own=True, cases={})
    if failure:
        state.tell(failure, "warning")
    for key in [key for key in st.session_state if str(key).startswith("new:")]:
        del st.session_state[key]  # the next village inherits nothing from this one
    frame.go_to("overview")


def form() -> None:
    entries, picture = st.columns([3, 2], gap="large")
    with entries:
        st.session_state.setdefault("new:whom", _VILLAGE)
        options = {"required": True, "key": "new:whom", "label_visibility": "collapsed", **KEPT}
        served = st.segmented_control(
            tr("The project serves"), list(_SERVED), format_func=lambda whom: say(_SERVED[whom]), **options
        )
        is_village = served != _INSTITUTION
        name, place = st.columns(2)
        name.text_input(tr("Name"), max_chars=120, key="new:name", placeholder=tr("My village") * is_village, **KEPT)
        with place:
            place_form.box(_suggest_currency)
        place_form.matches(_suggest_currency)
        if is_village:
            _customers()
        else:
            institution_form.fields()
        tip = tr("If the national grid reaches the site, give the hours of power that it supplies on an average day.")
        amount_box(
            tr("Hours of grid power per day"), "grid_hours", 24.0, help=tip, placeholder=tr("No grid"), width=240
        )
        _money()
    with picture:
        place_form.small_map()
    with st.container(horizontal=True):
        download = st.button(tr("Download the weather and design"), type="primary", icon=":material/cloud_download:")
        offline = st.button(tr("Design with a rough offline estimate"))
    st.markdown(
        tr(
            "The download sends the coordinates, and nothing else, to the European Commission's PVGIS service. "
            "If it fails, the offline estimate is used. You can change everything afterwards."
        )
    )
    if download or offline:
        _design(download)
