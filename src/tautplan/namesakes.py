"""How messages tell apart resources that have the same name, as P6 and MS Project allow."""

from collections import Counter
from collections.abc import Iterable

from tautplan.model.resource import Resource


class Namesakes:
    """The names that several of a plan's resources share."""

    def __init__(self, resources: Iterable[Resource]) -> None:
        counts = Counter(each.name for each in resources)
        self._shared = {name for name, count in counts.items() if count > 1}

    def label(self, resource: Resource) -> str:
        return f"{resource.name} [{resource.id}]" if resource.name in self._shared else resource.name

    def key(self, resource: Resource) -> str:
        """What an option takes to mean this resource alone."""
        return resource.id if resource.name in self._shared else resource.name
