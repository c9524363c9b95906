"""Small XER files for tests. The first project starts on Monday 1 March 2027."""

from datetime import date, datetime

import tautplan
from tautplan.formats import xer
from tautplan.formats.options import ReadOptions
from tautplan.model.project import Source

OFFICE = (("08:00", "12:00"), ("13:00", "17:00"))
DATES = ("early_start_date", "early_end_date", "restart_date", "reend_date")
PLANNED = ("target_start_date", "target_end_date")


def march(day, hour=8):
    return datetime(2027, 3, day, hour)


def clndr_data(days="23456", shifts=OFFICE, exceptions=None):
    """Day 1 is Sunday. `exceptions` maps a date to its shifts."""

    def record(name, values="", children=()):
        return f"(0||{name}({values})(" + "".join(f"\x7f\x7f  {child}" for child in children) + "))"

    def hours(spans):
        return [record(index, f"s|{start}|f|{end}") for index, (start, end) in enumerate(spans)]

    week = [record(day, "", hours(shifts if day in days else ())) for day in "1234567"]
    special = [
        record(index, f"d|{(day - date(1899, 12, 30)).days}", hours(spans))
        for index, (day, spans) in enumerate((exceptions or {}).items())
    ]
    parts = [record("DaysOfWeek", "", week)] if days else []
    return record(
        "CalendarData", "", [*parts, record("VIEW", "ShowTotal|Y"), record("Exceptions", "", special)]
    )


class Plan:
    """Each method adds a row and returns its key. Keywords are the table's own fields."""

    def __init__(self, decimal=".", **project):
        names = "CURRTYPE PROJECT CALENDAR SCHEDOPTIONS PROJWBS RSRC RSRCRATE TASK TASKPRED TASKRSRC"
        self.tables = {name: [] for name in names.split()}
        self.decimal, self.keys = decimal, 0
        symbols = {"decimal_symbol": decimal, "digit_group_symbol": "," if decimal == "." else "."}
        style = {"decimal_digit_cnt": 2, "pos_curr_fmt_type": "#1.1", "neg_curr_fmt_type": "(#1.1)"}
        self.add("CURRTYPE", "curr_id", curr_short_name="EUR", curr_symbol="E", **symbols, **style)
        self.office = self.calendar("Office", default_flag="Y")
        self.project("DEPOT", **project)

    def add(self, table, key, **fields):
        self.keys += 1
        self.tables[table].append({key: self.keys, **fields})
        return self.keys

    def calendar(self, name, data=None, **fields):
        row = {"clndr_name": name, "clndr_type": "CA_Base", "day_hr_cnt": 8, **fields}
        return self.add("CALENDAR", "clndr_id", **row, clndr_data=clndr_data() if data is None else data)

    def project(self, code, options=None, **fields):
        """Later rows belong to this project."""
        row = {"proj_short_name": code, "clndr_id": self.office, "export_flag": "Y", "scd_end_date": ""}
        row |= {"plan_start_date": march(1), "last_recalc_date": march(1), **fields}
        self.current = self.add("PROJECT", "proj_id", **row)
        defaults = {"sched_retained_logic": "Y", "sched_calendar_on_relationship_lag": "rcal_Predecessor"}
        self.add("SCHEDOPTIONS", "schedoptions_id", proj_id=self.current, **defaults | (options or {}))
        self.root = None
        self.root = self.node(code, f"Project {code}", proj_node_flag="Y")

    def node(self, code, name, parent=None, **fields):
        row = {"proj_id": self.current, "wbs_short_name": code, "wbs_name": name, "seq_num": self.keys}
        return self.add("PROJWBS", "wbs_id", **row | {"parent_wbs_id": parent or self.root} | fields)

    def resource(self, name, capacity=1, **fields):
        """`capacity` is a number, None for no rate, or a mapping from effective dates."""
        row = {"rsrc_name": name, "rsrc_short_name": name, "rsrc_type": "RT_Labor", "clndr_id": self.office}
        key = self.add("RSRC", "rsrc_id", **row | fields)
        rates = capacity if isinstance(capacity, dict) else {datetime(2020, 1, 1): capacity}
        for start, units in rates.items() if capacity is not None else ():
            self.add("RSRCRATE", "rsrc_rate_id", rsrc_id=key, max_qty_per_hr=units, start_date=start)
        return key

    def task(self, code, hours=8, uses=None, saved=(None, None), **fields):
        status = (
            "Complete" if "act_end_date" in fields else "Active" if "act_start_date" in fields else "NotStart"
        )
        row = {"proj_id": self.current, "wbs_id": self.root, "clndr_id": self.office, "task_code": code}
        row |= {"task_name": f"Do {code}", "task_type": "TT_Task", "status_code": f"TK_{status}"}
        row |= {"duration_type": "DT_FixedDUR2", "complete_pct_type": "CP_Drtn"}
        row |= {"target_drtn_hr_cnt": hours, "remain_drtn_hr_cnt": 0 if status == "Complete" else hours}
        key = self.add("TASK", "task_id", **row | dict(zip(DATES + PLANNED, saved * 3, strict=True)) | fields)
        for resource, rate in (uses or {}).items():
            self.assign(key, resource, rate, fields.get("remain_drtn_hr_cnt", hours), saved)
        return key

    def assign(self, task, resource, rate, hours, saved=(None, None), **fields):
        row = {"task_id": task, "proj_id": self.current, "rsrc_id": resource, "rollup_dates_flag": "Y"}
        row |= dict.fromkeys(("target_qty", "remain_qty"), rate * hours)
        row |= dict.fromkeys(("target_qty_per_hr", "remain_qty_per_hr"), rate)
        dates = dict(zip(DATES[2:] + PLANNED, saved * 2, strict=True))
        return self.add("TASKRSRC", "taskrsrc_id", **row | dates | fields)

    def link(self, before, after, kind="FS", hours=0):
        row = {
            "task_id": after,
            "pred_task_id": before,
            "proj_id": self.current,
            "pred_proj_id": self.current,
        }
        return self.add("TASKPRED", "task_pred_id", **row, pred_type=f"PR_{kind}", lag_hr_cnt=hours)

    def text(self, line_end="\r\n"):
        lines = ["ERMHDR\t20.12\t2027-02-26\tProject\tplanner\tPlanner\tdb\tProject Management\tEUR"]
        for name, rows in self.tables.items():
            if fields := list(dict.fromkeys(field for row in rows for field in row)):
                lines += [f"%T\t{name}", "\t".join(["%F", *fields])]
                lines += [
                    "\t".join(["%R", *(self._cell(row.get(field)) for field in fields)]) for row in rows
                ]
        return line_end.join([*lines, "%E", ""])

    def data(self):
        return self.text().encode("cp1252")

    def read(self, **options):
        return read(self.data(), **options)

    def _cell(self, value):
        if isinstance(value, datetime):
            return f"{value:%Y-%m-%d %H:%M}"
        if isinstance(value, float):
            return str(value).replace(".", self.decimal)
        return "" if value is None else str(value)


def read(data, **options):
    return xer.read(Source("plan.xer", data), ReadOptions(**options))


def dates(plan, **options):
    project = plan.read(**options)
    result = tautplan.solve(project, method="lft")
    return {task_id: place[:2] for task_id, place in result.schedule.items()}


def warning(plan, words):
    (found,) = [message for message in plan.read().warnings if words in message]
    return found


def rows(data, table):
    """A table's rows as dicts, read without the code under test."""
    section = data.decode("latin-1").split(f"%T\t{table}\r\n")[1].split("\r\n%T")[0].split("\r\n%E")[0]
    fields, *records = (line.split("\t")[1:] for line in section.split("\r\n"))
    return [dict(zip(fields, record, strict=True)) for record in records]


def depot(decimal="."):
    """An overloaded plan without progress that has a little of everything."""
    plan = Plan(decimal, plan_end_date=datetime(2027, 6, 30))
    six_days = plan.calendar("Six days", clndr_data("234567", [("07:00", "17:00")], {date(2027, 3, 10): ()}))
    crew = plan.resource("Équipe béton", 2, rsrc_short_name="CREW")
    crane = plan.resource("Crane", {datetime(2020, 1, 1): 1, march(22, 0): 2}, rsrc_type="RT_Equip")
    concrete = plan.resource("Concrete", 0, rsrc_type="RT_Mat")
    ground, frame = plan.node("1", "Groundwork"), plan.node("2", "Frame")
    begin = plan.task("A100", 0, task_type="TT_Mile")
    dig = plan.task("A110", 24, {crew: 1.5}, wbs_id=ground, task_name="Déblai général")
    drain = plan.task("A120", 12.5, {crew: 1}, wbs_id=ground, task_name='Lay 4"" drains')
    pour = plan.task("A130", 30, {crew: 2, concrete: 6}, wbs_id=ground, clndr_id=six_days)
    steel = plan.task("A140", 40, {crane: 1}, wbs_id=frame, cstr_type="CS_MSOA", cstr_date=march(4))
    panels = plan.task(
        "A150", 16, {crane: 1, crew: 0.5}, wbs_id=frame, cstr_type="CS_MEOB", cstr_date=march(31)
    )
    roof = plan.task("A160", 24, {crane: 1}, wbs_id=frame)
    end = plan.task("A190", 0, task_type="TT_FinMile")
    for before, after, kind, hours in (
        (begin, dig, "FS", 0),
        (begin, drain, "FS", 0),
        (dig, pour, "FS", 8),
        (dig, steel, "SS", 16),
        (pour, panels, "FS", -10),
        (steel, roof, "FF", 8),
        (drain, roof, "SF", 40),
        (panels, end, "FS", 0),
        (roof, end, "FS", 0),
    ):
        plan.link(before, after, kind, hours)
    return plan


def in_progress():
    """Two projects with progress, work out of sequence, and the rarer kinds of activity."""
    plan = Plan(last_recalc_date=march(8))
    nights = plan.calendar("Nights", clndr_data("23456", [("00:00", "04:00"), ("20:00", "00:00")]))
    fitter, welder = plan.resource("Fitter"), plan.resource("Welder", clndr_id=nights)
    done = plan.task("B10", 16, act_start_date=march(1), act_end_date=march(2, 17))
    going = plan.task("B20", 40, {fitter: 1}, act_start_date=march(3), remain_drtn_hr_cnt=16)
    early = plan.task("B30", 24, {fitter: 1}, act_start_date=march(5), remain_drtn_hr_cnt=8)
    weld = plan.task("B40", 16, {welder: 1}, task_type="TT_Rsrc")
    watch = plan.task("B50", 8, task_type="TT_LOE")
    plan.task("B60", 8, task_type="TT_WBS")
    for before, after, kind in ((done, going, "FS"), (going, early, "FS"), (early, weld, "FS")):
        plan.link(before, after, kind)
    plan.link(going, watch, "SS")
    plan.link(watch, weld, "FF")
    plan.project("YARD", plan_start_date=march(10), last_recalc_date=march(10))
    plan.task("B10", 16, {fitter: 1}, cstr_type="CS_ALAP")
    return plan
