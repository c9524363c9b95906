"""What the server refuses, and that it lives on."""

import os
import re
import signal
import socket
import subprocess
import sys

import pytest

import tautplan
from tautplan.limits import MAX_FILE_BYTES
from tests.bench.instances import crowded
from tests.cli.running import run
from tests.web.serving import COMPILING, Plan, serving

LIST = b"ID,Name,Duration,Resources\n1,Dig,2,Crew\n2,Fence,3,Crew\n"


@pytest.fixture(autouse=True)
def lives_on(server):
    yield
    assert "Tasks 2 Links 0 Resources 1" in server.upload("list.csv", LIST).text("open")


@pytest.mark.parametrize("path", ["/", "/static/main.js", "/plans?example=house", "/wrong/", "/%C3%A9/start"])
def test_without_the_token_nothing_is_served(server, path):
    for body in (None, b""):
        reply = server.ask(path, body)
        assert (reply.status, "lacks the token" in reply.text) == (403, True)


@pytest.mark.parametrize(
    ("header", "value"),
    [
        *(("Host", each) for each in ("example.test:{port}", "127.0.0.1", "localhost.example.test:{port}")),
        *(("Origin", each) for each in ("http://example.test", "null", "http://127.0.0.1:1")),
    ],
)
def test_another_host_or_origin_is_refused(server, header, value):
    assert server.ask("plans?example=small", b"", **{header: value.format(port=server.port)}).status == 403


@pytest.mark.parametrize("name", ["127.0.0.1", "localhost"])
def test_its_own_host_and_origin_are_served(server, name):
    host = f"{name}:{server.port}"
    reply = server.ask("", Host=host, Origin=f"http://{host}")
    assert (reply.status, "default-src 'none'" in reply.headers["content-security-policy"]) == (200, True)


def test_a_file_that_is_too_large_is_refused_before_it_is_sent(server):
    reply = server.ask("plans?name=big.xml", b"", **{"Content-Length": str(MAX_FILE_BYTES + 1)})
    assert (reply.status, "limit of 256 MB" in reply.text) == (413, True)


def test_a_file_that_hides_its_size_is_cut_off_at_the_limit(server):
    connection, piece = server.connect(), bytes(2**20)
    connection.putrequest("POST", server.path("plans?name=big.xml"))
    connection.putheader("Transfer-Encoding", "chunked")
    connection.endheaders()
    for each in [piece] * (MAX_FILE_BYTES // len(piece)) + [b"x"]:
        connection.send(b"%x\r\n%b\r\n" % (len(each), each))
    assert connection.getresponse().status == 413


@pytest.mark.parametrize(
    ("name", "data", "reason"),
    [
        ("photo.png", b"\x89PNG\r\n\x1a\n" + bytes(range(200)), "photo.png: Its format is not recognised"),
        ("empty.xml", b"", "empty.xml: The file is empty"),
        ("deep.xml", b"<Project>" + b"<a>" * 100 + b"</a>" * 100 + b"</Project>", "deep.xml: "),
    ],
    ids=["picture", "empty", "deep"],
)
def test_what_is_no_plan_is_refused_in_the_first_step(server, name, data, reason):
    plan = server.upload(name, data)
    assert (
        f"could not be read Choose another, or drop it on this page. Open another file {reason}"
        in plan.text("see")
    )
    assert "has not been read" in plan.attempt("level", objective="makespan")


@pytest.mark.parametrize("form", [b"[]", b"{", b'{"a": 1}', b"\xff"])
def test_a_form_that_is_not_the_pages_is_refused(server, form):
    assert server.ask(f"{server.upload('list.csv', LIST).path}/actions/level", form).status == 400


def test_a_name_from_the_browser_is_never_a_path(server, tmp_path):
    (tmp_path / "own.csv").write_text("mine")
    for name in (str(tmp_path / "own.csv"), f"../../../../..{tmp_path}/own.csv", r"C:\plans\own.csv"):
        assert "own.csv" in (text := server.upload(name, LIST).text("open")) and "plans" not in text
    assert (tmp_path / "own.csv").read_text() == "mine"
    assert server.ask(f"plans?example={tmp_path}/own.csv", b"").status == 400
    assert server.ask("static/..%2Fapp.py").status == 404
    assert "Tasks 2" in server.upload("x" * 500 + ".csv", LIST).text("open")


def test_a_stopped_search_keeps_its_best_schedule(server, tmp_path):
    tautplan.write(crowded(1, 100), tmp_path / "hard.rcp")
    plan = server.open(tmp_path / "hard.rcp").level()
    first = plan.result()
    plan.begin("longer")
    while not re.match(r"Best so far: \d", plan.activity()["detail"]):
        pass
    server.ask(f"{plan.path}/stop", b"")
    assert plan.wait() == ""
    stopped = plan.result()
    assert stopped["makespan"] <= first["makespan"] and stopped["schedules"] != first["schedules"]
    assert "--time-limit 30 --start-from" in plan.text("take")


def test_an_upload_that_breaks_off_does_no_harm(server):
    connection = server.connect()
    connection.request("POST", server.path("plans?name=half.csv"), LIST, {"Content-Length": "9999"})
    connection.close()
    assert server.ask("plans/none/activity").status == 410


@pytest.mark.skipif(sys.platform == "win32", reason="Needs POSIX signals")
@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM])
def test_the_command_opens_its_file_and_leaves_nothing_behind(tmp_path, ending):
    (tmp_path / "list.csv").write_bytes(LIST)
    (scratch := tmp_path / "scratch").mkdir()
    options = {"env": os.environ | {"TMPDIR": str(scratch)}, "stderr": subprocess.PIPE}
    options["preexec_fn"] = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    with serving(tmp_path / "list.csv", **options) as own:
        assert re.fullmatch(r"http://127\.0\.0\.1:\d+/[\w-]{32}/", own.address)
        assert "Tasks 2" in Plan(own, own.ask("plans", b"").json()["plan"]).text("open")
        assert list(scratch.rglob("list.csv"))
        own.process.send_signal(ending)
        said = own.process.stderr.read()
        assert own.process.wait() == (0 if ending == signal.SIGINT else -ending)
    assert COMPILING in said and "Traceback" not in said
    assert not list(scratch.iterdir()) and (tmp_path / "list.csv").read_bytes() == LIST


def test_a_port_in_use_and_a_missing_file_are_named():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        ran = run("serve", "--no-browser", "--port", taken.getsockname()[1])
    assert (ran.exit_code, "Give another with --port" in ran.stderr) == (2, True)
    assert "no such file" in run("serve", "missing.xml").stderr
