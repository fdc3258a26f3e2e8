"""The workbook: numbers as numbers, and text as text. Only the financial model has formulas."""

import io
import math
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd
import xlsxwriter

from mgcore import words
from mgcore.documents import institution_formulas
from mgcore.documents.contents import AnyContents, Contents, InstitutionContents, contents_of
from mgcore.documents.formulas import LIVE_KEYS, name_of
from mgcore.documents.live_model import add_institution_model, add_model
from mgcore.hours import TIMES
from mgcore.project import Project, keys
from mgcore.reports import funded, funding, institution, layout, life, options, reliability, tables, utility
from mgcore.reports.export import shown_columns
from mgcore.reports.labels import FIGURES, figure_of
from mgcore.studies.utility import compare_supplies

_WHOLE, _RATE = "#,##0", "0.0%"
_LOOKS = {100: _WHOLE, 1: "0.00", 5e-5: "0.0000", 0: "0"}  # by the least size that each is for; cells keep every digit
_NUMBER_WIDTH = 17
_UNCHOSEN = (
    "Nobody has set the grant, so this workbook keeps the assumed grant and loan, while the report asks for the "
    "grant needed. To match it, set funding.request_grant_needed to yes, and an assumed funding.loan_share to 0."
)


def report_workbook(project: Project, studies: Mapping[str, Any] | None = None) -> bytes:
    return workbook_of(contents_of(project, studies))


def workbook_of(contents: Contents | InstitutionContents) -> bytes:
    project, hourly = contents.project, shown_columns(contents.project, contents.operation.hourly)
    live = LIVE_KEYS if isinstance(contents, Contents) else institution_formulas.LIVE_KEYS
    places = {key: place for place, key in enumerate(live)}
    inputs = sorted(_inputs(project), key=lambda row: places.get(row[0], len(places)))
    unchosen = [_UNCHOSEN] * (funding.grant_is_unchosen(project) and not project.is_institution)
    conditions = [f"Condition: {text}" for text in options.conditions(project).values()]
    sheets = {
        "Results": pd.DataFrame(_results(contents), columns=["Figure", "Value", "Unit"]),
        "Inputs": pd.DataFrame(inputs, columns=["Key", "Input", "Value", "Unit", "Source"]),
        **(_village_sheets(contents) if isinstance(contents, Contents) else _institution_sheets(contents)),
        **_reliability_sheets(contents),
        "Hourly": hourly.assign(time=TIMES)[["time", *hourly]],
        "Warnings": pd.DataFrame({"Warning": [*contents.warnings, *conditions, *unchosen]}),
    }
    with xlsxwriter.Workbook(
        content := io.BytesIO(), {"in_memory": True, "default_date_format": "d mmm hh:mm"}
    ) as book:
        for name, table in sheets.items():
            _write(book, name, table)
            if name == "Inputs":
                _open_to_change(book, inputs[: len(live)])
                if isinstance(contents, Contents):
                    add_model(book, contents.funding)
                else:
                    add_institution_model(book, contents.funding)
    return content.getvalue()


def _reliability_sheets(contents: AnyContents) -> dict[str, pd.DataFrame]:
    if not (study := contents.reliability):
        return {}
    outages = reliability.outages_table(study).merge(
        reliability.causes_table(study), left_on="While this is out", right_on="Cause"
    )
    return {
        "Years of weather": reliability.years_table(contents.project, study),
        "Breakdowns": outages.drop(columns="Cause"),
    }


def _institution_sheets(contents: InstitutionContents) -> dict[str, pd.DataFrame]:
    project, result, money = contents.project, contents.result, contents.funding
    return {
        "Other choices": utility.supplies_table(project, money.supplies),
        "Generation costs": tables.costs(result),
        "Year by year": life.by_year(project, result),
        "Savings": institution.by_year(money),
        "Bill of quantities": funding.bill_of_quantities(project, money),
        "Downsides": institution.downsides(project, money, money.downsides),
        **{title: table for title, _, table in contents.sections()},
    }


def _village_sheets(contents: Contents) -> dict[str, pd.DataFrame]:
    project, result, money = contents.project, contents.result, contents.funding
    account, sizings = money.funded.account, contents.is_sizings
    compared = compare_supplies(project, result) if sizings and result.utility else None
    return {
        **({"Other choices": utility.supplies_table(project, compared)} if compared else {}),
        "Generation costs": tables.costs(result) if sizings else funded.costs(account),
        "Year by year": life.by_year(project, result) if sizings else funded.by_year(project, account),
        "Cash flow": funding.cash_flow(money),
        "Bill of quantities": funding.bill_of_quantities(project, money),
        "Monthly bills": funding.bills(project, money),
        "Downsides": pd.DataFrame(
            [{"Case": name} | {key: getattr(case, key) for key in _FUNDING} for name, case in money.downsides.items()]
        ).rename(columns={key: label for key, (label, _) in _FUNDING.items()}),
        **({"Village layout": layout.quantities(project, contents.wires)} if contents.wires else {}),
        **{title: table for title, _, table in contents.sections()},
        **({} if sizings else {"Purchases": funded.purchases(project, account)}),
    }


def _open_to_change(book: xlsxwriter.Workbook, inputs: list[tuple[Any, ...]]) -> None:
    """The model's inputs are shaded and named, and take only what the program would."""
    sheet = book.get_worksheet_by_name("Inputs")
    shaded = book.add_format({"bg_color": "#fff6dd", "font_color": "#0000c0", "align": "right"})
    sheet.write_string(0, 5, "The Model sheets follow the shaded cells. The other inputs are for the record.")
    for row, (key, _, value, *_) in enumerate(inputs, 1):
        spec = keys.spec_of(key)
        (sheet.write_string if isinstance(value, str) else sheet.write_number)(row, 2, value, shaded)
        book.define_name(name_of(key), f"=Inputs!$C${row + 1}")
        within = {"criteria": "between", "minimum": spec.low, "maximum": spec.high, "error_message": spec.allowed()}
        rule = {"validate": "integer" if spec.kind == "integer" else "decimal"} | within
        sheet.data_validation(
            row, 2, row, 2, {"validate": "list", "source": ["yes", "no"]} if spec.kind == "flag" else rule
        )


_FUNDING = {
    "capital": ("Whole project's capital", "{currency}"),
    "project_lcoe": ("Cost of energy, whole project", "{currency}/kWh"),
    "cost_reflective_tariff": ("Cost-reflective tariff, with no grant", "{currency}/kWh"),
    "tariff_with_grant": ("Cost-reflective tariff, with the grant", "{currency}/kWh"),
    "grant_needed": ("Grant needed at the affordable tariff", "{currency}"),
    "npv": ("Present value, with the grant", "{currency}"),
    "project_irr": ("Project's return (IRR)", "a year, as a fraction"),
    "equity_irr": ("Owner's return (equity IRR)", "a year, as a fraction"),
    "payback_years": ("Payback", "years"),
    "lowest_cover": ("Lowest debt service cover", ""),
    "cash_runs_out_year": ("Year in which cash runs out", ""),
}


_SAVING = {
    "capital": ("Whole project's capital", "{currency}"),
    "yearly_saving": ("Saving in the first year", "{currency}"),
    "payback_years": ("Payback", "years"),
    "hours_of_power": ("Hours of power a day", "h"),
    "battery_fund_per_year": ("Set aside each year for batteries", "{currency}"),
}


def _results(contents: AnyContents) -> Iterator[tuple[str, Any, str]]:
    project = contents.project
    yield "Project", project.name, ""
    account = contents.funding.funded.account
    values = vars(contents.funding.design) | {"lcoe": account.lcoe, "npc": account.npc, "capital": account.first_cost()}
    for name, figure in FIGURES.items():
        if contents.is_sizings or name in values:
            value = figure_of(contents.result, name) if contents.is_sizings else values[name]
            yield figure.label, figure.scale * value, figure.unit_in(project)
    for name, (label, unit) in (_SAVING if project.is_institution else _FUNDING).items():
        yield label, getattr(contents.funding, name), keys.shown_unit(project, unit)
    if not project.is_institution:
        yield "Connections", contents.funding.connections, ""


def _inputs(project: Project) -> Iterator[tuple[Any, ...]]:
    """Values are as in the project file, so a fraction is not in per cent. Each item of a list has a row."""
    for key, label, text, _, source in tables.assumptions(project).itertuples(index=False):
        spec, value = keys.spec_of(key), keys.value_of(project, key)
        unit = spec.unit.format(currency=project.finance.currency, fuel=project.generator.fuel_unit)
        if spec.kind in ("numbers", "range") and value:
            yield from ((f"{key}[{at}]", label, item, unit, source) for at, item in enumerate(value, 1))
        elif spec.kind == "rows" and value:
            columns = keys.columns_of(key)
            for at, row in enumerate(value, 1):
                yield from (
                    (
                        f"{key}[{at}].{name}",
                        columns[name].label,
                        words.cell(item) if isinstance(item, tuple) else item,
                        "",
                        source,
                    )
                    for name, item in row
                )
        else:
            is_number = isinstance(value, int | float) and not (spec.kind == "flag" and key in LIVE_KEYS)
            yield key, label, value if is_number else text, unit, source


def _look(value: float, heading: str) -> str:
    if heading.endswith("IRR)"):
        return _RATE
    return _WHOLE if value.is_integer() else next(look for least, look in _LOOKS.items() if abs(value) >= least)


def _write(book: xlsxwriter.Workbook, name: str, table: pd.DataFrame) -> None:
    sheet, was_numbers = book.add_worksheet(name), False
    looks = {look: book.add_format({"num_format": look}) for look in (*_LOOKS.values(), _RATE)}
    sheet.freeze_panes(1, 0)
    sheet.set_row(0, 15 * min(3, 1 + max(len(str(heading)) for heading in table.columns) // _NUMBER_WIDTH))
    for column, (label, series) in enumerate(table.items()):
        heading, values = str(label), series.tolist()
        # A heading stands over its figures, and text keeps clear of the figures before it.
        numbers = any(not isinstance(value, str) for value in series.dropna())
        aligned = {"align": "right"} if numbers else {"align": "left", "indent": int(was_numbers)}
        text, was_numbers = None if numbers else book.add_format(aligned), numbers
        bold = book.add_format(aligned | {"bold": True, "text_wrap": True, "valign": "top"})
        sheet.write_string(0, column, heading, bold)
        longest = max((len(value) for value in values if isinstance(value, str)), default=0)
        sheet.set_column(column, column, min(42 if heading == "Value" else 70, max(_NUMBER_WIDTH, longest + 3)))
        for row, value in enumerate(values, 1):
            if isinstance(value, str):
                sheet.write_string(row, column, value, text)  # `write` would take "=…" for a formula
            elif isinstance(value, float):
                if math.isfinite(value):  # an input is shown with every digit that it was given
                    sheet.write_number(row, column, value, None if name == "Inputs" else looks[_look(value, heading)])
            elif value is not None:
                sheet.write(row, column, value)
