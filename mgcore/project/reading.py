"""How to read a file, where it does not say so itself."""

from mgcore.language import msg
from mgcore.project import fields as f

_FOUND = "found from the file"
_ASKED = "you are asked, if it matters"
DAY_SHAPES = {
    "village": msg("A mixed village"),
    "homes": msg("Homes"),
    "shops": msg("Shops"),
    "flat": msg("A constant demand"),
}


class ReadOptions(f.Table):
    column: str | None = f.text(
        "Column", 1, 200, help="The column's heading, or its number counted from 1.", blank=_FOUND
    )
    unit: str | None = f.text(
        "Unit", 1, 20, help="The unit of the demand, the sunlight, the tidal current or the river flow.", blank=_FOUND
    )
    year: int | None = f.integer("Year to use", "", 0, 2200, blank="the last whole year")
    date_order: str | None = f.choice(
        "Order of dates",
        {"day-first": "Day first", "month-first": "Month first", "year-first": "Year first"},
        blank=_FOUND,
    )
    decimal: str | None = f.choice("Decimal mark", {"point": "A point", "comma": "A comma"}, blank=_FOUND)
    labels: str | None = f.choice(
        "What each time marks", {"start": "The start of its interval", "end": "The end of its interval"}, blank=_FOUND
    )
    step_min: int | None = f.integer(
        "Time step of the rows", "min", 1, 60, help="It is needed for a file that has no times.", blank=_FOUND
    )
    sheet: str | None = f.text("Sheet of the workbook", 1, 100, blank=_FOUND)
    plant_kw: float | None = f.number(
        "Size of the plant whose output the file gives", "kW", 1e-3, f.MAX_SIZE, blank=_FOUND
    )
    sum: bool | None = f.flag("Add up the meters, registers or columns", blank=_ASKED)
    pick: tuple[str, ...] | None = f.names("Meters or columns to add up", 1, 20_000, blank=_ASKED)
    map: tuple[str, ...] | None = f.names(
        "What each column is",
        1,
        300,
        help='Write each one as COLUMN=ROLE or COLUMN=ROLE:UNIT, for example "3=demand:kWh".',
        blank=_FOUND,
    )
    file_utc_offset: float | None = f.number("Time zone of the file", "hours from UTC", -12, 14, blank=_FOUND)
    counter: str | None = f.choice("The values are a running total", {"yes": "Yes", "no": "No"}, blank=_FOUND)
    day_shape: str | None = f.choice("Typical day, for daily or monthly totals", DAY_SHAPES, blank=_ASKED)
    seasons: str | None = f.text(
        "Months of each season", 1, 300, help='Write them like "Dry=5-10; Wet=11-4".', blank=_ASKED
    )
    outliers: str | None = f.choice(
        "Readings far above the rest", {"drop": "Leave them out", "keep": "Keep them"}, blank=_ASKED
    )
    gaps: str | None = f.choice(
        "Missing readings",
        {"fill": "Fill them in from other readings", "zero": "Count them as zero: no power was used"},
        blank=_ASKED,
    )
    beam: str | None = f.choice(
        "How direct sunlight was measured",
        {"horizontal": "On the horizontal (BHI)", "normal": "Facing the sun (DNI)"},
        blank=_FOUND,
    )
