"""One site of a portfolio. A job carries all that it needs, so that it can run on another computer."""

import hashlib
import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from mgcore.errors import InputError
from mgcore.inputs.plausible import about_rate
from mgcore.inputs.utility import has_grid
from mgcore.language import msg
from mgcore.project import Project, from_toml, with_values
from mgcore.project.currency import in_currency
from mgcore.project.parts import SIZE_KEYS
from mgcore.project.place import ANOTHER_PLACE_KM, apart_km
from mgcore.project.schema import FORMAT_VERSION
from mgcore.project.site import MONTHLY
from mgcore.project.validate import validate
from mgcore.readers.opening import with_files
from mgcore.readers.tables.sites import HOMES, PEOPLE, SiteRow
from mgcore.studies.breakeven import breakeven
from mgcore.studies.funding.budget import outline_of
from mgcore.studies.funding.funded import funded_as_it_ran
from mgcore.studies.funding.study import model_for, tariff_for
from mgcore.studies.new_village import split_homes, suggested_rate
from mgcore.studies.sizing.study import size

FIGURES = (
    "lcoe",
    "grant_needed",
    "breakeven_km",
    *SIZE_KEYS,
    "capital",
    "npc",
    "renewable_fraction",
    "unmet_fraction",
    "demand_kwh",
    "connections",
    "project_capital",
    "cost_reflective_tariff",
)
COLUMNS = ("name", "latitude", "longitude", *FIGURES, "weather", "warnings", "error", "id")
_ESTIMATE = msg("A rough estimate for its place")
_OWN_MEANS = msg("Its own monthly means")
Outcome = dict[str, Any]  # its texts are English, as in the results file


@dataclass(frozen=True)
class Job:
    base_toml: str
    row: SiteRow
    files: dict[str, bytes]  # by the key that names each
    repeat: int  # among rows that are the same

    def fingerprint(self) -> str:
        """It changes with any input, so that a resumed run keeps no stale result."""
        digest = _base_digest(self.base_toml).copy()
        digest.update(repr((sorted(self.row.settings.items()), self.row.error, self.repeat)).encode())
        for data in self.files.values():
            digest.update(data)
        return f"s{digest.hexdigest()[:16]}"


@lru_cache(maxsize=2)
def _base_digest(base_toml: str) -> Any:
    return hashlib.sha256(base_toml.encode())


_base = lru_cache(maxsize=2)(from_toml)


def size_site(job: Job) -> Outcome:
    row = job.row
    place = {name: row.settings.get(f"site.{name}", math.nan) for name in ("latitude", "longitude")}
    outcome = (
        dict.fromkeys(COLUMNS, "")
        | dict.fromkeys(FIGURES, math.nan)
        | place
        | {"name": row.name, "id": job.fingerprint()}
    )
    try:
        if row.error:
            raise InputError(row.error)
        project, weather = _project_of(job)
        figures = _figures(project)
        warnings = [*row.warnings, *_rate_notes(_base(job.base_toml), row.settings), figures["warnings"]]
        if _base(job.base_toml).allows("hydro") and not project.allows("hydro"):
            warnings.append(msg("The project's river is left out, since it belongs to one place."))
        if _base(job.base_toml).utility.enabled and not project.utility.enabled:
            warnings.append(msg("The project's grid is left out, since this row gives no hours of grid supply."))
        return outcome | figures | {"weather": weather, "warnings": " ".join(warnings)}
    except InputError as error:
        return outcome | {"error": str(error)}
    except Exception as error:  # one site must not stop the others, whatever its fault
        return outcome | {"error": msg("mgcore failed on this site ({error}).", error=type(error).__name__)}


def _in_row_currency(base: Project, settings: dict[str, Any]) -> Project:
    """A row's prices are in its own currency, so the base's are taken there first."""
    currency, rate = settings.get("finance.currency", base.finance.currency), settings.get("finance.exchange_rate")
    if currency == base.finance.currency and (rate is None or base.finance.exchange_rate != 1):
        return base
    return in_currency(base, currency, suggested_rate(currency).per_dollar if rate is None else rate)


def _rate_notes(base: Project, settings: dict[str, Any]) -> list[str]:
    """A row that names another currency, and no rate, is converted at the bundled one."""
    currency = settings.get("finance.currency", base.finance.currency)
    if currency in (base.finance.currency, "USD") or settings.get("finance.exchange_rate") is not None:
        return []
    return [about_rate(currency, suggested_rate(currency))]


def _project_of(job: Job) -> tuple[Project, str]:
    """In the base project's currency, so that sites can be ranked and added."""
    base, settings = _base(job.base_toml), dict(job.row.settings)
    homes, people = settings.pop(HOMES, None), settings.pop(PEOPLE, None)
    if (homes, people) != (None, None):
        each = settings.get("funding.people_per_home", base.funding.people_per_home) or 1
        split = split_homes(max(0, round(people / each if homes is None else homes)))
        own = any(key.startswith("load.customers.household") for key in settings)
        settings = {"load.customers": {} if own else split} | settings
    if not any(key.startswith("hydro.") for key in settings):  # a river is one place's own
        settings["hydro.enabled"] = False
    if any(key.startswith("institution.") for key in settings):
        raise InputError(msg("A portfolio can hold only villages. Plan each institution as a project of its own."))
    if not any(key.startswith("utility.") for key in settings):  # and so is a grid
        settings["utility.enabled"] = False
    local = _in_row_currency(base, settings)
    project, weather = _with_its_weather(local, settings, job.files)
    if local is not base:
        project = in_currency(project, base.finance.currency, base.finance.exchange_rate)
    return project, weather


def _with_its_weather(base: Project, settings: dict[str, Any], files: dict[str, bytes]) -> tuple[Project, str]:
    own = "weather.file" in settings or "weather.monthly_ghi_kwh_m2_day" in settings
    if base.format_version > 1:  # a site inherits no fact about the base's place
        unknown = ("site.elevation_m", *(f"weather.{name}" for name in ("series", "borrowed", "only_year", *MONTHLY)))
        source = {} if "weather.file" in settings else {"weather.source": "monthly"}
        settings = dict.fromkeys(("site.utc_offset_h", *unknown)) | source | settings
    elif not own and (estimate := _estimate_for(base, settings)):
        project = with_files(with_values(base, estimate | settings), lambda key, _: files[key])
        return project, msg("A rough estimate for its place; wind from {project}", project=base.name)
    elif base.weather.source == "file" and not own:
        # Borrowed hours keep their own sun and clock.
        with_values(base, {key: settings.pop(key) for key in list(settings) if key.startswith("site.")})
    else:
        settings = {"site.utc_offset_h": None} | settings
    if "weather.file" in settings:
        settings["weather.series"] = None
    project = with_files(with_values(base, settings), lambda key, _: files[key])
    if base.format_version > 1 and not project.weather.hours:
        return project, _OWN_MEANS if own else _ESTIMATE
    if not own:
        return project, msg("Borrowed from {project}", project=base.name)
    if project.weather.series and project.weather.source == "file":
        return project, msg("Its own: {file}", file=project.weather.series.name)
    lacking = [key for key in ("temp_c", "wind_m_s") if not {f"weather.monthly_{key}", "weather.file"} & {*settings}]
    return project, {
        (): _OWN_MEANS,
        ("temp_c",): msg("Its own monthly means; temperature from {project}", project=base.name),
        ("wind_m_s",): msg("Its own monthly means; wind from {project}", project=base.name),
        ("temp_c", "wind_m_s"): msg("Its own monthly means; temperature and wind from {project}", project=base.name),
    }[tuple(lacking)]


def _estimate_for(base: Project, settings: dict[str, Any]) -> dict[str, Any]:
    """The changes that give a site of format 1 its own sun. There are none near the base, whose weather is better."""
    place = {name: settings[f"site.{name}"] for name in ("latitude", "longitude")}
    there = validate({"format_version": FORMAT_VERSION, "site": place})
    if apart_km(there.site, base.site) <= ANOTHER_PLACE_KM:
        return {}
    own = {f"weather.{name}": getattr(there.weather, name) for name in (*MONTHLY[:2], "estimate")}
    return own | {"site": there.site.model_dump(), "weather.source": "monthly", "weather.borrowed": None}


def _figures(project: Project) -> Outcome:
    result = size(project)
    searched = with_values(project, {"funding.design_from": "sizing", "sizing.use_own_design": False})
    chosen = funded_as_it_ran(searched, result)
    money = outline_of(model_for(chosen))
    return {
        **vars(result.design),
        **{
            name: getattr(result, name)
            for name in ("lcoe", "capital", "npc", "renewable_fraction", "unmet_fraction", "demand_kwh")
        },
        "grant_needed": money.grant_needed,
        "breakeven_km": math.nan if has_grid(project) else breakeven(project, result).distance_km,
        "connections": float(money.connections),
        "project_capital": money.capital,
        "cost_reflective_tariff": tariff_for(chosen, money.model, 0),
        "warnings": " ".join(result.warnings),
    }
