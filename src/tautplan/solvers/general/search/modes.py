"""Modes and budgets in the general search."""

from math import ceil

import numpy as np

from tautplan.jit.kernels import inline, signed
from tautplan.jit.rng import Rng, below, uniform
from tautplan.model.task import Task
from tautplan.search.evolution.candidate import Candidate, Trial
from tautplan.search.mode_budgets import BudgetState, Modes, make_budget_state, mode_of, repair, tally
from tautplan.solvers.general.decoder.modes import choose_while_decoding
from tautplan.solvers.general.instance import GeneralInstance
from tautplan.solvers.general.search.evaluator import GeneralEvaluator, chooser_variants
from tautplan.solvers.rcpsp.multimode.lowering import lower_budgets

_GREEDY_CHANCE = 0.25
_OVERRUN_STEPS = 200


class ModeChooser(BudgetState):
    """The search's chooser. It is a class of this module, where the cache looks for edits to its variant."""


def make_chooser(instance: GeneralInstance) -> ModeChooser:
    project = instance.project
    tasks = [Task(each.id) if each.id in project.children else each for each in instance.numbering.owners]
    budgets = lower_budgets(project, tasks, [list(range(len(task.all_modes))) for task in tasks])
    return ModeChooser(*make_budget_state(*budgets, np.where(instance.usable, 0.0, np.inf)))


@chooser_variants.of(ModeChooser)
def _choose(
    chooser: BudgetState, evaluator: GeneralEvaluator, candidate: Candidate, trial: Trial, rng: Rng
) -> int:
    """A single pass is greedy if it is fresh, and else keeps the modes that it is given."""
    modes, searching = candidate.modes, trial.allowance > 1
    for node in chooser.flexible:
        while chooser.regret[mode_of(chooser, modes, node)] == np.inf:
            modes[node] = (modes[node] + 1) % _count(chooser, node)
    for _ in range((len(chooser.flexible) if trial.fresh else below(rng, 3)) if searching else 0):
        _draw_mode(chooser, modes, rng)
    tally(chooser, modes)
    excess = repair(chooser, modes, rng)
    for node in chooser.flexible:
        evaluator.forward.times[node].mode = mode_of(chooser, modes, node)
    if trial.fresh or (searching and uniform(rng) < _GREEDY_CHANCE):
        choose_while_decoding(chooser, evaluator.forward, candidate, uniform(rng) if searching else 1.0, rng)
    for node in chooser.flexible:
        evaluator.backward.times[node].mode = mode_of(chooser, modes, node)
    return ceil(min(excess, _OVERRUN_STEPS) * _OVERRUN_STEPS)


@inline
def _count(chooser: BudgetState, node: int) -> int:
    return signed(chooser.first[signed(node) + 1]) - signed(chooser.first[node])


@inline
def _draw_mode(chooser: BudgetState, modes: Modes, rng: Rng) -> None:
    """Give one task any of its modes, unless that one cannot run."""
    node = signed(chooser.flexible[below(rng, len(chooser.flexible))])
    drawn = below(rng, _count(chooser, node))
    if chooser.regret[signed(chooser.first[node]) + drawn] < np.inf:
        modes[node] = drawn
