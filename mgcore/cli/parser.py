"""The commands and their flags."""

import argparse
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from mgcore.language import ENGLISH, LANGUAGES, msg, say, tr

# What argparse says of a wrong command. `say` finds each by its English.
USAGE_ERRORS = (
    msg("the following arguments are required: {flags}", flags=""),
    msg("one of the arguments {flags} is required", flags=""),
    msg("unrecognized arguments: {flags}", flags=""),
    msg("argument {flag}: expected one argument", flag=""),
    msg("argument {flag}: not allowed with argument {other}", flag="", other=""),
    msg("argument {flag}: invalid choice: {typed} (choose from {choices})", flag="", typed="", choices=""),
    msg("argument {flag}: invalid int value: {typed}", flag="", typed=""),
    msg("argument {flag}: invalid float value: {typed}", flag="", typed=""),
)


def language_in(argv: Sequence[str] | None) -> str:
    """The language that --language asks for. It is read first, so that help and errors are in it too."""
    finder = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    finder.add_argument("--language", nargs="?")
    code = finder.parse_known_args(argv)[0].language
    return code if code in LANGUAGES else ENGLISH


class _Parser(argparse.ArgumentParser):
    """Every command has --language, and words its own headings."""

    def __init__(self, **options: Any) -> None:
        super().__init__(add_help=False, **options)
        self._positionals.title, self._optionals.title = tr("positional arguments"), tr("options", context="flags")
        self.add_argument("-h", "--help", action="help", help=tr("show this help message and exit"))
        self.add_argument("--language", choices=list(LANGUAGES), help=tr("the language of all text; default: en"))

    def format_usage(self) -> str:
        return super().format_usage().replace("usage:", tr("usage:"), 1)

    def format_help(self) -> str:
        return super().format_help().replace("usage:", tr("usage:"), 1)

    def error(self, message: str) -> NoReturn:
        self.print_usage(sys.stderr)
        self.exit(2, tr("{command}: error: {cause}", command=self.prog, cause=say(message)) + "\n")

    def _get_option_tuples(self, typed: str) -> list[Any]:
        """--language must be typed in full, so that "--la" still stands for --latitude."""
        return [match for match in super()._get_option_tuples(typed) if match[1] != "--language"]


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="mgcore", description=tr("Design off-grid hybrid mini-grids."))
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    app = commands.add_parser("app", help=tr("start the dashboard"))
    app.add_argument("--port", type=int, metavar="N", help=tr("default: 8501, or the next free one"))
    app.add_argument("--address", default="localhost", help=tr("0.0.0.0 serves other computers too"))
    app.add_argument("--no-browser", action="store_true", help=tr("do not open a browser"))

    prepare = commands.add_parser("prepare", help=tr("compile now, so that the first sizing does not wait"))
    prepare.add_argument("--all", action="store_true", help=tr("compile for every study"))

    def study(name: str, summary: str, project: str = "project") -> argparse.ArgumentParser:
        command = commands.add_parser(name, help=summary, description=summary)
        required: dict[str, Any] = {"required": True} if project.startswith("-") else {}
        command.add_argument(
            project, metavar="PROJECT", help=tr("a project file, or an example such as timbila"), **required
        )
        _add_json_and_set(command)
        command.add_argument(
            "--upgrade", action="store_true", help=tr("run a project of an earlier format with the current defaults")
        )
        return command

    _add_new(commands.add_parser("new", help=tr("write a project for your own village")))

    simulate = study("simulate", tr("simulate the project's [design], and give its costs"))
    size = study("size", tr("find the best design"))
    size.add_argument("--solver", metavar="NAME", help=tr("default: sizing.solver"))
    for command in (simulate, size):
        command.add_argument("--hourly", metavar="FILE.csv", help=tr("write the year, hour by hour"))
    study("reliability", tr("run the design through low-sun years and breakdowns, and rank what would help"))
    study("compare", tr("size and rank the combinations of technology in [compare]"))
    study("pareto", tr("trace the trade-off between the objectives in [pareto]"))
    sweep = study("sensitivity", tr("size the project at each value of one input"))
    what = sweep.add_mutually_exclusive_group(required=True)
    what.add_argument("--vary", metavar="KEY", help=tr("the input, as in generator.fuel_price"))
    what.add_argument("--preset", metavar="NAME", help=tr("one of the paper's sweeps, as in fuel-price or weight-cost"))
    sweep.add_argument("--values", metavar="A,B,...", help=tr("write --values=-1,0 if the first is negative"))
    tornado = study("tornado", tr("move each main input down and up, and rank them by their effect"))
    for command in (sweep, tornado):
        command.add_argument(
            "--hold", action="store_true", help=tr("keep the project's design instead of sizing again")
        )
    study("risk", tr("draw random futures for fuel price, demand and weather: P10, P50 and P90"))
    study("years", tr("size one design for several synthetic years of demand"))
    study("breakeven", tr("find the distance beyond which the mini-grid costs less than extending the grid"))
    study("solvers", tr("compare the search methods with equal effort"))
    dispatch = study("dispatch", tr("schedule generator and battery for one day"))
    dispatch.add_argument("--day", type=int, metavar="N", help=tr("1 to 365; default: day_ahead.day"))
    for command in (simulate, size, dispatch):
        command.add_argument(
            "--year",
            type=int,
            metavar="N",
            help=tr("the year of the project whose hours are shown; default: the worst year"),
        )
    dispatch.add_argument("--forecast", metavar="FILE.csv", help=tr("24 hours of demand, weather or output"))
    dispatch.add_argument("--csv", metavar="FILE.csv", help=tr("write the operator's table"))
    dispatch.add_argument("--stress", action="store_true", help=tr("add the stress cases"))
    dispatch.add_argument("--week", action="store_true", help=tr("add a week on imperfect forecasts"))
    study("plan", tr("find what to build now and what to add later, for the scenarios in [plan]"))
    gensets = study("gensets", tr("choose generators and fuel, for eight configurations of PV and battery"))
    gensets.add_argument("--sensitivity", action="store_true", help=tr("choose again at low and high prices"))
    network = study("network", tr("choose which villages to connect, and with which cables"))
    network.add_argument("--map", action="store_true", help=tr("add the saving over distance and cable size"))
    _add_layout(study("layout", tr("place poles and cables, from where the buildings are")))
    study("funding", tr("find the tariff and the grant that pay for the whole project"))
    study("options", tr("rank what would lower the grant, and find a package within the funder's limit"))
    report = study("report", tr("write a report for a funder, or a workbook"))
    report.add_argument("--out", required=True, metavar="FILE", help=tr("ending in .pdf, .html or .xlsx"))
    report.add_argument("--logo", metavar="FILE", help=tr("a PNG or JPEG image, for page one"))
    report.add_argument(
        "--with", dest="studies", default="", metavar="STUDY,...", help=tr("as in compare,pareto,breakeven")
    )
    portfolio = study("portfolio", tr("size and rank every site in a table"), "--project")
    portfolio.add_argument("sites", metavar="SITES.csv")
    portfolio.add_argument(
        "--out", required=True, metavar="FILE.csv", help=tr("the results; an interrupted run continues from this file")
    )
    portfolio.add_argument(
        "--scheduler", metavar="ADDRESS", help=tr("the address of a Dask cluster; default: this computer's cores")
    )
    _add_out(study("upgrade", tr("move a project of an earlier format to the current defaults, and list what changed")))
    _add_inspect(
        commands.add_parser(
            "inspect", help=tr("show what is understood of a file of weather, load, currents, sites or buildings")
        )
    )
    return parser


def _add_json_and_set(command: argparse.ArgumentParser) -> None:
    command.add_argument("--json", action="store_true", help=tr("print one JSON object"))
    command.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="TABLE.KEY=VALUE",
        help=tr("change an input; the value is in TOML syntax; may be repeated"),
    )


def _add_out(command: argparse.ArgumentParser) -> None:
    command.add_argument("--out", required=True, metavar="FILE.toml")
    command.add_argument("--force", action="store_true", help=tr("replace that file if it exists"))


def _add_map_reading(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--take",
        action="append",
        default=[],
        metavar="GROUP=KIND",
        help=tr("say what a group on the map of buildings is, as Waypoints=pole; may be repeated"),
    )
    command.add_argument(
        "--position", default="", metavar="HEADING", help=tr("the column with the building's position")
    )


def _add_layout(layout: argparse.ArgumentParser) -> None:
    layout.add_argument(
        "--buildings",
        metavar="FILE",
        help=tr("CSV, xlsx, GeoJSON, KML, KMZ, GeoPackage, GPX, OSM or zipped shapefiles"),
    )
    _add_map_reading(layout)
    layout.add_argument("--roads", metavar="FILE", help=tr("a second map, with roads and obstacles"))
    layout.add_argument(
        "--take-roads", action="append", default=[], metavar="GROUP=KIND", help=tr("like --take, for the map of roads")
    )
    layout.add_argument(
        "--out", metavar="FILE", help=tr(".geojson, .kml, .csv for the poles, or .toml for the project")
    )
    layout.add_argument(
        "--least-area", type=float, default=0, metavar="M2", help=tr("leave out buildings with a smaller area")
    )
    layout.add_argument("--count", action="store_true", help=tr("set the project's customers from the buildings"))
    layout.add_argument("--swapped", choices=("yes", "no"), help=tr("whether latitude and longitude are swapped"))
    layout.add_argument(
        "--rough", choices=("drop", "keep"), help=tr("what to do with buildings whose measured position is inaccurate")
    )
    layout.add_argument("--strays", choices=("drop", "keep"), help=tr("what to do with buildings far from the rest"))
    layout.add_argument(
        "--duplicates", choices=("merge", "keep"), help=tr("what to do with buildings at the same position")
    )
    layout.add_argument(
        "--far",
        choices=("move", "keep"),
        help=tr("what to do with the project's site, if the buildings are far from it"),
    )


def _add_new(new: argparse.ArgumentParser) -> None:
    new.add_argument("--name", required=True, metavar="TEXT")
    new.add_argument("--latitude", type=float, metavar="X", help=tr("negative south of the equator"))
    new.add_argument("--longitude", type=float, metavar="Y", help=tr("negative west of Greenwich"))
    new.add_argument(
        "--place",
        metavar="TEXT",
        help=tr("in place of latitude and longitude: a town, a map's address, a plus code or UTM"),
    )
    whom = new.add_mutually_exclusive_group(required=True)
    whom.add_argument("--homes", type=int, metavar="N")
    whom.add_argument("--institution", metavar="KIND", help=tr("hospital, clinic, school, camp or farm"))
    new.add_argument(
        "--daily-kwh", type=float, metavar="X", help=tr("the institution's daily demand, if it had power at all hours")
    )
    new.add_argument("--monthly-bill", type=float, metavar="X", help=tr("the institution's monthly bill from the grid"))
    new.add_argument(
        "--diesel-litres", type=float, metavar="X", help=tr("the diesel that the institution uses in a month")
    )
    new.add_argument("--generator-kw", type=float, metavar="X", help=tr("the generator that the institution has now"))
    new.add_argument(
        "--generator-hours", type=float, metavar="H", help=tr("the hours per day that this generator runs, if known")
    )
    new.add_argument("--grid-hours", type=float, metavar="H", help=tr("the hours per day that the grid has power"))
    new.add_argument("--shops", type=int, metavar="N")
    new.add_argument("--usual-mix", action="store_true", help=tr("add the usual businesses and public buildings"))
    new.add_argument("--currency", metavar="CODE", help=tr("default: USD"))
    new.add_argument(
        "--exchange-rate",
        type=float,
        metavar="X",
        help=tr("the price of one US dollar in that currency; default: an assumed rate"),
    )
    new.add_argument("--diesel-price", type=float, metavar="X", help=tr("the price of a litre, in that currency"))
    new.add_argument(
        "--download", action="store_true", help=tr("get ten years of weather, which sends the coordinates to PVGIS")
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
    inspect.add_argument("--json", action="store_true", help=tr("print one JSON object"))
    _add_map_reading(inspect)
    for name, kind, summary in (
        ("latitude", float, tr("the latitude of the site, if the file has none")),
        ("longitude", float, tr("the longitude of the site, if the file has none")),
        ("utc-offset", float, tr("the site's standard time, in hours; default: from the coordinates")),
        ("column", str, tr("the column's heading, or its number from 1")),
        ("unit", str, tr("the unit of the demand (W, kW, MW, Wh, kWh, MWh), the sunlight or the current")),
        ("year", int, tr("the year to use from a longer file")),
        ("date-order", str, tr("day-first, month-first or year-first")),
        ("decimal", str, tr("point or comma")),
        ("labels", str, tr("start or end: which end of its interval a time marks")),
        ("step-min", int, tr("minutes for each row of a file with no times")),
        ("sheet", str, tr("the workbook's sheet")),
        ("plant-kw", float, tr("the size of the plant whose output the file gives")),
        ("file-utc-offset", float, tr("the file's own clock, in hours from UTC")),
        ("counter", str, tr("yes or no: whether the values are a meter's running total")),
        ("day-shape", str, tr("village, homes, shops or flat: the load profile for a file of daily or monthly totals")),
        ("seasons", str, tr('the months of each season, as "Dry=5-10; Wet=11-4"')),
        ("outliers", str, tr("drop or keep readings that are far above the rest")),
        ("gaps", str, tr("fill or zero: what to do with missing readings, if they are over a tenth of the energy")),
        ("beam", str, tr("horizontal or normal: how direct sunlight was measured")),
    ):
        inspect.add_argument(f"--{name}", type=kind, help=summary)
    inspect.add_argument("--sum", action="store_true", default=None, help=tr("add up the meters, registers or columns"))
    inspect.add_argument(
        "--pick", action="append", metavar="NAME", help=tr("a meter or column to add; may be repeated")
    )
    inspect.add_argument(
        "--map",
        action="append",
        metavar="COLUMN=ROLE[:UNIT]",
        help=tr("say what a column is, as 3=demand:kWh; may be repeated"),
    )
