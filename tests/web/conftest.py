import pytest

import tautplan
from tests.formats.xer.build import Plan, march
from tests.report import plans
from tests.web.serving import serving


@pytest.fixture(scope="session")
def server():
    with serving() as started:
        yield started


@pytest.fixture
def shed(tmp_path):
    """One carpenter has 7 days of work, in a plan that two could finish in 6."""
    tautplan.write(plans.shed().project, tmp_path / "shed.xml")
    return tmp_path / "shed.xml"


@pytest.fixture
def yard(tmp_path):
    """Twelve bays of a week each, for labourers who have Primavera's default limit of 1."""
    plan = Plan()
    labourers = plan.resource("Labourers")
    for bay in range(12):
        plan.task(f"A{bay}", 40, {labourers: 1}, (march(1), march(5, 17)))
    (tmp_path / "yard.xer").write_bytes(plan.data())
    return tmp_path / "yard.xer"
