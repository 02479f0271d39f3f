"""What a vault's own permissions, roles and conditions cost, beside the built-in ones."""

import json
from contextlib import ExitStack
from pathlib import Path

from authzen import verified_load, verify
from grantline import SLUG, Grantline, on_sqlite
from invoicing import BUILT_IN, CONDITIONAL, DEFINED, ON_INVOICE, Check, Invoicing
from report import table
from rounds import Rounds, Variant, say
from vault import Vault, email
from workload import BATCHES, SINGLE, requests_for
from wrk import Load, write_bodies

INVOICES, FEW_HOLDERS = 20_000, 10
FORMS = [BUILT_IN, DEFINED, ON_INVOICE, CONDITIONAL]
PAIRS = [(form, BUILT_IN) for form in FORMS[1:]] + [(CONDITIONAL, ON_INVOICE)]
UPDATE = "mutation($input: UpdateRoleInput!) { updateRole(input: $input) { role { name } } }"


def checks(server: Grantline, model: Invoicing, rounds: int, seconds: int) -> list[str]:
    verify(server, SINGLE, model.by_authors())
    requests = requests_for(model.vault)
    loads: dict[Variant, Load] = {}
    shares = []
    for route in SINGLE, BATCHES:
        for form in FORMS:
            asked = model.checks(form, requests[route])
            loads[Variant(route, form)] = verified_load(server, route, asked)
            allowed = [check.allowed for request in asked for check in request]
            shares.append([route, form, f"{sum(allowed) / len(allowed):.0%}"])
    timed = Rounds(loads, rounds, seconds)
    return [timed.medians("check"), timed.ratios(PAIRS), table("Request | Case | Allowed", shares)]


def role_update(server: Grantline, role: str, holders: list[str]) -> Load:
    """Gives the role a permission and takes it away in turn, so that repeating is real work."""
    inputs = [{"id": server.ids[role], "permissions": held} for held in ([{"name": "export"}], [])]
    for given in inputs:
        server.graphql(UPDATE, input=given)
        allowed = bool(given["permissions"])
        asked = [[Check(user, "vault", SLUG, "export", allowed)] for user in holders[-FEW_HOLDERS:]]
        verify(server, SINGLE, asked)
    bodies = ({"query": UPDATE, "variables": {"input": given}} for given in inputs)
    file, pid = write_bodies(server.folder, bodies), server.process.pid
    return Load(server.port, "/graphql", file, '"role":', 1, pid, token=server.admin, connections=1)


def updates(server: Grantline, vault: Vault, rounds: int) -> list[str]:
    """Each holder has a grant of their own on the vault."""
    holders = {f"{len(users)} holders": users for users in (vault.users[:FEW_HOLDERS], vault.users)}
    file = {
        "version": 2,
        "permissions": [{"name": "export"}],
        "roles": [{"name": role} for role in holders],
        "grants": [{"user": email(user), "role": r} for r in holders for user in holders[r]],
    }
    server.mutate("applyAccess", "changeCount", document=json.dumps(file))
    server.learn_ids("roles")
    loads = {Variant("updateRole", r): role_update(server, r, holders[r]) for r in holders}
    timed = Rounds(loads, rounds, 1)
    few, many = holders
    return [timed.medians("update"), timed.ratios([(many, few)])]


def measure(binary: Path, rounds: int, seconds: int) -> str:
    say("Seeding a vault with roles of its own")
    model = Invoicing(Vault(1), INVOICES)
    with ExitStack() as cleanup:
        server = on_sqlite(cleanup, binary)
        server.seed(model.access_file())
        model.register(server)
        server.restart()
        # The checks come first, since the updates add a grant for every user.
        tables = checks(server, model, rounds, seconds)
        return "\n".join(tables + updates(server, model.vault, rounds))
