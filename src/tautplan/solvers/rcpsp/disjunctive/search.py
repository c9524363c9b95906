"""Pace the tabu search: share the budget among walkers, and let them meet to renew the population."""

import math
import pickle
from functools import partial

from tautplan.jit.ahead import expect
from tautplan.search.budget import ENDLESS
from tautplan.search.evolution import policy
from tautplan.search.evolution.candidate import make_candidate
from tautplan.search.evolution.pacing import Evolution
from tautplan.search.evolution.restart import stopwatch
from tautplan.search.executors import run_each
from tautplan.search.network import FORWARD
from tautplan.search.task_lists import list_by
from tautplan.search.threads import ThreadPool, thread_pool
from tautplan.solvers.rcpsp.disjunctive.population import Population
from tautplan.solvers.rcpsp.disjunctive.shop import Sequencing, Shop
from tautplan.solvers.rcpsp.disjunctive.tabu import best_of, walk
from tautplan.solvers.rcpsp.disjunctive.walker import Round, Walker, work_away

_PLACINGS_A_SECOND = 200_000_000
_ROUNDS = 100
"""How often the walkers meet, at the least."""
_LONGEST_MOVE = 4
"""Schedules that are kept back for a walker's last move. One with a great many modes may still cost more."""
_LEAST_SCHEDULES = 100
_OPENING_SHARE, _TRIAL_SHARE = 0.02, 0.08
_PATIENCE = 2.0
"""A walk's, in square roots of the budget's schedules."""
_MEMBERS, _MOST_MEMBERS = 0.45, 30
"""The population's size, in square roots of the number of patiences in the budget."""


def search_shop(shop: Shop, evolution: Evolution) -> None:
    """Give the tabu search the rest of the budget, or leave it to the evolution if that does better here.

    The evolution opens, since it ends the easy cases. Where tasks take several resources at once, either
    can be far ahead, so each has a trial on its own.
    """
    if evolution.schedules_left < _LEAST_SCHEDULES:
        return
    expect(lambda: [(walk,)])
    evolution.search(until=evolution.done + (_TRIAL_SHARE if shop.width > 1 else _OPENING_SHARE))
    if evolution.finished:
        return
    search, to_beat = ShopSearch(shop, evolution), evolution.best.rank[0]
    if shop.width == 1 or search.search(evolution.done + _TRIAL_SHARE, alone=True) <= to_beat:
        search.search()


class ShopSearch:
    """The tabu search on a shop. It goes on from the evolution's best schedule, and keeps its own there."""

    def __init__(self, shop: Shop, evolution: Evolution) -> None:
        self._shop, self._evolution, self._run = shop, evolution, evolution.run
        budget = self._run.budget
        if evolution.timed:
            seconds = max(0.0, self._run.seconds_left) * budget.workers
            self._schedules = seconds * _PLACINGS_A_SECOND / shop.size
        else:
            self._schedules = evolution.schedules_left
        count = budget.workers if evolution.timed else policy.islands_for(self._schedules)
        self._walkers = [Walker(shop, (budget.seed, index)) for index in range(count)]
        self._patience = max(round(_PATIENCE * math.sqrt(self._schedules)), 2 * shop.size)
        members = round(_MEMBERS * math.sqrt(self._schedules / self._patience))
        self._population = Population(shop, min(max(members, 2), _MOST_MEMBERS))
        self._shortest = ENDLESS

    def search(self, until: float = 1.0, alone: bool = False) -> int:
        """The shortest makespan by this share of the budget. If `alone`, it takes no schedule from others."""
        evolution = self._evolution
        with thread_pool(self._run.budget.workers) as threads:
            while not evolution.finished and evolution.done < until:
                if not alone and evolution.best.rank[0] < self._shortest:
                    self._start_from_best()
                if not self._work(threads, self._next_round()):
                    break
                self._meet()
                evolution.take_turns()
        return self._shortest

    def _start_from_best(self) -> None:
        """The next walk starts from a schedule that the evolution or the prover found."""
        best, shop = self._evolution.best, self._shop
        mode = shop.first_mode[:-1] + (best.modes if len(best.modes) else 0)
        self._walkers[0].next_start = list_by(shop.network, best.start), mode
        self._shortest = int(best.rank[0])

    def _next_round(self) -> Round:
        run, count, size = self._run, len(self._walkers), self._shop.size
        schedules = ((run.budget.schedules or ENDLESS) - run.schedules) / count - _LONGEST_MOVE
        moves = ((run.budget.iterations or ENDLESS) - run.iterations) // count
        if not self._evolution.timed:
            longest = policy.LONGEST_BATCH * _PLACINGS_A_SECOND / size
            schedules, seconds = (
                min(schedules, max(1, min(self._schedules / count / _ROUNDS, longest))),
                math.inf,
            )
        elif run.executor is None:
            seconds = min(
                max((run.budget.time_limit or 0) / _ROUNDS, policy.SHORTEST_BATCH), policy.LONGEST_BATCH
            )
        else:
            seconds = policy.SHORTEST_TRIP
        placings, target = int(min(schedules * size, ENDLESS)), int(self._evolution.target)
        return Round(
            self._population.parents, self._patience, placings, moves, target, min(seconds, run.seconds_left)
        )

    def _work(self, threads: ThreadPool, this: Round) -> int:
        """Let every walker do the round, count the work, and return the moves made."""
        run, walkers = self._run, self._walkers
        before = sum(walker.search.placings for walker in walkers)
        if run.executor is None or len(walkers) == 1:
            threads.map(partial(Walker.work, this=this, stop=stopwatch(this.seconds)), walkers)
        else:
            parcels = [pickle.dumps(walker) for walker in walkers]
            for index, parcel in run_each(partial(work_away, this), parcels, run.executor):
                walkers[index] = pickle.loads(parcel)
        moves = sum(walker.moves for walker in walkers)
        spent = (sum(walker.search.placings for walker in walkers) - before) / self._shop.size
        run.schedules = min(run.schedules + spent, run.budget.schedules or math.inf)
        run.iterations += moves
        return moves

    def _meet(self) -> None:
        for walker in self._walkers:
            for ended in walker.ended:
                self._population.admit(ended, self._evolution.done)
                self._keep(ended)
            if walker.search.choice.record < self._shortest:
                self._keep(best_of(walker.search))

    def _keep(self, found: Sequencing) -> None:
        if found.makespan < self._shortest:
            self._shortest = found.makespan
            best = make_candidate(self._shop.size, self._evolution.problem.with_modes)
            best.lists[FORWARD], best.start[:], best.rank[:] = found.order, found.start, (found.makespan, 0)
            best.modes[:] = (found.mode - self._shop.first_mode[:-1])[: len(best.modes)]
            self._evolution.offer(best)
