"""The project: every input of every study, validated."""

from typing import Any, Self

from pydantic import Field, model_validator

from mgcore.errors import InputError, suggestion
from mgcore.language import deferred, joined, msg
from mgcore.project import bundled
from mgcore.project import fields as f
from mgcore.project.breakeven import Grid
from mgcore.project.choices import Baseline, Design, Dispatch, Finance, Sizing
from mgcore.project.day_ahead import DayAhead
from mgcore.project.defaults import Defaults
from mgcore.project.equipment import PV, Battery, Converter, Generator, Tidal, Wind
from mgcore.project.exchange import with_default_prices
from mgcore.project.existing import Existing
from mgcore.project.funding import Funding, Proposal
from mgcore.project.gensets import Gensets
from mgcore.project.growth import Plan
from mgcore.project.hydro import Hydro
from mgcore.project.institution import Institution
from mgcore.project.layout import Layout
from mgcore.project.network import Network
from mgcore.project.options import Applied, Options
from mgcore.project.pareto import Pareto
from mgcore.project.parts import ENTRY_OF, PART_BY_NAME, PARTS, SOURCES
from mgcore.project.place import with_estimates
from mgcore.project.reliability import Reliability
from mgcore.project.sensitivity import Sensitivity
from mgcore.project.site import Current, FromFile, Load, Site, Weather
from mgcore.project.solver_race import Solvers
from mgcore.project.switches import switched_off_by
from mgcore.project.technology import Compare
from mgcore.project.utility import Utility

FORMAT_VERSION = bundled.FORMAT_VERSION
MAX_OWN_ENTRIES = 20
_MAIN_SIZES = ("pv_kw", "wind_kw", "battery_kwh")
# Tables that only their own study reads.
STUDY_TABLES = (
    "compare",
    "pareto",
    "sensitivity",
    "grid",
    "solvers",
    "day_ahead",
    "plan",
    "gensets",
    "network",
    "reliability",
    "funding",
    "options",
    "applied",
    "proposal",
)


@f.with_fields({name: (dict[str, entry], Field(default_factory=dict)) for name, entry in ENTRY_OF.items()})  # type: ignore[valid-type]
class Catalogue(f.Table):
    """The project's own entries, and its edits to bundled ones, by part and then by name."""


@f.with_fields({part.name: (part.table, ... if part.entry else part.table()) for part in PARTS})
class Project(f.Table):
    format_version: int = f.integer("File format", "", 1, FORMAT_VERSION)
    name: str = f.text("Project name", 0, 120, default="My village")
    site: Site = Site()
    weather: Weather = Weather()
    load: Load = Load()
    institution: Institution = Institution()
    current: Current = Current()
    finance: Finance = Finance()
    pv: PV
    wind: Wind
    tidal: Tidal
    hydro: Hydro = Hydro()
    utility: Utility = Utility()
    battery: Battery
    generator: Generator
    converter: Converter
    dispatch: Dispatch = Dispatch()
    baseline: Baseline = Baseline()
    existing: Existing = Existing()
    design: Design = Design()
    sizing: Sizing = Sizing()
    compare: Compare = Compare()
    pareto: Pareto = Pareto()
    sensitivity: Sensitivity = Sensitivity()
    grid: Grid = Grid()
    solvers: Solvers = Solvers()
    day_ahead: DayAhead = DayAhead()
    plan: Plan = Plan()
    gensets: Gensets = Gensets()
    network: Network = Network()
    layout: Layout = Layout()
    reliability: Reliability = Reliability()
    funding: Funding = Funding()
    options: Options = Options()
    applied: Applied = Applied()
    proposal: Proposal = Proposal()
    catalogue: Catalogue = Catalogue()
    sources: dict[str, str] = Field(default_factory=dict)

    @model_validator(mode="before")
    @classmethod
    def _fill_from_catalogue(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        rate = _items(given.get("finance")).get("exchange_rate", 1)
        rate = rate if isinstance(rate, int | float) and 0 < rate < 1e9 else 1  # a bad one gets its own message
        version = given.get("format_version", 1)
        defaults = Defaults(int(version) if version in range(2, FORMAT_VERSION + 1) else 1, rate)
        given = _with_format_defaults(given, defaults) if defaults.format_version > 1 else given
        filled = dict(with_default_prices(cls, given, rate))
        own = given.get("catalogue", {})
        if isinstance(own, dict):
            own = filled["catalogue"] = {part: _complete(part, entries, defaults) for part, entries in own.items()}
        for part in ENTRY_OF:
            table = given.get(part, {})
            if isinstance(table, dict):
                name = table.get("type", defaults.products(part)[0])
                table = with_default_prices(_TABLES[part], table, rate)
                filled[part] = {**entry_values(own, part, name, defaults), **table, "type": name}
        return filled

    @model_validator(mode="after")
    def _funds_what_it_can(self) -> Self:
        if self.is_institution and self.funding.design_from != "sizing":
            raise f.ConflictError(
                msg('An institution takes its design from the Sizing page. Set funding.design_from = "sizing".')
            )
        return self

    @property
    def defaults(self) -> Defaults:
        return Defaults(self.format_version, self.finance.exchange_rate)

    @property
    def solver_unit(self) -> float:
        """What a program's costs are divided by. Format 1 leaves rates near 1 alone, so as to keep its figures."""
        rate = self.finance.exchange_rate
        return 1 if self.format_version == 1 and 0.5 < rate < 2 else rate

    @property
    def stands_for_own_design(self) -> bool:
        """Whether studies use the project's own sizes instead of the best design.

        Sizes cited as assumed do not count: they are an example's starting point, which nobody chose.
        """
        if self.sizing.use_own_design is not None:
            return self.sizing.use_own_design
        cited = [self.sources.get(f"design.{key}", self.sources.get("design", "")) for key in _MAIN_SIZES]
        return self.design != Design() and not all(source.startswith(f.ASSUMED) for source in cited)

    @property
    def is_institution(self) -> bool:
        return self.institution.kind is not None

    def require_village(self, study: str) -> None:
        if self.is_institution:
            raise InputError(
                msg(
                    "“{study}” is for a village. This project is one institution (institution.kind).",
                    study=deferred(study),
                )
            )

    def products(self, part: str) -> list[str]:
        """Every catalogue entry that this project can choose for a part."""
        return list(dict.fromkeys([*self.defaults.products(part), *getattr(self.catalogue, part)]))

    def product_label(self, part: str) -> str:
        """The chosen product, or the part's own name if the catalogue lists none."""
        return bundled.catalogue_label(part, getattr(self, part).type) if part in ENTRY_OF else PART_BY_NAME[part].item

    def has_resource(self, part: str) -> bool:
        """A source takes part only where the project describes it, such as by wind speeds."""
        return part not in SOURCES or SOURCES[part].is_at_site(self)

    def bus_of(self, source: str) -> str:
        """The bus that a source feeds: "ac" or "dc"."""
        return getattr(getattr(self, source), "coupling", SOURCES[source].bus)

    def allows(self, part: str) -> bool:
        """Whether a part may have a size above zero."""
        return part == "converter" or (getattr(self, part).enabled and self.has_resource(part))


_TABLES: dict[str, Any] = {
    name: info.annotation
    for name, info in Project.model_fields.items()
    if isinstance(info.annotation, type) and issubclass(info.annotation, f.Table)
}


def _with_format_defaults(given: dict[str, Any], defaults: Defaults) -> dict[str, Any]:
    filled = dict(given)
    for name, kind in _TABLES.items():
        if isinstance(table := given.get(name, {}), dict):
            # What the table itself gives says where its values come from, or who chooses; a default must not.
            table = kind.with_source(table) if issubclass(kind, FromFile) else table
            off = switched_off_by([f"{name}.{key}" for key in table])
            table = {switch.partition(".")[2]: value for switch, value in off.items()} | table
            filled[name] = defaults.filled(name, kind, table)
    return with_estimates(filled)


def _complete(part: str, entries: Any, defaults: Defaults) -> Any:
    """Fill what the project's own entries leave out."""
    if part not in ENTRY_OF or not isinstance(entries, dict):
        return entries
    if len(entries) > MAX_OWN_ENTRIES:
        raise f.ConflictError(
            msg("{key} may hold at most {limit} entries.", key=f"catalogue.{part}", limit=MAX_OWN_ENTRIES)
        )
    return {
        name: defaults.listed(part, name) | entry if isinstance(entry, dict) else entry
        for name, entry in entries.items()
    }


def _items(table: Any) -> dict[str, Any]:
    return dict(table) if isinstance(table, dict | f.Table) else {}


def entry_values(own_catalogue: Any, part: str, name: Any, defaults: Defaults) -> dict[str, Any]:
    """A catalogue entry's values: the project's own if it has one of that name, else the bundled one."""
    own = _items(_items(own_catalogue).get(part))
    known = [*defaults.products(part), *own]
    if name not in known:
        unknown = msg('{key} "{name}" is not in the catalogue.', key=f"{part}.type", name=name)
        raise f.ConflictError(joined(unknown, suggestion(str(name), known)))
    return _items(own[name]) if name in own else defaults.listed(part, name)
