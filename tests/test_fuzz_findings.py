"""Inputs that once broke a parser now give a project or an InputError."""

import pytest

from fuzz.targets import FINDINGS, TARGETS
from tautplan.model.project import Source


@pytest.mark.parametrize("path", sorted(FINDINGS.glob("*.*")), ids=lambda path: path.name)
def test_a_finding_stays_fixed(path):
    """Any other outcome raises."""
    TARGETS[path.name.split(".")[0]].run(path.read_bytes())


@pytest.mark.filterwarnings("ignore::tautplan.formats.write_warning.WriteWarning")
@pytest.mark.parametrize("name", TARGETS)
def test_the_samples_to_mutate_are_accepted(name):
    target = TARGETS[name]
    seeds = target.seeds()
    assert seeds
    for data in seeds:
        target.parse(Source(f"sample{target.extension}", data))
