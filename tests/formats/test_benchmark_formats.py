import textwrap
from pathlib import Path

import psplib
import pytest

import tautplan
from tautplan import InputError, Link, Mode, Project, Resource, Task

SAMPLES = Path(__file__).with_name("samples")
TINY = Project(
    [
        Task("1"),
        Task("2", 4, {"R1": 2, "R2": 1}),
        Task("3", 3, {"R1": 2}),
        Task("4", 2, {"R1": 1, "R2": 2}),
        Task("5"),
    ],
    [Resource("R1", 3), Resource("R2", 2)],
    [("1", "2"), ("1", "3"), ("2", "4"), ("3", "5"), ("4", "5")],
    name="tiny",
)


def read_edited(tmp_path, name, edit, **options):
    edited = edit((SAMPLES / name).read_text())
    (tmp_path / name).write_bytes(edited if isinstance(edited, bytes) else edited.encode())
    return tautplan.read(tmp_path / name, **options)


def wrapped(text):
    return "\n".join(
        textwrap.fill(line, 20, break_long_words=False) if "-" not in line else line
        for line in text.split("\n")
    )


@pytest.mark.parametrize("name", ["tiny.sm", "tiny.rcp"])
@pytest.mark.parametrize(
    "edit",
    [
        str,
        str.lower,
        wrapped,
        lambda text: text.replace("\n", "\r\n") + "\r\n\r\n\x1a",
        lambda text: text.replace("\n", "\r"),
        lambda text: text.replace(" ", "\t"),
        lambda text: "\ufeff\n" + text.replace("\n", " \n\n"),
        lambda text: text.encode("utf-16"),
    ],
)
def test_ordinary_ways_to_save_a_file_give_the_same_project(tmp_path, name, edit):
    assert read_edited(tmp_path, name, edit) == TINY


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("tiny.rcp", "2 1 2 1 5", "2 1 2 1 2", "line 4: The links form a cycle: 2 -> 4 -> 2"),
        ("tiny.rcp", "3 2 0 1 5", "3 2 0 1\n9", "line 6: job 3 has the successor 9"),
        ("tiny.rcp", "3 2 0 1 5", "3 4 0 1 5", "line 5: Task 3: it needs 4 of R1.*capacities="),
        ("tiny.rcp", "3 2 0 1 5", "-3 2 0 1 5", 'line 5: "-3" is negative'),
        ("tiny.rcp", "3 2 0 1 5", "3.5 2 0 1 5", 'line 5: "3.5" is not a whole number'),
        ("tiny.rcp", "3 2 0 1 5", f"{10**13} 2 0 1 5", "line 5: Task 3: the duration is beyond the limit"),
        ("tiny.rcp", "0 0 0 0\n", "0 0", "line 7: the numbers end before the end of job 5.*cut off"),
        ("tiny.rcp", "0 0 0 0\n", "0 0 0 0\n7", "line 8: more numbers follow"),
        ("tiny.rcp", "5 2\n", "5000000000 2\n", "line 1: .*the limit is 0 to 1,000,000"),
        ("tiny.sm", "4        1          1           5", "4 1 1 2", "line 17: The links form a cycle"),
        ("tiny.sm", "3      1     3       2", "3 1 3 9", "line 27: Task 3: it needs 9 of R1"),
        ("tiny.sm", "3      1     3       2", "2 1 3 2", "line 27: job 2 is listed twice"),
        ("tiny.sm", "RESOURCEAVAILABILITIES", "", "without a RESOURCEAVAILABILITIES section"),
        ("tiny.sm", "0   D", "1   D", "Doubly constrained"),
        ("tiny.sch", "2\t1\t3\t2", "2\t1\t-3\t2", "line 9: Task 2: the duration is -3"),
        ("tiny.sch", "2\t1\t1\t4", "2\t3\t1\t4", "line 4: .*several modes"),
    ],
)
def test_an_error_names_the_file_and_the_line(tmp_path, name, old, new, message):
    with pytest.raises(InputError, match=f"{name}: .*{message}"):
        read_edited(tmp_path, name, lambda text: text.replace(old, new))


@pytest.mark.parametrize("name", ["tiny.sm", "tiny.rcp", "tiny.sch"])
def test_a_file_cut_off_anywhere_is_refused(tmp_path, name):
    whole = (SAMPLES / name).read_text().rstrip("*\n")
    for length in range(0, len(whole) - 1, 3):
        with pytest.raises(InputError):
            read_edited(tmp_path, name, lambda text, length=length: text[:length])


def test_jobs_may_be_listed_in_any_order(tmp_path):
    lines = (SAMPLES / "tiny.sm").read_text().split("\n")
    lines[15:20], lines[24:29] = lines[19:14:-1], lines[28:23:-1]
    project = read_edited(tmp_path, "tiny.sm", lambda _: "\n".join(lines))
    assert (set(project.tasks), set(project.links)) == (set(TINY.tasks), set(TINY.links))


def test_a_given_capacity_replaces_one_that_is_too_small(tmp_path):
    project = read_edited(
        tmp_path, "tiny.rcp", lambda text: text.replace("\n3 2\n", "\n1 2\n"), capacities={"R 1": 3}
    )
    assert project == TINY


def test_a_release_date_is_honoured(tmp_path):
    project = read_edited(tmp_path, "tiny.sm", lambda text: text.replace("3      0        6", "3 5 6"))
    assert {task.start_no_earlier for task in project.tasks} == {5}


def test_only_arcs_that_close_a_cycle_become_maximum_lags():
    links = tautplan.read(SAMPLES / "tiny.sch").links
    assert [link for link in links if link.lag is None] == [Link("1", "3", "SS", None, max_lag=6)]
    assert Link("1", "2", "SS", -2) in links


def test_a_cycle_of_positive_lags_reads_since_it_is_merely_infeasible(tmp_path):
    project = read_edited(tmp_path, "tiny.sch", lambda text: text.replace("[-6]", "[1]"))
    assert Link("1", "3", "SS", None, max_lag=-1) in project.links


@pytest.mark.parametrize("extension", [".sm", ".mm", ".rcp"])
@pytest.mark.parametrize(
    "project", [TINY, Project(name="tiny"), Project([Task("1", 2), Task("2")], name="tiny")]
)
def test_what_is_written_reads_back(tmp_path, extension, project):
    tautplan.write(project, tmp_path / f"tiny{extension}")
    assert tautplan.read(tmp_path / f"tiny{extension}") == project


def test_a_second_reader_agrees_with_what_is_written(tmp_path):
    modes = [Mode(2, {"R1": 2, "N1": 5}), Mode(4, {"R1": 1})]
    resources = [Resource("R1", 2), Resource("N1", 6, renewable=False)]
    with_modes = Project([Task("1", modes=modes), Task("2", 1)], resources, [("1", "2")])
    for project, name, form in (
        (TINY, "a.sm", "psplib"),
        (TINY, "a.rcp", "patterson"),
        (with_modes, "a.mm", "psplib"),
    ):
        tautplan.write(project, tmp_path / name)
        assert_same(project, psplib.parse(tmp_path / name, form), first_job=1)


def test_what_does_not_fit_is_refused_by_name(tmp_path):
    with pytest.raises(InputError, match=r"dates and calendars.*summaries.*lags"):
        tautplan.write(tautplan.example("house"), tmp_path / "house.sm")
    with pytest.raises(InputError, match=r"budgets \(budget\); modes \(task lift"):
        tautplan.write(tautplan.example("overhaul"), tmp_path / "overhaul.rcp")
    assert not list(tmp_path.iterdir())


def assert_same(ours, theirs, first_job):
    assert [(r.capacity, r.renewable) for r in ours.resources] == [
        (r.capacity, r.renewable) for r in theirs.resources
    ]
    ids = [str(index + first_job) for index in range(len(theirs.activities))]
    assert [task.id for task in ours.tasks] == ids
    arcs = []
    for task, activity in zip(ours.tasks, theirs.activities, strict=True):
        all_modes = [
            (option.duration, [option.demands.get(r.id, 0) for r in ours.resources])
            for option in task.all_modes
        ]
        assert all_modes == [(mode.duration, mode.demands) for mode in activity.modes]
        lags = activity.delays or [0] * len(activity.successors)
        arcs += [(task.id, ids[after], lag) for after, lag in zip(activity.successors, lags, strict=True)]
    assert arcs == [
        (link.successor, link.predecessor, -link.max_lag)
        if link.lag is None
        else (link.predecessor, link.successor, link.lag)
        for link in ours.links
    ]
    assert {link.type for link in ours.links} == {"FS" if first_job else "SS"}


@pytest.mark.parametrize(
    ("extension", "form"),
    [(".sm", "psplib"), (".mm", "psplib"), (".rcp", "patterson"), (".sch", "rcpsp_max")],
)
def test_the_psplib_package_agrees_on_every_public_instance(data, extension, form):
    paths = [
        each for each in data.glob("benchmarks/*/*") if each.suffix.lower() == extension and each.is_file()
    ]
    assert paths
    for path in paths:
        assert_same(tautplan.read(path), psplib.parse(path, form), first_job=int(extension != ".sch"))
