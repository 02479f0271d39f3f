"""What both processes share: reading a request, knowing who sent it, and errors."""

import hashlib
from dataclasses import dataclass

from flask import Flask, abort, request
from werkzeug.exceptions import HTTPException

from database import create_tables, sql
from grantline import Grantline, Json, Refused, Unavailable, question, vault

# The refusals that a user can cause. Any other is a fault of ours.
STATUSES = {"BAD_USER_INPUT": 400, "NOT_FOUND": 404, "CONFLICT": 409, "LAST_SUPER_ADMIN": 409}


@dataclass(frozen=True)
class User:
    id: str
    tenant: str


def new_app(name: str) -> Flask:
    create_tables()
    app = Flask(name)
    app.config["MAX_CONTENT_LENGTH"] = 1 << 20

    @app.errorhandler(HTTPException)
    def aborted(error: HTTPException) -> tuple[Json, int]:
        return {"error": error.description}, error.code or 500

    @app.errorhandler(Refused)
    @app.errorhandler(Unavailable)
    def failed(error: Exception) -> tuple[Json, int]:
        if isinstance(error, Refused) and error.code in STATUSES:
            return {"error": str(error)}, STATUSES[error.code]
        app.logger.error("Grantline: %s", error)
        return {"error": "Try again later."}, 503

    return app


def member(name: str) -> object:
    """A member of the request's JSON object."""
    body = request.get_json()
    return body.get(name) if isinstance(body, dict) else None


def text(name: str) -> str:
    value = member(name)
    # JSON can spell half of a surrogate pair, which is not text.
    if not isinstance(value, str) or not value or any("\ud800" <= c <= "\udfff" for c in value):
        abort(400, f"`{name}` must be text.")
    return value


def digest(token: str) -> bytes:
    return hashlib.sha256(token.encode()).digest()


def signed_in() -> User:
    """The tenant comes from the session, so a request cannot name another."""
    token = request.headers.get("Authorization", "").removeprefix("Bearer ")
    found = sql(
        "SELECT id, tenant FROM sessions JOIN users ON id = user WHERE digest = ?", digest(token)
    )
    if not found:
        abort(401, "Sign in first.")
    return User(*found[0])


def require(grantline: Grantline, user: User, action: str, resource: Json | None = None) -> None:
    asked = question(user.id, action, resource or vault(user.tenant))
    if grantline.decide(user.tenant, [asked]) != [True]:
        abort(403, f"This takes {action}.")
