"""Checks of built-in permissions: this binary against another, such as the last release."""

from contextlib import ExitStack
from functools import partial
from pathlib import Path

from grantline import on_sqlite
from rounds import Rounds, Variant, say
from vault import Vault
from workload import Workload, compare, requests_for
from wrk import Load

BASELINE, CURRENT = "baseline", "current"


def measure(binary: Path, baseline: Path, rounds: int, seconds: int) -> str:
    vault = Vault(1)
    requests = requests_for(vault)
    with ExitStack() as cleanup:
        workloads: dict[str, Workload] = {}
        for name, program in (BASELINE, baseline), (CURRENT, binary):
            say(f"Seeding the {name} binary")
            server = on_sqlite(cleanup, program)
            server.seed(vault.access_file())
            server.restart()
            workloads[name] = Workload(server, vault, None)
        loads: dict[Variant, Load] = {}
        for route in requests:
            for name, work in workloads.items():
                compare(name, route, partial(work.ask, route), vault, requests)
                loads[Variant(route, name)] = work.checks(route, requests[route])
        timed = Rounds(loads, rounds, seconds)
    return "\n".join([timed.medians("check"), timed.ratios([(CURRENT, BASELINE)])])
