"""Write keys.md from the schema: `python -m docs.generate_keys`."""

import json
from itertools import groupby
from pathlib import Path

from mgcore.project import Project, keys
from mgcore.project.fields import Spec
from mgcore.project.schema import FORMAT_VERSION

_OPENING = """# Keys of the project file

Generated from the schema by `python -m docs.generate_keys`. [The project file](project-file.md) explains the format.
Defaults and sources are those of the newest format. Defaults for equipment are those of the catalogue's first product.
A fraction is written 0.09, not 9.
"""


def _meaning(spec: Spec) -> str:
    unit = spec.unit.format(currency="currency", fuel="fuel unit")
    return f"{spec.label}{f' ({unit})' if unit else ''}. {spec.help}".strip()


def _allowed(spec: Spec) -> str:
    return spec.requirement("").partition(") must be ")[2].removesuffix(".")


def _row(key: str) -> str:
    spec = keys.spec_of(key)
    by_format = [_default(keys.default_project(version), key) for version in range(1, FORMAT_VERSION + 1)]
    default, source = by_format[-1]
    meaning = f"{_meaning(spec)} {keys.when_it_counts(key)}".strip()
    earlier = [f"format {at}: {old}" for at, (old, _) in enumerate(by_format, 1) if old != default]
    default += f" ({'; '.join(earlier)})" * bool(earlier)
    return f"| `{key.rpartition('.')[2]}` | {meaning} | {_allowed(spec)} | {default} | {source} |"


def _default(project: Project, key: str) -> tuple[str, str]:
    spec = keys.spec_of(key)
    if project.format_version > 1 and keys.is_place_fact(key) and not key.endswith("wind_m_s"):
        return "required" if key.endswith("itude") else "estimated for the place", ""
    value = None if keys.is_record(key) else keys.value_of(project, key)
    value = [row.model_dump(exclude_none=True) for row in value] if spec.kind == "rows" and value else value
    default = spec.blank if value is None else f"`{json.dumps(value, ensure_ascii=False)}`"
    return default, "" if value is None else keys.source_of(project, key).replace(keys.USER_VALUE, "")


def _columns(key: str) -> str:
    lines = [f"## Each row of {key}", "", "| Key | Meaning | Allowed | Default |", "|---|---|---|---|"]
    for name, spec in keys.columns_of(key).items():
        info = keys.spec_of(key).row.model_fields[name]
        default = spec.blank or ("required" if info.is_required() else f"`{json.dumps(info.default)}`")
        lines.append(f"| `{name}` | {_meaning(spec)} | {_allowed(spec)} | {default} |")
    return "\n".join([*lines, ""])


def key_reference() -> str:
    def table_of(key: str) -> str:
        return key.rpartition(".")[0]

    order = list(dict.fromkeys(map(table_of, keys.specs())))
    sections = [_OPENING]
    for table, names in groupby(sorted(keys.specs(), key=lambda key: order.index(table_of(key))), table_of):
        head = f"## [{table}]" if table else "## At the top"
        columns = "| Key | Meaning | Allowed | Default | Source of the default |\n|---|---|---|---|---|"
        sections.append("\n".join([head, "", columns, *map(_row, names), ""]))
    sections += [_columns(key) for key, spec in keys.specs().items() if spec.kind == "rows"]
    return "\n".join(sections)


if __name__ == "__main__":
    Path(__file__).with_name("keys.md").write_text(key_reference(), encoding="utf-8", newline="\n")
