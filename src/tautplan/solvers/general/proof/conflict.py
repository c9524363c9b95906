"""Why a project has no schedule: a small set of its rules that cannot all hold, in its own words."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from tautplan.errors import InputError
from tautplan.model.fixed import fixed_tasks
from tautplan.model.project import Project
from tautplan.model.resource import NO_CHANGES, Resource
from tautplan.model.task import Task
from tautplan.model.values import show_moment
from tautplan.search.run import Run
from tautplan.search.threads import ThreadPool, thread_pool
from tautplan.solvers.exact.native.constraints import TooLargeError
from tautplan.solvers.exact.native.portfolio import Portfolio
from tautplan.solvers.exact.turns import STEPS_A_SECOND
from tautplan.solvers.general.lowering.lower import lower
from tautplan.solvers.general.lowering.numbering import Numbering
from tautplan.solvers.general.proof.formulation import MISSED, Goal, formulate, sure_horizon
from tautplan.solvers.rcpsp.max_lags.infeasibility import describe_lag

_SLICE, _SLICES_A_TRIAL = 0.002, 25
_SET_UP_A_PART = 1e-4
"""Seconds, for each task and link of a trial."""
_SECONDS, _EXACT_SECONDS, _SHARE = 0.5, 15.0, 0.3
_MOST_SHOWN, _MOST_USERS = 25, 8
_DATES = ("start_no_earlier", "finish_no_earlier")


class Rule(NamedTuple):
    """Something that a user could change. A field of a link or a task, or a "resource"; and its position."""

    kind: str
    position: int


def explain_infeasibility(project: Project, run: Run) -> str:
    """The project must have no schedule. Rules go, in ever smaller batches, while that stays proved."""
    budget, rules = run.budget, _all_rules(project)
    left = _EXACT_SECONDS if budget.proving == "always" else max(_SECONDS, _SHARE * (budget.time_limit or 0))
    batch = len(rules)
    with thread_pool(1) as threads:
        while batch > 1:
            batch, position = (batch + 1) // 2, 0
            while position < len(rules) and left > 0 and run.seconds_left > 0 and not run.stopped:
                others = rules[:position] + rules[position + batch :]
                is_impossible, seconds = _try(project, set(others), threads)
                rules, position = (others, position) if is_impossible else (rules, position + batch)
                left -= seconds
                run.report(None, 0)
    return _explain(project, rules)


def _all_rules(project: Project) -> list[Rule]:
    """Resources come first, since each one that can be left out makes the later trials easier."""
    rules = [Rule("resource", at) for at, each in enumerate(project.resources) if each.capacity is not None]
    for parts, kinds in ((project.tasks, _DATES), (project.links, ("lag", "max_lag"))):
        rules += [
            Rule(kind, at)
            for at, part in enumerate(parts)
            for kind in kinds
            if getattr(part, kind) is not None
        ]
    return rules


def _try(project: Project, rules: Collection[Rule], threads: ThreadPool) -> tuple[bool, float]:
    """Whether these rules alone are proved to leave no schedule, and the work that it took."""
    try:
        loosened = _with_only(project, rules)
        seconds = _SET_UP_A_PART * (len(loosened.tasks) + len(loosened.links))
        lowered = lower(Numbering(loosened)) if loosened.tasks else None
        if lowered is None or (horizon := sure_horizon(lowered)) is None:
            return False, seconds
        deadlines = len(lowered.tables.deadlines) + len(lowered.tables.arcs)
        formulation = formulate(lowered, Goal(MISSED, deadlines, 0, horizon)).formulation
        portfolio = Portfolio(formulation.constraints, formulation.objective, 1)
    except (InputError, TooLargeError):
        return False, _SLICE
    for _ in range(_SLICES_A_TRIAL):
        seconds += _SLICE
        if portfolio.advance(round(_SLICE * STEPS_A_SECOND), threads) is not None:
            break
        if portfolio.is_over:
            return portfolio.bound > portfolio.ceiling, seconds
    return False, seconds


def _with_only(project: Project, rules: Collection[Rule]) -> Project:
    resources = [
        each if ("resource", at) in rules else replace(each, capacity=None, changes=NO_CHANGES)
        for at, each in enumerate(project.resources)
    ]
    links = []
    for at, link in enumerate(project.links):
        lag, most = (getattr(link, kind) if (kind, at) in rules else None for kind in ("lag", "max_lag"))
        if (lag, most) != (None, None):
            links.append(replace(link, lag=lag, max_lag=most))
    tasks = [
        replace(task, **{kind: None for kind in _DATES if (kind, at) not in rules})  # type: ignore[arg-type]
        if task.start_no_earlier is not None or task.finish_no_earlier is not None
        else task
        for at, task in enumerate(project.tasks)
    ]
    if not project.children:
        bound = {task.id for task in _involved(project, rules)} | fixed_tasks(project)
        tasks = [task for task in tasks if task.id in bound]
    return replace(project, tasks=tasks, resources=resources, links=links)


def _involved(project: Project, rules: Collection[Rule]) -> list[Task]:
    """The tasks that these rules may leave no place. Any other can go last, alone."""
    links = [project.links[at] for kind, at in rules if kind in ("lag", "max_lag")]
    named = {end for link in links for end in (link.predecessor, link.successor)}
    named |= {project.tasks[at].id for kind, at in rules if kind in _DATES}
    resources = [project.resources[at] for kind, at in rules if kind == "resource"]
    scarce = {each.id for each in resources if each.changes or not each.renewable}
    return [task for task in project.tasks if task.id in named or task.modes or scarce & task.demands.keys()]


def _explain(project: Project, rules: list[Rule]) -> str:
    involved = _involved(project, rules)
    clauses = [_describe(project, rule, involved) for rule in rules[:_MOST_SHOWN]]
    if len(rules) > _MOST_SHOWN:
        clauses.append(f"and {len(rules) - _MOST_SHOWN} more, which the method exact may narrow down")
    beside = ", beside the tasks that are pinned or have started" if fixed_tasks(project) else ""
    if len(rules) == 1:
        return f"No schedule can keep this{beside}: {clauses[0]}. Loosen it."
    return f"No schedule can keep all of these{beside}: {'; '.join(clauses)}. Loosen one of them."


def _describe(project: Project, rule: Rule, involved: list[Task]) -> str:
    if rule.kind in ("lag", "max_lag"):
        return describe_lag(project, project.links[rule.position], rule.kind == "max_lag")
    if rule.kind == "resource":
        return _describe_resource(project.resources[rule.position], involved)
    task = project.tasks[rule.position]
    event = "starts" if rule.kind == "start_no_earlier" else "finishes"
    return f"{task.label} {event} no earlier than {show_moment(getattr(task, rule.kind))}"


def _describe_resource(resource: Resource, involved: list[Task]) -> str:
    clause = f"{resource.name} has a {'capacity' if resource.renewable else 'budget'} of {resource.capacity}"
    if resource.changes:
        clause = f"{resource.name} has a capacity that changes over time"
    needs = [
        f"{task.label} needs {task.demands[resource.id]}" for task in involved if resource.id in task.demands
    ]
    return f"{clause} ({', '.join(needs)})" if 0 < len(needs) <= _MOST_USERS else clause
