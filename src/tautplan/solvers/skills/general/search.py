"""The general search for teams."""

from collections.abc import Mapping

import numpy as np

from tautplan.jit.rng import make_rng
from tautplan.model.objective import LOAD_OBJECTIVES, Objective
from tautplan.model.project import Project
from tautplan.model.schedule import Slot
from tautplan.model.task import Task
from tautplan.search.evolution.candidate import WORST, Candidate, Trial, make_candidate
from tautplan.search.evolution.pacing import Evolution
from tautplan.search.evolution.restart import Problem
from tautplan.search.mode_budgets import make_budget_state
from tautplan.search.network import FORWARD, arc_pairs, make_network
from tautplan.search.run import Run
from tautplan.search.task_lists import Sampler
from tautplan.solvers.general.bounds.infeasibility import budget_overrun
from tautplan.solvers.general.decoder.relisting import forward_list, make_lister
from tautplan.solvers.general.lowering.tables import NEVER, TASK
from tautplan.solvers.rcpsp.multimode.lowering import lower_budgets
from tautplan.solvers.skills.general.evaluator import GENES, Limits, StaffingEvaluator, evaluate_once
from tautplan.solvers.skills.general.lowering import Lowered
from tautplan.solvers.skills.general.score import INVALID, make_valuation, score_of
from tautplan.solvers.skills.general.styles import CHEAP, CHEAP_IF_FREE, FIRST_FINISH, FIRST_START
from tautplan.solvers.skills.pools import Pool

_MOST_EXTENSIONS = 6
_FIRST_STYLES = {"cost": (CHEAP, CHEAP_IF_FREE), "peak": (CHEAP_IF_FREE, FIRST_START)}


class StaffingSearch:
    """The evolution on task lists, modes and styles. Its lists hold fixed nodes too, for their styles."""

    def __init__(self, project: Project, pools: list[Pool], objective: Objective) -> None:
        self._objective, self._lowered = objective, Lowered(project, pools, objective.name in LOAD_OBJECTIVES)
        instance, works = self._lowered.instance, self._lowered.works
        instance.searching = True
        self.cost = 10 + float(np.mean(works.end_offer - works.first_offer)) * (4 if project.dated else 2)
        self._network = make_network(len(instance.tables.nodes), arc_pairs(instance.network))
        self._modes = instance.modes_by(instance.tables.modes.length)
        early = instance.unlevelled(self._modes)[0]
        late = instance.latest_times(instance.mirrored, int(early.finish.max()), self._modes)
        spans = (early.finish - early.start)[instance.tables.nodes.kind == TASK]
        self._typical_span = max(1, int(spans.sum(dtype=float) / max(1, np.count_nonzero(spans))))
        self._urgency = np.array([-late.start, early.finish])
        self._valuation = make_valuation(self._lowered, objective)
        self._styles = _FIRST_STYLES.get(objective.name, (FIRST_START, FIRST_FINISH))
        self._best: Candidate | None = None
        self._lower_bound = 0

    def search(self, run: Run, order: Mapping[str, Slot] | None, lower_bound: int) -> dict[str, Slot]:
        """The schedule may be invalid: it knows neither contours nor every way to keep a maximum lag."""
        instance, self._lower_bound = self._lowered.instance, lower_bound
        run.to_unit = lambda tick: instance.project.clock.span(0, tick)
        starts = [self._following(order, style) for style in self._styles]
        evaluator = self._evaluator_for(starts[0])
        for start in (starts := [*starts, self._best] if self._best else starts)[1:]:
            _decode(evaluator, start)
        run.schedules += len(starts)
        self._best = min(starts, key=lambda start: start.rank.tolist())
        if not run.over:
            self._best = self._evolve(run, self._best)
        _decode(evaluator, self._best)
        return self._lowered.lift(evaluator.forward)

    def _evolve(self, run: Run, start: Candidate) -> Candidate:
        scratch = np.zeros((2, len(start.start)), np.uint32)
        sampler = Sampler(self._network, self._urgency, scratch[0], scratch[1])
        problem = Problem(self._make_evaluator, sampler, 1, True, self.cost, _finish_of)
        evolution = Evolution(problem, run, self._lower_bound, start)
        evolution.target = -1
        if self._objective.name == "makespan":
            length = self._lowered.project.clock.project_time.between(0, self._lower_bound)
            evolution.target = int(score_of(0, 0, length, self._lower_bound))
        return evolution.search()

    def _following(self, order: Mapping[str, Slot] | None, style: int) -> Candidate:
        """A schedule's order and modes, or else the most urgent task first in its shortest mode."""
        instance, candidate = self._lowered.instance, make_candidate(len(self._modes), with_modes=True)
        key, modes, nodes = -self._urgency[FORWARD], self._modes, instance.tables.nodes
        if order is not None:
            times = instance.times_of(order)
            key, modes = times.start, times.mode
        counts = nodes.end_mode - nodes.first_mode
        candidate.lists[FORWARD] = forward_list(self._network, key)
        candidate.modes[:] = modes - nodes.first_mode + style % (GENES // counts) * counts
        return candidate

    def _evaluator_for(self, candidate: Candidate) -> StaffingEvaluator:
        """Decode the candidate, with the horizon moved until it is well past the finish."""
        instance = self._lowered.instance
        for _ in range(_MOST_EXTENSIONS):
            horizon = instance.lowered.horizon
            _decode(evaluator := self._make_evaluator(), candidate)
            instance.reach(int(candidate.rank[1]))
            if instance.lowered.horizon == horizon:
                return evaluator
        _decode(evaluator := self._make_evaluator(), candidate)
        return evaluator

    def _make_evaluator(self) -> StaffingEvaluator:
        lowered, instance, objective = self._lowered, self._lowered.instance, self._objective
        project, size = instance.project, len(self._modes)
        forward = lowered.make_decoder(instance.tables, False, self._typical_span)
        backward = lowered.make_decoder(instance.mirrored, True, self._typical_span)
        # Without a finish to keep, the shortest comes before the loads.
        finish_by = self._lower_bound if objective.name in LOAD_OBJECTIVES else NEVER
        if objective.finish_by is not None:
            finish_by = project.clock.tick(objective.finish_by)
        tasks = [Task(each.id) if each.id in project.children else each for each in instance.numbering.owners]
        # Where no modes keep the budgets, the relaxation says so.
        funded = Project() if budget_overrun(instance) else project
        budgets = lower_budgets(funded, tasks, [list(range(len(task.all_modes))) for task in tasks])
        return StaffingEvaluator(
            forward,
            backward._replace(styles=forward.styles),
            Limits(instance.tables.deadlines, instance.lowered.max_lags, finish_by, instance.lowered.horizon),
            self._valuation,
            make_budget_state(*budgets, np.where(lowered.usable, 0.0, np.inf)),
            np.zeros(size, np.uint8),
            make_lister(self._network),
            np.zeros(size, np.uint32),
            self._styles[0],
        )


def _decode(evaluator: StaffingEvaluator, candidate: Candidate) -> None:
    evaluate_once(evaluator, candidate, Trial(FORWARD, WORST, False, 1.0), make_rng(0))


def _finish_of(candidate: Candidate) -> int | None:
    return None if candidate.rank[0] >= INVALID else int(candidate.rank[1])
