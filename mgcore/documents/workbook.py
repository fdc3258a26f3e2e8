"""The workbook: numbers as numbers, and text as text. Only the financial model has formulas."""

import io
import math
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd
import xlsxwriter

from mgcore import words
from mgcore.documents import institution_formulas
from mgcore.documents.contents import AnyContents, Contents, InstitutionContents, contents_of, translation_note
from mgcore.documents.formulas import LIVE_KEYS, name_of
from mgcore.documents.live_model import add_institution_model, add_model
from mgcore.documents.sheets import INPUTS, add_sheet, reference, sheet_name, yes_or_no
from mgcore.errors import known_language
from mgcore.hours import TIMES
from mgcore.language import ENGLISH, msg, say, speaking, tr, worded
from mgcore.project import Project, keys
from mgcore.project.fields import FRACTION
from mgcore.reports import funded, funding, institution, layout, life, options, reliability, tables, utility
from mgcore.reports.export import shown_columns
from mgcore.reports.labels import FIGURES, figure_of
from mgcore.reports.names import shown_name
from mgcore.reports.plain import for_a_reader
from mgcore.studies.utility import compare_supplies

_WHOLE, _RATE = "#,##0", "0.0%"
_LOOKS = {100: _WHOLE, 1: "0.00", 5e-5: "0.0000", 0: "0"}  # by the least size that each is for; cells keep every digit
_NUMBER_WIDTH = 17
_YEARLY_RATE = msg("per year, as a fraction", context="unit")
_AS_A_FRACTION = msg("fraction", context="unit")


def report_workbook(project: Project, studies: Mapping[str, Any] | None = None, language: str = "en") -> bytes:
    """The workbook as an XLSX file, in `language`: "en", "fr", "pt" or "es".

    `studies` holds the answers of other studies to include, by their functions' names.
    """
    language = known_language(language)
    return workbook_of(contents_of(project, studies), language)


def workbook_of(contents: Contents | InstitutionContents, language: str = ENGLISH) -> bytes:
    with speaking(language):
        return _workbook(contents)


def _warnings(contents: AnyContents) -> Iterator[str]:
    project = contents.project
    yield from filter(None, [translation_note(), *map(for_a_reader, contents.warnings)])
    yield from (tr("Condition: {sentence}", sentence=text) for text in options.conditions(project).values())
    if funding.grant_is_unchosen(project) and not project.is_institution:
        yield tr(
            "No grant has been set, so this workbook keeps the assumed grant and loan, while the report asks for the "
            "grant needed. The two agree if the Inputs sheet has funding.request_grant_needed = {yes} and, where the "
            "loan is assumed, funding.loan_share = 0.",
            yes=yes_or_no(True),
        )


def _workbook(contents: Contents | InstitutionContents) -> bytes:
    project, hourly = contents.project, shown_columns(contents.project, contents.operation.hourly)
    live = LIVE_KEYS if isinstance(contents, Contents) else institution_formulas.LIVE_KEYS
    places = {key: place for place, key in enumerate(live)}
    inputs = sorted(_inputs(project), key=lambda row: places.get(row[0], len(places)))
    sheets = {
        msg("Results", context="sheet"): pd.DataFrame(
            _results(contents), columns=[tr("Figure"), tr("Value"), tr("Unit")]
        ),
        INPUTS: pd.DataFrame(inputs, columns=[tr("Key"), tr("Input"), tr("Value"), tr("Unit"), tr("Source")]),
        **(_village_sheets(contents) if isinstance(contents, Contents) else _institution_sheets(contents)),
        **_reliability_sheets(contents),
        msg("Hourly", context="sheet"): hourly.assign(time=TIMES)[["time", *hourly]],
        msg("Warnings", context="sheet"): pd.DataFrame({tr("Warning"): [*_warnings(contents)]}),
    }
    with xlsxwriter.Workbook(
        content := io.BytesIO(), {"in_memory": True, "default_date_format": "d mmm hh:mm"}
    ) as book:
        for name, table in sheets.items():
            _write(book, name, table)
            if name == INPUTS:
                _open_to_change(book, inputs[: len(live)])
                if isinstance(contents, Contents):
                    add_model(book, contents.funding)
                else:
                    add_institution_model(book, contents.funding)
    return content.getvalue()


def _reliability_sheets(contents: AnyContents) -> dict[str, pd.DataFrame]:
    if not (study := contents.reliability):
        return {}
    outages, causes = reliability.outages_table(study), reliability.causes_table(study)
    component = outages.columns[0]  # the first column of each table names it
    return {
        msg("Years of weather", context="sheet"): reliability.years_table(contents.project, study),
        msg("Breakdowns", context="sheet"): outages.merge(
            causes.rename(columns={causes.columns[0]: component}), on=component
        ),
    }


def _institution_sheets(contents: InstitutionContents) -> dict[str, pd.DataFrame]:
    project, result, money = contents.project, contents.result, contents.funding
    return {
        msg("Other choices", context="sheet"): utility.supplies_table(project, money.supplies),
        msg("Generation costs", context="sheet"): tables.costs(result),
        msg("Year by year", context="sheet"): life.by_year(project, result),
        msg("Savings", context="sheet"): institution.by_year(money),
        msg("Bill of quantities", context="sheet"): funding.bill_of_quantities(project, money),
        msg("Downsides", context="sheet"): institution.downsides(project, money, money.downsides),
        **{title: table for title, _, table in contents.sections()},
    }


def _village_sheets(contents: Contents) -> dict[str, pd.DataFrame]:
    project, result, money = contents.project, contents.result, contents.funding
    account, sizings = money.funded.account, contents.is_sizings
    compared = compare_supplies(project, result) if sizings and result.utility else None
    return {
        **({msg("Other choices", context="sheet"): utility.supplies_table(project, compared)} if compared else {}),
        msg("Generation costs", context="sheet"): tables.costs(result) if sizings else funded.costs(account),
        msg("Year by year", context="sheet"): life.by_year(project, result)
        if sizings
        else funded.by_year(project, account),
        msg("Cash flow", context="sheet"): funding.cash_flow(money),
        msg("Bill of quantities", context="sheet"): funding.bill_of_quantities(project, money),
        msg("Monthly bills", context="sheet"): funding.bills(project, money),
        msg("Downsides", context="sheet"): pd.DataFrame(
            [
                {tr("Case"): funding.case_label(project, name)} | {key: getattr(case, key) for key in _FUNDING}
                for name, case in money.downsides.items()
            ]
        ).rename(columns={key: say(label) for key, (label, _) in _FUNDING.items()}),
        **(
            {msg("Village layout", context="sheet"): layout.quantities(project, contents.wires)}
            if contents.wires
            else {}
        ),
        **{title: table for title, _, table in contents.sections()},
        **({} if sizings else {msg("Purchases", context="sheet"): funded.purchases(project, account)}),
    }


def _open_to_change(book: xlsxwriter.Workbook, inputs: list[tuple[Any, ...]]) -> None:
    """The model's inputs are shaded and named, and take only what the program would."""
    sheet = book.get_worksheet_by_name(sheet_name(INPUTS))
    shaded = book.add_format({"bg_color": "#fff6dd", "font_color": "#0000c0", "align": "right"})
    sheet.write_string(
        0, 5, tr("The Model sheets use the shaded cells. The other inputs are shown for information only.")
    )
    for row, (key, _, value, *_) in enumerate(inputs, 1):
        spec = keys.spec_of(key)
        (sheet.write_string if isinstance(value, str) else sheet.write_number)(row, 2, value, shaded)
        book.define_name(name_of(key), "=" + reference(sheet, f"$C${row + 1}"))
        within = {
            "criteria": "between",
            "minimum": spec.low,
            "maximum": spec.high,
            "error_message": say(spec.requirement(key))[:255],
        }
        rule = {"validate": "integer" if spec.kind == "integer" else "decimal"} | within
        flag = {"validate": "list", "source": [yes_or_no(True), yes_or_no(False)]}
        sheet.data_validation(row, 2, row, 2, flag if spec.kind == "flag" else rule)


_FUNDING = {
    "capital": (msg("Capital cost (CAPEX), whole project"), "{currency}"),
    "project_lcoe": (msg("Cost of energy, whole project"), "{currency}/kWh"),
    "cost_reflective_tariff": (msg("Cost-reflective tariff, with no grant"), "{currency}/kWh"),
    "tariff_with_grant": (msg("Cost-reflective tariff, with the grant"), "{currency}/kWh"),
    "grant_needed": (msg("Grant needed at the affordable tariff"), "{currency}"),
    "npv": (msg("Net present value (NPV), with the grant"), "{currency}"),
    "project_irr": (msg("Project's return (IRR)"), _YEARLY_RATE),
    "equity_irr": (msg("Owner's return (equity IRR)"), _YEARLY_RATE),
    "payback_years": (msg("Payback period"), "years"),
    "lowest_cover": (msg("Lowest debt service cover (DSCR)"), ""),
    "cash_runs_out_year": (msg("Year in which cash runs out"), ""),
}


_SAVING = {
    "capital": (msg("Capital cost (CAPEX), whole project"), "{currency}"),
    "yearly_saving": (msg("Saving in the first year"), "{currency}"),
    "payback_years": (msg("Payback period"), "years"),
    "hours_of_power": (msg("Hours of power per day"), "h"),
    "battery_fund_per_year": (msg("Set aside each year for batteries"), "{currency}"),
}


def _results(contents: AnyContents) -> Iterator[tuple[str, Any, str]]:
    project = contents.project
    yield tr("Project"), shown_name(project.name), ""
    account = contents.funding.funded.account
    values = vars(contents.funding.design) | {"lcoe": account.lcoe, "npc": account.npc, "capital": account.first_cost()}
    for name, figure in FIGURES.items():
        if contents.is_sizings or name in values:
            value = figure_of(contents.result, name) if contents.is_sizings else values[name]
            yield say(figure.label), figure.scale * value, words.unit(keys.shown_unit(project, figure.unit))
    for name, (label, unit) in (_SAVING if project.is_institution else _FUNDING).items():
        yield say(label), getattr(contents.funding, name), words.unit(keys.shown_unit(project, unit))
    if not project.is_institution:
        yield tr("Connections"), contents.funding.connections, ""


def _inputs(project: Project) -> Iterator[tuple[Any, ...]]:
    """Values are as in the project file, so a fraction is not in per cent. Each item of a list has a row."""
    for key, label, text, _, source in tables.assumptions(project).itertuples(index=False, name=None):
        spec, value = keys.spec_of(key), keys.value_of(project, key)
        unit = say(_AS_A_FRACTION) if spec.unit == FRACTION else words.unit(keys.unit_of(project, key))
        if spec.kind in ("numbers", "range") and value:
            yield from ((f"{key}[{at}]", label, item, unit, source) for at, item in enumerate(value, 1))
        elif spec.kind == "rows" and value:
            columns = keys.columns_of(key)
            for at, row in enumerate(value, 1):
                yield from (
                    (
                        f"{key}[{at}].{name}",
                        say(columns[name].label),
                        shown_name(words.cell(item)) if isinstance(item, tuple | str) else item,
                        "",
                        source,
                    )
                    for name, item in row
                )
        elif spec.kind == "flag" and key in LIVE_KEYS:
            yield key, label, yes_or_no(value), unit, source
        else:
            yield key, label, value if isinstance(value, int | float) else text, unit, source


def _look(value: float, is_rate: bool) -> str:
    if is_rate:
        return _RATE
    return _WHOLE if value.is_integer() else next(look for least, look in _LOOKS.items() if abs(value) >= least)


def _write(book: xlsxwriter.Workbook, name: str, table: pd.DataFrame) -> None:
    sheet, was_numbers = add_sheet(book, name), False
    rates = {say(label) for label, unit in _FUNDING.values() if unit == _YEARLY_RATE}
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
        sheet.set_column(column, column, min(42 if heading == tr("Value") else 70, max(_NUMBER_WIDTH, longest + 3)))
        for row, value in enumerate(values, 1):
            if isinstance(value, str):
                sheet.write_string(row, column, worded(value), text)  # `write` would take "=…" for a formula
            elif isinstance(value, float):
                if math.isfinite(value):  # an input is shown with every digit that it was given
                    sheet.write_number(
                        row, column, value, None if name == INPUTS else looks[_look(value, heading in rates)]
                    )
            elif value is not None:
                sheet.write(row, column, value)
