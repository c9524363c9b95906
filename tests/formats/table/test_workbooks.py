import io
import zipfile
from datetime import datetime
from pathlib import Path

import pytest
from openpyxl.styles import Alignment

from tautplan import InputError
from tautplan.limits import MAX_UNPACKED_BYTES
from tests.formats.table.sheets import capacities, links, read, workbook

TASKS = [
    ["ID", "Name", "Duration", "Predecessors", "Rig"],
    [1, "Works"],
    [2, "Dig", 2, None, 2],
    [3, "Pour", 1, 2],
]


def test_tasks_capacities_and_indents_on_any_sheet():
    def indent(book):
        book["Plan"]["B3"].alignment = Alignment(indent=1)

    project = read(
        workbook(indent, Cover=[["Harbour"]], Plan=TASKS, Crews=[["Resource", "Capacity"], ["Rig", 3]])
    )
    assert (capacities(project), links(project)) == ({"Rig": 3}, [("2", "3", "FS", 0)])
    assert [task.parent for task in project.tasks] == [None, "1", None]


@pytest.mark.parametrize(
    ("place", "value", "message"),
    [
        ("D4", "#REF!", "row 4.*#REF!"),
        ("C4", "=C3+1", "row 4.*no saved value"),
        ("D4", 1.2, "row 4.*as text"),
        ("XFD1048576", "x", "reach too far"),
    ],
)
def test_cells_that_would_be_misread_are_refused(place, value, message):
    def edit(book):
        book["Plan"][place] = value

    with pytest.raises(InputError, match=message):
        read(workbook(edit, Plan=TASKS))


def test_a_workbook_that_unpacks_too_far_is_refused():
    data = bytearray(workbook(Plan=TASKS))
    size = data.index(b"PK\x01\x02") + 24
    data[size : size + 4] = (MAX_UNPACKED_BYTES + 1).to_bytes(4, "little")
    with pytest.raises(InputError, match="unpacks"):
        read(bytes(data))


def test_a_cut_workbook_is_refused():
    with pytest.raises(InputError, match="damaged"):
        read(workbook(Plan=TASKS)[:2000])


def test_ods():
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    rows = "".join(
        f"<table:table-row>{''.join(map(cell.format, row))}</table:table-row>"
        for row in (("Name", "Duration"), ("Dig", "2 days"))
    )
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f'<doc><table:table table:name="Plan">{rows}</table:table></doc>')
    assert read(buffer.getvalue()).tasks[0].duration == 2


def test_xls():
    project = read((Path(__file__).parent / "samples" / "plan.xls").read_bytes())
    assert [(task.name, task.duration) for task in project.tasks] == [("Façade", 2.5), ("Pour", 5)]
    assert (capacities(project), links(project)) == ({"Rig": 3}, [("1", "2", "FS", 0)])
    assert project.start == datetime(2027, 3, 1, 8)


def test_links_that_a_workbook_took_for_thousands():
    rows = [["ID", "Duration", "Predecessors"], [109, 1], [113, 1], [114, 1, 113109]]
    assert [link[0] for link in links(read(workbook(Plan=rows)))] == ["113", "109"]
