"""The command for the report and the workbook."""

from argparse import Namespace
from pathlib import Path

import mgcore
from mgcore.cli.answer import Answer, write_file
from mgcore.errors import InputError, suggestion
from mgcore.language import current, joined, msg, tr
from mgcore.project import Project


def report(project: Project, arguments: Namespace) -> Answer:
    from mgcore.documents import contents, html, pdf, workbook  # slow to import

    if (kind := Path(arguments.out).suffix.lower()) not in (".pdf", ".html", ".htm", ".xlsx"):
        raise InputError(msg('--out must end in .pdf, .html or .xlsx. It is "{name}".', name=arguments.out))
    project = mgcore.with_logo(project, arguments.logo) if arguments.logo else project
    runnable = [name for name in contents.STUDIES if name not in contents.NEED_MORE_THAN_A_PROJECT]
    names = [name.strip() for name in arguments.studies.split(",") if name.strip()]
    for name in names:
        if name not in runnable:
            refusal = msg('--with has "{name}", which is not a study that a report can include.', name=name)
            raise InputError(joined(refusal, suggestion(name, runnable)))
    held = contents.contents_of(project, {name: getattr(mgcore, name)(project) for name in names}, kind != ".xlsx")
    warnings = held.warnings
    if kind == ".pdf":
        typeset = pdf.typeset(held, current())
        write_file(arguments.out, typeset.pdf)
        warnings = [*typeset.warnings, *warnings]
    elif kind == ".xlsx":
        write_file(arguments.out, workbook.workbook_of(held, current()))
    else:
        write_file(arguments.out, html.html_of(held, current()).encode())
    return Answer({"file": arguments.out, "warnings": warnings}, [tr("Wrote {file}.", file=arguments.out)], warnings)
