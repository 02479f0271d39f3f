//! A file is one route among others: it sees their changes, and is logged as they are.

use serde_json::{Value, json};

use super::{SAMPLE, apply, apply_with};
use crate::support::{Client, TestServer, text};

#[tokio::test]
async fn only_a_change_of_access_outdates_a_plan() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let bo = admin.invite("Bo", "MEMBER").await;
    let planned =
        apply_with(admin, SAMPLE, json!({ "dryRun": true })).await.ok()["revision"].take();
    let expecting = json!({ "expectedRevision": planned });
    bo.query("mutation { logout { deletedId } }").await.ok();
    assert_eq!(apply_with(admin, SAMPLE, expecting.clone()).await.ok()["changeCount"], 8);
    for expected in [expecting["expectedRevision"].clone(), json!("999"), json!("-1"), json!("x")] {
        let reply = apply_with(admin, SAMPLE, json!({ "expectedRevision": expected })).await;
        assert_eq!(reply.code(), "CONFLICT");
    }
}

#[tokio::test]
async fn a_dry_run_sees_an_earlier_mutation_of_its_request() {
    let server = TestServer::start().await;
    let document = r#"mutation {
        createUser(input: {email: "ann@example.com", name: "ann"}) { user { id } }
        applyAccess(input: {dryRun: true, document: "{version: 1, users: [{email: ann@example.com}]}"}) { changeCount }
        importUsers(input: {dryRun: true, csv: "email\nann@example.com"}) { changeCount }
    }"#;
    let data = server.admin().query(document).await.data();
    assert_eq!([&data["applyAccess"]["changeCount"], &data["importUsers"]["changeCount"]], [0, 0]);
}

/// What each filter finds, with the members that differ from one vault to another taken out.
async fn logged(admin: &Client) -> Vec<Value> {
    let ann = text(&admin.query(r#"{ user(email: "ann@example.com") { id } }"#).await.ok()["id"]);
    let recon = text(&admin.query(r#"{ workspace(name: "Recon") { id } }"#).await.ok()["id"]);
    let mut found = Vec::new();
    for filter in [
        json!({ "target": ann }),
        json!({ "target": ann, "workspace": recon }),
        json!({ "action": "setGrant" }),
        json!({ "action": "revokeGrant" }),
        json!({ "action": "createUser" }),
        json!({ "action": "deactivateUser" }),
        json!({ "action": "addTeamMembers" }),
        json!({ "target": ann, "exceptActions": ["setGrant"] }),
    ] {
        let query = "query($filter: AuditFilter) {
            auditEvents(filter: $filter) { nodes { targetName before after } } }";
        let events = admin.send(query, json!({ "filter": filter })).await.ok()["nodes"].take();
        assert_ne!(events, json!([]), "{filter}");
        let keys =
            |state: &Value| state.as_object().map(|it| it.keys().cloned().collect::<Vec<_>>());
        let shape = |it: &Value| {
            json!([it["targetName"], keys(&it["before"]), keys(&it["after"]), it["after"]["role"]])
        };
        found.push(events.as_array().unwrap().iter().map(shape).collect());
    }
    found
}

#[tokio::test]
async fn the_same_filters_find_a_change_by_hand_and_by_file() {
    let (by_hand, by_file) = (TestServer::start().await, TestServer::start().await);
    let admin = by_hand.admin();
    let (recon, ann) = (admin.create_workspace("Recon").await, admin.create_user("Ann").await);
    admin.create_team("Red", &[&ann]).await;
    admin.grant(&recon, &ann, "WRITE").await;
    admin.act_on("deactivateUser", &ann).await.ok();
    let input = json!({ "workspace": recon, "principal": { "user": ann } });
    admin.mutate("revokeGrant", input, "deletedId").await.ok();

    by_file.admin().create_workspace("Recon").await;
    for (active, grant) in [(true, ", {user: ann@example.com, role: write}"), (false, "")] {
        let file = format!(
            "version: 1\nusers: [{{email: ann@example.com, name: Ann, active: {active}}}]
teams: [{{name: Red, members: [ann@example.com]}}]
workspaces: [{{name: Recon, grants: [{{user: root@example.com, role: owner}}{grant}]}}]"
        );
        apply(by_file.admin(), &file).await.ok();
    }
    assert_eq!(logged(by_file.admin()).await, logged(admin).await);
}
