"""Exports in the shape that other tools give them. The cells are invented."""

from datetime import date, datetime

from tests.formats.table.sheets import capacities, links, read, workbook


def demands(project):
    return [dict(task.demands) for task in project.tasks]


def test_ms_project_workbook_with_assignments_and_rates():
    tasks = [
        ["ID", "Name", "Duration", "Predecessors"],
        [1, "Dig", "2 days"],
        [2, "Test", "1 day", "1"],
        [3, "Test", "1 day"],
    ]
    resources = [
        ["ID", "Name", "Type", "Max Units", "Standard Rate"],
        [1, "Kim", "Work", "200%", "$50.00/h"],
        [2, "Lee", "Work", "100%"],
    ]
    assignments = [
        ["Task Name", "Resource Name", "Work", "Units"],
        ["Dig", "Kim", "32h", "200%"],
        ["Test", "Lee", "8h", "100%"],
        ["Test", "Lee", "8h", "100%"],
    ]
    project = read(workbook(Task_Table=tasks, Resource_Table=resources, Assignment_Table=assignments))
    assert (demands(project), project.warnings) == ([{"Kim": 2}, {"Lee": 1}, {"Lee": 1}], ())
    assert [(each.capacity, each.rate) for each in project.resources] == [(2, 400), (1, 0)]


def test_p6_workbook():
    project = read(
        workbook(
            TASK=[
                ["task_code", "status_code", "wbs_id", "task_name", "target_drtn_hr_cnt"],
                ["Activity ID", "Activity Status", "WBS Code", "Activity Name", "Original Duration(h)"],
                ["A10", "Not Started", "Shed.1", "Dig", 16],
                ["A20", "Not Started", "Shed.1", "Pour", 8],
            ],
            TASKPRED=[
                ["pred_task_id", "task_id", "pred_type", "lag_hr_cnt"],
                ["Predecessor", "Successor", "Relationship Type", "Lag(h)"],
                ["A10", "A20", "SS", 4],
            ],
            TASKRSRC=[
                ["task_id", "rsrc_id", "target_qty"],
                ["Activity ID", "Resource ID", "Budgeted Units(h)"],
                ["A10", "CREW", 16],
            ],
        ),
        start=date(2026, 3, 2),
    )
    assert ([task.duration for task in project.tasks], links(project)) == (
        [2, 1],
        [("A10", "A20", "SS", 0.5)],
    )
    assert demands(project) == [{"CREW": 1}, {}]


def test_smartsheet():
    project = read(
        "Primary Column,Duration,Start,Finish,Predecessors,Assigned To,% Complete\n"
        "Shed,5d,03/02/26,03/06/26,,,\n  Dig,2d,03/02/26,03/03/26,,kim@example.com,100%\n"
        "  Pour,2d,03/05/26,03/06/26,2FS +1d,lee@example.com,\n  Done,~0,03/06/26,03/06/26,3,,\n"
    )
    assert links(project) == [("2", "3", "FS", 1), ("3", "4", "FS", 0)]
    assert (project.tasks[1].actual_finish, [*project.children]) == (datetime(2026, 3, 3, 17), ["1"])


def test_asana():
    project = read(
        "Task ID,Created At,Completed At,Last Modified,Name,Section/Column,Assignee,Assignee Email,"
        "Start Date,Due Date,Parent task,Blocked By (Dependencies),Blocking (Dependencies)\n"
        "1208000000000001,2026-01-05,2026-02-20,,Dig,,Kim,k@example.com,2026-03-02,2026-03-03,,,Pour\n"
        "1208000000000002,2026-01-05,,,Pour,Site,Lee,l@example.com,2026-03-04,2026-03-06,,Dig,\n"
    )
    assert (len(project.links), [*capacities(project)]) == (1, ["Kim", "Lee"])
    assert project.tasks[0].actual_finish.date() == date(2026, 2, 20)


def test_jira_estimates_priorities_and_links_that_leave_the_export():
    project = read(
        "Summary,Issue key,Issue id,Status,Priority,Assignee,Reporter,Created,Original estimate,"
        "Inward issue link (Blocks),Inward issue link (Blocks),Inward issue link (Relates)\n"
        "Dig,SH-1,501,To Do,Highest,Kim,Ann,05/Jan/26 9:12 AM,57600,,,\n"
        "Pour,SH-2,502,To Do,Low,Kim,Ann,05/Jan/26 9:13 AM,28800,XY-7,SH-1,\n"
        "Roof,SH-3,503,To Do,Medium,Lee,Ann,05/Jan/26 9:14 AM,28800,SH-2,,SH-1\n"
    )
    assert [(task.duration, task.priority) for task in project.tasks] == [(2, 900), (1, 300), (1, 500)]
    assert sorted(link[:2] for link in links(project)) == [("SH-1", "SH-2"), ("SH-2", "SH-3")]
    assert "XY-7" in project.warnings[0]


def test_monday():
    header = ["Name", "Owner", "Status", "Timeline - Start", "Timeline - End", "Dependent On"]
    march = [date(2026, 3, day) for day in range(1, 9)]
    rows = [
        *(["Shed"], [], ["Groundwork"], header, ["Dig", "Kim", "Done", *march[1:3]]),
        *(["Subitems", "Name", "Owner", "Status"], [None, "Peg out", "Kim", "Done"]),
        *(["Pour", "Lee", "Working on it", *march[3:5], "Dig"], [None, None, None, march[1], march[4]]),
        *([], ["Frame"], header, ["Roof", "Kim", None, march[5], march[5], "Pour"]),
    ]
    project = read(workbook(shed=rows))
    assert ([task.name for task in project.tasks], len(project.links)) == (["Dig", "Pour", "Roof"], 2)
    assert "Peg out" in project.warnings[0]


def test_teamgantt():
    project = read(
        "WBS #,Name / Title,Type,Start Date,End Date,Percent Complete,Predecessors,Resources\n"
        "1,Shed,project,2026-03-02,2026-03-06,0,,\n1.1,Dig,task,2026-03-02,2026-03-05,0,,Kim\n"
        "1.2,Dug,milestone,2026-03-06,2026-03-06,0,1.1,\n"
    )
    assert ([task.duration for task in project.tasks], links(project)) == (
        [0, 4, 0],
        [("1.1", "1.2", "FS", 0)],
    )


def test_protrack_successors_and_agenda():
    tasks = [
        ["ID", "Name", "Successors", "Baseline Start", "Duration"],
        [1, "Dig", "FS2+1d", datetime(2026, 3, 2, 7), "2d"],
        [2, "Pour", None, None, "1d"],
    ]
    agenda = [["Working Hours", None, None, "Working Days", None, None, "Holidays"]]
    agenda += [[f"{hour}:00 - {hour + 1}:00", "Yes" if 7 <= hour < 15 else "No", None] for hour in range(24)]
    agenda[1] += ["Monday", "Yes", None, date(2026, 3, 3)]
    agenda[2] += ["Tuesday", "Yes"]
    agenda[3] += ["Wednesday", "No"]
    project = read(workbook(Baseline=tasks, Agenda=agenda))
    (calendar,) = project.calendars
    assert (dict(calendar.week), calendar.holidays) == (
        dict.fromkeys(("mon", "tue"), ("07:00-15:00",)),
        (date(2026, 3, 3),),
    )
    assert links(project) == [("1", "2", "FS", 1)]
