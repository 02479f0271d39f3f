"""The same vault with permissions, roles and invoices of its own, and the answers to expect.

Each built-in workspace role has a custom twin, which is granted wherever the built-in one is. Each
built-in permission has two defined twins, one of them under a condition. So one question can be put
in several forms that differ only in how Grantline comes to its answer.
"""

import json
import math
import random
import time
from typing import NamedTuple

from grantline import Grantline
from process import Failure
from vault import PERMISSIONS, ROLES, Question, Vault

LIMIT = 10_000
CONDITION = f"resource.properties.author != subject.key && resource.properties.total < {LIMIT}"
REGISTER = """mutation($input: RegisterResourcesInput!) {
    registerResources(input: $input) { changeCount } }"""
IN_ONE_CALL = 10_000
# With a longer name, a full call would be over the limit of 1 MiB on a body.
KIND = "inv"

BUILT_IN, DEFINED = "built-in, on a workspace", "defined, on a workspace"
ON_INVOICE, CONDITIONAL = "defined, on a resource", "conditional, on a resource"


class Check(NamedTuple):
    user: str
    kind: str
    resource: str
    action: str
    allowed: bool


class Invoice(NamedTuple):
    workspace: str
    author: str
    total: int


def key(user: str) -> str:
    return f"u-{user.removeprefix('user')}"


def twin(role: str) -> str:
    return f"invoice-{role.lower()}"


def plain(permission: str) -> str:
    return f"always:{permission.lower()}"


def guarded(permission: str) -> str:
    return f"within:{permission.lower()}"


class Invoicing:
    def __init__(self, vault: Vault, invoices: int) -> None:
        self.vault, self.invoices = vault, invoices
        self.place = {workspace: n for n, workspace in enumerate(vault.workspaces)}

    def access_file(self) -> str:
        file = json.loads(self.vault.access_file()) | {"version": 2, "permissions": [], "roles": []}
        for rank, role in enumerate(ROLES):
            held = [{"name": plain(name)} for name in PERMISSIONS[role]]
            held += [{"name": guarded(name), "when": CONDITION} for name in PERMISSIONS[role]]
            below = [twin(lower) for lower in ROLES[:rank][-1:]]
            file["permissions"] += [{"name": permission["name"]} for permission in held]
            file["roles"].append({"name": twin(role), "includes": below, "permissions": held})
        for name, user in zip(self.vault.users, file["users"], strict=True):
            user["key"] = key(name)
        for workspace in file["workspaces"]:
            workspace["grants"] += [g | {"role": twin(g["role"])} for g in workspace["grants"]]
        return json.dumps(file)

    def invoice(self, number: int) -> Invoice:
        """They go round the workspaces. The Owner wrote each, and a fifth are over the limit."""
        workspace = self.vault.workspaces[number % len(self.place)]
        owner = next(iter(self.vault.grants[workspace]))
        return Invoice(workspace, owner, number * 7_919 % (LIMIT * 5 // 4))

    def register(self, server: Grantline) -> list[float]:
        """The seconds that each call took."""

        def registration(number: int) -> object:
            workspace, author, total = self.invoice(number)
            named = {"type": KIND, "id": str(number), "workspace": workspace}
            return named | {"properties": {"author": key(author), "total": total}}

        calls = []
        for first in range(0, self.invoices, IN_ONE_CALL):
            resources = [registration(n) for n in range(self.invoices)[first : first + IN_ONE_CALL]]
            began = time.monotonic()
            reply = server.graphql(REGISTER, input={"resources": resources})
            calls.append(time.monotonic() - began)
            if reply["registerResources"]["changeCount"] != len(resources):
                raise Failure(f"Registering {len(resources)} new resources gave {reply}")
        return calls

    def about_invoice(self, form: str, user: str, number: int, permission: str) -> Check:
        workspace, author, total = self.invoice(number)
        held = self.vault.allows(Question(user, workspace, permission))
        if form == ON_INVOICE:
            return Check(user, KIND, str(number), plain(permission), held)
        allowed = held and author != user and total < LIMIT
        return Check(user, KIND, str(number), guarded(permission), allowed)

    def checks(self, form: str, requests: list[list[Question]]) -> list[list[Check]]:
        """The forms that name a resource take the same random invoice of each workspace."""
        dice, workspaces = random.Random(0), len(self.place)
        in_each = math.ceil(self.invoices / workspaces)

        def check(question: Question) -> Check:
            user, workspace, permission = question
            if form in (BUILT_IN, DEFINED):
                action = permission if form == BUILT_IN else plain(permission)
                return Check(user, "workspace", workspace, action, self.vault.allows(question))
            number = (dice.randrange(in_each) * workspaces + self.place[workspace]) % self.invoices
            return self.about_invoice(form, user, number, permission)

        return [[check(question) for question in questions] for questions in requests]

    def by_authors(self) -> list[list[Check]]:
        """Random questions hardly ever come from an invoice's author, whom the condition stops."""
        return [
            [self.about_invoice(form, self.invoice(number).author, number, "VIEW_RUNS")]
            for number in random.Random(0).choices(range(self.invoices), k=20)
            for form in (ON_INVOICE, CONDITIONAL)
        ]
