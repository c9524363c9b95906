"""What the page says about the search, and the points of its chart."""

from tautplan.report.summary import show_length
from tautplan.result import Result
from tautplan.wording import counted, show_number

Point = tuple[float, float | None, float]
"""The seconds, the best makespan and the lower bound."""


def search_history(result: Result) -> list[Point]:
    """Empty if the first schedule was the best, since two flat lines would say nothing."""
    if not _improved(result):
        return []
    points = [(each.seconds, each.makespan, each.lower_bound) for each in result.history]
    return [*points, (result.seconds, result.makespan, result.lower_bound)]


def describe_search(result: Result) -> str:
    if result.makespan is None or not result.project.tasks:
        return ""
    length = show_length(result, result.makespan)
    if _improved(result):
        first = show_number(result.history[0].makespan or 0)
        found = f"The search went from {first} to {length} in {counted(result.schedules, 'schedule')}."
    elif result.status == "optimal" or result.schedules < 2:
        found = f"The first schedule, of {length}, is the answer."
    else:
        tried = f"{result.schedules:,} schedules in {result.seconds:.2f} s"
        found = f"The first schedule, of {length}, stayed the best, though the search tried {tried}."
    if result.status == "optimal":
        return f"{found} It is proved that no better one exists."
    bound = show_length(result, result.lower_bound)
    if result.late:
        return f"{found} A schedule that kept every deadline would take at least {bound}."
    return f"{found} No schedule can take less than {bound}."


def _improved(result: Result) -> bool:
    return bool(result.history) and result.makespan not in (None, result.history[0].makespan)
