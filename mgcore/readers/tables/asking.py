"""What a file leaves open is settled by the user, or assumed out loud."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NoReturn

from mgcore import words
from mgcore.errors import InputError
from mgcore.project.reading import ReadOptions


class AmbiguousError(InputError):
    """A file can be read in more than one way. Setting `option` to one of `choices` settles it."""

    def __init__(self, message: str, question: str, option: str, choices: Sequence[Any]) -> None:
        super().__init__(message)
        self.question, self.option, self.choices = question, option, tuple(choices)


@dataclass
class Asker:
    """With `always_ask`, as on a page, even a likely answer is asked for."""

    table: str = "load"
    options: ReadOptions = field(default_factory=ReadOptions)
    always_ask: bool = False
    notes: list[str] = field(default_factory=list)
    stored_format: int | None = None  # of the stored project that names the file
    every_year: bool = False  # of weather or river flow, unless the options name one

    def stops_for_doubts(self, since_format: int) -> bool:
        """A stored project must open as it did, so a doubt that is newer than its format is only told."""
        return self.stored_format is None or self.stored_format >= since_format

    def flag(self, option: str) -> str:
        return f"--{option.replace('_', '-')} ({self.table}.read.{option} in a project)"

    def resolve(
        self,
        option: str,
        question: str,
        choices: Sequence[Any],
        likely: Any = None,
        advised: Sequence[Any] | None = None,
        also: str = "",
    ) -> Any:
        if (given := getattr(self.options, option)) is not None:
            return given
        if likely is not None and not self.always_ask:
            self.notes.append(f"{question} Assumed: {likely}. Change it with {self.flag(option)}. {also}".strip())
            return likely
        self.refuse(option, question, choices, advised, also)

    def refuse(
        self, option: str, question: str, choices: Sequence[Any], advised: Sequence[Any] | None = None, also: str = ""
    ) -> NoReturn:
        """Ask, even if the option has been given. The message lists `advised`, if only some choices are sound."""
        listed = choices if advised is None else advised
        quoted = words.listing([f'"{choice}"' for choice in listed[:12]], "or")
        advice = f"Choose with {self.flag(option)}: {quoted}." if listed else f"Give it with {self.flag(option)}."
        raise AmbiguousError(f"{question} {advice} {also}".strip(), question, option, choices)
