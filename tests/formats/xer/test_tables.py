"""However a file was saved it gives the same project; a damaged one gives an error that names the line."""

import codecs
import re
from datetime import date

import pytest

import tautplan
from tautplan import InputError
from tautplan.formats.xer import write_result
from tautplan.formats.xer.file import tables
from tests.formats.xer.build import OFFICE, Plan, clndr_data, depot, march, read

TEXT = depot().text()
SAME = {
    "utf-8": TEXT.encode(),
    "utf-8 with a mark": TEXT.encode("utf-8-sig"),
    "utf-16": TEXT.encode("utf-16"),
    "utf-16 big-endian": codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
    "utf-16 without a mark": TEXT.encode("utf-16-le"),
    "line feeds": depot().text("\n").encode(),
    "carriage returns": depot().text("\r").encode(),
    "blank lines": ("\r\n" + depot().text("\r\n\r\n")).encode(),
    "trailing tabs": depot().text("\t\t\r\n").encode(),
    "no last line end": TEXT.rstrip().encode(),
    "end-of-file byte": TEXT.rstrip().encode() + b"\x1a",
    "decimal commas": depot(",").data(),
    "one-digit months and days": re.sub(r"-0(\d)", r"-\1", TEXT).encode(),
    "dates with seconds": re.sub(r"(-\d\d \d\d):(\d\d)", r"\1.\2.00", TEXT).encode(),
    "finish before start in shifts": re.sub(r"(s\|[\d:]+)\|(f\|[\d:]+)", r"\2|\1", TEXT).encode(),
    "twelve-hour shifts": TEXT.replace("|13:00", "|1:00 PM").replace("|17:00", "|5:00 PM").encode(),
    "a memo in another code page": TEXT.encode().replace(
        b"%E", b"%T\tMEMO\r\n%F\tmemo\r\n%R\t\xa3\x81\r\n%E"
    ),
    "a memo of several lines": TEXT.replace("%E", "%T\tTASKMEMO\r\n%F\tmemo\r\n%R\ta\r\n%Ek\r\n%E").encode(),
}


@pytest.mark.parametrize("form", SAME)
def test_the_way_of_saving_does_not_matter(form):
    project = read(SAME[form])
    assert project == depot().read()
    assert project.warnings == depot().read().warnings


def test_the_content_is_recognised_under_any_name(tmp_path):
    (tmp_path / "export.txt").write_bytes(SAME["utf-16"])
    assert tautplan.read(tmp_path / "export.txt") == depot().read()


@pytest.mark.parametrize(
    ("page", "name"),
    [
        ("cp1252", "Déblai général et béton armé"),
        ("cp1251", "Устройство фундамента и монтаж стен"),
        ("cp1256", "أعمال الحفر والخرسانة المسلحة"),
        ("gbk", "基础开挖和混凝土浇筑工程"),
    ],
)
def test_names_are_not_garbled_by_the_code_page(page, name):
    plan = Plan()
    plan.task("A", task_name=name)
    data = plan.text().encode(page)
    assert read(data).task_by_id["A"].name == name
    assert read(data, encoding=page).task_by_id["A"].name == name


def test_doubled_quotation_marks_are_one():
    assert depot().read().task_by_id["A120"].name == 'Lay 4" drains'


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"cstr_type": "CS_MSOA", "cstr_date": "03/04/2027"}, 'cstr_date "03/04/2027" is no date'),
        ({"cstr_type": "CS_MSOA", "cstr_date": "2027-02-30"}, "is no date"),
        ({"cstr_type": "CS_MSOB", "cstr_date": "9999-12-31"}, "beyond the limit of 200 years"),
        ({"cstr_type": "CS_SOON"}, "is not known; use one of CS_MSOA"),
        ({"task_type": "TT_Job"}, "is not known"),
        ({"remain_drtn_hr_cnt": "long"}, "is no number"),
        ({"remain_drtn_hr_cnt": "nan"}, "is no number"),
        ({"remain_drtn_hr_cnt": "1,200"}, "decimal or a thousands comma"),
        ({"remain_drtn_hr_cnt": -8}, "is negative"),
        ({"remain_drtn_hr_cnt": "1e400"}, "beyond the limit"),
        ({"task_code": ""}, "give the activity an ID"),
        ({"task_name": "Dig\t\t\t\t\t\t\t\t\t\t\t\t\tdeep"}, "remove the tab"),
        ({"proj_id": 99}, "names no row of the PROJECT table"),
    ],
)
def test_a_bad_value_is_named_with_its_line(fields, message):
    plan = Plan()
    plan.task("A")
    plan.task("B", **fields)
    with pytest.raises(InputError, match=message) as caught:
        plan.read()
    assert str(caught.value).startswith(f"Line {len(plan.text().splitlines()) - 1}: ")


def test_a_file_that_is_cut_short_is_refused_or_warned_of():
    with pytest.raises(InputError, match="without its end mark"):
        read(TEXT[:-40].encode())
    assert "may be cut short" in read(TEXT.removesuffix("%E\r\n").encode()).warnings[0]


def test_files_without_a_plan_are_refused():
    with pytest.raises(InputError, match="ERMHDR"):
        read(b"ID\tName\n1\tDig\n")
    with pytest.raises(InputError, match="no activities"):
        Plan().read()


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (clndr_data()[:-20], "cut short"),
        ("(0||a()(" * 5000, "nested too deeply"),
    ],
    ids=["short", "deep"],
)
def test_a_damaged_calendar_is_refused_only_if_it_is_used(data, message):
    plan = Plan()
    damaged = plan.calendar("Site", data)
    plan.task("A")
    assert plan.read().start == march(1)
    plan.task("B", clndr_id=damaged)
    with pytest.raises(InputError, match=rf"Line \d+: calendar Site: .*{message}"):
        plan.read()


@pytest.mark.parametrize(
    "data",
    [
        clndr_data(shifts=[*OFFICE, ("18:00", "25:00")]),
        clndr_data(exceptions={date(2027, 3, 2): ()}).replace("d|4", "d|99994"),
    ],
    ids=["time", "day"],
)
def test_one_bad_calendar_entry_is_left_out_with_a_warning(data):
    plan = Plan()
    plan.task("A", 16, clndr_id=plan.calendar("Site", data))
    result = tautplan.solve(plan.read(), method="lft")
    assert result.finish == march(2, 17)
    assert "(1 calendar: Site)" in result.warnings[0]


@pytest.mark.parametrize(
    "fields", [{"remain_qty": "many"}, {"relag_drtn_hr_cnt": "?"}, {"remain_crv": "4:x"}]
)
def test_one_bad_assignment_or_rate_is_left_out_with_a_warning(fields):
    plan = Plan()
    crew, crane = plan.resource("Crew", {march(1): 2, march(2): "lots"}), plan.resource("Crane")
    plan.assign(plan.task("A", 8, {crew: 1}), crane, 1, 8, **fields)
    project = plan.read(capacities={"Crane": 3})
    assert (project.task_by_id["A"].demands, project.resource_by_id["Crew"].capacity) == ({"Crew": 1}, 2)
    assert ["1 activity: A" in each or "1 resource: Crew" in each for each in project.warnings] == [
        True,
        True,
    ]
    assert read(write_result(tautplan.solve(project, method="lft"))).task_by_id["A"].saved_start == march(1)


def test_loops_among_links_nodes_and_calendars_are_refused():
    plan = Plan()
    first, second = plan.task("A"), plan.task("B")
    plan.link(first, second)
    plan.link(second, first)
    with pytest.raises(InputError, match=r"Line \d+: The links form a cycle: A"):
        plan.read()
    plan = Plan()
    plan.task("A", wbs_id=plan.node("1", "Loop", parent=plan.keys + 1))
    with pytest.raises(InputError, match="under itself"):
        plan.read()
    plan = Plan()
    plan.task("A", clndr_id=plan.calendar("Loop", base_clndr_id=plan.keys + 1))
    with pytest.raises(InputError, match="its own base"):
        plan.read()


def test_too_many_activities_are_refused_before_any_is_split(monkeypatch):
    split = []
    monkeypatch.setattr(tables.Row, "__init__", lambda *arguments: split.append(arguments))
    data = b"ERMHDR\t20.12\n%T\tTASK\n%F\ttask_id\n" + b"%R\t1\n" * 1_000_001 + b"%E\n"
    with pytest.raises(InputError, match="1,000,001 rows; the limit is 1,000,000"):
        read(data)
    assert not split
