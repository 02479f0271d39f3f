//! Floods of sign-ins.

use futures_util::future::join_all;
use serde_json::json;

use super::all;
use crate::support::{ADMIN_EMAIL, DAY, PASSWORD, SignIn, TestServer};

#[tokio::test]
async fn checks_are_answered_while_sign_ins_queue_and_the_queue_has_an_end() {
    let server = TestServer::start().await;
    let cores = std::thread::available_parallelism().unwrap().get();
    let size = 128 * cores.div_ceil(2);
    let answered = std::cell::Cell::new(0);
    let flood = join_all((0..size).map(async |number| {
        let stranger = server.anonymous().via_address(2 + (number % 200) as u8);
        let reply = stranger.login(&format!("user{number}@example.com"), "a guess").await;
        answered.set(answered.get() + 1);
        reply
    }));
    let checks = async {
        crate::support::eventually("the flood begins", async || answered.get() > 0).await;
        for _ in 0..5 {
            let check = "{ check(input: {permission: MANAGE_TEAMS}) { allowed } }";
            assert_eq!(server.admin().query(check).await.ok()["allowed"], true);
        }
        assert!(answered.get() < size, "the checks waited for the whole flood");
    };
    let (replies, ()) = tokio::join!(flood, checks);
    for reply in &replies {
        let shed = reply.message().contains("Too many people");
        assert_eq!(reply.code(), if shed { "RATE_LIMITED" } else { "UNAUTHENTICATED" });
    }
    assert!(replies.iter().any(|reply| reply.code() == "RATE_LIMITED"));
    server.anonymous().login(ADMIN_EMAIL, PASSWORD).await.ok();
}

#[tokio::test]
async fn a_strangers_denials_are_logged_up_to_a_bound_that_hides_no_other_account() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let expired = admin.reset_link_for(&admin.create_user("Ann").await).await;
    server.advance(DAY);
    for _ in 0..110 {
        assert_eq!(admin.reset_password(&expired, PASSWORD).await.code(), "EXPIRED");
    }
    admin.anonymous().login(ADMIN_EMAIL, "a guess").await;
    let denials =
        async || all(admin, "auditEvents", "filter: { allowed: false }", "action reason").await;
    let logged = denials().await;
    assert_eq!((logged.len(), &logged[0]["action"]), (101, &json!("login")));
    assert!(logged[1]["reason"].to_string().contains("are not logged until"), "{}", logged[1]);

    server.advance(15 * 60);
    admin.reset_password(&expired, PASSWORD).await;
    assert_eq!(denials().await.len(), 102);
}

#[tokio::test]
async fn a_sign_in_that_is_refreshed_without_end_is_slowed_at_that_address_alone() {
    let server = TestServer::start().await;
    let script = server.anonymous().via_address(2);
    let mut session = script.sign_in_as(ADMIN_EMAIL).await;
    for _ in 1..300 {
        session = SignIn::of(&script, &session.refresh().await);
    }
    assert_eq!(session.refresh().await.code(), "RATE_LIMITED");
    server.anonymous().login(ADMIN_EMAIL, PASSWORD).await.ok();
    server.advance(15 * 60);
    session.refresh().await.ok();
}
