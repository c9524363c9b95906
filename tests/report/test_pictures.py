import re
import sys

import matplotlib
import pytest
from lxml import etree, html

from tautplan import InputError, Project, solve
from tautplan.report.picture.sheets import pages
from tests.report import plans


def svg_texts(result, folder):
    result.write(folder / "chart.svg")
    return [node.text for node in etree.parse(folder / "chart.svg").iter("{*}text")]


def test_names_stay_text_whatever_the_settings(tmp_path):
    with matplotlib.rc_context({"text.usetex": True}):
        texts = svg_texts(plans.awkward(), tmp_path)
        assert matplotlib.rcParams["text.usetex"]
    assert set(plans.AWKWARD_NAMES) <= set(texts)


def test_a_picture_has_the_answer_the_key_and_the_loads(tmp_path):
    texts = svg_texts(plans.late_shed(), tmp_path)
    assert {"Walls", "Carpenter", "Critical", "Missed deadline", "Capacity"} <= set(texts)
    assert any("Status: late" in text for text in texts)


def test_pages_name_every_task_once():
    names = [text.get_text() for page in pages(plans.queue(90)) for text in page.texts]
    assert sorted(name for name in names if name.startswith("Job")) == sorted(f"Job {at}" for at in range(90))
    assert "Page 3" in names


@pytest.mark.parametrize(("name", "signature"), [("chart.png", b"\x89PNG"), ("chart.pdf", b"%PDF")])
@pytest.mark.parametrize("make", [plans.shed, lambda: solve(Project())])
def test_each_format_is_written(tmp_path, name, signature, make):
    make().write(tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(signature)


def test_the_absent_extra_is_named(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(InputError, match=re.escape('pip install ".[plot]"')):
        plans.shed().write(tmp_path / "chart.png")


def test_a_notebook_shows_names_as_typed_and_runs_nothing():
    page = html.fromstring(plans.awkward()._repr_html_())
    assert set(plans.AWKWARD_NAMES) <= {cell.text for cell in page.iter("td")}
    assert not page.xpath("//script | //b | //u | //s")


def test_a_notebook_stays_light_for_a_long_plan():
    text = plans.queue(300)._repr_html_()
    assert "600 periods" in text and "of 300 tasks" in text
    assert len(text) < 40_000


def test_a_notebook_gives_the_reason_for_no_schedule():
    result = plans.with_modes(cash=3)
    assert result.reason in html.fromstring(result._repr_html_()).text_content()
