"""Start the real server on loopback, and talk to it as the page does."""

import html
import http.client
import json
import re
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlencode, urlsplit

SAMPLES = Path(__file__).parent / "samples"
COMPILING = "compiling ahead"
# The command as it is, but that it does not compile every kernel while other tests want the cores.
_COMMAND = f"""
import sys, tautplan.cli, tautplan.web.server
tautplan.web.server._compile_ahead = lambda: print("{COMPILING}", file=sys.stderr)
tautplan.cli.main()
"""


class Reply(NamedTuple):
    status: int
    body: bytes
    headers: dict

    @property
    def text(self):
        return self.body.decode()

    def json(self):
        assert self.status == 200, self.text
        return json.loads(self.body)


class Server(NamedTuple):
    process: subprocess.Popen
    address: str

    @property
    def port(self):
        return urlsplit(self.address).port

    def connect(self):
        return http.client.HTTPConnection("127.0.0.1", self.port, timeout=300)

    def path(self, path):
        return path if path.startswith("/") else urlsplit(self.address).path + path

    def ask(self, path, body=None, **headers):
        """With a body it is a POST. A path that begins with "/" does not get the token."""
        connection = self.connect()
        connection.request("GET" if body is None else "POST", self.path(path), body, headers)
        reply = connection.getresponse()
        answer = Reply(reply.status, reply.read(), dict(reply.headers))
        connection.close()
        return answer

    def upload(self, name, data):
        return Plan(self, self.ask(f"plans?{urlencode({'name': name})}", data).json()["plan"])

    def open(self, path):
        return self.upload(path.name, path.read_bytes())


class Plan:
    """One open plan."""

    def __init__(self, server, key):
        self.server, self.path = server, f"plans/{key}"

    def activity(self):
        return self.server.ask(f"{self.path}/activity").json()

    def wait(self):
        """Gives the server's complaint, if it has one."""
        while not (activity := self.activity())["idle"]:
            pass
        return activity["complaint"]

    def begin(self, action, **fields):
        form = json.dumps({name: str(value) for name, value in fields.items()})
        self.server.ask(f"{self.path}/actions/{action}", form).json()

    def attempt(self, action, **fields):
        self.wait()
        self.begin(action, **fields)
        return self.wait()

    def do(self, action, **fields):
        assert not (complaint := self.attempt(action, **fields)), complaint
        return self

    def level(self, objective="makespan", **fields):
        return self.do("level", objective=objective, **fields)

    def html(self, step):
        self.wait()
        return self.server.ask(f"{self.path}/steps/{step}").json()["html"]

    def text(self, step):
        return " ".join(html.unescape(re.sub("<[^>]*>", " ", self.html(step))).split())

    def download(self, kind, folder):
        self.do("write", kind=kind)
        reply = self.server.ask(f"{self.path}/files/{kind}")
        path = folder / re.search('filename="(.*)"', reply.headers["content-disposition"])[1]
        path.write_bytes(reply.body)
        return path

    def result(self):
        self.do("write", kind="schedule")
        return self.server.ask(f"{self.path}/files/schedule").json()

    def starts(self):
        return {row["id"]: row["start"] for row in self.result()["tasks"]}


@contextmanager
def serving(*arguments, **options):
    command = [sys.executable, "-c", _COMMAND, "serve", "--no-browser", "--port", "0", *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **options) as process:
        try:
            yield Server(process, process.stdout.readline().strip())
        finally:
            process.terminate()
