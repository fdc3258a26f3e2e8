"""The report, as one HTML file that needs no other."""

import base64
from collections.abc import Mapping
from typing import Any

import jinja2

from mgcore.documents import fonts
from mgcore.documents.contents import Contents, InstitutionContents, contents_of
from mgcore.documents.proposal import proposal
from mgcore.errors import known_language
from mgcore.language import ENGLISH, speaking
from mgcore.project import Project
from mgcore.resources import DATA


def report_html(project: Project, studies: Mapping[str, Any] | None = None, language: str = "en") -> str:
    """The proposal as one HTML file, in `language`: "en", "fr", "pt" or "es".

    `studies` holds the answers of other studies to include, by their functions' names.
    """
    language = known_language(language)
    return html_of(contents_of(project, studies, requesting=True), language)


def html_of(contents: Contents | InstitutionContents, language: str = ENGLISH) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(DATA), autoescape=True, undefined=jinja2.StrictUndefined
    )
    environment.filters["address"] = lambda svg: f"data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}"
    letters = {"normal": fonts.embedded(bold=False), "bold": fonts.embedded(bold=True)}
    with speaking(language):
        return environment.get_template("report.html").render(proposal(contents), fonts=letters)
