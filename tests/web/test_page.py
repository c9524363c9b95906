"""The page in Chromium at 1280 × 720, against the real server."""

import re

import openpyxl
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import tautplan
from tautplan.limits import MAX_FILE_BYTES
from tests.bench.instances import crowded
from tests.browser import chromium, watched_context
from tests.cli.running import run
from tests.report import plans


@pytest.fixture(scope="module")
def browser():
    with chromium() as started:
        yield started


@pytest.fixture
def new_tab(browser, server):
    with watched_context(browser, server.address, viewport={"width": 1280, "height": 720}) as context:

        def open_tab(address=server.address):
            page = context.new_page()
            page.goto(address)
            return settled(page)

        yield open_tab


@pytest.fixture
def page(new_tab):
    return new_tab()


def settled(page):
    page.wait_for_selector("body[aria-busy=false]")
    return page


def choose(page, path):
    page.set_input_files("#file", path)
    return settled(page)


def click(page, *names):
    for name in names:
        page.get_by_role("button", name=name).first.click()
        settled(page)


def level(page):
    click(page, "Check the resources", "Choose the aim", "Level the plan")


def download(page, folder):
    click(page, "Take it back")
    with page.expect_download() as waiting:
        click(page, "Download")
    waiting.value.save_as(path := folder / waiting.value.suggested_filename)
    return path


def assert_accessible(page):
    found = Axe().run(page).response["violations"]
    assert [(each["id"], each["nodes"][0]["html"]) for each in found] == []
    assert page.evaluate(
        "[...document.querySelectorAll('html, main')].every((e) => e.scrollWidth <= e.clientWidth)"
    )


def assert_checks(path):
    """Its dates hold its own links and capacities."""
    assert run("check", path).exit_code == 0
    assert run("check", path, path).exit_code == 0


def test_an_xml_file_is_dropped_levelled_edited_and_taken_back(page, shed, tmp_path):
    original = shed.read_bytes()
    files = page.evaluate_handle(
        "(text) => { const d = new DataTransfer(); d.items.add(new File([text], 'shed.xml')); return d; }",
        original.decode(),
    )
    page.dispatch_event(".drop", "drop", {"dataTransfer": files})
    expect(page.locator("#first-tasks")).to_contain_text("Façade paint")
    level(page)
    expect(page.locator("#facts")).to_contain_text("Tue 9 Mar 2027 17:00")

    page.locator("#rows").get_by_text("Door", exact=True).click()
    expect(page.locator("#details .reason")).to_contain_text(re.compile("waits for Carpenter.* 8 Mar 2027"))
    page.get_by_label("Working days").fill("3")
    click(page, "Apply and level again")
    expect(page.locator("#effect")).to_contain_text("the finish is 2 working days later, and 2 tasks moved")
    page.get_by_role("button", name="Show them").click()
    expect(page.locator("#rows .row .text")).to_have_text(["Build", "Door", "Handover"])

    page.reload()
    expect(page.locator("#details h3")).to_contain_text("Door")
    expect(page.get_by_label("Working days")).to_have_value("3")
    page.get_by_role("tab", name="What if").click()
    settled(page)
    expect(page.locator("#scenarios")).to_contain_text("1 more of Carpenter saves 3 working days")
    click(page, "Take it: 1 more of Carpenter")
    expect(page.locator("#facts")).to_contain_text("Mon 8 Mar 2027 17:00")

    taken = download(page, tmp_path)
    assert_checks(taken)
    assert (taken.name, tautplan.read(taken).resources[0].capacity) == ("shed-levelled.xml", 2)
    assert shed.read_bytes() == original


def test_an_xer_file_gets_its_real_crew_size_beside_the_warning(page, yard, tmp_path):
    level(choose(page, yard))
    page.get_by_role("tab", name="Warnings").click()
    click(page, "Answer it in Check")
    labourers = page.locator("#resources tbody", has_text="Labourers")
    expect(labourers.locator(".notice")).to_contain_text("from 5 to 60 working days")
    expect(labourers.locator(".peak")).to_have_text("12")
    assert_accessible(page)
    labourers.get_by_label("Capacity of Labourers").fill("12")
    click(page, "See the schedule")
    expect(page.locator("#effect")).to_contain_text("from 1 to 12: the finish is 55 working days earlier")
    taken = download(page, tmp_path)
    assert_checks(taken)
    assert (taken.suffix, tautplan.read(taken).resources[0].capacity) == (".xer", 12)


def test_a_workbook_gets_another_column_for_its_durations(page, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["ID", "Task", "Duration", "Agreed", "Predecessors", "Resources"])
    for row in ([1, "Dig", 1, 4, None, "Kim"], [2, "Pour", 1, 2, 1, "Kim"], [3, "Fence", 1, 5, None, "Kim"]):
        book.active.append(row)
    book.save(tmp_path / "yard.xlsx")
    choose(page, tmp_path / "yard.xlsx")
    expect(page.get_by_label("Role of column C")).to_have_value("duration")
    page.get_by_label("Role of column D").select_option("duration")
    expect(page.get_by_label("Role of column C")).not_to_have_value("duration")
    assert_accessible(settled(page))
    level(page)
    expect(page.locator("#facts")).to_contain_text("11 periods")
    taken = download(page, tmp_path)
    expect(page.locator("#command-line")).to_contain_text("duration=#4")
    assert_checks(taken)
    assert [task.duration for task in tautplan.read(taken).tasks] == [4, 2, 5]


def test_the_keyboard_alone_gets_from_an_example_to_a_download(page):
    def reach(selector, key="Enter", back=False):
        for _ in range(40):
            if page.locator(selector).first.evaluate("(each) => each === document.activeElement"):
                page.keyboard.press(key)
                return settled(page)
            page.keyboard.press("Shift+Tab" if back else "Tab")
        pytest.fail(f"Tab does not reach {selector}")

    assert_accessible(page)
    assert_accessible(reach("[data-example=house]"))
    reach("#next")
    assert_accessible(reach("#next"))
    reach("#level")
    reach("#rows", "End")
    page.keyboard.press("Home")
    page.keyboard.press("ArrowDown")
    expect(page.locator("#duration")).to_be_visible()
    reach("#duration", "ArrowUp")
    page.keyboard.press("Enter")
    expect(page.locator("#effect")).to_contain_text("duration from")
    expect(settled(page).locator("#duration")).to_be_focused()
    assert_accessible(page)
    assert page.evaluate(
        "document.querySelector('main').scrollHeight <= document.querySelector('main').clientHeight"
    )

    reach("#tab-task", "ArrowRight", back=True)
    reach("#panel-crews input[type=number]", "ArrowUp")
    expect(page.locator("#effect")).to_contain_text("Carpenters from 3 to 4")
    settled(page).keyboard.press("Control+z")
    expect(page.get_by_label("Capacity of Carpenters")).to_have_value("3")
    reach("#next", back=True)
    with page.expect_download():
        reach("#download-xml")
    assert_accessible(page)


def test_two_tabs_keep_their_own_plans_and_a_search_outlives_its_tab(new_tab, shed, tmp_path):
    tautplan.write(crowded(1, 100), tmp_path / "hard.rcp")
    one, other = choose(new_tab(), tmp_path / "hard.rcp"), choose(new_tab(), shed)
    level(one)
    level(other)
    one.get_by_role("button", name="Search longer").click()
    expect(one.locator("#activity")).to_contain_text(re.compile(r"Best so far: \d+ periods"))
    address = one.url
    one.close()

    again = other.context.new_page()
    again.goto(address)
    click(again, "Stop and keep the best")
    expect(again.locator("#effect")).to_contain_text("Searched longer")
    expect(again.locator("#count")).to_have_text("100 tasks")
    other.reload()
    expect(other.locator("#count")).to_have_text("5 tasks")


def test_names_stay_text_and_a_wrong_file_can_be_followed_by_a_right_one(page, tmp_path):
    with (tmp_path / "huge.xml").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    expect(choose(page, tmp_path / "huge.xml").locator("#complaint")).to_contain_text("limit of 256 MB")
    choose(page, {"name": "<u>x.png", "mimeType": "image/png", "buffer": b"\x89PNG\x00\x01"})
    expect(page.locator("#refusal")).to_contain_text("not recognised")

    tautplan.write(plans.awkward().project, tmp_path / "awkward.json")
    expect(choose(page, tmp_path / "awkward.json").locator("h1")).to_have_text("</title><u>plan")
    expect(page.locator("#first-tasks td:nth-child(2)")).to_have_text(plans.AWKWARD_NAMES)
    click(page, "Check the resources")
    expect(page.locator("#resources tbody th")).to_have_text("<i>crane</i>")
    click(page, "Choose the aim", "Level the plan")
    page.locator("#rows").get_by_text(plans.AWKWARD_NAMES[0]).click()
    page.get_by_label("Periods").fill("2")
    click(page, "Apply and level again")
    expect(page.locator("#effect")).to_contain_text(plans.AWKWARD_NAMES[0])
    assert page.locator("b, u, s").count() == 0
    assert page.evaluate("window.ran") is None
