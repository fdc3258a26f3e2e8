"""Change inputs by key. A project is immutable, so each change returns a new one."""

import tomllib
from collections.abc import Collection, Mapping
from typing import Any

from mgcore.errors import InputError
from mgcore.language import joined, msg
from mgcore.project import place
from mgcore.project.currency import at_corrected_rate, in_currency
from mgcore.project.fields import Table
from mgcore.project.keys import specs, unknown_key_message
from mgcore.project.options import keys_in
from mgcore.project.parts import ENTRY_OF
from mgcore.project.schema import Project, entry_values
from mgcore.project.site import FromFile
from mgcore.project.switches import implied_by, switched_off_by
from mgcore.project.validate import validate


def with_values(project: Project, changes: Mapping[str, Any]) -> Project:
    """The project with these dotted keys set, all at once. `None` returns a key to its default."""
    changes = {key: value.tolist() if hasattr(value, "tolist") else value for key, value in changes.items()}
    if changes.get("format_version", project.format_version) != project.format_version:
        raise InputError(
            msg("format_version cannot be set. To move to today's rules, use --upgrade or mgcore.upgrade.")
        )
    project = _in_new_money(project, changes)
    named = [key for key, value in changes.items() if value is not None]
    changes = implied_by(named) | switched_off_by(named) | changes
    changed = _changed(project, changes)
    if (changed.site.latitude, changed.site.longitude) == (project.site.latitude, project.site.longitude):
        return changed
    following = place.after_a_move(project.site, project.weather, project.sources, changed.site)
    given = {*changes, *(key for key in following if key.partition(".")[0] in changes)}
    return _changed(project, {key: value for key, value in following.items() if key not in given} | changes)


def _in_new_money(project: Project, changes: Mapping[str, Any]) -> Project:
    finance = project.finance
    currency, rate = changes.get("finance.currency"), changes.get("finance.exchange_rate", finance.exchange_rate)
    if rate == finance.exchange_rate:
        return project
    # Scripts for format 1 may type local prices first and name the currency afterwards.
    if project.format_version > 1 and currency not in (None, finance.currency):
        return in_currency(project, currency, rate)
    return at_corrected_rate(project, rate)


def _changed(project: Project, changes: Mapping[str, Any]) -> Project:
    tables: dict[str, Any] = dict(project)
    # A new product comes first, so that the other changes apply to it.
    for key in sorted(changes, key=lambda key: not key.endswith(".type")):
        value = changes[key]
        table, _, name = key.partition(".")
        if table not in tables:
            raise InputError(unknown_key_message(key))
        if table in ENTRY_OF and name == "type":
            _change_product(project, tables, table, value)
        else:
            _put(tables, key, value)
        if name and f"{table}.source" not in changes and value is not None:
            _follow_source(project, tables, table, name.split(".")[0])
    own_changes = _apart_from_options(project, tables, changes)
    if "sources" not in changes:
        tables["sources"] = {key: source for key, source in project.sources.items() if not _touched(key, own_changes)}
    if isinstance(tables.get("sources"), dict) and place.keeps_a_cited_height(
        project.weather, project.sources, changes
    ):
        tables["sources"] = tables["sources"] | {"weather.wind_height_m": place.FOR_OTHER_SPEEDS}
    return validate(tables)


def _apart_from_options(project: Project, tables: dict[str, Any], changes: Mapping[str, Any]) -> list[str]:
    """The changed keys that no option sets or undoes here. Those leave any option's record: they are the user's now."""
    by_options = {
        key
        for name, earlier in project.applied
        if f"applied.{name}" in changes
        for key in (*keys_in(earlier), *keys_in(changes[f"applied.{name}"]))
    }
    own = [key for key in changes if key not in by_options]
    for name, earlier in project.applied:
        if earlier and not {"applied", f"applied.{name}"} & changes.keys():
            kept = [setting for setting, key in zip(earlier, keys_in(earlier), strict=True) if not _touched(key, own)]
            _put(tables, f"applied.{name}", kept or None)
    return own


def _put(tables: dict[str, Any], key: str, value: Any) -> None:
    *path, name = key.split(".")
    for step in path:
        inner = tables.get(step)
        if not isinstance(inner, dict | Table | None):
            raise InputError(unknown_key_message(key))
        tables[step] = dict(inner or {})
        tables = tables[step]
    if value is None:
        tables.pop(name, None)
    else:
        tables[name] = value


def _follow_source(project: Project, tables: dict[str, Any], table: str, name: str) -> None:
    """Setting a file, or customer counts, means that they are to be used."""
    held = getattr(project, table)
    if isinstance(held, FromFile) and name in held.source_of_key():
        tables[table]["source"] = held.source_of_key()[name]


def _change_product(project: Project, tables: dict[str, Any], part: str, name: Any) -> None:
    """Load another product's values, and keep edits to the present one in the project's catalogue."""
    held = dict(getattr(project, part))
    if name == held["type"]:
        return
    entry_type = ENTRY_OF[part]
    entry = entry_type(**{key: held.pop(key) for key in entry_type.model_fields})
    if entry != entry_type(**entry_values(project.catalogue, part, held["type"], project.defaults)):
        own = dict(dict(tables["catalogue"]).get(part, {}))
        _put(tables, f"catalogue.{part}", own | {held["type"]: entry})
    tables[part] = held | {"type": name or project.defaults.products(part)[0]}


def _touched(cited: str, changes: Collection[str]) -> bool:
    """Whether a cited source no longer describes the value that it was given for."""
    product = cited.split(".")[0] + ".type"
    return product in changes or any(
        f"{key}.".startswith(f"{cited}.") or cited.startswith(f"{key}.") for key in changes
    )


def parse_setting(setting: str) -> tuple[str, Any]:
    """Split `table.key=value`, with the value in TOML syntax."""
    key, equals, text = (piece.strip() for piece in setting.partition("="))
    if not equals or not key:
        raise InputError(msg('"{text}" is not a setting. Write table.key=value, as in finance.years=20.', text=setting))
    try:
        return key, tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        # Shells strip quotes, so a bare word is text wherever text is wanted.
        if key in specs() and specs()[key].kind in ("text", "choice"):
            return key, text
        spec = specs().get(key)
        wanted = spec.requirement(key) if spec else msg("The value of {key} must be in TOML syntax.", key=key)
        raise InputError(joined(wanted, msg('It is "{text}".', text=text))) from None


def with_new_product(project: Project, part: str, name: str) -> Project:
    """Add a copy of the part's present product to the project's catalogue, and choose it."""
    name = name.strip()
    if name in project.products(part):
        raise InputError(msg('There is already a product called "{name}".', name=name))
    if not name:
        raise InputError(msg("Give the new product a name."))
    values = {key: getattr(getattr(project, part), key) for key in ENTRY_OF[part].model_fields}
    listed = with_values(project, {f"catalogue.{part}": getattr(project.catalogue, part) | {name: values}})
    return with_values(listed, {f"{part}.type": name})
