"""What would close the gap: the funder's limit, the package, each option, and those that are applied."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from mgcore.errors import InputError
from mgcore.language import joined, msg, say, tr, worded
from mgcore.project import Project, bundled
from mgcore.project.applying import undoing
from mgcore.project.exchange import at_rate
from mgcore.project.options import OPTIONS
from mgcore.reports import options as report
from mgcore.studies.options.changes import changes_of_all
from mgcore.studies.options.study import Option, OptionsStudy, options
from mgcore.ui import frame
from mgcore.ui.session import background, state
from mgcore.ui.widgets import forms, show

_TITLE = msg("What would close the funding gap")
_LIMIT = "funding.grant_limit_per_connection"


def _question(project: Project) -> Project:
    return state.for_funding(project, "options", "applied", "plan")


def _when_ready(draw: Callable[[Project, OptionsStudy], None], project: Project, in_a_crowd: str = "") -> None:
    question, doing = _question(project), msg("Calculating the effect of each option")
    with st.container(gap="xsmall"):
        background.when_ready(partial(draw, project), doing, options, question, in_a_crowd=in_a_crowd)


def _apply(*names: str) -> None:
    """Apply options to the project as it is at the click: a slider may have changed it since the list was drawn."""
    try:
        state.replace_values(changes_of_all(state.project(), list(names)))
    except InputError as error:
        state.tell(str(error), "warning")
    st.rerun()


def _undo(*names: str) -> None:
    try:
        state.replace_values(undoing(state.project(), *names))
    except InputError as error:
        state.tell(joined(msg("The saved record of that option cannot be read."), str(error)), "warning")


def _row(title: str, text: str, label: str, key: str, action: Callable[[str], None], name: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="distribute", wrap=False):
        st.markdown(f"**{show.escape(say(title))}.** {show.escape(text)}", width="stretch")
        st.button(label, f"{key}:{name}", on_click=action, args=(name,))


def _offer(project: Project, study: OptionsStudy, option: Option) -> None:
    sentences = (
        report.saving(project, study, option),
        report.what_it_takes(project, option),
        report.what_it_asks(project, study.now, option),
    )
    _row(OPTIONS[option.name], " ".join(sentences), tr("Apply"), "apply", _apply, option.name)


def _applied(project: Project) -> None:
    if not (conditions := report.conditions(project)):
        return
    with st.container(border=True, gap="xsmall"):
        title, note = tr("Options that are applied"), tr("The proposal lists these as conditions, and not as facts.")
        st.markdown(f"**{title}.** {note}")
        for name, text in conditions.items():
            _row(OPTIONS[name], text, tr("Undo"), "undo", _undo, name)
        if len(conditions) > 1:
            st.button(tr("Undo all"), on_click=_undo, args=tuple(conditions), icon=":material/undo:")


def _limit(project: Project) -> None:
    rate = project.finance.exchange_rate
    limits = {each["name"]: at_rate(each["dollars"], rate) for each in bundled.programmes()}
    labels = {each["name"]: report.programme_label(each) for each in bundled.programmes()}
    chosen = next((name for name, limit in limits.items() if limit == project.funding.grant_limit_per_connection), None)
    sources = [
        tr("{programme}. Source: {source}.", programme=labels[each["name"]], source=say(each["source"]))
        for each in bundled.programmes()
    ]
    typed, published = st.columns([1, 2], gap="large")
    with typed:
        forms.field(_LIMIT)
    published.pills(
        tr("Or choose what a programme has paid per connection. Check the programme's current terms."),
        list(limits),
        format_func=labels.__getitem__,
        wrap=True,
        help="\n\n".join(map(show.escape, sources)),
        **forms.bound("programme", chosen, lambda name: state.edit({_LIMIT: limits.get(name)})),
    )


def _package(project: Project, study: OptionsStudy) -> None:
    members, verdict = study.package or study.nearest, show.escape(report.package_verdict(project, study))
    if not (members and study.together):
        (st.success if study.package == [] else st.warning if study.gap else st.info)(verdict)
        return
    with st.container(border=True, gap="xsmall"):
        st.markdown(f"**{verdict}**")
        st.markdown("\n".join(f"- {show.escape(report.what_it_takes(project, option))}" for option in members))
        st.markdown(show.escape(report.what_it_asks(project, study.now, study.together)))
        label = tr("Apply the package") if study.package else tr("Apply the nearest package")
        st.button(label, on_click=_apply, args=tuple(option.name for option in members), type="primary")


def close_the_gap(project: Project) -> None:
    st.header(worded(_TITLE), anchor=False)
    _limit(project)
    with st.container():
        _applied(project)
        if project.applied.names:
            frame.link("report", tr("Make the report with these conditions"))
    _when_ready(_package_and_options, project)
    with st.expander(tr("Limits on each option"), icon=":material/tune:"):
        forms.fields(*forms.keys_in("options"), columns=4)
        forms.ticks("options.in_package")


def _package_and_options(project: Project, study: OptionsStudy) -> None:
    if not study.now.grant_needed:
        st.success(tr("The project needs no grant."))
        return
    _package(project, study)
    for option in (best := study.best_three):
        _offer(project, study, option)
    with st.expander(tr("The other options, and a table of all options")):
        for option in study.options:
            if option not in best:
                _offer(project, study, option)
        show.table(tr("Each option applied alone"), report.table(project, study), joined(*study.warnings))
        for name, reason in study.not_offered.items():
            if name not in project.applied.names:
                st.caption(show.plain(report.not_offered(name, reason)))


def _best_three(pinned: Project, study: OptionsStudy) -> None:
    for option in study.best_three:
        _offer(pinned, study, option)
    if study.best_three:
        st.caption(tr("These options are calculated for the reference case. The size of each change is assumed."))
    else:
        st.markdown(
            tr("No option lowers the grant further.") if study.now.grant_needed else tr("The project needs no grant.")
        )


def best_three(pinned: Project) -> None:
    """Offer the best options for the reference case, so that a slider need not run them again."""
    st.header(worded(_TITLE), anchor=False)
    note = msg("Many people are using this server, so the options are calculated only on the page “Funding”.")
    _when_ready(_best_three, pinned, in_a_crowd=note)
    with st.container():
        _applied(state.project())
    frame.link("funding", tr("Next: fit the request to a funder's limit"))
