//! Bad input is refused with the name of its field, and changes nothing.

use serde_json::{Value, json};

use crate::support::{ADMIN_EMAIL, Client, PASSWORD, TestServer};

async fn state(admin: &Client) -> Value {
    admin.query("{ vault { revision } auditEvents { totalCount } }").await.data()
}

fn bad_values(field: &str) -> Vec<String> {
    let (longest, samples): (usize, &[&str]) = match field {
        "name" | "vaultName" => (200, &["", " \t", "a\0b", "a\nb", "a\u{1b}[0m", "a\u{202e}b"]),
        "email" => (254, &["", "ann", "a\0@b.c", "a@b.c\r\nBcc: d", "a@b.c, d@e.f", "a@b..c"]),
        "description" => (2000, &["a\0b", "a\u{7}b"]),
        "slug" => (63, &["", "a b", "a\0b", "-a", "é"]),
        "password" => (256, &["", "password1234"]),
        "expiresAt" => return vec!["2001-01-01T00:00:00Z".to_owned()],
        _ => panic!("no samples for {field}"),
    };
    let too_long = "x".repeat(longest - 3) + if field == "email" { "@b.c" } else { "xxxx" };
    samples.iter().map(|sample| sample.to_string()).chain([too_long]).collect()
}

/// Spoils each of `fields` in turn, in an input that is otherwise good.
async fn assert_refused(client: &Client, mutation: &str, good: &Value, fields: &str) {
    for field in fields.split(' ') {
        for bad in bad_values(field) {
            let mut input = good.clone();
            input[field] = json!(bad);
            let reply = client.mutate(mutation, input, "__typename").await;
            assert_eq!(
                (reply.code(), reply.field()),
                ("BAD_USER_INPUT", field),
                "{mutation} {bad:?}"
            );
            assert!(reply.message().contains(field), "{reply:?}");
        }
    }
}

#[tokio::test]
async fn every_text_and_time_is_checked() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let (team, recon) =
        (admin.create_team("Red", &[]).await, admin.create_workspace("Recon").await);
    let bot = admin.create_service("Bot", "MEMBER", &[]).await.id;
    let token = admin.invitation_for("guest@example.com").await;
    let grant = json!({ "workspace": recon, "principal": { "team": team }, "role": "READ" });
    let join = json!({ "token": token, "name": "G", "password": PASSWORD });
    for (mutation, good, fields) in [
        ("updateVault", json!({}), "name"),
        ("updateProfile", json!({}), "name"),
        ("inviteUser", json!({ "email": "a@b.c" }), "email"),
        ("acceptInvitation", join, "name password"),
        ("createUser", json!({ "email": "a@b.c", "name": "é".repeat(200) }), "email name"),
        ("createApiToken", json!({ "name": "A" }), "name expiresAt"),
        ("createServiceAccount", json!({ "name": "A" }), "name"),
        ("updateServiceAccount", json!({ "id": bot }), "name"),
        ("createServiceToken", json!({ "user": bot, "name": "A" }), "name expiresAt"),
        ("createTeam", json!({ "name": "A" }), "name description"),
        ("updateTeam", json!({ "id": team, "name": "B" }), "name description"),
        ("createWorkspace", json!({ "name": "A" }), "name description"),
        ("updateWorkspace", json!({ "id": recon, "name": "B" }), "name description"),
        ("setGrant", grant, "expiresAt"),
    ] {
        let before = state(admin).await;
        assert_refused(admin, mutation, &good, fields).await;
        if mutation.starts_with("update") {
            let mut input = good.clone();
            input["name"] = Value::Null;
            let reply = admin.mutate(mutation, input, "__typename").await;
            assert_eq!((reply.code(), reply.field()), ("BAD_USER_INPUT", "name"), "{mutation}");
        }
        assert_eq!(state(admin).await, before, "{mutation}");
        admin.mutate(mutation, good, "__typename").await.ok();
    }
}

#[tokio::test]
async fn a_slip_in_the_set_up_leaves_the_token_usable() {
    let server = TestServer::empty(&[]).await;
    let token = server.server.set_up_token().await.unwrap();
    let good =
        json!({ "token": token, "slug": "acme", "email": ADMIN_EMAIL, "password": PASSWORD });
    let fields = "slug vaultName email name password";
    assert_refused(&server.anonymous(), "setUpVault", &good, fields).await;
    server.anonymous().mutate("setUpVault", good, "__typename").await.ok();
}

#[tokio::test]
async fn a_time_must_be_rfc_3339_and_comes_back_in_utc() {
    let server = TestServer::start().await;
    let create = |time: Value| {
        let input = json!({ "name": "A", "expiresAt": time });
        server.admin().mutate("createApiToken", input, "apiToken { expiresAt }")
    };
    for bad in [json!("2999-01-01"), json!("2999-02-30T00:00:00Z"), json!(""), json!(4e9)] {
        let reply = create(bad).await;
        assert_eq!((reply.code(), reply.field()), ("BAD_USER_INPUT", "expiresAt"), "{reply:?}");
    }
    let created = create(json!("2999-01-01T02:00:00+02:00")).await.ok();
    assert_eq!(created["apiToken"]["expiresAt"], "2999-01-01T00:00:00Z");
}

#[tokio::test]
async fn nul_in_a_look_up_just_finds_nothing() {
    let server = TestServer::start().await;
    let (admin, nul) = (server.admin(), "a\0b");
    let query = "query($text: String, $id: ID!) {
        node(id: $id) { id } user(email: $text) { id }
        team(name: $text) { id } workspace(name: $text) { id }
        users(filter: {search: $text}) { totalCount } teams(filter: {search: $text}) { totalCount }
        workspaces(filter: {search: $text}) { totalCount }
        auditEvents(filter: {action: $text, target: $id, actor: $id, workspace: $id}) { totalCount }
    }";
    let found = admin.send(query, json!({ "text": nul, "id": nul })).await.data();
    for (field, value) in found.as_object().unwrap() {
        assert!(value.is_null() || value["totalCount"] == 0, "{field}: {value}");
    }
    // "after:" and NUL, in base 64.
    assert_eq!(
        admin.query(r#"{ invitations(after: "YWZ0ZXI6AA") { totalCount } }"#).await.field(),
        "after"
    );

    let recon = admin.create_workspace("Recon").await;
    let grant = |to| json!({ "workspace": recon, "principal": to, "role": "READ" });
    for (mutation, input, code) in [
        ("login", json!({ "email": nul, "password": nul }), "UNAUTHENTICATED"),
        ("login", json!({ "email": nul, "password": nul, "vault": nul }), "UNAUTHENTICATED"),
        ("refreshSession", json!({ "refreshToken": nul }), "UNAUTHENTICATED"),
        ("resetPassword", json!({ "token": nul, "newPassword": nul }), "NOT_FOUND"),
        ("acceptInvitation", json!({ "token": nul, "name": nul, "password": nul }), "NOT_FOUND"),
        ("setGrant", grant(json!({ "email": nul })), "NOT_FOUND"),
        ("setGrant", grant(json!({ "teamName": nul })), "NOT_FOUND"),
        ("revokeApiToken", json!({ "id": nul }), "NOT_FOUND"),
        ("revokeInvitation", json!({ "id": nul }), "NOT_FOUND"),
        ("endSession", json!({ "id": nul }), "NOT_FOUND"),
    ] {
        assert_eq!(admin.mutate(mutation, input, "__typename").await.code(), code, "{mutation}");
    }
}

#[tokio::test]
async fn in_an_update_absent_keeps_and_null_clears() {
    let server = TestServer::start().await;
    let admin = server.admin();
    for (mutation, noun, id) in [
        ("updateTeam", "team", admin.create_team("A", &[]).await),
        ("updateWorkspace", "workspace", admin.create_workspace("A").await),
    ] {
        for (input, name, description) in [
            (json!({ "id": id, "description": "one\ntwo" }), "A", json!("one\ntwo")),
            (json!({ "id": id, "name": "B" }), "B", json!("one\ntwo")),
            (json!({ "id": id, "description": null }), "B", json!(null)),
        ] {
            let reply =
                admin.mutate(mutation, input, &format!("{noun} {{ name description }}")).await;
            assert_eq!(reply.ok()[noun], json!({ "name": name, "description": description }));
        }
    }
}

#[tokio::test]
async fn a_failed_field_leaves_its_siblings_intact() {
    let server = TestServer::start().await;
    let read = "{ vault { slug } viewer { name teams(first: -1) { totalCount } } }";
    let reply = server.admin().query(read).await;
    let data = json!({ "vault": { "slug": "acme" }, "viewer": { "name": "Root", "teams": null } });
    assert_eq!(reply.body["data"], data);
    assert_eq!(reply.body["errors"][0]["path"], json!(["viewer", "teams"]));

    let write = r#"mutation {
        bad: createTeam(input: {name: ""}) { team { name } }
        good: createTeam(input: {name: "Red"}) { team { name } }
    }"#;
    let reply = server.admin().query(write).await;
    assert_eq!(reply.body["data"], json!({ "bad": null, "good": { "team": { "name": "Red" } } }));
    assert_eq!(reply.body["errors"].as_array().unwrap().len(), 1);
}
