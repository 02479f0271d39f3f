"""Following a vault's events with the graphql-ws client, which runs in Node.js."""

import json
import time
from contextlib import ExitStack
from typing import NamedTuple

from grantline import Grantline
from process import HERE, HOST, Failure, Process, environment, install

WAIT = 30


class Effect(NamedTuple):
    """What an `access.changed` says."""

    user: str
    workspace: str
    gained: frozenset[str]
    lost: frozenset[str]


class Subscriber:
    def __init__(self, cleanup: ExitStack, server: Grantline) -> None:
        install("graphql-ws")
        url, cursor = f"ws://{HOST}:{server.port}/graphql", server.graphql("{ eventCursor }")
        command = ["node", str(HERE / "subscriber.mjs"), url, cursor["eventCursor"]]
        log = server.folder / "subscriber.log"
        self.process = Process(command, log, environment(TOKEN=server.gateway))
        cleanup.callback(self.process.stop)

    def heard(self) -> list[tuple[Effect, float]]:
        """Each `access.changed` so far, and when it arrived."""
        *whole_lines, _ = self.process.log.read_text().split("\n")
        events = (json.loads(line) for line in whole_lines if line.startswith('{"arrived"'))
        heard = []
        for event in events:
            if event["type"] == "access.changed":
                data = event["data"]
                gained, lost = frozenset(data["gained"]), frozenset(data["lost"])
                effect = Effect(data["userId"], data["workspaceId"], gained, lost)
                heard.append((effect, event["arrived"]))
        return heard

    def wait_for(self, wanted: Effect) -> None:
        deadline = time.monotonic() + WAIT
        while wanted not in dict(self.heard()):
            if self.process.child.poll() is not None or time.monotonic() > deadline:
                printed = self.process.log.read_text()[-2_000:]
                raise Failure(f"The subscriber did not hear of {wanted}:\n{printed}")
            time.sleep(0.1)
