"""A source of energy is added by one row in the table of parts, as the recipe in `docs/architecture.md` says."""

import json
import os
import shutil
import subprocess
import sys

import pytest
from pytest import approx

from tests.support import ROOT

SPRING = """
import numpy as np
from mgcore.project import fields as f

class Spring(f.Table):
    enabled: bool = f.flag("Allowed", default=True)
    cost_per_kw: float = f.money("Hot spring price", "kW", default=900)
    life_years: float = f.number("Life", "years", 1, 100, default=20)
    unit_kw: float = f.number("One engine", "kW", 0, 100, default=2)
    om_fraction: float = f.fraction("Upkeep", default=0)
    replacement_fraction: float = f.fraction("Replacement", default=1)

def output(project, weather):
    return np.full(8760, 0.75)
"""
ROW = """
    Part(
        *("spring", msg("hot-spring power"), msg("Hot spring"), msg("Hot-spring engines")),
        *("kW", "#AA4499", "turbines"),
        table=__import__("mgcore.spring").spring.Spring,
        piece="engine",
        source=Source("mgcore.spring:output", bus="ac"),
    ),
)
PV, WIND"""
USE = """
import io, json, mgcore, openpyxl
from streamlit.testing.v1 import AppTest
from mgcore.charts.one_line import one_line
from mgcore.resources import ROOT

project = mgcore.new_project("Springs", -13.2, 31.4, 120, settings={"funding.duty.turbines": 0.5})
best, money = mgcore.size(project), mgcore.funding(project)
book = openpyxl.load_workbook(io.BytesIO(mgcore.report_workbook(project)))
page = AppTest.from_file(str(ROOT / "pages/assumptions.py"), default_timeout=200).run()
print(json.dumps({
    "size": best.to_dict(),
    "bill": money.bill_of_quantities,
    "report": mgcore.report_html(project),
    "diagram": one_line(money),
    "cells": [str(cell) for sheet in book for row in sheet.values for cell in row],
    "fields": [field.label for field in page.number_input],
    "saved": mgcore.to_toml(project),
}))
"""


@pytest.mark.slow
def test_a_made_up_source_is_sized_funded_and_reported(tmp_path):
    for name in ("mgcore", "data", "pages"):
        shutil.copytree(ROOT / name, tmp_path / name)
    shutil.copy(ROOT / "app.py", tmp_path)
    (tmp_path / "mgcore/spring.py").write_text(SPRING)
    table = tmp_path / "mgcore/project/parts.py"
    table.write_text(table.read_text("utf-8").replace("\n)\nPV, WIND", ROW), "utf-8")
    settings = os.environ | {"PYTHONPATH": str(tmp_path), "NUMBA_CACHE_DIR": str(tmp_path / "compiled")}
    found = json.loads(subprocess.check_output([sys.executable, "-c", USE], cwd=tmp_path, env=settings))

    size_kw = found["size"]["design"]["spring_kw"]
    assert size_kw > 0
    assert found["size"]["made_kwh"]["spring"] == approx(0.75 * 8760 * size_kw)
    assert sum(found["size"]["made_kwh"].values()) == approx(sum(found["size"]["used_kwh"].values()))
    bill = {row["item"]: (row["quantity"], row["cost"]) for row in found["bill"]}
    assert bill["Hot-spring engines"] == approx((size_kw / 2, 900 * size_kw))
    assert bill["Import duty"][1] == approx(450 * size_kw)
    assert "kW of hot-spring power" in found["report"]
    assert all(text in found["diagram"] for text in (">Hot spring</text>", "#AA4499"))
    assert "Hot-spring engines" in found["cells"]
    assert any(label.startswith("Hot spring price") for label in found["fields"])
    assert "[spring]" in found["saved"]
