//! Wrong passwords block the address that they come from, and never the account.

use sea_orm::{EntityTrait, PaginatorTrait};

use crate::support::{ADMIN_EMAIL, Client, PASSWORD, TestServer};

async fn fail(client: &Client, email: &str, times: usize) {
    for attempt in 1..=times {
        let reply = client.login(email, "a wrong password").await;
        assert_eq!(reply.code(), "UNAUTHENTICATED", "attempt {attempt}");
    }
}

#[tokio::test]
async fn ten_failures_block_that_address_at_that_account_on_every_replica() {
    let server = TestServer::start().await;
    let replica = server.replica().await;
    let ann = server.admin().invite("Ann", "MEMBER").await;
    let stranger = server.anonymous().via_address(2);
    fail(&stranger, ADMIN_EMAIL, 5).await;
    fail(&stranger.at(&replica.url()), " ROOT@example.com", 5).await;

    for url in [server.url(), replica.url()] {
        let blocked = stranger.at(&url).login(ADMIN_EMAIL, PASSWORD).await;
        assert_eq!(blocked.code(), "RATE_LIMITED");
        let wait = blocked.body["errors"][0]["extensions"]["retryAfter"].as_u64().unwrap();
        assert!((1..=900).contains(&wait), "{wait}");
    }
    server.anonymous().login(ADMIN_EMAIL, PASSWORD).await.ok();
    stranger.login(&ann.email, PASSWORD).await.ok();
    server.advance(900);
    stranger.login(ADMIN_EMAIL, PASSWORD).await.ok();
}

#[tokio::test]
async fn an_unknown_account_is_throttled_alike_and_the_counts_are_not_kept() {
    let server = TestServer::start().await;
    fail(&server.anonymous(), "nobody@example.com", 10).await;
    let blocked = server.anonymous().login("nobody@example.com", PASSWORD).await;
    assert_eq!(blocked.code(), "RATE_LIMITED");

    server.advance(900);
    server.server.stop().await.unwrap();
    let db = server.database.connect().await;
    assert_eq!(entity::throttle::Entity::find().count(&db).await.unwrap(), 0);
}

#[tokio::test]
async fn many_failures_at_an_account_leave_each_address_fewer_tries_but_its_owner_theirs() {
    let server = TestServer::start().await;
    for host in 2..5 {
        fail(&server.anonymous().via_address(host), ADMIN_EMAIL, 10).await;
    }
    let next = server.anonymous().via_address(5);
    fail(&next, ADMIN_EMAIL, 2).await;
    assert_eq!(next.login(ADMIN_EMAIL, PASSWORD).await.code(), "RATE_LIMITED");

    // Each success forgives the slip before it.
    for _ in 0..3 {
        fail(&server.anonymous(), ADMIN_EMAIL, 1).await;
        server.anonymous().login(ADMIN_EMAIL, PASSWORD).await.ok();
    }
}

#[tokio::test]
async fn a_hundred_failures_at_any_accounts_block_the_address() {
    let server = TestServer::start().await;
    let stranger = server.anonymous().via_address(2);
    for number in 0..100 {
        fail(&stranger, &format!("user{number}@example.com"), 1).await;
    }
    assert_eq!(stranger.login(ADMIN_EMAIL, PASSWORD).await.code(), "RATE_LIMITED");
    server.anonymous().login(ADMIN_EMAIL, PASSWORD).await.ok();
}

#[tokio::test]
async fn the_current_password_of_a_change_is_throttled_too() {
    let server = TestServer::start().await;
    let client = server.anonymous().sign_in_as(ADMIN_EMAIL).await.client;
    for _ in 0..10 {
        assert_eq!(client.change_password("wrong", PASSWORD).await.field(), "currentPassword");
    }
    assert_eq!(client.change_password(PASSWORD, PASSWORD).await.code(), "RATE_LIMITED");
}
