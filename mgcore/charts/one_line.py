"""A plant's one-line diagram, as SVG. It holds no text that a user typed."""

from xml.etree.ElementTree import Element, SubElement, tostring

from mgcore import words
from mgcore.charts.style import COLOURS, INK
from mgcore.engine.ledger import GRID, Purchase
from mgcore.inputs.utility import availability
from mgcore.language import msg, say, tr, tr_n
from mgcore.project.institution import KINDS
from mgcore.project.parts import PART_BY_NAME, SOURCES
from mgcore.studies.funding.institution import InstitutionStudy
from mgcore.studies.funding.study import FundingStudy

NOTE = msg(
    "This is a concept drawing only. The squares are circuit breakers. "
    "The protection, cables and earthing still have to be sized by an engineer."
)
_STEP, _WIDE, _HIGH, _BUS_Y = 150, 132, 44, 150
Box = tuple[str, str, str]  # the part whose colour it has, its name and its rating


def largest_plant(study: FundingStudy | InstitutionStudy) -> list[Purchase]:
    """What the most costly plant buys at the start. Linked villages may have several plants."""
    first = [each for each in study.funded.account.purchases if not each.after_year and each.part in PART_BY_NAME]
    place = max(
        [each.place for each in first], key=lambda at: sum(each.cost for each in first if each.place == at), default=""
    )
    return [each for each in first if each.place == place]


def title(study: FundingStudy | InstitutionStudy) -> str:
    place = next((bought.place for bought in largest_plant(study)), "")
    return tr("One-line diagram of the plant in {village}", village=place) if place else tr("One-line diagram")


def _rated(sizes_kw: list[float], power_factor: float) -> str:
    if sizes_kw[1:]:
        return (
            f"{' + '.join(map(words.short, sizes_kw))} kW" if len(sizes_kw) < 4 else words.amount(sum(sizes_kw), "kW")
        )
    return f"{words.amount(sizes_kw[0], 'kW')}, {words.amount(sizes_kw[0] / power_factor, 'kVA')}"


def one_line(study: FundingStudy | InstitutionStudy) -> str:
    project, plant = study.funded.project, largest_plant(study)
    size = {name: sum(each.size for each in plant if each.part == name) for name in PART_BY_NAME}
    boxes: dict[str, Box] = {
        name: (name, say(part.label), words.amount(size[name], part.unit)) for name, part in PART_BY_NAME.items()
    }
    link = ("converter", say(project.pv.link_label), words.amount(size["pv"] / project.pv.link.oversize, "kW"))
    chains = {name: [boxes[name], *[link] * (name == "pv")] for name in SOURCES if size[name]}
    direct, alternating = ([chains[name] for name in chains if project.bus_of(name) == bus] for bus in ("dc", "ac"))
    if units_kw := [each.size for each in plant if each.part == "generator"]:
        name = tr_n("{n} generator", "{n} generators", len(units_kw)) if units_kw[1:] else tr("Generator")
        alternating.append([("generator", name, _rated(units_kw, project.generator.power_factor))])
    if any(bought.part == GRID for bought in study.funded.account.purchases):
        grid = project.utility
        about = (
            tr("From year {year}", year=grid.from_year)
            if grid.from_year > 1
            else tr("{hours} h per day", hours=words.short(availability(project).hours_a_day))
        )
        alternating.append([(GRID, tr("Grid"), about), (GRID, tr("Changeover switch"), tr("Opens in a power cut"))])
    has_dc = bool(direct or size["battery"])
    dc_width = _STEP * max(1, len(direct))
    ac_from = (dc_width + _STEP + 40) * has_dc
    ac_width = _STEP * max(1, len(alternating))
    svg = _Drawing(ac_from + ac_width)
    if has_dc:
        svg.line(dc_width, _BUS_Y, ac_from, _BUS_Y)
        rating = _rated([size["converter"]], project.converter.power_factor)
        svg.box(dc_width + 20 + _STEP / 2, _BUS_Y - _HIGH / 2, ("converter", tr("Battery inverter"), rating))
        svg.bus(0, dc_width, tr("DC bus"), direct, boxes["battery"] if size["battery"] else None)
    if isinstance(study, InstitutionStudy):
        served = ("served", say(KINDS[project.institution.kind or ""]), tr("Main switchboard"))
    else:
        connections = tr_n("{n} connection", "{n} connections", study.connections)
        served = ("served", tr("Village"), tr("Low-voltage lines") if study.funded.villages else connections)
    svg.bus(ac_from, ac_width, tr("AC bus"), alternating, served)
    return tostring(svg.root, "unicode")


class _Drawing:
    def __init__(self, width: float) -> None:
        margin = max(0, 700 - width) / 2 + 4  # so that a small plant is drawn no larger
        view = {"viewBox": f"{-margin} -2 {width + 2 * margin} 244", "font-family": "DejaVu Sans, sans-serif"}
        self.root = Element("svg", view | {"xmlns": "http://www.w3.org/2000/svg", "font-size": "12", "fill": INK})

    def add(self, tag: str, text: str = "", **traits: float | str) -> None:
        SubElement(self.root, tag, {name.replace("_", "-"): str(value) for name, value in traits.items()}).text = text

    def line(self, x1: float, y1: float, x2: float, y2: float, width: float = 1.5) -> None:
        self.add("line", x1=x1, y1=y1, x2=x2, y2=y2, stroke=INK, stroke_width=width)

    def box(self, x: float, y: float, box: Box) -> None:
        part, name, rating = box
        self.add(
            "rect",
            x=x - _WIDE / 2,
            y=y,
            width=_WIDE,
            height=_HIGH,
            rx=4,
            fill="white",
            stroke=COLOURS[part],
            stroke_width=2,
        )
        self.add(
            "text", name, x=x, y=y + 18, text_anchor="middle", font_weight="bold", font_size=min(11, 200 / len(name))
        )
        self.add("text", rating, x=x, y=y + 35, text_anchor="middle", font_size=min(12, 210 / len(rating)))

    def breaker(self, x: float, y: float) -> None:
        self.add("rect", x=x - 4, y=y - 4, width=8, height=8, fill="white", stroke=INK, stroke_width=1.5)

    def bus(self, left: float, width: float, name: str, above: list[list[Box]], below: Box | None) -> None:
        self.line(left, _BUS_Y, left + width, _BUS_Y, 5)
        self.add("text", name, x=left + 2, y=_BUS_Y + 17, font_size=11)
        for place, chain in enumerate(above):
            x = left + _STEP * (place + 0.5)
            self.line(x, _HIGH, x, _BUS_Y)
            self.breaker(x, _BUS_Y - 22)
            for row, box in enumerate(chain):
                self.box(x, row * (_HIGH + 18), box)
        if below:
            self.line(left + width / 2, _BUS_Y, left + width / 2, _BUS_Y + 46)
            self.breaker(left + width / 2, _BUS_Y + 24)
            self.box(left + width / 2, _BUS_Y + 46, below)
