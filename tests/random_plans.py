"""Seeded random plans with every feature of the model, each of which can be left out."""

import random
from dataclasses import replace
from datetime import date, datetime, timedelta
from itertools import pairwise

from tautplan import Calendar, InputError, Link, Mode, Project, Resource, Task

PLAN_FEATURES = frozenset(
    {
        "dated",
        "calendars",
        "elapsed",
        "link_types",
        "lags",
        "leads",
        "summaries",
        "capacity_changes",
        "fractions",
        "earliest_dates",
        "deadlines",
        "pins",
        "progress",
        "levels_of_effort",
        "contours",
        "pauses",
        "splitting",
        "independent",
    }
)
"""With these a plan always has a schedule."""
ALL_FEATURES = PLAN_FEATURES | {"modes", "budgets", "max_lags"}
START = datetime(2027, 3, 1, 8)
_DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


def random_plan(seed, features=PLAN_FEATURES, tasks=None):
    """A plan that uses these features. Every time in a dated one is a whole hour, but for percentage lags."""
    rng = random.Random(seed)
    return _Maker(rng, frozenset(features)).project(rng.randint(1, 14) if tasks is None else tasks)


def some_features(seed, among=PLAN_FEATURES):
    """A random choice, since a plan with everything at once hides the simpler cases."""
    rng = random.Random(f"features {seed}")
    share = rng.choice([0.2, 0.5, 0.8])
    return frozenset(each for each in sorted(among) if rng.random() < (0.8 if each == "dated" else share))


class _Maker:
    def __init__(self, rng, features):
        self.rng, self.features, self.dated = rng, features, "dated" in features
        self.calendars = self._calendars() if self.dated and "calendars" in features else []
        self.status = rng.randint(1, 6) if "progress" in features else None
        self.resources = [self._resource(f"r{index}") for index in range(rng.randint(1, 3))]

    def project(self, count):
        rng = self.rng
        summaries = self._summaries(rng.randint(1, 1 + count // 3)) if "summaries" in self.features else []
        tasks = [self._task(f"t{index}", summaries) for index in range(count)]
        while unused := {each.id for each in summaries} - {each.parent for each in [*summaries, *tasks]}:
            summaries = [each for each in summaries if each.id not in unused]
        budgets = [self._budget(tasks)] if "budgets" in self.features else []
        tasks += summaries
        rng.shuffle(tasks)
        settings = {
            "start": START if self.dated else None,
            "calendars": self.calendars,
            "status_date": None if self.status is None else self._moment(self.status, self.status),
            "retained_logic": rng.random() < 0.5,
        }
        links = [self._link(*rng.sample(tasks, 2)) for _ in range(rng.randint(0, 3 * (len(tasks) - 1) // 2))]
        rank = {task.id: rng.random() for task in tasks}
        links = [each for each in links if each.lag is None or rank[each.predecessor] < rank[each.successor]
                 or rng.random() < 0.5]  # fmt: skip
        while True:
            try:
                return Project(tasks, [*self.resources, *budgets], links, **settings)
            except InputError as error:
                if "cycle" not in str(error):
                    raise
                ends = [each for each in links if error.task in (each.predecessor, each.successor)]
                links.remove(rng.choice(ends or links))

    def _has(self, feature, chance):
        return feature in self.features and self.rng.random() < chance

    def _moment(self, first_day, last_day):
        day = self.rng.randint(first_day, last_day)
        if not self.dated:
            return max(0, day)
        return START + timedelta(days=day, hours=self.rng.choice([0, 0, 2, 9, 9, 13]))

    def _length(self, most=4):
        whole = self.rng.randint(1, most)
        return self.rng.choice([whole, whole, whole / 2, whole / 8]) if self.dated else whole

    def _calendar(self, chance):
        return self.rng.choice(self.calendars).id if self.calendars and self.rng.random() < chance else None

    def _calendars(self):
        """All work on Tuesday from 9 to 11, so that any of them have time in common."""
        rng, day = self.rng, date(2027, 3, 1)
        holidays = [day + timedelta(rng.randint(0, 20)) for _ in range(3)]
        return [
            Calendar("office", holidays=holidays[:1], exceptions={day + timedelta(5): ["09:00-13:00"]}),
            Calendar("site", dict.fromkeys(_DAYS[:6], "07:00-17:00"), holidays=holidays[1:]),
            Calendar("part", dict.fromkeys(("tue", "thu", "sat", "sun"), ("09:00-12:00", "14:00-20:00"))),
            Calendar("night", {**dict.fromkeys(_DAYS, "20:00-09:00"), "tue": ["08:00-16:00"]}),
        ]

    def _resource(self, name):
        rng, changes = self.rng, {}
        capacity = rng.randint(1, 4) + (0.5 if self._has("fractions", 0.4) else 0)
        if self._has("capacity_changes", 0.7):
            changes = {self._moment(0, 9): rng.randint(0, 5) for _ in range(rng.randint(1, 3))}
            changes[self._moment(10, 14)] = capacity
        return Resource(name, capacity, calendar=self._calendar(0.4), changes=changes)

    def _budget(self, tasks):
        spending = [[mode.demands.get("money", 0) for mode in task.all_modes] for task in tasks]
        least, most = sum(map(min, spending)), sum(map(max, spending))
        return Resource("money", self.rng.randint(max(0, least - 1), most + 1), renewable=False)

    def _summaries(self, count):
        summaries = []
        for index in range(count):
            dates = self._dates()
            dates.pop("finish_no_earlier", None)
            summaries.append(Task(f"s{index}", parent=self._parent(summaries), **dates))
        return summaries

    def _parent(self, summaries):
        return self.rng.choice(summaries).id if summaries and self.rng.random() < 0.6 else None

    def _dates(self):
        chances = {
            "start_no_earlier": ("earliest_dates", 0.15),
            "finish_no_earlier": ("earliest_dates", 0.1),
            "deadline": ("deadlines", 0.2),
            "start_no_later": ("deadlines", 0.07),
        }
        return {
            field: self._moment(0, 18 if feature == "deadlines" else 8)
            for field, (feature, chance) in chances.items()
            if self._has(feature, chance)
        }

    def _way(self):
        rng, demands = self.rng, {}
        for resource in self.resources:
            if rng.random() < 0.55:
                units = rng.randint(1, int(resource.capacity))
                demands[resource.id] = units / rng.choice([2, 3]) if self._has("fractions", 0.4) else units
        if self._has("budgets", 0.7):
            demands["money"] = rng.randint(1, 5)
        return Mode(0 if rng.random() < 0.15 else self._length(), demands)

    def _task(self, name, summaries):
        rng, fields = self.rng, self._dates()
        if self._has("progress", 0.25):
            fields |= self._progress()
        elif self._has("pins", 0.15):
            fields[rng.choice(["must_start", "must_finish"])] = self._moment(4, 12)
        idle = self._has("levels_of_effort", 0.1)
        several = "actual_start" not in fields and not idle and self._has("modes", 0.5)
        task = Task(
            name,
            modes=[self._way() for _ in range(rng.randint(2, 3) if several else 1)],
            parent=self._parent(summaries),
            calendar=self._calendar(0.3),
            ignore_resource_calendars=bool(self.calendars) and rng.random() < 0.1,
            elapsed=self.dated and self._has("elapsed", 0.12),
            start_milestone=self.dated and rng.random() < 0.2,
            level_of_effort=idle,
            **fields,
        )
        return replace(task, **self._shape(task))

    def _shape(self, task):
        rng = self.rng
        fields = {
            "splittable": self._has("splitting", 0.6),
            "independent_resources": self._has("independent", 0.5),
        }
        step = (1 / 24 if task.elapsed else 1 / 8) if self.dated else 1
        steps = round((task.duration if task.remaining is None else task.remaining) / step)
        if steps > 1 and self._has("pauses", 0.3):
            fields["pauses"] = [
                (rng.randint(1, steps - 1) * step, self._length(2)) for _ in range(rng.randint(1, 2))
            ]
        for resource, units in task.demands.items() if steps > 1 else ():
            if resource != "money" and self._has("contours", 0.5):
                edges = sorted(rng.sample(range(steps + 1), 3)) if rng.random() < 0.7 else [0, 1, steps]
                levels = rng.choice([(units, 0), (0, units), (units, units / 2), (units / 2, units)])
                contour = [
                    (low * step, high * step, level)
                    for (low, high), level in zip(pairwise(edges), levels, strict=True)
                ]
                fields.setdefault("contours", {})[resource] = contour
        return fields

    def _progress(self):
        rng = self.rng
        start, finish = sorted(self._moment(-3, self.status - 1) for _ in range(2))
        if rng.random() < 0.4:
            return {"actual_start": start, "actual_finish": finish}
        remaining = rng.choice([None, 0, self._length(), self._length(), self._length()])
        resume = self._moment(0, 9) if remaining and rng.random() < 0.2 else None
        return {"actual_start": start, "remaining": remaining, "resume": resume}

    def _link(self, before, after):
        rng = self.rng
        kind = rng.choice(["SS", "FF", "SF"]) if self._has("link_types", 0.5) else "FS"
        sign = -1 if self._has("leads", 0.2) else 1 if self._has("lags", 0.35) else 0
        if sign and before.duration and rng.random() < 0.2:
            return Link(before.id, after.id, kind, sign * rng.choice([50, 100]), percent=True)
        lag, most = sign * self._length(3), None
        if self._has("max_lags", 0.3):
            lag, most = None if rng.random() < 0.3 else lag, lag + rng.randint(0, 6)
        elapsed = self.dated and self._has("elapsed", 0.2)
        return Link(
            before.id, after.id, kind, lag, max_lag=most, elapsed=elapsed, calendar=self._calendar(0.2)
        )
