"""Lay the financial model's formulas out on a workbook's sheets."""

import math
import re
from functools import partial
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_rowcol_to_cell

from mgcore.documents import formulas as f
from mgcore.documents import institution_formulas
from mgcore.documents.sheets import add_sheet, no_result, reference, translated
from mgcore.language import msg, say, tr
from mgcore.project.funding import MOST_CONSTRUCTION_MONTHS
from mgcore.studies.funding.institution import InstitutionStudy
from mgcore.studies.funding.study import FundingStudy

SUMMARY, YEARS, PLANT, SOLVER = (
    msg("Model", context="sheet"),
    msg("Model by year", context="sheet"),
    msg("Model plant", context="sheet"),
    msg("Model solver", context="sheet"),
)
_FIRST = 4  # the column of the first year. That before it stays empty, as the year before the first.
_LOOKS = {f.MONEY: "#,##0;-#,##0;–", f.PRICE: "#,##0.000;-#,##0.000;–", f.SHARE: "0.0%;-0.0%;–", f.PLAIN: "General"}
_ABOUT = {
    SUMMARY: msg(
        "When a shaded cell on the Inputs sheet changes, the four Model sheets are calculated again. "
        "The other sheets do not change."
    ),
    YEARS: msg(
        "The plant is paid for in year 0. Every other amount is counted at the end of its year. "
        "The extra years at the end allow for the construction time."
    ),
    PLANT: msg("These figures depend on the demand, the weather and the equipment. Only a new export changes them."),
    SOLVER: msg(
        "Tax makes the equations non-linear, so each unknown is found in steps (the secant method). "
        "No macro or circular reference is used."
    ),
}
_ABOUT_AN_INSTITUTION = {
    SUMMARY: msg(
        "When a shaded cell on the Inputs sheet changes, the Model sheets are calculated again. "
        "The design does not change."
    ),
    YEARS: msg("The system is paid for in year 0. Every other amount is counted at the end of its year."),
    PLANT: _ABOUT[PLANT],
}


def add_model(book: xlsxwriter.Workbook, study: FundingStudy) -> None:
    """The inputs' cells must have their names, by `formulas.name_of`."""
    years, layout = study.model.finance.years, _Layout(book, study.model.finance.currency, _ABOUT)
    columns = years + MOST_CONSTRUCTION_MONTHS // 12 + 1
    layout.figures(SUMMARY, f.figures(study))
    layout.rows(YEARS, (_with_years(line, columns) for line in f.rows(study)), columns)
    layout.figures(PLANT, f.plant_figures(study))
    layout.rows(PLANT, f.plant_rows(study), years)
    layout.rows(
        SOLVER, iter([f.Line("solver_year", tr("Year"), "{year}", range(columns), f.PLAIN), *f.solver_rows()]), columns
    )
    for name, (title, tariff, grant) in f.SOLVED.items():
        if name == "grant" or study.model.demand_is_fixed:
            layout.steps(name, say(title), tariff, grant, columns)
    layout.rows(SOLVER, f.rate_rows(), f.RATE_COUNT)
    layout.write()
    layout.sheets[YEARS].freeze_panes(2, 1)
    layout.sheets[SUMMARY].activate()


def add_institution_model(book: xlsxwriter.Workbook, study: InstitutionStudy) -> None:
    finance = study.funded.project.finance
    layout = _Layout(book, finance.currency, _ABOUT_AN_INSTITUTION)
    layout.figures(SUMMARY, institution_formulas.figures(study))
    layout.rows(YEARS, institution_formulas.rows(study), finance.years + 1)
    layout.figures(PLANT, institution_formulas.plant_figures(study))
    layout.rows(PLANT, institution_formulas.plant_rows(study), finance.years + 1)
    layout.write()
    layout.sheets[SUMMARY].activate()


def _with_years(line: f.Line | str, columns: int) -> f.Line | str:
    return line._replace(value=range(columns)) if isinstance(line, f.Line) and line.name == "year" else line


class _Layout:
    """Every cell is placed before any is written, since a formula may point to a later row."""

    def __init__(self, book: xlsxwriter.Workbook, currency: str, about: dict[str, str]) -> None:
        self.book, self.sheets = book, {name: add_sheet(book, name) for name in about}
        self.looks = {name: book.add_format({"num_format": look, "align": "right"}) for name, look in _LOOKS.items()}
        self.bold = book.add_format({"bold": True, "bg_color": "#e9f4f9"})
        self.last = dict.fromkeys(about, 0)
        self.widths = dict.fromkeys(about, 52)  # of the labels' column, in letters
        self.places: dict[str, tuple[str, int, int]] = {}  # of each row: its sheet, its row and its length
        self.cells: list[tuple[str, int, int, f.Line]] = []
        for name, sheet in self.sheets.items():
            note = tr("Amounts are in {currency}.", currency=currency)
            sheet.write_string(0, 0, f"{note} {say(about[name])}", book.add_format({"italic": True}))
            sheet.set_column(1, 2, 2 if name == YEARS else 19)
            sheet.set_column(3, 3, 2)
            sheet.set_column(_FIRST, _FIRST + 105, 15)

    def _next(self, sheet: str, line: f.Line | str) -> int:
        self.last[sheet] += 1 + isinstance(line, str)
        if isinstance(line, str):
            self.sheets[sheet].write_string(self.last[sheet], 0, line, self.bold)
        else:
            self.sheets[sheet].write_string(self.last[sheet], 0, line.label)
            self.widths[sheet] = max(self.widths[sheet], len(line.label))
        return self.last[sheet]

    def _name(self, sheet: str, row: int, line: f.Line) -> None:
        self.book.define_name(line.name, f"={reference(self.sheets[sheet], xl_rowcol_to_cell(row, 1, True, True))}")
        self.cells.append((sheet, row, 1, line))

    def figures(self, sheet: str, lines: f.Lines) -> None:
        for line in lines:
            row = self._next(sheet, line)
            if isinstance(line, f.Line):
                self._name(sheet, row, line)
                self.sheets[sheet].write_string(
                    row, 2, line.name, self.book.add_format({"font_color": "#56626b", "indent": 1})
                )
        self.last[sheet] += 1

    def rows(self, sheet: str, lines: f.Lines, columns: int) -> None:
        for line in lines:
            row = self._next(sheet, line)
            if isinstance(line, f.Line):
                values = [*([] if line.value is None else line.value), *[None] * columns][:columns]
                self.places[line.name] = (sheet, row, columns)
                self.cells += [(sheet, row, _FIRST + at, line._replace(value=value)) for at, value in enumerate(values)]

    def steps(self, name: str, title: str, tariff: str, grant: str, columns: int) -> None:
        """Each row tries a value, in column B, and gives its surplus, in column C."""
        look, row = f.MONEY if name == "grant" else f.PRICE, self._next(SOLVER, title)
        for column, heading in (
            (1, tr("Value tried")),
            (2, tr("Surplus", context="money")),
            (_FIRST, tr("Highest profit so far")),
        ):
            self.sheets[SOLVER].write_string(row, column, heading, self.bold)
        slope = "1" if name == "grant" else "MAX(1E-9,SUMPRODUCT({discount:}*{for_each:}))"
        for step in range(f.STEPS):
            row += 1  # counted from 0, so that in a formula it names the row above
            (x, y), (x0, y0) = ((f"B{above}", f"C{above}") for above in (row, row - 1))
            secant = f"IF(OR({y}={y0},ABS({y})<1E-13*capital),{x},{x}-{y}*({x}-{x0})/({y}-{y0}))"
            tried = ("0", f"-{y}/{slope}", secant)[min(step, 2)]
            heights, surplus = f.trial(f"{name}_{step}", *(each.format(x=f"$B{row + 1}") for each in (tariff, grant)))
            self.rows(SOLVER, iter([f.Line(f"{name}_{step}", tr("Step {number}", number=step + 1), heights)]), columns)
            self.cells += [
                (SOLVER, row, 1, f.Line("", "", tried, None, look)),
                (SOLVER, row, 2, f.Line("", "", surplus)),
            ]
        found = f.Line(
            f"solved_{name}", tr("Value found"), f'IF(ABS(C{row + 1})<1E-8*capital,B{row + 1},"none")', None, look
        )
        self._name(SOLVER, self._next(SOLVER, found), found)

    def _address(self, found: re.Match[str], here: str, column: int) -> str:
        sheet, row, length = self.places[found[1]]
        last = _FIRST + length - 1
        # Each end's column, and whether it stays when the formula is copied along.
        ends = {
            "": [(column, False)],
            "-": [(column - 1, False)],
            "+": [(column + 1, False)],
            ":": [(_FIRST, True), (last, True)],
            "<": [(_FIRST - 1, True), (column - 1, False)],
            ">": [(column, False), (last, True)],
        }[found[2]]
        cells = ":".join(xl_rowcol_to_cell(row, at, fixed, fixed) for at, fixed in ends)
        return cells if sheet == here else reference(self.sheets[sheet], cells)

    def write(self) -> None:
        for sheet, width in self.widths.items():
            self.sheets[sheet].set_column(0, 0, width)
        for sheet, row, column, line in self.cells:
            if line.formula:
                formula = re.sub(
                    r"\{(\w+)([-+:<>]?)\}", partial(self._address, here=sheet, column=column), translated(line.formula)
                )
                self.sheets[sheet].write_formula(row, column, f"={formula}", self.looks[line.look], _shown(line.value))
            else:
                self.sheets[sheet].write(row, column, _shown(line.value), self.looks[line.look])


def _shown(value: Any) -> float | str:
    """What a viewer that does not calculate shows."""
    return "" if value is None else float(value) if math.isfinite(value) else no_result()
