"""Sign-up and members: the only process that holds the operator's token."""

import json
import os
import secrets
from pathlib import Path

import click
import yaml
from flask import abort
from werkzeug.security import generate_password_hash

from common import new_app, require, signed_in, text
from database import sql
from grantline import Grantline, Json, Refused, Unavailable

app = new_app(__name__)
operator = Grantline(os.environ["GRANTLINE_URL"], os.environ["GRANTLINE_OPERATOR_TOKEN"])
RULES = yaml.safe_load(Path(__file__).with_name("access.yaml").read_bytes())

CREATE_VAULT = """mutation($input: CreateVaultInput!) {
    createVault(input: $input) { vault { slug } } }"""
CREATE_USER = "mutation($input: CreateUserInput!) { createUser(input: $input) { user { id } } }"
ADD_GRANT = "mutation($input: AddGrantInput!) { addGrant(input: $input) { grantId } }"
FIND_USER = "query($key: String!) { user(key: $key) { id } }"
DELETE_USER = "mutation($id: ID!) { deleteUser(input: {id: $id}) { deletedId } }"
CREATE_WEBHOOK = """mutation($input: CreateWebhookInput!) {
    createWebhook(input: $input) { secret } }"""


def new_person() -> tuple[Json, str]:
    """The request's person as Grantline takes them, and the password, which it never sees."""
    person = {"key": f"u-{secrets.token_hex(8)}", "email": text("email"), "name": text("name")}
    return person, text("password")


def save(tenant: str, person: Json, password: str) -> tuple[Json, int]:
    # Grantline has accepted the email, so an older row with it is that of someone who was removed.
    row = person["key"], tenant, person["email"].strip().lower(), generate_password_hash(password)
    sql("INSERT OR REPLACE INTO users VALUES (?, ?, ?, ?)", *row)
    return {"id": person["key"], "tenant": tenant}, 201


@app.post("/tenants")
def sign_up() -> tuple[Json, int]:
    founder, password = new_person()
    # An access file may be JSON, so no name or email can change its structure.
    file = RULES | {"users": [founder], "grants": [{"user": founder["email"], "role": "manager"}]}
    new = {
        "slug": text("tenant"),
        "name": text("company"),
        "adminEmail": founder["email"],
        "accessFile": json.dumps(file),
    }
    created = operator.graphql(None, CREATE_VAULT, input=new)
    return save(created["vault"]["slug"], founder, password)


@app.post("/members")
def add_member() -> tuple[Json, int]:
    user = signed_in()
    require(operator, user, "member:manage")
    (person, password), role = new_person(), text("role")
    created = operator.graphql(user.tenant, CREATE_USER, input=person)["user"]["id"]
    try:
        grant = {"principal": {"user": created}, "customRole": role}
        operator.graphql(user.tenant, ADD_GRANT, input=grant)
    except (Refused, Unavailable):
        # Free the email for another try.
        operator.graphql(user.tenant, DELETE_USER, id=created)
        raise
    return save(user.tenant, person, password)


@app.delete("/members/<key>")
def remove_member(key: str) -> tuple[str, int]:
    """The webhook ends their sessions, as it does for a removal that is made anywhere else."""
    user = signed_in()
    require(operator, user, "member:manage")
    found = operator.graphql(user.tenant, FIND_USER, key=key)
    if not found:
        abort(404, "There is no such member.")
    operator.graphql(user.tenant, DELETE_USER, id=found["id"])
    return "", 204


@app.cli.command()
@click.argument("url")
def subscribe(url: str) -> None:
    """Have every tenant's removals posted to URL, and print the webhook's secret."""
    webhook = {"url": url, "types": ["access.changed", "vault.suspended", "vault.deleted"]}
    print(operator.graphql(None, CREATE_WEBHOOK, input=webhook)["secret"])
