"""A benchmark's rows and summary as text."""

from collections.abc import Iterator

from tautplan.bench.journal import Record
from tautplan.wording import counted, show_number

_COLUMNS = {
    "makespan": "makespan",
    "lower_bound": "bound",
    "best_known": "best",
    "above_critical_path": "% > CP",
    "above_best_known": "% > best",
    "schedules": "schedules",
    "seconds": "seconds",
}
_TWO_PLACES = ("above_critical_path", "above_best_known", "seconds")
_LABEL_WIDTH = 30


class BenchTable:
    """Its widths are known before the first row, so that rows can be printed as they arrive."""

    def __init__(self, names: list[str]) -> None:
        self._width = max(map(len, ["file", *names]))

    def header(self) -> str:
        return self._join("file", "status", list(_COLUMNS.values()))

    def line(self, row: Record) -> str:
        if row["status"] == "failed":
            return f"{self._join(row['file'], 'failed', [])} {row['error']}"
        line = self._join(row["file"], row["status"], [_cell(key, row[key]) for key in _COLUMNS])
        return f"{line}  ! {row['violation']}" if row["violation"] else line

    def _join(self, name: str, status: str, cells: list[str]) -> str:
        widths = (max(6, len(title)) for title in _COLUMNS.values())
        numbers = (cell.rjust(width) for cell, width in zip(cells, widths, strict=False))
        return " ".join([name.ljust(self._width), status.ljust(10), *numbers])


def summary_lines(summary: Record) -> Iterator[str]:
    statuses = [f"{summary['optimal']:,} proved optimal", f"{summary['feasible']:,} feasible"]
    statuses += [
        f"{summary[key]:,} {key}" for key in ("late", "infeasible", "unknown", "failed") if summary[key]
    ]
    yield f"{counted(summary['instances'], 'instance')}: {', '.join(statuses)}"
    if summary["with_best_known"]:
        yield (
            f"At or below best known: {summary['at_or_below_best_known']} of {summary['with_best_known']} "
            f"({summary['below_best_known']:,} below). Violations: {summary['violations']:,}"
        )
    if summary["schedules_per_second"] is not None:
        yield (
            f"{counted(summary['schedules'], 'schedule')} in {summary['seconds']:,.2f} s of search: "
            f"{summary['schedules_per_second']:,} a second"
        )
    yield ""
    yield f"{'mean % above':<{_LABEL_WIDTH}} critical path  best known  instances"
    solved = summary["optimal"] + summary["feasible"] + summary["late"]
    published = {f"{name} (published)": means for name, means in summary["published"].items()}
    for label, means in {"tautplan": summary | {"instances": solved}, **published}.items():
        path, best = (_cell(key, means[key]) for key in ("above_critical_path", "above_best_known"))
        yield f"{label:<{_LABEL_WIDTH}} {path:>13} {best:>11} {means['instances']:>10,}"


def _cell(key: str, value: float | None) -> str:
    return "-" if value is None else f"{value:.2f}" if key in _TWO_PLACES else show_number(value)
