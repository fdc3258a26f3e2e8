"""A message, as it is found in the code or in a data file."""

from string import Formatter
from typing import NamedTuple


class Found(NamedTuple):
    english: str
    place: str  # a file, from the project's root
    context: str = ""
    plural: str = ""
    note: str = ""  # for the translator


def names_in(template: str) -> set[str]:
    """The names of a message's values, each with its format if it has one."""
    return {name + (f":{form}" if form else "") for _, name, form, _ in Formatter().parse(template) if name is not None}
