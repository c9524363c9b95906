"""P6's five levelling priorities on the model's scale."""

from tautplan.formats.xer.file.tables import Row
from tautplan.model.task import NORMAL_PRIORITY

_PRIORITIES = {"PT_Top": 900, "PT_High": 700, "PT_Normal": NORMAL_PRIORITY, "PT_Low": 300, "PT_Lowest": 100}


def priority_of(activity: Row) -> int:
    return _PRIORITIES.get(activity["priority_type"], NORMAL_PRIORITY)


def nearest_code(priority: int) -> str:
    """Any priority above or below the normal one stays so."""
    side = [
        code
        for code, value in _PRIORITIES.items()
        if (value - NORMAL_PRIORITY) * (priority - NORMAL_PRIORITY) > 0
    ]
    return min(side, key=lambda code: abs(_PRIORITIES[code] - priority), default="PT_Normal")


def project_bonuses(projects: list[Row]) -> list[int]:
    """A project's own priority, from 1 (first) to 100, breaks ties among its activities and others'."""
    ranks = [min(100, max(1, round(row.number("priority_num") or 10))) for row in projects]
    return [max(ranks) - rank for rank in ranks]
