"""What the page says about the search, and the points of its chart."""

from tautplan.analysis.objective_words import NAMES, show_value
from tautplan.result import Result
from tautplan.search.run import Progress
from tautplan.wording import counted, show_number

Point = tuple[float, float, float]
"""The seconds, the objective's best value, and its lower bound."""


def search_history(result: Result) -> list[Point]:
    """Empty if the first schedule was the best, since two flat lines would say nothing."""
    if result.schedule is None:
        return []
    points = [point for each in result.history if (point := _point(result, each.seconds, each))]
    last = _point(result, result.seconds, result)
    return [*points, last] if last and any(point[1] != last[1] for point in points) else []


def _point(result: Result, seconds: float, state: Progress | Result) -> Point | None:
    if result.objective == "makespan":
        return None if state.makespan is None else (seconds, state.makespan, state.lower_bound)
    return None if state.value is None else (seconds, state.value, state.value_bound)


def describe_search(result: Result) -> str:
    if (last := _point(result, result.seconds, result)) is None or not result.project.tasks:
        return ""
    name, (_, value, bound) = NAMES[result.objective], last
    if history := search_history(result):
        change = f"from {show_number(history[0][1])} to {show_value(result, value)}"
        found = f"The search took the {name} {change}, in {counted(result.schedules, 'schedule')}."
    else:
        found = f"The first schedule, with a {name} of {show_value(result, value)}, "
        tried = f"{result.schedules:,} schedules in {result.seconds:.2f} s"
        searched = result.status != "optimal" and result.schedules > 1
        found += f"stayed the best, though the search tried {tried}." if searched else "is the answer."
    if result.status == "optimal":
        return f"{found} It is proved that no better one exists."
    others = "schedule that keeps every deadline" if result.late else "schedule"
    return f"{found} No {others} can get below {show_value(result, bound)}."
