"""AuthZEN requests about any kind of resource, each with the answer that it should get."""

from grantline import Grantline
from invoicing import Check
from process import Failure, post
from workload import BATCHES, COMPARED, PATHS
from wrk import Load, write_bodies


def body(server: Grantline, route: str, checks: list[Check]) -> object:
    subject: dict[str, object] = {"subject": {"type": "user", "id": server.ids[checks[0].user]}}
    items = [
        {
            "resource": {"type": kind, "id": server.ids[name] if kind == "workspace" else name},
            "action": {"name": action},
        }
        for _, kind, name, action, _ in checks
    ]
    return {**subject, "evaluations": items} if route == BATCHES else {**subject, **items[0]}


def verify(server: Grantline, route: str, requests: list[list[Check]]) -> None:
    for checks in requests:
        reply = post(server.port, PATHS[route], body(server, route, checks), server.gateway)
        for check, answer in zip(checks, reply.get("evaluations", [reply]), strict=True):
            if answer != {"decision": check.allowed}:
                raise Failure(f"{route}: the answer to {check} was {answer}")


def verified_load(server: Grantline, route: str, requests: list[list[Check]]) -> Load:
    verify(server, route, requests[: COMPARED[route]])
    file = write_bodies(server.folder, (body(server, route, checks) for checks in requests))
    answers, pid = len(requests[0]), server.process.pid
    return Load(server.port, PATHS[route], file, '"decision":', answers, pid, token=server.gateway)
