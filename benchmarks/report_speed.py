"""How fast the report of a large plan opens and scrolls, in the Chromium on PATH.

    python benchmarks/report_speed.py [--tasks 5000] [--keep report.html]

Opening runs from the request for the file to the first frame after the charts are drawn.
Scrolling moves the rows a fixed distance in each frame; 16.7 ms a frame is 60 frames a second.
"""

import argparse
import random
import shutil
import statistics
import tempfile
import time
from datetime import datetime
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

import tautplan
from tautplan import Link, Project, Resource, Task

OPENINGS, FRAMES = 3, 300
PIXELS_A_FRAME = {"reading": 15, "fast": 100}
QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
TRADES = ["Survey", "Excavate", "Form", "Reinforce", "Pour", "Frame", "Pipe", "Wire", "Line", "Inspect"]
NEXT_FRAME = "new Promise((done) => requestAnimationFrame(() => setTimeout(() => done(performance.now()))))"
SCROLL = """async ([frames, pixels]) => {
  const rows = document.getElementById("rows");
  const frame = () => new Promise(requestAnimationFrame);
  const times = [await frame()];
  while (times.length <= frames) {
    rows.scrollTop += pixels;
    times.push(await frame());
  }
  return times.slice(1).map((time, at) => time - times[at]);
}"""


def large_plan(size: int) -> Project:
    """Buildings of ten floors, each floor a run of the ten trades, with five crews to a trade."""
    rng = random.Random(1)
    crews = {trade: [f"{trade} crew {crew}" for crew in range(1, 6)] for trade in TRADES}
    tasks, links = [], []
    for index in range(size):
        building, floor, step = index // 100 + 1, index // 10 % 10 + 1, index % 10
        place = f"{building}.{floor}"
        if index % 100 == 0:
            tasks.append(Task(str(building), name=f"Building {building}"))
        if step == 0:
            tasks.append(Task(place, name=f"Floor {floor}", parent=str(building)))
        name = f"{TRADES[step]} floor {floor} of building {building}"
        demands = {rng.choice(crews[TRADES[step]]): rng.randint(1, 3)}
        tasks.append(Task(f"{place}.{step + 1}", rng.randint(1, 10), demands, name=name, parent=place))
        if step:
            links.append(Link(f"{place}.{step}", f"{place}.{step + 1}"))
        if floor > 1 and step == 2:
            links.append(Link(f"{building}.{floor - 1}.5", f"{place}.3"))
    resources = [Resource(crew, 4) for trade in TRADES for crew in crews[trade]]
    return Project(tasks, resources, links, name="New town", start=datetime(2027, 1, 4, 8))


def measure(page: Page, report: Path) -> None:
    openings = []
    for _ in range(OPENINGS):
        page.goto("about:blank")
        page.goto(report.resolve().as_uri())
        page.wait_for_selector("body[data-ready]")
        openings.append(page.evaluate(NEXT_FRAME) / 1000)
    print("opens in " + ", ".join(f"{seconds:.2f} s" for seconds in openings))
    for pace, pixels in PIXELS_A_FRAME.items():
        frames = page.evaluate(SCROLL, [FRAMES, pixels])
        median, slow = statistics.median(frames), statistics.quantiles(frames, n=20)[-1]
        print(f"{pace} scroll, ms a frame: median {median:.1f}, 95% {slow:.1f}, worst {max(frames):.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tasks", type=int, default=5000)
    parser.add_argument("--keep", type=Path, help="write the report here")
    arguments = parser.parse_args()
    result = tautplan.solve(large_plan(arguments.tasks), schedules=200)
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        report = arguments.keep or Path(folder, "report.html")
        began = time.perf_counter()
        result.write(report)
        print(f"written in {time.perf_counter() - began:.2f} s, {report.stat().st_size / 1e6:.1f} MB")
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        measure(browser.new_page(viewport={"width": 1440, "height": 900}, offline=True), report)


if __name__ == "__main__":
    main()
