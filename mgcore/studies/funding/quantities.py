"""The bill of quantities: all that is bought at the start. It adds up to the budget."""

from collections.abc import Iterator, Sequence
from typing import Any

from mgcore import words
from mgcore.engine.ledger import GRID, Purchase
from mgcore.project import Project, keys
from mgcore.project.parts import PART_BY_NAME
from mgcore.studies.funding.model import Model
from mgcore.studies.funding.plant import Plant
from mgcore.studies.funding.safeguards import machines, safeguards
from mgcore.studies.growth.tree import PLAN_PARTS
from mgcore.studies.layout import LayoutStudy, Quantity, quantities


def bill_of_quantities(model: Model, wires: LayoutStudy | None) -> list[dict[str, Any]]:
    project, terms, items, connections = model.inputs, model.terms, model.items, model.customers.connections
    rows: list[Quantity] = []
    laid_out = wires.connections if wires else 0
    rows += quantities(wires) if wires else []
    share, whose = 1 - laid_out / connections, ", in the other villages" * bool(wires)
    rows += [
        Quantity(f"{item}{whose}", about, connections - laid_out, "connections", share * items[name])
        for name, item, about in (
            ("Poles and wires", "Poles, lines and drops", "An allowance: these lines are not laid out"),
            ("Meters", "Meters and house wiring", "One for each connection"),
        )
    ]
    name = "Solar home systems"
    rows.append(Quantity(name, "For homes that get no line", terms.home_systems, "each", items.get(name, 0)))
    return equipment_and_lump_sums(project, model.plant, items, rows)


def equipment_and_lump_sums(
    project: Project, plant: Plant, items: dict[str, float], between: Sequence[Quantity] = ()
) -> list[dict[str, Any]]:
    """`items` is the capital budget. The rows `between` the two are a village's wires."""
    terms, first = project.funding, [bought for bought in plant.purchases if bought.cost and not bought.after_year]
    rows = [
        row._replace(item=f"{row.item}, {bought.place}") if bought.place else row
        for bought in first
        for row in _equipment(project, bought)
    ]
    rows += [Quantity(*each[:3], "each", each.cost) for each in safeguards(project, plant.purchases)]
    rows += between
    site = "Land, powerhouse, fence, licences and the crew's travel"
    lump_sums = {
        "Site and permits": "Battery room, changeover, rewiring and permits" if project.is_institution else site,
        "Development": f"Surveys, design and management: {words.percent(terms.development_share)} of the hardware",
        "Logistics": f"Transport to the site: {words.percent(terms.logistics_share)} of the hardware",
        "Import duty": "By kind of equipment",
        "VAT": "On the equipment and its duty",
        "Contingency": f"{words.percent(terms.contingency)} of all the rest",
    }
    rows += [Quantity(name, about, 1, "lump sum", items.get(name, 0)) for name, about in lump_sums.items()]
    return [row._asdict() | {"unit_cost": row.cost / row.quantity} for row in rows if row.cost and row.quantity]


def _equipment(project: Project, bought: Purchase) -> Iterator[Quantity]:
    if bought.part == "lines":
        yield Quantity("Cable between villages", "With its poles", bought.size, "km", bought.cost)
        return
    if bought.part == GRID:
        yield Quantity("Grid connection", "Line, transformer and fees", 1, "lump sum", bought.cost)
        return
    if bought.part not in PART_BY_NAME:
        extra = next(part for part in PLAN_PARTS if part.name == bought.part)
        size = words.amount(bought.size, keys.shown_unit(project, extra.unit))
        yield Quantity(words.sentence_case(extra.noun), size, 1, "each", bought.cost)
        return
    part, table, link = PART_BY_NAME[bought.part], getattr(project, bought.part), project.pv.link
    product, name = project.product_label(part.name), part.item
    if part.name in ("generator", "converter"):
        each_kw = bought.size / (units := machines(project, part.name))
        rating = f"{words.amount(each_kw, 'kW')}, {words.amount(each_kw / table.power_factor, 'kVA')}"
        yield Quantity(name, f"{rating}. {product}", units, "each", bought.cost)
        return
    if part.works:
        works = bought.cost * table.fixed_cost / (table.fixed_cost + bought.size * table.cost_per_kw)
        yield Quantity("Civil works", part.works, 1, "lump sum", works)
        yield Quantity(name, f"{words.amount(bought.size, part.unit)}, installed", 1, "each", bought.cost - works)
        return
    for_each_kw = link.cost_per_kw / link.oversize * (part.name == "pv")
    linking = for_each_kw and bought.cost * for_each_kw / (for_each_kw + project.pv.cost_per_kw)
    each = getattr(table, part.unit_key)
    count, about = bought.size / each if each else 0.5, f"{product}, installed"
    if abs(count - round(count)) < 1e-6:
        yield Quantity(
            name, f"{words.amount(each, part.unit, 4)} each. {about}", round(count), "each", bought.cost - linking
        )
    else:
        yield Quantity(name, about, bought.size, part.unit, bought.cost - linking)
    yield Quantity(
        project.pv.link_label,
        f"{words.percent(link.efficiency, 0)} efficient",
        bought.size / link.oversize,
        "kW",
        linking,
    )
