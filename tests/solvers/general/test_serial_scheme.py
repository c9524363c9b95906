"""The calendar-aware decoder against one that walks tick by tick."""

import random
from dataclasses import replace

import numpy as np
import pytest

from tautplan import Resource, Task
from tautplan.model.loads import find_overloads
from tautplan.solvers.general.decoder.serial_scheme import Pass, decode_once, make_decoder
from tautplan.solvers.general.instance import GeneralInstance
from tautplan.solvers.general.lowering.calendars import tick_of, worked_by
from tautplan.solvers.general.lowering.tables import LONG_AGO, MEMO_CELLS, TASK
from tests.naive_plans import NaiveDecoder
from tests.random_plans import PLAN_FEATURES, random_plan, some_features


def random_list(instance, seed):
    return instance.list_by(np.array(random.Random(seed).choices(range(1000), k=len(instance.tables.nodes))))


@pytest.mark.parametrize("seed", range(80))
def test_the_decoder_agrees_with_a_naive_one(seed):
    project = random_plan(seed, some_features(seed) if seed % 2 else PLAN_FEATURES)
    # Who keeps a link to a summary's finish is a choice; the tests of solve check that someone does.
    links = [link for link in project.links if link.to_start or link.successor not in project.children]
    instance = GeneralInstance(replace(project, links=links))
    order = random_list(instance, seed)
    naive = NaiveDecoder(instance.project)
    for node in order[instance.tables.nodes.kind[order] == TASK]:
        naive.place(instance.numbering.owners[node])
    slots = instance.slots_of(instance.decode(order, Pass()))
    opening = instance.project.clock.project_time.next_start(instance.project.clock.now)
    for task_id, slot in naive.slots.items():
        # A milestone at the very start may wait for the first work.
        assert slots[task_id] == slot or slot.finish < slots[task_id].finish <= opening, task_id


@pytest.mark.parametrize("calendars", [["office"], ["office", "site", "part"]])
def test_skipping_what_was_searched_in_vain_changes_no_place(calendars):
    rng, project = random.Random(1), random_plan(1, {"dated", "calendars"})
    tasks = [
        Task(index, rng.randint(1, 60) / 8, {"crew": rng.randint(1, 3)}, calendar=rng.choice(calendars))
        for index in range(400)
    ]
    instance = GeneralInstance(replace(project, tasks=tasks, links=(), resources=[Resource("crew", 4)]))
    order, plain = random_list(instance, 1), instance.tables.uses.copy()
    expected = instance.decode(order, Pass())
    plain.learn = instance.tables.pool.cells
    pool = instance.tables.pool._replace(cells=instance.tables.pool.cells + MEMO_CELLS)
    decoder = make_decoder(instance.tables._replace(uses=plain, pool=pool))
    decode_once(decoder, order, Pass())
    assert decoder.profile.cells[-1], "The profile stayed too short for any memo."
    assert (decoder.times == expected).all()


@pytest.mark.parametrize("seed", range(20))
def test_a_backward_pass_overloads_nothing_and_keeps_to_its_finish(seed):
    instance = GeneralInstance(random_plan(seed, PLAN_FEATURES - {"independent"}))
    order = random_list(instance, seed)
    finish = instance.value(instance.decode(order, Pass())).finish
    decoder = make_decoder(instance.mirrored)
    decode_once(decoder, order[::-1].copy(), Pass(-finish))
    times = decoder.times
    times.start, times.finish = -times.finish, -times.start
    assert times.finish.max() <= finish
    placed = {task_id for task_id, node in instance.numbering.work.items() if not times.stranded[node]}
    for overload in find_overloads(instance.project, instance.slots_of(times)):
        assert placed.intersection(overload.tasks) <= instance.numbering.fixed or not placed.issuperset(
            overload.tasks
        )


@pytest.mark.parametrize("seed", range(10))
def test_the_tables_agree_with_the_calendars(seed):
    instance = GeneralInstance(random_plan(seed, tasks=12))
    calendars = instance.tables.calendars
    ticks = [LONG_AGO // 2**20, *random.Random(seed).sample(range(-80_000, instance.lowered.horizon), 200)]
    for index, time in enumerate(instance.numbering.times):
        work = worked_by(calendars, index, ticks)
        assert (work - worked_by(calendars, index, 0)).tolist() == [time.between(0, tick) for tick in ticks]
        assert tick_of(calendars, index, work).tolist() == [
            time.earliest(time.worked(tick)) for tick in ticks
        ]
