use serde_json::json;

use super::{SAMPLE, apply, apply_with, export};
use crate::support::{PASSWORD, TestServer, each, text};

#[tokio::test]
async fn a_file_makes_what_it_lists_and_applying_it_again_changes_nothing() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let before = export(admin).await;
    assert_eq!(apply_with(admin, SAMPLE, json!({ "dryRun": true })).await.ok()["changeCount"], 8);
    assert_eq!(export(admin).await, before);

    let first = apply(admin, SAMPLE).await.ok();
    let grants = json!([
        { "user": "ann@example.com", "role": "owner" },
        { "team": "Forensics", "role": "write", "expires": "2099-03-01T00:00:00Z" },
    ]);
    assert_eq!(export(admin).await["workspaces"][0]["grants"], grants);
    assert_eq!(admin.login("ann@example.com", PASSWORD).await.code(), "UNAUTHENTICATED");
    let second = apply(admin, SAMPLE).await.ok();
    assert_eq!((&second["changeCount"], &second["revision"]), (&json!(0), &first["revision"]));

    let events = r#"{ auditEvents(filter: {action: "applyAccess"}) { nodes { targetName } } }"#;
    let targets = each(&admin.query(events).await.ok(), "targetName");
    for name in ["Ann Rivera", "Forensics", "Malware Lab"] {
        assert!(targets.contains(&json!(name)), "{name}: {targets:?}");
    }
}

#[tokio::test]
async fn an_export_applies_with_no_change_whatever_the_names() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let bots = [
        admin.create_service("Bot", "MEMBER", &[]).await,
        admin.create_service("bot", "MEMBER", &[]).await,
    ];
    let gone = admin.create_user("Gone").await;
    admin.act_on("deactivateUser", &gone).await.ok();
    for name in
        ["No", "007", "null", "~", "a: b", "# x", "[x], {y}", "\"q\" 'r'", "*a &b", "東京", "- 1e3"]
    {
        let team = admin.create_team(name, &[&bots[0].id, &gone]).await;
        let input = json!({ "name": name, "description": format!("{name}\n  {name}") });
        let workspace = admin.create("createWorkspace", input, "workspace").await;
        admin.grant(&workspace, &team, "READ").await;
        admin.grant(&workspace, &bots[1].id, "WRITE").await;
    }
    for format in ["YAML", "JSON"] {
        let file = text(&admin.query(&format!("{{ accessFile(format: {format}) }}")).await.ok());
        assert_eq!(
            apply_with(admin, &file, json!({ "prune": true })).await.ok()["changeCount"],
            0,
            "{file}"
        );
    }
}

#[tokio::test]
async fn listed_members_and_grants_become_exact_and_the_rest_stays() {
    let server = TestServer::start().await;
    let admin = server.admin();
    apply(admin, SAMPLE).await.ok();
    let mut wanted = export(admin).await;
    apply(admin, "{version: 1, teams: [{name: forensics}], workspaces: [{name: MALWARE LAB}]}")
        .await
        .ok();
    assert_eq!(export(admin).await, wanted);

    // The old Owner goes in the same file that brings the new one.
    let file = "{version: 1, teams: [{name: Forensics, members: [STEPHANE@example.com]}],
        workspaces: [{name: Malware Lab, grants: [{team: Forensics, role: Owner}]}]}";
    apply(admin, file).await.ok();
    wanted["teams"][0]["members"] = json!(["stephane@example.com"]);
    wanted["workspaces"][0]["grants"] = json!([{ "team": "Forensics", "role": "owner" }]);
    assert_eq!(export(admin).await, wanted);
}

#[tokio::test]
async fn pruning_deactivates_people_deletes_teams_and_keeps_workspaces() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let bot = admin.create_service("Bot", "MEMBER", &[]).await;
    apply(admin, SAMPLE).await.ok();
    let file = "{version: 1, users: [{email: root@example.com}]}";
    let pruned = apply_with(admin, file, json!({ "prune": true })).await.ok();
    assert_eq!(pruned["preview"]["ownerlessWorkspaces"], json!([{ "name": "Malware Lab" }]));
    let left = admin.query("{ users(filter: {active: false}) { nodes { name } } teams { totalCount } workspaces { totalCount } }").await.data();
    assert_eq!(each(&left["users"], "name"), ["Ann Rivera", "Stéphane Girard"]);
    assert_eq!([&left["teams"]["totalCount"], &left["workspaces"]["totalCount"]], [0, 1]);
    assert!(bot.is_accepted().await);
}

#[tokio::test]
async fn a_file_that_breaks_a_rule_or_is_stale_changes_nothing() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let planned_at =
        apply_with(admin, SAMPLE, json!({ "dryRun": true })).await.ok()["revision"].take();
    apply_with(admin, SAMPLE, json!({ "expectedRevision": planned_at })).await.ok();
    let before = export(admin).await;
    let new = "teams: [{name: New}], version: 1";
    for (rest, options, code) in [
        ("users: []", json!({ "expectedRevision": planned_at }), "CONFLICT"),
        ("users: []", json!({ "prune": true }), "LAST_SUPER_ADMIN"),
        ("users: [{email: root@example.com, role: member}]", json!({}), "LAST_SUPER_ADMIN"),
        ("workspaces: [{name: Malware Lab, grants: []}]", json!({}), "LAST_OWNER"),
        (
            "workspaces: [{name: Lab, grants: [{team: New, role: owner}]}]",
            json!({}),
            "BAD_USER_INPUT",
        ),
    ] {
        assert_eq!(
            apply_with(admin, &format!("{{{new}, {rest}}}"), options).await.code(),
            code,
            "{rest}"
        );
        assert_eq!(export(admin).await, before);
    }
}

#[tokio::test]
async fn the_applier_may_hand_the_vault_over() {
    let server = TestServer::start().await;
    let file = "{version: 1,
        users: [{email: root@example.com, role: member}, {email: new@example.com, role: super_admin}],
        workspaces: [{name: Lab, grants: [{user: new@example.com, role: owner}]}]}";
    assert_eq!(apply(server.admin(), file).await.ok()["changeCount"], 4);
    assert_eq!(apply(server.admin(), file).await.code(), "FORBIDDEN");
}
