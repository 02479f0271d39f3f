//! What the audit log records, who reads it, and what it never holds.

use reqwest::Method;
use sea_orm::{ConnectionTrait, EntityTrait, Iterable, ModelTrait};
use serde_json::{Value, json};

use crate::support::{ADMIN_EMAIL, Client, PASSWORD, Reply, SECRET_KEY, TestServer, each, text};

async fn events(client: &Client, filter: Value, fields: &str) -> Reply {
    let query =
        format!("query($f: AuditFilter) {{ auditEvents(filter: $f) {{ nodes {{ {fields} }} }} }}");
    client.send(&query, json!({ "f": filter })).await
}

#[tokio::test]
async fn an_event_says_who_did_what_from_where_with_which_credential() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let team = admin.create_team("Red", &[]).await;
    let rename =
        r#"mutation($id: ID!) { updateTeam(input: {id: $id, name: "Blue"}) { __typename } }"#;
    let request = admin.via_address(9).request(Method::POST, "/graphql");
    let request = request.json(&json!({ "query": rename, "variables": { "id": team } }));
    let response = request.send().await.unwrap();
    let tokens = admin.query("{ viewer { apiTokens { nodes { id } } } }").await.ok();

    let fields = "action allowed reason actorId actorName credentialId address requestId targetId";
    let expected = json!({
        "action": "updateTeam", "allowed": true, "reason": null, "targetId": team,
        "actorId": admin.id, "actorName": "Root", "address": "127.0.0.9",
        "credentialId": tokens["apiTokens"]["nodes"][0]["id"],
        "requestId": response.headers()["x-request-id"].to_str().unwrap(),
    });
    assert_eq!(events(admin, json!({}), fields).await.ok()["nodes"][0], expected);
    let states = &events(admin, json!({}), "before after").await.ok()["nodes"][0];
    assert_eq!([&states["before"]["name"], &states["after"]["name"]], ["Red", "Blue"]);
}

#[tokio::test]
async fn denied_mutations_and_sign_ins_are_recorded() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let ann = admin.invite("Ann", "MEMBER").await;
    let refused = ann.act_on("deleteUser", &admin.id).await;
    assert_eq!(admin.act_on("deactivateUser", &admin.id).await.code(), "LAST_SUPER_ADMIN");
    server.anonymous().login(&ann.email, "a wrong password").await;
    server.anonymous().login("nobody@example.com", PASSWORD).await;
    let session = ann.sign_in_as(&ann.email).await.client;

    let fields = "action actorName targetName reason";
    let denied = events(admin, json!({ "allowed": false }), fields).await.ok();
    assert_eq!(each(&denied, "action"), ["login", "login", "deactivateUser", "deleteUser"]);
    assert_eq!(json!(each(&denied, "actorName")), json!([null, null, "Root", "Ann"]));
    assert_eq!(json!(each(&denied, "targetName")), json!([null, "Ann", "Root", "Root"]));
    assert_eq!(denied["nodes"][3]["reason"], format!("FORBIDDEN: {}", refused.message()));

    let id = &session.query("{ viewer { sessions { nodes { id } } } }").await.ok()["sessions"];
    let login =
        json!({ "action": "login", "actorId": ann.id, "credentialId": id["nodes"][0]["id"] });
    assert_eq!(
        events(admin, json!({}), "action actorId credentialId").await.ok()["nodes"][0],
        login
    );
}

#[tokio::test]
async fn filters_combine() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let ann = admin.invite("Ann", "WORKSPACE_ADMIN").await;
    let recon = ann.create_workspace("Recon").await;
    admin.grant(&recon, &admin.create_user("Bob").await, "READ").await;
    let at = each(&events(admin, json!({}), "at").await.ok(), "at");
    for (filter, actions) in [
        (json!({ "actor": ann.id }), &["createWorkspace", "acceptInvitation"][..]),
        (json!({ "target": recon }), &["createWorkspace"]),
        (json!({ "workspace": recon }), &["setGrant", "createWorkspace"]),
        (json!({ "workspace": recon, "actor": admin.id }), &["setGrant"]),
        (json!({ "action": "setUpVault" }), &["setUpVault"]),
        (json!({ "actor": ann.id, "exceptActions": ["acceptInvitation"] }), &["createWorkspace"]),
        (json!({ "since": at[2], "until": at[0] }), &["createUser", "createWorkspace"]),
        (json!({ "actor": "no such ID" }), &[]),
    ] {
        let found = events(admin, filter.clone(), "action").await.ok();
        assert_eq!(each(&found, "action"), actions, "{filter}");
    }
    let too_many = events(admin, json!({ "exceptActions": vec!["login"; 101] }), "action").await;
    assert_eq!(too_many.field(), "exceptActions");
}

#[tokio::test]
async fn an_owner_reads_their_workspaces_events_without_addresses_or_credentials() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let ann = admin.invite("Ann", "MEMBER").await;
    let (own, other) = (admin.create_workspace("Own").await, admin.create_workspace("Other").await);
    admin.grant(&own, &ann.id, "OWNER").await;
    let seen = events(&ann, json!({ "workspace": own }), "action").await.ok();
    assert_eq!(each(&seen, "action"), ["setGrant", "createWorkspace"]);
    for (filter, field, code) in [
        (json!({ "workspace": own }), "address", "FORBIDDEN"),
        (json!({ "workspace": own }), "credentialId", "FORBIDDEN"),
        (json!({ "workspace": other }), "id", "NOT_FOUND"),
        (json!({ "actor": ann.id }), "id", "FORBIDDEN"),
    ] {
        assert_eq!(events(&ann, filter.clone(), field).await.code(), code, "{filter} {field}");
        events(admin, filter, field).await.ok();
    }
}

#[tokio::test]
async fn no_secret_is_stored_in_clear() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let (new_password, mistyped) = ("walrus kettle orbit meadow", "my-p@ssword.in-the-email-field");
    let invitation = admin.invitation_for("ann@example.com").await;
    admin.accept_invitation(&invitation).await.ok();
    let session = admin.sign_in_as("ann@example.com").await;
    let refreshed = text(&session.refresh().await.ok()["refreshToken"]);
    session.client.change_password(PASSWORD, new_password).await.ok();
    session.client.change_password(mistyped, new_password).await;
    admin.login(mistyped, PASSWORD).await;
    admin.login(ADMIN_EMAIL, mistyped).await;
    let reset = admin.reset_link_for(&admin.create_user("Bob").await).await;

    let db = server.database.connect().await;
    macro_rules! dump {
        ($($table:ident)*) => {[$(
            entity::$table::Entity::find().all(&db).await.unwrap().iter()
                .flat_map(|row| entity::$table::Column::iter().map(|column| row.get(column)))
                .map(|value| format!("{value:?}")).collect::<String>()
        ),*].concat()};
    }
    let stored = dump!(access_change api_token audit_event installation invitation password
        password_reset refresh_token session throttle user vault);
    assert!(stored.contains("ann@example.com") && stored.contains("changePassword"));
    let (token, jwt) = (admin.token.clone().unwrap(), session.client.token.unwrap());
    let issued = [invitation, session.refresh_token, refreshed, reset, token, jwt];
    let random_parts = issued.iter().map(|secret| &secret[secret.len() - 32..]);
    for secret in random_parts.chain([PASSWORD, new_password, mistyped, SECRET_KEY]) {
        assert!(!stored.contains(secret), "{secret}");
    }
    let log = dump!(audit_event);
    assert!(!log.contains("grl_") && !log.contains("$argon2"), "{log}");
}

#[tokio::test]
async fn the_database_refuses_to_change_or_delete_history() {
    let server = TestServer::start().await;
    let db = server.database.connect().await;
    for table in ["audit_events", "access_changes"] {
        for sql in [format!("UPDATE {table} SET at = 0"), format!("DELETE FROM {table}")] {
            let refusal = db.execute_unprepared(&sql).await.unwrap_err().to_string();
            assert!(refusal.contains("append-only"), "{refusal}");
        }
    }
}
