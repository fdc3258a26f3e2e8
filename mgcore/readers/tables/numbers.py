"""Numbers as people and spreadsheets write them."""

import numpy as np
import pandas as pd

from mgcore import words
from mgcore.errors import InputError
from mgcore.hours import Array
from mgcore.language import joined, msg
from mgcore.readers.tables.asking import Asker

_MISSING = r"(?i)|-+|–|—|\?|nan|#?n/?a|null|none|missing|-9999?(?:[.,]0*)?"
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"


def to_numbers(cells: pd.Series, asker: Asker, delimiter: str = ",") -> Array:
    """A column's values; those marked as missing are NaN."""
    row_of, different = pd.factorize(cells)  # a long log has few different values
    cells = cells.iloc[np.unique(row_of, return_index=True)[1]] if len(different) < len(cells) else cells
    bare = cells.str.replace("[ '’\u00a0\u202f]", "", regex=True).str.replace("−", "-")
    missing = bare.str.fullmatch(_MISSING).to_numpy(bool)
    if has_decimal_comma(bare[~missing], asker, delimiter):
        bare = _ungrouped(bare, ".").str.replace(",", ".")
    else:
        bare = _ungrouped(bare, ",")
    good = bare.str.fullmatch(_NUMBER).to_numpy(bool) & ~missing
    if (bad := ~(good | missing)).any():
        row = int(bad.argmax())
        raise InputError(
            msg(
                'Line {line}: "{column}" is "{cell}", which is not a number.',
                line=cells.index[row],
                column=cells.name,
                cell=cells.iloc[row][:30],
            )
        )
    values = np.full(len(cells), np.nan)
    values[good] = bare[good].to_numpy(object).astype(float)
    return values[row_of]


def require_range(
    cells: pd.Series, values: Array, low: float, high: float, unit: str, gaps: bool = True, why: str = ""
) -> None:
    """`values` are those of `cells`, in `unit`. `why` is a sentence that explains the range."""
    if (bad := (values < low) | (values > high) | (np.isnan(values) & (not gaps))).any():
        row = int(bad.argmax())
        line, column, cell = cells.index[row], cells.name, cells.iloc[row][:30]
        least, most = words.short(low), words.amount(high, unit) if unit else words.short(high)
        fault = (
            msg(
                'Line {line}: "{column}" is "{cell}", but must give a number from {low} to {high}.',
                line=line,
                column=column,
                cell=cell,
                low=least,
                high=most,
            )
            if cell
            else msg(
                'Line {line}: "{column}" is empty, but must give a number from {low} to {high}.',
                line=line,
                column=column,
                low=least,
                high=most,
            )
        )
        raise InputError(joined(fault, why))


def _grouped(mark: str) -> str:
    return rf"[-+]?[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+"


def _ungrouped(cells: pd.Series, mark: str) -> pd.Series:
    decimals = r"(?:,\d*)?" if mark == "." else r"(?:\.\d*)?"
    return cells.mask(cells.str.fullmatch(_grouped(mark) + decimals), cells.str.replace(mark, "", regex=False))


def has_decimal_comma(cells: pd.Series, asker: Asker, delimiter: str) -> bool:
    if asker.options.decimal:
        return asker.options.decimal == "comma"
    commas, points = (cells[cells.str.contains(mark, regex=False)] for mark in ",.")
    # Cells that can be read in only one way.
    for_comma = (~commas.str.fullmatch(_grouped(",") + r"(?:\.\d*)?")).sum() + points.str.contains(r"\.\d{3}\.").sum()
    for_point = (~points.str.fullmatch(_grouped(".") + r"(?:,\d*)?") & ~points.str.contains(r"\..*\.")).sum()
    for_point += commas.str.contains(r",\d{3},").sum()
    if for_comma or for_point:
        return for_comma > for_point
    unsure = commas if len(commas) else points
    # Beside whole numbers in the hundreds, "1.234" is likelier to be a thousand than a one.
    hundreds = cells.str.fullmatch(r"[5-9]\d\d").any() and not unsure.str.match(r"[5-9]\d\d").any()
    if unsure.empty or (unsure is points and not hundreds):
        return False
    if unsure is commas and (hundreds or delimiter == ";"):
        return not hundreds
    question = msg(
        'Line {line}: the mark in "{cell}" could separate decimals or thousands. Which mark is the decimal one?',
        line=unsure.index[0],
        cell=unsure.iloc[0],
    )
    return asker.resolve("decimal", question, ("point", "comma")) == "comma"
