"""How soon a subscriber on another replica hears of a change, and how long a new vault takes."""

import itertools
import math
import random
import secrets
import statistics
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import NamedTuple

from grantline import ADMIN, Grantline
from postgres import Postgres
from process import HERE, Failure, stolen_seconds
from report import POSTGRES, SQLITE, Target, table
from rounds import say
from subscriber import Effect, Subscriber
from vault import PERMISSIONS, Question, Vault
from workload import SET_GRANT

CHANGES, VAULTS = 300, 200
LONGEST_PAUSE = 0.08
HEARD, BARE, SEEDED = "access.changed on another replica", "createVault", "createVault, seeded"
ACCESS_FILE, KEY_IN_FILE = HERE.parent / "examples/invoicing.yaml", "u-17"
CREATE = "mutation($input: CreateVaultInput!) { createVault(input: $input) { vault { slug } } }"
WITH_KEY = "query($key: String) { vaults(filter: {key: $key}) { totalCount } }"


class Times(NamedTuple):
    server: str
    case: str
    seconds: list[float]
    stolen: float

    def p50_ms(self) -> float:
        return statistics.median(self.seconds) * 1_000

    def p99_ms(self) -> float:
        return sorted(self.seconds)[math.ceil(0.99 * len(self.seconds)) - 1] * 1_000

    def cells(self) -> list[str]:
        figures = (f"{ms:.1f}" for ms in (self.p50_ms(), self.p99_ms(), max(self.seconds) * 1_000))
        return [self.server, self.case, str(len(self.seconds)), *figures, f"{self.stolen:.0%}"]

    def target(self) -> Target:
        name = f"{self.server}: {self.case}"
        if self.case == HEARD:
            return Target(f"{name}, p99", self.p99_ms(), 250, " ms", at_most=True)
        return Target(f"{name}, p50", self.p50_ms(), 50, " ms", at_most=True)


def new_readers(server: Grantline, vault: Vault, count: int) -> list[Effect]:
    """Users with no role in a workspace, so that granting READ has one effect, unlike any other."""
    dice, gained, effects = random.Random(0), frozenset(PERMISSIONS["READ"]), []
    for workspace in dice.sample(vault.workspaces, count):
        users = (dice.choice(vault.users) for _ in itertools.count())
        user = next(u for u in users if not vault.allows(Question(u, workspace, "VIEW_RUNS")))
        effects.append(Effect(server.ids[user], server.ids[workspace], gained, frozenset()))
    return effects


def hearing(server: Grantline, subscriber: Subscriber, vault: Vault) -> dict[str, list[float]]:
    def grant(effect: Effect) -> float:
        given = {"workspace": effect.workspace, "principal": {"user": effect.user}, "role": "READ"}
        began = time.monotonic()
        server.graphql(SET_GRANT, input=given)
        return began

    # The first shows that the subscriber is listening, and the last that no repeat is on its way.
    first, *between, last = expected = new_readers(server, vault, CHANGES + 2)
    grant(first)
    subscriber.wait_for(first)
    dice, sent = random.Random(0), {}
    for effect in between:
        # A replica looks for events on a timer. A steady pace could fall into step with it.
        time.sleep(dice.uniform(0, LONGEST_PAUSE))
        sent[effect] = grant(effect)
    grant(last)
    subscriber.wait_for(last)
    heard = subscriber.heard()
    pairs = itertools.zip_longest(expected, (effect for effect, _ in heard))
    for number, (wanted, got) in enumerate(pairs, 1):
        if got != wanted:
            raise Failure(f"access.changed number {number} was {got}, and not {wanted}.")
    return {HEARD: [arrived - sent[effect] for effect, arrived in heard[1:-1]]}


def creating(server: Grantline, operator: str) -> dict[str, list[float]]:
    files = {BARE: None, SEEDED: ACCESS_FILE.read_text()}
    seconds: dict[str, list[float]] = {case: [] for case in files}
    for number, case in enumerate(list(files) * VAULTS):
        given = {"slug": f"tenant{number}", "adminEmail": ADMIN, "accessFile": files[case]}
        began = time.monotonic()
        server.graphql_as(operator, CREATE, input=given)
        seconds[case].append(time.monotonic() - began)
    seeded = server.graphql_as(operator, WITH_KEY, key=KEY_IN_FILE)["vaults"]["totalCount"]
    if seeded != VAULTS:
        raise Failure(f"{VAULTS} vaults were seeded, but {seeded} have the user {KEY_IN_FILE}.")
    return seconds


def timed(server: str, run: Callable[[], dict[str, list[float]]]) -> list[Times]:
    began, before = time.monotonic(), stolen_seconds()
    cases = run()
    stolen = (stolen_seconds() - before) / (time.monotonic() - began)
    return [Times(server, case, seconds, stolen) for case, seconds in cases.items()]


def on_database(name: str, binary: Path, vault: Vault) -> list[Times]:
    with ExitStack() as cleanup:
        say(f"Seeding {name}")
        folder = Path(cleanup.enter_context(tempfile.TemporaryDirectory()))
        postgres = Postgres(cleanup) if name == POSTGRES else None
        url = postgres.url("postgres") if postgres else f"sqlite://{folder / 'bench.db'}"
        operator = secrets.token_hex(32)
        server = Grantline(cleanup, binary, folder, url, GRANTLINE_OPERATOR_TOKEN=operator)
        server.seed(vault.access_file())
        if postgres:
            postgres.settle("postgres")
        say(f"Changing {CHANGES} grants")
        with ExitStack() as listening:
            subscriber = Subscriber(listening, server.replica(listening))
            times = timed(name, partial(hearing, server, subscriber, vault))
        say(f"Creating {VAULTS} vaults of each kind")
        return times + timed(name, partial(creating, server, operator))


def measure(binary: Path, skip: list[str]) -> str:
    vault, names = Vault(1), [SQLITE] if "postgres" in skip else [SQLITE, POSTGRES]
    cases = [times for name in names for times in on_database(name, binary, vault)]
    header = "Server | Case | Count | p50 ms | p99 ms | Slowest ms | Stolen"
    figures = table(header, [times.cells() for times in cases])
    targets = [times.target().cells() for times in cases]
    return "\n".join([figures, table("Target | Wanted | Measured | Result", targets)])
