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
    stop_for_doubts: bool = True  # a stored project of format 1 must open, so there they are only told

    def flag(self, option: str) -> str:
        return f"--{option.replace('_', '-')} ({self.table}.read.{option} in a project)"

    def settle(
        self,
        option: str,
        question: str,
        choices: Sequence[Any],
        likely: Any = None,
        listed: bool = True,
        also: str = "",
    ) -> Any:
        if (given := getattr(self.options, option)) is not None:
            return given
        if likely is not None and not self.always_ask:
            self.notes.append(f"{question} Assumed: {likely}. Change it with {self.flag(option)}. {also}".strip())
            return likely
        self.refuse(option, question, choices, "", listed, also)

    def refuse(
        self, option: str, question: str, choices: Sequence[Any], first: str = "", listed: bool = True, also: str = ""
    ) -> NoReturn:
        """Ask, even if the option has been given."""
        quoted = words.listing([f'"{choice}"' for choice in choices[:12]], "or")
        shown = f": {quoted}" if listed and choices else ""
        message = f"{question} Settle it with {first}{self.flag(option)}{shown}. {also}".strip()
        raise AmbiguousError(message, question, option, choices)
