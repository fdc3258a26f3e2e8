"""Whole sentences with named values.

`tr` words a message at once. `msg` gives an English string that remembers its message and values, so that a result
can be shared by all visitors and worded for each when it is shown.
"""

from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any, ParamSpec, Self

from mgcore.language import catalogues
from mgcore.language.catalogues import ENGLISH
from mgcore.language.choice import current, local_digits, speaking

P = ParamSpec("P")
ADVICE = "advice"  # the context of a sentence that tells the project's author what to do


class Worded(str):
    """Text that can be worded again in another language, as `maker(*arguments, **options)`."""

    language: str
    maker: Callable[..., str]
    arguments: tuple[Any, ...]
    options: Mapping[str, Any]

    def __new__(
        cls, text: str, language: str, maker: Callable[..., str], arguments: tuple[Any, ...], options: Mapping[str, Any]
    ) -> Self:
        made = super().__new__(cls, text)
        made.language, made.maker, made.arguments, made.options = language, maker, arguments, options
        return made

    def __reduce__(self) -> tuple[Any, ...]:
        return Worded, (self[:], self.language, self.maker, self.arguments, self.options)

    def __deepcopy__(self, _memo: Any) -> Self:
        return self


class WordedError(ValueError):
    """An error whose `str` keeps its message."""

    def __str__(self) -> str:
        return self.args[0] if len(self.args) == 1 and isinstance(self.args[0], str) else super().__str__()


def worded(text: str) -> str:
    """A message in the language in use. Any other text, such as a user's, stays as it is."""
    if isinstance(text, Worded) and text.language != current():
        return text.maker(*text.arguments, **text.options)
    return text


def follows_the_language(function: Callable[P, str]) -> Callable[P, str]:
    """For a function that words a value. Its result is worded again when it is a value of a message."""

    @wraps(function)
    def remembering(*arguments: P.args, **options: P.kwargs) -> str:
        return Worded(function(*arguments, **options), current(), remembering, arguments, options)

    return remembering


def _value(value: Any) -> str:
    if isinstance(value, float):
        return local_digits(f"{value:,.6g}" if abs(value) < 1e6 else f"{value:,.0f}")
    return worded(value if isinstance(value, str) else str(value))


def _word(context: str, forms: tuple[str, ...], count: float | None, values: Mapping[str, Any]) -> str:
    code = current()
    if code != ENGLISH:
        forms = catalogues.translations(code).get((context, forms[0]), forms)
    if count is None:
        template = forms[0]
    else:
        template = forms[0] if catalogues.is_singular(code, count) else forms[-1]
        values = {"n": float(count), **values}
    return template.format_map({name: _value(value) for name, value in values.items()}) if values else template


def _in_english(maker: Callable[..., str], *arguments: Any) -> str:
    if current() == ENGLISH:
        return Worded(maker(*arguments), ENGLISH, maker, arguments, {})
    with speaking(ENGLISH):
        return _in_english(maker, *arguments)


def _kept(values: Mapping[str, Any]) -> dict[str, Any]:
    """An error is kept as its text, since it holds every frame that it passed through."""
    return {name: value if isinstance(value, str | float) else str(value) for name, value in values.items()}


def tr(english: str, /, context: str = "", **values: Any) -> str:
    """A message in the language in use. A whole number is written as it is, as a year or a row's number must be."""
    return _word(context, (english,), None, values)


def tr_n(one: str, many: str, count: float, /, **values: Any) -> str:
    """Like `tr`, for a message that depends on a count. `{n}` is the count, unless a value `n` words it otherwise."""
    return _word("", (one, many), count, values)


def msg(english: str, /, context: str = "", **values: Any) -> str:
    """A message that reads as English until `say` words it."""
    return _in_english(_word, context, (english,), None, _kept(values))


def msg_n(one: str, many: str, count: float, /, **values: Any) -> str:
    """Like `msg`, for a message that depends on a count."""
    return _in_english(_word, "", (one, many), count, _kept(values))


def advice(english: str, /, **values: Any) -> str:
    """Like `msg`, for a sentence that tells the project's author what to do. A funder's documents leave it out."""
    return _in_english(_word, ADVICE, (english,), None, _kept(values))


def with_id(released: str, message: str) -> str:
    """An English id that programs read, which is worded as `message` in every language, English too."""
    return Worded(released, "", worded, (message,), {})


def local_unit(symbols: str) -> str:
    """A unit with each of its words translated."""
    return symbols if current() == ENGLISH else "/".join(tr(piece, context="unit") for piece in symbols.split("/"))


def is_advice(text: str) -> bool:
    return isinstance(text, Worded) and text.maker is _word and text.arguments[0] == ADVICE


def with_values(text: Worded, change: Callable[[Any], Any]) -> str:
    """The same message, with each of its values changed."""
    if text.maker is not _word:
        return text
    *message, values = text.arguments
    return _in_english(_word, *message, {name: change(value) for name, value in values.items()})


def _join(*sentences: str) -> str:
    return " ".join(worded(sentence) for sentence in sentences if sentence)


def joined(*sentences: str) -> str:
    """Like `msg`, for whole sentences that follow each other. Empty ones are left out."""
    return _in_english(_join, *sentences)


def sentences_of(text: str) -> list[str]:
    """The parts that `joined` was given."""
    if isinstance(text, Worded) and text.maker is _join:
        return [sentence for part in text.arguments if part for sentence in sentences_of(part)]
    return [text]
