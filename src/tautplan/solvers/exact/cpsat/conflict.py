"""A small set of rules that leave no schedule, in the project's own words."""

from collections.abc import Callable

from tautplan.model.resource import Resource
from tautplan.model.task import Task
from tautplan.model.values import show_moment
from tautplan.solvers.exact.cpsat.model import Model
from tautplan.solvers.exact.cpsat.prover import Prover
from tautplan.solvers.exact.formulation import Formulation, Rule
from tautplan.solvers.rcpsp.max_lags.infeasibility import describe_lag

_WORK_TO_CONFIRM, _WORK_A_TRIAL = 5.0, 0.5
_MOST_SHOWN = 25
_MOST_USERS = 8


def confirm(formulation: Formulation, prover: Prover, report: Callable[[], None]) -> bool:
    """Whether CP-SAT too proves that there is no schedule."""
    answer = prover.solve(Model(formulation), lambda _: report(), _WORK_TO_CONFIRM)
    return answer.settled and answer.times is None


def _is_impossible(
    formulation: Formulation, prover: Prover, rules: list[Rule], report: Callable[[], None]
) -> bool:
    answer = prover.solve(Model(formulation, rules=set(rules)), lambda _: report(), _WORK_A_TRIAL)
    report()
    return answer.settled and answer.times is None


def _all_rules(formulation: Formulation) -> list[Rule]:
    """Resources come first, since each one that can be left out makes the later trials easier."""
    rules = [
        *(supply.rule for supply in formulation.supplies),
        *(time_lag.rule for time_lag in formulation.time_lags),
    ]
    return list(dict.fromkeys(rules))


def find_conflict(formulation: Formulation, prover: Prover, report: Callable[[], None]) -> list[Rule]:
    """The formulation must have no solution. Rules go, in ever smaller batches, while that stays proved."""
    rules = _all_rules(formulation)
    batch = len(rules)
    while batch > 1 and not prover.spent:
        batch, position = (batch + 1) // 2, 0
        while position < len(rules) and not prover.spent:
            others = rules[:position] + rules[position + batch :]
            if _is_impossible(formulation, prover, others, report):
                rules = others
            else:
                position += batch
    return rules


def explain(formulation: Formulation, rules: list[Rule]) -> str:
    involved = [formulation.project.task_by_id[task] for task in formulation.bound_by(set(rules))]
    clauses = [_describe(formulation, rule, involved) for rule in rules[:_MOST_SHOWN]]
    if len(rules) > _MOST_SHOWN:
        clauses.append(f"and {len(rules) - _MOST_SHOWN} more, which more time may narrow down")
    beside = ", beside the tasks that are pinned or have started" if formulation.fixed else ""
    if len(rules) == 1:
        return f"No schedule can keep this{beside}: {clauses[0]}. Loosen it."
    return f"No schedule can keep all of these{beside}: {'; '.join(clauses)}. Loosen one of them."


def _describe(formulation: Formulation, rule: Rule, involved: list[Task]) -> str:
    project = formulation.project
    if rule.kind in ("lag", "max_lag"):
        return describe_lag(project, formulation.links[rule.position], rule.kind == "max_lag")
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
