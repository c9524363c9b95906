"""Chromium, and pages that fail their test if they log an error or ask for anything from elsewhere."""

import os
import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect, sync_playwright

QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
# The first search of a run may have to wait for the compiler.
PATIENCE = 300_000

expect.set_options(timeout=30_000)


@contextmanager
def chromium():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("there is no Chromium on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@contextmanager
def watched_context(browser, address, **options):
    """Tabs that share a browser's profile, and may load only what begins with `address`."""
    # A zone far from UTC would show any date that passed through the browser's local time.
    context = browser.new_context(timezone_id="Pacific/Auckland", **options)
    context.set_default_timeout(PATIENCE)
    faults = []
    context.on(
        "console", lambda message: message.type in ("error", "warning") and faults.append(message.text)
    )
    context.on("weberror", lambda error: faults.append(error.error.stack))
    context.on("request", lambda asked: asked.url.startswith(address) or faults.append(asked.url))
    yield context
    context.close()
    assert not faults, faults
