"""What one shape is, by its columns, its folders and its name."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple
from unicodedata import normalize

from mgcore.language import deferred, msg
from mgcore.project.layout import KINDS
from mgcore.readers.maps.vocabulary import among, listed, rank, said_by, words_of

POINT, OUTLINE, LINE = "point", "outline", "line"
BUILDING = "building"  # of no kind in particular
BUILDINGS = (*KINDS, BUILDING)
ROLES = {letter: deferred(kind) for letter, kind in KINDS.items()} | {
    "x": msg("Building, not to be connected"),
    "plant": msg("Plant"),
    "pole": msg("Pole, not used"),
    "line": msg("Power line, not used"),
    "road": msg("Road or path"),
    "bridge": msg("Bridge"),
    "obstacle": msg("Obstacle"),
    "other": msg("Other, not used"),
}
POSSIBLE = {
    POINT: (*KINDS, "plant", "pole", "other"),
    OUTLINE: (*KINDS, "plant", "obstacle", "pole", "other"),
    LINE: ("road", "bridge", "obstacle", "line", "other"),
}
# OpenStreetMap's keys say more than their values: a "residential" highway is no home.
_TAGS = {
    "bridge": {"": "bridge"},
    "highway": {"": "road"},
    "power": {"pole": "pole", "tower": "pole", "plant": "plant", "line": "line", "minor_line": "line", "": "other"},
    "waterway": {"river": "obstacle", "riverbank": "obstacle", "canal": "obstacle", "": "other"},
    "natural": dict.fromkeys(("water", "wetland", "cliff", "coastline", "bay"), "obstacle") | {"": "other"},
    "landuse": dict.fromkeys(("cemetery", "military", "reservoir", "basin", "quarry"), "obstacle") | {"": "other"},
    "aeroway": {"": "obstacle"},
    "healthcare": {"": "c"},
    **{key: {"": "s"} for key in ("shop", "craft")},
    **{key: {"": "other"} for key in ("barrier", "railway", "boundary", "leisure")},
    "place": dict.fromkeys(("town", "village", "hamlet", "locality", "neighbourhood", "suburb"), "other"),
}
_YES = ("yes", "true", "oui", "sim", "si")
_NO = ("", "no", "none", "nan", "null", "false", "0", "non", "nao", "não")


class Clue(NamedTuple):
    role: str  # empty if the words are not known
    words: str
    is_doubtful: bool = False


class Meaning(NamedTuple):
    role: str  # empty if nothing says
    layer: str  # the folder that says most, or else the innermost
    words: str  # of a column or of the name
    is_doubtful: bool = False
    is_named: bool = False  # whether somebody gave it a kind or a name that is not known


def _possible(role: str, form: str) -> bool:
    return role in POSSIBLE[form] or (role == BUILDING and form != LINE)


def _clue(text: str, form: str, is_name: bool = False) -> Clue | None:
    said = said_by(text, is_name)
    roles = {role: words for role, words in said.roles.items() if _possible(role, form)}
    if is_name and (among(text, "unnamed") or (form != LINE and "road" in said.roles)):
        return None  # "Untitled Path" may be a cable, and "12 Market Road" is an address
    if is_name and said.is_whole and [*roles] == ["line"] and text[-1:].isdigit():
        return None  # as Google My Maps names each line
    if not roles and said.roles.keys() - {*BUILDINGS} and (said.is_whole or not is_name or "obstacle" in said.roles):
        roles = {"other": next(iter(said.roles.values()))}  # such as a pin on a lake
    if roles.keys() & {"pole", "plant"} and (homes := [role for role in roles if role in ("h", BUILDING)]):
        # "Pole 3 customers" are customers, and "Customer poles" are poles.
        return Clue(homes[0] if re.search(r"\d\W+[^\W\d]", text) else next(iter(roles)), _without_number(text), True)
    return next((Clue(role, _as_written(words, text)) for role, words in roles.items()), None)


def _without_number(text: str) -> str:
    return " ".join(re.sub(r"[-_#]*\d+", " ", text[:60]).split())[:30] or text[:30]


def _as_written(words: str, text: str) -> str:
    """With the accents that they have in the text."""
    written = {" ".join(words_of(word)): word for word in re.findall(r"[^\W\d_]+", text[:300])}
    return " ".join(written.get(word, word) for word in words.split()).capitalize()


def _tagged(facts: Mapping[str, Any], form: str) -> Iterator[Clue]:
    for key, roles in _TAGS.items():
        value = str(facts.get(key, "")).lower()
        is_tag = re.fullmatch("[a-z_]+", value) and value not in _NO and (value != "yes" or form != POINT)
        if is_tag and (role := roles.get(value, roles.get(""))):
            yield Clue(role if _possible(role, form) else "other", key if len(roles) == 1 else f"{key} {value}")
    for key, value in facts.items() if form != POINT else ():
        if str(value).lower() in _YES:
            said = said_by(key)
            yield from [Clue("obstacle", key)] * (said.is_whole and [*said.roles] == ["obstacle"])


def _by_remark(facts: Mapping[str, Any], columns: Mapping[str, list[str]], form: str) -> Iterator[Clue]:
    """A remark counts if it says nothing else. A column such as "is_pole" counts where it says yes."""
    texts = [str(facts.get(heading) or "") for heading in columns["remark"]]
    texts += [" ".join(words_of(key)[1:]) for key in columns["flag"] if str(facts.get(key)).lower() in (*_YES, "1")]
    return (clue for text in texts if said_by(text).is_whole and (clue := _clue(text, form)))


def _by_column(facts: Mapping[str, Any], columns: Mapping[str, list[str]], form: str) -> Clue | None:
    clues, unknown = list(_tagged(facts, form)), ""
    for heading in columns["kind"]:
        text = normalize("NFC", str(facts.get(heading, "")).strip())
        if heading.lower() == BUILDING and text.lower() not in _NO and form != LINE:
            clues.append(Clue(BUILDING, BUILDING))
        if clue := _clue(text, form):
            clues.append(clue._replace(words=_without_number(text)))
        elif re.fullmatch(r"\d\d?", text) or ((words := words_of(text)) and " ".join(words) not in listed("no_answer")):
            unknown = unknown or text[:30]
    if all(clue.role == BUILDING for clue in clues):
        clues += _by_remark(facts, columns, form)
    best = min(clues, key=lambda clue: rank(clue.role), default=None)
    return Clue("", unknown) if unknown and (best is None or best.role == BUILDING) else best


def _by_layer(layers: tuple[str, ...], titles: int, form: str) -> tuple[Clue | None, Clue | None]:
    """What the folders say, and what a title hints at. The first `titles` of them hold the whole map."""
    hint = None
    for depth, layer in reversed(list(enumerate(layers))):
        said, clue = said_by(layer), _clue(layer, form)
        if said.is_list:
            return Clue(BUILDING, layer) if said.roles.keys() <= {*BUILDINGS} and form != LINE else None, None
        if clue and clue.is_doubtful and (said.is_whole or depth >= titles):
            return None, Clue(clue.role, clue.words)
        # A village's own name may have any word in it: "Lake Kasama solar plant", "Riverside".
        if clue and (said.is_whole or depth >= titles) and (clue.role != "other" or said.is_whole or form != POINT):
            return Clue(clue.role, layer), None
        if clue and clue.role in ("pole", "road", "line", "obstacle"):
            hint = hint or Clue(clue.role, layer)
    return None, hint


def meaning_of(
    form: str, layers: tuple[str, ...], titles: int, facts: Mapping[str, Any], columns: Mapping[str, list[str]]
) -> Meaning:
    """`columns` lists the headings by what they give, such as a "kind" or a "name"."""
    names = [text for heading in columns["name"] if (text := str(facts.get(heading) or "").strip())]
    column = _by_column(facts, columns, form)
    named = next(filter(None, (_clue(name, form, True) for name in names)), None)
    by_name = named and (column is None or column.role in ("", BUILDING))
    if by_name and named and named.role in ("other", "obstacle", BUILDING) and column:
        by_name = False  # a building called "Lake View" stays one
    own = named if by_name else column
    folder, hint = _by_layer(layers, titles, form)
    layer = folder.words if folder else layers[-1] * (len(layers) > titles)
    is_named = any(not among(name, "unnamed") for name in names)
    if own is None or not own.role:
        unknown = own.words if own else ""
        if found := folder or hint:
            is_doubtful = not folder or bool(unknown and found.role == BUILDING)
            return Meaning(found.role, found.words, unknown * is_doubtful, is_doubtful, is_named)
        return Meaning("", layer, unknown, bool(unknown), is_named)
    if folder is None:
        is_doubtful = own.is_doubtful or (bool(by_name) and own.role == "other" and form == POINT)
        return Meaning(own.role, layer, own.words, is_doubtful, is_named)
    first, second = sorted((own.role, folder.role), key=rank)
    if not by_name and folder.role in ("obstacle", "road") and own.role == "other":
        return Meaning("other", layer, own.words)  # a stream among the waterways
    if folder.role == "other" or (not by_name and own.role in KINDS and folder.role in BUILDINGS):
        first = own.role
    agree = first == second or {first, second} <= {*BUILDINGS} or {first, second} == {"road", "bridge"}
    is_doubtful = not agree and not (second in ("other", BUILDING) and not by_name)
    return Meaning(first, layer, own.words * (own.role != folder.role), is_doubtful, is_named)
