"""Write the result JSON."""

from typing import Any

from tautplan.analysis.rows import task_rows
from tautplan.formats.json.document import FORMAT_VERSION, dump, plain
from tautplan.result import Result

_FIELDS = ("status", "makespan", "lower_bound", "critical_path", "unit", "method", "seed", "schedules")
_TIMES = ("start", "finish", "unlevelled_start", "unlevelled_finish")


def to_dict(result: Result) -> dict[str, Any]:
    document: dict[str, Any] = {"format_version": FORMAT_VERSION}
    document |= {name: getattr(result, name) for name in _FIELDS}
    document |= {name: getattr(result, name) for name in ("objective", "value", "value_bound")}
    if result.finish_by is not None:
        document["finish_by"] = plain(result.finish_by)
    document["seconds"] = round(result.seconds, 4)
    if result.project.dated:
        document |= {"start": plain(result.start), "finish": plain(result.finish)}
    if result.reason:
        document["reason"] = result.reason
    if result.late:
        document["late"] = [{"tasks": list(each.tasks), "message": each.message} for each in result.late]
    document["warnings"] = list(result.warnings)
    document["tasks"] = rows = task_rows(result)
    for row in rows if result.project.dated else ():
        for name in _TIMES:
            row[name] = row[name].isoformat()
    return document


def write_result(result: Result) -> bytes:
    return dump(to_dict(result)).encode()
