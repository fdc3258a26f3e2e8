"""Find the table in a file: past titles, a row of units, blank rows and footers."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from operator import methodcaller

import pandas as pd

from mgcore import words
from mgcore.errors import InputError, suggestion
from mgcore.language import joined, msg
from mgcore.readers.tables.asking import Asker
from mgcore.readers.tables.dates import kind_of
from mgcore.readers.tables.text import MAX_FILE_BYTES, decode, unpacked
from mgcore.readers.tables.units import is_unit, plain, split_unit
from mgcore.readers.tables.workbook import MAX_COLUMNS, is_workbook, workbook_text

# Rows and cells. A small file, as any upload is, gets the lower limits, so that short rows cannot fill a server.
SMALL_FILE_MB, SMALL_LIMITS, LARGE_LIMITS = 50, (3_000_000, 20_000_000), (12_000_000, 80_000_000)
_HEAD_ROWS, _PREAMBLE_ROWS = 200, 2000
_KINDS_OF_VALUE = {"", "analog", "counter", "status", "zahler"}  # SMA has a row of these
_CALENDAR_WORDS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|mon|tue|wed|thu|fri|sat|sun"
_CALENDAR_WORDS += "|f[ée]v|avr|mai|jui|ao[uû]|d[ée][cz]|abr|ago|set|out|ene|dic|de|from|to|until|at[ée]|hasta|au?|à|du"
# A number, date or time, perhaps with its unit.
_VALUE = re.compile(
    rf"(?:[\W\d_]|(?:{_CALENDAR_WORDS})[a-zçéû]*+|utc|gmt|[ap]\.?m|[km]?wh?|(?<=\d)[tzeh])*+", re.IGNORECASE
)


class NoHeaderError(InputError):
    """No row of a file has the headings that were looked for."""


@dataclass
class Sheet:
    """`cells` are text, indexed by line number; `headings` has one entry for each of its columns."""

    headings: list[str]
    cells: pd.DataFrame
    above: list[list[str]] = field(default_factory=list)  # every row before the values
    delimiter: str = ","

    def column(self, place: int) -> pd.Series:
        return self.cells[place].rename(self.headings[place] or f"column {place + 1}")

    def refuse_spare_values(self) -> None:
        """Numbers to the right of the last heading are most often decimals that a comma has cut off."""
        named = [place for place, heading in enumerate(self.headings) if heading]
        if named and (named[-1] > 0 or self.delimiter == ",") and named[-1] + 1 < len(self.headings):
            spare = self.cells[named[-1] + 1].str.fullmatch(r"[\d.]+")
            if spare.any() and (named[-1] > 0 or not spare.all()):
                raise InputError(
                    msg(
                        "Line {line} has more values than there are columns. "
                        "If commas mark decimals, separate the columns with semicolons.",
                        line=spare.idxmax(),
                    )
                )

    @property
    def preamble(self) -> str:
        return "\n".join(",".join(row).rstrip(",") for row in self.above)


def text_of(data: bytes, asker: Asker, names_matter: bool = False) -> str:
    data = unpacked(data)
    if len(data) <= MAX_FILE_BYTES and is_workbook(data):
        return workbook_text(data, asker)
    text = decode(data)
    # Western text has few accents in a row. More of them, in a code page, mean another alphabet read wrongly.
    return (
        decode(data, words_matter=True) if names_matter and re.search(r"[^\x00-\x7f]{3}|Ã[^\x00-\x7f]", text) else text
    )


def is_value(cell: str) -> bool:
    return len(cell) < 80 and any(map(str.isdigit, cell)) and bool(_VALUE.fullmatch(cell))


def some(cells: pd.Series) -> list[str]:
    """A sample of those that are not empty."""
    filled = cells[cells != ""]
    return filled.iloc[:: max(1, len(filled) // 50) | 1].tolist()


def named_column(sheet: Sheet, wanted: str) -> int:
    """By its heading, with or without its unit, or by its number from 1."""
    names = [str(sheet.column(place).name) for place in sheet.cells]
    for simplify in (str, plain, lambda name: split_unit(name)[0]):
        if found := [place for place, name in enumerate(names) if simplify(name) == simplify(wanted)]:
            return found[0]
    if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    raise InputError(joined(msg('There is no column "{name}".', name=wanted), suggestion(wanted, names)))


def series_sheet(text: str, notes: list[str] | None = None) -> Sheet:
    """For a table of numbers, whose rows are told from what surrounds them by their look."""
    text, delimiter, shift = _delimited(text)
    sample = [_split(line, delimiter) for line in _sample(text)]
    counts = Counter(place for row in sample for place, cell in enumerate(row) if is_value(cell))
    usual = sorted(place for place, count in counts.items() if count >= 0.6 * max(counts.values()))
    head = _head(text, delimiter, _PREAMBLE_ROWS)
    if len(usual) > 24 and _has_dates(sample, usual[-1]) and not _has_dates(sample, usual[0]):
        usual.insert(0, usual.pop())  # a row of a day's hours is known by its date, since its first hour may be a gap

    def filled(row: list[str]) -> float:
        return sum(place < len(row) and is_value(row[place]) for place in usual) / len(usual)

    def begins_with_value(row: list[str]) -> bool:
        return usual[0] < len(row) and is_value(row[usual[0]])

    def starts_table(at: int) -> bool:
        # A row with a time and nothing else comes from before its meter was commissioned.
        return bool(usual) and all(
            begins_with_value(row) and (filled(row) >= 0.5 or kind_of(row[usual[0]]) == "stamp")
            for _, row in head[at : at + 4]
        )

    first = next(filter(starts_table, range(len(head))), None)
    if first is None:
        raise InputError(joined(msg("There are no rows of values."), _beginning(text)))
    for at in range(first + 1, len(head) - 4):
        headed = not begins_with_value(head[at][1]) and starts_table(at + 1)
        if headed and _ends_preamble(head, first, at, usual, text.count("\n") - head[at][0]):
            first = at + 1
            if notes is not None:
                notes.append(
                    msg(
                        "The table's headings are in line {line}. The rows above were passed over.",
                        line=head[at][0] - shift,
                    )
                )
    while first and begins_with_value(head[first - 1][1]):
        first -= 1
    above = [row for _, row in head[:first]]
    cells = _cells(text, delimiter, head[first][0], shift)
    if (other := _second_table(cells, usual[0], above)) is not None:
        cells = cells.loc[: other - 1]
        if notes is not None:
            notes.append(msg("Another table begins in line {line}. It was passed over.", line=other))
    last = next(at for at in range(len(cells) - 1, -1, -1) if is_value(cells[usual[0]].iat[at]))
    cells = cells.iloc[: last + 1]
    if above and usual[0] < len(above[-1]) and (repeated := above[-1][usual[0]]):
        cells = cells[cells[usual[0]] != repeated]  # the header again, where files were joined
    return Sheet(_headings(above, len(cells.columns)), cells, above, delimiter)


def _ends_preamble(head: list[tuple[int, list[str]]], first: int, at: int, usual: list[int], lines_below: int) -> bool:
    """Whether row `at` heads the real table, so that those from `first` were only a list of dates or facts above it."""

    def look(row: list[str]) -> list[object]:
        return [place < len(row) and (kind_of(row[place]) or is_value(row[place])) for place in usual]

    line, row = head[at]
    if any(look(row)) or not all(place < len(row) and row[place] for place in usual):
        return False
    if any(row == earlier for _, earlier in head[:at]):  # files that were joined
        return False
    alike = sum(look(earlier) == look(head[at + 1][1]) for _, earlier in head[first:at])
    apart = head[at - 1][0] < line - 1 or not any(look(head[at - 1][1]))
    return lines_below >= 12 and (alike <= (at - first) / 2 or (apart and lines_below >= 3 * alike))


def _has_dates(rows: list[list[str]], place: int) -> bool:
    return sum(place < len(row) and kind_of(row[place]) in ("date", "stamp") for row in rows) > len(rows) / 2


def _second_table(cells: pd.DataFrame, place: int, above: list[list[str]]) -> int | None:
    """The line of a row of other headings, after a blank line or under the same first heading, with values below."""
    for line in cells.index[:-2][~cells[place].iloc[:-2].str.contains(r"\d")][:50]:
        at = cells.index.get_loc(line)
        row, below = ([cell for cell in cells.iloc[each] if cell] for each in (at, at + 2))
        known = [[cell for cell in heading if cell] for heading in above]
        apart = at > 0 and (cells.index[at - 1] < line - 1 or any(row[:1] == heading[:1] for heading in known))
        if (
            apart
            and row not in known
            and not any(map(is_value, row))
            and sum(map(is_value, below)) > 1 - (len(row) > 1)
        ):
            return int(line)
    return None


def named_sheet(text: str, is_header: Callable[[list[str]], bool], wanted: str) -> Sheet:
    """For a list of things, whose header is known by its names. A row of units beneath it is skipped."""
    text, declared, shift = _declared(text)
    for delimiter in declared or "\t;|,":
        head = _head(text, delimiter)
        for at, (line, row) in enumerate(head):
            if is_header(row):
                skip = 1 + (at + 1 < len(head) and _is_unit_row(head[at + 1][1]))
                if at + skip >= len(head):
                    raise InputError(msg("There are no rows under the column names in line {line}.", line=line - shift))
                cells = _cells(text, delimiter, head[at + skip][0], shift, len(row))
                return Sheet(row + [""] * (len(cells.columns) - len(row)), cells, [row], delimiter)
    raise NoHeaderError(joined(msg("No row names the columns {names}.", names=wanted), _beginning(text)))


def _beginning(text: str) -> str:
    return msg('The file begins "{text}".', text=text.strip()[:60].partition("\n")[0])


def _declared(text: str) -> tuple[str, str, int]:
    """A spreadsheet's `sep=` line. That of a workbook is our own, and is not counted."""
    if not (found := re.match(r'"?sep=(.)"?[,;\t]*\n', text, re.IGNORECASE)):
        return text, "", 0
    return "\n" + text[found.end() :], found[1], int(found[1] == "\t")


def _sample(text: str) -> list[str]:
    """Lines from the middle, away from titles and footers."""
    start = max(0, len(text) // 2 - 8000)
    lines = text[start : start + 16000].split("\n")
    lines = [line for line in (lines[1:-1] if start else lines) if any(map(str.isdigit, line))]
    middle, end = lines[len(lines) // 4 :][:80], [line for line in text[-16000:].split("\n")[1:] if line.strip()][-24:]
    # A preamble may be longer than a short table.
    short = len(text) < 400_000 and len(end) == 24
    return end if short and _share_with_numbers(middle) < 0.75 <= _share_with_numbers(end) else middle


def _share_with_numbers(lines: list[str]) -> float:
    """Of lines in which some cell is a plain number."""
    return sum(bool(re.search(r'(?:^|[\t;|,])[ "]*-?[\d.]+[ "]*(?:$|[\t;|,])', line)) for line in lines) / max(
        1, len(lines)
    )


def _delimited(text: str) -> tuple[str, str, int]:
    text, declared, shift = _declared(text)
    if declared:
        return text, declared, shift
    sample = [line.strip(" ") for line in _sample(text)]
    for delimiter in "\t;|,":
        if sum(len(_split(line, delimiter)) > 1 for line in sample) > 0.5 * len(sample):
            return text, "\t" if delimiter == "," and _one_column(sample, text) else delimiter, 0
    if sum(bool(re.search(r"\d +[-\d]", line)) for line in sample) > 0.5 * len(sample):
        if all(re.fullmatch(r"\d{1,3}( \d{3})*([.,]\d+)?", line) for line in sample):
            return text, "\t", 0
        # Columns set apart by spaces, except the spaces inside "date time AM" and "name (unit)".
        text = re.sub(r"(?im)(?<=\S) +(?![ (\[]|\d\d?:\d\d|[ap]m\b)", "\t", text)
    return text, "\t", 0


def _one_column(sample: list[str], text: str) -> bool:
    """Whether the commas are decimals or thousands, in a file with no columns to separate."""
    if not all(re.fullmatch(r"-?[\d.]+(,\d+)?|\d{1,3}(,\d{3})+\.\d+", line) for line in sample):
        return False
    firsts = [line.split(",")[0] for line in sample]
    counting = sum(float(b) - float(a) == 1 for a, b in pairwise(firsts) if (a + b).isdecimal()) > 0.9 * len(firsts)
    header = re.search(r"(?m)^(.*)\n+-?[\d.,]+\n", text[:5000])
    return not counting and not (header and re.fullmatch(r"[^,]*[a-z][^,]*,\S[^,]*", header[1], re.IGNORECASE))


def _split(line: str, delimiter: str) -> list[str]:
    return next((row for _, row in _head(line, delimiter)), [])


def _head(text: str, delimiter: str, most: int = _HEAD_ROWS) -> list[tuple[int, list[str]]]:
    """The first rows that are not blank, each with the line on which it begins."""
    reader = csv.reader(io.StringIO(text[:400_000]), delimiter=delimiter, skipinitialspace=True)
    rows: list[tuple[int, list[str]]] = []
    line = 1
    try:
        for row in reader:
            if any(cells := [" ".join(cell.split()).lstrip("'") for cell in row]):
                rows.append((line, cells))
            line = reader.line_num + 1
            if len(rows) == most:
                break
    except csv.Error:
        raise InputError(
            msg("Line {line} opens a quotation mark that is never closed, or is far too long.", line=line)
        ) from None
    return rows


def _cells(text: str, delimiter: str, first_line: int, shift: int, least_width: int = 1) -> pd.DataFrame:
    body = text.split("\n", first_line - 1)[-1]
    most_rows, most_cells = SMALL_LIMITS if len(text) <= SMALL_FILE_MB * 2**20 else LARGE_LIMITS
    if (rows := body.count("\n")) > most_rows:
        raise InputError(
            msg(
                "The file has {rows} rows, over the limit of {limit}. Give one year of it.",
                rows=words.fixed(rows),
                limit=words.fixed(most_rows),
            )
        )
    data = body.encode(errors="replace")
    width = max(least_width, 1 + max(map(methodcaller("count", delimiter.encode()), io.BytesIO(data))))
    if width > MAX_COLUMNS or width * rows > most_cells:
        raise InputError(
            msg(
                "The table is over the limit of {columns} columns or {cells} cells.",
                columns=MAX_COLUMNS,
                cells=words.fixed(most_cells),
            )
        )
    options = {"header": None, "dtype": str, "na_filter": False, "skip_blank_lines": False, "skipinitialspace": True}
    source = io.BytesIO((delimiter * (width - 1) + "\n").encode() + data)  # the first row sets the width
    del data
    try:
        chunks = pd.read_csv(source, sep=delimiter, names=range(width), chunksize=400_000 // width, **options)
        cells = pd.concat(
            chunk.astype("string[pyarrow]").apply(lambda c: c.str.strip().str.lstrip("'")) for chunk in chunks
        )
    except ValueError:
        line = first_line + next((at for at, row in enumerate(io.StringIO(body)) if row.count('"') % 2), 0)
        raise InputError(msg("Line {line} opens a quotation mark that is never closed.", line=line - shift)) from None
    cells.index += first_line - 1 - shift
    cells = cells[(cells != "").any(axis=1)]
    if cells.empty:
        raise InputError(msg("There are no rows of values."))
    return cells


def _is_unit_row(row: list[str]) -> bool:
    units = sum(is_unit(cell) for cell in row)
    return units > 0 and units >= sum(bool(cell) for cell in row[1:]) / 2 and not any(map(is_value, row[1:2]))


def _or_left(left: str, cell: str) -> str:
    """A merged cell is named once."""
    return cell or left


def _headings(above: list[list[str]], width: int) -> list[str]:
    """From the last rows above the values: names, any row of units, and the rows over them if the names repeat."""
    rows = [(row + [""] * width)[:width] for row in above if not re.fullmatch(r"[-=_ ]*", "".join(row))][-5:]
    rows = [row for row in rows if not any(row[1:]) or {*map(plain, row[1:])} - _KINDS_OF_VALUE]
    if not rows:
        return [""] * width
    units = [""] * width
    if (
        len(rows) > 1
        and _is_unit_row(rows[-1])
        and all(rows[-2][at] for at, cell in enumerate(rows[-1]) if cell and at)
    ):
        units = rows.pop()
    names = rows.pop()
    while rows and any(rows[-1][1:]) and len({*zip(names, units, strict=True)} - {("", "")}) < sum(map(bool, names)):
        over = list(accumulate(rows.pop(), _or_left))
        names = [f"{upper} {name}".strip() if name else name for upper, name in zip(over, names, strict=True)]
    return [
        f"{name} ({unit})" if name and plain(unit) and not split_unit(name)[1] else name
        for name, unit in zip(names, units, strict=True)
    ]
