"""Cerbos with the same model. It stores no grants, so each request brings those that it needs."""

import json
from contextlib import ExitStack
from pathlib import Path

from process import HERE, HOST, Process, environment, free_port, install, post
from vault import BATCH, PERMISSIONS, ROLES, Question, Vault
from wrk import Load, write_bodies

PACKAGE = "@cerbos/cerbos-linux-x64"
BINARY = HERE / "node_modules" / PACKAGE / "cerbos-linux-x64"
PATH = "/api/check/resources"


def policy() -> object:
    def rule(role: str) -> object:
        enough = json.dumps(ROLES[ROLES.index(role) :])
        held = f"P.attr.principals.exists(p, p in R.attr.grants && R.attr.grants[p] in {enough})"
        return {
            "actions": PERMISSIONS[role],
            "effect": "EFFECT_ALLOW",
            "roles": ["member"],
            "condition": {"match": {"expr": held}},
        }

    rules = [rule(role) for role in ROLES]
    return {
        "apiVersion": "api.cerbos.dev/v1",
        "resourcePolicy": {"resource": "workspace", "version": "default", "rules": rules},
    }


class Cerbos:
    def __init__(self, cleanup: ExitStack, folder: Path, vault: Vault) -> None:
        install(PACKAGE)
        self.folder, self.vault, self.port = folder, vault, free_port()
        policies, config = folder / "policies", folder / "cerbos.yaml"
        policies.mkdir()
        (policies / "workspace.json").write_text(json.dumps(policy()))
        settings = {
            "server": {
                "httpListenAddr": f"{HOST}:{self.port}",
                "grpcListenAddr": f"{HOST}:{free_port()}",
                "metricsEnabled": False,
                "requestLimits": {"maxResourcesPerRequest": BATCH},
            },
            "storage": {"driver": "disk", "disk": {"directory": str(policies)}},
            "telemetry": {"disabled": True},
        }
        config.write_text(json.dumps(settings))
        command = [str(BINARY), "server", f"--config={config}", "--log-level=error"]
        self.process = Process(command, folder / "cerbos.log", environment(CERBOS_NO_TELEMETRY="1"))
        cleanup.callback(self.process.stop)
        first = vault.questions(1, 1)[0]
        self.process.wait_until(lambda: self.ask(first))

    def body(self, questions: list[Question]) -> object:
        user = questions[0].user
        attributes = {"principals": self.vault.principals(user)}
        resources = [
            {
                "actions": [permission],
                "resource": {
                    "kind": "workspace",
                    "id": workspace,
                    "attr": {"grants": self.vault.grants[workspace]},
                },
            }
            for _, workspace, permission in questions
        ]
        principal = {"id": user, "roles": ["member"], "attr": attributes}
        return {"principal": principal, "resources": resources}

    def ask(self, questions: list[Question]) -> list[bool]:
        results = post(self.port, PATH, self.body(questions))["results"]
        return [effect == "EFFECT_ALLOW" for r in results for effect in r["actions"].values()]

    def load(self, requests: list[list[Question]]) -> Load:
        bodies = write_bodies(self.folder, map(self.body, requests))
        return Load(self.port, PATH, bodies, '"EFFECT_', len(requests[0]), self.process.pid)
