"""The report's content, from which both the PDF and the HTML are made."""

import datetime as dt
from typing import Any

from mgcore import words
from mgcore.documents import blocks, institution
from mgcore.documents.appendix import appendix
from mgcore.documents.chapters import chapters
from mgcore.documents.contents import Contents, InstitutionContents, translation_note
from mgcore.documents.summary import first_page
from mgcore.inputs.utility import has_grid
from mgcore.language import current, tr, tr_n
from mgcore.readers.logo import stored_logo
from mgcore.reports.glossary import glossary
from mgcore.reports.names import shown_name


def proposal(contents: Contents | InstitutionContents) -> dict[str, Any]:
    """The blocks, and the templates' fixed words, in the language in use."""
    project = contents.project
    if isinstance(contents, InstitutionContents):
        subject = tr("Proposal for a power system for one institution.")
        summary, body = institution.first_page(contents), institution.body(contents)
    else:
        subject = (
            tr("Proposal for a mini-grid that is connected to a weak grid.")
            if has_grid(project)
            else tr("Proposal for an off-grid mini-grid.")
        )
        summary, body = first_page(contents), chapters(contents)
    span = tr_n("It covers {n} year.", "It covers {n} years.", project.finance.years)
    terms = [blocks.heading(tr("Glossary")), blocks.table("", glossary(project.is_institution))]
    return {
        "language": current(),
        "labels": {"prepared": tr("Prepared with mgcore"), "map": tr("Map"), "logo": tr("Logo")},
        "title": shown_name(project.name).strip() or tr("A mini-grid"),
        "byline": f"{subject} {span} {words.date(dt.date.today())}. {translation_note()}".strip(),
        "logo": stored_logo(project),
        "summary": blocks.filled(summary),
        "body": blocks.filled([*body, *appendix(contents), *terms]),
    }
