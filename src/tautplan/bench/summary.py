"""Results against the published values: for one instance, and for a set."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from statistics import fmean

from tautplan.bench.folder import Reference
from tautplan.bench.journal import Record

_STATUSES = ("optimal", "feasible", "late", "infeasible", "unknown", "failed")


def compared(row: Record, reference: Reference) -> Record:
    """The row with its distances in per cent, and any contradiction of the reference."""
    makespan = row.get("makespan")
    return row | {
        "best_known": reference.best_known,
        "above_critical_path": _above(makespan, _critical_path(row, reference)),
        "above_best_known": _above(makespan, reference.best_known),
        "violation": _violation(row, reference),
    }


def summarise(rows: Sequence[Record], references: Mapping[str, Reference]) -> Record:
    """Means are of each instance's percentage, over the instances that have one."""
    statuses = Counter(row["status"] for row in rows)
    distances = [row["above_best_known"] for row in rows if row["above_best_known"] is not None]
    schedules, seconds = (sum(row.get(key, 0) for row in rows) for key in ("schedules", "seconds"))
    return {
        "instances": len(rows),
        **{status: statuses[status] for status in _STATUSES},
        "above_critical_path": _mean(row["above_critical_path"] for row in rows),
        "above_best_known": _mean(distances),
        "with_best_known": sum(row["best_known"] is not None for row in rows),
        "at_or_below_best_known": sum(distance <= 0 for distance in distances),
        "below_best_known": sum(distance < 0 for distance in distances),
        "violations": sum(row["violation"] is not None for row in rows),
        "schedules": schedules,
        "seconds": round(seconds, 3),
        "schedules_per_second": round(schedules / seconds) if seconds else None,
        "published": _published(rows, references),
    }


def _published(rows: Sequence[Record], references: Mapping[str, Reference]) -> Record:
    columns: dict[str, list[tuple[float | None, float | None]]] = {}
    for row in rows:
        reference = references.get(row["file"], Reference())
        for name, makespan in {"best_known": reference.best_known, **reference.solvers}.items():
            if makespan is not None:
                distances = (
                    _above(makespan, _critical_path(row, reference)),
                    _above(makespan, reference.best_known),
                )
                columns.setdefault(name, []).append(distances)
    return {
        name: {
            "instances": len(found),
            "above_critical_path": _mean(first for first, _ in found),
            "above_best_known": _mean(second for _, second in found),
        }
        for name, found in columns.items()
    }


def _violation(row: Record, reference: Reference) -> str | None:
    makespan, best = row.get("makespan"), reference.best_known
    if makespan is not None and reference.infeasible:
        return "has a checked schedule, but the reference calls it infeasible"
    if makespan is not None and makespan < (reference.lower_bound or 0):
        return f"has a checked schedule below the reference's lower bound of {reference.lower_bound}"
    if best is not None and row["status"] == "infeasible":
        return f"is called infeasible, but the reference has a makespan of {best}"
    if best is not None and row.get("lower_bound", 0) > best:
        return f"has a lower bound above the best known makespan of {best}"
    return None


def _critical_path(row: Record, reference: Reference) -> float | None:
    return reference.critical_path or row.get("critical_path")


def _above(length: float | None, base: float | None) -> float | None:
    if length is not None and length == base:
        return 0.0
    return 100 * (length - base) / base if length is not None and base else None


def _mean(values: Iterable[float | None]) -> float | None:
    present = [value for value in values if value is not None]
    return fmean(present) if present else None
