"""The work breakdown structure as summary tasks, in the order in which P6 shows it."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from tautplan.formats.xer.file.tables import Row, grouped
from tautplan.formats.xer.reading.activities import Activity, Kind
from tautplan.formats.xer.reading.ids import Ids
from tautplan.formats.xer.reading.projects import P6Project
from tautplan.formats.xer.reading.tasks import TaskMaker
from tautplan.limits import MAX_OUTLINE_DEPTH
from tautplan.model.task import Task

_TOP = ""


class Outline:
    """One project's tasks under one summary. Nodes without activities are left out."""

    def __init__(self, project: P6Project, nodes: Sequence[Row], maker: TaskMaker, ids: Ids) -> None:
        self._project = project
        self._maker = maker
        self._ids = ids
        self._root = next((row for row in nodes if row["proj_node_flag"] == "Y"), None)
        self._nodes = {row["wbs_id"]: row for row in nodes if row is not self._root}
        self._below: dict[str, list[Row]] = {}
        self._activities: dict[str, list[Activity]] = {}

    def tasks(self, activities: Sequence[Activity], earliest: datetime | None) -> Iterator[Task]:
        """`earliest` is given where this project may start only later than others."""
        for activity in activities:
            self._activities.setdefault(self._key(activity.row["wbs_id"]), []).append(activity)
        for parent, rows in grouped(self._filled_nodes(), "parent_wbs_id").items():
            self._below.setdefault(self._key(parent), []).extend(rows)
        path = f"WBS {self._project.code}"
        top = Task(
            self._ids.claim(path),
            name=self.name,
            start_no_earlier=earliest,
            deadline=self._project.row.date("plan_end_date"),
        )
        yield top
        yield from self._content(_TOP, top.id, path)

    @property
    def name(self) -> str:
        return (self._root and self._root.text("wbs_name")) or self._project.code

    def _key(self, wbs_id: str) -> str:
        return wbs_id if wbs_id in self._nodes else _TOP

    def _filled_nodes(self) -> Iterator[Row]:
        filled: dict[str, Row] = {}
        for key in self._activities:
            for depth in range(1, MAX_OUTLINE_DEPTH):
                if key == _TOP:
                    break
                row = filled[key] = self._nodes[key]
                key = self._key(row["parent_wbs_id"])
                if depth == MAX_OUTLINE_DEPTH - 1:
                    problem = f"puts the node under itself, or beyond the limit of {MAX_OUTLINE_DEPTH} levels"
                    raise row.fault("parent_wbs_id", f"{problem}; correct it")
        return (row for key, row in self._nodes.items() if key in filled)

    def _content(self, key: str, parent: str, path: str) -> Iterator[Task]:
        """A WBS summary activity spans all else in its node, so it becomes the summary of that."""
        activities = sorted(self._activities.get(key, ()), key=lambda each: each.row["task_code"])
        nodes = sorted(self._below.get(key, ()), key=lambda row: row.number("seq_num") or 0)
        summaries = [each for each in activities if each.kind is Kind.WBS_SUMMARY]
        if nodes or len(summaries) < len(activities):
            activities = [each for each in activities if each.kind is not Kind.WBS_SUMMARY]
            for summary in summaries:
                yield Task(summary.id, 0, summary.demands, name=summary.row.text("task_name"), parent=parent)
                parent = summary.id
        for activity in activities:
            yield self._maker.task(activity, parent)
        for row in nodes:
            code = f"{path}.{row.text('wbs_short_name') or row['wbs_id']}"
            node = Task(self._ids.claim(code), name=row.text("wbs_name"), parent=parent)
            yield node
            yield from self._content(row["wbs_id"], node.id, code)
