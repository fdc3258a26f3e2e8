"""The saving of `studies/funding/institution.py` as a spreadsheet's formulas, written as in `formulas`."""

import numpy as np

from mgcore.documents.formulas import PLAIN, PRICE, SHARE, Line, Lines, payback_formula
from mgcore.language import msg, say, tr
from mgcore.project.funding import GOODS
from mgcore.reports.funding import label_of
from mgcore.studies.funding.institution import InstitutionStudy

_GOODS = list(GOODS)[:-1]  # an institution has no network
LIVE_KEYS = (
    "generator.fuel_price",
    "utility.price_per_kwh",
    *(f"funding.{name}" for name in ("site_cost", "development_share", "logistics_share", "contingency")),
    *(f"finance.{name}" for name in ("discount_rate", "rate_is_real", "inflation_rate", "fuel_escalation")),
    *(f"funding.{levy}.{goods}" for levy in ("duty", "vat") for goods in _GOODS),
)
_CASES = {"now": msg("As now"), "new": msg("With the new system")}


def _taxed(cost: str, but: str = "") -> str:
    return "+".join(f"{cost.replace('#', goods)}*(1+duty_{goods})*(1+vat_{goods})" for goods in _GOODS if goods != but)


def figures(study: InstitutionStudy) -> Lines:
    items, finance = study.capital_by_item, study.funded.project.finance
    yield tr("Results")
    yield Line(
        "yearly_saving",
        tr("Saving in the first year"),
        "INDEX({running_now:},2)-INDEX({running_new:},2)",
        study.yearly_saving,
    )
    yield Line("payback_years", tr("Payback period (years)"), payback_formula("life"), study.payback_years, PRICE)
    fund = "battery_fund_untaxed*(1+duty_battery)*(1+vat_battery)"
    yield Line("battery_fund", tr("Set aside each year for batteries"), fund, study.battery_fund_per_year)
    yield Line(
        "present_value",
        tr("Net present value (NPV) of the savings"),
        "SUMPRODUCT({saving:}/(1+real_rate)^{year:})",
        study.npv,
    )
    lines = {
        "Generation": ("generation", "+".join(f"first_new_{goods}" for goods in _GOODS)),
        "Development": ("development", "development_share*generation"),
        "Logistics": ("logistics", "logistics_share*generation"),
        "Grid connection": ("grid_connection", "first_new_grid"),
        "Site and permits": ("site", "IF(generation>0,site_cost,0)"),
        "Import duty": ("import_duty", "+".join(f"first_new_{goods}*duty_{goods}" for goods in _GOODS)),
        "VAT": ("vat_paid", "+".join(f"first_new_{goods}*(1+duty_{goods})*vat_{goods}" for goods in _GOODS)),
    }
    the_rest = "+".join(name for name, _ in lines.values())
    yield tr("Uses of the money")
    for item, (name, formula) in (lines | {"Contingency": ("set_aside", f"contingency*({the_rest})")}).items():
        yield Line(name, label_of(item), formula, items.get(item, 0))
    yield Line("capital", tr("Capital cost (CAPEX)"), f"{the_rest}+set_aside", study.capital)
    yield tr("Intermediate values")
    real = 'IF(rate_is_real="yes",discount_rate,(discount_rate-inflation_rate)/(1+inflation_rate))'
    yield Line("real_rate", tr("Real discount rate"), real, finance.real_rate, SHARE)


def plant_figures(study: InstitutionStudy) -> Lines:
    project = study.funded.project
    yield tr("From the simulation, at today's prices and before duty and VAT")
    yield Line("life", tr("Years of operation"), "", project.finance.years, PLAIN)
    untaxed = study.battery_fund_per_year / project.funding.levy_factor("battery")
    yield Line("battery_fund_untaxed", tr("Set aside each year for batteries"), "", untaxed)
    for (case, label), plant in zip(_CASES.items(), study.plants, strict=True):
        bought = {goods: (say(GOODS[goods]), plant.first_cost[goods]) for goods in _GOODS}
        for name, (item, cost) in (bought | {"grid": (tr("Grid connection"), plant.grid_connection)}).items():
            title = tr("{case}, bought at the start: {item}", case=label, item=item)
            yield Line(f"first_{case}_{name}", title, "", cost)


def plant_rows(study: InstitutionStudy) -> Lines:
    """From year 0."""
    price = study.funded.project.utility.price_per_kwh
    for (case, label), plant in zip(_CASES.items(), study.plants, strict=True):
        rows = {
            "burnt": (tr("Fuel burnt"), plant.fuel_used),
            "bought": (tr("Energy bought at the usual price (kWh)"), plant.usual_price_kwh),
            "charges": (tr("Other grid charges, less sales"), plant.grid_bills - price * plant.usual_price_kwh),
            "kept_up": (tr("Maintenance"), plant.upkeep),
            **{
                goods: (tr("Replacements: {item}", item=say(GOODS[goods])), plant.replacements[goods])
                for goods in _GOODS
            },
        }
        yield say(label)
        yield from (Line(f"{name}_{case}", title, "", np.append(0, values)) for name, (title, values) in rows.items())


def rows(study: InstitutionStudy) -> Lines:
    yield Line("year", tr("Year"), "", range(len(study.savings)), PLAIN)
    starts = {"now": f"{_taxed('first_now_#')}+first_now_grid", "new": "capital"}
    for (case, label), costs in zip(_CASES.items(), (study.costs_as_now, study.costs_with_design), strict=True):
        yield tr("{case}, in today's money", case=label)
        yield Line(
            f"grid_{case}", tr("Grid bills"), f"{{bought_{case}}}*price_per_kwh+{{charges_{case}}}", costs["Grid bills"]
        )
        yield Line(
            f"fuel_{case}", tr("Fuel"), f"{{burnt_{case}}}*fuel_price*(1+fuel_escalation)^{{year}}", costs["Fuel"]
        )
        wear = f"IF({{year}}=0,0,SUM({{generator_{case}:}})*(1+duty_generator)*(1+vat_generator)/life)"
        yield Line(f"wear_{case}", tr("Generator wear"), wear, costs["Generator wear"])
        running = costs.drop(columns="Equipment").sum(axis=1)
        yield Line(
            f"running_{case}",
            tr("Running costs (OPEX), including maintenance"),
            f"{{grid_{case}}}+{{fuel_{case}}}+{{kept_up_{case}}}+{{wear_{case}}}",
            running,
        )
        bought = f"IF({{year}}=0,{starts[case]},{_taxed(f'{{#_{case}}}', but='generator')})"
        yield Line(f"equipment_{case}", tr("Equipment bought and replaced"), bought, costs["Equipment"])
    yield tr("The difference")
    yield Line("saving", tr("Saving"), "{running_now}+{equipment_now}-{running_new}-{equipment_new}", study.savings)
    yield Line("so_far", tr("Saving so far"), "{so_far-}+{saving}", study.savings.cumsum())
