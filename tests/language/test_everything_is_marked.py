"""In a made-up language that marks every message, no other words are left but names, units and citations."""

import io
import re
import tomllib
from functools import cache
from html import unescape
from pathlib import Path
from tempfile import TemporaryDirectory

import openpyxl
import pytest

import mgcore
from mgcore.cli import main
from mgcore.cli.commands import COMMANDS
from mgcore.documents.contents import NEED_MORE_THAN_A_PROJECT, STUDIES
from mgcore.language import LANGUAGES
from mgcore.project import bundled, keys
from mgcore.resources import DATA
from mgcore.ui.frame import PAGES
from tests.language import made_up
from tests.language.visiting import Reader
from tests.support import GOOD_RIVER, ROOT, hospital, quick, write_generated_case

pytestmark = pytest.mark.slow
_CHEAP = {
    "solvers": {"names": ["bee-colony"], "budget": 100, "repeats": 1},
    "day_ahead": {"day": 40, "replan_h": 24},
}


def _mbanza(settings=None):
    return mgcore.new_project(
        "Mbanza", -5.25, 14.87, 260, usual_mix=True, settings={"finance.currency": "CDF"} | (settings or {})
    )


def _with_files():
    """Three weeks of a log with a gap, so that the project stores notes in English."""
    with TemporaryDirectory() as folder:
        case = write_generated_case(Path(folder))
        lines = (Path(folder) / "load.csv").read_text().splitlines(keepends=True)
        (log := Path(folder) / "meter.csv").write_text("".join(lines[:100] + lines[104:505]))
        return mgcore.load_project(case, {"name": "Mbanza", "load.file": str(log)})


PROJECTS = {
    "files": _with_files,
    "village": lambda: _mbanza(
        {"network.villages": [{"name": "Mbanza"}, {"name": "Kimpese"}], "network.distance_km": 3}
    ),
    "river and grid": lambda: _mbanza(GOOD_RIVER | {"utility.hours_a_day": 6, "existing.generator_kw": 30}),
    "hospital": lambda: hospital({"name": "Mbanza"}),
    "map of buildings": lambda: mgcore.load_project(ROOT / "tests/fixtures/village_2.toml", {"name": "Mbanza"}),
    **{name: lambda name=name: mgcore.load_project(name) for name in ("timbila", "wasini")},
}
_TYPED = (
    "Mbanza",
    "Kimpese",
    "CDF",
    "USD",
    "Thesis battery",
    "250 kW turbine",
    "load_kw",
    "ghi_w_m2",
    "temp_c",
    "wind_m_s",
)
_NAMES = (
    *(language.name for language in LANGUAGES.values()),
    *("Kasama, Zambia", "Lodwar", "Timbila", "Kenya", "Nigeria", "GeoJSON", "NASA POWER", "PVGIS"),
    *("Nigeria Electrification Project", "Sustainable Energy for All", "Microgrid Load Profile Explorer"),
    "NREL PVWatts, for Lodwar",
)


@cache
def _project(name):
    return quick(mgcore.with_values(PROJECTS[name](), _CHEAP))


@pytest.fixture(scope="module")
def code():
    with made_up.installed() as code:
        yield code


def _unmarked(texts, project):
    works = tomllib.loads((DATA / "references.toml").read_text("utf-8"))
    sources = {keys.source_of(project, key) for key in keys.specs() if not keys.is_record(key)}
    allowed = {
        *_TYPED,
        *_NAMES,
        project.finance.currency,
        *works,
        *(bundled.citation_and_remark(each)[0] for each in works.values()),
        *filter(made_up.is_a_citation, sources),
    }
    texts = (text for text in texts if re.sub(r"\[\d+].*", "", text) not in keys.specs())
    return "\n".join(f"{words} in {text[:200]!r}" for text in texts if (words := made_up.unmarked(text, allowed)))


_MAIN_PAGES = ("overview", "funding", "site_and_load")
_VISITS = {
    "village": PAGES,
    "river and grid": (*_MAIN_PAGES, "sizing", "technology", "dispatch", "assumptions"),
    "hospital": (*_MAIN_PAGES, "report", "sizing", "layout"),
    "files": (*_MAIN_PAGES, "sizing"),
    "map of buildings": ("funding", "layout"),
    "timbila": (*_MAIN_PAGES, "assumptions"),
    "wasini": (*_MAIN_PAGES, "technology", "breakeven"),
}


@pytest.mark.parametrize(("name", "page"), [(name, page) for name, pages in _VISITS.items() for page in pages])
def test_on_a_page(code, name, page):
    project = _project(name)
    texts = Reader(code, project, page).everything()
    assert len(texts) > 20
    assert not (left := _unmarked(texts, project)), left


def _of_html(html):
    return [unescape(text) for text in re.split(r"<[^>]*>", re.sub(r"<style.*?</style>", "", html, flags=re.S))]


@pytest.mark.parametrize("name", PROJECTS)
def test_in_the_documents(code, name):
    project, studies = _project(name), {}
    if name == "village":
        studies = {each: getattr(mgcore, each)(project) for each in STUDIES if each not in NEED_MORE_THAN_A_PROJECT}
    texts = _of_html(mgcore.report_html(project, studies, language=code))
    book = openpyxl.load_workbook(io.BytesIO(mgcore.report_workbook(project, studies, language=code)))
    for sheet in book:
        rows = sheet.iter_rows(min_row=1 + (sheet.max_row > 8760))  # the hours keep the headings that readers know
        texts += [sheet.title, *(cell.value for row in rows for cell in row if cell.data_type == "s" and cell.value)]
    texts = [text for text in dict.fromkeys(texts) if text not in book.defined_names]  # the formulas use those
    assert not (left := _unmarked(texts, project)), left


@pytest.mark.parametrize("name", sorted(COMMANDS.keys() - {"report", "portfolio", "upgrade", "simulate"}))
def test_in_a_command(code, name, tmp_path, capsys):
    project = _project("map of buildings" if name == "layout" else "village")
    (tmp_path / "project.toml").write_text(mgcore.to_toml(project), "utf-8")
    more = {"sensitivity": ["--vary", "load.scale", "--values", "1,2"], "dispatch": ["--stress", "--week"]}
    assert main([name, str(tmp_path / "project.toml"), *more.get(name, ()), "--language", code]) == 0
    assert not (left := _unmarked("".join(capsys.readouterr()).splitlines(), project)), left
