"""Work that has started, and what follows it, by P6's rules."""

from datetime import date

import pytest

from tests import mpxj_oracle as mpxj
from tests.formats.xer.build import Plan, clndr_data, dates, march

SAVED = (march(3), march(9, 17))
"""MPXJ needs some dates to work out the duration of started work."""


@pytest.mark.parametrize(("override", "finish"), [("N", march(10, 17)), ("Y", march(8, 17))])
def test_work_out_of_sequence_waits_only_under_retained_logic(override, finish):
    plan = Plan(last_recalc_date=march(8), options={"sched_progress_override": override})
    plan.link(plan.task("A", 16), plan.task("B", 24, act_start_date=march(2), remain_drtn_hr_cnt=8))
    found = dates(plan)
    assert found["A"] == (march(8), march(9, 17))
    assert found["B"] == (march(2), finish)


@pytest.mark.parametrize(("override", "start"), [("N", march(10)), ("Y", march(8))])
def test_retained_logic_reaches_past_finished_work(override, start):
    plan = Plan(last_recalc_date=march(8), options={"sched_progress_override": override})
    done = {"act_start_date": march(2), "act_end_date": march(2, 17)}
    chain = [plan.task("A", 16), plan.task("B", **done), plan.task("C", **done), plan.task("D")]
    for index in range(3):
        plan.link(chain[index], chain[index + 1])
    found = dates(plan)
    assert found["B"] == (march(2), march(2, 17))
    assert found["D"][0] == start


def test_what_is_left_of_a_lag_follows_work_that_was_completed_out_of_sequence():
    plan = Plan(last_recalc_date=march(3))
    first, done = (
        plan.task("A", 16),
        plan.task("B", saved=SAVED, act_start_date=march(1), act_end_date=march(1, 17)),
    )
    plan.link(first, done)
    plan.link(done, plan.task("C"), "FS", 24)
    assert dates(plan)["C"] == mpxj.recalculate(mpxj.read(plan.data()))["C"] == (march(9), march(9, 17))


def test_suspended_work_resumes_on_its_date():
    plan = Plan(last_recalc_date=march(8))
    plan.task(
        "A", 16, act_start_date=march(1), suspend_date=march(2), resume_date=march(15), remain_drtn_hr_cnt=8
    )
    assert dates(plan)["A"] == (march(1), march(15, 17))


def test_a_suspension_ahead_is_a_pause():
    plan = Plan(last_recalc_date=march(8))
    plan.task("A", 24, act_start_date=march(1), suspend_date=march(9), resume_date=march(15))
    assert plan.read().task_by_id["A"].pauses == ((1, 4),)
    assert dates(plan)["A"] == (march(1), march(16, 17))


@pytest.mark.parametrize(("early", "start"), [("Y", march(17)), ("N", march(8))])
def test_an_ss_lag_from_suspended_work_counts_the_work_done(early, start):
    plan = Plan(last_recalc_date=march(8), options={"sched_lag_early_start_flag": early})
    suspended = plan.task("A", 40, act_start_date=march(1), suspend_date=march(2), resume_date=march(15))
    plan.link(suspended, plan.task("B"), "SS", 24)
    assert dates(plan)["B"][0] == start


@pytest.mark.parametrize("lag", [0, 8, 32])
@pytest.mark.parametrize("started", [{}, {"act_start_date": march(1, 13)}], ids=["not started", "started"])
@pytest.mark.parametrize("waits", [False, True], ids=["in sequence", "out of sequence"])
def test_ss_lags_from_started_work_agree_with_mpxj(lag, started, waits):
    plan = Plan(last_recalc_date=march(3), options={"sched_lag_early_start_flag": "Y"})
    first, middle = (
        plan.task("P", 40),
        plan.task("A", 56, saved=SAVED, act_start_date=march(1), remain_drtn_hr_cnt=40),
    )
    if waits:
        plan.link(first, middle)
    plan.link(
        middle,
        plan.task("B", 24, saved=SAVED, remain_drtn_hr_cnt=12 if started else 24, **started),
        "SS",
        lag,
    )
    assert dates(plan)["B"][1] == mpxj.recalculate(mpxj.read(plan.data()))["B"][1]


def test_a_lag_from_finished_work_holds_back_the_rest_of_a_started_successor():
    plan = Plan(last_recalc_date=march(3))
    done = plan.task("A", act_start_date=march(1), act_end_date=march(1, 17))
    plan.link(done, plan.task("B", act_start_date=march(2)), "FS", 24)
    assert dates(plan)["B"] == (march(2), march(5, 17))


@pytest.mark.parametrize(
    ("retained", "start"), [("Y", march(4)), ("N", march(11))], ids=["usual", "actual dates"]
)
def test_an_actual_finish_after_the_data_date_holds_nothing_back(retained, start):
    plan = Plan(last_recalc_date=march(3), options={"sched_retained_logic": retained})
    plan.link(plan.task("A", act_start_date=march(1), act_end_date=march(9, 17)), plan.task("B"), "FS", 8)
    assert dates(plan)["B"][0] == start


def test_nothing_that_is_left_lies_before_the_data_date_or_outside_working_time():
    plan = Plan(last_recalc_date=march(8, 0))
    plan.task("pinned", 16, cstr_type="CS_MANDFIN", cstr_date=march(8, 17))
    tuesdays = plan.calendar("Tuesdays", clndr_data("3"))
    plan.task("all but done", act_start_date=march(2), remain_drtn_hr_cnt=0, clndr_id=tuesdays)
    assert dates(plan)["pinned"] == (march(8), march(9, 17))
    assert dates(plan)["all but done"] == (march(2), march(9))


def test_a_status_date_moves_the_data_date():
    plan = Plan(last_recalc_date=march(3))
    plan.task("A", 16, act_start_date=march(1))
    plan.task("B")
    found = dates(plan, status_date=date(2027, 3, 10))
    assert (found["A"], found["B"]) == ((march(1), march(11, 17)), (march(10), march(10, 17)))
    assert dates(plan, status_date="file") == dates(plan)


def test_an_original_duration_of_centuries_does_not_count_once_work_has_started():
    plan = Plan(last_recalc_date=march(8))
    plan.task("going", 4_000_000, act_start_date=march(1), remain_drtn_hr_cnt=16)
    plan.task("done", 4_000_000, act_start_date=march(1), act_end_date=march(3, 17))
    assert {task.id: task.duration for task in plan.read().tasks[1:]} == {"going": 7, "done": 3}
    assert dates(plan)["going"] == (march(1), march(9, 17))


def test_an_expected_finish_that_the_saved_dates_meet_gives_no_warning_until_the_data_date_moves():
    plan = Plan()
    plan.task("A", 16, saved=(march(1), march(2, 17)), expect_end_date=march(2, 17))
    assert not plan.read().warnings
    assert "Expected finish" in plan.read(status_date=date(2027, 3, 2)).warnings[0]
