"""What a result calls to show or write itself."""

from os import PathLike
from pathlib import Path

from tautplan.analysis.rows import task_rows as rows
from tautplan.errors import InputError
from tautplan.formats.files import prepare_output
from tautplan.formats.json.result_writer import to_dict
from tautplan.formats.registry import RESULT_WRITERS, load
from tautplan.model.values import as_path
from tautplan.result import Result

__all__ = ["can_write", "notebook_html", "rows", "to_dict", "write_result"]


def write_result(result: Result, path: str | PathLike[str], *, overwrite_input: bool = False) -> None:
    write = prepare_output(RESULT_WRITERS, as_path(path), result.project, overwrite_input)
    if not can_write(result, Path(path)):
        raise InputError(f"Cannot write {path}: the result is {result.status}, so it has no schedule.")
    write(result)


def can_write(result: Result, path: Path) -> bool:
    """Without a schedule there is only the status and its reason, which few formats can hold."""
    return result.schedule is not None or path.suffix.lower() in (".json", ".html")


def notebook_html(result: Result) -> str:
    page: str = load("report.notebook:notebook_html")(result)
    return page
