"""A small set of added units with which the project finishes by a date."""

from collections.abc import Sequence
from math import ceil

from tautplan.analysis import analyse
from tautplan.analysis.scenarios.trials import Trial, Trials, rank
from tautplan.analysis.scenarios.units import Added, binding_resources, least_useful
from tautplan.analysis.words import listed, task_name, when
from tautplan.limits import MAX_NUMBER
from tautplan.model.values import MILLIONTHS, millionths
from tautplan.result import Result

_CAREFUL_ROUNDS = 6
_BOLD_ROUNDS = 8
_TRIED_AT_ONCE = 6


class FinishBy:
    """The search for a small set of added units that meets a date."""

    def __init__(self, trials: Trials, resources: Sequence[str], tick: int) -> None:
        self._trials, self._resources, self._tick = trials, resources, tick
        self._project = trials.project
        self._makespan = self._project.clock.span(0, max(0, tick))
        self.reason = ""
        """Why `search` found nothing."""

    def search(self, singles: Sequence[Trial]) -> Trial | None:
        """Add units until the date is met, then take away each one that it can do without."""
        trials = self._trials
        if self._meets(trials.base):
            return Trial({}, trials.base)
        found = min(singles, key=self._merit, default=Trial({}, trials.base))
        if not self._meets(found.result):
            (ample,) = trials.run([self._ample()])
            if not self._meets(ample.result):
                self.reason = self._why_not(ample.result)
                return None
            found = self._grow(found, ample) if found.result.schedule is not None else ample
        return self._prune(found)

    def _meets(self, result: Result) -> bool:
        return result.finish is not None and self._project.clock.tick(result.finish) <= self._tick

    def _merit(self, trial: Trial) -> tuple[object, ...]:
        return not self._meets(trial.result), rank(trial.result)

    def _ample(self) -> Added:
        """So many units that all tasks could run at once, in any mode."""
        totals = dict.fromkeys(self._resources, 0)
        for task in self._project.tasks:
            for resource in {each for mode in task.all_modes for each in mode.demands} & totals.keys():
                totals[resource] += max(millionths(mode.demands.get(resource, 0)) for mode in task.all_modes)
            for skill, units in task.needs.items():
                for resource in totals.keys() & {each.id for each in self._project.qualified.get(skill, ())}:
                    totals[resource] += millionths(units)
        peaks = {each.id: ceil(each.peak_capacity or 0) for each in self._project.resources}
        return {
            each: min(total // MILLIONTHS + 1, MAX_NUMBER - peaks[each]) for each, total in totals.items()
        }

    def _grow(self, current: Trial, ample: Trial) -> Trial:
        """At first add the one unit that helps most. Then add to all likely resources, ever more boldly."""
        for turn in range(_CAREFUL_ROUNDS + _BOLD_ROUNDS):
            likely = binding_resources(current.result, self._resources)
            steps = {each: least_useful(self._project, each) for each in likely}
            if turn < _CAREFUL_ROUNDS:
                options = [{each: steps[each]} for each in likely[:_TRIED_AT_ONCE]]
                best = self._best_of(current, options)
                if rank(best.result) >= rank(current.result):
                    # Some gains take two resources together.
                    best = self._best_of(current, [{each: steps[each] for each in likely[:_TRIED_AT_ONCE]}])
            else:
                factor = 2 ** (turn - _CAREFUL_ROUNDS)
                best = self._best_of(current, [{each: step * factor for each, step in steps.items()}])
            if self._meets((current := best).result):
                return current
        return ample

    def _best_of(self, current: Trial, options: list[dict[str, int]]) -> Trial:
        additions = [
            {**current.added, **{each: current.added.get(each, 0) + units for each, units in more.items()}}
            for more in options
        ]
        return min(self._trials.run(additions), key=self._merit, default=current)

    def _prune(self, found: Trial) -> Trial:
        """For each resource in turn, find by halving the fewest units with which the date is still met."""
        trials, result = self._trials, found.result
        added, lower_bound = trials.trimmed(found), found.result.lower_bound
        for resource in sorted(added, key=added.__getitem__, reverse=True):
            too_few = -1
            while added.get(resource, 0) > too_few + 1:
                units = 0 if too_few < 0 else (too_few + added[resource]) // 2
                fewer = {each: count for each, count in {**added, resource: units}.items() if count}
                (trial,) = trials.run([fewer], give_up_above=self._makespan)
                if self._meets(trial.result) and len(trial.result.late) <= len(result.late):
                    added, result, lower_bound = trials.trimmed(trial), trial.result, trial.result.lower_bound
                else:
                    too_few = units
        if self._meets(trials.base):
            return Trial({}, trials.base)
        return Trial(added, trials.restated(result, added, lower_bound))

    def _why_not(self, ample: Result) -> str:
        project = self._project
        limited = [each.id for each in project.resources if each.capacity is not None]
        plenty = "unlimited resources"
        if len(self._resources) < len(limited):
            plenty = (
                f"any amount of {listed([project.resource_by_id[each].name for each in self._resources])}"
            )
        if ample.finish is None:
            return f"Even with {plenty} there is no schedule. {ample.reason}"
        if not analyse(ample).chain:
            return "That date lies before the project's start."
        bound = ample.critical_path if ample.late else ample.lower_bound
        if ample.status != "optimal" and bound <= self._makespan:
            return (
                f"No such schedule was found, though none is proved impossible: with {plenty} "
                f"the best finishes {when(ample.finish)}."
            )
        analysis = analyse(ample)
        first, last = (
            task_name(project.task_by_id[each]) for each in (analysis.chain[0], analysis.chain[-1])
        )
        chain = f"the chain from {first} to {last}" if len(analysis.chain) > 1 else first
        return (
            f"No added units can meet that date: even with {plenty} the project finishes "
            f"{when(ample.finish)}, because of {chain}. Shorten it, or change its links, dates or calendars."
        )
