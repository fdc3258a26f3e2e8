"""The portfolio's page."""

from pathlib import PureWindowsPath

import pandas as pd
import streamlit as st

from mgcore.charts.portfolio import site_map
from mgcore.errors import InputError
from mgcore.language import ENGLISH, msg, say, speaking, tr
from mgcore.project import Project
from mgcore.readers.tables.sites import SiteRow, read_sites
from mgcore.reports import portfolio as report
from mgcore.reports.export import to_csv
from mgcore.studies.portfolio.run import size_sites
from mgcore.ui.session import answers, state
from mgcore.ui.widgets import show, uploads

MOST_SITES = 200
MOST_TABLE_MB = 2


def _rows(name: str, data: bytes) -> list[SiteRow]:
    if len(data) > MOST_TABLE_MB * 2**20:
        raise InputError(
            msg("{file} is larger than the limit of {size} MB for a table of sites.", file=name, size=MOST_TABLE_MB)
        )
    return read_sites(name, data, MOST_SITES)


def _no_files(key: str, file: str) -> bytes:
    raise InputError(
        msg(
            '{key} names the file "{file}". The dashboard cannot open a file by its path, so use the command line.',
            key=key,
            file=PureWindowsPath(file).name,
        )
    )


def _sized(project: Project, base_name: str, name: str, data: bytes) -> pd.DataFrame:
    return size_sites(project.model_copy(update={"name": base_name}), _rows(name, data), _no_files)


def _take(name: str, data: bytes) -> None:
    _rows(name, data)
    st.session_state["sites"] = (name, data)
    state.visit().ran.pop(_sized, None)


def portfolio(project: Project) -> None:
    answer = st.container()
    uploads.one(tr("Table of sites (CSV or Excel)"), "sites", _take, max_upload_size=MOST_TABLE_MB)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(
            tr(
                "Give one row for each site, up to {most} sites. Each row has a name, a latitude, a longitude, "
                "and any inputs that differ from your project.",
                most=MOST_SITES,
            )
        )
        show.download(tr("Template"), report.template, "sites_template.csv")
    with answer:
        if not answers.current_design():
            return
        table = st.session_state.get("sites") or ("template.csv", report.template())
        question = (state.for_search(project, "funding", "grid"), project.name, *table)
        if (sites := answers.on_request(tr("Size the sites"), _sized, *question, at_first=True)) is None:
            return
        project = answers.asked_of(_sized)
        if is_template := "sites" not in st.session_state:
            sites = sites.assign(name=sites["name"].map(say))
        show.verdict(report.verdict(project, sites))
        if is_template:
            st.info(tr("These are the template's made-up villages. Upload your own table to size and rank them all."))
        show.warnings(
            report.faults(sites)[:5],
            (
                msg("Weather from monthly means, and demand from customer counts, are synthetic."),
                msg("Any input that is not in the table is taken from your project."),
            ),
        )
    _results(project, sites)


def _results_file(sites: pd.DataFrame) -> bytes:
    with speaking(ENGLISH):  # programs read it, as they do the command's file
        return to_csv(sites)


def _results(project: Project, sites: pd.DataFrame) -> None:
    if len(sized := sites.dropna(subset="lcoe")):
        with st.container(horizontal=True, vertical_alignment="bottom", gap="large"):
            by = st.radio(
                tr("Rank by"),
                list(report.RANKED),
                format_func=lambda name: say(report.RANKED[name].label),
                horizontal=True,
            )
            tiles = st.toggle(
                tr("Background map"),
                help=tr("Your browser downloads the map from OpenStreetMap, so it needs the internet."),
            )
        show.table(
            tr("Ranking"),
            report.ranking(project, sites, by),
            tr(
                "The lowest value comes first. Beyond the break-even distance, the mini-grid is cheaper than "
                "extending the grid."
            ),
        )
        show.chart(tr("Map of the sites"), site_map(sized, by, report.RANKED[by].heading(project), tiles))
    show.download(tr("Download every figure"), lambda: _results_file(sites), "portfolio.csv", type="secondary")
