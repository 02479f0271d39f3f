"""Grantline's webhook, as the standardwebhooks verifier and the sessions see it."""

import json

import pytest

from conftest import Person, Stack, eventually
from grantline import Json

DELIVERIES = """query($status: DeliveryStatus) { webhooks { nodes {
    deliveries(status: $status, first: 100) {
        nodes { attempts responseStatus event { id type vault } } } } } }"""
APPLY = "mutation($file: String!) { applyAccess(input: {document: $file}) { changeCount } }"
ROTATE = "mutation($id: ID!) { rotateWebhookSecret(input: {id: $id}) { secret } }"
REDELIVER = (
    "mutation($input: RedeliverEventInput!) { redeliverEvent(input: $input) { __typename } }"
)
SUSPEND = "mutation($slug: String!) { suspendVault(input: {slug: $slug}) { __typename } }"
DELETE = "mutation($slug: String!) { deleteVault(input: {slug: $slug}) { __typename } }"


def deliveries(stack: Stack, status: str) -> list[Json]:
    """The newest event is first."""
    (webhook,) = stack.operator.graphql(None, DELIVERIES, status=status)["nodes"]
    return list(webhook["deliveries"]["nodes"])


def settle(stack: Stack) -> Json:
    """Waits until the service has accepted every event, and returns the last delivery."""
    eventually(lambda: not deliveries(stack, "PENDING"))
    return deliveries(stack, "DELIVERED")[0]


def sessions(stack: Stack, *people: Person) -> list[int]:
    """This route asks Grantline nothing, so only the webhook can turn its 200 into a 401."""
    return [stack.web.call("GET /me", who.token)[0] for who in people]


def apply(stack: Stack, tenant: str, **file: object) -> None:
    """A change that is made behind the service's back."""
    stack.operator.graphql(tenant, APPLY, file=json.dumps({"version": 2, **file}))


def set_active(stack: Stack, who: Person, active: bool) -> None:
    apply(stack, who.tenant, users=[{"email": who.email, "active": active}])


def test_a_removal_ends_all_sessions_of_that_user_alone(stack: Stack) -> None:
    ann = stack.sign_up()
    bo, namesake = stack.add(ann, "bo", "clerk"), stack.sign_up(email="bo@example.com")
    phone = stack.sign_in(bo)
    assert sessions(stack, bo, phone) == [200, 200]
    assert stack.accounts.call(f"DELETE /members/{bo.id}", ann.token)[0] == 204
    assert stack.try_sign_in(bo) == (403, {"error": "This takes account:use."})
    settle(stack)
    assert sessions(stack, bo, phone, ann, namesake) == [401, 401, 200, 200]


def test_losing_the_last_role_ends_a_session_and_a_lesser_role_does_not(stack: Stack) -> None:
    ann = stack.sign_up()
    bo = stack.add(ann, "bo", "clerk")
    apply(stack, ann.tenant, grants=[{"user": ann.email, "role": "clerk"}])
    settle(stack)
    assert sessions(stack, ann, bo) == [200, 401]


def test_the_same_key_in_another_vault_is_another_user(stack: Stack) -> None:
    ann, other = stack.sign_up(), stack.sign_up()
    twin = {"email": "twin@example.com", "key": ann.id}
    apply(stack, other.tenant, users=[twin], grants=[{"user": twin["email"], "role": "clerk"}])
    apply(stack, other.tenant, grants=[])
    settle(stack)
    assert sessions(stack, ann, other) == [200, 401]


def test_a_repeated_event_spares_someone_who_has_come_back(stack: Stack) -> None:
    bo = stack.add(stack.sign_up(), "bo", "clerk")
    set_active(stack, bo, False)
    removal = settle(stack)
    set_active(stack, bo, True)
    back = stack.sign_in(bo)
    again = {"webhook": stack.webhook, "event": removal["event"]["id"]}
    stack.operator.graphql(None, REDELIVER, input=again)
    settle(stack)
    (repeat,) = (it for it in deliveries(stack, "DELIVERED") if it["event"] == removal["event"])
    assert repeat["attempts"] == removal["attempts"] + 1
    assert sessions(stack, bo, back) == [401, 200]


def test_a_removal_inside_a_large_change_is_found_by_asking_again(stack: Stack) -> None:
    ann = stack.sign_up()
    bo = stack.add(ann, "bo", "clerk")
    crowd = [{"email": f"{n}@example.com"} for n in range(1001)]
    apply(stack, ann.tenant, users=[*crowd, {"email": bo.email, "active": False}])
    assert settle(stack)["event"]["type"] == "vault.resync"
    assert sessions(stack, ann, bo) == [200, 401]


@pytest.mark.parametrize("mutation", [SUSPEND, DELETE], ids=["suspend", "delete"])
def test_closing_a_tenant_ends_its_sessions(stack: Stack, mutation: str) -> None:
    ann, other = stack.sign_up(), stack.sign_up()
    stack.operator.graphql(None, mutation, slug=ann.tenant)
    assert stack.try_sign_in(ann) == (403, {"error": "This takes account:use."})
    settle(stack)
    assert sessions(stack, ann, other) == [401, 200]


def test_an_unsigned_event_is_refused(stack: Stack) -> None:
    answer = stack.web.call("POST /webhook", type="vault.resync", vault="acme")
    assert answer == (401, {"error": "The signature is wrong."})


def test_the_verifier_takes_both_secrets_of_a_rotation_and_no_older_one(stack: Stack) -> None:
    # Its events have text beyond ASCII, which must be signed as the bytes that are sent.
    ann = stack.sign_up(company="Zoë 🧾")
    bo, cy = stack.add(ann, "bo", "clerk"), stack.add(ann, "cy", "clerk")

    def rotate() -> str:
        return str(stack.operator.graphql(None, ROTATE, id=stack.webhook)["secret"])

    # The service still has the old secret.
    new = rotate()
    set_active(stack, bo, False)
    assert settle(stack)["attempts"] == 1
    assert sessions(stack, bo, cy) == [401, 200]

    stack.start_web(new)
    set_active(stack, cy, False)
    assert settle(stack)["attempts"] == 1
    assert sessions(stack, cy, ann) == [401, 200]

    # Two rotations behind, it refuses the event, which waits until the service has caught up.
    rotate()
    newest = rotate()
    try:
        stack.operator.graphql(None, SUSPEND, slug=ann.tenant)
        eventually(lambda: [it["responseStatus"] for it in deliveries(stack, "PENDING")] == [401])
        assert sessions(stack, ann) == [200]
    finally:
        stack.start_web(newest)
    assert settle(stack)["attempts"] > 1
    assert sessions(stack, ann) == [401]
