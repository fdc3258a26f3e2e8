"""The commands and their flags."""

import argparse
from typing import Any


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="mgcore", description="Design off-grid hybrid microgrids.")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    app = commands.add_parser("app", help="start the dashboard")
    app.add_argument("--port", type=int, metavar="N", help="default: 8501, or the next free one")
    app.add_argument("--address", default="localhost", help="0.0.0.0 serves other computers too")
    app.add_argument("--no-browser", action="store_true", help="do not open a browser")

    def study(name: str, summary: str, project: str = "project") -> argparse.ArgumentParser:
        command = commands.add_parser(name, help=summary, description=summary)
        required: dict[str, Any] = {"required": True} if project.startswith("-") else {}
        command.add_argument(
            project, metavar="PROJECT", help="a project file, or an example such as timbila", **required
        )
        _add_json_and_set(command)
        command.add_argument(
            "--upgrade", action="store_true", help="run a project of an earlier format on today's rules"
        )
        return command

    _add_new(commands.add_parser("new", help="write a project for your own village"))

    simulate = study("simulate", "run and cost the project's [design]")
    size = study("size", "find the best design")
    size.add_argument("--solver", metavar="NAME", help="default: sizing.solver")
    for command in (simulate, size):
        command.add_argument("--hourly", metavar="FILE.csv", help="write the year, hour by hour")
    study("reliability", "run the design through dull years and breakdowns, and rank what would help")
    study("compare", "size and rank the combinations of technology in [compare]")
    study("pareto", "trace the trade-off between the objectives in [pareto]")
    sweep = study("sensitivity", "size the project at each value of one input")
    what = sweep.add_mutually_exclusive_group(required=True)
    what.add_argument("--vary", metavar="KEY", help="the input, as in generator.fuel_price")
    what.add_argument("--preset", metavar="NAME", help="one of the paper's sweeps, as in fuel-price or weight-cost")
    sweep.add_argument("--values", metavar="A,B,...", help="write --values=-1,0 if the first is negative")
    tornado = study("tornado", "move each main input down and up, and rank them by their effect")
    for command in (sweep, tornado):
        command.add_argument("--hold", action="store_true", help="keep the project's design instead of sizing again")
    study("risk", "draw futures for fuel price, demand and resource: P10, P50 and P90")
    study("years", "size one design for several drawn years of demand")
    study("breakeven", "find the distance beyond which the microgrid beats extending the grid")
    study("solvers", "compare the search methods on one budget")
    dispatch = study("dispatch", "schedule generator and battery for one day")
    dispatch.add_argument("--day", type=int, metavar="N", help="1 to 365; default: day_ahead.day")
    for command in (simulate, size, dispatch):
        command.add_argument(
            "--year", type=int, metavar="N", help="of the project, for the hours; default: the hardest"
        )
    dispatch.add_argument("--forecast", metavar="FILE.csv", help="24 hours of demand, weather or output")
    dispatch.add_argument("--csv", metavar="FILE.csv", help="write the operator's table")
    dispatch.add_argument("--stress", action="store_true", help="add the stress cases")
    dispatch.add_argument("--week", action="store_true", help="add a week on imperfect forecasts")
    study("plan", "what to build now and what to add later, for the futures in [plan]")
    gensets = study("gensets", "choose generators and fuel, for eight configurations of PV and battery")
    gensets.add_argument("--sensitivity", action="store_true", help="choose again at low and high prices")
    network = study("network", "choose which villages to connect, and with which cables")
    network.add_argument("--map", action="store_true", help="add the saving over distance and cable size")
    _add_layout(study("layout", "place poles and cables, from where the buildings are"))
    study("funding", "find the tariff and the grant that pay for the whole project")
    study("options", "rank what would lower the grant, and find a package within the funder's limit")
    report = study("report", "write a report for a funder, or a workbook")
    report.add_argument("--out", required=True, metavar="FILE", help="ending in .pdf, .html or .xlsx")
    report.add_argument("--logo", metavar="FILE", help="a PNG or JPEG image, for page one")
    report.add_argument(
        "--with", dest="studies", default="", metavar="STUDY,...", help="as in compare,pareto,breakeven"
    )
    portfolio = study("portfolio", "size and rank every site in a table", "--project")
    portfolio.add_argument("sites", metavar="SITES.csv")
    portfolio.add_argument("--out", required=True, metavar="FILE.csv", help="a run that was cut off resumes from it")
    portfolio.add_argument("--scheduler", metavar="ADDRESS", help="of a Dask cluster; default: this computer's cores")
    _add_out(study("upgrade", "move a project of an earlier format to today's rules, and list what changed"))
    _add_inspect(
        commands.add_parser(
            "inspect", help="show what is understood of a file of weather, load, currents, sites or buildings"
        )
    )
    return parser


def _add_json_and_set(command: argparse.ArgumentParser) -> None:
    command.add_argument("--json", action="store_true", help="print one JSON object")
    command.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="TABLE.KEY=VALUE",
        help="change an input; the value is in TOML syntax; may be repeated",
    )


def _add_out(command: argparse.ArgumentParser) -> None:
    command.add_argument("--out", required=True, metavar="FILE.toml")
    command.add_argument("--force", action="store_true", help="replace that file if it exists")


def _add_map_reading(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--take",
        action="append",
        default=[],
        metavar="GROUP=KIND",
        help="say what a group on the map of buildings is, as Waypoints=pole; may be repeated",
    )
    command.add_argument("--position", default="", metavar="HEADING", help="the column with the building's position")


def _add_layout(layout: argparse.ArgumentParser) -> None:
    layout.add_argument(
        "--buildings", metavar="FILE", help="CSV, xlsx, GeoJSON, KML, KMZ, GeoPackage, GPX, OSM or zipped shapefiles"
    )
    _add_map_reading(layout)
    layout.add_argument("--roads", metavar="FILE", help="a second map, with roads and obstacles")
    layout.add_argument(
        "--take-roads", action="append", default=[], metavar="GROUP=KIND", help="as --take, for that map"
    )
    layout.add_argument("--out", metavar="FILE", help=".geojson, .kml, .csv for the poles, or .toml for the project")
    layout.add_argument("--least-area", type=float, default=0, metavar="M2", help="leave out smaller sheds")
    layout.add_argument("--count", action="store_true", help="set the project's customers from the buildings")
    layout.add_argument("--swapped", choices=("yes", "no"), help="whether latitude and longitude are swapped")
    layout.add_argument("--rough", choices=("drop", "keep"), help="buildings whose measured position is inaccurate")
    layout.add_argument("--strays", choices=("drop", "keep"), help="buildings far from the rest")
    layout.add_argument("--duplicates", choices=("merge", "keep"), help="buildings at one spot")
    layout.add_argument("--far", choices=("move", "keep"), help="the project's site, if the buildings are far from it")


def _add_new(new: argparse.ArgumentParser) -> None:
    new.add_argument("--name", required=True, metavar="TEXT")
    new.add_argument("--latitude", type=float, metavar="X", help="negative south of the equator")
    new.add_argument("--longitude", type=float, metavar="Y", help="negative west of Greenwich")
    new.add_argument(
        "--place", metavar="TEXT", help="in place of those two: a town, a map's address, a plus code or UTM"
    )
    whom = new.add_mutually_exclusive_group(required=True)
    whom.add_argument("--homes", type=int, metavar="N")
    whom.add_argument("--institution", metavar="KIND", help="hospital, clinic, school, camp or farm")
    new.add_argument("--daily-kwh", type=float, metavar="X", help="an institution's energy, with power at all hours")
    new.add_argument("--monthly-bill", type=float, metavar="X", help="or its bill from the grid")
    new.add_argument("--diesel-litres", type=float, metavar="X", help="or its diesel for a month")
    new.add_argument("--generator-kw", type=float, metavar="X", help="the generator that the institution has now")
    new.add_argument("--generator-hours", type=float, metavar="H", help="for which that runs in a day, if known")
    new.add_argument("--grid-hours", type=float, metavar="H", help="for which a grid is on in a day")
    new.add_argument("--shops", type=int, metavar="N")
    new.add_argument("--usual-mix", action="store_true", help="add the usual businesses and public buildings")
    new.add_argument("--currency", metavar="CODE", help="default: USD")
    new.add_argument("--exchange-rate", type=float, metavar="X", help="for one US dollar; default: a bundled rate")
    new.add_argument("--diesel-price", type=float, metavar="X", help="for a litre, in that currency")
    new.add_argument(
        "--download", action="store_true", help="get ten years of weather, which sends the coordinates to PVGIS"
    )
    _add_out(new)
    _add_json_and_set(new)


def _add_inspect(inspect: argparse.ArgumentParser) -> None:
    inspect.add_argument("file", metavar="FILE")
    inspect.add_argument(
        "--as",
        dest="kind",
        required=True,
        choices=("weather", "load", "current", "river", "outages", "sites", "buildings"),
    )
    inspect.add_argument("--json", action="store_true", help="print one JSON object")
    _add_map_reading(inspect)
    for name, kind, summary in (
        ("latitude", float, "of the site, if the file has none"),
        ("longitude", float, "of the site, if the file has none"),
        ("utc-offset", float, "the site's standard time, in hours; default: from the coordinates"),
        ("column", str, "the column's heading, or its number from 1"),
        ("unit", str, "of the demand (W, kW, MW, Wh, kWh, MWh), the sunlight or the current"),
        ("year", int, "the year to use from a longer file"),
        ("date-order", str, "day-first, month-first or year-first"),
        ("decimal", str, "point or comma"),
        ("labels", str, "start or end: which end of its interval a time marks"),
        ("step-min", int, "minutes for each row of a file with no times"),
        ("sheet", str, "the workbook's sheet"),
        ("plant-kw", float, "the size of the plant whose output the file gives"),
        ("file-utc-offset", float, "the file's own clock, in hours from UTC"),
        ("counter", str, "yes or no: whether the values are a meter's running total"),
        ("day-shape", str, "village, homes, shops or flat: the day that daily or monthly totals scale"),
        ("seasons", str, 'the months of each season, as "Dry=5-10; Wet=11-4"'),
        ("outliers", str, "drop or keep readings that are far above the rest"),
        ("gaps", str, "fill or zero: what to do with missing readings, if they are over a tenth of the energy"),
        ("beam", str, "horizontal or normal: how direct sunlight was measured"),
    ):
        inspect.add_argument(f"--{name}", type=kind, help=summary)
    inspect.add_argument("--sum", action="store_true", default=None, help="add up the meters, registers or columns")
    inspect.add_argument("--pick", action="append", metavar="NAME", help="a meter or column to add; may be repeated")
    inspect.add_argument(
        "--map",
        action="append",
        metavar="COLUMN=ROLE[:UNIT]",
        help="say what a column is, as 3=demand:kWh; may be repeated",
    )
