import os
import re
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from threading import Event
from urllib.parse import urlsplit

import httpx
import pytest

from batten.cli import main
from batten.playground import importing
from batten.playground.limits import MOST_BYTES
from batten.playground.server import Playground


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.invalid:{port}"},
        {"Host": "localhost.invalid:{port}", "Origin": "http://localhost.invalid:{port}"},
        {"Host": "127.0.0.1"},
        {"Origin": "http://other.invalid"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
    ],
)
def test_other_hosts_and_origins_are_refused(client, headers):
    headers = {name: text.format(port=client.base_url.port) for name, text in headers.items()}
    assert client.get("api/start", headers=headers).status_code == 403
    assert client.post("api/read", headers=headers, content="0,0\n1,1").status_code == 403


def test_localhost_is_its_own_name(client):
    host = f"localhost:{client.base_url.port}"
    assert client.get("", headers={"Host": host, "Origin": f"http://{host}"}).status_code == 200


def test_the_page_may_load_only_from_its_server(client):
    policy = client.get("").headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy
    assert {word for rule in policy.split(";") for word in rule.split()[1:]} == {"'none'", "'self'"}


@pytest.mark.parametrize("path", ["app.py", "%2e%2e/app.py", "static/main.js"])
def test_only_the_pages_files_are_served(client, path):
    assert client.get(path).status_code == 404


def test_a_large_request_is_refused_whether_or_not_it_states_its_length(client):
    body = b" " * (MOST_BYTES + 1)
    for content in body, iter([body]):
        response = client.post("api/scene", content=content)
        assert (response.status_code, "8 MB" in response.json()["error"]) == (413, True)


@pytest.mark.parametrize("body", [b"", b"[]", b"{", b"\xff", b"[" * 100_000], ids=len)
def test_a_question_must_be_a_json_object(client, body):
    assert client.post("api/scene", content=body).json() == {
        "error": "the request must be a JSON object"
    }


def test_a_bad_port_or_a_missing_file_is_one_line(url, capsys, tmp_path):
    assert main(["play", "--no-browser", "--port", str(urlsplit(url).port)]) == 1
    assert "leave out --port" in capsys.readouterr().err
    assert main(["play", "--no-browser", str(tmp_path / "missing.csv")]) == 1
    assert "missing.csv" in capsys.readouterr().err
    assert main(["play", "--no-browser", "--port", "70000"]) == 2


def test_long_work_holds_up_neither_the_page_nor_a_quiet_stop(monkeypatch, caplog):
    begun, released = Event(), Event()

    def slow(*_):
        begun.set()
        released.wait(600)
        return {}

    monkeypatch.setattr(importing, "uploaded", slow)
    options = {"timeout": 300, "trust_env": False}
    with ThreadPoolExecutor() as pool, Playground().in_background() as address:
        pool.submit(httpx.post, f"{address}api/read", **options)
        assert begun.wait(300)
        assert "examples" in httpx.get(f"{address}api/start", **options).json()
    released.set()
    assert [record for record in caplog.records if record.name.startswith("uvicorn")] == []


@pytest.mark.skipif(os.name != "posix", reason="sends a signal")
def test_the_command_serves_its_file_until_interrupted(tmp_path):
    (tmp_path / "lap.csv").write_text("t,a,b\n0,1,2\n1,3,5\n")
    command = [sys.executable, "-m", "batten", "play", tmp_path / "lap.csv", "--columns", "b,a"]
    with subprocess.Popen(
        [*command, "--no-browser"], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as process:
        try:
            address = re.search(r"http://127\.0\.0\.1:\d+/", process.stdout.readline())[0]
            opened = httpx.get(f"{address}api/start", timeout=300, trust_env=False).json()["opened"]
            process.send_signal(signal.SIGINT)
            _, errors = process.communicate(timeout=300)
        finally:
            process.kill()
    assert (opened["name"], opened["lines"][0]["points"]) == ("lap.csv", [[2, 1], [5, 3]])
    assert process.returncode == 0
    assert errors == ""
