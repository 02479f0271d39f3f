"""A vault with many registered resources, against one with a hundredth as many."""

from contextlib import ExitStack
from pathlib import Path

from authzen import verified_load, verify
from grantline import on_sqlite
from invoicing import CONDITIONAL, Invoicing
from report import table
from rounds import Rounds, Variant, say
from vault import Vault
from workload import BATCHES, SINGLE, requests_for

SMALLER = 100
HEADER = (
    "Case | Registering s | Slowest call s | Peak MB while registering"
    " | First answer s | Peak MB while serving"
)


def measure(binary: Path, count: int, rounds: int, seconds: int) -> str:
    vault = Vault(1)
    requests = requests_for(vault)
    models = {f"{n:,} resources": Invoicing(vault, n) for n in (count // SMALLER, count)}
    with ExitStack() as cleanup:
        servers, rows = {}, {}
        for name, model in models.items():
            say(f"Registering {name}")
            server = servers[name] = on_sqlite(cleanup, binary)
            server.seed(model.access_file())
            # A new process, so that the peak is not that of applying the vault.
            server.restart()
            calls, peak = model.register(server), server.process.peak_megabytes()
            say(f"That took {sum(calls):.1f} s. Restarting")
            started = sorted(server.restart() for _ in range(3))[1]
            rows[name] = [f"{sum(calls):.1f}", f"{max(calls):.2f}", f"{peak:.0f}", f"{started:.2f}"]
            verify(server, SINGLE, model.by_authors())
        # Under the condition, a check reads the resource's stored properties too.
        loads = {
            Variant(route, name): verified_load(
                servers[name], route, model.checks(CONDITIONAL, requests[route])
            )
            for route in (SINGLE, BATCHES)
            for name, model in models.items()
        }
        timed = Rounds(loads, rounds, seconds)
        used = [[n, *rows[n], f"{it.process.peak_megabytes():.0f}"] for n, it in servers.items()]
    few, many = models
    return "\n".join([table(HEADER, used), timed.medians("check"), timed.ratios([(many, few)])])
