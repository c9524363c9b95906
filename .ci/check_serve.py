"""Start the installed `tautplan serve`, load all that its page loads, and open an example.

With the argument "level", also level it and download the result.
"""

import json
import re
import subprocess
import sys
import urllib.request
from pathlib import Path

command = [Path(sys.executable).with_name("tautplan"), "serve", "--no-browser", "--port", "0"]
direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def ask(path, form=None):
    body = None if form is None else json.dumps(form).encode()
    return direct.open(address + path, body, timeout=600).read()


def finish():
    while not (activity := json.loads(ask(f"{plan}/activity")))["idle"]:
        pass
    assert not activity["complaint"], activity["complaint"]


with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
    try:
        address = server.stdout.readline().strip()
        names = re.findall(r"static/([\w.]+)", ask("").decode())
        for name in names:
            names += {*re.findall(r'"(?:\./|static/)(\w+\.js)"', ask(f"static/{name}").decode())} - {*names}
        assert {"main.js", "report.js", "plotly.js", "see.css"} <= {*names}, names

        plan = "plans/" + json.loads(ask("plans?example=house", {}))["plan"]
        finish()
        assert b"House on Alder Lane" in ask(f"{plan}/steps/open")
        if "level" in sys.argv:
            ask(f"{plan}/actions/level", {"objective": "makespan"})
            ask(f"{plan}/actions/write", {"kind": "xml"})
            finish()
            assert b"Frame ground floor" in ask(f"{plan}/chart")
            assert b"Frame ground floor" in ask(f"{plan}/files/xml")
    finally:
        server.terminate()
