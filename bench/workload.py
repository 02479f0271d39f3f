"""The requests that Grantline is sent: checks by each route, first pages and grant changes."""

import itertools
import random
import threading
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any

from grantline import Grantline
from process import Failure, post
from vault import BATCH, Question, Vault
from wrk import Load, Timing, write_bodies

SINGLE, GRAPHQL, BATCHES = "AuthZEN check", "GraphQL check", "batch of 100"
PATHS = {SINGLE: "/access/v1/evaluation", GRAPHQL: "/graphql", BATCHES: "/access/v1/evaluations"}
COMPARED = {SINGLE: 1_000, GRAPHQL: 1_000, BATCHES: 50}
CHANGES_A_SECOND = 20

CHECK = "query($input: CheckInput!) { check(input: $input) { allowed } }"
SET_GRANT = "mutation($input: SetGrantInput!) { setGrant(input: $input) { grant { role } } }"
USERS = "{ users(first: 50) { totalCount nodes { id name email } } }"
WORKSPACES_OF = """query($id: ID!) { user(id: $id) {
    workspaces(first: 50) { totalCount nodes { role workspace { id name } } } } }"""
MEMBERS_OF = """query($id: ID!) { workspace(id: $id) {
    members(first: 50) { totalCount nodes { role user { id name } } } } }"""

Requests = dict[str, list[list[Question]]]


def requests_for(vault: Vault) -> Requests:
    singles = vault.questions(100_000, 1)
    return {SINGLE: singles, GRAPHQL: singles, BATCHES: vault.questions(1_000, BATCH)}


def compare(
    who: str,
    route: str,
    ask: Callable[[list[Question]], list[bool]],
    vault: Vault,
    requests: Requests,
) -> None:
    """Every server must give the model's answers, and so the same as each other."""
    for questions in requests[route][: COMPARED[route]]:
        if ask(questions) != [vault.allows(question) for question in questions]:
            raise Failure(f"{who}, {route}: a wrong answer to one of {questions}")


class Workload:
    def __init__(self, server: Grantline, vault: Vault, database_pid: int | None) -> None:
        self.server, self.vault, self.database_pid = server, vault, database_pid
        self.changes = self.grant_changes()

    def body(self, route: str, questions: list[Question]) -> object:
        ids = self.server.ids
        user, workspace, permission = questions[0]
        if route == GRAPHQL:
            asked = {"user": ids[user], "workspace": ids[workspace], "permission": permission}
            return {"query": CHECK, "variables": {"input": asked}}
        subject: dict[str, object] = {"subject": {"type": "user", "id": ids[user]}}
        items = [
            {"resource": {"type": "workspace", "id": ids[place]}, "action": {"name": action}}
            for _, place, action in questions
        ]
        return {**subject, "evaluations": items} if route == BATCHES else {**subject, **items[0]}

    def ask(self, route: str, questions: list[Question]) -> list[bool]:
        server = self.server
        reply = post(server.port, PATHS[route], self.body(route, questions), server.gateway)
        if route == GRAPHQL:
            return [reply["data"]["check"]["allowed"]]
        return [item["decision"] for item in reply.get("evaluations", [reply])]

    def load(self, path: str, bodies: Iterable[object], marker: str, answers: int) -> Load:
        server, file = self.server, write_bodies(self.server.folder, bodies)
        pids = (server.process.pid, self.database_pid)
        return Load(server.port, path, file, marker, answers, *pids, token=server.gateway)

    def checks(self, route: str, requests: list[list[Question]]) -> Load:
        bodies = (self.body(route, questions) for questions in requests)
        marker = '"allowed":' if route == GRAPHQL else '"decision":'
        return self.load(PATHS[route], bodies, marker, len(requests[0]))

    def administration(self) -> dict[str, Load]:
        """An admin's requests, sent one at a time."""

        def alone(bodies: Iterable[object], marker: str = '"nodes":[') -> Load:
            load = self.load("/graphql", bodies, marker, 1)
            return replace(load, token=self.server.admin, connections=1)

        def about(query: str, names: list[str]) -> Load:
            chosen = (self.server.ids[name] for name in random.Random(0).choices(names, k=10_000))
            return alone({"query": query, "variables": {"id": one}} for one in chosen)

        return {
            "grant change": alone(self.changes, '"role":'),
            "page of users": alone([{"query": USERS}]),
            "page of a user's workspaces": about(WORKSPACES_OF, self.vault.users),
            "page of a workspace's members": about(MEMBERS_OF, self.vault.workspaces),
        }

    def grant_changes(self) -> list[dict[str, Any]]:
        """Pairs that change a grant and change it back, so that repeating them is real work."""
        ids, changes = self.server.ids, []
        for workspace in random.Random(0).sample(self.vault.workspaces, 2_000):
            user, role = list(self.vault.grants[workspace].items())[1]
            grant = {"workspace": ids[workspace], "principal": {"user": ids[user]}}
            for wanted in ("WRITE" if role == "READ" else "READ", role):
                variables = {"input": {**grant, "role": wanted}}
                changes.append({"query": SET_GRANT, "variables": variables})
        return changes

    def run_with_changes(self, load: Load, seconds: int) -> Timing:
        stop = threading.Event()

        def change_steadily() -> float:
            began, made, changes = time.monotonic(), 0, itertools.cycle(self.changes)
            while not stop.wait(began + made / CHANGES_A_SECOND - time.monotonic()):
                self.server.graphql(SET_GRANT, **next(changes)["variables"])
                made += 1
            return made / (time.monotonic() - began)

        with ThreadPoolExecutor() as pool:
            rate = pool.submit(change_steadily)
            try:
                timing = load.run(seconds)
            finally:
                stop.set()
        if rate.result() < 0.95 * CHANGES_A_SECOND:
            raise Failure(f"Only {rate.result():.1f} grant changes a second went through.")
        return timing
