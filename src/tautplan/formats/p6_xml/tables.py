"""The elements of a P6 XML file as XER tables, whose messages name the lines and elements of the XML."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from typing import cast

from lxml.etree import _Element as Element

from tautplan.errors import InputError
from tautplan.formats.p6_xml.schema import CODES, FLAGS, LENIENT_CODES, TABLES
from tautplan.formats.xer.file.tables import DAY_ZERO, XerFile
from tautplan.formats.xml_tree import local_name
from tautplan.model.calendar import DAY

_WEEKDAYS = ("sunday", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday")
_TIME = re.compile(r"(\d\d?):([0-5]\d)(?::[\d.]+)?")
_CONTROLS = re.compile("[\0-\x1f\x7f]+")

_Record = tuple[str, Element, dict[str, str]]
"""The kind of a row, the element that holds its values, and those that it gets from elsewhere."""


class XmlTables(XerFile):
    """A P6 XML file. Baselines are other elements than projects, and so are left out."""

    def __init__(self, root: Element) -> None:
        rows: dict[str, list[tuple[str, int]]] = {kind: [] for kind in TABLES}
        for kind, element, given in _records(root):
            rows[kind].append((_row(kind, element, given), cast(int, element.sourceline)))
        lines, self._offsets, self._lines = ["ERMHDR\n"], [0], [1]
        for kind, table in TABLES.items():
            header = f"%T\t{table.name}\n" + "\t".join(["%F", *table.fields]) + "\n"
            for line, number in [(header, 1), *rows[kind]]:
                self._offsets.append(self._offsets[-1] + len(lines[-1]))
                self._lines.append(number)
                lines.append(line)
        super().__init__("".join([*lines, "%E\n"]))
        self.decimal = ","  # XML never groups digits, so a comma is some program's decimal point.

    def place(self, offset: int) -> str:
        return f"Line {self._lines[bisect_right(self._offsets, offset) - 1]}"

    def field_label(self, table: str, field: str) -> str:
        kind = next(kind for kind, schema in TABLES.items() if schema.name == table)
        return f"{kind}/{next(iter(TABLES[kind].fields[field]), field)}"


def _records(root: Element) -> Iterator[_Record]:
    rated = {_texts(rate).get("ResourceObjectId") for rate in _children(root, "ResourceRate")}
    for element in root:
        kind = local_name(element)
        if kind == "Project":
            yield from _project_records(element)
        elif kind in TABLES:
            yield kind, element, {}
        if kind == "Resource" and _texts(element).get("ObjectId") not in rated:
            yield "ResourceRate", element, {}  # Some programs put the one rate in the resource.


def _project_records(project: Element) -> Iterator[_Record]:
    own = _texts(project)
    key = own.get("ObjectId") or own.get("Id") or str(project.sourceline)
    external = FLAGS.get(project.get("external", "")) == "Y"
    yield "Project", project, {"proj_id": key, "export_flag": "N" if external else "Y"}
    yield "WBS", project, {"wbs_id": f"project {key}", "proj_id": key, "proj_node_flag": "Y"}
    for element in project:
        if (kind := local_name(element)) in TABLES and kind != "Project":
            given = {"proj_id": key, "schedoptions_id": key}
            if kind == "WBS" and (texts := _texts(element)).get("ParentObjectId") == texts.get("ObjectId"):
                given["parent_wbs_id"] = ""
            yield kind, element, given
        if kind == "ScheduleOptions":
            for resource in re.findall(r"\d+", _texts(element).get("ResourceList", "")):
                yield "ResourceList", element, {"schedoptions_id": key, "rsrc_id": resource}


def _row(kind: str, element: Element, given: dict[str, str]) -> str:
    texts = _texts(element)
    if kind == "ResourceCurve":
        texts |= {
            name: text for values in _children(element, "Values") for name, text in _texts(values).items()
        }
    elif kind == "Calendar":
        given = given | {"clndr_data": _calendar_data(element)}
    cells = ["%R"]
    for field, names in TABLES[kind].fields.items():
        name = next((name for name in names if name in texts), None)
        if field in given or name is None:
            cells.append(given.get(field, ""))
        elif (cell := _cell(field, texts[name])) is not None:
            cells.append(cell)
        else:
            known = ", ".join(code.capitalize() for code in CODES[field] if len(code) > 1)
            raise InputError(
                f'Line {element.sourceline}: {kind}/{name} "{texts[name][:60]}" is not known; '
                f"use one of {known}."
            )
    return "\t".join(cells) + "\n"


def _cell(field: str, text: str) -> str | None:
    """None for a code that is not known."""
    if field in CODES:
        return CODES[field].get(text.lower())
    if field in LENIENT_CODES:
        return LENIENT_CODES[field].get(text.lower(), "")
    if field.endswith("_flag"):
        return FLAGS.get(text.lower(), "")
    if "_date" in field:
        return re.sub(r"(?<=:\d\d)(?:Z|[-+]\d\d:\d\d)$", "", text)
    return text.replace('"', '""')


def _calendar_data(calendar: Element) -> str:
    """The nested records in which XER keeps a calendar. A damaged entry stays so, to be warned of."""

    def record(name: object, values: str = "", children: object = "") -> str:
        return f"(0||{name}({values})({children}))"

    def shifts(day: Element) -> list[str]:
        times = [texts for work in _children(day, "WorkTime") if (texts := _texts(work))]
        return [f"s|{_time(each.get('Start'))}|f|{_time(each.get('Finish'), last=True)}" for each in times]

    def hours(spans: list[str]) -> str:
        return "".join(record(0, span) for span in spans)

    week, exceptions = [], []
    for day in _children(calendar, "StandardWorkWeek", "StandardWorkHours"):
        if (name := _texts(day).get("DayOfWeek", "").lower()) in _WEEKDAYS:
            week.append(record(_WEEKDAYS.index(name) + 1, "", hours(shifts(day))))
    for day in _children(calendar, "HolidayOrExceptions", "HolidayOrException"):
        number, spans = "", shifts(day)
        with suppress(ValueError):
            number = str((date.fromisoformat(_texts(day).get("Date", "")[:10]) - DAY_ZERO).days)
        # In an exception, P6 takes the whole day for a holiday.
        exceptions.append(record(0, f"d|{number}", "" if spans == ["s|00:00|f|00:00"] else hours(spans)))
    return record("DaysOfWeek", "", "".join(week)) + record("Exceptions", "", "".join(exceptions))


def _time(text: str | None, *, last: bool = False) -> str:
    """P6 gives a shift's last minute, such as 16:59, where other programs give its end."""
    if not (match := _TIME.fullmatch(text or "")) or int(match[1]) > 24:
        return "?"
    minutes = int(match[1]) * 60 + int(match[2])
    minutes += last and minutes % 5 == 4
    return f"{minutes % DAY // 60:02}:{minutes % 60:02}"


def _children(element: Element, *path: str) -> list[Element]:
    found = [element]
    for name in path:
        found = [child for each in found for child in each if local_name(child) == name]
    return found


def _texts(element: Element) -> dict[str, str]:
    """The text of each child that has any, on one line."""
    texts = ((child, (child.text or "").strip()) for child in element)
    return {local_name(child): _CONTROLS.sub(" ", text) for child, text in texts if text}
