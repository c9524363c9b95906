import pytest

import tautplan
from tautplan.formats.mspdi import write_result
from tautplan.model.schedule import work_tasks
from tests import mpxj_oracle

XML = ["commercial-construction.xml", "residential.xml", "new-product.xml", "hotel.xml"]
MPP = ["commercial-construction.mpp", "residential.mpp"]
XER = ["small.xer", "airport.xer", "harbour-pointe.xer", "ozbuild.xer"]
WITH_PROGRESS = ["hotel.xml", "harbour-pointe.xer", "ozbuild.xer"]


def read(data, name):
    if name in MPP:
        mpxj_oracle.java("java.lang.String")
    return tautplan.read(data / "plans" / name)


@pytest.mark.parametrize("name", XML + MPP)
def test_unlevelled_dates_are_the_saved_ones(data, name):
    project = read(data, name)
    schedule = tautplan.solve(project, ignore_resources=True).schedule
    saved = {task.id: (task.saved_start, task.saved_finish) for task in project.tasks}
    assert {task_id: place[:2] for task_id, place in schedule.items()} == saved


@pytest.mark.filterwarnings("ignore::tautplan.formats.write_warning.WriteWarning")
@pytest.mark.parametrize("name", XML + MPP + XER)
def test_mpxj_finds_no_overload_and_keeps_the_levelled_dates(data, name):
    result = tautplan.solve(read(data, name), schedules=300)
    theirs = mpxj_oracle.read(write_result(result))
    ours = {(task.name, *result.schedule[task.id][:2]) for task in work_tasks(result.project)}

    def named():
        dates = mpxj_oracle.dates(theirs)
        return {
            (str(task.getName()).strip(), *dates[mpxj_oracle.task_id(task)])
            for task in mpxj_oracle.work_tasks(theirs)
        }

    assert ours <= named()
    if not any("pinned or have started" in warning for warning in result.warnings):
        assert not mpxj_oracle.overloads(theirs)
    if name not in WITH_PROGRESS:
        mpxj_oracle.recalculate(theirs)
        assert ours <= named()
