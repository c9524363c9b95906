"""Why the lags leave no schedule, in the project's own words."""

from tautplan.model.link import Link
from tautplan.model.project import Project
from tautplan.model.values import millionths
from tautplan.solvers.rcpsp.max_lags.distance_matrix import Contradiction
from tautplan.solvers.rcpsp.max_lags.lowering import LagInstance
from tautplan.wording import counted

_MOST_SHOWN = 12


def explain(project: Project, instance: LagInstance, contradiction: Contradiction) -> str:
    if contradiction.pair is None:
        return _explain_cycle(project, instance, contradiction.cycle)
    first, second = (instance.tasks[task] for task in sorted(contradiction.pair))
    resource = next(
        each
        for each in project.resources
        if each.levelled
        and sum(millionths(task.demands.get(each.id, 0)) for task in (first, second))
        > millionths(each.capacity or 0)
    )
    return (
        f"Tasks {first.label} and {second.label} cannot overlap: they need {first.demands[resource.id]} and "
        f"{second.demands[resource.id]} of {resource.name}, which has {resource.capacity}. Yet the lags, "
        "with the other tasks that cannot overlap, leave room for neither to go first. "
        "Raise the capacity, or loosen a maximum lag between them."
    )


def _explain_cycle(project: Project, instance: LagInstance, cycle: list[int]) -> str:
    codes = instance.link[cycle].tolist()
    steps = [describe_lag(project, project.links[code // 2], bool(code % 2)) for code in codes]
    if len(steps) > _MOST_SHOWN:
        steps[_MOST_SHOWN - 2 : -1] = [f"({len(steps) - _MOST_SHOWN + 1} more)"]
    excess = int(instance.arcs[cycle, 2].sum()) * instance.time_unit
    return (
        f"These lags form a cycle that cannot hold: {'; '.join(steps)}. With the durations between them, "
        f"they are {counted(excess, 'period')} too tight. Loosen one of them."
    )


def describe_lag(project: Project, link: Link, maximum: bool) -> str:
    """A link's lag or its maximum lag, as a clause."""
    before, after = (project.task_by_id[each].label for each in (link.predecessor, link.successor))
    lag = (link.max_lag if maximum else link.lag) or 0
    unit = "%" if link.percent else f" {'day' if project.dated else 'period'}{'s' * (abs(lag) != 1)}"
    if not lag:
        relation = "no later than" if maximum else "no earlier than"
    else:
        relation = f"at {'most' if maximum == (lag > 0) else 'least'} {abs(lag):.12g}{unit} "
        relation += "after" if lag > 0 else "before"
    own, other = ("starts" if start else "finishes" for start in (link.to_start, link.from_start))
    return f"{after} {own} {relation} {before} {other}"
