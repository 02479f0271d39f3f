"""Sign-in, invoices and the webhook. Its token can ask questions, and can change nothing."""

import os
import secrets
from sqlite3 import Row

from flask import abort, request
from standardwebhooks import Webhook, WebhookVerificationError
from werkzeug.security import check_password_hash

from common import User, digest, member, new_app, require, signed_in, text
from database import sql
from grantline import Grantline, Json, question, vault

app = new_app(__name__)
decider = Grantline(os.environ["GRANTLINE_URL"], os.environ["GRANTLINE_DECIDER_TOKEN"])
verifier = Webhook(os.environ["INVOICING_WEBHOOK_SECRET"])


@app.post("/sessions")
def sign_in() -> tuple[Json, int]:
    tenant, email = text("tenant").strip().lower(), text("email").strip().lower()
    password = text("password")
    found = sql("SELECT * FROM users WHERE tenant = ? AND email = ?", tenant, email)
    if not found or not check_password_hash(found[0]["password_hash"], password):
        abort(401, "The tenant, the email or the password is wrong.")
    user, token = User(found[0]["id"], tenant), secrets.token_urlsafe()
    # Store first and ask second, so that the webhook of a removal in between finds the session.
    sql("INSERT INTO sessions VALUES (?, ?)", digest(token), user.id)
    try:
        require(decider, user, "account:use")
    except Exception:
        sql("DELETE FROM sessions WHERE digest = ?", digest(token))
        raise
    return {"token": token}, 201


@app.get("/me")
def me() -> Json:
    user = signed_in()
    return {"id": user.id, "tenant": user.tenant}


def resource(invoice: Row) -> Json:
    """What the conditions read. It comes from our database, never from the request."""
    properties = {"author": invoice["author"], "cents": invoice["cents"]}
    return {"type": "invoice", "id": str(invoice["id"]), "properties": properties}


@app.post("/invoices")
def draft() -> tuple[Json, int]:
    user = signed_in()
    require(decider, user, "invoice:draft")
    cents = member("cents")
    if type(cents) is not int or not 0 < cents < 10**12:
        abort(400, "`cents` must be a whole number above 0, of at most 12 digits.")
    insert = "INSERT INTO invoices (tenant, author, customer, cents) VALUES (?, ?, ?, ?)"
    (invoice,) = sql(insert + " RETURNING *", user.tenant, user.id, text("customer"), cents)
    return dict(invoice), 201


@app.get("/invoices")
def invoices() -> Json:
    user = signed_in()
    rows = sql("SELECT * FROM invoices WHERE tenant = ? ORDER BY id", user.tenant)
    questions = [question(user.id, "invoice:view", resource(row)) for row in rows]
    decisions = decider.decide(user.tenant, questions)
    return {"invoices": [dict(row) for row, ok in zip(rows, decisions, strict=True) if ok]}


@app.post("/invoices/<number>/approve")
def approve(number: str) -> Json:
    user = signed_in()
    found = sql("SELECT * FROM invoices WHERE tenant = ? AND id = ?", user.tenant, number)
    if not found:
        abort(404, "There is no such invoice.")
    require(decider, user, "invoice:approve", resource(found[0]))
    update = "UPDATE invoices SET approved_by = ? WHERE id = ? AND approved_by IS NULL RETURNING *"
    approved = sql(update, user.id, number)
    if not approved:
        abort(409, "This invoice is already approved.")
    return dict(approved[0])


@app.post("/webhook")
def webhook() -> tuple[str, int]:
    """An event says whom to ask about, and the answer says whether their sessions end.

    So an event that comes twice, or late, does no harm. If asking fails, the status is 503 and
    Grantline sends the event again.
    """
    try:
        event = verifier.verify(request.get_data(), dict(request.headers))
    except WebhookVerificationError:
        abort(401, "The signature is wrong.")
    tenant = event["vault"]
    match event["type"]:
        case "access.changed" if event["data"]["lost"] and event["data"]["userKey"]:
            end_sessions_if_removed(tenant, [event["data"]["userKey"]])
        case "vault.resync" | "vault.suspended" | "vault.deleted":
            select = "SELECT DISTINCT id FROM sessions JOIN users ON id = user WHERE tenant = ?"
            end_sessions_if_removed(tenant, [row["id"] for row in sql(select, tenant)])
    return "", 204


def end_sessions_if_removed(tenant: str, users: list[str]) -> None:
    questions = [question(user, "account:use", vault(tenant)) for user in users]
    for user, allowed in zip(users, decider.decide(tenant, questions), strict=True):
        if not allowed:
            # A key is unique only in its vault, whose admins can choose any.
            ours = "SELECT id FROM users WHERE tenant = ? AND id = ?"
            sql(f"DELETE FROM sessions WHERE user IN ({ours})", tenant, user)
