//! Which passwords are accepted, and changing and resetting one.

use sea_orm::EntityTrait;
use serde_json::json;

use crate::support::{ADMIN_EMAIL, DAY, PASSWORD, Reply, SignIn, TestServer};

const NEW_PASSWORD: &str = "walrus kettle orbit meadow";

#[tokio::test]
async fn a_password_must_be_long_and_hard_to_guess_and_nothing_else() {
    let server = TestServer::start().await;
    let user = server.admin().create_user("Zbigniewa.Kowalczykowska").await;
    let link = server.admin().reset_link_for(&user).await;
    let too_long = "ab3 ".repeat(65);
    for weak in ["", "x7#Qp!2vLm9", "password1234", "Zbigniewa.Kowalczykowska", &too_long] {
        let reply = server.anonymous().reset_password(&link, weak).await;
        assert_eq!((reply.code(), reply.field()), ("BAD_USER_INPUT", "newPassword"), "{weak}");
    }
    server.anonymous().reset_password(&link, "caf\u{e9} walrus kettle orbit").await.ok();
    let email = "zbigniewa.kowalczykowska@example.com";
    server.anonymous().login(email, "cafe\u{301} walrus kettle orbit").await.ok();

    let db = server.database.connect().await;
    let stored = entity::password::Entity::find_by_id(user).one(&db).await.unwrap().unwrap();
    assert!(stored.hash.starts_with("$argon2id$v=19$m=19456,t=2,p=1$"), "{}", stored.hash);
}

#[tokio::test]
async fn every_failed_sign_in_gets_the_same_answer_for_the_same_work() {
    let server = TestServer::start().await;
    let (admin, anonymous) = (server.admin(), server.anonymous());
    admin.create_user("Passwordless").await;
    let gone = admin.invite("Gone", "MEMBER").await;
    admin.act_on("deactivateUser", &gone.id).await.ok();
    let answer = |Reply { status, mut body }| {
        body["errors"][0]["extensions"]["requestId"].take();
        (status, body)
    };
    let attempt = async |email, password| {
        let before = server.server.statement_count();
        let reply = anonymous.login(email, password).await;
        assert_eq!(reply.code(), "UNAUTHENTICATED");
        (answer(reply), server.server.statement_count() - before)
    };
    let wrong = attempt(ADMIN_EMAIL, NEW_PASSWORD).await;
    for email in ["nobody@example.com", "passwordless@example.com", "gone@example.com", ""] {
        assert_eq!(attempt(email, PASSWORD).await, wrong, "{email}");
    }
    let input = json!({ "email": ADMIN_EMAIL, "password": PASSWORD, "vault": "nowhere" });
    assert_eq!(answer(anonymous.mutate("login", input, "accessToken").await), wrong.0);
}

#[tokio::test]
async fn a_change_takes_the_current_password_and_ends_other_sign_ins_and_links() {
    let server = TestServer::start().await;
    let ann = server.admin().invite("Ann", "MEMBER").await;
    let other = ann.sign_in_as(&ann.email).await;
    let link = server.admin().reset_link_for(&ann.id).await;
    let wrong = ann.change_password("not the password", NEW_PASSWORD).await;
    assert_eq!((wrong.code(), wrong.field()), ("BAD_USER_INPUT", "currentPassword"));
    assert_eq!(ann.change_password(PASSWORD, "password1234").await.field(), "newPassword");
    assert!(other.client.is_accepted().await);

    ann.change_password(PASSWORD, NEW_PASSWORD).await.ok();
    assert!(ann.is_accepted().await);
    assert!(other.has_ended().await);
    assert_eq!(ann.reset_password(&link, PASSWORD).await.code(), "NOT_FOUND");
    assert_eq!(ann.login(&ann.email, PASSWORD).await.code(), "UNAUTHENTICATED");
    ann.login(&ann.email, NEW_PASSWORD).await.ok();
}

#[tokio::test]
async fn a_reset_link_works_once_and_ends_every_earlier_sign_in() {
    let server = TestServer::start().await;
    let ann = server.admin().invite("Ann", "MEMBER").await;
    let earlier = ann.sign_in_as(&ann.email).await;
    let link = server.admin().reset_link_for(&ann.id).await;
    assert!(earlier.client.is_accepted().await);

    let reset = || ann.reset_password(&link, NEW_PASSWORD);
    let (one, other) = tokio::join!(reset(), reset());
    let (won, lost) = if one.code() == "OK" { (one, other) } else { (other, one) };
    assert_eq!(lost.code(), "NOT_FOUND");
    assert!(SignIn::of(&ann, &won).client.is_accepted().await);
    assert!(earlier.has_ended().await);
    assert_eq!(ann.login(&ann.email, PASSWORD).await.code(), "UNAUTHENTICATED");
    ann.login(&ann.email, NEW_PASSWORD).await.ok();
}

#[tokio::test]
async fn a_reset_link_ends_when_it_is_replaced_or_a_day_old() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let (ann, bob) = (admin.create_user("Ann").await, admin.create_user("Bob").await);
    let replaced = admin.reset_link_for(&ann).await;
    let (anns, bobs) = (admin.reset_link_for(&ann).await, admin.reset_link_for(&bob).await);
    assert_eq!(admin.reset_password(&replaced, PASSWORD).await.code(), "NOT_FOUND");
    server.advance(DAY - 60);
    admin.reset_password(&anns, PASSWORD).await.ok();
    server.advance(60);
    assert_eq!(admin.reset_password(&bobs, PASSWORD).await.code(), "EXPIRED");
}
