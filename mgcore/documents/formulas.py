"""The financial model of `studies/funding/model.py`, as a spreadsheet's formulas, each with the program's own value.

A bare name is a cell: an input, named as the end of its key, or one of the figures here. In braces are rows by year:
{row} is this year's cell, {row-} last year's, {row+} next year's, {row:} the whole row, {row<} the years before this
one and {row>} this year and those after it. The texts "yes" and "none" are translated when a formula is written.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from mgcore.language import msg, say, tr
from mgcore.project.funding import GOODS, GROUPS, HOMES, Charges
from mgcore.reports.funding import RETURNS, label_of
from mgcore.studies.funding.model import Flow
from mgcore.studies.funding.plant import with_levies
from mgcore.studies.funding.study import FundingStudy

MONEY, PRICE, SHARE, PLAIN = "money", "price", "share", "plain"  # how a cell is shown
_FUNDING = (
    "tariff monthly_charge connection_fee tariff_indexation collected request_grant_needed grant_share "
    "grant_per_connection paid_on_results grant_delay_months bridge_rate loan_share loan_rate loan_years grace_years "
    "hard_currency_loan hard_currency_rise least_cover replacement_reserve required_return income_tax "
    "depreciation_years distribution_per_connection meter_per_connection development_share logistics_share "
    "contingency construction_months staff_per_year other_per_year network_upkeep "
    "site_cost running_per_connection home_systems home_system_price home_system_charge"
)
# The inputs that the formulas read. Any other changes the energy flows, which takes the program.
LIVE_KEYS = (
    *(f"funding.{name}" for name in _FUNDING.split()),
    *(f"finance.{name}" for name in ("discount_rate", "rate_is_real", "inflation_rate", "fuel_escalation")),
    *(f"funding.{group}.{name}" for group in GROUPS for name in Charges.model_fields),
    *(f"funding.{levy}.{goods}" for levy in ("duty", "vat") for goods in GOODS),
)


class Line(NamedTuple):
    """One figure or one row. With no formula, its value comes from the simulation."""

    name: str
    label: str
    formula: str
    value: Any = None  # None leaves the working out to the spreadsheet
    look: str = MONEY


Lines = Iterator[Line | str]  # text is a heading


def name_of(key: str) -> str:
    return key.partition(".")[2].replace(".", "_")


def _own(group: str, name: str) -> str:
    return name if group == HOMES else f"IF(ISNUMBER({group}_{name}),{group}_{name},{name})"


def _on_calendar(row: str) -> str:
    then = "SUMIF({year_of_operation:},{year}-whole_years_late%s,{" + row + ":})"
    return f"(1-part_year_late)*{then % ''}+part_year_late*{then % '-1'}"


def _worth(row: str, rate: str = "real_rate") -> str:
    return f"SUMPRODUCT({{{row}:}}/(1+{rate})^{{year:}})"


def payback_formula(last_year: str) -> str:
    """As `returns.payback_years`, from the rows "year" and "so_far"."""
    behind = "SUMPRODUCT(MAX(({so_far:}<0)*({year:}+1)))"
    so_far, then = f"INDEX({{so_far:}},{behind})", f"INDEX({{so_far:}},{behind}+1)"
    return f'IF(INDEX({{so_far:}},{last_year}+1)<0,"none",IF({behind}=0,0,{behind}-1-{so_far}/({then}-{so_far})))'


def plant_figures(study: FundingStudy) -> Lines:
    model, customers = study.model, study.model.customers
    groups = {HOMES: tr("Homes")} | {group: say(label) for group, label in GROUPS.items()}
    yield tr("From the simulation, at today's prices and before duty and VAT")
    yield Line("life", tr("Years of operation"), "", model.finance.years, PLAIN)
    for goods, label in (GOODS | {"network": msg("Cables between villages")}).items():
        yield Line(
            f"first_{goods}", tr("Bought at the start: {item}", item=say(label)), "", model.plant.first_cost[goods]
        )
    yield Line(
        "first_grid", tr("Bought at the start: {item}", item=tr("Grid connection")), "", model.plant.grid_connection
    )
    for group, label in groups.items():
        yield Line(
            f"count_{group}",
            tr("Connections: {customers}", customers=label),
            "",
            customers.connections_of(group),
            PLAIN,
        )
        yield Line(
            f"share_{group}",
            tr("Share of the energy: {customers}", customers=label),
            "",
            customers.share_of_sales(group),
            SHARE,
        )
    yield tr(
        "If demand depends on the price, a tariff above the original one lowers sales. The plant "
        "and its fuel do not change"
    )
    elasticity = model.inputs.load.price_elasticity * (not model.demand_is_fixed)
    yield Line("elasticity", tr("Price elasticity of demand"), "", elasticity, PRICE)
    for group, label in groups.items():
        exported, price = f"exported_{group}", _own(group, "tariff")
        yield Line(
            exported,
            tr("Original tariff: {customers}", customers=label),
            "",
            model.terms.charge(group, "tariff"),
            PRICE,
        )
        falls = f"*IF(AND({exported}>0,{price}>{exported}),({price}/{exported})^elasticity,1)" * (group != "anchor")
        yield Line(
            f"sales_{group}",
            tr("Share of the energy at the new tariff: {customers}", customers=label),
            f"share_{group}{falls}",
            customers.share_of_sales(group),
            SHARE,
        )


def plant_rows(study: FundingStudy) -> Lines:
    plant, terms, years = study.model.plant, study.model.terms, study.model.finance.years
    later = {goods: plant.replacements[goods] + plant.upgrades[goods] for goods in GOODS}
    yield Line("year_of_operation", tr("Year of operation"), "", np.arange(1, years + 1), PLAIN)
    yield Line("plant_open", tr("In operation"), "", np.ones(years), PLAIN)
    yield Line("plant_sold", tr("Energy sold (kWh)"), "", plant.sold_kwh)
    yield Line("plant_connected", tr("Share of customers connected"), "", plant.connected, SHARE)
    yield Line("plant_upkeep", tr("Maintenance"), "", plant.upkeep)
    yield Line("plant_fuel", tr("Fuel"), "", plant.fuel)
    yield Line("plant_grid", tr("Grid bills, less sales to the grid"), "", plant.grid_bills)
    yield Line("plant_salvage", tr("Salvage"), "", plant.salvage)
    for goods, label in GOODS.items():
        yield Line(f"later_{goods}", tr("Replacements and upgrades: {item}", item=say(label)), "", later[goods])
    yield Line("later_home_systems", tr("Share of solar home systems replaced"), "", plant.home_systems_replaced, SHARE)
    yield tr("Calculated from the rows above")
    taxed = "+".join(f"{{later_{goods}}}*(1+duty_{goods})*(1+vat_{goods})" for goods in GOODS)
    taxed += "+{later_home_systems}*home_systems*home_system_price"
    renewals = with_levies(terms, later) + plant.home_systems_replaced * terms.home_systems * terms.home_system_price
    yield Line("plant_renewals", tr("Replacements and upgrades, with duty and VAT"), taxed, renewals)
    newly = np.diff(plant.connected, prepend=0)
    yield Line(
        "plant_newly", tr("Share of customers newly connected"), "{plant_connected}-{plant_connected-}", newly, SHARE
    )
    month = "MIN(construction_months+12*({year_of_operation}-1)+grant_delay_months,12*last_year)"
    yield Line(
        "grant_month",
        tr("Month in which the grant for these connections is paid"),
        month,
        study.model.grant_month[1:],
        PLAIN,
    )


def figures(study: FundingStudy) -> Lines:
    model, items, groups = study.model, study.capital_by_item, (HOMES, *GROUPS)
    yield tr("The request")
    yield Line("grant", tr("Grant"), 'IF(request_grant_needed="yes",grant_needed,grant_given)', study.grant)
    yield Line("grant_needed", tr("Grant needed at the tariff"), "MAX(0,solved_grant)", study.grant_needed)
    tariffs = {
        "cost_reflective_tariff": tr("Cost-reflective tariff, with no grant"),
        "tariff_with_grant": tr("Cost-reflective tariff, with the grant"),
    }
    for name, label in tariffs.items():
        if model.demand_is_fixed:
            yield Line(name, label, f"solved_{name}", getattr(study, name), PRICE)
        else:  # each tariff has other demand and another plant, which takes the program
            yield Line(name, tr("{figure} (original value)", figure=label), "", getattr(study, name), PRICE)
    yield tr("Results, after tax")
    yield Line("present_value", tr("Net present value (NPV), with the grant"), _worth("project_with_grant"), study.npv)
    lcoe = f"{_worth('costs')}/{_worth('sold')}/({'+'.join(f'sales_{group}' for group in groups)})"
    yield Line("project_lcoe", tr("Cost of energy, whole project"), lcoe, study.project_lcoe, PRICE)
    for name, rates in study.returns.items():
        label = say(RETURNS[name])
        start = f"INDEX({{rates:}},MATCH(MIN({{gap_{name}:}}),{{gap_{name}:}},0))"
        irr = f'IF(INDEX({{{name}:}},1)<-1E-12*capital,IFERROR(IRR({{scaled_{name}:}},{start}),"none"),"none")'
        yield Line(f"irr_{name}", tr("{case}: real return (IRR)", case=label), irr, rates["real"], SHARE)
        nominal = f'IF(ISNUMBER(irr_{name}),(1+irr_{name})*(1+inflation_rate)-1,"none")'
        yield Line(f"nominal_{name}", tr("{case}: nominal return", case=label), nominal, rates["nominal"], SHARE)
    yield Line(
        "payback_years",
        tr("Payback period, without salvage (years)"),
        payback_formula("last_year"),
        study.payback_years,
        PRICE,
    )
    lowest = 'IF(COUNT({cover:})>0,MIN({cover:}),"none")'
    yield Line("lowest_cover", tr("Lowest debt service cover (DSCR)"), lowest, study.lowest_cover, PRICE)
    first_short = "1000-SUMPRODUCT(MAX(({cash_held:}<-1E-9*capital)*(1000-{year:})))"
    runs_out = f'IF(MIN({{cash_held:}})<-1E-9*capital,{first_short},"none")'
    year = np.nan if study.cash_runs_out_year is None else study.cash_runs_out_year
    yield Line("cash_runs_out_year", tr("Year in which cash runs out"), runs_out, year, PLAIN)
    under = int((study.years["Cover"] < model.terms.least_cover).sum())
    yield Line(
        "years_under",
        tr("Years with debt service cover below the lender's minimum"),
        'COUNTIF({cover:},"<"&least_cover)',
        under,
        PLAIN,
    )

    bought = {goods: f"first_{goods}" for goods in GOODS} | {"network": "(first_network+wires+meters)"}
    lines = {
        "Generation": ("generation", "+".join(list(bought.values())[:-1])),
        "Cables between villages": ("cables", "first_network"),
        "Poles and wires": ("wires", "connections*distribution_per_connection"),
        "Meters": ("meters", "connections*meter_per_connection"),
        "Development": ("development", "development_share*(generation+cables+wires+meters)"),
        "Logistics": ("logistics", "logistics_share*(generation+cables+wires+meters)"),
        "Grid connection": ("grid_connection", "first_grid"),
        "Site and permits": ("site", "site_cost"),
        "Solar home systems": ("unwired", "home_systems*home_system_price"),
        "Import duty": ("import_duty", "+".join(f"{cost}*duty_{goods}" for goods, cost in bought.items())),
        "VAT": ("vat_paid", "+".join(f"{cost}*(1+duty_{goods})*vat_{goods}" for goods, cost in bought.items())),
    }
    the_rest = "+".join(name for name, _ in lines.values())
    yield tr("Uses of the money")
    for item, (name, formula) in (lines | {"Contingency": ("set_aside", f"contingency*({the_rest})")}).items():
        yield Line(name, label_of(item), formula, items.get(item, 0))
    yield Line("capital", tr("Capital cost (CAPEX)"), f"{the_rest}+set_aside", study.capital)
    yield Line("held", label_of("Held for running losses"), "MAX(0,grant-capital)", max(0, study.grant - study.capital))
    building = "Loan payments during construction"
    paid = "-SUMPRODUCT({owner_with_grant:}*({year:}>0)*({year:}<=whole_years_late))"
    yield Line("while_building", label_of(building), paid, study.uses.get(building, 0))
    yield tr("Sources of the money")
    at_once, unaided = study.grant - study.bridge_loan, max(0, study.capital - study.grant)
    yield Line("grant_at_start", tr("Grant, at the start"), "grant*INDEX({grant_arrives:},1)", at_once)
    yield Line("bridge_loan", tr("Bridge loan, until the grant repays it"), "grant-grant_at_start", study.bridge_loan)
    yield Line("loan", tr("Loan"), "loan_share*after_grant", study.loan)
    yield Line(
        "owners_money",
        tr("Owner's equity"),
        "(1-loan_share)*after_grant+while_building",
        unaided - study.loan + study.uses.get(building, 0),
    )
    balance = "grant_at_start+bridge_loan+loan+owners_money-capital-held-while_building"
    yield Line("balance", tr("Check: sources less uses"), balance, 0)

    yield tr("Intermediate values")
    yield Line(
        "connections", tr("Connections"), "+".join(f"count_{group}" for group in groups), study.connections, PLAIN
    )
    real = 'IF(rate_is_real="yes",discount_rate,(discount_rate-inflation_rate)/(1+inflation_rate))'
    yield Line("real_rate", tr("Real discount rate"), real, model.finance.real_rate, SHARE)
    owner = float(model.terms.required_return is not None)
    yield Line(
        "for_owner",
        tr("1 if the target is the owner's return, 0 if it is the project's"),
        "IF(ISNUMBER(required_return),1,0)",
        owner,
        PLAIN,
    )
    yield Line(
        "hurdle", tr("Target return, after inflation"), "IF(for_owner=1,required_return,real_rate)", model.hurdle, SHARE
    )
    whole, months = divmod(model.terms.construction_months, 12)
    yield Line("whole_years_late", tr("Construction, whole years"), "INT(construction_months/12)", whole, PLAIN)
    yield Line(
        "part_year_late",
        tr("Construction, remaining share of a year"),
        "construction_months/12-whole_years_late",
        months / 12,
        SHARE,
    )
    yield Line("last_year", tr("Last year"), "life+ROUNDUP(construction_months/12,0)", model.year[-1], PLAIN)
    by_count = "grant_per_connection*connections"
    yield Line(
        "grant_given",
        tr("Grant as entered in the inputs"),
        f"MIN(capital,grant_share*capital+{by_count})",
        model.given_grant,
    )
    mix = f'IF(OR(request_grant_needed="yes",grant_given=0),1,{by_count}/(grant_share*capital+{by_count}))'
    late = f'IF(paid_on_results="yes",{mix},0)'
    yield Line("on_results", tr("Share of the grant paid on results"), late, model.on_results, SHARE)
    yield Line("after_grant", tr("Capital cost less the grant"), "MAX(0,capital-grant)", unaided)
    yield Line("loan_term", tr("Term of the loan"), "MIN(loan_years,life)", model.term, PLAIN)
    yield Line("loan_grace", tr("Grace period of the loan (years)"), "MIN(grace_years,loan_term-1)", model.grace, PLAIN)
    instalment = "IF(loan_rate=0,1/(loan_term-loan_grace),-PMT(loan_rate,loan_term-loan_grace,1))"
    yield Line("instalment", tr("Yearly payment, per unit of money borrowed"), instalment, model.instalment, PRICE)


def _income(study: FundingStudy) -> Lines:
    model, groups = study.model, (HOMES, *GROUPS)
    yield Line("year", tr("Year"), "", None, PLAIN)
    yield Line("prices", tr("Price index (today = 1)"), "(1+inflation_rate)^{year}", model.prices, PRICE)
    yield Line("open", tr("Share of the year in operation"), _on_calendar("plant_open"), model.open, SHARE)
    yield tr("Sales, in today's money")
    yield Line("sold", tr("Energy sold (kWh)"), _on_calendar("plant_sold"), model.sold_kwh)
    yield Line("connected", tr("Share of customers connected"), _on_calendar("plant_connected"), model.connected, SHARE)
    yield Line(
        "newly", tr("Share of customers newly connected"), _on_calendar("plant_newly"), model.newly_connected, SHARE
    )
    index = "(1+tariff_indexation*inflation_rate)^{year}/{prices}"
    yield Line("index", tr("Value of tariffs after inflation, as a share of today's"), index, model.index, SHARE)
    follows = "+".join(["sales_homes", *(f"IF(ISNUMBER({group}_tariff),0,sales_{group})" for group in GROUPS)])
    paid = "collected*{index}*{sold}"
    yield Line("for_each", tr("Sales, per unit of the tariff"), f"{paid}*({follows})", model.for_each_tariff)
    own = "+".join(f"IF(ISNUMBER({group}_tariff),{group}_tariff*sales_{group},0)" for group in GROUPS)
    yield Line("at_own", tr("Sales at other tariffs"), f"{paid}*({own})", model.at_own_tariffs)
    monthly, fees = (
        "+".join(f"count_{group}*{_own(group, name)}" for group in groups)
        for name in ("monthly_charge", "connection_fee")
    )
    yield Line(
        "monthly",
        tr("Monthly charges"),
        f"collected*{{index}}*12*({{connected}}*({monthly})+{{open}}*home_systems*home_system_charge)",
        model.monthly_charges,
    )
    yield Line("fees", tr("Connection fees"), f"{{index}}*{{newly}}*({fees})", model.fees)
    revenue = "tariff*{for_each}+{at_own}+{monthly}+{fees}"
    yield Line("revenue", tr("Revenue"), revenue, model.revenue(model.terms.tariff))
    yield tr("Costs, in today's money")
    yield Line("upkeep", tr("Maintenance"), _on_calendar("plant_upkeep"), model.upkeep)
    yield Line("fuel", tr("Fuel"), f"({_on_calendar('plant_fuel')})*(1+fuel_escalation)^{{year}}", model.fuel)
    overheads = "{open}*(staff_per_year+other_per_year+network_upkeep*(wires+meters))"
    overheads += "+{connected}*connections*running_per_connection"
    yield Line("overheads", tr("Staff and network"), overheads, model.overheads)
    yield Line("grid_bills", tr("Grid bills"), _on_calendar("plant_grid"), model.grid_bills)
    yield Line("running", tr("Running costs (OPEX)"), "{upkeep}+{fuel}+{overheads}+{grid_bills}", model.running)
    yield Line("renewals", tr("Replacements and upgrades"), _on_calendar("plant_renewals"), model.renewals)
    yield Line("salvage", tr("Salvage"), _on_calendar("plant_salvage"), model.salvage)
    costs = "IF({year}=0,capital,0)+{running}+{renewals}-{salvage}"
    yield Line("costs", tr("All costs, including the capital cost"), costs, model.costs)
    yield tr("Reserve for replacements, in today's money")
    yield Line("due", tr("Cost of replacements so far"), "{due-}+{renewals}", model.renewals.cumsum())
    yield Line("open_years", tr("Years of operation so far"), "{open_years-}+{open}", model.open.cumsum(), PRICE)
    least = "SUMPRODUCT(MAX(({due>}-SUM({set_by<}))/({open_years>}-{open_years-})))"
    saved = f'IF(replacement_reserve="yes",IF({{open}}>0,{{open}}*MAX(0,{least}),0),{{renewals}})'
    yield Line(
        "set_by", tr("Paid into the reserve (with no reserve: the cost of replacements)"), saved, model.into_reserve
    )
    held = (model.into_reserve - model.renewals).cumsum()
    yield Line("reserve", tr("Balance of the reserve"), "{reserve-}+{set_by}-{renewals}", held)


def _financing(study: FundingStudy) -> Lines:
    model = study.model
    yield tr("Grant and bridge loan, per unit of grant, in that year's money")
    in_year = "({grant_month:}>12*({year}-1))*({grant_month:}<=12*{year})"
    arrives = f"IF({{year}}=0,1-on_results,0)+on_results*SUMPRODUCT({{plant_newly:}}*{in_year})"
    yield Line("grant_arrives", tr("Grant received"), arrives, model.grant_arrives, PRICE)
    waiting = f"({{grant_month:}}>12*{{year}})+{in_year}*({{grant_month:}}/12-{{year}}+1)"
    bridge = f"IF({{year}}=0,0,bridge_rate*on_results*SUMPRODUCT({{plant_newly:}}*({waiting})))"
    yield Line("bridging", tr("Interest on the bridge loan"), bridge, model.bridge_interest, PRICE)
    yield tr("Loan, per unit of money borrowed, in that year's money")
    yield Line("interest", tr("Interest"), "loan_rate*{owed-}", model.interest, PRICE)
    repaid = "IF(AND({year}>loan_grace,{year}<=loan_term),instalment-{interest},0)"
    yield Line("repaid", tr("Principal repaid"), repaid, model.repaid, PRICE)
    owed = "IF({year}=0,1,IF({year}<loan_term,{owed-}-{repaid},0))"
    yield Line("owed", tr("Principal still owed"), owed, 1 - model.repaid.cumsum(), PRICE)
    service = '({interest}+{repaid})*IF(hard_currency_loan="yes",(1+hard_currency_rise)^{year},1)'
    yield Line("service", tr("Payment, in the project's currency"), service, model.service, PRICE)
    yield tr("Profit and depreciation, in that year's money")
    margin = (model.revenue(model.terms.tariff) - model.running + model.salvage) * model.prices
    yield Line(
        "margin", tr("Revenue and salvage, less running costs"), "({revenue}-{running}+{salvage})*{prices}", margin
    )
    first = "IF({year}>=last_year,1,MIN(1,{open_years}/depreciation_years))-SUM({first_off<})"
    yield Line("first_off", tr("Share of the capital cost that is depreciated"), first, model.first_written_off, SHARE)
    recent = "({year:}<{year})*({year:}>={year}-depreciation_years)"
    later = (
        f"IF({{year}}>=last_year,SUMPRODUCT({{renewals:}}*{{prices:}})-SUM({{later_off<}}),"
        f"SUMPRODUCT({{renewals:}}*{{prices:}}*{recent})/depreciation_years)"
    )
    yield Line("later_off", tr("Depreciation of replacements"), later, model.renewals_written_off)


def _taxed(name: str, title: str, profit: str, cash: str, flow: Flow, capital: float) -> Lines:
    so_far = flow.profit.cumsum()
    yield title
    yield Line(f"{name}_profit", tr("Profit, in that year's money"), profit, flow.profit)
    losses = f"MAX(0,{{{name}_losses-}}-{{{name}_profit}})"
    yield Line(f"{name}_losses", tr("Losses carried forward"), losses, np.maximum.accumulate(so_far.clip(0)) - so_far)
    yield Line(f"{name}_tax", tr("Income tax"), f"income_tax*MAX(0,{{{name}_profit}}-{{{name}_losses-}})", flow.tax)
    yield Line(name, tr("Cash flow, in today's money"), f"{cash}-{{{name}_tax}}/{{prices}}", flow.cash)
    # Excel's IRR is reported to fail on flows of trillions.
    yield Line(
        f"scaled_{name}",
        tr("Cash flow, divided by the capital cost"),
        f"{{{name}}}/MAX(1,capital)",
        flow.cash / max(1, capital),
        PRICE,
    )


def rows(study: FundingStudy) -> Lines:
    model, tariff = study.model, study.model.terms.tariff
    yield from _income(study)
    yield from _financing(study)
    cases = {"with_grant": ("grant", "after_grant", study.grant), "without_grant": ("0", "capital", 0)}
    titles = {
        "with_grant": (tr("Whole project, with the grant"), tr("Owner, with the grant")),
        "without_grant": (tr("Whole project, without the grant"), tr("Owner, without the grant")),
    }
    for case, (grant, left, amount) in cases.items():
        whole, owner = titles[case]
        profit = f"{{margin}}-{left}*{{first_off}}-{{later_off}}"
        cash = f"{{revenue}}-{{costs}}+{grant}*{{grant_arrives}}/{{prices}}"
        yield from _taxed(f"project_{case}", whole, profit, cash, model.project(tariff, amount), study.capital)
        loan = f"loan_share*{left}"
        profit += f"-{loan}*({{service}}-{{repaid}})-{grant}*{{bridging}}"
        cash = (
            f"{{revenue}}-{{costs}}+{{renewals}}-{{set_by}}+IF({{year}}=0,{grant}+{loan},0)"
            f"-({loan}*{{service}}+{grant}*{{bridging}})/{{prices}}"
        )
        yield from _taxed(f"owner_{case}", owner, profit, cash, model.owner(tariff, amount), study.capital)
    yield tr("Debt service cover and payback period, in today's money")
    yield Line("payment", tr("Loan payment"), "loan*{service}/{prices}", study.loan * model.service / model.prices)
    free = "IF({year}=0,0,{owner_with_grant}+{payment}-{salvage})"
    yield Line(
        "free",
        tr("Cash available for the loan payment"),
        free,
        model.cash_for_the_loan(tariff, study.grant, study.loan) * (model.year > 0),
    )
    cover = 'IF(AND({payment}>0,{year}>last_year-life),{free}/{payment},"none")'
    yield Line("cover", tr("Debt service cover (DSCR)"), cover, study.years["Cover"].to_numpy(), PRICE)
    so_far = (study.cash_flow - model.salvage).cumsum()
    yield Line("so_far", tr("Running total, without salvage"), "{so_far-}+{project_with_grant}-{salvage}", so_far)
    flow = "IF({year}>whole_years_late,{owner_with_grant}+{set_by}-{renewals}-{salvage},0)"
    yield Line(
        "cash_held",
        tr("Cash held, with the reserve"),
        f"IF({{year}}=0,held,{{cash_held-}}+{flow})",
        model.cash_held(tariff, study.grant),
    )


# Before tax, the surplus is a sum of four parts: one that is fixed, and one for each 1 of the tariff, of the grant,
# and of the capital that the grant leaves. So is the profit so far, and tax falls on each new height of that.
SOLVED = {
    "grant": (msg("The grant needed at the tariff"), "tariff", "{x}"),
    "cost_reflective_tariff": (msg("The tariff with no grant"), "{x}", "0"),
    "tariff_with_grant": (msg("The tariff with the grant"), "{x}", "grant"),
}
STEPS = 14
_OTHER = "({at_own}+{monthly}+{fees})"


def solver_rows() -> Lines:
    start = "IF({year}=0,1,0)"
    yield tr("Cash before tax, in today's money")
    yield Line("cash_fixed", tr("Fixed amount"), f"{_OTHER}-{{costs}}+for_owner*({{renewals}}-{{set_by}})")
    by_grant = f"IF(for_owner=1,{start}-{{bridging}}/{{prices}},{{grant_arrives}}/{{prices}})"
    yield Line("cash_grant", tr("Per unit of grant"), by_grant, None, PRICE)
    by_loan = f"for_owner*loan_share*({start}-{{service}}/{{prices}})"
    yield Line("cash_left", tr("Per unit of capital cost less the grant"), by_loan, None, PRICE)
    yield tr("Profit so far, in each year's own money")
    yield Line(
        "profit_fixed",
        tr("Fixed amount"),
        f"{{profit_fixed-}}+({_OTHER}-{{running}}+{{salvage}})*{{prices}}-{{later_off}}",
    )
    yield Line("profit_tariff", tr("Per unit of the tariff"), "{profit_tariff-}+{for_each}*{prices}")
    yield Line("profit_grant", tr("Per unit of grant"), "{profit_grant-}-for_owner*{bridging}", None, PRICE)
    left = "{profit_left-}-{first_off}-for_owner*loan_share*({service}-{repaid})"
    yield Line("profit_left", tr("Per unit of capital cost less the grant"), left, None, PRICE)
    yield tr("Discounting")
    yield Line("discount", tr("Discount factor for today's money"), "1/(1+hurdle)^{year}", None, PRICE)
    yield Line("of_the_day", tr("Discount factor for that year's money"), "{discount}/{prices}", None, PRICE)
    yield Line("weight", tr("That discount factor, less the next year's"), "{of_the_day}-{of_the_day+}", None, PRICE)


_RATES = [*np.geomspace(0.01, 0.75, 36) - 1, *np.arange(-20, 30, 2) / 100, *np.geomspace(0.3, 30, 16)]
RATE_COUNT = len(_RATES)


def rate_rows() -> Lines:
    """A spreadsheet's IRR needs a start near the answer. Of several answers, it gets the one that the program takes."""
    yield tr("Starting values for each internal rate of return (IRR)")
    yield Line("rates", tr("Trial rate of return"), "", _RATES, SHARE)
    wanted = 'IF(OR(for_owner=1,request_grant_needed="yes"),hurdle,0)'
    for name, label in RETURNS.items():
        yield Line(
            f"worth_{name}",
            tr("{case}: net present value (NPV)", case=say(label)),
            f"SUMPRODUCT({{{name}:}}/(1+{{rates}})^{{year:}})",
        )
        gap = f"ABS({{rates}}-{wanted})+IF(SIGN({{worth_{name}}})*SIGN({{worth_{name}+}})<0,0,100)"
        yield Line(
            f"gap_{name}", tr("Distance from the target rate (lowest where the NPV changes sign)"), gap, None, PRICE
        )


def trial(row: str, tariff: str, grant: str) -> tuple[str, str]:
    """The highest profit so far in each year, and the surplus, at one tariff and grant."""
    left = f"MAX(0,capital-{grant})"
    profit = f"{{profit_fixed}}+{tariff}*{{profit_tariff}}+{grant}*{{profit_grant}}+{left}*{{profit_left}}"
    cash = f"{{cash_fixed:}}+{tariff}*{{for_each:}}+{grant}*{{cash_grant:}}+{left}*{{cash_left:}}"
    surplus = f"SUMPRODUCT({{discount:}}*({cash}))-income_tax*SUMPRODUCT({{{row}:}}*{{weight:}})"
    return f"MAX(0,{{{row}-}},{profit})", surplus
