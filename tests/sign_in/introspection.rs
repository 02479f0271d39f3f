//! `POST /introspect`.

use reqwest::Method;
use serde_json::{Value, json};

use crate::support::wire::{Exchange, send};
use crate::support::{Client, DECIDER_TOKEN, TestServer};

async fn introspect(asker: &Client, bearer: &Client) -> Exchange {
    send(
        asker
            .request(Method::POST, "/introspect")
            .form(&[("token", bearer.token.as_ref().unwrap())]),
    )
    .await
}

#[tokio::test]
async fn an_active_token_tells_its_user_and_its_scope() {
    let server = TestServer::start().await;
    let (admin, decider) = (server.admin(), server.decider().in_vault("acme"));
    let (ann, recon) = (admin.invite("Ann", "MEMBER").await, admin.create_workspace("Recon").await);
    admin.grant(&recon, &ann.id, "READ").await;
    admin.mutate("createPermission", json!({ "name": "bill:pay" }), "__typename").await.ok();

    let jwt = introspect(&decider, &ann).await.answer();
    let told = json!([jwt["active"], jwt["sub"], jwt["username"], jwt["vault"]]);
    assert_eq!(told, json!([true, ann.id, ann.email, "acme"]));
    assert_eq!(
        (jwt.get("scope"), jwt["exp"].as_i64().unwrap() - jwt["iat"].as_i64().unwrap()),
        (None, 900)
    );

    let scope = json!({ "permissions": ["VIEW_RUNS"], "definedPermissions": ["bill:pay"], "workspaces": [recon] });
    let scoped = introspect(&decider, &ann.create_token(scope).await).await.answer();
    assert_eq!(
        json!([scoped["scope"], scoped["workspaces"]]),
        json!(["VIEW_RUNS bill:pay", [recon]])
    );

    let as_oauth_client = server
        .anonymous()
        .request(Method::POST, "/introspect")
        .basic_auth("acme", Some(DECIDER_TOKEN));
    let form = [("token", ann.token.as_deref().unwrap()), ("token_type_hint", "access_token")];
    assert_eq!(send(as_oauth_client.form(&form)).await.answer(), jwt);
}

#[tokio::test]
async fn any_other_is_inactive_and_nothing_more() {
    let server = TestServer::start().await;
    let (admin, decider) = (server.admin(), server.decider().in_vault("acme"));
    let (gone, lapsed) =
        (admin.invite("Gone", "MEMBER").await, admin.invite("Lapsed", "MEMBER").await);
    let (token, tenant) = (gone.create_token(Value::Null).await, server.add_tenant("other").await);
    assert_eq!(introspect(&decider, &token).await.answer()["active"], true);
    admin.act_on("deactivateUser", &gone.id).await.ok();
    server.advance(900);
    for bearer in [
        &token,
        &lapsed,
        &tenant,
        &server.operator(),
        &admin.with_token("x"),
        &admin.with_token(""),
    ] {
        assert_eq!(introspect(&decider, bearer).await.answer(), json!({ "active": false }));
    }
    assert_eq!(introspect(&decider, admin).await.answer()["active"], true);
    server.operator().mutate("suspendVault", json!({ "slug": "acme" }), "__typename").await.ok();
    assert_eq!(introspect(&decider, admin).await.answer(), json!({ "active": false }));
}

#[tokio::test]
async fn it_takes_the_right_to_decide_and_one_token() {
    let server = TestServer::start().await;
    let (admin, ann) = (server.admin(), server.admin().invite("Ann", "WORKSPACE_ADMIN").await);
    introspect(&server.anonymous(), admin).await.assert_refused(401, "invalid_client");
    introspect(&ann, admin).await.assert_refused(403, "DECIDE");
    introspect(&server.decider(), admin).await.assert_refused(400, "Grantline-Vault");
    for body in ["", "token=a&token=b", r#"{"token": "a"}"#] {
        send(admin.request(Method::POST, "/introspect").body(body))
            .await
            .assert_refused(400, "one `token`");
    }
}
