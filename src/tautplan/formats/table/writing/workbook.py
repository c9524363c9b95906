"""Write a workbook: tasks, resources, settings, and for a result its summary."""

import io
from datetime import date, datetime
from typing import Any

from xlsxwriter import Workbook

from tautplan.formats.table.sheets.cells import Cell, as_text
from tautplan.formats.table.values.lists import spell_name
from tautplan.formats.table.writing.cell_text import CellText
from tautplan.formats.table.writing.columns import Columns, all_columns, own_week, settings
from tautplan.formats.write_warning import warn_of_loss
from tautplan.model.loads import load_steps, resource_uses
from tautplan.model.project import Project
from tautplan.model.schedule import Schedule, to_slots
from tautplan.model.task import Task
from tautplan.model.values import MILLIONTHS
from tautplan.result import Result

_CREATED = datetime(2001, 1, 1)  # Fixed, so that the same result gives the same bytes.
_DEEPEST_GROUP = 7
_LONGEST_TEXT = 32_767
_WIDEST = {"name": 50, "why": 90}
_HEADER = {"bold": True, "font_color": "white", "bg_color": "#1F3864", "valign": "vcenter"}
_CRITICAL = {"font_color": "#9C0006", "bg_color": "#FFE3E0"}


def write_workbook(content: Project | Result) -> bytes:
    project, columns = all_columns(content, resource_weeks=True)
    buffer = io.BytesIO()
    with Workbook(buffer, {"in_memory": True}) as workbook:
        workbook.set_properties({"created": _CREATED})
        book = _Book(workbook)
        book.add_tasks(project, columns)
        if project.resources:
            schedule = None if isinstance(content, Project) else content.schedule
            book.add_table("Resources", _resources(project, schedule))
        if isinstance(content, Result):
            book.add_pairs("Summary", _summary(content))
        named: Columns = {"project_name": [project.name], **settings(project, columns)}
        book.add_pairs("Settings", [(_title(name), value) for name in named for value in named[name]])
    if book.cut:
        warn_of_loss(f"A cell holds {_LONGEST_TEXT:,} characters, so {book.cut} were cut; write CSV.")
    return buffer.getvalue()


class _Book:
    """A workbook while it is being written."""

    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self._formats: dict[tuple[Any, ...], Any] = {}
        self.cut = 0

    def add_tasks(self, project: Project, columns: Columns) -> None:
        depths = [_depth(project, task) for task in project.tasks]
        styles = [{"bold": task.id in project.children} for task in project.tasks]
        sheet = self._table("Tasks", columns, styles, depths)
        sheet.freeze_panes(1, 2)
        sheet.outline_settings(True, False, True, False)
        for row, depth in enumerate(depths, 1):
            if depth:
                sheet.set_row(row, None, None, {"level": min(depth, _DEEPEST_GROUP)})
        if "critical" in columns:
            column = list(columns).index("critical")
            rule = {"type": "cell", "criteria": "==", "value": '"yes"', "format": self._format(_CRITICAL)}
            sheet.conditional_format(1, column, len(depths), column, rule)

    def add_table(self, name: str, columns: Columns) -> None:
        height = len(next(iter(columns.values())))
        self._table(name, columns, [{}] * height, [0] * height).freeze_panes(1, 0)

    def add_pairs(self, name: str, pairs: list[tuple[str, Cell]]) -> None:
        sheet = self._workbook.add_worksheet(name)
        sheet.set_column(0, 0, 26)
        sheet.set_column(1, 1, 100)
        for row, (label, value) in enumerate(pairs):
            self._write(sheet, (row, 0), label, {"bold": True, "valign": "top"})
            self._write(sheet, (row, 1), value, {"align": "left", "text_wrap": True})

    def _table(self, name: str, columns: Columns, styles: list[dict[str, bool]], depths: list[int]) -> Any:
        sheet = self._workbook.add_worksheet(name)
        for column, (header, cells) in enumerate(columns.items()):
            self._write(sheet, (0, column), _title(header), _HEADER)
            indents = depths if header == "name" else [0] * len(cells)
            widths = (len(as_text(cell)) + 2 * indents[row] for row, cell in enumerate(cells[:2000]))
            width = max([len(header) + 3, *widths]) + 1
            sheet.set_column(column, column, min(width, _WIDEST.get(header, 32)))
            for row, cell in enumerate(cells):
                if cell != "":
                    style = {**styles[row], "indent": indents[row]} if indents[row] else styles[row]
                    self._write(sheet, (row + 1, column), cell, style)
        sheet.autofilter(0, 0, len(styles), len(columns) - 1)
        sheet.set_landscape()
        sheet.repeat_rows(0)
        return sheet

    def _write(self, sheet: Any, place: tuple[int, int], cell: Cell, style: dict[str, Any]) -> None:
        """Text is written as text, so that nothing becomes a formula or a link."""
        if isinstance(cell, str):
            self.cut += len(cell) > _LONGEST_TEXT
            # Text in the shape of the library's own rich text would be written unescaped.
            text = f"{cell} " if cell.startswith("<r>") and cell.endswith("</r>") else cell
            own = {**style, "num_format": "@"} if len(text) < 256 else style
            sheet.write_string(*place, text[:_LONGEST_TEXT], self._format(own))
        elif isinstance(cell, date):
            pattern = "yyyy-mm-dd hh:mm" if isinstance(cell, datetime) else "yyyy-mm-dd"
            sheet.write_datetime(*place, cell, self._format({**style, "num_format": pattern}))
        else:
            own = style if cell == int(cell) else {**style, "num_format": "0.0##"}
            sheet.write_number(*place, cell, self._format(own))

    def _format(self, style: dict[str, Any]) -> Any:
        if (items := tuple(style.items())) not in self._formats:
            self._formats[items] = self._workbook.add_format(style)
        return self._formats[items]


def _title(name: str) -> str:
    """Our own headers are in lower case with underscores; the user's mostly are not, and stay."""
    return "ID" if name == "id" else name.replace("_", " ").capitalize() if name.islower() else name


def _depth(project: Project, task: Task) -> int:
    return 0 if task.parent is None else 1 + _depth(project, project.task_by_id[task.parent])


def _resources(project: Project, schedule: Schedule | None) -> Columns:
    resources = project.resources
    columns: Columns = {
        "resource": list(CellText(project).resource_names.values()),
        "capacity": ["unlimited" if each.peak_capacity is None else each.peak_capacity for each in resources],
        "type": ["work" if each.renewable else "budget" for each in resources],
        "calendar": [own_week(project, each.calendar) for each in resources],
        "skills": [";".join(map(spell_name, each.skills)) for each in resources],
        "rate": [each.rate or "" for each in resources],
    }
    if schedule is not None:
        uses = resource_uses(project, to_slots(project, schedule))
        columns["peak_load"], columns["work_to_do"] = [], []
        for resource in resources:
            own = uses.get(resource.id, [])
            peak = max((step.load for step in load_steps(project, resource, own)), default=0) / MILLIONTHS
            work = sum((end - start) * units for start, end, units, _ in own) / MILLIONTHS
            columns["peak_load"].append(peak if resource.renewable else "")
            columns["work_to_do"].append(work / project.clock.ticks_per_unit if resource.renewable else "")
    return {name: cells for name, cells in columns.items() if any(cell != "" for cell in cells)}


def _summary(result: Result) -> list[tuple[str, Cell]]:
    unit = "working days" if result.project.dated else "periods"
    unlevelled = max((place.finish for place in (result.unlevelled or {}).values()), default=None)
    pairs: list[tuple[str, Cell | None]] = [
        ("Project", result.project.name),
        ("Status", result.status),
        ("Start", result.start),
        ("Finish", result.finish),
        ("Unlevelled finish", unlevelled),
        (f"Makespan, {unit}", result.makespan),
        (f"Lower bound, {unit}", result.lower_bound),
        (f"Critical path, {unit}", result.critical_path),
        ("Method", result.method),
        ("Seed", str(result.seed)),
        *(("Late", finding.message) for finding in result.late),
        *(("Warning", warning) for warning in result.warnings),
        *(("Assumption", note) for note in result.project.notes),
    ]
    return [(label, value) for label, value in pairs if value is not None]
