"""How an input is declared. Validation, forms, `--set` and the manual all read this declaration."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, Field, create_model
from pydantic_core import CoreSchema, core_schema

from mgcore import words
from mgcore.language import deferred, msg
from mgcore.language.messages import WordedError

ASSUMED = "assumed"
USER_VALUE = "your value"
FRACTION = "fraction"  # stored from 0 to 1, shown in per cent
MAX_PRICE = 1e12  # room for any currency
MAX_SIZE = 1e8

AnyTable = TypeVar("AnyTable", bound="Table")
Kind = Literal["number", "integer", "flag", "choice", "text", "numbers", "range", "curve", "names", "rows"]


@dataclass(frozen=True, eq=False)
class Spec:
    """One input: its label, unit, allowed values and help.

    `unit` may hold {currency} and {fuel}, which the project fills in. `source` says where the
    default comes from. `blank` says what happens when an optional input is left out. `only_if` is
    another key, and then the values of it with which this input counts.

    The label, help, blank and choices are messages. They are extracted from the finished declarations.
    """

    kind: Kind
    label: str
    unit: str = ""
    low: float = 0
    high: float = 0
    above_low: bool = False
    length: int = 0
    up_to: bool = False  # a list of numbers may be shorter than `length`
    choices: Mapping[str, str] = field(default_factory=dict)
    help: str = ""
    source: str = ""
    blank: str = ""
    only_if: tuple[Any, ...] = ()
    row: Any = None  # the table that each row is
    several: int = 0  # a text may instead be a list of up to so many

    def __post_init__(self) -> None:
        for name in ("label", "help", "blank"):
            object.__setattr__(self, name, deferred(getattr(self, name)))
        object.__setattr__(self, "choices", {name: deferred(label) for name, label in self.choices.items()})

    @property
    def is_list(self) -> bool:
        return self.kind in ("numbers", "range", "curve", "names", "rows")

    def nearest(self, value: float) -> float:
        """The value, or the bound that it passes."""
        return min(self.high, max(self.low, value))

    def requirement(self, key: str, in_percent: bool = False) -> str:
        """One sentence that names the input and says which values it may have."""
        low = words.short(self.low * (100 if in_percent else 1), 6)
        high = words.amount(self.high * 100, "%", 6) if in_percent else words.short(self.high, 6)
        given: dict[str, Any] = {"key": key, "label": self.label, "low": low, "high": high}
        given["count"] = words.fixed(self.several or self.length)
        match self.kind:
            case "number" if self.above_low:
                return msg("{key} ({label}) must be a number above {low} and at most {high}.", **given)
            case "number":
                return msg("{key} ({label}) must be a number from {low} to {high}.", **given)
            case "integer":
                return msg("{key} ({label}) must be a whole number from {low} to {high}.", **given)
            case "flag":
                return msg(
                    "{key} ({label}) must be {choices}.", choices=words.listing(["true", "false"], "or"), **given
                )
            case "choice":
                choices = words.listing([f'"{name}"' for name in self.choices], "or")
                return msg("{key} ({label}) must be {choices}.", choices=choices, **given)
            case "text" if self.several:
                return msg(
                    "{key} ({label}) must be text of {low} to {high} characters, "
                    "or a list of up to {count} such texts.",
                    **given,
                )
            case "text":
                return msg("{key} ({label}) must be text of {low} to {high} characters.", **given)
            case "numbers" if self.up_to:
                return msg(
                    "{key} ({label}) must be a list of up to {count} numbers, each from {low} to {high}.", **given
                )
            case "numbers":
                return msg("{key} ({label}) must be a list of {count} numbers, each from {low} to {high}.", **given)
            case "range":
                return msg("{key} ({label}) must be a pair [smallest, largest], each from {low} to {high}.", **given)
            case "curve":
                return msg(
                    "{key} ({label}) must be a list of up to {count} pairs [m/s, kW], "
                    "each number from {low} to {high}.",
                    **given,
                )
            case "names" if self.choices:
                return msg(
                    "{key} ({label}) must be a list of {low} to {count} different names from {choices}.",
                    choices=", ".join(self.choices),
                    **given,
                )
            case "names":
                return msg("{key} ({label}) must be a list of {low} to {count} different names.", **given)
            case "rows":
                return msg("{key} ({label}) must be a list of {low} to {count} tables.", **given)

    def __get_pydantic_core_schema__(self, _type: Any, handler: Any) -> CoreSchema:
        schema = self._schema(handler)
        return core_schema.nullable_schema(schema) if self.blank else schema

    def _schema(self, handler: Any) -> CoreSchema:
        floor: dict[str, Any] = {"gt" if self.above_low else "ge": self.low}
        scalar = core_schema.float_schema(strict=True, allow_inf_nan=False, le=self.high, **floor)
        pair = core_schema.tuple_schema([scalar, scalar])
        match self.kind:
            case "number":
                return scalar
            case "integer":
                whole = core_schema.int_schema(strict=True, ge=int(self.low), le=int(self.high))
                return core_schema.no_info_before_validator_function(_whole, whole)
            case "flag":
                return core_schema.bool_schema(strict=True)
            case "choice":
                return core_schema.literal_schema(list(self.choices))
            case "text":
                text = core_schema.str_schema(min_length=int(self.low), max_length=int(self.high))
                if not self.several:
                    return text
                as_it_is = core_schema.simple_ser_schema("any")
                return core_schema.no_info_wrap_validator_function(self._one_or_several, text, serialization=as_it_is)
            case "numbers":
                return core_schema.tuple_schema(
                    [scalar], variadic_item_index=0, min_length=0 if self.up_to else self.length, max_length=self.length
                )
            case "range":
                return core_schema.no_info_after_validator_function(_ordered, pair)
            case "names":
                name: CoreSchema = core_schema.str_schema(min_length=1, max_length=240)
                if self.choices:
                    name = core_schema.literal_schema(list(self.choices))
                listed = core_schema.tuple_schema(
                    [name], variadic_item_index=0, min_length=int(self.low), max_length=self.length
                )
                return core_schema.no_info_after_validator_function(_distinct, listed)
            case "rows":
                row = handler.generate_schema(self.row)
                return core_schema.tuple_schema(
                    [row], variadic_item_index=0, min_length=int(self.low), max_length=self.length
                )
            case "curve":
                return core_schema.tuple_schema([pair], variadic_item_index=0, max_length=self.length)

    def _one_or_several(self, value: Any, check: Callable[[Any], str]) -> str | tuple[str, ...]:
        is_list = isinstance(value, list | tuple) and 0 < len(value) <= self.several
        return tuple(map(check, value)) if is_list else check(value)


def _whole(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _ordered(pair: tuple[float, float]) -> tuple[float, float]:
    if pair[0] > pair[1]:
        raise ValueError("out of order")
    return pair


def _distinct(listed: tuple[str, ...]) -> tuple[str, ...]:
    if len(set(listed)) < len(listed):
        raise ValueError("repeated")
    return listed


def declare(kind: Kind, label: str, *, default: Any = ..., **details: Any) -> Any:
    """A pydantic field that carries its `Spec`. With no default, the catalogue supplies the value."""
    spec = Spec(kind, label, **details)
    default = float(default) if kind == "number" and default is not ... else default
    info: Any = Field(default=None if spec.blank and default is ... else default, repr=spec.length <= 200)
    info.metadata.append(spec)
    return info


def number(label: str, unit: str, low: float, high: float, **details: Any) -> Any:
    return declare("number", label, unit=unit, low=low, high=high, **details)


def fraction(label: str, low: float = 0, high: float = 1, **details: Any) -> Any:
    return number(label, FRACTION, low, high, **details)


def money(label: str, per: str, **details: Any) -> Any:
    return number(label, "{currency}/" + per, 0, MAX_PRICE, **details)


def integer(label: str, unit: str, low: int, high: int, **details: Any) -> Any:
    return declare("integer", label, unit=unit, low=low, high=high, **details)


def numbers(label: str, unit: str, length: int, low: float, high: float, **details: Any) -> Any:
    return declare("numbers", label, unit=unit, length=length, low=low, high=high, **details)


def flag(label: str, **details: Any) -> Any:
    return declare("flag", label, **details)


def choice(label: str, choices: Mapping[str, str], **details: Any) -> Any:
    return declare("choice", label, choices=choices, **details)


def text(label: str, shortest: int, longest: int, **details: Any) -> Any:
    return declare("text", label, low=shortest, high=longest, **details)


def names(label: str, fewest: int, most: int, **details: Any) -> Any:
    return declare("names", label, low=fewest, length=most, **details)


def rows(label: str, row: type["Table"], fewest: int, most: int, **details: Any) -> Any:
    return declare("rows", label, row=row, low=fewest, length=most, **details)


def seed(what: str) -> Any:
    return integer("Random seed", "", 0, 2**31 - 1, default=1, help=f"The same seed gives the same {what}.")


class Table(BaseModel):
    """A table of the project file. It is immutable and hashed by content, so it can key a cache."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    __slots__ = ("_hash",)  # not among the fields, so that no copy inherits it

    def __hash__(self) -> int:
        try:
            return object.__getattribute__(self, "_hash")
        except AttributeError:
            found = hash(tuple(frozenset(v.items()) if isinstance(v, dict) else v for v in vars(self).values()))
            object.__setattr__(self, "_hash", found)
            return found


def with_fields(fields: Mapping[str, tuple[Any, Any]]) -> Callable[[type[AnyTable]], type[AnyTable]]:
    """Give a table those of these fields that it does not declare itself. Each is a type and a default."""

    def extended(table: type[AnyTable]) -> type[AnyTable]:
        more: dict[str, Any] = {name: each for name, each in fields.items() if name not in table.model_fields}
        return create_model(table.__name__, __base__=table, __module__=table.__module__, **more) if more else table

    return extended


def spec_in(table: type[Table], name: str) -> Spec | None:
    return next((item for item in table.model_fields[name].metadata if isinstance(item, Spec)), None)


class ConflictError(WordedError):
    """Inputs of one table that are each in range but cannot hold together."""


def require_rising(table: Table, prefix: str, *names: str) -> None:
    """Refuse a table unless the named inputs rise strictly, in the order given."""
    values = [getattr(table, name) for name in names]
    for index in range(len(names) - 1):
        if values[index] >= values[index + 1]:
            raise ConflictError(
                msg(
                    "{key} ({value}) must be below {other_key} ({other_value}).",
                    key=f"{prefix}.{names[index]}",
                    value=f"{values[index]:g}",
                    other_key=f"{prefix}.{names[index + 1]}",
                    other_value=f"{values[index + 1]:g}",
                )
            )
