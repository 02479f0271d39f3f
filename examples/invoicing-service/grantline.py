"""A client for Grantline: AuthZEN for questions, GraphQL for changes."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any
from urllib.error import HTTPError
from urllib.request import Request, urlopen

Json = dict[str, Any]

# The most questions that Grantline takes in one request.
BATCH = 1000


class Refused(Exception):
    """Grantline's answer was an error, with a code such as CONFLICT."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code


class Unavailable(Exception):
    """Grantline gave no answer, so nothing may be allowed."""


def question(user: str, action: str, resource: Json) -> Json:
    """`user` is our own ID, which Grantline knows as the user's key."""
    subject = {"type": "user", "id": user}
    return {"subject": subject, "action": {"name": action}, "resource": resource}


def vault(slug: str) -> Json:
    """The resource for a question about a whole tenant."""
    return {"type": "vault", "id": slug}


@dataclass(frozen=True)
class Grantline:
    url: str
    token: str = field(repr=False)

    def decide(self, tenant: str, questions: Sequence[Json]) -> list[bool]:
        """One decision for each question, in order."""
        decisions: list[bool] = []
        for start in range(0, len(questions), BATCH):
            body = {"evaluations": questions[start : start + BATCH]}
            try:
                answer = self._post("/access/v1/evaluations", tenant, body)
            except HTTPError as error:
                if error.code == 404:  # The vault was deleted.
                    return [False] * len(questions)
                raise Unavailable(error) from error
            decisions += [one["decision"] for one in answer["evaluations"]]
        return decisions

    def graphql(self, tenant: str | None, document: str, **variables: object) -> Json:
        """The result of the document's one field. Values go in `variables`, never in its text."""
        try:
            answer = self._post("/graphql", tenant, {"query": document, "variables": variables})
        except HTTPError as error:
            raise Unavailable(error) from error
        if errors := answer.get("errors"):
            raise Refused(errors[0]["extensions"]["code"], errors[0]["message"])
        result: Json = next(iter(answer["data"].values()))
        return result

    def _post(self, path: str, tenant: str | None, body: Json) -> Json:
        headers = {"Authorization": f"Bearer {self.token}", "Content-Type": "application/json"}
        if tenant is not None:
            headers["Grantline-Vault"] = tenant
        request = Request(self.url + path, json.dumps(body).encode(), headers)
        try:
            with urlopen(request, timeout=5) as response:
                answer: Json = json.load(response)
        except HTTPError:
            raise
        except OSError as error:
            raise Unavailable(error) from error
        return answer
