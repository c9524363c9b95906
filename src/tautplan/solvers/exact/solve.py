"""The method `exact`: the search and CP-SAT take turns on one best schedule and one bound."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from math import inf

from tautplan.model.objective import MAKESPAN
from tautplan.model.project import Project
from tautplan.model.schedule import Slot, last_finish
from tautplan.search.budget import SearchBudget
from tautplan.search.evolution.policy import default_schedules
from tautplan.search.run import Outcome, Progress, Run
from tautplan.solvers.exact.cpsat import conflict
from tautplan.solvers.exact.cpsat.model import Model
from tautplan.solvers.exact.cpsat.prover import Answer, Prover
from tautplan.solvers.exact.formulation import Formulation
from tautplan.solvers.exact.schedules import Score, Times, score, to_slots, to_times

Slots = Mapping[str, Slot]
Search = Callable[[Run, Slots | None], Outcome]

_FIRST_SEARCH, _FIRST_PROOF, _SECOND_SEARCH = 0.1, 0.15, 0.2
"""Shares of a time limit. The short first round settles easy projects; the second proof gets the rest."""
_DEFAULT_WORK = 15.0
_FULL_WORK_UP_TO = 100
"""Beyond so many tasks a unit of work takes longer and a proof is less likely, so the allowance shrinks."""
_SCHEDULES_A_WORK = 10_000
_SECONDS_A_TASK = 2e-4
"""Roughly what it takes to build a model and to have CP-SAT let go of it again."""
_MISSED, _TARDINESS, _MAKESPAN = range(3)


def solve_exact(project: Project, run: Run, start: Slots | None, search: Search) -> Outcome:
    exact, budget = _Exact(Formulation(project), run, search, start), run.budget
    if budget.time_limit is None or budget.counted:
        exact.search(replace(budget, time_limit=budget.time_limit and budget.time_limit * _SECOND_SEARCH))
    else:
        quick = default_schedules(len(project.tasks))
        exact.search(replace(budget, time_limit=budget.time_limit * _FIRST_SEARCH, schedules=quick))
        exact.prove(keeping=run.seconds_left - budget.time_limit * _FIRST_PROOF)
        seconds = min(budget.time_limit * _SECOND_SEARCH, run.seconds_left)
        if seconds > 0 and not (exact.settled or run.stopped):
            exact.search(replace(budget, time_limit=seconds))
    exact.prove(keeping=0.0)
    return exact.finish()


def _work(budget: SearchBudget, size: int) -> float:
    """CP-SAT's allowance in its own repeatable measure."""
    share = min(1.0, _FULL_WORK_UP_TO / max(size, 1)) ** 2
    if budget.counted:
        return share * max(1.0, min(budget.schedules or inf, budget.iterations or inf) / _SCHEDULES_A_WORK)
    return share * _DEFAULT_WORK if budget.unlimited else inf


class _Exact:
    """One run of the method: its best schedule, its bound and what is proved so far."""

    def __init__(self, formulation: Formulation, run: Run, search: Search, start: Slots | None) -> None:
        self.formulation, self.run, self._search = formulation, run, search
        self.prover = Prover(run, _work(run.budget, len(formulation.lengths)))
        self.outcome = Outcome(start, last_finish(formulation.fixed), 0)
        self._proved: list[int] = []
        """The least value of each aim that is settled so far, in the order of `Score`."""
        self._impossible = self._untidy = False

    @property
    def settled(self) -> bool:
        return self._impossible or bool(self.outcome.impossible) or len(self._proved) > _MAKESPAN

    def search(self, budget: SearchBudget) -> None:
        run, before = self.run, self.run.schedules
        bound = self.formulation.clock.span(0, self.outcome.lower_bound)

        def forward(progress: Progress) -> None:
            run.schedules = before + progress.schedules
            run.report(progress.makespan, max(bound, progress.lower_bound))  # type: ignore[arg-type]
            if run.stopped:
                raise StopIteration

        inner = Run(budget, forward)
        found = self._search(inner, self.outcome.slots)
        run.schedules, run.reserved_seconds = before + inner.schedules, inner.reserved_seconds
        lower_bound = max(found.lower_bound, found.critical_path, self.outcome.lower_bound)
        self.outcome = replace(found, slots=self.outcome.slots, lower_bound=lower_bound)
        if found.slots is not None and self._offer(found.slots):
            self._untidy = False

    def prove(self, keeping: float) -> None:
        """Settle one aim after another, until only `keeping` seconds of the run are left."""
        self.prover.seconds_kept = max(keeping, 0) + _SECONDS_A_TASK * len(self.formulation.lengths)
        slots = self.outcome.slots
        while not (self.settled or self.prover.spent):
            aim = len(self._proved)
            known = None if slots is None else score(self.formulation, slots)
            if known is None or known[aim] > self._least(aim):
                answer = self._improve(aim, slots, known)
                if answer.times is not None:
                    slots = to_slots(self.formulation, answer.times)
                    self._untidy |= self._offer(slots)
                if not answer.settled:
                    return
            if slots is None:
                self._impossible = True
                return
            self._proved.append(score(self.formulation, slots)[aim])
            if aim == _MAKESPAN:
                self._raise_bound(self._proved[aim])

    def finish(self) -> Outcome:
        formulation, prover = self.formulation, self.prover
        if self.outcome.impossible and not prover.spent:
            self._impossible = conflict.confirm(formulation, prover, self._report)
        if self._impossible:
            rules = conflict.find_conflict(formulation, prover, self._report)
            if not (prover.spent and self.outcome.impossible):
                return replace(self.outcome, impossible=conflict.explain(formulation, rules))
        if self._untidy:
            # CP-SAT leaves a task with float anywhere; one pass of the search moves it to the front.
            self.search(SearchBudget(schedules=1, seed=self.run.budget.seed, threads=1))
        self._report()
        if prover.refusal:
            warning = f"CP-SAT could not take this project, so the result is the search's: {prover.refusal}"
            return replace(self.outcome, warnings=(*self.outcome.warnings, warning))
        return self.outcome

    def _least(self, aim: int) -> int:
        """The search's bound holds only for schedules that keep every deadline."""
        on_time = aim == _MAKESPAN and not self._proved[_MISSED]
        return self.formulation.time(self.outcome.lower_bound) if on_time else 0

    def _improve(self, aim: int, slots: Slots | None, known: Score | None) -> Answer:
        """Look for a schedule that beats the known one in this aim, and is as good in those before it."""
        formulation = self.formulation
        model = Model(formulation, known.makespan - 1 if known and aim == _MAKESPAN else None)
        aims = list(model.add_deadlines()) if formulation.deadlines else [0, 0]
        aims.append(model.add_makespan(self._least(aim)))
        for expression, least in zip(aims, self._proved, strict=False):
            model.cp.add(expression <= least)
        if known and aim != _MAKESPAN:
            model.cp.add(aims[aim] < known[aim])
        model.cp.minimize(aims[aim])
        if slots is not None:
            model.hint(to_times(formulation, slots))

        def report(answer: Answer) -> None:
            if aim == _MAKESPAN and known and answer.bound is not None:
                self._raise_bound(min(answer.bound * model.unit, known.makespan))
            self._report(answer.times)

        answer = self.prover.solve(model, report)
        report(answer)
        return answer

    def _offer(self, slots: Slots) -> bool:
        """Keep these slots unless the best so far are better."""
        best, project = self.outcome.slots, self.formulation.project
        if best is not None and MAKESPAN.rank(project, best) < MAKESPAN.rank(project, slots):
            return False
        self.outcome = replace(self.outcome, slots=slots)
        return True

    def _raise_bound(self, time: int) -> None:
        tick = self.formulation.axis.earliest(self.formulation.origin + time)
        self.outcome = replace(self.outcome, lower_bound=max(tick, self.outcome.lower_bound))

    def _report(self, times: Times | None = None) -> None:
        span, slots = self.formulation.clock.span, self.outcome.slots
        if times is not None:
            slots = to_slots(self.formulation, times)
        makespan = None if slots is None else span(0, last_finish(slots))
        self.run.report(makespan, span(0, self.outcome.lower_bound))  # type: ignore[arg-type]
