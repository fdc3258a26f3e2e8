"""A sheet of an Excel workbook, as tab-separated text."""

import io
import warnings
import zipfile
from itertools import islice
from typing import Any

from mgcore.errors import InputError, suggestion
from mgcore.language import joined, msg
from mgcore.readers.tables.asking import Asker

MAX_UNPACKED_MB = 150
MAX_SHEET_ROWS = 1_048_576  # Excel's own limit
MAX_COLUMNS = 300
_FEW_ROWS = 12


def is_workbook(data: bytes) -> bool:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(msg("This is an old or password-protected Excel file. Save it as .xlsx or CSV."))
    return data.startswith(b"PK\x03\x04")


def workbook_text(data: bytes, asker: Asker) -> str:
    import openpyxl  # slow to import

    try:
        if sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist()) > MAX_UNPACKED_MB * 2**20:
            raise InputError(
                msg("The workbook unpacks to more than the limit of {limit} MB. Save it as CSV.", limit=MAX_UNPACKED_MB)
            )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            return "sep=\t\n" + "\n".join(_line(row) for row in _rows(_chosen_sheet(book, asker)))
    except InputError:
        raise
    except Exception:  # a damaged archive can fail anywhere in zip, zlib, XML or openpyxl
        raise InputError(msg("This is not an .xlsx workbook, or it is damaged. Save it again, or as CSV.")) from None


def _rows(sheet: Any) -> Any:
    sheet.reset_dimensions()  # some programs write a wrong size
    return islice(sheet.iter_rows(values_only=True), MAX_SHEET_ROWS)


def _chosen_sheet(book: Any, asker: Asker) -> Any:
    sheets = {sheet.title: sheet for sheet in book.worksheets}
    filled = {name: sum(any(row) for row in islice(_rows(sheet), 200)) for name, sheet in sheets.items()}
    long = [name for name, rows in filled.items() if rows >= _FEW_ROWS] or [max(filled, key=filled.__getitem__)]
    name = asker.options.sheet or (
        long[0] if len(long) == 1 else asker.resolve("sheet", msg("Which sheet holds the data?"), long)
    )
    if name not in sheets:
        raise InputError(joined(msg('There is no sheet "{name}".', name=name), suggestion(name, sheets)))
    return sheets[name]


def _line(row: tuple[Any, ...]) -> str:
    return "\t".join(map(_cell, row[:MAX_COLUMNS])).rstrip("\t")


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return '"' + " ".join(value.split()).replace('"', '""') + '"'
    if hasattr(value, "total_seconds"):  # Excel keeps 24:00 as a duration
        return "{}:{:02d}".format(*divmod(round(value.total_seconds() / 60), 60))
    return "" if value is None else str(value)
