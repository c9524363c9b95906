"""The manual's examples run, and its links lead somewhere.

A page's `python` blocks and the `tautplan` lines of its `sh` blocks run in order, in one namespace and one
empty folder. A command that needs the reader's own files belongs in a `text` block. One that should not
exit with 0 ends in a comment such as `# exits with 1`.
"""

import inspect
import re
import shlex
from pathlib import Path

import pytest

import tautplan
from tests.cli.running import run

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^(?:uv run )?tautplan (.*)$", re.MULTILINE)
INTERNAL_KEYWORDS = {"Project": {"source"}, "what_if": {"on_search"}}


def text_of(page):
    return page.read_text(encoding="utf-8")


def prose_of(page):
    return BLOCK.sub("", text_of(page))


def examples_of(page):
    blocks = BLOCK.findall(text_of(page))
    return [
        (kind, code) for kind, code in blocks if kind == "python" or (kind == "sh" and COMMAND.search(code))
    ]


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)$", prose_of(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", list(filter(examples_of, PAGES)), ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    namespace = {}
    for kind, code in examples_of(page):
        if kind == "python":
            exec(compile(code, page.name, "exec"), namespace)
            continue
        for line in COMMAND.findall(code.replace("\\\n", " ")):
            stated = re.search(r"#.*exits with (\d+)", line)
            done = run(*shlex.split(line, comments=True))
            assert done.exit_code == (int(stated[1]) if stated else 0), f"tautplan {line}\n{done.output}"


def test_relative_links_resolve():
    broken = []
    for page in PAGES:
        for target in re.findall(r"\]\((?!\w+:)([^)\s]+)\)", prose_of(page)):
            name, _, anchor = target.partition("#")
            path = page.parent / name if name else page
            if not path.exists() or (anchor and anchor not in anchors_of(path)):
                broken.append(f"{page.name}: {target}")
    assert not broken


def test_the_reference_names_each_export_and_its_arguments():
    named = set(re.findall(r"\w+", " ".join(re.findall(r"`(.*?)`", prose_of(ROOT / "docs/python-api.md")))))
    wanted = set(tautplan.__all__)
    for name in wanted - {"__version__", "InputError", "Notice", "Schedule", "WriteWarning"}:
        wanted |= inspect.signature(getattr(tautplan, name)).parameters.keys() - INTERNAL_KEYWORDS.get(
            name, set()
        )
    assert not wanted - named
