"""What the prover's constraints mean, in slow, plain code that shares nothing with the propagators."""

from collections import Counter

from tautplan.solvers.exact.native.literals import SHIFT, negated


class Box:
    """The ranges that some literals leave to the variables."""

    def __init__(self, bounds, literals=()):
        self.bounds = list(map(int, bounds))
        for literal in map(int, literals):
            self.bounds[literal >> SHIFT] = max(self.bounds[literal >> SHIFT], literal)

    def least(self, view):
        return self.bounds[view >> SHIFT] - view

    def most(self, view):
        return -self.least(negated(view + 1))

    def holds(self, literal):
        return self.least(literal) >= 0

    def is_empty(self):
        return any(self.most(bound) < 0 for bound in self.bounds)


def value_of(corners, x):
    """Slope 1 from each corner, until it is level with the next."""
    reached = [y + x - at for at, y in corners.tolist() if at <= x]
    return min([reached[-1] if reached else x, *(y for at, y in corners.tolist() if at > x)])


def breaks_a_lag(constraints, box):
    def wanted(source, function):
        return (
            value_of(constraints.functions[function - 1], box.least(source))
            if function
            else box.least(source)
        )

    return any(
        box.holds(guard) and wanted(source, function) > box.most(target)
        for source, target, guard, function in constraints.lags
    )


def breaks_an_inequality(constraints, box):
    def least(chain):
        """A term of a longer chain implies those before it."""
        values = [box.least(view) for view, _ in chain]
        return sum(weight * max(values[place:]) for place, (_, weight) in enumerate(chain))

    return any(sum(map(least, chains)) > limit for chains, limit in constraints.inequalities)


def breaks_a_clause(constraints, box):
    return any(all(box.holds(negated(literal)) for literal in clause) for clause in constraints.clauses)


def overloads(constraints, box):
    """Whether some use has no place at all beside the parts of the others that are sure to run."""

    def works(use, time):
        return sum(turn <= time for turn in constraints.breaks.get(use.calendar, ())) % 2 == 0

    def capacity(resource, time):
        first, *later = constraints.capacities[resource].tolist()
        return [first[1], *(units for begin, units in later if begin <= time)][-1]

    def present(use):
        return [layer for layer in use.layers if box.holds(layer.presence)]

    def is_blocked(use, time):
        load = Counter()
        for other in constraints.uses:
            if (
                other is not use
                and box.most(other.start) <= time < box.least(other.finish)
                and works(other, time)
            ):
                for layer in present(other):
                    load.update(layer.units)
        needs = [need for layer in present(use) for need in layer.total.items()]
        return works(use, time) and any(
            load[each] + units > capacity(each, time) for each, units in needs if units
        )

    def has_no_place(use):
        length = max(layer.length for layer in present(use))
        starts = range(box.least(use.start), min(box.most(use.start), box.most(use.finish) - length) + 1)
        times = range(starts.start, max(starts.stop + length, box.least(use.finish)))
        blocked = [time for time in times if is_blocked(use, time)]
        return all(
            any(start <= time < max(start + length, box.least(use.finish)) for time in blocked)
            for start in starts
        )

    return any(has_no_place(use) for use in constraints.uses if present(use))
