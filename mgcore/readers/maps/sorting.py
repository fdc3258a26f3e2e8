"""Sort everything on a map into groups. What says nothing of itself is guessed from its size and its neighbours."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import takewhile
from typing import Any

import numpy as np
import pandas as pd
import shapely

from mgcore.errors import InputError
from mgcore.language import msg
from mgcore.project.layout import KINDS
from mgcore.readers.maps.groups import Group, VillageMap
from mgcore.readers.maps.meaning import BUILDING, BUILDINGS, LINE, OUTLINE, POINT, POSSIBLE, Meaning, meaning_of
from mgcore.readers.maps.shape import M_PER_DEGREE, Shape, require_few
from mgcore.readers.maps.tables import accuracy_of, metres
from mgcore.readers.maps.vocabulary import column_says, listed, said_by, words_of
from mgcore.readers.tables.units import plain
from mgcore.words import fixed

LARGEST_BUILDING_M2 = 2500  # assumed. A larger outline must say that it is one
MOST_GROUPS = 30
_FORMS = (POINT, LINE, OUTLINE)  # by their dimensions
_GIVES = ("kind", "name", "layer", "number", "remark")
_MOST_COLUMNS = 300
_MOST_POINTS = 2_000_000


def sorted_out(shapes: Sequence[Shape], notes: Sequence[str], of_roads: bool = False) -> VillageMap:
    """In a file `of_roads`, a line that says nothing is a road and an area is an obstacle."""
    columns = _columns(shapes)
    layered = [(*shape.layers, *_layers(shape.facts, columns["layer"])) for shape in shapes]
    titles = sum(1 for _ in takewhile(lambda names: len(set(names)) == 1, zip(*layered, strict=False)))
    if shapely.get_num_coordinates([shape.geometry for shape in shapes]).sum() > _MOST_POINTS:
        raise InputError(
            msg("The file's shapes have over {count} points. Keep only one village in it.", count=fixed(_MOST_POINTS))
        )
    unplaced, rows = 0, []
    for shape, layers in zip(shapes, layered, strict=True):
        meanings, parts = dict[str, Meaning](), _parts(shape.geometry)
        unplaced += not parts
        for geometry, form in parts:
            for each in {form, OUTLINE if form == LINE else form} - meanings.keys():
                meanings[each] = meaning_of(each, layers, titles, shape.facts, columns)
            if form == LINE and _encloses(geometry, meanings):
                geometry, form = shapely.Polygon(geometry.coords), OUTLINE
            rows.append((geometry, form, shape.facts, *meanings[form]))
        require_few(len(rows))
    if not rows:
        raise InputError(msg("The file holds no buildings or roads: it has no points, lines, outlines or coordinates."))
    table = _measured(pd.DataFrame(rows, columns=["geometry", "form", "facts", *Meaning._fields]), columns)
    _set_aside_grounds(table)
    table["name"] = [
        next(filter(None, (str(facts.get(key) or "") for key in columns["name"])), "") for facts in table["facts"]
    ]
    _guess_the_rest(table, of_roads)
    passed_over = [msg("Entries with no position were left out: {count}.", count=fixed(unplaced))] * bool(unplaced)
    return VillageMap(*_grouped(table), (*notes, *passed_over))


def _columns(shapes: Sequence[Shape]) -> dict[str, list[str]]:
    counts = Counter(heading for shape in shapes for heading in shape.facts)
    headings = [heading for heading, _ in counts.most_common(_MOST_COLUMNS)]
    found = {gives: [each for each in headings if column_says(each) == gives] for gives in _GIVES}
    others = [each for each in headings if not column_says(each)]
    found["kind"] = found["kind"] or [each for each in others if _lists_kinds(shapes, each)]
    found["name"].sort(key=lambda heading: plain(heading).startswith("desc"))
    found["name"] += found["number"]
    found["flag"] = [each for each in others if words_of(each)[:1] == ("is",)]
    found["area_m2"] = [each for each in others if re.fullmatch(r"area(?:m2|sqm|inmeters)?", plain(each))]
    found["accuracy_m"] = [each for each in others if accuracy_of(each) in ("", "gps", "fix")]
    return found


def _lists_kinds(shapes: Sequence[Shape], heading: str) -> bool:
    """Whatever its heading, a column in which most rows are homes and the like gives the kinds."""
    cells = [cell for shape in shapes[:: 1 + len(shapes) // 200] if isinstance(cell := shape.facts.get(heading), str)]
    roles = Counter(next(iter(said_by(cell).roles), "") for cell in cells if cell)
    return roles["h"] > 0 and sum(roles[role] for role in (*KINDS, "pole")) > 0.6 * len(cells)


def _layers(facts: Mapping[str, Any], headings: list[str]) -> Iterator[str]:
    return (str(facts[heading]) for heading in headings if facts.get(heading))


def _parts(geometry: Any) -> list[tuple[Any, str]]:
    """A label's pin inside an outline is dropped, and parts that touch are one building."""
    parts = [] if geometry is None else [geometry]
    while any(shapely.get_type_id(parts) > 3):
        parts = list(shapely.get_parts(parts))
    require_few(len(parts))
    parts = [part for part in parts if not part.is_empty and (abs(shapely.get_coordinates(part)) < 1e9).all()]
    if not parts:
        return []
    highest = int(max(dimensions := shapely.get_dimensions(parts)))
    parts = [shapely.force_2d(part) for part, each in zip(parts, dimensions, strict=True) if each == highest]
    if highest == 2 and parts[1:] and shapely.is_valid(parts).all():
        parts = list(shapely.get_parts(shapely.union_all(parts)))
    return [(part, _FORMS[highest]) for part in parts]


def _encloses(line: Any, meanings: Mapping[str, Meaning]) -> bool:
    """OpenStreetMap and drawing programs give an outline as a line that ends where it began."""
    is_ring = line.is_closed and len(line.coords) > 3
    if not is_ring or meanings[LINE].role in ("road", "bridge", "line"):
        return False
    return bool(meanings[OUTLINE].role) or line.length * M_PER_DEGREE < 4 * LARGEST_BUILDING_M2**0.5


def _measured(table: pd.DataFrame, columns: Mapping[str, list[str]]) -> pd.DataFrame:
    shapes = table["geometry"].to_numpy().copy()
    box = shapely.bounds(shapes)
    astride = (box[:, 2] - box[:, 0] > 359) & (abs(box).max(axis=1) <= 180)  # the 180th meridian
    shapes[astride] = shapely.transform(shapes[astride], lambda xy: np.column_stack([xy[:, 0] % 360, xy[:, 1]]))
    east, north = shapely.get_x(centres := shapely.centroid(shapes)), shapely.get_y(centres)
    area_m2 = shapely.area(shapes) * M_PER_DEGREE**2 * abs(np.cos(np.radians(north)))
    given = {
        name: metres(pd.Series([facts.get(headings[0]) for facts in table["facts"]]))
        if (headings := columns[name])
        else np.full(len(table), np.nan)
        for name in ("area_m2", "accuracy_m")
    }
    given["area_m2"] = np.where(area_m2 > 0, area_m2, given["area_m2"])
    return table.assign(latitude=north, longitude=east - 360 * (astride & (east > 180)), **given)


def _set_aside_grounds(table: pd.DataFrame) -> None:
    """An outline around other buildings is their grounds. Its kind, such as a school's, goes to the largest of them."""
    may_be_building = table["role"].isin([*BUILDINGS, ""]) & (table["form"] != LINE)
    inner = table[may_be_building]
    outer = table[(may_be_building | (table["role"] == "obstacle")) & (table["form"] == OUTLINE)]
    centres = shapely.STRtree(shapely.points(inner["longitude"], inner["latitude"]))
    sizes, is_drawn = inner["area_m2"].fillna(0).to_numpy(), (inner["form"] == OUTLINE).to_numpy()
    for at, geometry, area_m2, role, words in outer[["geometry", "area_m2", "role", "words"]].itertuples():
        if not area_m2 > 100 or len(held := centres.query(geometry, "contains_properly")) < 2:
            continue
        held = held[(inner.index[held] != at) & (sizes[held] < area_m2 / 2)]
        if role == "obstacle":
            if len(held) > len(inner) / 2:  # a reserve that the village lies in
                table.loc[at, ["role", "is_doubtful"]] = "other", True
        elif is_drawn[held].any() or (len(held) and area_m2 > LARGEST_BUILDING_M2):
            table.loc[at, ["role", "is_doubtful"]] = "other", False
            if role in KINDS and role != "h" and inner["role"].iloc[held].isin([BUILDING, ""]).all():
                table.loc[inner.index[held[sizes[held].argmax()]], ["role", "words"]] = role, words


def _guess_the_rest(table: pd.DataFrame, of_roads: bool) -> None:
    silent, form = (table["role"] == "").to_numpy(), table["form"].to_numpy()
    known, is_large = table["role"].isin(BUILDINGS).to_numpy(), (table["area_m2"] > LARGEST_BUILDING_M2).to_numpy()
    is_large = is_large & (form == OUTLINE)
    if of_roads:
        guesses = [(form == LINE, "road", False), (form == OUTLINE, "obstacle", known.any()), (silent, "other", False)]
    else:
        guesses = [(form == LINE, "other", True), (is_large, "other", True), *_stray_pins(table, silent, known)]
    for which, role, is_doubtful in [*guesses, (silent, "h", False)]:
        chosen = which & (table["role"] == "").to_numpy()
        table.loc[chosen, "role"] = role
        table.loc[chosen, "is_doubtful"] = is_doubtful or (table["is_doubtful"][chosen] & (role == "h"))
    table["role"] = table["role"].replace(BUILDING, "h")


def _stray_pins(table: pd.DataFrame, silent: np.ndarray, known: np.ndarray) -> Iterator[tuple[np.ndarray, str, bool]]:
    """Pins that say nothing, on a map where the customers do say what they are."""
    pins = silent & (table["form"] == POINT).to_numpy() & (table["words"] == "").to_numpy()
    stems = pd.Series([" ".join(words_of(name)) for name in table["name"]])
    is_named, layer = table["is_named"].to_numpy(bool), table["layer"]
    says_home = table["role"].isin(["h", BUILDING]).to_numpy()
    in_customers_layer = layer.isin(layer[says_home]).to_numpy()
    numbered = pins & stems.isin(listed("pole_marks")).to_numpy() & (says_home.any() or stems[pins].nunique() > 1)
    table.loc[numbered, "words"] = stems[numbered].str.upper()
    yield numbered, "pole", True
    if says_home.any():
        is_few = (pins & ~in_customers_layer).sum() < known.sum()
        yield pins & ~in_customers_layer, "other" if is_few else "h", True
    untitled = pins & ~is_named & (stems != "").to_numpy()
    if untitled.sum() < (is_named & (known | pins)).sum():
        table.loc[untitled, "words"] = stems[untitled].str.capitalize()
        yield untitled, "other", True
    if (says_home & is_named).sum() > len(table[pins]):
        yield pins & is_named, "h", True
    elif not known.any() and layer[pins].nunique() > 1:
        yield pins, "h", True


def _grouped(table: pd.DataFrame) -> tuple[pd.DataFrame, tuple[Group, ...]]:
    # Some maps have a folder for each pole's customers.
    layers = table["layer"].str.replace(r"[\s_-]*\d+$" if table["layer"].nunique() > 12 else "^", "", regex=True)
    pieces = zip(layers.str[:40], table["words"], strict=True)
    table["label"] = [" / ".join(filter(None, (layer, words))) for layer, words in pieces]
    plants = table.index[table["role"] == "plant"][:5]
    if len(plants) > 1:  # so that one of them can be chosen
        table.loc[plants, "label"] += [f" ({number})" for number in range(1, len(plants) + 1)]
    keys = ["label", "form", "role", "is_doubtful"]
    table["is_doubtful"] = table["is_doubtful"].astype(bool)
    counts = table.groupby(keys, sort=False)["role"].transform("size")
    if len(sizes := counts[~table.duplicated(keys)].sort_values(ascending=False, kind="stable")) > MOST_GROUPS:
        kept = pd.MultiIndex.from_frame(table.loc[sizes.index[: MOST_GROUPS - 10], keys])
        table.loc[~pd.MultiIndex.from_frame(table[keys]).isin(kept), "label"] = "…"
    order = [*POSSIBLE[POINT][:-2], *POSSIBLE[LINE][:-1], "pole", "other"]
    found = Counter(table[keys].itertuples(index=False, name=None))
    ranked = sorted(found, key=lambda key: (order.index(key[2]), -found[key], key))
    number = {key: at for at, key in enumerate(ranked)}
    table["group"] = [number[key] for key in table[keys].itertuples(index=False, name=None)]
    groups = tuple(Group(key[0], key[1], found[key], key[2], bool(key[3])) for key in ranked)
    return table[["geometry", "form", "latitude", "longitude", "area_m2", "accuracy_m", "facts", "group"]], groups
