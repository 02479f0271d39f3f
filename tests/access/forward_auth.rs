//! `/forward-auth`, asked directly.

use reqwest::Method;
use serde_json::json;

use crate::support::wire::{Exchange, send};
use crate::support::{Client, TestServer};

async fn ask(client: &Client, query: &str) -> Exchange {
    send(client.request(Method::GET, &format!("/forward-auth?{query}"))).await
}

#[tokio::test]
async fn only_a_yes_is_a_200() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let (ann, bo) = (admin.invite("Ann", "MEMBER").await, admin.invite("Bo", "MEMBER").await);
    let file = json!({ "document": include_str!("../../examples/invoicing.yaml") });
    admin.mutate("applyAccess", file, "changeCount").await.ok();
    let (scoped, tenant) = (
        ann.create_token(json!({ "permissions": ["VIEW_RUNS"] })).await,
        server.add_tenant("other").await,
    );
    let approve = "vault=acme&permission=invoice:approve&resourceType=invoice&resourceId=2027-014";
    let cases: &[(&Client, &str, u16)] = &[
        (&ann, "vault=acme", 200),
        (&ann, "vault=acme&workspace=Ledger", 200),
        (&ann, "vault=acme&workspace=ledger&permission=EDIT_FILES", 200),
        (&bo, approve, 200),
        (&scoped, "vault=acme&workspace=Ledger&permission=VIEW_RUNS", 200),
        (&server.anonymous(), "vault=acme", 401),
        (&ann.with_token("wrong"), "vault=acme", 401),
        (&ann, approve, 403),
        (&bo, "vault=acme&workspace=Ledger", 403),
        (&ann, "vault=acme&workspace=Nowhere&permission=VIEW_RUNS", 403),
        (&ann, "vault=acme&workspace=Ledger&permission=VIEW_RUN", 403),
        (&ann, "vault=acme&permission=VIEW_RUNS", 403),
        (&scoped, "vault=acme&workspace=Ledger&permission=EDIT_FILES", 403),
        (&scoped, "vault=acme&workspace=Ledger", 403),
        (&scoped, "vault=acme", 403),
        (&tenant, "vault=acme&permission=MANAGE_USERS", 403),
        (&tenant.in_vault("acme"), "vault=acme", 403),
        (&server.operator().in_vault("acme"), "vault=acme", 403),
        (&ann, "", 400),
        (&ann, "vault=acme&permision=MANAGE_USERS", 400),
        (&ann, "vault=acme&permission=", 400),
        (&ann, "vault=other&vault=acme", 400),
        (&ann, "vault=acme&resourceType=invoice&resourceId=1", 400),
    ];
    for (client, query, status) in cases {
        let answer = ask(client, query).await;
        assert_eq!(answer.status, *status, "{query}: {}", answer.text);
        assert_eq!(answer.header("grantline-user-id").is_empty(), *status != 200);
    }
}

#[tokio::test]
async fn every_method_gets_the_same_answer_even_where_cors_is_on() {
    let server = TestServer::start_with(&["--cors-origins", "*"]).await;
    for method in [Method::GET, Method::HEAD, Method::POST, Method::DELETE, Method::OPTIONS] {
        for (client, status) in [(&server.admin().client, 200), (&server.anonymous(), 401)] {
            let request = client.request(method.clone(), "/forward-auth?vault=acme");
            let request = request
                .header("origin", "https://app.example")
                .header("access-control-request-method", "GET");
            assert_eq!(send(request).await.status, status, "{method}");
        }
    }
}

#[tokio::test]
async fn the_identity_is_always_whole_and_stays_text() {
    let server = TestServer::start().await;
    let admin = server.admin();
    admin.mutate("updateProfile", json!({ "name": "Zoë 100%" }), "__typename").await.ok();
    let response = admin.request(Method::GET, "/forward-auth?vault=acme").send().await.unwrap();
    let told = ["user-id", "user-email", "user-key", "user-name", "vault"]
        .map(|name| response.headers()[format!("grantline-{name}")].to_str().unwrap());
    assert_eq!(told, [&*admin.id, "root@example.com", "", "Zo%C3%AB%20100%25", "acme"]);
}
