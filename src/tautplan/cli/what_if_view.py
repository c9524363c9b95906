"""The answer of what-if as text and as JSON."""

from collections.abc import Iterator
from typing import Any

from rich.cells import cell_len

from tautplan.analysis.scenarios.what_if import Scenario, WhatIf
from tautplan.bench.many import placement_rows
from tautplan.formats.json.document import FORMAT_VERSION, plain
from tautplan.report.summary import show_finish, show_length
from tautplan.report.text import printable
from tautplan.result import Result
from tautplan.wording import counted, show_number


def what_if_lines(answer: WhatIf, first: Result) -> Iterator[str]:
    """`first` is the result that the scenarios started from."""
    base = answer.base
    if base.schedule is None:
        yield f"As it stands the project has no schedule. {base.reason}"
    else:
        yield f"As it stands the project {_ends(base)} ({base.status})."
    if first.schedule is not None and first.finish != base.finish:
        yield f"Further search found that without any added unit; the first schedule {_ends(first)}."
    if answer.scenarios:
        yield from ("", *_table(answer))
    elif base.schedule is not None:
        yield "No resource holds a task back, so more units save no time."
    if any(each.saving and each.saving > 0 and not each.proved for each in answer.scenarios):
        yield "* Not proved: an equal search without the unit did not find it, but a longer one might."
    if answer.scenarios and not any(each.saving for each in answer.scenarios) and answer.finish_by is None:
        yield "No single unit saves time. Several together may: try --finish-by."
    if answer.untried:
        yield f"Not tried: {counted(len(answer.untried), 'lesser resource')}. Name any with --resource."
    if answer.finish_by is not None:
        yield from ("", *_plan(answer, show_finish(answer.finish_by).removesuffix(" 24:00")))


def capacity_flags(scenario: Scenario) -> str:
    """The raised capacities as other commands take them. One that changes over time has no such flag."""
    parts = []
    for resource_id, units in scenario.added.items():
        resource = scenario.result.project.resource_by_id[resource_id]
        flag = f'--capacity "{resource.name}={resource.capacity:.12g}"'
        parts.append(f"({resource.name} +{units} at all times)" if resource.changes else flag)
    return " ".join(parts)


def what_if_document(answer: WhatIf) -> dict[str, Any]:
    document = {"format_version": FORMAT_VERSION, "unit": answer.base.unit, "base": _outcome(answer.base)}
    document |= {"scenarios": list(map(_scenario, answer.scenarios)), "untried": list(answer.untried)}
    if answer.finish_by is not None:
        document |= {"finish_by": plain(answer.finish_by), "plan": answer.plan and _scenario(answer.plan)}
    if reason := answer.reason or answer.base.reason:
        document["reason"] = reason
    return document | {"warnings": list(answer.base.warnings)}


def _ends(result: Result) -> str:
    assert result.finish is not None and result.makespan is not None
    if result.project.dated:
        return f"finishes on {show_finish(result.finish)}"
    return f"takes {show_length(result, result.makespan)}"


def _table(answer: WhatIf) -> Iterator[str]:
    base = answer.base
    rows = [["Resource", "Capacity", "Saves", "Finish" if base.project.dated else "Makespan"]]
    rows[0] += ["Deadlines missed"] if base.late else []
    priced = any(each.cost_per_saving is not None for each in answer.scenarios)
    rows[0] += [f"Cost of a {base.unit} saved"] if priced else []
    for scenario in answer.scenarios:
        ((resource_id, units),) = scenario.added.items()
        result, saving = scenario.result, scenario.saving or 0
        saves = (
            show_length(base, saving) + "*" * (saving > 0 and not scenario.proved) if saving else "nothing"
        )
        name = printable(base.project.resource_by_id[resource_id].name)
        rows.append([name, _raise(base, resource_id, units), saves, show_finish(result.finish or 0)])
        rows[-1] += [f"{len(base.late)} to {len(result.late)}"] if base.late else []
        price = scenario.cost_per_saving
        rows[-1] += ["" if price is None else show_number(price)] if priced else []
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (cell + " " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True))
        yield "  ".join(cells).rstrip()


def _raise(base: Result, resource_id: str, units: int) -> str:
    resource = base.project.resource_by_id[resource_id]
    if resource.changes or resource.capacity is None:
        return f"+{units:,} at all times"
    return f"{show_number(resource.capacity)} to {show_number(resource.capacity + units)}"


def _plan(answer: WhatIf, target: str) -> Iterator[str]:
    if answer.plan is None:
        yield f"To finish by {target}: {answer.reason}"
    elif not answer.plan.added:
        yield f"To finish by {target}, nothing needs to be added."
    else:
        yield f"To finish by {target}, add:"
        for resource_id, units in answer.plan.added.items():
            resource = answer.base.project.resource_by_id[resource_id]
            change = "at all times" if resource.changes else f"({_raise(answer.base, resource_id, units)})"
            yield f"  {units:,} of {resource.name} {change}"
        yield f"The project then {_ends(answer.plan.result)}. -o FILE writes that schedule."
        if (cost := answer.plan.cost) is not None and (price := answer.plan.cost_per_saving) is not None:
            each = f"{show_number(abs(price))} for each {answer.base.unit} saved"
            yield f"That costs {show_number(abs(cost))} {'more' if cost >= 0 else 'less'}: {each}."
        yield from (finding.message for finding in answer.plan.result.late)


def _scenario(scenario: Scenario) -> dict[str, Any]:
    resources = scenario.result.project.resource_by_id
    added = [
        {"id": each, "name": resources[each].name, "units": units} for each, units in scenario.added.items()
    ]
    figures = {name: getattr(scenario, name) for name in ("saving", "proved", "cost", "cost_per_saving")}
    return {"added": added} | figures | _outcome(scenario.result)


def _outcome(result: Result) -> dict[str, Any]:
    """With `tasks`, this is a schedule that `tautplan check` reads."""
    fields = {name: plain(getattr(result, name)) for name in ("status", "makespan", "lower_bound", "finish")}
    return fields | {"tasks": placement_rows(result.schedule) if result.schedule else []}
