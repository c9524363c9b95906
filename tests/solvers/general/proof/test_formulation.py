"""A formulation must keep every valid schedule, or its proofs would be false."""

from tautplan import solve
from tautplan.model.schedule import work_slots
from tautplan.search.threads import thread_pool
from tautplan.solvers.exact.native.portfolio import Portfolio
from tautplan.solvers.general.instance import GeneralInstance
from tautplan.solvers.general.lowering.tables import TASK
from tautplan.solvers.general.proof.formulation import MAKESPAN, Goal, formulate
from tests.random_plans import ALL_FEATURES, random_plan, some_features


def is_kept(project, schedule):
    """None if no task can move."""
    instance = GeneralInstance(project)
    times = instance.times_of(work_slots(project, schedule))
    nodes, value = instance.tables.nodes, instance.value(times)
    if not instance.tables.first_fixed:
        return None
    general = formulate(instance.lowered, Goal(MAKESPAN, value.missed, value.tardiness, value.finish))
    constraints = general.formulation.constraints
    for task, node, own in zip(general.formulation.tasks, nodes, times, strict=False):
        constraints.add_clause([task.literals[own.mode - node.first_mode]])
        if node.kind == TASK:
            constraints.add_at_least(task.start, int(general.axis.time_of(own.start)))
            constraints.add_at_most(task.start, int(general.axis.time_of(own.start)))
    with thread_pool(1) as threads:
        return Portfolio(constraints, general.formulation.objective, 1).advance(10**8, threads) is not None


def test_the_schedules_of_random_plans_are_solutions():
    kept = 0
    for seed in range(130):
        project = random_plan(seed, some_features(seed, ALL_FEATURES), tasks=2 + seed % 9)
        if schedule := solve(project, schedules=1 + seed % 20, threads=1).schedule:
            verdict = is_kept(project, schedule)
            assert verdict is not False, seed
            kept += bool(verdict)
    assert kept > 90
