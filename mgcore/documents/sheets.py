"""The names of a workbook's sheets, and the words that its formulas compare, in the language in use."""

import re
from itertools import count

import xlsxwriter
from xlsxwriter.worksheet import Worksheet

from mgcore.language import msg, tr, worded

INPUTS = msg("Inputs", context="sheet")
_LONGEST_NAME = 31  # Excel's limit


def sheet_name(title: str, longest: int = _LONGEST_NAME) -> str:
    """The title, without what Excel forbids in the name of a sheet."""
    return " ".join(re.sub(r"[\[\]:*?/\\]", " ", worded(title)).split())[:longest].strip(" '")


def add_sheet(book: xlsxwriter.Workbook, title: str) -> Worksheet:
    """A number tells apart two titles that give the same name."""
    taken, name, numbers = {known.lower() for known in book.sheetnames}, sheet_name(title), count(2)
    while name.lower() in taken:
        name = f"{sheet_name(title, _LONGEST_NAME - 3)} {next(numbers)}"
    return book.add_worksheet(name)


def reference(sheet: Worksheet, cells: str) -> str:
    """The address of these cells, for a formula on another sheet."""
    return "'{}'!{}".format(sheet.name.replace("'", "''"), cells)


def yes_or_no(value: bool) -> str:
    return tr("yes") if value else tr("no")


def no_result() -> str:
    return tr("none", context="no result")


def translated(formula: str) -> str:
    """The formula, with its texts "yes" and "none" as the cells have them."""
    texts = {"yes": yes_or_no(True), "none": no_result()}
    return re.sub(r'"(yes|none)"', lambda found: '"{}"'.format(texts[found[1]].replace('"', '""')), formula)
