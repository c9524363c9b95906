import pytest

from tautplan import InputError, Mode, Task

SHAPED = Task(
    "a", 6, contours={"crew": [(0, 2, 1), (2, 6, 3)], "crane": [(4, 5, 1)]}, pauses=[(1, 2), (5, 1)]
)


def test_a_longer_task_keeps_its_shape_and_goes_on_at_the_end():
    longer = SHAPED.with_duration(9)
    assert dict(longer.contours) == {"crew": ((0, 2, 1), (2, 9, 3)), "crane": ((4, 5, 1),)}
    assert (longer.duration, longer.pauses) == (9, SHAPED.pauses)


def test_a_shorter_task_is_cut_but_keeps_its_resources():
    shorter = SHAPED.with_duration(2)
    assert dict(shorter.contours) == {"crew": ((0, 2, 1),), "crane": ((1, 2, 1),)}
    assert (dict(shorter.demands), shorter.pauses) == ({"crew": 1, "crane": 1}, ((1, 2),))
    assert not SHAPED.with_duration(0).contours


def test_a_started_task_gets_the_duration_as_what_is_left():
    changed = Task("a", 5, actual_start=0, remaining=2).with_duration(4)
    assert (changed.duration, changed.remaining) == (7, 4)


def test_a_task_with_modes_has_no_one_duration():
    with pytest.raises(InputError, match="several modes"):
        Task("a", modes=[Mode(1), Mode(2)]).with_duration(3)
