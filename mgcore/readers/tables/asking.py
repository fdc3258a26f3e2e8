"""What a file leaves open is settled by the user, or assumed out loud."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NoReturn

from mgcore import words
from mgcore.errors import InputError
from mgcore.language import advice, joined, msg
from mgcore.project.reading import ReadOptions


class AmbiguousError(InputError):
    """A file can be read in more than one way. Setting `option` to one of `choices` settles it."""

    def __init__(self, message: str, question: str, option: str, choices: Sequence[Any]) -> None:
        super().__init__(message)
        self.question, self.option, self.choices = question, option, tuple(choices)


def quoted(names: Iterable[object]) -> list[str]:
    """A user's names, each in the quotes that keep it from being translated when a stored note is worded."""
    return [f'"{name}"' for name in names]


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
        """The flag and the project key that set an option of reading."""
        flag, key = f"--{option.replace('_', '-')}", f"{self.table}.read.{option}"
        return msg("{flag} ({key} in a project)", flag=flag, key=key)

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
            assumed = msg("Assumed: {answer}.", answer=f'"{likely}"' if option == "column" else str(likely))
            self.notes.append(
                joined(question, assumed, advice("Change it with {option}.", option=self.flag(option)), also)
            )
            return likely
        self.refuse(option, question, choices, advised, also)

    def refuse(
        self, option: str, question: str, choices: Sequence[Any], advised: Sequence[Any] | None = None, also: str = ""
    ) -> NoReturn:
        """Ask, even if the option has been given. The message lists `advised`, if only some choices are sound."""
        listed = choices if advised is None else advised
        flag, offered = self.flag(option), words.listing(quoted(listed[:12]), "or")
        how = (
            advice("Choose with {option}: {choices}.", option=flag, choices=offered)
            if listed
            else advice("Give it with {option}.", option=flag)
        )
        raise AmbiguousError(joined(question, how, also), question, option, choices)
