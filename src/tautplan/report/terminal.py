"""A result on one screen: the answer, a compact chart, and how to get more."""

from rich.console import Console
from rich.text import Text

from tautplan.report import summary
from tautplan.report.terminal_chart import chart_lines
from tautplan.report.text import literal, printable
from tautplan.result import Result

__all__ = ["literal", "print_result", "printable"]

_STATUS_STYLES = {"optimal": "bold green", "feasible": "bold"}
_LABEL_WIDTH = 12
_MOST_LATE = 5
_USUAL_HEIGHT, _MOST_HEIGHT, _LEAST_CHART_HEIGHT = 24, 44, 8


def print_result(result: Result, console: Console, why: str = "tautplan explain FILE TASK") -> None:
    """Print the result. Its warnings are left to the caller, since they belong on standard error."""
    answer, hints = _answer(result, console), _hints(result, console, why)
    chart: list[Text] = []
    if result.schedule:
        height = min(console.height, _MOST_HEIGHT) if console.is_terminal else _USUAL_HEIGHT
        used = sum(-(-line.cell_len // console.width) or 1 for line in answer + hints)
        # Two lines set the chart off, and one is left for the prompt.
        room = max(_LEAST_CHART_HEIGHT, height - used - 3)
        chart = [Text(), *chart_lines(result, console, room), Text()]
    for line in answer + chart + hints:
        line.rstrip()
        console.print(line, soft_wrap=True)


def _answer(result: Result, console: Console) -> list[Text]:
    def line(label: str, value: str, style: str = "", detail: str = "") -> Text:
        note = literal(f" ({detail})" if detail else "", console)
        return Text.assemble(label.ljust(_LABEL_WIDTH), literal(value, console, style), note)

    status_style = _STATUS_STYLES.get(result.status, "bold red")
    styles = {"Status": status_style, "Overload": "bold red"}
    lines = [
        line(label, value, styles.get(label, "bold"), detail)
        for label, value, detail in summary.facts(result)
    ]
    if result.reason:
        lines.append(line("Reason", result.reason))
    lines += [line("Missed", finding.message, "red") for finding in result.late[:_MOST_LATE]]
    if (more := len(result.late) - _MOST_LATE) > 0:
        lines.append(line("Missed", f"{more:,} more; --json and -o report.html name them all.", "red"))
    return [*lines, line("Search", summary.effort(result))]


def _hints(result: Result, console: Console, why: str) -> list[Text]:
    if not result.schedule:
        return []
    more = "More: -o report.html, -o schedule.xlsx, --json"
    if result.status != "optimal" and not summary.keeps_saved_dates(result):
        more += "; --time-limit S searches longer"
    return [literal(line, console, "dim") for line in (more, f"Why a task waits: {why}")]
