"""Listen on loopback, and serve the page until Ctrl-C."""

import logging
import os
import secrets
import socket
import tempfile
import threading
import webbrowser
from collections.abc import Callable, Mapping
from pathlib import Path

import uvicorn

import tautplan
from tautplan import InputError
from tautplan.web.app import Site, make_app
from tautplan.web.guard import LOOPBACK, Guard
from tautplan.web.uploads import Offer


def serve(
    examples: Mapping[str, Offer],
    given: Offer | None,
    port: int,
    browser: bool,
    announce: Callable[[str], None],
) -> None:
    """`announce` gets the address as soon as the port is open. Each new tab opens with the `given` file."""
    with _listen(port) as listener:
        port, token = listener.getsockname()[1], secrets.token_urlsafe(24)
        folder = tempfile.TemporaryDirectory(prefix="tautplan-", ignore_cleanup_errors=True)
        site = Site(Path(folder.name), examples, given)
        # The application clears up as it ends, since after SIGTERM the server ends the process itself.
        app = Guard(make_app(site, on_close=folder.cleanup), port, token)
        address = f"http://{LOOPBACK}:{port}/{token}/"
        announce(address)
        threading.Thread(target=_compile, args=[site], daemon=True).start()
        if browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        config = uvicorn.Config(
            app,
            log_level="error",
            ws="none",
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=1,
        )
        uvicorn.Server(config).run([listener])


def _listen(port: int) -> socket.socket:
    try:
        return socket.create_server((LOOPBACK, port))
    except OSError as error:
        raise InputError(
            f"Port {port} cannot be used: {error.strerror}. Give another with --port, or 0 for a free one."
        ) from error


def _compile(site: Site) -> None:
    try:
        _compile_ahead()
    except Exception:  # A search compiles what it needs by itself, only later.
        logging.getLogger("tautplan").exception("Compiling ahead failed.")
    finally:
        site.compiled.set()


def _compile_ahead() -> None:
    """First what most plans need. The rest follows in helper processes, which leave cores to the planner."""
    tautplan.solve(tautplan.example("house")).rows()
    tautplan.compile_kernels(threads=max(1, (os.cpu_count() or 1) // 2))
