import threading

import pytest

import mgcore
from mgcore import progress, recall, threads
from mgcore.engine.life import Life
from mgcore.reports.plain import without_keys
from mgcore.studies.sizing.study import forget
from mgcore.ui.session import admission, answers, limits, turns
from mgcore.ui.views import due_diligence
from tests.support import zambia
from tests.ui.conftest import Visitor


def test_people_are_let_in_as_others_go_quiet_and_in_the_order_they_came():
    room = admission.Admission(2)
    assert [room.place_of(name, 0) for name in "abcd"] == [0, 0, 1, 2]
    room.heard_from("a", 80)
    assert [room.place_of(name, 80) for name in "dc"] == [2, 1]
    assert [room.place_of(name, 130) for name in "dcd"] == [1, 0, 1]  # b has been quiet for two minutes
    assert room.place_of("e", 400) == 0  # d has left the line


def test_a_newcomer_is_told_to_wait_while_those_inside_carry_on(monkeypatch):
    monkeypatch.setattr(admission, "ADMISSION", admission.Admission(1))
    inside, newcomer = Visitor(), Visitor()
    assert "You are number 1 in line" in newcomer.text
    assert not newcomer.app.slider
    assert "Build" in inside.enter("what-if:load.scale", 150.0).text
    admission.ADMISSION.room = 2
    assert "Build" in newcomer.run().text


def test_a_slip_in_the_hosts_settings_is_named_and_keeps_nobody_out(monkeypatch, caplog):
    monkeypatch.setenv("MGCORE_VISITORS", "fifty")
    assert limits.count_from("MGCORE_VISITORS", 60) == 60
    assert 'MGCORE_VISITORS must be a whole number. It is "fifty"' in caplog.text


def test_a_pinned_case_survives_the_crowd(stranger, monkeypatch):
    stranger.enter("what-if:battery.cost_per_kwh", 400.0)
    answers._kept.clear()
    sized, size = [], answers.size
    monkeypatch.setattr(answers, "size", lambda project: sized.append(project.battery.cost_per_kwh) or size(project))
    monkeypatch.setattr("mgcore.ui.views.due_diligence.doubts_list", lambda _: None)  # a slider redraws none of it
    assert stranger.enter("what-if:battery.cost_per_kwh", 410.0).metric("Grant needed").delta.startswith("+")
    assert sized == [410]


def test_a_search_that_nobody_wants_ends_at_once_and_leaves_no_half_answer():
    def stale():
        raise TimeoutError

    whole = mgcore.size(zambia()).to_dict()
    forget()
    with progress.checked_by(stale), pytest.raises(TimeoutError):
        mgcore.size(zambia())
    assert mgcore.size(zambia()).to_dict() == whole


def test_one_visitors_race_of_solvers_costs_the_others_none_of_their_runs(monkeypatch):
    mgcore.size(zambia())
    mgcore.compare_solvers(zambia({"solvers": {"names": ["bee-colony"], "budget": 100, "repeats": 1}}, homes=50))
    monkeypatch.setattr(Life, "_simulate", lambda *_: pytest.fail("a kept design was run again"))
    assert mgcore.size(zambia()).feasible


def take_a_turn(line, order, name, after_s=0):
    """In a thread of its own, which is in the line when this returns."""

    def run():
        with line.turn(after_s):
            order.append(name)

    waiting, thread = len(line._line), threading.Thread(target=run, daemon=True)
    thread.start()
    while thread.is_alive() and len(line._line) == waiting:
        thread.join(0.001)
    return thread


def test_sliders_go_in_order_and_before_a_whole_page_that_has_just_come(monkeypatch):
    monkeypatch.setattr(turns, "SLOW_S", 600)
    line, order = turns.Turns(), []
    with line.turn(), line.turn():  # a fragment shares the turn of its page
        others = [take_a_turn(line, order, *each) for each in (("page", 600), ("first",), ("second",))]
        assert not order
    for thread in others:
        thread.join(60)
    assert order == ["first", "second", "page"]


def test_a_slow_move_lets_the_next_begin(monkeypatch):
    monkeypatch.setattr(turns, "SLOW_S", 0.01)
    line, order = turns.Turns(), []
    with line.turn():
        take_a_turn(line, order, "next").join(60)
        assert order == ["next"]


@pytest.mark.parametrize(("cores", "meanwhile"), [(2, ["next"]), (1, [])])
def test_the_next_move_runs_during_a_kernel_if_a_core_is_free(monkeypatch, cores, meanwhile):
    monkeypatch.setattr(turns, "SLOW_S", 600)
    monkeypatch.setattr(threads, "CORES", cores)
    line, order = turns.Turns(), []
    with line.turn():
        assert threads.free_cores() == cores
        other = take_a_turn(line, order, "next")
        assert threads.free_cores() == 1
        with threads.giving_way():
            other.join(60 if meanwhile else 0.05)
        assert order == meanwhile
    other.join(60)
    assert order == ["next"]


def test_sizings_that_lend_each_other_their_turns_give_the_answers_that_they_give_alone(monkeypatch):
    monkeypatch.setattr(turns, "SLOW_S", 600)
    villages, line, found = [zambia(homes=homes) for homes in (70, 140, 210)], turns.Turns(), {}
    alone = {village: mgcore.size(village).to_dict() for village in villages}
    forget()

    def size(village):
        with line.turn():
            found[village] = mgcore.size(village).to_dict()

    visitors = [threading.Thread(target=size, args=(village,), daemon=True) for village in villages]
    with line.turn():
        for visitor in visitors:
            visitor.start()
    for visitor in visitors:
        visitor.join(60)
    assert found == alone
    assert line._is_free.is_set()


@pytest.mark.slow
def test_the_overview_answers_before_its_doubts_are_ranked(monkeypatch):
    may_rank, rank = threading.Event(), due_diligence.doubts
    monkeypatch.setattr(due_diligence, "doubts", lambda *given: may_rank.wait(60) and rank(*given))
    visitor = Visitor(link=mgcore.to_link(zambia(homes=123)))
    assert visitor.metric("Grant needed").value
    assert "Finding the assumed values that matter most" in visitor.text
    may_rank.set()
    assert "**Demand" in visitor.wait().text


def test_results_are_kept_for_as_many_villages_as_a_server_has_room_for(monkeypatch):
    monkeypatch.setattr(recall, "_villages", 64)
    recall.limit_room(1)
    asked = []
    ask = recall.recalled(for_a_village=2)(asked.append)
    for name in "abacab":  # "c" pushes out "b", which was asked for less recently than "a"
        ask(name)
    assert asked == list("abcb")
    recall.make_room(2)
    for name in "cdabcd":
        ask(name)
    assert asked == list("abcbcd")


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        ("Above the limit of 1 % (sizing.max_unmet).", "Above the limit of 1 %."),
        ("The generator (baseline.generator_kw, 5 kW) is small.", "The generator (5 kW) is small."),
        ("Set finance.salvage = false.", "Set “Count the salvage value” = off."),
        ("battery.soc_min (Lowest state of charge) must be 1.", "“Battery: lowest state of charge” must be 1."),
        ("meter.csv (line 5) has load.kw", "meter.csv (line 5) has load.kw"),
        ("Or set sizing.max_unmet = 0.0234.", "Or set “Maximum unmet demand” = 2.34 %."),
        ("battery.soc_min (0.9) must be below 1.", "“Battery: lowest state of charge” (90 %) must be below 1."),
        ("wind.cut_in_m_s (0.9) is low.", "“Wind: cut-in speed” (0.9) is low."),
        ("Give one on the page “Site and load” (current.source).", "Give one on the page “Site and load”."),
        (
            "Give it with --file-utc-offset (load.read.file_utc_offset).",
            "Give it with “Time zone of the file”.",
        ),
    ],
)
def test_a_page_names_inputs_by_their_labels(message, shown):
    assert without_keys(message) == shown
