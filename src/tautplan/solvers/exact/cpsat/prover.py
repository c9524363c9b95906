"""Run CP-SAT on a thread of its own, so that progress and Ctrl-C are handled as in any search."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from math import ceil, inf
from typing import Any

from ortools.sat.python import cp_model

from tautplan.search.run import Run
from tautplan.solvers.exact.cpsat.model import Model
from tautplan.solvers.exact.schedules import Times

_POLL_SECONDS = 0.1
_STRATEGIES = (
    "no_lp",
    "objective_lb_search_no_lp",
    "default_lp",
    "quick_restart_no_lp",
    "pseudo_costs",
    "objective_shaving_no_lp",
    "max_lp",
    "reduced_costs",
)
"""One for each worker. The search has found a good schedule already, so all of these work on the proof."""


@dataclass
class Answer:
    """CP-SAT's state. `settled` means that it has proved `times` the best, or that there are none."""

    times: Times | None = None
    bound: int | None = None
    settled: bool = False


class _Listener(cp_model.CpSolverSolutionCallback):
    """The callback that copies each solution into an answer."""

    def __init__(self, model: Model, answer: Answer) -> None:
        super().__init__()
        self._model, self._answer = model, answer

    def on_solution_callback(self) -> None:
        self._answer.times = self._model.read(self)


class Prover:
    """CP-SAT with an allowance: a run's time, or else `work` in CP-SAT's own measure, which is repeatable."""

    def __init__(self, run: Run, work: float) -> None:
        self.run, self.work_left = run, work
        self.seconds_kept = 0.0
        """The run's time that is not for the prover to spend."""
        self.refusal = ""
        """Why CP-SAT turned a model down, if it did."""

    @property
    def spent(self) -> bool:
        out_of_time = self.run.seconds_left <= self.seconds_kept
        return self.run.stopped or out_of_time or self.work_left <= 0 or bool(self.refusal)

    def solve(self, model: Model, report: Callable[[Answer], None], most_work: float = inf) -> Answer:
        answer = Answer()
        if self.spent:
            return answer
        solver = self._solver(most_work)
        solver.best_bound_callback = lambda bound: setattr(answer, "bound", ceil(bound - 1e-6))
        with ThreadPoolExecutor(1, "tautplan") as pool:
            solving = pool.submit(solver.solve, model.cp, _Listener(model, answer))
            try:
                while wait([solving], _POLL_SECONDS).not_done and not self.run.stopped:
                    report(answer)
            finally:
                # A stop that comes before the solver has begun is lost, so it is repeated.
                while not solving.done():
                    solver.stop_search()
                    wait([solving], _POLL_SECONDS / 10)
        status = solving.result()
        if status == cp_model.MODEL_INVALID:
            self.refusal = solver.solution_info().partition("\n")[0][:200] or "the model is not valid"
        self.work_left -= solver.deterministic_time
        answer.settled = status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
        return answer

    def _solver(self, most_work: float) -> Any:
        solver = cp_model.CpSolver()
        parameters, budget = solver.parameters, self.run.budget
        parameters.catch_sigint_signal = False
        parameters.random_seed = budget.seed % 2**31
        parameters.max_time_in_seconds = max(0.0, self.run.seconds_left - self.seconds_kept)
        parameters.max_deterministic_time = min(self.work_left, most_work)
        # Workers race each other, so only one gives the same answer every time.
        parameters.num_workers = workers = budget.workers if min(self.work_left, most_work) == inf else 1
        if most_work < inf:  # One of many short trials, for which preparing takes longer than solving.
            parameters.cp_model_probing_level = parameters.symmetry_level = 0
            parameters.max_presolve_iterations = 1
        if workers == 1:
            parameters.linearization_level = 0
        else:
            parameters.subsolvers.extend(_STRATEGIES[:workers])
            parameters.num_full_subsolvers = min(workers, len(_STRATEGIES))
        return solver
