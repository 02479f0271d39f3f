"""Runs the binary that GRANTLINE_BIN names and the service's two processes, on loopback."""

import json
import os
import secrets
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import Request, urlopen

import pytest

from grantline import Grantline, Json

PASSWORD = "plum trombone glacier"
HERE = Path(__file__).parent


def eventually(is_true: Callable[[], object]) -> None:
    deadline = time.monotonic() + 30
    while not is_true():
        assert time.monotonic() < deadline, "it did not happen in time"
        time.sleep(0.05)


class Process:
    def __init__(self, folder: Path) -> None:
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port: int = free.getsockname()[1]
        self.url, self.folder = f"http://127.0.0.1:{self.port}", folder
        self.running: subprocess.Popen[bytes] | None = None

    def start(self, command: list[str], environment: dict[str, str]) -> None:
        """The process gets no variable but these, so it holds no token by accident."""
        self.stop()
        self.running = subprocess.Popen(command, env=environment, cwd=self.folder)
        eventually(self.listens)

    def listens(self) -> bool:
        assert self.running and self.running.poll() is None, "the process ended"
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def stop(self) -> None:
        if self.running:
            self.running.terminate()
            self.running.wait()

    def call(self, route: str, token: str = "", **body: object) -> tuple[int, Json]:
        method, path = route.split()
        headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
        data = json.dumps(body).encode() if body else None
        try:
            response = urlopen(Request(self.url + path, data, headers, method=method), timeout=30)
        except HTTPError as error:
            response = error
        with response:
            return response.status, json.loads(response.read() or "{}")


@dataclass
class Person:
    id: str
    tenant: str
    email: str
    token: str


def flask(app: str, *arguments: str) -> list[str]:
    return [sys.executable, "-B", "-m", "flask", "--app", str(HERE / f"{app}.py"), *arguments]


class Stack:
    def __init__(self, folder: Path) -> None:
        self.server, self.accounts, self.web = (Process(folder) for _ in range(3))
        self.operator = Grantline(self.server.url, secrets.token_hex(32))
        self.decider = Grantline(self.server.url, secrets.token_hex(32))
        self.database, self.key = folder / "invoicing.db", secrets.token_hex(32)
        self.shared = {"GRANTLINE_URL": self.server.url, "INVOICING_DATABASE": str(self.database)}

    def start(self) -> None:
        self.start_server()
        environment = self.shared | {"GRANTLINE_OPERATOR_TOKEN": self.operator.token}
        self.accounts.start(flask("accounts", "run", f"--port={self.accounts.port}"), environment)
        subscribe = flask("accounts", "subscribe", f"{self.web.url}/webhook")
        self.start_web(subprocess.check_output(subscribe, env=environment, text=True).strip())
        self.webhook = self.operator.graphql(None, "{ webhooks { nodes { id } } }")["nodes"][0][
            "id"
        ]

    def start_server(self) -> None:
        environment = {
            "GRANTLINE_LISTEN": f"127.0.0.1:{self.server.port}",
            "GRANTLINE_DATABASE_URL": "sqlite://grantline.db",
            "GRANTLINE_SECRET_KEY": self.key,
            "GRANTLINE_OPERATOR_TOKEN": self.operator.token,
            "GRANTLINE_DECIDER_TOKEN": self.decider.token,
            "GRANTLINE_WEBHOOK_TRUSTED_ORIGINS": self.web.url,
        }
        self.server.start([str(Path(os.environ["GRANTLINE_BIN"]).resolve()), "serve"], environment)

    def start_web(self, secret: str) -> None:
        own = {"GRANTLINE_DECIDER_TOKEN": self.decider.token, "INVOICING_WEBHOOK_SECRET": secret}
        self.web.start(flask("web", "run", f"--port={self.web.port}"), self.shared | own)

    def sign_up(self, **changes: str) -> Person:
        """The founder of a new tenant."""
        form = {"tenant": f"t-{secrets.token_hex(4)}", "company": "Acme", "name": "Ann"}
        form |= {"email": "ann@example.com", "password": PASSWORD} | changes
        status, made = self.accounts.call("POST /tenants", **form)
        assert status == 201, made
        return self.sign_in(Person(made["id"], form["tenant"], form["email"], ""))

    def add(self, manager: Person, name: str, role: str) -> Person:
        status, made = self.try_add(manager, name, role)
        assert status == 201, made
        return self.sign_in(Person(made["id"], manager.tenant, f"{name}@example.com", ""))

    def try_add(self, manager: Person, name: str, role: str) -> tuple[int, Json]:
        form = {"email": f"{name}@example.com", "name": name, "role": role, "password": PASSWORD}
        return self.accounts.call("POST /members", manager.token, **form)

    def sign_in(self, who: Person) -> Person:
        status, session = self.try_sign_in(who)
        assert status == 201, session
        return Person(who.id, who.tenant, who.email, session["token"])

    def try_sign_in(self, who: Person, password: str = PASSWORD) -> tuple[int, Json]:
        return self.web.call(
            "POST /sessions", tenant=who.tenant, email=who.email, password=password
        )


@pytest.fixture(scope="session")
def stack(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Stack]:
    stack = Stack(tmp_path_factory.mktemp("invoicing"))
    try:
        stack.start()
        yield stack
    finally:
        for process in stack.server, stack.accounts, stack.web:
            process.stop()
