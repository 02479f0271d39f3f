"""Sign-up, members, approving and listing."""

import sqlite3
from contextlib import closing

import pytest

from conftest import PASSWORD, Person, Stack
from grantline import BATCH, Json, Refused


def draft(stack: Stack, author: Person, cents: int) -> int:
    status, invoice = stack.web.call(
        "POST /invoices", author.token, customer="Initech", cents=cents
    )
    assert status == 201, invoice
    return int(invoice["id"])


def approve(stack: Stack, who: Person, invoice: int) -> tuple[int, Json]:
    return stack.web.call(f"POST /invoices/{invoice}/approve", who.token)


def listed(stack: Stack, who: Person) -> list[int]:
    return [invoice["id"] for invoice in stack.web.call("GET /invoices", who.token)[1]["invoices"]]


def test_approvers_approve_the_invoices_of_others_under_the_limit(stack: Stack) -> None:
    ann = stack.sign_up()
    bo, cy = stack.add(ann, "bo", "approver"), stack.add(ann, "cy", "clerk")
    small, large = draft(stack, ann, 999_999), draft(stack, ann, 1_000_000)
    for who, invoice in (ann, small), (bo, large), (cy, small):
        assert approve(stack, who, invoice) == (403, {"error": "This takes invoice:approve."})
    assert approve(stack, bo, small)[1]["approved_by"] == bo.id
    assert approve(stack, bo, small)[0] == 409
    assert approve(stack, ann, draft(stack, bo, 5))[0] == 200


def test_a_clerk_lists_their_own_invoices_and_an_approver_all(stack: Stack) -> None:
    ann = stack.sign_up()
    cy = stack.add(ann, "cy", "clerk")
    assert listed(stack, cy) == []
    first = draft(stack, cy, 1)
    with closing(sqlite3.connect(stack.database)) as database, database:
        insert = "INSERT INTO invoices (tenant, author, customer, cents) VALUES (?, ?, 'Hooli', 1)"
        database.executemany(insert, [(ann.tenant, ann.id)] * BATCH)
    last = draft(stack, cy, 2)
    assert listed(stack, cy) == [first, last]
    assert len(listed(stack, ann)) == BATCH + 2


def test_tenants_are_apart_though_an_email_is_in_both(stack: Stack) -> None:
    ann, other = stack.sign_up(), stack.sign_up()
    cy = stack.add(ann, "cy", "clerk")
    invoice = draft(stack, cy, 100)
    assert (listed(stack, other), listed(stack, ann)) == ([], [invoice])
    assert [approve(stack, who, invoice)[0] for who in (other, ann)] == [404, 200]
    remove = f"DELETE /members/{cy.id}"
    assert [stack.accounts.call(remove, who.token)[0] for who in (other, ann)] == [404, 204]


@pytest.mark.parametrize("name", ['x", role: owner}] # \\ $input', "Zoë 🧾 *a: &b", "null", "017"])
def test_text_stays_text(stack: Stack, name: str) -> None:
    ann = stack.sign_up(company=name, name=name, email="O'Hara+{x}@example.com")
    assert stack.operator.graphql(ann.tenant, "{ vault { name } }") == {"name": name}
    query = "query($email: String) { user(email: $email) { name key } }"
    assert stack.operator.graphql(ann.tenant, query, email=ann.email) == {
        "name": name,
        "key": ann.id,
    }


def test_spaces_and_letter_case_in_an_email_do_not_matter(stack: Stack) -> None:
    ann = stack.sign_up(email=" Ann@Example.com ")
    ann.email = "ann@example.com"
    assert stack.try_sign_in(ann)[0] == 201


def test_a_refused_sign_up_leaves_nothing_behind(stack: Stack) -> None:
    form = {"tenant": "Once", "company": "A", "name": "A", "email": "a@example.com"}
    form["password"] = PASSWORD
    for wrong in {"email": "nobody"}, {"tenant": "a b"}, {"name": "a\nb"}, {"name": "\ud800"}:
        assert stack.accounts.call("POST /tenants", **form | wrong)[0] == 400, wrong
    ann = stack.sign_up(**form)
    assert stack.accounts.call("POST /tenants", **form | {"password": "another"})[0] == 409
    assert [stack.try_sign_in(ann, word)[0] for word in ("another", PASSWORD)] == [401, 201]


def test_only_a_manager_changes_members(stack: Stack) -> None:
    ann = stack.sign_up()
    assert stack.try_add(ann, "bo", "emperor")[0] == 400
    bo = stack.add(ann, "bo", "approver")
    assert stack.try_add(ann, "bo", "manager")[0] == 409
    refusal = 403, {"error": "This takes member:manage."}
    assert stack.try_add(bo, "cy", "clerk") == refusal
    assert stack.accounts.call(f"DELETE /members/{bo.id}", bo.token) == refusal
    assert stack.accounts.call(f"DELETE /members/{ann.id}", ann.token)[0] == 409
    assert stack.accounts.call(f"DELETE /members/{bo.id}", ann.token)[0] == 204
    assert stack.add(ann, "bo", "clerk").id != bo.id


def test_the_token_of_the_web_process_changes_nothing(stack: Stack) -> None:
    tenant = stack.sign_up().tenant
    change = 'mutation { createUser(input: {email: "x@example.com", name: "X"}) { __typename } }'
    with pytest.raises(Refused) as refusal:
        stack.decider.graphql(tenant, change)
    assert refusal.value.code == "FORBIDDEN"
    stack.operator.graphql(tenant, change)


def test_nothing_is_approved_while_grantline_is_down(stack: Stack) -> None:
    ann = stack.sign_up()
    invoice = draft(stack, stack.add(ann, "cy", "clerk"), 100)
    stack.server.stop()
    try:
        assert approve(stack, ann, invoice)[0] == 503
    finally:
        stack.start_server()
    assert approve(stack, ann, invoice)[0] == 200
