"""A Grantline server, seeded through its public API."""

import copy
import secrets
import subprocess
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from process import HOST, Failure, Process, environment, free_port, post

SLUG, ADMIN = "bench", "admin@example.com"


class Grantline:
    def __init__(
        self, cleanup: ExitStack, binary: Path, folder: Path, database_url: str, **settings: str
    ) -> None:
        self.binary, self.folder, self.port = str(binary), folder, free_port()
        self.env = environment(
            GRANTLINE_DATABASE_URL=database_url,
            GRANTLINE_SECRET_KEY=secrets.token_hex(32),
            GRANTLINE_LISTEN=f"{HOST}:{self.port}",
            **settings,
        )
        password = secrets.token_urlsafe(24)
        create = [self.binary, "vault", "create", SLUG, "--admin", ADMIN, "--password-stdin"]
        subprocess.run(
            create, input=password.encode(), env=self.env, check=True, stdout=subprocess.DEVNULL
        )
        self.admin = ""
        self.ids: dict[str, str] = {}
        self.serve(cleanup)
        self.admin = self.mutate("login", "accessToken", email=ADMIN, password=password)
        self.admin = self.mutate("createApiToken", "secret", name="admin")
        made = self.graphql("""mutation {
            createServiceAccount(input: {name: "Gateway", duties: [DECIDE]}) { user { id } } }""")
        gateway = made["createServiceAccount"]["user"]["id"]
        self.gateway = self.mutate("createServiceToken", "secret", user=gateway, name="checks")

    def start(self) -> Process:
        return Process([self.binary, "serve"], self.folder / "grantline.log", self.env)

    def serve(self, cleanup: ExitStack) -> None:
        self.process = self.start()
        cleanup.callback(lambda: self.process.stop())
        self.process.wait_until(lambda: self.graphql("{ __typename }"))

    def replica(self, cleanup: ExitStack) -> "Grantline":
        """A second process on the same database."""
        other = copy.copy(self)
        other.port = free_port()
        other.env = self.env | {"GRANTLINE_LISTEN": f"{HOST}:{other.port}"}
        other.serve(cleanup)
        return other

    def restart(self) -> float:
        """The seconds from the start of a new process to its first answer about access."""
        self.process.stop()
        began = time.monotonic()
        self.process = self.start()
        check = "{ check(input: {permission: MANAGE_TEAMS}) { allowed } }"
        self.process.wait_until(lambda: self.graphql(check))
        return time.monotonic() - began

    def graphql(self, query: str, **variables: object) -> dict[str, Any]:
        return self.graphql_as(self.admin, query, **variables)

    def graphql_as(self, token: str, query: str, /, **variables: object) -> dict[str, Any]:
        reply = post(self.port, "/graphql", {"query": query, "variables": variables}, token)
        if "errors" in reply:
            raise Failure(f"{query}: {str(reply['errors'])[:500]}")
        return dict(reply["data"])

    def mutate(self, name: str, field: str, /, **given: str) -> str:
        kind = f"{name[0].upper()}{name[1:]}Input"
        query = f"mutation($input: {kind}!) {{ {name}(input: $input) {{ {field} }} }}"
        return str(self.graphql(query, input=given)[name][field])

    def seed(self, document: str) -> float:
        """The seconds that `applyAccess` took."""
        began = time.monotonic()
        self.mutate("applyAccess", "changeCount", document=document)
        took = time.monotonic() - began
        self.learn_ids("users")
        self.learn_ids("workspaces")
        return took

    def learn_ids(self, field: str) -> None:
        query = f"""query($after: String) {{ {field}(first: 500, after: $after) {{
            nodes {{ id name }} pageInfo {{ hasNextPage endCursor }} }} }}"""
        after, more = None, True
        while more:
            page = self.graphql(query, after=after)[field]
            self.ids |= {node["name"].lower(): node["id"] for node in page["nodes"]}
            after, more = page["pageInfo"]["endCursor"], page["pageInfo"]["hasNextPage"]


def on_sqlite(cleanup: ExitStack, binary: Path) -> Grantline:
    folder = Path(cleanup.enter_context(tempfile.TemporaryDirectory()))
    return Grantline(cleanup, binary, folder, f"sqlite://{folder / 'bench.db'}")
