"""A language changes the words, and nothing else."""

import html
import io
import os
import re
import subprocess
import sys
from collections import Counter

import openpyxl
import pypdf
import pytest

import mgcore
from mgcore.cli import main
from mgcore.engine.results import plain
from mgcore.language import LANGUAGES, speaking
from mgcore.project import bundled
from mgcore.studies.sizing.study import forget
from mgcore.ui.session import answers
from tests.language.visiting import Reader
from tests.support import ROOT, hospital, slow_except, zambia

OTHERS = list(LANGUAGES)[1:]


@pytest.fixture(scope="module")
def village():
    return zambia({"finance.currency": "ZMW", "name": "Luangwa"})


def figures_in(text, code):
    """Every number that is written in digits, in English marks."""
    text = html.unescape(text)
    if code != "en":
        text = re.sub(r"(?<=\d),(?=\d)", ".", re.sub(r"(?<=\d)\u00a0(?=\d{3}\b)", "", text))
    return Counter(number.replace(",", "") for number in re.findall(r"\d+(?:,\d{3})*(?:\.\d+)?", text))


@pytest.mark.parametrize("name", slow_except(["size"], ["size", "funding", "reliability", "breakeven"]))
def test_a_command_gives_the_same_figures_and_json_in_every_language(command, name):
    english, data = command.run(name, "timbila")[0], command.json(name, "timbila")
    for code in OTHERS:
        text = command.run(name, "timbila", "--language", code)[0]
        assert text != english
        assert figures_in(text, code) == figures_in(english, "en")
        assert command.json(name, "timbila", "--language", code) == data


def test_a_script_gets_english_whatever_the_machines_locale():
    french = os.environ | dict.fromkeys(("LANG", "LANGUAGE", "LC_ALL"), "fr_FR.UTF-8")
    ran = subprocess.run([sys.executable, "-m", "mgcore", "--help"], cwd=ROOT, env=french, capture_output=True)
    assert b"find the best design" in ran.stdout


def test_a_commands_errors_are_in_its_language(capsys):
    assert main(["size", "timbila", "--set", "battery.soc_min=7", "--language", "fr"]) == 2
    assert re.search(r"battery\.soc_min .* doit ", capsys.readouterr().err)
    with pytest.raises(SystemExit):
        main(["size", "--language", "es"])
    assert "required" not in capsys.readouterr().err


@pytest.mark.slow
def test_a_study_answers_in_english_while_a_page_speaks_french(village):
    english = plain(mgcore.funding(village))
    forget()
    with speaking("fr"):
        assert plain(mgcore.funding(village)) == english
        assert 'lang="en"' in mgcore.report_html(village)


def test_an_unknown_language_is_refused_with_the_choices(village):
    with pytest.raises(mgcore.InputError, match=r'no language "de".*en, fr, pt, es'):
        mgcore.report_pdf(village, language="de")


@pytest.mark.slow
def test_the_workbook_has_the_same_numbers_in_every_language(village):
    def numbers(code):
        book = openpyxl.load_workbook(io.BytesIO(mgcore.report_workbook(village, language=code)), data_only=True)
        return [[cell for row in sheet.values for cell in row if isinstance(cell, int | float)] for sheet in book]

    english = numbers("en")
    assert sum(map(len, english)) > 8760
    assert [code for code in OTHERS if numbers(code) != english] == []


@pytest.mark.slow
@pytest.mark.parametrize("code", OTHERS)
@pytest.mark.parametrize("is_a_village", [True, False])
def test_the_proposals_summary_fits_one_page_and_has_the_same_figures(village, is_a_village, code):
    project = village if is_a_village else hospital()
    english, other = (pypdf.PdfReader(io.BytesIO(mgcore.report_pdf(project, language=each))) for each in ("en", code))
    assert [pdf.get_destination_page_number(pdf.outline[0]) for pdf in (english, other)] == [1, 1]
    english, other = (
        re.sub(r"<[^>]*>", " ", mgcore.report_html(project, language=each).partition("</style>")[2].partition("<h2")[0])
        for each in ("en", code)
    )
    assert figures_in(other, code) == figures_in(english, "en")


def prose_of(reader):
    """Without the citations, which stay in English."""
    return " ".join(line for text in reader.texts for line in text.splitlines() if not bundled.references(line))


def test_two_visitors_each_read_their_own_language_and_share_one_run(village, monkeypatch):
    runs = []

    def counted(project):
        runs.append(project)
        return mgcore.size(project)

    monkeypatch.setattr(answers, "size", counted)
    french, portuguese = Reader("fr", village, "sizing"), Reader("pt", village, "sizing")
    for _ in range(2):
        in_french, in_portuguese = prose_of(french.run()), prose_of(portuguese.run())
        assert "groupe électrogène" in in_french.lower()
        assert "gerador" in in_portuguese.lower()
        assert not re.search(r"\b(the|and|gerador|não|são)\b", in_french)
        assert not re.search(r"\b(the|and|électrogène|les|est)\b", in_portuguese)
    assert len(runs) == 1
