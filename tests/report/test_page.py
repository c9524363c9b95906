"""The report in a real browser, with the network off."""

import re
from dataclasses import replace
from datetime import datetime

import pytest
from playwright.sync_api import expect

from tautplan import Progress, Project, solve
from tests.browser import chromium, watched_context
from tests.report import plans

NAMES = "#rows .row .text"
PLOT = "(id) => document.querySelector(`#${id}.js-plotly-plot, #${id} .js-plotly-plot`)"


@pytest.fixture(scope="module")
def browser():
    with chromium() as started:
        yield started


@pytest.fixture
def show(browser, tmp_path):
    """Opens a result's report."""
    report, size = tmp_path / "report.html", {"width": 1400, "height": 900}
    with watched_context(browser, report.as_uri(), viewport=size, offline=True) as context:
        page = context.new_page()

        def open_report(result, fragment=""):
            result.write(report)
            page.goto(report.as_uri() + fragment)
            return page

        yield open_report


def row(page, name):
    return page.locator("#rows .row").filter(has=page.get_by_text(name, exact=True))


def plotted(page, chart, part):
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return page.evaluate(f"({PLOT})('{chart}').{part}")


def test_the_top_has_the_answer_and_the_charts_have_the_dates(show):
    result = plans.late_shed()
    page = show(result)
    expect(page.locator("#facts strong").first).to_have_text("Tue 9 Mar 2027 17:00")
    expect(page.locator("#facts")).to_contain_text("Unlevelled Mon 8 Mar 2027 17:00")
    expect(page.locator("#missed")).to_contain_text('"Door" finishes')
    expect(page.locator("#warnings")).to_contain_text("2 costs are ignored.")
    expect(row(page, "Walls").locator("> span")).to_have_text(
        ["W", "Walls", "1 Mar 2027", "3 Mar 2027", "3", "", "0"]
    )
    expect(row(page, "Door")).to_contain_text("late")
    striped = plotted(page, "rows", "data.find((trace) => trace.fillpattern).x")
    assert striped[:2] == [0, result.project.clock.tick(datetime(2027, 3, 3, 17))]
    assert not re.search(r"\d{4}-\d\d-\d\d", page.locator("body").inner_text())
    page.select_option("#show", "late")
    expect(page.locator(NAMES)).to_have_text(["Build", "Door"])


def test_the_search_has_a_chart_only_if_it_improved_on_its_first_schedule(show):
    result = replace(plans.queue(3), status="feasible", lower_bound=5, schedules=40)
    page = show(replace(result, history=(Progress(0, 1, 6, 5, 0),)))
    expect(page.locator("#search-progress")).to_contain_text("of 6 periods, stayed the best")
    expect(page.locator("#progress")).to_have_count(0)
    page = show(replace(result, history=(Progress(0, 1, 9, 5, 0),)))
    expect(page.locator("#search-progress")).to_contain_text("from 9 to 6 periods")
    assert plotted(page, "progress", "data[0].y") == [9, 6]


def test_click_search_and_filter(show):
    page = show(plans.shed())
    door = row(page, "Door").bounding_box()
    page.mouse.click(1200, door["y"] + 10)
    expect(page.locator("#details .reason")).to_contain_text(re.compile("waits for Carpenter.*Roof"))
    expect(page.locator("#details")).to_contain_text("3 working days later")

    page.fill("#search", "FACADE")
    expect(page.locator(NAMES)).to_have_text(["Façade paint"])
    page.fill("#search", "nothing like it")
    expect(page.locator("#no-rows")).to_be_visible()
    page.locator("#details .task-link").first.click()
    expect(page.locator("#rows [aria-selected=true]")).to_contain_text("Roof")

    expect(page.locator("#loads strong")).to_have_text(["Carpenter", "Painter"])
    page.select_option("#resource", label="Carpenter")
    expect(page.locator(NAMES)).to_have_text(["Build", "Walls", "Roof", "Door"])
    expect(page.locator("#loads .peaks")).to_have_text(["peak 2 before, 1 after"])


def test_the_keyboard_selects_folds_and_zooms(show):
    page = show(plans.shed(), "#task=W")
    expect(page.locator("#details h3")).to_have_text("W Walls")
    page.focus("#rows")
    page.keyboard.press("ArrowUp")
    page.keyboard.press("ArrowLeft")
    expect(page.locator(NAMES)).to_have_text(["Build", "Façade paint", "Handover"])
    page.keyboard.press("End")
    expect(page.locator("#details h3")).to_have_text("H Handover")

    whole = plotted(page, "rows", "layout.xaxis.range")
    page.keyboard.press("+")
    near = plotted(page, "rows", "layout.xaxis.range")
    assert whole[0] < near[0] < near[1] < whole[1]
    for chart in ("axis", "loads"):
        assert plotted(page, chart, "layout.xaxis.range") == near
        assert plotted(page, chart, "getBoundingClientRect().x") == plotted(
            page, "rows", "getBoundingClientRect().x"
        )
    page.keyboard.press("0")
    assert plotted(page, "rows", "layout.xaxis.range") == whole


def test_the_wheel_zooms_and_a_drag_pans_without_selecting(show):
    page = show(plans.shed())
    whole = plotted(page, "rows", "layout.xaxis.range")
    height = row(page, "Roof").bounding_box()["y"] + 10
    page.mouse.move(1000, height)
    page.keyboard.down("Control")
    page.mouse.wheel(0, -100)
    page.keyboard.up("Control")
    expect(page.locator("#pan")).to_be_enabled()
    near = plotted(page, "rows", "layout.xaxis.range")
    assert whole[0] < near[0] < near[1] < whole[1]
    page.mouse.down()
    page.mouse.move(950, height, steps=2)
    page.mouse.up()
    assert plotted(page, "rows", "layout.xaxis.range")[0] > near[0]
    expect(page.locator("#rows [aria-selected=true]")).to_have_count(0)


def test_names_show_as_typed(show):
    page = show(plans.awkward())
    page.select_option("#order", "plan")
    expect(page.locator(NAMES)).to_have_text(plans.AWKWARD_NAMES)
    for name in plans.AWKWARD_NAMES[:3]:
        row(page, name).click()
        expect(page.locator("#details h3")).to_contain_text(name)
        expect(page.locator("#chain")).to_contain_text(name)
    expect(page.locator("h1")).to_have_text("</title><u>plan")
    expect(page.locator("#warnings li")).to_have_text("<s>warning</s>")
    expect(page.locator("#loads strong")).to_have_text("<i>crane</i>")
    assert page.locator("b, u, s").count() == 0
    assert page.evaluate("window.ran") is None


def test_only_rows_in_view_are_drawn_but_all_are_printed(show):
    page = show(plans.queue(200))
    page.select_option("#order", "plan")
    page.evaluate("document.getElementById('rows').scrollTop = 1e6")
    expect(row(page, "Job 199")).to_be_attached()
    assert page.locator(NAMES).count() <= 80

    page.evaluate(
        """addEventListener("beforeprint", () => {
          const all = (selector) => [...document.querySelectorAll(selector)];
          window.printed = all(".sheet .row .text").map((name) => name.textContent);
          window.drawn = all(".sheet").map((sheet) => !!sheet.querySelector(".tile .js-fill"));
        })"""
    )
    paper = page.pdf(prefer_css_page_size=True)
    assert page.evaluate("printed") == [f"Job {at}" for at in range(200)]
    assert page.evaluate("drawn") == [True] * 9
    assert len(re.findall(rb"/Type /Page\b", paper)) > 9


def test_modes_budgets_and_maximum_lags(show):
    page = show(plans.with_modes(cash=10), "#task=a")
    expect(page.locator("#details")).to_contain_text("2 (chosen): 1 period, M × 1, cash × 8")
    expect(page.locator("#details")).to_contain_text("b (FS at most 2)")
    expect(page.locator("#budgets tbody tr > *")).to_have_text(["cash", "10", "10", "0"])
    expect(page.locator("#key")).to_contain_text("maximum lag")


def test_pauses_part_demands_teams_priorities_and_due_dates(show):
    page = show(plans.shaped(), "#task=pour")
    details = page.locator("#details")
    expect(details).to_contain_text("It pauses from 2 to 5: the plan has it split there.")
    expect(details).to_contain_text("Pump × 1 from 0 to 1")
    expect(details).to_contain_text("Priority900 (high)")
    expect(details).to_contain_text("Due6 (missed by 1 period, weight 2)")
    bars = plotted(page, "rows", "data.filter((trace) => trace.fill).flatMap((trace) => trace.x)")
    assert [0, 2, 2, 0, 0, None, 5, 7, 7, 5, 5, None] in [bars[at : at + 12] for at in range(len(bars))]
    expect(page.locator("#key")).to_contain_text("Pause")
    expect(page.locator("#facts div").first).to_have_text(
        "Past due 2 periods 1 of 1 due date missed, by their weights"
    )
    row(page, "weld").click()
    expect(details).to_contain_text("Assignedwelding: Kim")
    row(page, "site").click()
    expect(details).to_contain_text("Foreman × 1 (not levelled)")
    expect(page.locator("#loads .load-label", has_text="Foreman")).to_contain_text("peak 1")


@pytest.mark.parametrize("status", ["infeasible", "unknown"])
def test_without_a_schedule_the_page_says_why(show, status):
    result = replace(plans.with_modes(cash=3), status=status)
    page = show(result)
    expect(page.locator("#facts")).to_contain_text(status)
    expect(page.locator("#reason")).to_contain_text(result.reason)
    expect(page.locator("#budgets tbody tr > *")).to_have_text(["cash", "3", "4", "-1"])


def test_an_empty_project_has_a_page(show):
    expect(show(solve(Project())).locator("#facts")).to_contain_text("0 periods")
