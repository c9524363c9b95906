"""Inputs that once broke a parser now give a project or an InputError."""

import pytest

from fuzz.targets import FINDINGS, TARGETS
from tautplan.model.project import Source


@pytest.mark.filterwarnings("ignore::tautplan.formats.write_warning.WriteWarning")
@pytest.mark.parametrize("name", TARGETS)
def test_the_samples_are_accepted_and_the_findings_stay_fixed(name):
    target = TARGETS[name]
    seeds = target.seeds()
    assert seeds
    for data in seeds:
        target.parse(Source(f"sample{target.extension}", data))
    for path in FINDINGS.glob(f"{name}.*"):
        target.run(path.read_bytes())
