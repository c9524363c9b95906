"""Time the planner's page in Chromium: from a click or a key until the new step or schedule is drawn.

python benchmarks/web_page.py plan.xml
python benchmarks/web_page.py 5000        a generated plan of so many tasks, as MS Project XML
"""

import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

import tautplan
from tautplan.bench.generate_plan import generate_plan

CHANGES = 5
NEXT_FRAME = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"


def timed(page: Page, act: Callable[[], object]) -> float:
    began = time.perf_counter()
    act()
    page.wait_for_selector("body[aria-busy=false]")
    page.evaluate(NEXT_FRAME)
    return time.perf_counter() - began


def measure(page: Page, plan: Path) -> None:
    def show(what: str, act: Callable[[], object]) -> None:
        print(f"{what:<20}{timed(page, act):6.2f} s", flush=True)

    show("open", lambda: page.set_input_files("#file", plan))
    show("check", lambda: page.click("#next"))
    page.click("#next")
    show("level", lambda: page.click("#level"))
    page.focus("#rows")
    show("jump to the end", lambda: page.keyboard.press("End"))
    show("select a task", lambda: page.keyboard.press("ArrowUp"))
    show("search", lambda: page.fill("#search", "1"))
    page.fill("#search", "")
    page.click("#tab-crews")
    times = []
    for box in page.locator("#panel-crews input[type=number]").all()[:CHANGES]:
        box.fill(str(float(box.input_value() or 1) + 1))
        times.append(timed(page, lambda: page.keyboard.press("Enter")))
        print(f"{'  ' + format(times[-1], '.2f')} s  {' '.join(page.inner_text('#effect').split())}")
    print(f"{'a changed capacity':<20}{statistics.median(times):6.2f} s, the median")


def main(wanted: str) -> None:
    command = [sys.executable, "-m", "tautplan", "serve", "--no-browser"]
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        plan = Path(wanted)
        if wanted.isdigit():
            tautplan.write(generate_plan(int(wanted), 50), plan := Path(folder, "generated.xml"))
        with (
            subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server,
            sync_playwright() as tools,
        ):
            try:
                flags = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]
                browser = tools.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
                page = browser.new_page(viewport={"width": 1280, "height": 720})
                page.set_default_timeout(600_000)
                page.goto(server.stdout.readline().strip())
                measure(page, plan)
            finally:
                server.terminate()


if __name__ == "__main__":
    main(sys.argv[1])
