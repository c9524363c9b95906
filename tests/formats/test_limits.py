"""Past each limit comes a clear refusal, within a cap on memory and processor time."""

import json
import subprocess
import sys
import zipfile

import pytest

from tautplan import limits
from tests.cli.running import COMMAND
from tests.formats.mspdi.plans import exception, plan, standard, tag, task

resource = pytest.importorskip("resource")
MEMORY, SECONDS = 400 * 2**20, 10


def project(*tasks, **more):
    return json.dumps({"tasks": list(tasks), **more})


def huge_file(path):
    with path.open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)


def packed_workbook(path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        book.writestr("xl/workbook.xml", "<workbook/>")
        with book.open("xl/worksheets/sheet1.xml", "w") as sheet:
            for _ in range(limits.MAX_UNPACKED_BYTES // 2**20 + 1):
                sheet.write(b" " * 2**20)


def many_elements(path):
    path.write_text(f"<Project>{'<a/>' * limits.MAX_XML_ELEMENTS}</Project>")


FOR_EVER = tag("Exceptions", *[exception("0002-01-01", "9999-12-31")] * 3)
DEEP = limits.MAX_XML_DEPTH + 1
OUTLINE = [{"id": level + 1, "parent": level or None} for level in range(limits.MAX_OUTLINE_DEPTH + 2)]
LONGEST = [
    {"id": job, "duration": limits.MAX_NUMBER} for job in range(limits.MAX_HORIZON // limits.MAX_NUMBER + 1)
]
CASES = {
    "file.rcp": (huge_file, limits.MAX_FILE_BYTES >> 20),
    "unpacked.xlsx": (packed_workbook, limits.MAX_UNPACKED_BYTES >> 20),
    "depth.xml": (f"<Project><Tasks>{'<a>' * DEEP}{'</a>' * DEEP}</Tasks></Project>", limits.MAX_XML_DEPTH),
    "elements.xml": (many_elements, limits.MAX_XML_ELEMENTS),
    "calendar.xml": (plan([task(1)], calendars=[standard(FOR_EVER)]), limits.MAX_CALENDAR_DAYS),
    "outline.json": (project(*OUTLINE), limits.MAX_OUTLINE_DEPTH),
    "tasks.rcp": (f"{limits.MAX_TASKS + 1} 0\n" + "1 0\n" * (limits.MAX_TASKS + 1), limits.MAX_TASKS),
    "tasks.json": (project(*[{"id": 1}] * (limits.MAX_TASKS + 1)), limits.MAX_TASKS),
    "links.rcp": (
        f"2 0\n1 {limits.MAX_LINKS + 1}\n" + "2 " * (limits.MAX_LINKS + 1) + "\n1 0",
        limits.MAX_LINKS,
    ),
    "resources.rcp": (f"1 {limits.MAX_RESOURCES + 1}\n1 1", limits.MAX_RESOURCES),
    "modes.json": (project({"id": 1, "modes": [{"duration": 1}] * (limits.MAX_MODES + 1)}), limits.MAX_MODES),
    "number.json": (project({"id": 1, "duration": limits.MAX_NUMBER + 1}), limits.MAX_NUMBER),
    "horizon.json": (project(*LONGEST), limits.MAX_HORIZON),
    "years.json": (project({"id": 1, "deadline": "2900-01-01"}, start="2027-03-01"), limits.MAX_YEARS),
}


def capped():
    resource.setrlimit(resource.RLIMIT_CPU, (SECONDS, SECONDS))
    if sys.platform == "linux":
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))


@pytest.mark.parametrize("name", CASES)
def test_a_limit_is_named_before_the_memory_is_spent(tmp_path, name):
    content, limit = CASES[name]
    path = tmp_path / name
    content(path) if callable(content) else path.write_text(content)
    ran = subprocess.run([*COMMAND, "solve", path], capture_output=True, text=True, preexec_fn=capped)
    assert ran.returncode == 2
    assert f"{limit:,}" in ran.stderr.replace(str(path), "")
    assert "Traceback" not in ran.stderr
