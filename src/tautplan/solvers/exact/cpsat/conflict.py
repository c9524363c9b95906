"""A small set of rules that leave no schedule, in the project's own words."""

from collections.abc import Callable

from tautplan.model.resource import Resource
from tautplan.model.task import Task
from tautplan.model.values import show_moment
from tautplan.solvers.exact.cpsat.model import Model
from tautplan.solvers.exact.cpsat.prover import Prover
from tautplan.solvers.exact.formulation import Rule, Statement
from tautplan.solvers.rcpsp.max_lags.infeasibility import describe_lag

_WORK_TO_CONFIRM, _WORK_A_TRIAL = 5.0, 0.5
_MOST_SHOWN = 25
_MOST_USERS = 8


def confirm(statement: Statement, prover: Prover, report: Callable[[], None]) -> bool:
    """Whether CP-SAT too proves that there is no schedule."""
    answer = prover.solve(Model(statement), lambda _: report(), _WORK_TO_CONFIRM)
    return answer.settled and answer.times is None


def _is_impossible(
    statement: Statement, prover: Prover, rules: list[Rule], report: Callable[[], None]
) -> bool:
    answer = prover.solve(Model(statement, rules=set(rules)), lambda _: report(), _WORK_A_TRIAL)
    report()
    return answer.settled and answer.times is None


def _all_rules(statement: Statement) -> list[Rule]:
    """Resources come first, since each one that can be left out makes the later trials easier."""
    rules = [*(supply.rule for supply in statement.supplies), *(gap.rule for gap in statement.gaps)]
    return list(dict.fromkeys(rules))


def find_conflict(statement: Statement, prover: Prover, report: Callable[[], None]) -> list[Rule]:
    """The statement must have no solution. Rules go, in ever smaller batches, while that stays proved."""
    rules = _all_rules(statement)
    batch = len(rules)
    while batch > 1 and not prover.spent:
        batch, position = (batch + 1) // 2, 0
        while position < len(rules) and not prover.spent:
            others = rules[:position] + rules[position + batch :]
            if _is_impossible(statement, prover, others, report):
                rules = others
            else:
                position += batch
    return rules


def explain(statement: Statement, rules: list[Rule]) -> str:
    involved = [statement.project.task_by_id[task] for task in statement.bound_by(set(rules))]
    clauses = [_describe(statement, rule, involved) for rule in rules[:_MOST_SHOWN]]
    if len(rules) > _MOST_SHOWN:
        clauses.append(f"and {len(rules) - _MOST_SHOWN} more, which more time may narrow down")
    beside = ", beside the tasks that are pinned or have started" if statement.fixed else ""
    if len(rules) == 1:
        return f"No schedule can keep this{beside}: {clauses[0]}. Loosen it."
    return f"No schedule can keep all of these{beside}: {'; '.join(clauses)}. Loosen one of them."


def _describe(statement: Statement, rule: Rule, involved: list[Task]) -> str:
    project = statement.project
    if rule.kind in ("lag", "max_lag"):
        return describe_lag(project, statement.links[rule.position], rule.kind == "max_lag")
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
