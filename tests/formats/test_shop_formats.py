"""Job shops, flexible job shops and MPLIB."""

import csv
import re

import psplib
import pytest

import tautplan
from tautplan import InputError, Mode, Project, Resource, Task
from tests.formats.test_benchmark_formats import SAMPLES, read_edited, wrapped

ROUTES = [[(0, 4), (1, 2), (2, 3)], [(1, 5), (0, 1), (2, 2)], [(2, 6), (1, 3), (0, 2)]]


def job_shop(routes, first=0):
    tasks, links = [], []
    for job, route in enumerate(routes, 1):
        for step, (machine, duration) in enumerate(route, 1):
            tasks.append(Task(f"J{job}.{step}", duration, {f"M{machine + first}": 1}))
            links += [(f"J{job}.{step - 1}", f"J{job}.{step}")] * (step > 1)
    return Project(tasks, [Resource(f"M{first + each}", 1) for each in range(3)], links, name="tiny")


EXPECTED = {
    "tiny.jsp": job_shop(ROUTES),
    "tiny.fjs": Project(
        [
            Task("J1.1", modes=[Mode(4, {"M1": 1}), Mode(6, {"M2": 1})]),
            Task("J1.2", 2, {"M3": 1}),
            Task("J2.1", 3, {"M2": 1}),
            Task("J2.2", modes=[Mode(2, {"M1": 1}), Mode(5, {"M3": 1})]),
        ],
        [Resource(name, 1) for name in ("M1", "M2", "M3")],
        [("J1.1", "J1.2"), ("J2.1", "J2.2")],
        name="tiny",
    ),
    "tiny.rcmp": Project(
        [
            Task("1:1"),
            Task("1:2", 4, {"R1": 2, "R2": 1}),
            Task("1:3"),
            Task("2:1", 3, {"R1": 2}, start_no_earlier=3),
            Task("2:2", 2, {"R1": 1}, start_no_earlier=3),
        ],
        [Resource("R1", 3), Resource("R2", 2)],
        [("1:1", "1:2"), ("1:2", "1:3"), ("2:1", "2:2")],
        name="tiny",
    ),
}


@pytest.mark.parametrize("name", EXPECTED)
@pytest.mark.parametrize(
    "edit",
    [
        str,
        str.rstrip,
        wrapped,
        lambda text: text.replace("\n", "\r\n") + "\r\n\r\n\x1a",
        lambda text: text.replace("\n", "\r"),
        lambda text: text.replace(" ", "\t"),
        lambda text: "\ufeff\n" + text.replace("\n", " \n\n"),
        lambda text: text.encode("utf-16"),
    ],
)
def test_ordinary_ways_to_save_a_file_give_the_same_project(tmp_path, name, edit):
    assert read_edited(tmp_path, name, edit) == EXPECTED[name]


@pytest.mark.parametrize(
    ("name", "edit"),
    [
        ("tiny.jsp", lambda text: "#++++\n# instance tiny\n# 3x3\n" + text),
        ("tiny.jsp", lambda text: " instance tiny\n ++++++\n A 3x3 instance\n" + text + " ++++++\n"),
        ("tiny.jsp", lambda text: re.sub(r"(?m)(  .*)$", r"\1 -1 -1", text)),
        ("tiny.jsp", lambda text: text.replace("  ", "\n")),
        ("tiny.fjs", lambda text: text.replace(" 1.5", "")),
        ("tiny.fjs", lambda text: text.replace("1.5", "1,5")),
        ("tiny.fjs", lambda text: text.replace("1.5", "2")),
    ],
)
def test_the_layouts_of_the_public_collections_give_the_same_project(tmp_path, name, edit):
    assert read_edited(tmp_path, name, edit) == EXPECTED[name]


@pytest.mark.parametrize(
    "titles", [("", "3 3", "", ""), ("Jobs, Seeds", "3 3 84 39 17 15", "Times", "Machines")]
)
def test_taillards_two_tables_are_read(tmp_path, titles):
    text = "{}\n{}\n{}\n4 2 3\n5 1 2\n6 3 2\n{}\n1 2 3\n2 1 3\n3 2 1\n".format(*titles)
    assert read_edited(tmp_path, "tiny.jsp", lambda _: text) == job_shop(ROUTES, first=1)


def test_jobs_may_differ_in_length_and_machines_count_from_0_or_1(tmp_path):
    project = read_edited(tmp_path, "tiny.jsp", lambda _: "2 3\n3 4\n1 5 2 1 1 2 3 9\n")
    assert project == job_shop([[(2, 4)], [(0, 5), (1, 1), (0, 2), (2, 9)]], first=1)
    flexible = read_edited(tmp_path, "tiny.fjs", lambda _: "1 2\n1 2 0 4 1 5\n")
    assert [dict(mode.demands) for mode in flexible.tasks[0].modes] == [{"M0": 1}, {"M1": 1}]


@pytest.mark.parametrize(
    ("name", "prefix"), [("tiny.jsp", "# instance tiny\n"), ("tiny.fjs", ""), ("tiny.rcmp", "")]
)
def test_a_telling_content_needs_no_extension(tmp_path, name, prefix):
    (tmp_path / "tiny").write_text(prefix + (SAMPLES / name).read_text())
    assert tautplan.read(tmp_path / "tiny") == EXPECTED[name]


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("tiny.jsp", "1 5  0 1", "7 5  0 1", "line 3: there is no machine 7"),
        ("tiny.jsp", "1 5  0 1", "1 -5  0 1", "line 3: Task J2.1: the duration is -5"),
        ("tiny.jsp", "1 5  0 1", "1 5.5  0 1", 'line 3: "5.5" is not a whole number'),
        ("tiny.jsp", "3 3\n", "2 3\n", "line 4: more numbers follow"),
        ("tiny.jsp", "3 3\n", "90000 90000\n", "line 1: .*the limit is 1,000,000"),
        ("tiny.fjs", "1 2 3  2", "0 2 3  2", "line 3: an operation of job 2 has 0 machines"),
        ("tiny.fjs", "1 3 2\n", "1 4 2\n", "line 2: there is no machine 4"),
        ("tiny.rcmp", "1 2:2", "1 3:2", "line 15: job 2:1 has the successor 3:2"),
        ("tiny.rcmp", "1 1 1:3", "1 1 1:1", "line [89]: The links form a cycle"),
        ("tiny.rcmp", "4 2 1", "4 9 1", "line 9: Task 1:2: it needs 9 of R1"),
    ],
)
def test_an_error_names_the_file_and_the_line(tmp_path, name, old, new, message):
    with pytest.raises(InputError, match=f"{name}: .*{message}"):
        read_edited(tmp_path, name, lambda text: text.replace(old, new))


@pytest.mark.parametrize("name", EXPECTED)
def test_a_file_cut_off_anywhere_is_refused(tmp_path, name):
    for length in range(len((SAMPLES / name).read_text().rstrip()) - 1):
        with pytest.raises(InputError):
            read_edited(tmp_path, name, lambda text, length=length: text[:length])


@pytest.mark.parametrize("folder", ["jobshop", "flexible-jobshop"])
def test_the_longest_job_is_the_published_critical_path(data, folder):
    with (data / "benchmarks" / folder / "reference.csv").open() as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        lengths = {}
        for task in tautplan.read(data / "benchmarks" / folder / row["file"]).tasks:
            job = task.id.partition(".")[0]
            lengths[job] = lengths.get(job, 0) + min(mode.duration for mode in task.all_modes)
        assert max(lengths.values()) == int(row["critical_path"]), row["file"]


def test_the_psplib_package_agrees_on_mplib(data):
    for path in sorted(data.glob("benchmarks/mplib/*.rcmp"))[::10]:
        ours, theirs = tautplan.read(path), psplib.parse(path, "mplib")
        assert [each.capacity for each in ours.resources] == [each.capacity for each in theirs.resources]
        assert [
            (task.id, task.duration, [task.demands.get(each.id, 0) for each in ours.resources])
            for task in ours.tasks
        ] == [(each.name, each.modes[0].duration, each.modes[0].demands) for each in theirs.activities]
        assert [(link.predecessor, link.successor) for link in ours.links] == [
            (each.name, theirs.activities[after].name)
            for each in theirs.activities
            for after in each.successors
        ]
