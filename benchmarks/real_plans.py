"""Real plans: how many saved dates we reproduce, how we level beside their tool, and what is written back.

    python benchmarks/real_plans.py LIST.csv FOLDER [--table dates] [--only .xer] [--details]

The list has the columns repo, path and levelled_by_its_tool (the tool's finish, if it levelled the plan).
Each plan lies in FOLDER/repo/path. Every run has a counted budget, so the tables are the same on any machine.
"""

import argparse
import csv
import sys
import tempfile
import warnings
from datetime import datetime, timedelta
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import tautplan
from tautplan.formats.schedules import as_saved
from tautplan.model.loads import find_overloads
from tautplan.model.saved_dates import without_saved_dates
from tautplan.model.schedule import saved_schedule, work_slots, work_tasks

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests import mpxj_oracle

TOLERANCE = timedelta(minutes=5)
NEARLY_ALL = 0.98


class Listed(NamedTuple):
    name: str
    path: Path
    project: tautplan.Project
    tool_finish: datetime | None


def row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(*cells):
    print()
    row(*cells)
    row(*["---"] * len(cells))


def overloaded(project, schedule):
    """The findings that name an overload, whether or not levelling could mend it."""
    return [each for each in tautplan.check(project, schedule) if "overload" in each.kind]


def dates_table(plans, options):
    """Without levelling, the share of unfinished tasks that end where the file has them."""
    heading("plan", "unfinished tasks", "within five minutes")
    shares = []
    for plan in (each for each in plans if each.tool_finish is None):
        schedule = tautplan.solve(plan.project, ignore_resources=True, schedules=1).schedule
        tasks = [task for task in work_tasks(plan.project) if task.saved_finish and not task.actual_finish]
        missed = [
            task
            for task in tasks
            if schedule is None or abs(schedule[task.id].finish - task.saved_finish) > TOLERANCE
        ]
        shares.append(1 - len(missed) / len(tasks) if tasks else 1)
        row(plan.name, len(tasks), f"{shares[-1]:.1%}")
        for task in sorted(missed, key=lambda each: each.saved_finish)[:5] if options.details else ():
            ours = schedule and " to ".join(map(str, schedule[task.id][:2]))
            print(f"    {task.label[:40]}: saved {task.saved_start} to {task.saved_finish}, ours {ours}")
    if shares:
        good = sum(share >= NEARLY_ALL for share in shares)
        print(f"\nMean {mean(shares):.1%}; {good} of {len(shares)} plans have {NEARLY_ALL:.0%} or more.")


def levelled_table(plans, options):
    """Our finish beside the tool's. We start from no dates, so that the tool's schedule is no help."""
    heading("plan", "its tool's finish", "its overloads", "our finish", "our overloads", "days later")
    later, remarks = [], []
    for plan in (each for each in plans if each.tool_finish):
        saved = saved_schedule(own := as_saved(plan.project))
        theirs = overloaded(own, saved) if saved else []
        result = tautplan.solve(without_saved_dates(plan.project), schedules=options.schedules)
        if result.schedule is None:
            later.append(float("inf"))
            row(plan.name, plan.tool_finish, len(theirs), result.status, "", "")
            continue
        later.append((result.finish.date() - plan.tool_finish.date()).days)
        ours = overloaded(result.project, result.schedule)
        ends = (f"{finish:%Y-%m-%d %H:%M}" for finish in (plan.tool_finish, result.finish))
        row(plan.name, next(ends), len(theirs), next(ends), len(ours), later[-1])
        for finding in theirs[:5] if options.details else ():
            print(f"    {finding}")
        if later[-1] > 0 and theirs:
            remarks.append(f"{plan.name}: {on_equal_terms(own, saved, result, options)}")
    print(
        f"\n{sum(days <= 0 for days in later)} of {len(later)} finish on the same day or earlier.",
        *remarks,
        sep="\n",
    )


def on_equal_terms(own, saved, result, options):
    """Our lower bound, and our finish if we too may overload the resources that the tool does."""
    project, clock = result.project, result.project.clock
    bound = clock.moment(clock.project_time.add(0, clock.length(result.lower_bound)))
    left = {each.resource.id: None for each in find_overloads(own, work_slots(own, saved))}
    lenient = tautplan.solve(project.with_capacities(left), schedules=options.schedules)
    return (
        f"our lower bound is {bound:%Y-%m-%d %H:%M}. With the {len(left)} resources that its tool overloads "
        f"left out, we finish at {lenient.finish:%Y-%m-%d %H:%M}."
    )


def written_table(plans, options):
    """What MPXJ reads in the levelled file, and what a second levelling does to it."""
    heading("plan", "dates that MPXJ reads otherwise", "unreported overloads", "levelled again")
    sound = 0
    for plan in plans:
        result = tautplan.solve(plan.project, schedules=options.schedules)
        if result.schedule is None:
            row(plan.name, "", "", result.status)
            continue
        with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
            written = Path(folder, "levelled.xer" if plan.path.suffix == ".xer" else "levelled.xml")
            result.write(written)
            theirs = mpxj_oracle.read_all(written)
            again = levelled_again(result, written, options)
        differing, unreported = other_dates(result, theirs), unreported_overloads(result, theirs)
        sound += not differing and not unreported and again != "changed"
        row(plan.name, len(differing), len(unreported), again)
        for fault in (*differing[:3], *unreported[:3]) if options.details else ():
            print(f"    {fault}")
    print(f"\n{sound} of {len(plans)} are written back without a fault.")


def other_dates(result, theirs):
    """Tasks are matched by name, since a new file numbers them anew."""
    read = set()
    for plan in theirs:
        dates = mpxj_oracle.dates(plan)
        for task in mpxj_oracle.work_tasks(plan):
            name, task_id = " ".join(str(task.getName() or "").split()), mpxj_oracle.task_id(task)
            ends = tuple(moment and moment.replace(second=0) for moment in dates[task_id])
            read |= {(name, *ends), (task_id, *ends)}
    ours = ((task, result.schedule[task.id][:2]) for task in work_tasks(result.project))
    return [
        (task.label, *map(str, ends))
        for task, ends in ours
        if not {(" ".join(task.name.split()), *ends), (task.id, *ends)} & read
    ]


def unreported_overloads(result, theirs):
    """One for each resource that MPXJ finds overloaded and that no warning of ours names."""
    told = " ".join((*result.warnings, *map(str, overloaded(result.project, result.schedule))))
    free = {each.name for each in result.project.resources if not each.levelled}
    found = {overload[0].strip(): overload for overload in reversed(mpxj_oracle.overloads(*theirs))}
    return [overload for name, overload in found.items() if name not in told and name not in free]


def levelled_again(first, written, options):
    second = tautplan.solve(tautplan.read(written), schedules=options.schedules)
    if second.schedule is None:
        return "changed"
    if sorted(spans(second)) == sorted(spans(first)):
        return "the same"
    return "shorter" if second.makespan < first.makespan else "changed"


def spans(result):
    return (result.schedule[task.id][:2] for task in work_tasks(result.project))


TABLES = {"dates": dates_table, "levelled": levelled_table, "written": written_table}


def listed_plans(options):
    with options.list.open(encoding="utf-8", newline="") as file:
        lines = list(csv.DictReader(file))
    for line in lines:
        path = options.folder / line["repo"] / line["path"]
        if options.only and not any(text in str(path) for text in options.only):
            continue
        try:
            project = tautplan.read(path)
        except tautplan.InputError as error:
            sys.exit(str(error))
        finish = line["levelled_by_its_tool"]
        name = f"{line['repo'].split('/')[0]}: {path.name}"
        yield Listed(name, path, project, datetime.fromisoformat(finish) if finish else None)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("list", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--table", choices=TABLES, action="append", help="by default, all three")
    parser.add_argument("--only", action="append", help="only plans whose path holds this text")
    parser.add_argument("--schedules", type=int, help="by default, as many as solve takes")
    parser.add_argument("--details", action="store_true", help="show the first faults of each plan")
    options = parser.parse_args()
    plans = list(listed_plans(options))
    for name in options.table or TABLES:
        TABLES[name](plans, options)


if __name__ == "__main__":
    main()
