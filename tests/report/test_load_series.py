from datetime import datetime

from tautplan import Project, Resource, Task
from tautplan.model.schedule import Slot
from tautplan.report.chart import chart_of
from tautplan.report.load_series import capacity_series, loads
from tests.report import plans


def test_work_is_one_stretch_across_nights_and_weekends():
    chart = chart_of(plans.shed())
    finish = chart.project.clock.tick(datetime(2027, 3, 9, 17))
    assert chart.loads["C"].series == [(0, 1), (finish, 0)]
    assert chart.loads["C"].use == 1


def test_an_overload_does_not_spread_into_the_night():
    chart = chart_of(plans.shed())
    start, finish = (chart.project.clock.tick(datetime(2027, 3, 4, hour)) for hour in (8, 17))
    assert chart.loads_before["C"].overloads == [(start, finish, 1, 2)]
    assert chart.loads["C"].overloads == []


def test_idle_working_time_stays_a_gap():
    project = Project([Task("a", 2, {"M": 2}), Task("b", 1, {"M": 1})], [Resource("M", 2)])
    load = loads(project, {"a": Slot(0, 2), "b": Slot(4, 5)})["M"]
    assert load.series == [(0, 2), (2, 0), (4, 1), (5, 0)]
    assert load.use == 0.5


def test_capacity_is_cut_to_the_chart():
    resource = Resource("M", 1, changes={2: 3, 6: 2, 50: 9})
    assert capacity_series(Project([], [resource]), resource, 4, 20) == [(4, 3), (6, 2)]
