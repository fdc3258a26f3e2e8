"""A map whose shapes are in groups. Each group is taken as one thing, and can be corrected at once."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import shapely

from mgcore import words
from mgcore.errors import InputError, suggestion
from mgcore.geography.coordinates import distance_km
from mgcore.language import advice, joined, msg
from mgcore.readers.maps.meaning import POSSIBLE, ROLES

# As `--take` and the command's JSON name the roles.
ROLE_NAMES = {"home": "h", "shop": "s", "mill": "m", "pump": "p", "school": "e", "clinic": "c", "unconnected": "x"} | {
    role: role for role in ("plant", "pole", "line", "road", "bridge", "obstacle", "other")
}
NAME_OF_ROLE = {role: name for name, role in ROLE_NAMES.items()}
CHOSEN_AT = "chosen_at"  # an exported plant's own record of where the search put it
SYNTHETIC = "Synthetic building"
_PLANT_KM = 0.2  # marks within this distance are parts of one plant
_MOST_GUESSES_NAMED = 5


@dataclass(frozen=True)
class Group:
    label: str  # the file's own words for it, which may be none
    form: str
    count: int
    role: str
    is_doubtful: bool  # then the role is a guess


@dataclass(frozen=True, eq=False)
class VillageMap:
    """`shapes` has a row for each: geometry, form, latitude, longitude, area_m2, accuracy_m, facts and group."""

    shapes: pd.DataFrame
    groups: tuple[Group, ...]
    notes: tuple[str, ...]
    name: str = ""  # of the file
    positions: tuple[str, ...] = ()  # a table's columns of positions. The first is used

    @property
    def roles(self) -> np.ndarray:
        return np.array([group.role for group in self.groups])[self.shapes["group"].to_numpy()]

    def taking(self, answers: Mapping[str | int, str]) -> "VillageMap":
        """With groups corrected. Each is named by its label, or by its number from 1."""
        groups = list(self.groups)
        for wanted, name in answers.items():
            if (role := ROLE_NAMES.get(name.strip().lower())) is None:
                raise InputError(
                    joined(msg('A group cannot be taken as "{kind}".', kind=name), suggestion(name, ROLE_NAMES))
                )
            named = [at for at, group in enumerate(groups) if str(wanted).strip() == str(at + 1)] or [
                at for at, group in enumerate(groups) if group.label.casefold() == str(wanted).strip().casefold()
            ]
            if not named:
                labels = [group.label for group in groups if group.label]
                raise InputError(
                    joined(msg('There is no group "{group}".', group=wanted), suggestion(str(wanted), labels))
                )
            if not (possible := [at for at in named if role in POSSIBLE[groups[at].form]]):
                names = ", ".join(key for key, each in ROLE_NAMES.items() if each in POSSIBLE[groups[named[0]].form])
                raise InputError(
                    msg(
                        'The group "{group}" cannot be taken as "{kind}". It can be taken as: {kinds}.',
                        group=wanted,
                        kind=name,
                        kinds=names,
                    )
                )
            for at in possible:
                groups[at] = replace(groups[at], role=role, is_doubtful=False)
        return replace(self, groups=tuple(groups))

    def swapped(self) -> "VillageMap":
        """With latitude and longitude the other way round."""
        shapes = self.shapes.rename(columns={"latitude": "longitude", "longitude": "latitude"})
        geometry = shapely.transform(shapes["geometry"].to_numpy(), np.fliplr)
        return replace(self, shapes=shapes.assign(geometry=geometry))

    def remarks(self) -> list[str]:
        """Notes on the groups whose kind is a guess, and on the shapes that were not used."""
        unused = Counter[str]()
        for group in self.groups:
            unused[group.role] += group.count * (group.role in ("pole", "line", "other") and not group.is_doubtful)
        doubts = [(number, group) for number, group in enumerate(self.groups, 1) if group.is_doubtful]
        guesses = [_guess_note(number, group) for number, group in doubts[:_MOST_GUESSES_NAMED]]
        if more := len(doubts[_MOST_GUESSES_NAMED:]):
            guesses.append(msg("More groups are unclear: {count}.", count=more))
        if doubts:
            guesses.append(advice('Correct a group by its number, as in --take "2=pole".'))
        return [*guesses, *self.notes, *(_unused_note(role, count) for role, count in (+unused).items())]

    def plant(self, notes: list[str]) -> dict[str, float | None]:
        """The changes that put the plant where the map marks it."""
        marks = self.shapes[self.roles == "plant"].sort_values("form", ascending=False, kind="stable")  # pins first
        if marks.empty:
            return {}
        north, east, facts = marks[["latitude", "longitude", "facts"]].iloc[0]
        if distance_km(north, east, marks["latitude"], marks["longitude"]).max() > _PLANT_KM:
            found = msg(
                "The file marks {count} plants far apart, so none of them was used.", count=words.fixed(len(marks))
            )
            notes.append(joined(found, advice("Keep only one plant in the file.")))
            return {}
        if facts.get(CHOSEN_AT) == chosen_at(north, east):  # our own choice, and nobody has moved the pin
            return {"layout.plant_latitude": None, "layout.plant_longitude": None}
        notes.append(msg("The plant stands where the file marks it."))
        return {"layout.plant_latitude": float(north), "layout.plant_longitude": float(east)}


def _guess_note(number: int, group: Group) -> str:
    count = words.fixed(group.count)
    if group.label:
        doubt = msg(
            'It is unclear what group {number} is ("{name}", {count} in all).',
            number=number,
            name=group.label,
            count=count,
        )
    else:
        doubt = msg("It is unclear what group {number} is (no name, {count} in all).", number=number, count=count)
    return joined(doubt, msg("Assumed: {answer}.", answer=ROLES[group.role]))


def _unused_note(role: str, shapes: int) -> str:
    count = words.fixed(shapes)
    return {
        "pole": msg("Poles in the file are not customers, and were not used: {count}.", count=count),
        "line": msg("Power lines in the file were not used: {count}.", count=count),
        "other": msg("Other shapes in the file were not used: {count}.", count=count),
    }[role]


def chosen_at(latitude: float, longitude: float) -> str:
    return f"{latitude:.6f} {longitude:.6f}"
