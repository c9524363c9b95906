"""Random plans with progress, contours and As Late As Possible, levelled, written and read again."""

import random

import pytest

import tautplan
from tautplan.formats.xer import write_result
from tautplan.model.schedule import work_tasks
from tests.formats.xer.build import Plan, clndr_data, march, read


def random_plan(seed):
    rng, plan = random.Random(seed), Plan(last_recalc_date=march(8))
    calendars = [plan.office, plan.calendar("Six", clndr_data("234567"))][: 1 + seed % 2]
    crews = [plan.resource(name, 2, clndr_id=rng.choice(calendars)) for name in ("Crew", "Crane")]
    tasks = []
    for number in range(10):
        hours, began = rng.choice([8, 16, 40]), march(rng.randint(1, 3))
        fields = rng.choice(
            [
                *[{}] * 4,
                {"cstr_type": "CS_ALAP"},
                {"task_type": "TT_Rsrc"},
                {"act_start_date": began},
                {"act_start_date": began, "act_end_date": march(rng.choice([4, 9]), 17)},
                {
                    "act_start_date": began,
                    "suspend_date": march(rng.choice([4, 9])),
                    "resume_date": march(11),
                },
            ]
        )
        task = plan.task(
            f"A{number}", hours, clndr_id=rng.choice(calendars), saved=(march(8), march(9)), **fields
        )
        for crew in rng.sample(crews, rng.randint(1, 2)):
            lag, cut = rng.choice([(0, 0), (0, 0), (4, 4), (0, 4)])
            plan.assign(task, crew, rng.choice([1, 2]), hours - cut, relag_drtn_hr_cnt=lag)
        for before in rng.sample(tasks, min(len(tasks), rng.randrange(3))):
            plan.link(before, task, rng.choice(["FS", "FS", "SS", "FF"]), rng.choice([0, 0, 8, 48]))
        tasks.append(task)
    return plan


def dates(result):
    return {task.id: result.schedule[task.id][:2] for task in work_tasks(result.project)}


@pytest.mark.parametrize("seed", range(20))
def test_the_written_constraints_keep_the_dates_and_a_second_levelling_changes_nothing(seed):
    result = tautplan.solve(random_plan(seed).read(), schedules=60)
    written = write_result(result)
    as_p6_sees_it = read(written.replace(b"Tautplan", b"Another"))
    assert dates(tautplan.solve(as_p6_sees_it, ignore_resources=True)) == dates(result)
    again = tautplan.solve(read(written), schedules=60)
    assert again.makespan < result.makespan or write_result(again) == written
