"""The report as a PDF, set by Typst. All text reaches the template as data, so none of it can be markup."""

import json
import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import typst

from mgcore.documents import blocks, fonts
from mgcore.documents.contents import Contents, InstitutionContents, contents_of
from mgcore.documents.proposal import proposal
from mgcore.errors import known_language
from mgcore.language import ENGLISH, advice, joined, msg_n, speaking, without_advice
from mgcore.project import Project
from mgcore.resources import DATA

_LONGEST_WORD = 22  # beyond it, a word may break anywhere
# The sizes of type to try, until the last page is not nearly blank.
_SIZES_PT = (8.8, 8.5, 9.1, 8.2, 9.4)
_LEAST_FILL = 0.33


@dataclass(frozen=True, eq=False)
class Typeset:
    pdf: bytes
    warnings: tuple[str, ...]  # of characters that no font has
    compiler: typst.Compiler

    def pictures(self, ppi: float = 80) -> list[bytes]:
        """Each page as a PNG."""
        pages = self.compiler.compile(format="png", ppi=ppi)
        return pages if isinstance(pages, list) else [pages or b""]


def report_pdf(project: Project, studies: Mapping[str, Any] | None = None, language: str = "en") -> bytes:
    """The proposal as a PDF, in `language`: "en", "fr", "pt" or "es".

    `studies` holds the answers of other studies to include, by their functions' names.
    """
    language = known_language(language)
    return typeset(contents_of(project, studies, requesting=True), language).pdf


def _each_text(value: Any, change: Callable[[str], str]) -> Any:
    if isinstance(value, dict):
        return {
            key: item if key in ("svg", "logo", "fonts") else _each_text(item, change) for key, item in value.items()
        }
    if isinstance(value, list):
        return [_each_text(item, change) for item in value]
    return change(value) if isinstance(value, str) else value


def _tidy(text: str) -> str:
    # A no-break space stays, since it holds the thousands of a number together.
    text = re.sub(r"(?:[\x00-\x1f\x7f-\x9f]|[^\S\u00a0])+", " ", unicodedata.normalize("NFC", text)).strip()
    text = re.sub(r"(?<=\d) (?=%|kW|kVA|t\b|km)", "\u00a0", re.sub(r"(?<![^\s(])-(?=\d)", "−", text))
    return re.sub(rf"\S{{{_LONGEST_WORD + 1},}}", lambda word: _breakable(word[0]), text)


def _breakable(word: str) -> str:
    """The word with places at which a line may break. Numbers, and scripts that join their letters, get none."""
    return re.sub(r"(?<=[!-~À-ɏ])(?=[!-+\-/:-~À-ɏ])|(?<=\d{4})(?=\d)", "\u200b", word)


def typeset(contents: Contents | InstitutionContents, language: str = ENGLISH) -> Typeset:
    with speaking(language):
        document = _each_text(proposal(contents), _tidy)
    book, document["fonts"], lacking = fonts.book_for(set(json.dumps(document, ensure_ascii=False)))
    warnings = (_lost(lacking),) if lacking else ()
    document = _each_text(document, lambda text: text.translate(dict.fromkeys(map(ord, lacking), "□")))
    with speaking(language):
        document["summary"] += [blocks.text(without_advice(text), style="warning") for text in warnings]
    for size_pt in _SIZES_PT:
        given = {"document": json.dumps(document), "size": str(size_pt)}
        compiler = typst.Compiler(DATA / "report.typ", font_paths=book, sys_inputs=given)
        if json.loads(compiler.query("<fill>", field="value", one=True)) >= _LEAST_FILL:
            break
    pdf = compiler.compile(format="pdf")
    assert isinstance(pdf, bytes)
    return Typeset(pdf, warnings, compiler)


def _lost(lacking: set[str]) -> str:
    scripts = sorted({unicodedata.name(letter, "unnamed").split()[0].capitalize() for letter in lacking})
    return joined(
        msg_n(
            "No font on the computer that made this PDF has {n} character of the text ({scripts}), "
            "so it is shown as □.",
            "No font on the computer that made this PDF has {n} characters of the text ({scripts}), "
            "so they are shown as □.",
            len(lacking),
            scripts=", ".join(scripts[:4]),
        ),
        advice("Install a font such as Noto Sans, or use the HTML report, which keeps every character."),
    )
