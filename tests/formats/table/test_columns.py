from datetime import date

import pytest

from tautplan import InputError, Mode
from tests.formats.table.sheets import capacities, links, read

PLAIN = "ID,Name,Duration,Predecessors,Resources\n1,Dig,2,,Crew\n2,Façade,3,1,Crew[2]\n"
ROWS = PLAIN.split("\n", 1)[1]


@pytest.mark.parametrize(
    "content",
    [
        PLAIN.replace(",", ";"),
        PLAIN.replace(",", "\t").encode("utf-16"),
        PLAIN.encode("cp1252"),
        PLAIN.replace("\n", "\r"),
        PLAIN.replace(",", ", "),
        PLAIN.replace("Crew[", "Ｃｒｅｗ.["),
        "sep=|\n" + PLAIN.replace(",", "|"),
        "Harbour works\n\n" + PLAIN.replace("\n2", "\n,,,,\n2"),
        "What,,When,,Who\n" + PLAIN,
        PLAIN + "Total,,5,,\n",
        PLAIN + ",Total,5,,\n\nChecked by Kim\n",
        PLAIN.replace("\n1", "\n,,days,,\n1"),
        "TASK_ID,taskname,Duration (days),Predecessor(s),Assigned To\n" + ROWS,
        "Nr.,Vorgangsname,Dauer,Vorgänger,Ressourcennamen\n" + ROWS,
        "N°,Nom de la tâche,Durée,Prédécesseurs,Noms ressources\n" + ROWS,
        "ID,タスク名,期間,先行タスク,リソース名\n" + ROWS,
        "Task,Days,Depends on,Owner\nDig,2,-,Crew\nFaçade,3,dig,2 crew\n",
        "ID,Name,Duration,Successors,Crew\n1,Dig,2,2,1\n2,Façade,3,,2\n",
    ],
)
def test_however_it_was_saved_the_plan_is_the_same(content):
    assert read(content) == read(PLAIN)


def test_whole_durations_without_dates_are_periods():
    project = read(PLAIN)
    assert (project.dated, links(project)) == (False, [("1", "2", "FS", 0)])
    assert [(task.name, task.duration) for task in project.tasks] == [("Dig", 2), ("Façade", 3)]


@pytest.mark.parametrize(
    ("typed", "days"),
    [("5 days", 5), ("3d?", 3), ("1 wk", 5), ("2 mo", 40), ("480 min", 1), ("1d 4h", 1.5), ("2,5 días", 2.5)],
)
def test_durations(typed, days):
    assert read(f"Name;Duration\nDig;{typed}\n").tasks[0].duration == days


@pytest.mark.parametrize(("typed", "days"), [("half day", 0.5), ("Half a week", 2.5), ("½ day", 0.5)])
def test_a_list_in_everyday_words(typed, days):
    project = read(f"What,Who,How long,After\nDig,Kim,{typed},\nPour,Kim,1,Dig\n")
    assert (project.tasks[0].name, project.tasks[0].duration, len(project.links)) == ("Dig", days, 1)


def test_a_first_task_with_a_duration_in_words_is_not_taken_for_a_row_of_units():
    with_units = read("Task,Who,Duration\n,,hours\nPour,Kim,4\n", start=date(2026, 3, 2))
    assert [task.duration for task in with_units.tasks] == [0.5]
    with pytest.raises(InputError, match=r'Line 2.*"one day" is no duration'):
        read("Task,Who,Duration\nDig,Kim,one day\nPour,Kim,4\n")


def test_people_who_are_parted_in_one_cell_are_parted_in_all():
    project = read("Task,Who,Duration\nDig,Kim & Lee,1\nPour,Kim + Lee,1\nFit,Heating and plumbing,1\n")
    assert list(capacities(project)) == ["Kim", "Lee", "Heating and plumbing"]


def test_t_is_a_day_or_an_hour_by_the_language():
    assert read("Name;Dauer\nDig;8t\n").tasks[0].duration == 8
    assert read("Namn;Varaktighet\nDig;8t\n").tasks[0].duration == 1


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("1FS+2 days,2SS", [("1", "FS", 2), ("2", "SS", 0)]),
        ("1;2FF-1 day", [("1", "FS", 0), ("2", "FF", -1)]),
        ("1EA+2 Tage", [("1", "FS", 2)]),
        ("1FF+50%", [("1", "FF", 50)]),
        ("1;2FC+2,5 días", [("1", "FS", 0), ("2", "FS", 2.5)]),
        ("2CC+2,5 días", [("2", "SS", 2.5)]),
        ("1-FF;2-FS=P1D", [("1", "FF", 0), ("2", "FS", 1)]),
        ("Dig, deep, Pour (SS+1)", [("1", "FS", 0), ("2", "SS", 1)]),
        ("(SS)1;FF2+1d", [("1", "SS", 0), ("2", "FF", 1)]),
        ("1 2", [("1", "FS", 0), ("2", "FS", 0)]),
    ],
)
def test_lags_and_link_types_are_not_lost(typed, expected):
    project = read(f"ID\tName\tDuration\tPredecessors\n1\tDig, deep\t2\t\n2\tPour\t2\t\n3\tEnd\t1\t{typed}\n")
    assert [(before, kind, lag) for before, _, kind, lag in links(project)] == expected


def test_an_elapsed_lag_is_not_tripled():
    project = read("ID,Name,Duration,Predecessors\n1,Pour,1,\n2,Strip,1,1FS+3 edays max 5ed\n")
    (link,) = project.links
    assert (project.clock.lag_length(link, link.lag), link.max_lag) == (3 * 24 * 60, 5)


@pytest.mark.parametrize(
    "content",
    [
        "ID,Name,Duration,Level\n1,Works,,1\n2,Dig,1,2\n3,Pour,1,2\n4,End,1,1\n",
        "ID,Name,Duration,Parent\n1,Works,,\n2,Dig,1,1\n3,Pour,1,Works\n4,End,1,\n",
        "ID,Name,Duration,WBS\n1,Works,9,2.0\n2,Dig,1,2.1\n3,Pour,1,2.10\n4,End,1,3\n",
        "ID,Name,Duration\n1,Works,2\n2,  Dig,1\n3,  Pour,1\n4,End,1\n",
    ],
)
def test_outlines(content):
    assert [task.parent for task in read(content).tasks] == [None, "1", "1", None]


@pytest.mark.parametrize(
    "content",
    [
        "ID,Name,Duration,Resources\n1,Dig,2,Fitter[2]\n\nResource,Max Units\nFitter,300%\n",
        "ID,Name,Duration,Resources,,Resource,Capacity\n1,Dig,2,Fitter x2,,Fitter,3\n",
        "ID,Name,Duration,Fitter,Cost\n1,Dig,2,2,900\nCapacity,,,3,\n",
        "ID,Name,Duration,Fitter (max 3)\n1,Dig,2,2\n",
        "ID,Name,Duration,Resource,Units,Capacity\n1,Dig,2,Fitter,2,3\n",
    ],
)
def test_capacities(content):
    project = read(content)
    assert (capacities(project), project.tasks[0].demands, project.warnings) == (
        {"Fitter": 3},
        {"Fitter": 2},
        (),
    )


def test_an_absent_capacity_does_not_block_the_run():
    project = read("Name,Duration,Resources\nDig,2,Carpenters[200%];Lee[50%]\n")
    assert capacities(project) == {"Carpenters": 2, "Lee": 1}
    assert "capacities=" in project.warnings[0]


def test_a_column_of_numbers_is_a_resource_only_if_something_says_so():
    content = "Name,Duration,Hoist\nDig,2,3\n"
    assert "capacities=" in read(content).warnings[0]
    assert read(content, capacities={"hoist": 4}).tasks[0].demands == {"Hoist": 3}


def test_modes_and_budgets():
    project = read(
        "ID,Name,Mode,Duration,Resources\n1,Fit,1,6,Fitter[2];Cash[5]\n1,Fit,2,4,Fitter[3]\n"
        "2,Test,1,1,Kim or Lee\n"
        "\nResource,Capacity,Type\nFitter,2,work\nCash,9,budget\n"
    )
    assert project.tasks[0].modes == (Mode(6, {"Fitter": 2, "Cash": 5}), Mode(4, {"Fitter": 3}))
    assert project.tasks[1].modes == (Mode(1, {"Kim": 1}), Mode(1, {"Lee": 1}))
    assert (capacities(project)["Fitter"], project.resource_by_id["Cash"].renewable) == (2, False)


def test_priorities_skills_and_rates():
    project = read(
        "Name,Duration,Priority,Skills needed\nWeld,2,High,weld[2];Fit\nPaint,1,120,\n"
        '\nResource,Capacity,Skills,Std. Rate\nKim,2,"Weld, Fit",$50/h\nLee,1,weld,300\n'
    )
    assert [(task.priority, dict(task.needs)) for task in project.tasks] == [
        (700, {"Weld": 2, "Fit": 1}),
        (120, {}),
    ]
    assert [(each.skills, each.rate) for each in project.resources] == [
        (("Weld", "Fit"), 400),
        (("Weld",), 300),
    ]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("3,End,1.234,,", "decimal="),
        ("3,End,3m,,", "minutes or months"),
        ("3,End,3t,,", "German"),
        ("3,End,-1,,", "negative"),
        ("3,End,#REF!,,", "spreadsheet error"),
        ("3,End,1,9,", '"9" is no task'),
        ("3,End,1,1-2,", "is no task"),
        ("3,End,1,3,", "cycle"),
        ("2,End,1,,", "used in line 3"),
        ('3,"End,1,,', "never closed"),
    ],
)
def test_bad_rows_name_their_line_and_cause(row, message):
    with pytest.raises(InputError, match=f"Line 4.*{message}"):
        read(f"{PLAIN}{row}\n")
