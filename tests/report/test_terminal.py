import io
from dataclasses import replace
from datetime import datetime

import pytest
from rich.cells import cell_len
from rich.console import Console

from tautplan import Project, Resource, Task, solve
from tautplan.report.terminal import print_result
from tautplan.report.text import literal, printable
from tests.report import plans


def shown(result, encoding="utf-8", width=80):
    stream = io.TextIOWrapper(io.BytesIO(), encoding, newline="\n")
    print_result(result, Console(file=stream, width=width, force_terminal=False))
    stream.seek(0)
    return stream.read()


def test_the_answer_comes_first():
    lines = shown(plans.shed()).splitlines()
    assert lines[0] == "Finish      Tue 9 Mar 2027 17:00 (makespan 7 working days)"
    assert [line.split()[0] for line in lines[1:3]] == ["Status", "Gap"]
    assert lines[3] == "Unlevelled  Mon 8 Mar 2027 17:00 (levelling adds 1 working day)"


def test_a_missed_deadline_is_named():
    assert 'Missed      Task D "Door" finishes at' in shown(plans.late_shed())


def test_a_result_without_a_schedule_gives_its_reason():
    result = plans.with_modes(cash=3)
    assert "infeasible" in shown(result) and result.reason in shown(result)
    assert "unknown (no schedule found" in shown(replace(result, status="unknown"))


@pytest.mark.parametrize("size", [0, 1, 12, 13, 14, 300])
def test_it_fits_a_screen(size):
    lines = shown(plans.queue(size)).splitlines()
    assert len(lines) < 24
    assert max(map(cell_len, lines)) <= 80


def test_bars_stand_where_the_tasks_do():
    project = Project([Task("a", 1), Task("b", 3), Task("end")], links=[("a", "b"), ("b", "end")])
    first, second, end = shown(solve(project), "ascii", width=45).splitlines()[7:10]
    assert first == "a   " + "#" * 10
    assert second == "b   " + " " * 10 + "#" * 30
    assert end == "end " + " " * 39 + "*"


def test_a_busy_crew_does_not_look_idle_at_night_or_at_the_weekend():
    project = Project([Task("a", 8, {"Crew": 1})], [Resource("Crew", 1)], start=datetime(2027, 3, 1, 8))
    (load,) = (line for line in shown(solve(project)).splitlines() if line.startswith("Load"))
    assert set(load.removeprefix("Load: Crew ")) == {"█"}


def test_gaps_in_the_plans_own_dates_are_not_blamed_on_levelling():
    text = shown(solve(Project([Task("a", 2, saved_start=3, saved_finish=5)])))
    assert "own dates are kept, and take 3 periods more" in text and "searches longer" not in text


def test_names_show_as_typed():
    text = shown(plans.awkward(), width=100)
    assert all(name in text for name in plans.AWKWARD_NAMES)


@pytest.mark.parametrize("encoding", ["ascii", "cp1252", "cp437"])
def test_any_encoding_will_do(encoding):
    text = shown(plans.awkward(), encoding, width=100)
    assert "\\uae30" in text and "####" in text


def test_control_characters_become_visible():
    assert printable("a\x1b[2J\x9b\u202e\ud800\r\nb") == "a\\x1b[2J\\x9b\\u202e\\ud800 b"


@pytest.mark.parametrize("width", range(2, 12))
def test_wide_letters_fill_just_the_cells_given(width):
    assert literal("기초 공사", Console(file=io.StringIO()), width=width).cell_len == width
