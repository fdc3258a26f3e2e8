"""Inputs by dotted key, such as `battery.soc_min`: their declarations, values, units and sources."""

from collections.abc import Iterator
from functools import cache, lru_cache, reduce
from typing import Any, get_args

from mgcore import words
from mgcore.errors import InputError, suggestion
from mgcore.language import advice, joined, msg
from mgcore.project import bundled
from mgcore.project.exchange import same_value
from mgcore.project.fields import ASSUMED, FRACTION, USER_VALUE, Spec, Table, spec_in
from mgcore.project.options import CONDITION
from mgcore.project.parts import ENTRY_OF
from mgcore.project.schema import Project
from mgcore.project.site import MONTHLY, PAPER_VILLAGE

ROUGH = f"{ASSUMED}: a rough estimate, made offline from NASA's MERRA-2 and GLDAS"


def _walk(table: type[Table], prefix: str) -> Iterator[tuple[str, Spec]]:
    for name, info in table.model_fields.items():
        if spec := spec_in(table, name):
            yield prefix + name, spec
        elif name != "catalogue":
            for kind in (info.annotation, *get_args(info.annotation)):
                if isinstance(kind, type) and issubclass(kind, Table):
                    yield from _walk(kind, f"{prefix}{name}.")


@cache
def specs() -> dict[str, Spec]:
    """Every input's declaration, in the order of the project file."""
    return dict(_walk(Project, ""))


def columns_of(key: str) -> dict[str, Spec]:
    """The declarations of the keys in each row of a list of tables."""
    return dict(_walk(specs()[key].row, ""))


@lru_cache(maxsize=96)
def default_project(format_version: int = 1, exchange_rate: float = 1) -> Project:
    """After format 1 the place has no default, so the site and weather here are only stand-ins."""
    nowhere = {
        "site": dict.fromkeys(("latitude", "longitude", "elevation_m", "utc_offset_h"), 0),
        "weather": {name: [0] * 12 for name in MONTHLY[:2]},
    }
    given = {"format_version": format_version, "finance": {"exchange_rate": exchange_rate}}
    return Project.model_validate(given | (nowhere if format_version > 1 else {}))


def unknown_key_message(key: str) -> str:
    """Say that a key does not exist, and which one was probably meant."""
    table, _, name = key.rpartition(".")
    prefix = f"{table}." if table else ""
    siblings = {known.removeprefix(prefix).split(".")[0] for known in specs() if known.startswith(prefix)}
    unknown = msg("Unknown key {key}.", key=key)
    if not siblings:
        return joined(unknown, suggestion(key, specs(), list_all=False))
    elsewhere = [known for known in specs() if known.endswith(f".{name}") and not is_record(known)]
    if len(elsewhere) == 1 and not any(sibling.startswith(name) for sibling in siblings):
        return joined(unknown, advice("Did you mean {name}?", name=elsewhere[0]))
    return joined(unknown, suggestion(name, sorted(siblings), prefix))


def spec_of(key: str) -> Spec:
    if key not in specs():
        raise InputError(unknown_key_message(key))
    return specs()[key]


def is_record(key: str) -> bool:
    """Whether a key is in a table that mgcore writes itself, and that a project may lack."""
    return any(f".{table}." in key for table in ("series", "estimate", "borrowed", "buildings", "terrain"))


def is_bookkeeping(key: str) -> bool:
    """Whether a key is a record, names or holds a file, or says how to read it."""
    about_a_file = ".read." in key or key.endswith((".file", ".second_file", ".logo"))
    return is_record(key) or key.startswith("applied.") or about_a_file


def value_of(project: Project, key: str) -> Any:
    return reduce(getattr, key.split("."), project)


def counts(project: Project, key: str) -> bool:
    """False for an input that another one has switched off."""
    other, *values = spec_of(key).only_if or ("",)
    return not other or value_of(project, other) in values


def when_it_counts(key: str) -> str:
    """A sentence that says when an input is used. It is empty for an input that is always used."""
    if not spec_of(key).only_if:
        return ""
    other, *values = spec_of(key).only_if
    spec = spec_of(other)
    if spec.kind == "flag":
        if values == [True]:
            return msg("Used only when “{label}” is on.", label=spec.label)
        return msg("Used only when “{label}” is off.", label=spec.label)
    said = [msg("“{text}”", text=spec.choices[value]) if spec.choices else words.percent(value) for value in values]
    return msg("Used only when “{label}” is {values}.", label=spec.label, values=words.listing(said, "or"))


def unit_of(project: Project, key: str) -> str:
    """An input's unit as shown to the user; fractions are shown in per cent."""
    return shown_unit(project, spec_of(key).unit)


def shown_unit(project: Project, unit: str) -> str:
    if unit == FRACTION:
        return "%"
    return unit.format(currency=project.finance.currency, fuel=project.generator.fuel_unit)


def is_place_fact(key: str) -> bool:
    """What formats after the first estimate or leave blank, and never have a default for."""
    return key.startswith(("site.", "weather.monthly_"))


def default_source(project: Project, key: str) -> str:
    """The source of the value that this key would have if the project left it out."""
    table, _, name = key.rpartition(".")
    if table in ENTRY_OF and name in ENTRY_OF[table].model_fields:
        return project.defaults.listed_source(table, getattr(project, table).type, name)
    if project.format_version > 1 and is_place_fact(key):
        return ROUGH if name in MONTHLY[:2] else ""
    entry = bundled.format_defaults(project.format_version).get(key)
    return spec_of(key).source if entry is None else entry.get("source", "")


def source_of(project: Project, key: str) -> str:
    """Where an input's present value comes from. Empty for a plain default that claims nothing."""
    table, _, name = key.rpartition(".")
    if key in project.applied.changed_keys:
        return CONDITION
    for cited in (key, table):
        if cited in project.sources and project.sources[cited] not in bundled.corrected_sources():
            return project.sources[cited]
    value, weather = value_of(project, key), project.weather
    if table == "load.customers":
        return "Nair, Table A.16" if project.load.customers == PAPER_VILLAGE else USER_VALUE
    if table in ENTRY_OF and name in ENTRY_OF[table].model_fields:
        listed = project.defaults.listed(table, getattr(project, table).type)[name]
        is_default = same_value(listed, value) or (listed == [] and value == ())
    elif name in MONTHLY and weather.months_from(weather.estimate, name):
        return ROUGH
    elif project.format_version > 1 and is_place_fact(key):
        is_default = value is None
    else:
        rate = project.finance.exchange_rate if table != "finance" else 1
        is_default = same_value(value, value_of(default_project(project.format_version, rate), key))
    return default_source(project, key) if is_default else USER_VALUE
