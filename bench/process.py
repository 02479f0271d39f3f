"""Starting servers on loopback, talking to them, and reading what they use from /proc."""

import contextlib
import http.client
import json
import os
import socket
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
HOST = "127.0.0.1"
START_WAIT = 60


class Failure(Exception):
    """The benchmark cannot go on, or its figures would mean nothing."""


class Unavailable(Failure):
    """A 503, which is also the answer while a large vault is still loading."""


def install(package: str) -> None:
    """Installs all that package.json names, if this package is missing."""
    if not (HERE / "node_modules" / package).exists():
        subprocess.run(["npm", "ci", "--silent", "--no-audit"], cwd=HERE, check=True)


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind((HOST, 0))
        return int(probe.getsockname()[1])


def post(port: int, path: str, body: object, token: str = "") -> dict[str, Any]:
    encoded = json.dumps(body, separators=(",", ":")).encode()
    with contextlib.closing(http.client.HTTPConnection(HOST, port, timeout=600)) as connection:
        connection.request("POST", path, encoded, headers(token))
        response = connection.getresponse()
        text = response.read()
    if response.status != 200:
        kind = Unavailable if response.status == 503 else Failure
        raise kind(f"{path} answered {response.status}: {text[:300]!r}")
    return dict(json.loads(text))


def headers(token: str) -> dict[str, str]:
    credential = {"Authorization": f"Bearer {token}"} if token else {}
    return {"Content-Type": "application/json"} | credential


def environment(**settings: str) -> dict[str, str]:
    """Leaves out the settings that could point a server at someone's real data."""
    theirs = ("GRANTLINE_", "CERBOS_", "OTEL_", "PG", "AWS_")
    return {k: v for k, v in os.environ.items() if not k.startswith(theirs)} | settings


def cpu_seconds(pid: int) -> float:
    """Of a process and all its children, living or not."""
    try:
        fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    except (FileNotFoundError, ProcessLookupError):
        return 0
    own = sum(map(int, fields[11:15])) / os.sysconf("SC_CLK_TCK")
    return own + sum(cpu_seconds(int(child)) for child in children)


def stolen_seconds() -> float:
    """What a virtual machine's host has given to others, averaged over the cores."""
    ticks = int(Path("/proc/stat").read_text().split()[8])
    return ticks / os.sysconf("SC_CLK_TCK") / (os.cpu_count() or 1)


class Process:
    def __init__(
        self, command: list[str], log: Path, env: dict[str, str], user: str | None = None
    ) -> None:
        self.log = log
        with log.open("a") as out:
            self.child = subprocess.Popen(
                command, stdout=out, stderr=out, env=env, user=user, cwd=log.parent
            )
        self.pid = self.child.pid

    def wait_until(self, attempt: Callable[[], object]) -> None:
        deadline = time.monotonic() + START_WAIT
        while self.child.poll() is None and time.monotonic() < deadline:
            try:
                attempt()
                return
            except (ConnectionError, Unavailable, subprocess.CalledProcessError):
                time.sleep(0.005)
        raise Failure(f"{self.child.args!r} did not start:\n{self.log.read_text()}")

    def peak_megabytes(self) -> float:
        status = Path(f"/proc/{self.pid}/status").read_text()
        return int(status.partition("VmHWM:")[2].split()[0]) * 1024 / 1e6

    def stop(self) -> None:
        self.child.terminate()
        try:
            self.child.wait(30)
        except subprocess.TimeoutExpired:
            self.child.kill()
            self.child.wait()
