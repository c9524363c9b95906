"""Small GanttProject files for tests, in March 2027. The 1st is a Monday."""

from tautplan.formats.files import read_source
from tautplan.formats.options import ReadOptions
from tautplan.model.project import Source

WEEK = '<default-week sun="1" mon="0" tue="0" wed="0" thu="0" fri="0" sat="1"/>'


def element(tag, content="", **attributes):
    written = " ".join(f'{name.replace("_", "-")}="{value}"' for name, value in attributes.items())
    return f"<{tag} {written}>{content}</{tag}>\n"


def task(key, day, duration, content="", **attributes):
    own = {"id": key, "name": f"Job {key}", "start": f"2027-03-{day:02}", "duration": duration}
    return element("task", content, **own | attributes)


def depend(successor, kind=2, lag=0, hardness="Strong"):
    return element("depend", id=successor, type=kind, difference=lag, hardness=hardness)


def allocation(task_id, resource=0, load=100):
    return element("allocation", task_id=task_id, resource_id=resource, load=load)


def plan(*tasks, week=WEEK, days="", allocations="", vacations="", empty_milestones="true"):
    people = element("resource", element("rate", name="standard", value=300), id=0, name="Åsa")
    parts = (
        element("calendars", element("day-types", week) + days),
        element("tasks", "".join(tasks), empty_milestones=empty_milestones),
        element("resources", people),
        element("allocations", allocations),
        element("vacations", vacations),
    )
    return (
        '<?xml version="1.0" encoding="UTF-8"?>' + element("project", "".join(parts), name="Fair")
    ).encode()


def read(data, **options):
    return read_source(Source("plan.gan", data), ReadOptions(**options))


SAMPLE = plan(
    task(0, 1, 5, task(1, 1, 2, depend(2, lag=1), complete=50) + task(2, 4, 2, depend(3, 1, 0, "Rubber"))),
    task(3, 8, 3, priority=4, thirdDate="2027-03-08", thirdDate_constraint=1),
    task(4, 11, 0, meeting="true"),
    days=element("date", year="", month=3, date=17, type="HOLIDAY"),
    allocations=allocation(1) + allocation(2, load=50) + allocation(3),
    vacations=element("vacation", start="2027-03-09", end="2027-03-10", resourceid=0),
)
