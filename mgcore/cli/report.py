"""The command for the report and the workbook."""

from argparse import Namespace
from pathlib import Path

import mgcore
from mgcore.cli.answer import Answer, write_file
from mgcore.errors import InputError, suggestion
from mgcore.project import Project


def report(project: Project, arguments: Namespace) -> Answer:
    from mgcore.documents import contents, html, pdf, workbook  # slow to import

    if (kind := Path(arguments.out).suffix.lower()) not in (".pdf", ".html", ".htm", ".xlsx"):
        raise InputError(f'--out must end in .pdf, .html or .xlsx. It is "{arguments.out}".')
    project = mgcore.with_logo(project, arguments.logo) if arguments.logo else project
    runnable = [name for name in contents.STUDIES if name not in contents.NEED_MORE_THAN_A_PROJECT]
    names = [name.strip() for name in arguments.studies.split(",") if name.strip()]
    for name in names:
        if name not in runnable:
            raise InputError(f'--with has "{name}", which is no study for a report. {suggestion(name, runnable)}')
    held = contents.contents_of(project, {name: getattr(mgcore, name)(project) for name in names}, kind != ".xlsx")
    warnings = held.warnings
    if kind == ".pdf":
        typeset = pdf.typeset(held)
        write_file(arguments.out, typeset.pdf)
        warnings = [*typeset.warnings, *warnings]
    else:
        write_file(arguments.out, workbook.workbook_of(held) if kind == ".xlsx" else html.html_of(held).encode())
    return Answer({"file": arguments.out, "warnings": warnings}, [f"Wrote {arguments.out}."], warnings)
