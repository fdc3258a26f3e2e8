"""Forms that steer the search: what matters, what is allowed, and sizes of one's own."""

from functools import partial

import streamlit as st

from mgcore import words
from mgcore.engine.evaluator import Evaluator
from mgcore.engine.ratings import needs_full_backup
from mgcore.engine.results import Result
from mgcore.language import msg, say, tr
from mgcore.project import Project, keys
from mgcore.project.choices import WEIGHT_PRESETS
from mgcore.project.parts import PARTS, Part
from mgcore.reports.verdicts import PRESET_LABELS
from mgcore.studies.sizing.space import follows_the_peak, roomy_sizes
from mgcore.ui.session import answers, state
from mgcore.ui.widgets import forms

_MODES = {False: msg("Find the best sizes"), True: msg("Try my own sizes")}
_RANGE_MODES = {
    "auto": msg("Automatic", context="size"),
    "between": msg("Search between"),
    "fixed": msg("Fixed", context="size"),
}


def mode() -> None:
    options = forms.bound("own-design", state.project().stands_for_own_design, state.use_own_design)
    st.segmented_control(tr("Sizes"), list(_MODES), format_func=forms.names_of(_MODES), required=True, **options)


def presets() -> None:
    def choose(name: str | None) -> None:
        if name:
            state.edit({f"sizing.weights.{term}": weight for term, weight in WEIGHT_PRESETS[name]})

    st.segmented_control(
        tr("What matters most"),
        list(WEIGHT_PRESETS),
        format_func=forms.names_of(PRESET_LABELS),
        wrap=True,
        help=tr(
            "“Balanced” gives equal weight to cost, emissions, unmet demand, excess energy and fossil share, as "
            "Nair does."
        ),
        **forms.bound("preset", state.project().sizing.weights.preset, choose),
    )


def parts_in_play(project: Project) -> list[Part]:
    return [part for part in PARTS if project.has_resource(part.name)]


def allowed_parts() -> None:
    project = state.project()
    parts = {part.name: say(part.label) for part in parts_in_play(project) if part.name != "converter"}

    def choose(names: list[str]) -> None:
        state.edit({f"{name}.enabled": name in names for name in parts})

    now = [name for name in parts if project.allows(name)]
    st.pills(
        tr("Components allowed"),
        list(parts),
        format_func=parts.__getitem__,
        selection_mode="multi",
        **forms.bound("allowed", now, choose),
    )


def own_sizes(best: Result | None) -> None:
    project = state.project()
    sizes = [f"design.{part.size_key}" for part in parts_in_play(project) if project.allows(part.name)]
    forms.fields(*sizes, columns=len(sizes))
    if best:
        st.button(
            tr("Start from the best design"), on_click=state.use_own_design, args=(True, best.design.as_settings())
        )


def _automatic_sizes(project: Project) -> tuple[list[float], list[float]]:
    evaluator = Evaluator(project)
    return evaluator.design_sizes().tolist(), roomy_sizes(evaluator).tolist()


def ranges() -> None:
    project = state.project()
    automatic = answers.attempt(_automatic_sizes, state.for_search(project), quietly=True)
    kept, roomy = automatic or ([0.0] * len(PARTS), [1.0] * len(PARTS))
    for row, part in enumerate(PARTS):
        if project.allows(part.name):
            _range(part, kept[row] if follows_the_peak(project, row) else None, roomy[row])
    forms.fields("sizing.solver", "sizing.seed", "sizing.whole_units", "sizing.search_every_size", columns=4)


def _range(part: Part, kept: float | None, roomy: float) -> None:
    key = f"sizing.{part.size_key}"
    now = state.entered(key)
    how = "auto" if now is None else "fixed" if now[0] == now[1] else "between"

    def choose(new: str) -> None:
        fixed = float(f"{kept or roomy / 4:.3g}")
        state.edit({key: {"auto": None, "between": (0.0, roomy), "fixed": (fixed, fixed)}[new]})

    def set_ends(ends: tuple[int, ...], size: float | None) -> None:
        pair = state.entered(key)
        state.edit({key: tuple(size if end in ends else pair[end] for end in (0, 1))})

    chooser, first, second = st.columns(3, vertical_alignment="bottom")
    chooser.selectbox(
        say(part.label),
        list(_RANGE_MODES),
        format_func=forms.names_of(_RANGE_MODES),
        help=f"`{key}`",
        **forms.bound(f"how:{key}", how, choose),
    )
    if now is None:
        if kept is None and part.name == "generator" and needs_full_backup(state.project()):
            first.caption(tr("The generator is large enough to supply the whole demand alone."))
        elif kept is None:
            first.caption(
                tr(
                    "The search goes from 0 to about {size}. This range grows with the demand.",
                    size=words.amount(roomy, part.unit),
                )
            )
        elif getattr(state.for_search(state.project()).design, part.size_key) is None:
            first.caption(
                words.labelled(words.amount(kept, part.unit), keys.spec_of(f"design.{part.size_key}").blank) + "."
            )
        else:
            first.caption(tr("The project's design sets this size to {size}.", size=words.amount(kept, part.unit)))
            second.button(
                tr("Follow the peak demand"),
                f"follow:{key}",
                on_click=state.edit,
                args=({f"design.{part.size_key}": None},),
            )
        return
    boxes = (
        [("size", tr("Size"), (0, 1))]
        if how == "fixed"
        else [("from", tr("From", context="range"), (0,)), ("to", tr("To", context="range"), (1,))]
    )
    for column, (name, label, ends) in zip((first, second), boxes, strict=False):
        with column:
            forms.number_box(
                words.heading(label, part.unit), **forms.bound(f"{name}:{key}", now[ends[0]], partial(set_ends, ends))
            )
    forms.refusal(key)
