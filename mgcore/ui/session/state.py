"""What one visitor holds. The project is the one source of truth, and widgets only edit it."""

import logging
import uuid
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

import streamlit as st

from mgcore.errors import InputError
from mgcore.inputs.checks import read_sources
from mgcore.language import joined, msg
from mgcore.project import Project, bundled, keys, with_values
from mgcore.project.browser_storage import Work
from mgcore.project.choices import Design
from mgcore.project.currency import in_currency
from mgcore.project.funding import GROUPS
from mgcore.project.link import from_link
from mgcore.project.schema import STUDY_TABLES
from mgcore.readers.opening import load_project

FIRST_EXAMPLE = "village"
APOLOGY = msg("Sorry, something went wrong inside mgcore.")
LINK_PARAMETER = "p"
# Sizing keeps these [design] sizes when they have no range.
_KEPT_SIZES = ("generator_kw", "converter_kw")


class Draft(NamedTuple):
    """An entry that was refused. It stays in its field, and is tried again after other edits."""

    value: Any
    message: str


@dataclass
class Visit:
    project: Project
    pinned: Project
    pinned_by_hand: bool = False
    pinned_answer: tuple[Any, Any] = (None, None)  # with its project; here, no crowd can push it out
    cases: dict[str, Project] = field(default_factory=dict)
    drafts: dict[str, Draft] = field(default_factory=dict)
    set_aside: dict[str, float | None] | None = None  # the other mode's _KEPT_SIZES
    before_opening: "Visit | None" = None
    before_converting: tuple[Project, Project] | None = None  # the project and the pin, until the next edit
    ran: dict[Any, tuple[Any, Any]] = field(default_factory=dict)  # each study's last arguments and answer
    stopped: set[str] = field(default_factory=set)  # slow studies that are not to start by themselves
    edits: int = 0  # so far, apart from those by the Overview's sliders
    epoch: int = 0  # tables and uploaders start afresh when this changes
    # The browser keeps each visit under a name of its own, and lists it once it is the visitor's own work.
    slot: str = field(default_factory=lambda: uuid.uuid4().hex)
    restored: str = ""
    own: bool = False
    opened: Work = field(init=False)

    def __post_init__(self) -> None:
        self.opened = Work(self.project, self.pinned, dict(self.cases))


@cache
def example(name: str) -> Project:
    return load_project(bundled.examples()[name])


def tell(text: str, kind: str) -> None:
    """Leave a message for the top of the next page. `kind` is "error", "warning" or "toast"."""
    st.session_state.setdefault("messages", []).append((kind, text))


def _first_visit() -> Visit:
    first = example(FIRST_EXAMPLE)
    if (link := st.query_params.get(LINK_PARAMETER)) is not None:
        try:
            first = from_link(link)
        except InputError as error:
            tell(joined(str(error), msg("An example is shown instead.")), "error")
    return Visit(first, first)


def visit() -> Visit:
    if "visit" not in st.session_state:
        st.session_state["visit"] = _first_visit()
    return st.session_state["visit"]


def project() -> Project:
    return visit().project


def as_shown(held: Project) -> Project:
    """A project to hand on. It says which design was on show, so that commands take the same one."""
    return with_values(held, {"sizing.use_own_design": held.stands_for_own_design})


def entered(key: str) -> Any:
    """What a field shows: the refused entry if there is one, else the project's value."""
    draft = visit().drafts.get(key)
    return draft.value if draft else keys.value_of(project(), key)


def edit(changes: Mapping[str, Any], what_if: bool = False) -> None:
    """Apply changes, or keep them as drafts. Unless it was set by hand, the pin follows all but what-ifs."""
    now = visit()
    now.before_converting, entries, now.edits = None, changes, now.edits + (not what_if)
    if any(key.startswith("design.") for key in changes):  # a size alone does not change which design is shown
        changes = {"sizing.use_own_design": now.project.stands_for_own_design, **changes}
    others = {key: draft.value for key, draft in now.drafts.items() if key not in changes}
    try:
        now.project = with_values(now.project, changes)
    except InputError as error:
        now.drafts |= {key: Draft(value, str(error)) for key, value in entries.items()}
    except Exception:  # in a callback, which runs before the page can catch anything
        logging.getLogger("mgcore").exception("An edit failed")
        now.drafts |= {key: Draft(value, APOLOGY) for key, value in entries.items()}
    else:
        now.drafts = {key: now.drafts[key] for key in others}
    # Entries that were refused only because of each other may hold now.
    for group in (list(now.drafts), *([key] for key in others)):
        if others and all(key in now.drafts for key in group):
            with suppress(Exception):  # each has its message already
                now.project = with_values(now.project, {key: now.drafts[key].value for key in group})
                now.drafts = {key: draft for key, draft in now.drafts.items() if key not in group}
    if not (what_if or now.pinned_by_hand):
        now.pinned = now.project


def replace_values(changes: Mapping[str, Any]) -> None:
    """Like `edit`, for changes that come from outside the fields that show them."""
    visit().epoch += 1
    edit(changes)


def open_project(opened: Project, own: bool = False, cases: dict[str, Project] | None = None) -> None:
    """The project that was open is kept, so that one click brings it back. Its cases come along, unless given."""
    old = visit()
    old.before_opening, cases = None, dict(old.cases if cases is None else cases)
    st.session_state["visit"] = Visit(opened, opened, cases=cases, before_opening=old, epoch=old.epoch + 1, own=own)
    st.query_params.pop(LINK_PARAMETER, None)


def change_currency(converted: Project) -> None:
    """The pin comes along, so that the arrows and Reset stay in one currency."""
    now, money = visit(), converted.finance
    pinned = converted if now.pinned == now.project else in_currency(now.pinned, money.currency, money.exchange_rate)
    now.before_converting, now.project, now.pinned = (now.project, now.pinned), converted, pinned
    now.drafts, now.epoch = {}, now.epoch + 1


def undo_conversion() -> None:
    now = visit()
    if now.before_converting:
        (now.project, now.pinned), now.before_converting = now.before_converting, None
        now.epoch += 1


def undo_opening() -> None:
    now = visit()
    if now.before_opening:
        now.before_opening.epoch = now.epoch + 1
        st.session_state["visit"] = now.before_opening


def use_own_design(own: bool, settings: Mapping[str, Any] | None = None) -> None:
    """Show the user's own sizes, or the best ones.

    Trying a small generator of one's own must not narrow the next search, so each mode's generator
    and converter are set aside while the other is in use.
    """
    now = visit()
    changes: dict[str, Any] = {"sizing.use_own_design": own}
    if own != now.project.stands_for_own_design:
        changes |= {f"design.{key}": size for key, size in (now.set_aside or {}).items()}
        now.set_aside = {key: getattr(now.project.design, key) for key in _KEPT_SIZES}
    edit(changes | dict(settings or {}))


def for_search(held: Project, *tables: str) -> Project:
    """A project as searches see it. Of the studies' own tables it keeps only those named.

    Funding then budgets for Sizing's design, unless the table of the study that it takes its own from is named.
    So neither choosing a design nor setting up another study makes an answer out of date.
    """
    kept = visit().set_aside if held.stands_for_own_design else None
    sizes = kept or {key: getattr(held.design, key) for key in _KEPT_SIZES}
    design = Design() if held.sizing.search_every_size else Design.model_validate(sizes)
    sizing = held.sizing.model_copy(update={"use_own_design": False})
    unread = {name: getattr(keys.default_project(*held.defaults), name) for name in STUDY_TABLES if name not in tables}
    if "funding" in tables and held.funding.design_from not in tables:
        unread["funding"] = held.funding.model_copy(update={"design_from": "sizing", "future": None})
    elif "funding" in unread:
        read = {
            ("distribution_losses",): held.load.with_losses,
            ("tariff", *GROUPS): held.load.price_elasticity,
            ("duty", "vat", "levies_steer_design"): held.funding.levies_steer_design,
        }
        terms = {name: getattr(held.funding, name) for names, counts in read.items() if counts for name in names}
        unread["funding"] = unread["funding"].model_copy(update=terms)
    if "layout" not in tables and not (held.layout.is_real and (held.load.with_losses or "funding" in tables)):
        unread["layout"] = keys.default_project(*held.defaults).layout
    sources = read_sources(held) | {key: text for key, text in held.sources.items() if key.partition(".")[0] in tables}
    return held.model_copy(update={"design": design, "sizing": sizing, "sources": sources, "name": ""} | unread)


def for_funding(held: Project, *tables: str) -> Project:
    """A project as Funding sees it. Sizes of the user's own stay, since no other demand gets another plant then."""
    seen = for_search(held, "funding", "layout", "reliability", *{held.funding.design_from} - {"sizing"}, *tables)
    if not held.stands_for_own_design:
        return seen
    return seen.model_copy(
        update={"design": held.design, "sizing": seen.sizing.model_copy(update={"use_own_design": True})}
    )
