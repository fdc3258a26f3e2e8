"""The bill of quantities: all that is bought at the start. It adds up to the budget."""

from collections.abc import Iterator, Sequence
from typing import Any

from mgcore import words
from mgcore.engine.ledger import GRID, Purchase
from mgcore.language import joined, msg
from mgcore.project import Project, keys
from mgcore.project.parts import PART_BY_NAME
from mgcore.studies.funding.model import Model
from mgcore.studies.funding.plant import Plant
from mgcore.studies.funding.safeguards import machines, safeguards
from mgcore.studies.growth.tree import PLAN_PARTS
from mgcore.studies.layout import LayoutStudy, Quantity, quantities

_EACH = msg("each", context="unit")
_LUMP_SUM = msg("lump sum", context="unit")
_CONNECTIONS = msg("connections", context="unit")


def bill_of_quantities(model: Model, wires: LayoutStudy | None) -> list[dict[str, Any]]:
    project, terms, items, connections = model.inputs, model.terms, model.items, model.customers.connections
    rows: list[Quantity] = []
    laid_out = wires.connections if wires else 0
    rows += quantities(wires) if wires else []
    share, lines, meters = 1 - laid_out / connections, msg("Poles, lines and drops"), msg("Meters and house wiring")
    if wires:
        lines = msg("Poles, lines and drops, in the other villages")
        meters = msg("Meters and house wiring, in the other villages")
    rows += [
        Quantity(item, about, connections - laid_out, _CONNECTIONS, share * items[name])
        for name, item, about in (
            ("Poles and wires", lines, msg("An estimate, because these lines are not laid out yet")),
            ("Meters", meters, msg("One for each connection")),
        )
    ]
    name, about = msg("Solar home systems"), msg("For homes that the lines do not reach")
    rows.append(Quantity(name, about, terms.home_systems, _EACH, items.get(name, 0)))
    return equipment_and_lump_sums(project, model.plant, items, rows)


def equipment_and_lump_sums(
    project: Project, plant: Plant, items: dict[str, float], between: Sequence[Quantity] = ()
) -> list[dict[str, Any]]:
    """`items` is the capital budget. The rows `between` the two are a village's wires."""
    terms, first = project.funding, [bought for bought in plant.purchases if bought.cost and not bought.after_year]
    rows = [
        row._replace(item=msg("{item}, {place}", item=row.item, place=bought.place)) if bought.place else row
        for bought in first
        for row in _equipment(project, bought)
    ]
    rows += [Quantity(*each[:3], _EACH, each.cost) for each in safeguards(project, plant.purchases)]
    rows += between
    site = (
        msg("Battery room, changeover switch, rewiring and permits")
        if project.is_institution
        else msg("Land, powerhouse, fence, licences and the installers' travel")
    )
    development, logistics = words.percent(terms.development_share), words.percent(terms.logistics_share)
    lump_sums = {
        msg("Site and permits"): site,
        msg("Development"): msg("Surveys, design and management: {share} of the equipment cost", share=development),
        msg("Logistics"): msg("Transport to the site: {share} of the equipment cost", share=logistics),
        msg("Import duty"): msg("At the rate for each kind of equipment"),
        msg("VAT"): msg("On the equipment and its import duty"),
        msg("Contingency"): msg("{share} of all other capital costs", share=words.percent(terms.contingency)),
    }
    rows += [Quantity(name, about, 1, _LUMP_SUM, items.get(name, 0)) for name, about in lump_sums.items()]
    return [row._asdict() | {"unit_cost": row.cost / row.quantity} for row in rows if row.cost and row.quantity]


def _equipment(project: Project, bought: Purchase) -> Iterator[Quantity]:
    if bought.part == "lines":
        yield Quantity(msg("Cable between villages"), msg("Including poles"), bought.size, "km", bought.cost)
        return
    if bought.part == GRID:
        yield Quantity(msg("Grid connection"), msg("Line, transformer and fees"), 1, _LUMP_SUM, bought.cost)
        return
    if bought.part not in PART_BY_NAME:
        extra = next(part for part in PLAN_PARTS if part.name == bought.part)
        size = words.amount(bought.size, keys.shown_unit(project, extra.unit))
        # `joined` keeps a result in English, whatever the language in use.
        yield Quantity(joined(words.sentence_case(extra.noun)), joined(size), 1, _EACH, bought.cost)
        return
    part, table, link = PART_BY_NAME[bought.part], getattr(project, bought.part), project.pv.link
    product, name = project.product_label(part.name), part.item
    if part.name in ("generator", "converter"):
        each_kw = bought.size / (units := machines(project, part.name))
        kw, kva = words.amount(each_kw, "kW"), words.amount(each_kw / table.power_factor, "kVA")
        yield Quantity(name, msg("{kw}, {kva}. {product}", kw=kw, kva=kva, product=product), units, _EACH, bought.cost)
        return
    if part.works:
        works = bought.cost * table.fixed_cost / (table.fixed_cost + bought.size * table.cost_per_kw)
        yield Quantity(msg("Civil works"), part.works, 1, _LUMP_SUM, works)
        about = msg("{equipment}, including installation", equipment=words.amount(bought.size, part.unit))
        yield Quantity(name, about, 1, _EACH, bought.cost - works)
        return
    for_each_kw = link.cost_per_kw / link.oversize * (part.name == "pv")
    linking = for_each_kw and bought.cost * for_each_kw / (for_each_kw + project.pv.cost_per_kw)
    each = getattr(table, part.unit_key)
    count, about = bought.size / each if each else 0.5, msg("{equipment}, including installation", equipment=product)
    if abs(count - round(count)) < 1e-6:
        about = joined(msg("{size} each.", size=words.amount(each, part.unit, 4)), about)
        yield Quantity(name, about, round(count), _EACH, bought.cost - linking)
    else:
        yield Quantity(name, about, bought.size, part.unit, bought.cost - linking)
    yield Quantity(
        project.pv.link_label,
        msg("Efficiency of {share}", share=words.percent(link.efficiency, 0)),
        bought.size / link.oversize,
        "kW",
        linking,
    )
