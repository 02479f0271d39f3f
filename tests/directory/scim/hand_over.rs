//! An account that comes back under another `externalId` may be another person's.

use super::*;
use crate::support::{Authenticator, Mailbox, PASSWORD};

async fn notices(admin: &Person) -> Value {
    let query = r#"{ auditEvents(filter: {action: "tellAdmins"}) { totalCount } }"#;
    admin.query(query).await.ok()["totalCount"].clone()
}

#[tokio::test]
async fn the_leavers_credentials_are_erased_by_every_route_back() {
    let mailbox = Mailbox::start().await;
    let server = TestServer::start_with(&mailbox.flags()).await;
    let (admin, scim) = (server.admin(), Scim::on(&server).await);
    let (off, on, new) = (set("active", false), set("active", true), set("externalId", "new"));
    let unset = json!({ "op": "remove", "path": "externalId" });
    let routes = [
        vec![json!([off]), json!([new, on])],
        vec![json!([off]), json!([new]), json!([on])],
        vec![json!([off]), json!([unset]), json!([on])],
        vec![json!([off, new]), json!([on])],
        vec![json!([off]), json!([new])],
    ];
    for (number, requests) in routes.into_iter().enumerate() {
        let id = admin.create_user(&format!("U{number}")).await;
        let link = admin.reset_link_for(&id).await;
        let leaver =
            crate::support::SignIn::of(admin, &admin.reset_password(&link, PASSWORD).await);
        Authenticator::enrol(&server, &leaver.client).await;
        scim.replace(&id, "externalId", "old").await.with(200);
        for operations in requests {
            scim.patch(&id, operations).await.with(200);
        }
        if number == 4 {
            let back = admin.mutate("reactivateUser", json!({ "id": id }), "notes").await.ok();
            assert!(text(&back["notes"][0]).contains("another person"));
        }
        let email = format!("u{number}@example.com");
        assert_eq!(account(admin, &id).await["active"], true);
        assert_eq!(admin.login(&email, PASSWORD).await.code(), "UNAUTHENTICATED");
        let mail = mailbox.mail(number + 1).await;
        assert_eq!(mail.header("To"), admin.email);
        assert!(mail.text.contains(&email) && mail.text.contains("passed on"), "{mail:?}");

        // No second factor is asked of the successor, whose own password lasts.
        admin.reset_password(&admin.reset_link_for(&id).await, PASSWORD).await.ok();
        scim.replace(&id, "displayName", "Successor").await.with(200);
        admin.login(&email, PASSWORD).await.ok();
        assert_eq!(notices(admin).await, number + 1);
    }
}

#[tokio::test]
async fn someone_who_comes_back_as_they_left_keeps_their_password() {
    let server = TestServer::start().await;
    let (admin, scim) = (server.admin(), Scim::on(&server).await);
    let ann = admin.invite("Ann", "MEMBER").await;
    let (off, on) = (set("active", false), set("active", true));
    for operations in [
        json!([off, set("externalId", "first")]),
        json!([on]),
        json!([set("externalId", "second")]),
        json!([off, { "op": "remove", "path": "externalId" }]),
        json!([on, set("externalId", "second")]),
    ] {
        scim.patch(&ann.id, operations).await.with(200);
    }
    admin.login(&ann.email, PASSWORD).await.ok();
    assert_eq!(notices(admin).await, 0);
}
