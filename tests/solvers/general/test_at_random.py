"""Random plans: `solve` checks each schedule itself, so these tests ask for more than validity."""

import random
from dataclasses import replace

import pytest

from tautplan import Link, check, solve
from tautplan.model.schedule import work_slots
from tests.naive_plans import brute_force_standings, could_start_earlier, every_schedule, value
from tests.random_plans import ALL_FEATURES, PLAN_FEATURES, random_plan, some_features

SEEDS = range(40)


@pytest.mark.parametrize("seed", SEEDS)
def test_no_task_could_start_earlier_on_its_own(seed):
    project = random_plan(seed, some_features(seed, ALL_FEATURES) | {"dated"})
    for result in (solve(project, schedules=200), solve(project, method="lft", schedules=1)):
        if result.schedule is not None:
            assert could_start_earlier(project, work_slots(project, result.schedule)) == []


@pytest.mark.parametrize("seed", SEEDS)
def test_more_effort_and_a_start_never_hurt(seed):
    project = random_plan(seed, some_features(seed))
    first, best = solve(project, method="lft", schedules=1), solve(project, schedules=300)
    again = solve(project, method="lft", schedules=1, start_from=best)
    assert first.schedules == 1 and best.schedules <= 300
    assert len(again.late) <= len(best.late) <= len(first.late)
    assert first.late or again.makespan <= best.makespan <= first.makespan
    assert {each.kind for each in check(project, best.unlevelled) if each.fatal} <= {"overload"}


@pytest.mark.parametrize("seed", SEEDS)
def test_bounds_and_results_agree_with_every_order(seed):
    features = some_features(seed, PLAN_FEATURES | {"modes", "budgets"}) - {"summaries"}
    project = random_plan(seed, features, tasks=3 if "modes" in features else 4)
    result, standings = solve(project, schedules=1000), list(brute_force_standings(project))
    if not standings:
        assert result.status == "infeasible"
        return
    span = project.clock.span
    assert result.lower_bound <= span(0, min(finish for _, finish in standings))
    missed, finish = min(standings)
    assert len(result.late) == missed
    assert missed or result.makespan == span(0, finish)


@pytest.mark.parametrize("seed", range(24))
def test_maximum_lags_agree_with_every_placement(seed):
    features = {"max_lags", "link_types", "lags", "leads", "summaries", "earliest_dates"}
    project = random_plan(seed, features, tasks=2 + (seed % 8 == 0))
    result = solve(project, schedules=500)
    finishes = [found[1] for slots in every_schedule(project, 12) if (found := value(project, slots))]
    if finishes:
        assert result.lower_bound <= min(finishes) and result.makespan <= min(finishes)
    elif result.schedule is not None:
        assert max(place.start for place in result.schedule.values()) >= 12


def tightened_around(result, seed):
    """The plan with maximum lags and a budget that this schedule only just keeps."""
    project, rng = result.project, random.Random(seed)
    clock, slots = project.clock, work_slots(project, result.schedule)
    links = list(project.links)
    for before, after in (rng.sample(sorted(slots), 2) for _ in range(4 if len(slots) > 1 else 0)):
        link = Link(before, after, rng.choice(["FS", "SS", "FF", "SF"]), None, max_lag=0)
        link = replace(link, elapsed=rng.random() < 0.3)
        origin = slots[before].start if link.from_start else slots[before].finish
        target = slots[after].work_start if link.to_start else slots[after].finish
        ticks = clock.lag_time(link).between(origin, target)
        links.append(replace(link, max_lag=ticks / clock.lag_length(link, 1)))
    all_modes = [project.task_by_id[task].all_modes[slot.mode] for task, slot in slots.items()]
    spent = sum(mode.demands.get("money", 0) for mode in all_modes)
    resources = [each if each.renewable else replace(each, capacity=spent) for each in project.resources]
    return replace(project, links=links, resources=resources)


def test_modes_budgets_and_maximum_lags_on_calendars_never_rule_out_a_planted_schedule():
    solved = []
    for seed in SEEDS:
        features = some_features(seed) | {"dated", "calendars", "modes", "budgets"}
        planted = solve(random_plan(seed, features), schedules=200, seed=2)
        if planted.schedule is not None:
            project = tightened_around(planted, seed)
            assert not any(each.fatal for each in check(project, planted.schedule)), seed
            result = solve(project, schedules=2000)
            assert result.status != "infeasible", seed
            assert result.lower_bound <= planted.makespan, seed
            solved.append(result.schedule is not None)
    assert sum(solved) > 0.8 * len(SEEDS)
