"""The inputs that a report's figures rest on, each with its source, and the references in full."""

import re
from collections.abc import Iterator

from mgcore import words
from mgcore.documents import blocks as b
from mgcore.documents.contents import STUDIES, AnyContents, Contents
from mgcore.engine.ratings import needs_full_backup
from mgcore.language import msg, say, tr
from mgcore.project import bundled, keys
from mgcore.project.fields import ASSUMED, USER_VALUE
from mgcore.project.funding import GOODS, GROUPS
from mgcore.project.parts import PART_BY_NAME, PARTS
from mgcore.project.schema import STUDY_TABLES
from mgcore.project.site import NREL_PROFILES
from mgcore.project.toml_file import SERIES_TABLES
from mgcore.reports import due_diligence, tables

_TITLES = {
    "site": msg("Site"),
    "weather": msg("Weather"),
    "load": msg("Demand"),
    "current": msg("Tidal current"),
    "finance": msg("Finance"),
    "sizing": msg("Sizing"),
    "baseline": msg("Generator alone, for comparison"),
    "institution": msg("Institution"),
    "funding": msg("Funding"),
    "dispatch": msg("Operation"),
    "options": msg("Limits of the options"),
    "utility": msg("The grid at the site"),
    "existing": msg("Existing plant"),
    "reliability": msg("Breakdowns"),
    "layout": msg("Village layout"),
    "funding.duty": msg("Import duty"),
    "funding.vat": msg("VAT"),
    "load.daily_kwh": msg("Each customer's use"),
    "sizing.weights": msg("Objectives"),
    **{f"funding.{group}": label for group, label in GROUPS.items()},
    **{part.name: part.label for part in PARTS},
    **{study.table: study.title for study in STUDIES.values()},
    "sensitivity": msg("Sensitivity"),
    "day_ahead": msg("Day-ahead dispatch"),
}
# Shown elsewhere in the report, or of no use to its reader.
_NEVER = re.compile(
    r"^(name|proposal|design|load\.(customers|survey)|site\.(lat|long)itude)\b|_g_per_kwh$"
    r"|\.(seed|effort|time_limit_s|enabled|use_own_design|design_from|future|make_up_buildings|search_every_size|swept_area_m2)$"
)
_OF_ANY_BUDGET = re.compile(
    r"funding\.(site_cost|development_share|logistics_share|contingency|levies_|(duty|vat)\.(?!net))"
)
_FOR_A_VILLAGE = (
    "load.with_losses",
    *(key for key in keys.specs() if key.startswith("funding.") and not _OF_ANY_BUDGET.match(key)),
)


def _unused(contents: AnyContents) -> tuple[str, ...]:
    """The beginnings of the keys that change no figure in this report, for a reason beyond `Spec.only_if`."""
    project, money = contents.project, contents.funding
    terms, load, guards = project.funding, project.load, project.reliability
    built = {bought.part for bought in money.funded.account.purchases}
    reported = {STUDIES[name].table for name in contents.reported}
    rated = project.sizing.carry_the_peak or needs_full_backup(project)
    is_village, grid = isinstance(contents, Contents), project.utility
    plant, has_options = (
        (money.model.plant, contents.options) if isinstance(contents, Contents) else (money.plants[1], None)
    )
    unless = {
        **{f"{name}.": name in built for name in PART_BY_NAME},
        **{
            f"{name}.": name in (*reported, "funding", "reliability", *["options"] * bool(has_options))
            for name in STUDY_TABLES
        },
        **{f"existing.{part.name}_": getattr(project.existing, part.size_key, 0) for part in PARTS},
        **{f"sizing.{part.size_key}": part.name in built for part in PARTS},
        **{f"funding.duty.{goods} funding.vat.{goods}": plant.first_cost[goods] for goods in list(GOODS)[:-1]},
        **{f"reliability.{name}_": name in built and contents.is_sizings for name in PART_BY_NAME},
        "reliability.late_ reliability.fuel_": "generator" in built and contents.is_sizings,
        "reliability.further_unit": any(guards.units(name) > 1 for name in built),
        "reliability.swap_": guards.spares,
        "reliability.tank_": guards.extra_tank,
        "weather.every_year": project.weather.source == "file" or project.hydro.source == "file",
        "weather.synthetic_": project.weather.source == "monthly",
        "sensitivity.flow_": "hydro" in built,
        "layout.": contents.wires,
        "layout.off_road": project.layout.terrain,
        "current.": "tidal" in built,
        "weather.monthly_wind weather.wind_ weather.weibull dispatch.reserve_wind": "wind" in built,
        "weather.monthly_": project.weather.source == "monthly",
        "sizing.": contents.is_best or reported,
        "load.power_factor load.largest_motor load.motor_": rated or contents.wires,
        "load.brief_peak sizing.peak_margin generator.surge": rated,
        "load.monthly_factors": len(set(load.monthly_factors)) > 1,
        "load.weekend_factor": load.weekend_factor != 1,
        "dispatch.strategy dispatch.set_point dispatch.start_below dispatch.choose dispatch.generator_": "generator"
        in built,
        "funding.grant_delay_months": is_village and money.model.on_results and money.grant,
        "funding.bridge_rate": is_village and money.bridge_loan,
        "funding.loan_ funding.grace_years funding.hard_currency": is_village and money.loan,
        " ".join(_FOR_A_VILLAGE): is_village,
        "utility.": grid.enabled,
        "utility.peak_": grid.hours_of("peak"),
        "utility.off_peak_": grid.hours_of("off_peak"),
        "load.critical_ sizing.max_critical": load.critical_share,
        "funding.home_system_": terms.home_systems,
        "funding.levies_steer": terms.has_levies,
        "load.growth_always_waits": load.growth_rate and load.first_year_share == 1,
        "load.price_elasticity load.at_tariff": is_village and not money.model.demand_is_fixed,
        **{f"load.daily_kwh.{kind}": count for kind, count in load.customers},
        "funding.depreciation_years": terms.income_tax,
        "funding.distribution_per funding.meter_per funding.connections": not contents.wires,
    }
    return tuple(start for starts, used in unless.items() if not used for start in starts.split())


def used_keys(contents: AnyContents) -> list[str]:
    """The keys that the appendix lists. A rule that is off, or a rate of zero, is listed only if somebody chose it."""
    project, unused = contents.project, _unused(contents)
    return [
        key
        for key in tables.assumptions(project).iloc[:, 0]
        if keys.counts(project, key) and not key.startswith(unused) and not _NEVER.search(key)
        if (value := keys.value_of(project, key))
        or (value in (0, False) and keys.source_of(project, key) == USER_VALUE)
    ]


def _mark(source: str, notes: dict[str, int]) -> str:
    """What stands beside a value: one word, or the number of its source, which is added to `notes`."""
    if source == USER_VALUE:
        return tr("given", context="source")
    if not source:
        return tr("default", context="source")
    assumed = tr("assumed", context="source")
    if source == ASSUMED:
        return assumed
    number = f"[{notes.setdefault(source, len(notes) + 1)}]"
    return f"{assumed} {number}" if source.startswith(ASSUMED) else number


def _title(table: str) -> str:
    return say(_TITLES.get(table) or _TITLES.get(table.partition(".")[0], table))


def appendix(contents: AnyContents) -> Iterator[b.Block]:
    project, notes, groups = contents.project, dict[str, int](), dict[str, list[list[str]]]()
    for key in used_keys(contents):
        spec, value = keys.spec_of(key), tables.input_text(project, key)
        unit = words.unit(keys.unit_of(project, key)) if spec.kind in ("number", "integer", "numbers", "range") else ""
        value = tr("see the workbook") if len(value) > 150 else f"{value} {unit}".strip()
        row = [say(spec.label), value, _mark(keys.source_of(project, key), notes)]
        groups.setdefault(_title(key.rpartition(".")[0]), []).append(row)
    files = {
        name: held.series.name
        for name in SERIES_TABLES
        if (held := getattr(project, name)).source == "file" and held.series
    }
    for name, file_name in files.items():
        groups.setdefault(_title(name), []).append([tr("File"), file_name, _mark(USER_VALUE, notes)])
    cited = " ".join(
        [
            *notes,
            due_diligence.sector_sources() * (not project.is_institution),
            NREL_PROFILES * (project.load.source == "village"),
        ]
    )
    yield b.heading(tr("Appendix: the inputs that were used"))
    yield b.text(
        tr(
            "“{given}” marks the applicant's own figure. “{assumed}” marks an estimate that nobody has checked for "
            "this site. A number in brackets refers to the notes below, where default prices are in US dollars.",
            given=words.sentence_case(_mark(USER_VALUE, notes)),
            assumed=words.sentence_case(_mark(ASSUMED, notes)),
        ),
        style="note",
    )
    yield {"kind": "inputs", "groups": [[title, rows] for title, rows in groups.items()]}
    numbered = [f"[{number}] {words.sentence_case(say(source))}." for source, number in notes.items()]
    yield b.text(*numbered, style="note")
    yield b.bullets(tr("References"), map(say, bundled.references(cited))) | {"small": True}
