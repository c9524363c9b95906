import json
import subprocess
import sys

import pytest

import tautplan
from tautplan import InputError
from tests import mpxj_oracle
from tests.formats.mspdi.plans import FS, TENTHS_A_DAY, after, assign, at, hours, plan, resource, said, task

TASKS = [
    task(1, 2, ID=1, Start=at(3), Finish=at(4, 17)),
    task(2, 1, after(1, FS, TENTHS_A_DAY, 7), ID=2, Start=at(6), Finish=at(6, 17)),
]
XML = plan(TASKS, [resource(1, "Crew", ID=1)], [assign(1, 1, Work=hours(16))]).encode()


def converted(tmp_path, file_format, name):
    writer = mpxj_oracle.java("org.mpxj.writer.UniversalProjectWriter")
    kind = getattr(mpxj_oracle.java("org.mpxj.writer.FileFormat"), file_format)
    writer(kind).write(mpxj_oracle.read(XML), str(tmp_path / name))
    return tmp_path / name


@pytest.mark.parametrize(
    ("file_format", "name"), [("MPX", "a.mpx"), ("PMXML", "a.xml"), ("PLANNER", "a.planner")]
)
def test_other_formats_of_mpxj_are_read(tmp_path, file_format, name):
    project = tautplan.read(converted(tmp_path, file_format, name))
    assert [(each.name, each.duration) for each in project.tasks if each.duration] == [("T1", 2), ("T2", 1)]
    assert len(project.links) == 1


def test_an_mpx_file_is_read_in_its_own_code_page(tmp_path):
    path = converted(tmp_path, "MPX", "a.mpx")
    path.write_bytes(path.read_bytes().replace(b"T1", "Бетон ~000041".encode("cp1251")))
    assert "Бетон ~000041" in [each.name for each in tautplan.read(path, encoding="cp1251").tasks]


def test_only_a_format_whose_dates_we_have_not_checked_gets_a_warning(tmp_path):
    assert not tautplan.read(converted(tmp_path, "MPX", "a.mpx")).warnings
    assert said(tautplan.read(converted(tmp_path, "SDEF", "a.sdef")).warnings, "not checked")


def test_java_keeps_off_standard_output(data):
    mpxj_oracle.java("java.lang.String")
    arguments = ["solve", data / "plans" / "residential.mpp", "--method", "lft", "--json"]
    done = subprocess.run(
        [sys.executable, "-m", "tautplan", *arguments], capture_output=True, text=True, check=True
    )
    assert json.loads(done.stdout)["tasks"]
    assert "log4j" not in done.stderr.lower()


@pytest.mark.parametrize("content", [b"no plan at all", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600)])
def test_a_damaged_file_is_refused(tmp_path, content):
    mpxj_oracle.java("java.lang.String")
    (tmp_path / "a.mpp").write_bytes(content)
    with pytest.raises(InputError, match=r"a\.mpp: MPXJ .* save it as MS Project XML"):
        tautplan.read(tmp_path / "a.mpp")


def test_the_absent_extra_is_named(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "jpype", None)
    (tmp_path / "a.mpp").write_bytes(b"plan")
    with pytest.raises(InputError, match=r'pip install "\.\[mpp\]"'):
        tautplan.read(tmp_path / "a.mpp")


def test_absent_java_is_named(tmp_path, monkeypatch):
    jpype = pytest.importorskip("jpype")
    pytest.importorskip("mpxj")

    def not_found(*_, **__):
        raise jpype.JVMNotFoundException("No JVM shared library file found.")

    monkeypatch.setattr(jpype, "isJVMStarted", lambda: False)
    monkeypatch.setattr(jpype, "startJVM", not_found)
    (tmp_path / "a.mpp").write_bytes(b"plan")
    with pytest.raises(InputError, match="needs Java"):
        tautplan.read(tmp_path / "a.mpp")
