"""LibreOffice works the financial model out from nothing, and must get the program's figures in every cell."""

import io
import math
import shutil
import subprocess

import openpyxl
import pytest
from pytest import approx

import mgcore
from mgcore import with_values
from mgcore.documents import institution_formulas, workbook
from mgcore.documents.formulas import LIVE_KEYS
from mgcore.project import keys
from tests.support import hospital, seeded_funding, unavailable

SEEDS = range(6)
WEAK_GRID = {"utility.hours_a_day": 14, "utility.connection_cost": 4000, "utility.demand_charge": 2}
PROJECTS = {
    **{f"seed {seed}": lambda seed=seed: seeded_funding(seed) for seed in SEEDS},
    **{name: lambda name=name: mgcore.load_project(name) for name in ("timbila", "lodwar")},
    "village": lambda: mgcore.load_project("village", {"load.price_elasticity": 0}),
    "following the tariff": lambda: mgcore.load_project("village"),
    "in trillions": lambda: mgcore.in_currency(with_values(seeded_funding(3), {"funding.site_cost": 9e5}), "IRR", 1e6),
    "on a weak grid": lambda: with_values(seeded_funding(2), WEAK_GRID),
    "in shillings": lambda: mgcore.in_currency(seeded_funding(20), "UGX", 3700),
}


OTHER_PRICES = {"generator.fuel_price": 2, "utility.price_per_kwh": 0.3, "funding.vat.battery": 0.2}
OTHER_PRICES |= {"funding.duty.pv": 0.1, "finance.fuel_escalation": 0.02, "funding.contingency": 0.2}


def _hospital():
    design = {"pv_kw": 25, "battery_kwh": 60, "converter_kw": 12}
    return hospital(
        {
            "design": design,
            "utility.mode": "backup",
            "dispatch.strategy": "load-following",
            "utility.peak_price_per_kwh": 0.4,
        }
    )


def opened(content, **options):
    return openpyxl.load_workbook(io.BytesIO(content), **options)


def edited(content, project, changed, live_keys=LIVE_KEYS):
    """The workbook with the inputs typed in that differ. openpyxl keeps no worked-out value."""
    book = opened(content)
    for key, _, cell, *_ in book["Inputs"].iter_rows(min_row=2, max_row=len(live_keys) + 1):
        if (value := keys.value_of(changed, key.value)) != keys.value_of(project, key.value):
            cell.value = ("no", "yes")[value] if isinstance(value, bool) else value
    return book


@pytest.fixture(scope="module")
def without_the_hours():
    """They are most of a workbook's bulk, and no formula reads them."""
    write = workbook._write
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            workbook, "_write", lambda book, name, table: write(book, name, table[: 500 * (name != "Hourly")])
        )
        yield


@pytest.fixture(scope="module")
def worked_out(tmp_path_factory, without_the_hours):
    """By name: the project, the program's own workbook for it, and LibreOffice's. Then LibreOffice's folder."""
    if not (office := shutil.which("soffice")):
        unavailable("LibreOffice")
    folder, found = tmp_path_factory.mktemp("office"), {}
    for number, (name, make) in enumerate(PROJECTS.items()):
        content = mgcore.report_workbook(project := make())
        changes = {"as exported": {}, "another tariff": {"funding.tariff": 1.37 * project.funding.tariff}}
        if project.load.price_elasticity:  # the program sizes the plant again; the workbook has a test of its own
            edited(content, project, with_values(project, {"funding.tariff": 0.7})).save(folder / "dearer.xlsx")
            del changes["another tariff"]
        if number < len(SEEDS) // 2:
            changes["other terms"] = {key: keys.value_of(seeded_funding(number + 10), key) for key in LIVE_KEYS}
        for how, change in changes.items():
            changed = with_values(project, change)
            edited(content, project, changed).save(folder / f"{name}, {how}.xlsx")
            found[f"{name}, {how}"] = (changed, mgcore.report_workbook(changed) if change else content)
    content, changed = mgcore.report_workbook(_hospital()), with_values(_hospital(), OTHER_PRICES)
    edited(content, _hospital(), changed, institution_formulas.LIVE_KEYS).save(folder / "hospital.xlsx")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [
        office,
        profile,
        "--headless",
        "--convert-to",
        "xlsx",
        "--outdir",
        folder / "out",
        *folder.glob("*.xlsx"),
    ]
    subprocess.run(command, check=True, capture_output=True, timeout=900)
    return {name: (*case, (folder / f"out/{name}.xlsx").read_bytes()) for name, case in found.items()}, folder / "out"


@pytest.fixture(scope="module")
def cases(worked_out):
    return worked_out[0]


def test_a_higher_tariff_in_the_workbook_lowers_sales_where_demand_follows_it(worked_out):
    def revenue(name):
        rows = opened((worked_out[1] / name).read_bytes(), data_only=True)["Model by year"].values
        return next(row[9] for row in rows if row[0] == "Revenue")

    assert revenue("dearer.xlsx") / revenue("following the tariff, as exported.xlsx") == approx(2 ** (1 - 0.76))


def test_an_institutions_workbook_follows_other_prices_as_the_program_does(worked_out):
    theirs = opened((worked_out[1] / "hospital.xlsx").read_bytes(), data_only=True)
    ours = opened(mgcore.report_workbook(with_values(_hospital(), OTHER_PRICES)), data_only=True)
    for sheet in ("Model", "Model by year"):
        shown, calculated = (
            [cell for row in book[sheet].values for cell in row if isinstance(cell, int | float)]
            for book in (ours, theirs)
        )
        assert len(shown) > 10
        assert calculated == approx(shown, rel=1e-9, abs=1e-6)


def test_libreoffice_gives_the_programs_figures(cases):
    for name, (project, _, theirs) in cases.items():
        figures = {row[2]: row[1] for row in opened(theirs, data_only=True)["Model"].values}
        study = mgcore.funding(project)
        same = (
            "capital",
            "grant",
            "loan",
            "grant_needed",
            "cost_reflective_tariff",
            "tariff_with_grant",
            "lowest_cover",
        )
        ours = {key: getattr(study, key) for key in (*same, "payback_years", "project_lcoe")}
        ours |= {"irr_project_with_grant": study.project_irr, "irr_owner_with_grant": study.equity_irr}
        ours["cash_runs_out_year"] = math.nan if study.cash_runs_out_year is None else study.cash_runs_out_year
        expected = {
            key: "none" if math.isnan(value) else approx(value, rel=1e-6, abs=1e-9) for key, value in ours.items()
        }
        assert {key: figures[key] for key in ours} == expected, name
        assert (figures["present_value"], figures["balance"]) == approx((study.npv, 0), abs=1e-9 * study.capital), name


def test_every_cell_that_a_viewer_is_shown_is_what_its_formula_gives(cases):
    for name, (project, ours, theirs) in cases.items():
        shown, calculated, compared = opened(ours, data_only=True, read_only=True), opened(theirs, data_only=True), 0
        for sheet in ("Model", "Model by year", "Model plant"):
            for row, other in zip(shown[sheet].values, calculated[sheet].values, strict=True):
                if str(row[0]).startswith("Original tariff"):  # these differ where another tariff was typed
                    continue
                pairs = [(one, two) for one, two in zip(row, other, strict=False) if one not in (None, "")]
                near = 1e-7 * project.finance.exchange_rate
                expected = [one if isinstance(one, str) else approx(one, rel=1e-6, abs=near) for one, _ in pairs]
                assert [two for _, two in pairs] == expected, (name, row[0])
                compared += len(pairs)
        assert compared > 600
        assert not any(cell.data_type == "e" for sheet in calculated for row in sheet.iter_rows() for cell in row), name
