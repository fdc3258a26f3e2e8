"""Open a project together with the series files that it names."""

from collections.abc import Callable, Collection, Mapping
from os import PathLike
from pathlib import Path, PureWindowsPath
from typing import Any

from mgcore.errors import InputError
from mgcore.language import msg
from mgcore.project import Project, bundled, from_toml, with_values
from mgcore.project.toml_file import MAX_PROJECT_MB, SERIES_TABLES
from mgcore.readers.tables.text import MAX_FILE_BYTES, decode

_FILE_KEYS = (*(f"{table}.file" for table in SERIES_TABLES), "weather.second_file")


def load_project(path_or_example: str | PathLike[str], settings: Mapping[str, Any] | None = None) -> Project:
    """Open a project file or a bundled example, with `settings` ({dotted key: value}) applied.

    This reads whatever paths the project names. For files from a stranger use `open_uploads`.
    """
    settings = settings or {}
    path = Path(path_or_example)
    if not path.is_file():
        path = bundled.examples().get(str(path_or_example), path)
    if not path.exists():
        raise InputError(
            msg(
                'There is no project file "{path}". Give a path, or an example: {examples}.',
                path=path,
                examples=", ".join(bundled.examples()),
            )
        )

    def fetch(key: str, file: str) -> bytes:
        # A path in the file starts from the file; one in the settings, from the working folder.
        return read_file(Path(file) if key in settings else path.parent / file, key)

    stored = [key for key in _FILE_KEYS if key not in settings]
    return with_files(with_values(_parse(read_file(path)), settings), fetch, stored)


def open_uploads(uploads: Mapping[str, bytes]) -> Project:
    """Open a project from uploaded files, by name. It never touches the disk."""
    projects = [name for name in uploads if name.lower().endswith(".toml")]
    if len(projects) != 1:
        raise InputError(
            msg("Choose one project file (.toml). There are {count} among these files.", count=len(projects))
        )

    def fetch(key: str, file: str) -> bytes:
        if (name := _base_name(file)) not in uploads:
            raise InputError(
                msg(
                    'This project needs the file "{name}" ({key}). Upload that file too, '
                    "because the dashboard cannot open a file by its path.",
                    name=name,
                    key=key,
                )
            )
        return uploads[name]

    return with_files(_parse(uploads[projects[0]]), fetch, _FILE_KEYS)


def read_file(path: Path, key: str = "") -> bytes:
    """A file's bytes, up to just past the size limit. `key` is the project's key that names the file, if any."""
    try:
        with path.open("rb") as file:
            return file.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        if key in _FILE_KEYS:
            raise InputError(
                msg('The file "{path}" ({key}) cannot be read: {reason}.', path=path, key=key, reason=reason)
            ) from None
        raise InputError(msg('The file "{path}" cannot be read: {reason}.', path=path, reason=reason)) from None


def _parse(data: bytes) -> Project:
    if len(data) > MAX_PROJECT_MB * 2**20:
        raise InputError(msg("The project file is larger than the limit of {size} MB.", size=MAX_PROJECT_MB))
    return from_toml(decode(data, words_matter=True))


def _base_name(file: str) -> str:
    return PureWindowsPath(file).name  # splits at both kinds of slash


def with_files(project: Project, fetch: Callable[[str, str], bytes], stored: Collection[str] = ()) -> Project:
    """Read in the files that a project names. `fetch` takes a key and its file's name.

    `stored` has the keys of those that the project was saved with, rather than given just now.
    """
    unplaced_site = project.format_version == 1 and project.site.is_format_1s_default
    for table, key in (name.split(".") for name in _FILE_KEYS):
        held = getattr(project, table)
        if (file := getattr(held, key)) is None:
            continue
        from mgcore.readers.tables.series import changes_for, move_to, read_files_as  # slow to import

        paths = [file] if isinstance(file, str) else file
        # Files of one name, from a folder for each year, keep their whole paths.
        names = [*map(_base_name, paths)] if len({*map(_base_name, paths)}) == len({*paths}) else paths
        files = {name: fetch(f"{table}.{key}", path) for name, path in zip(names, paths, strict=True)}
        # A project that names no place takes that of its weather file.
        unplaced = table == "weather" and unplaced_site
        site = None if unplaced else project.site
        stored_format = project.format_version if f"{table}.{key}" in stored else None
        how = (held.read, False, project.site.utc_offset_h, stored_format, project.weather.every_year)
        name, reading = read_files_as(table, files, site, *how)
        changes = changes_for(project, table, name, reading) | {f"{table}.{key}": None}
        if held.source != "file":
            changes[f"{table}.source"] = held.source
        if unplaced:
            changes |= move_to(reading.figures) | (
                {} if project.site.utc_offset_h is None else {"site.utc_offset_h": project.site.utc_offset_h}
            )
        project = with_values(project, changes)
    return project
