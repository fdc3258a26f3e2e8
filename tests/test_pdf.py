import base64
import io
import re
import shutil
import subprocess

import pypdf
import pytest
import typst
from PIL import Image

import mgcore
from mgcore import InputError, with_values
from mgcore.documents import fonts
from mgcore.studies.options.changes import changes_of_all
from tests.support import seeded_funding, unavailable, zambia

MARKUP = '#read("report.typ") *bold* $x^2$ <label> @ref // note'
AMHARIC = "የደቡብ ኦሞ ዞን መንደር"
OWN_DESIGN = {"design": {"pv_kw": 22, "battery_kwh": 51.2, "generator_kw": 12}}


def image(size=(60, 30), kind="PNG", mode="RGB"):
    Image.new(mode, size).save(content := io.BytesIO(), kind)
    return content.getvalue()


def texts(pdf):
    return [
        " ".join(page.extract_text().replace("\u200b", "").split()) for page in pypdf.PdfReader(io.BytesIO(pdf)).pages
    ]


@pytest.fixture(scope="module")
def crowded():
    """Every text at its longest, a logo, and amounts in the billions."""
    typed = {"organisation": "W" * 120, "contact": "M" * 120, "paragraph": (f"{MARKUP} " * 20)[:900]}
    project = with_values(seeded_funding(1), {"name": "مشروع الشبكة الكهربائية " * 5, "proposal": typed})
    conditions = changes_of_all(project, ["shared_costs", "businesses", "anchor", "tariff"])
    project = with_values(project, conditions | {"funding.grant_limit_per_connection": 1})
    return mgcore.report_pdf(mgcore.with_logo(mgcore.in_currency(project, "IRR", 420_000), image()))


def test_page_one_stands_alone_and_typed_markup_stays_text(crowded):
    first, second, *_ = texts(crowded)
    assert re.search(r"asks for a grant of [\d.]+ billion IRR \([\d,]+ USD\)", first)
    for part in (
        MARKUP,
        "For whom",
        "in Zambia",
        "not yet facts",
        "The three assumptions",
        "rough offline estimate",
        "The following pages give the risks and the source of every input",
    ):
        assert part in first
    assert second.startswith("Village")
    assert len(pypdf.PdfReader(io.BytesIO(crowded)).pages[0].images) == 1


@pytest.mark.slow
def test_no_page_is_nearly_blank_and_no_word_is_cut_off_or_covered(crowded):
    if not shutil.which("pdftotext"):
        unavailable("pdftotext")
    for pdf in (crowded, mgcore.report_pdf(zambia(OWN_DESIGN))):
        boxes = subprocess.run(["pdftotext", "-bbox", "-", "-"], input=pdf, capture_output=True, check=True).stdout
        for page in boxes.decode().split("<page")[1:]:
            found = re.findall(r'xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">[!-~]', page)
            words = [box for box in ([*map(float, each)] for each in found) if box[1] < 797]  # above the footer
            assert all(44 < left < right < 551.5 for left, _, right, _ in words)  # margins of 16 mm
            assert 280 < max(bottom for *_, bottom in words) < 795
            middles = [((left + right) / 2, (top + bottom) / 2) for left, top, right, bottom in words]
            assert all(sum(a < x < c and b < y < d for a, b, c, d in words) == 1 for x, y in middles)


@pytest.mark.slow
def test_a_script_is_set_in_a_font_of_the_computers():
    if fonts.book_for(set(AMHARIC))[2]:
        unavailable("a font with Ethiopic letters")
    first = texts(mgcore.report_pdf(zambia(OWN_DESIGN | {"name": AMHARIC})))[0]
    assert first.startswith(AMHARIC)
    assert "□" not in first


def test_no_character_is_lost_without_a_warning(command, tmp_path, monkeypatch):
    monkeypatch.setattr(fonts, "_book", lambda _: typst.Fonts(False, False, [fonts._FILES[0].parent]))
    said = command.json("report", "lodwar", "--set", f'name="{AMHARIC}"', "--out", tmp_path / "r.pdf")["warnings"][0]
    assert "has 10 characters of the text (Ethiopic)" in said
    found, order, _ = said.partition(" Install a font")
    first = texts((tmp_path / "r.pdf").read_bytes())[0]
    assert found in first
    assert order and order not in first  # the funder is given no orders


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "not a PNG or JPEG"),
        (b"<svg xmlns='http://www.w3.org/2000/svg'/>", "not a PNG or JPEG"),
        (image(kind="GIF"), "not a PNG or JPEG"),
        (image((500, 500))[:-400], "damaged"),
        (image() + bytes(2 * 10**6), "over the limit of 2 MB"),
        (image((6000, 6000), mode="1"), "over 25 million pixels"),
        (image((15_000, 15_000), mode="1"), "over 25 million pixels"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_or_oversized_logo_is_refused(timbila, content, message):
    with pytest.raises(InputError, match=message):
        mgcore.with_logo(timbila, content)


def test_a_logo_is_made_small_kept_in_the_file_and_left_out_of_links(timbila, tmp_path):
    project = mgcore.with_logo(timbila, image((3000, 1000), "JPEG", "CMYK"))
    assert Image.open(io.BytesIO(base64.b64decode(project.proposal.logo))).size == (480, 160)
    (tmp_path / "p.toml").write_text(mgcore.to_toml(project), "utf-8")
    assert mgcore.load_project(tmp_path / "p.toml") == project
    assert mgcore.from_link(mgcore.to_link(project)) == timbila
    with pytest.raises(InputError, match=r"proposal\.logo\) is damaged"):
        mgcore.report_html(with_values(timbila, {"proposal.logo": "'/><script>"}))
