from dataclasses import replace

import numpy as np
import pytest

from tautplan import Link, Project, Resource, Task, check
from tautplan.jit.kernels import kernel
from tautplan.jit.rng import make_rng
from tautplan.model.schedule import to_schedule
from tautplan.search.justification import make_sorter, turn_around
from tautplan.search.network import BACKWARD, FORWARD
from tautplan.search.task_lists import make_sampler, sample_list
from tautplan.solvers.rcpsp.lowering import lift, lower
from tautplan.solvers.rcpsp.profiles.byte_profile import ByteProfile, make_byte_profile
from tautplan.solvers.rcpsp.profiles.step_profile import StepProfile, make_step_profile
from tautplan.solvers.rcpsp.serial_scheme import decode, make_decoder
from tests.random_projects import naive_finishes, random_project

PROFILES = {
    "bytes": lambda work: make_byte_profile(work, int(work.duration.sum())),
    "steps": make_step_profile,
}
either_profile = pytest.mark.parametrize("make_profile", PROFILES.values(), ids=PROFILES)


@kernel
def draw(sampler, direction, rng, order):
    sample_list(sampler, direction, rng, order)


@kernel
def decode_and_turn(decoder, sorter, direction, order, turned):
    makespan = decode(decoder, direction, order)
    turn_around(sorter, order, decoder.finish, makespan, turned)
    return makespan


def random_list(instance, direction, seed):
    order = np.zeros(instance.size, np.uint32)
    draw(make_sampler(instance.network, instance.work.duration), direction, make_rng(seed), order)
    return order


def run(decoder, direction, order):
    turned = np.zeros_like(order)
    return decode_and_turn(decoder, make_sorter(len(order)), direction, order, turned), turned


def assert_decodes_like_naive(project, instance, decoder, seed):
    mirror = replace(project, links=[Link(link.successor, link.predecessor) for link in project.links])
    for direction, plain in ((FORWARD, project), (BACKWARD, mirror)):
        order = random_list(instance, direction, seed)
        _, turned = run(decoder, direction, order)
        finishes = naive_finishes(plain, order)
        assert (decoder.finish[:-1] * instance.time_unit).tolist() == finishes, seed
        assert turned.tolist() == sorted(order.tolist(), key=finishes.__getitem__)[::-1], seed


@either_profile
def test_a_profile_agrees_with_the_naive_decoder_in_both_directions(make_profile):
    for seed in range(150):
        project = random_project(seed)
        instance = lower(project)
        assert_decodes_like_naive(
            project, instance, make_decoder(instance, make_profile(instance.work)), seed
        )


def test_huge_durations_and_capacities_go_to_the_step_profile_and_stay_right():
    for seed in range(30):
        project = random_project(
            seed, tasks=15, longest=10 ** (6 + seed % 7), most_units=10 ** (9 + seed % 4)
        )
        instance = lower(project)
        decoder = make_decoder(instance)
        assert isinstance(decoder.profile, StepProfile)
        assert_decodes_like_naive(project, instance, decoder, seed)


def test_common_divisors_keep_a_project_on_the_byte_profile():
    tasks = [Task(name, 1000 * days, {"crew": 10**6}) for name, days in (("a", 2), ("b", 3))]
    instance = lower(Project(tasks, [Resource("crew", 10**6 + 5)]))
    assert (instance.time_unit, instance.work.capacity.tolist()) == (1000, [1])
    assert isinstance(make_decoder(instance).profile, ByteProfile)


@either_profile
@pytest.mark.parametrize("reach", [1, 3, 10_000])
def test_justification_never_lengthens_a_schedule(make_profile, reach):
    for seed in range(60):
        project = random_project(seed)
        instance = lower(project)
        decoder = make_decoder(instance, make_profile(instance.work))._replace(reach=reach)
        order, makespans = random_list(instance, FORWARD, seed), []
        for direction in (FORWARD, BACKWARD, FORWARD, BACKWARD, FORWARD):
            makespan, order = run(decoder, direction, order)
            makespans.append(makespan)
        assert makespans == sorted(makespans, reverse=True), seed
        slots = lift(project, instance, decoder.finish[:-1] - decoder.duration)
        assert check(project, to_schedule(project, slots)) == []


@pytest.mark.parametrize("duration", [1, 15, 16, 17, 63, 64, 65, 127, 128, 129])
def test_vectors_stay_within_their_row_at_the_very_end_of_the_horizon(duration):
    """Tasks that all clash reach the horizon. Nothing may be read or written past a row's padding."""
    for count in range(2, 12):
        tasks = [Task(str(index), duration + index % 2, {"crew": 2}) for index in range(count)]
        instance = lower(Project([*tasks, Task("odd", 1, {"crew": 3})], [Resource("crew", 3)]))
        horizon = int(instance.work.duration.sum())
        profile = make_byte_profile(instance.work, horizon)
        before = profile.free.copy()
        makespan, _ = run(make_decoder(instance, profile), FORWARD, random_list(instance, FORWARD, count))
        assert makespan == horizon
        assert profile.width >= horizon + 2 * 64
        assert (profile.free == before).all()
