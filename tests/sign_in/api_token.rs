//! Personal API tokens.

use reqwest::Method;
use sea_orm::EntityTrait;
use serde_json::{Value, json};

use crate::support::{Client, DAY, PASSWORD, Reply, TestServer, text};

async fn create(client: &Client, mut input: Value) -> Reply {
    input["name"] = json!("deploy");
    let selection = "secret apiToken { id expiresAt scope { permissions workspaces } }";
    client.mutate("createApiToken", input, selection).await
}

/// A client with a new token, and the token's ID.
async fn issue(client: &Client, input: Value) -> (Client, String) {
    let created = create(client, input).await.ok();
    (client.with_token(&text(&created["secret"])), text(&created["apiToken"]["id"]))
}

async fn rename(client: &Client, workspace: &str) -> Reply {
    let input = json!({ "id": workspace, "name": workspace });
    client.mutate("updateWorkspace", input, "__typename").await
}

#[tokio::test]
async fn a_token_is_shown_once_and_works_under_both_header_schemes() {
    let server = TestServer::start().await;
    let secret = issue(server.admin(), json!({})).await.0.token.unwrap();
    let digits = secret.strip_prefix("grl_api_").unwrap();
    assert_eq!(digits.len(), 64);
    let listed = server.admin().query("{ viewer { apiTokens { nodes { name hint } } } }").await;
    let shown = json!({ "name": "deploy", "hint": format!("grl_api_…{}", &digits[60..]) });
    assert_eq!(listed.ok()["apiTokens"]["nodes"][0], shown);

    for scheme in ["Bearer", "Token", "bearer"] {
        let request = server.anonymous().request(Method::POST, "/graphql");
        let request = request.header("authorization", format!("{scheme} {secret}"));
        let response = request.json(&json!({ "query": "{ viewer { id } }" })).send().await;
        let body: Value = response.unwrap().json().await.unwrap();
        assert_eq!(body["data"]["viewer"]["id"], server.admin().id, "{scheme}");
    }
}

#[tokio::test]
async fn a_token_stops_at_its_expiry() {
    let server = TestServer::start().await;
    let (script, _) = issue(server.admin(), json!({ "expiresAt": server.in_seconds(DAY) })).await;
    server.advance(DAY - 60);
    assert!(script.is_accepted().await);
    server.advance(60);
    assert!(!script.is_accepted().await);
}

#[tokio::test]
async fn a_token_has_its_owners_rights_of_the_moment_and_never_more() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let (ann, recon) = (admin.invite("Ann", "MEMBER").await, admin.create_workspace("Recon").await);
    let script = ann.create_token(json!({ "permissions": ["MANAGE_WORKSPACE"] })).await;
    assert_eq!(rename(&script, &recon).await.code(), "NOT_FOUND");
    for (role, code) in [("OWNER", "OK"), ("WRITE", "FORBIDDEN")] {
        admin.grant(&recon, &ann.id, role).await;
        assert_eq!(rename(&script, &recon).await.code(), code);
    }
}

#[tokio::test]
async fn a_scope_narrows_workspaces_and_permissions() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let (a, b) = (admin.create_workspace("A").await, admin.create_workspace("B").await);
    let named = ["MANAGE_TEAMS", "VIEW_RUNS"];
    for (scope, in_a, in_b, global) in [
        (json!({ "workspaces": [a] }), "OK", "NOT_FOUND", json!([])),
        (json!({ "permissions": named }), "FORBIDDEN", "FORBIDDEN", json!(["MANAGE_TEAMS"])),
        (
            json!({ "permissions": named, "workspaces": [a] }),
            "FORBIDDEN",
            "NOT_FOUND",
            json!(["MANAGE_TEAMS"]),
        ),
        (json!({ "permissions": [] }), "NOT_FOUND", "NOT_FOUND", json!([])),
        (json!({ "workspaces": [] }), "NOT_FOUND", "NOT_FOUND", json!([])),
    ] {
        let script = admin.create_token(scope.clone()).await;
        assert_eq!(rename(&script, &a).await.code(), in_a, "{scope}");
        assert_eq!(rename(&script, &b).await.code(), in_b, "{scope}");
        assert_eq!(script.query("{ viewer { permissions } }").await.ok()["permissions"], global);
        assert_eq!(create(&script, json!({})).await.code(), "FORBIDDEN", "{scope}");
    }
}

#[tokio::test]
async fn a_token_made_with_a_token_is_no_wider_and_lasts_no_longer() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let (a, b) = (admin.create_workspace("A").await, admin.create_workspace("B").await);
    let scope = json!({ "permissions": ["MANAGE_OWN_TOKENS", "VIEW_RUNS"], "workspaces": [a] });
    let expiry = server.in_seconds(DAY);
    let (parent, _) = issue(admin, json!({ "scope": scope, "expiresAt": expiry })).await;

    let heir = &create(&parent, json!({ "scope": null, "expiresAt": null })).await.ok()["apiToken"];
    assert_eq!((&heir["scope"], &heir["expiresAt"]), (&scope, &json!(expiry)));
    let narrower = create(&parent, json!({ "scope": { "permissions": ["VIEW_RUNS"] } })).await.ok();
    let expected = json!({ "permissions": ["VIEW_RUNS"], "workspaces": [a] });
    assert_eq!(narrower["apiToken"]["scope"], expected);
    for (wider, field) in [
        (json!({ "scope": { "permissions": ["DELETE_RUNS"] } }), "scope"),
        (json!({ "scope": { "workspaces": [a, b] } }), "scope"),
        (json!({ "expiresAt": server.in_seconds(DAY + 1) }), "expiresAt"),
    ] {
        let reply = create(&parent, wider).await;
        assert_eq!((reply.code(), reply.field()), ("FORBIDDEN", field));
    }
}

#[tokio::test]
async fn a_token_cannot_change_or_reset_its_owners_password() {
    let server = TestServer::start().await;
    let script = server.admin();
    let changed = script.change_password(PASSWORD, "walrus kettle orbit meadow").await;
    assert_eq!(changed.code(), "FORBIDDEN");
    assert_eq!(script.act_on("createPasswordReset", &script.id).await.code(), "FORBIDDEN");
    let signed_in = script.sign_in_as(&script.email).await.client;
    signed_in.act_on("createPasswordReset", &script.id).await.ok();
}

#[tokio::test]
async fn the_last_use_shows_at_once_is_not_written_per_request_and_survives_a_stop() {
    let server = TestServer::start().await;
    let replica = server.replica().await;
    let (script, id) = issue(server.admin(), json!({})).await;
    let last_use = async |client: &Client| {
        let query = "query($id: ID!) { node(id: $id) { ... on ApiToken { lastUsedAt } } }";
        client.send(query, json!({ "id": id })).await.ok()["lastUsedAt"].clone()
    };
    assert_eq!(last_use(server.admin()).await, Value::Null);
    assert!(script.is_accepted().await);
    let before = server.server.statement_count();
    for _ in 0..10 {
        assert!(script.is_accepted().await);
    }
    assert_eq!(server.server.statement_count() - before, 10, "one read of the revision each");
    let db = server.database.connect().await;
    let row = entity::api_token::Entity::find_by_id(&id).one(&db).await.unwrap().unwrap();
    assert_eq!(row.last_used_at, None);

    let used = last_use(server.admin()).await;
    assert!(used.is_string());
    server.server.stop().await.unwrap();
    assert_eq!(last_use(replica.admin()).await, used);
}

#[tokio::test]
async fn a_revocation_holds_at_once_on_a_replica_that_had_the_token_cached() {
    let server = TestServer::start().await;
    let replica = server.replica().await;
    let ann = server.admin().invite("Ann", "MEMBER").await;
    let bob = server.admin().invite("Bob", "WORKSPACE_ADMIN").await;
    let kept = ann.create_token(json!(null)).await.at(&replica.url());
    for revoker in [&ann, server.admin()] {
        let (here, id) = issue(&ann, json!({})).await;
        let there = here.at(&replica.url());
        assert_eq!(bob.act_on("revokeApiToken", &id).await.code(), "NOT_FOUND");
        assert!(here.is_accepted().await && there.is_accepted().await);
        revoker.act_on("revokeApiToken", &id).await.ok();
        assert!(!there.is_accepted().await && !here.is_accepted().await);
        assert!(kept.is_accepted().await);
    }
}
