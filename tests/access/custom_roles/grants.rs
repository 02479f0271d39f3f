use serde_json::{Value, json};

use super::{Scene, add_grant, assert_refused, change, check, invoice, may, may_in, member, scene};
use crate::support::{Client, DAY};

async fn workspaces(client: &Client) -> Value {
    client.query("{ workspaces { nodes { name viewerRole } } }").await.ok()["nodes"].take()
}

#[tokio::test]
async fn write_for_two_hours_lies_on_top_of_a_lasting_read() {
    let Scene { server, ann, bo, ledger, .. } = &scene().await;
    for (role, until) in [("READ", None), ("WRITE", Some(server.in_seconds(7200)))] {
        let principal = json!({ "email": bo.email });
        let input = json!({ "workspace": ledger, "principal": principal, "role": role, "expiresAt": until });
        assert_eq!(add_grant(ann, input.clone()).await, add_grant(ann, input).await);
    }
    assert_eq!(workspaces(bo).await[0]["viewerRole"], "WRITE");
    server.advance(7200);
    assert_eq!(workspaces(bo).await[0]["viewerRole"], "READ");
}

#[tokio::test]
async fn a_custom_role_gives_its_built_in_permissions_and_shows_as_custom() {
    let Scene { admin, ann, bo, ledger, .. } = &scene().await;
    let role = json!({ "name": "watcher", "permissions": [{ "name": "VIEW_RUNS" }] });
    change(admin, "createRole", role).await.ok();
    let to_bo =
        json!({ "workspace": ledger, "principal": { "email": bo.email }, "customRole": "Watcher" });
    add_grant(ann, to_bo).await;

    assert_eq!(workspaces(bo).await, json!([{ "name": "Ledger", "viewerRole": "CUSTOM" }]));
    let read = async |field: &str| {
        bo.query(&format!(r#"{{ workspace(name: "Ledger") {{ {field} {{ totalCount }} }} }}"#))
            .await
    };
    assert_eq!((read("runs").await.code(), read("workflows").await.code()), ("OK", "FORBIDDEN"));

    let as_input = json!({ "workspace": ledger, "principal": { "user": bo.id }, "role": "CUSTOM" });
    for mutation in ["setGrant", "addGrant"] {
        assert_refused(&change(ann, mutation, as_input.clone()).await, "BAD_USER_INPUT", "CUSTOM");
    }
}

#[tokio::test]
async fn global_permissions_count_only_on_the_vault_and_show_no_workspace() {
    let Scene { admin, ann, bo, cy, ledger, .. } = &scene().await;
    let audit = async |client: &Client| client.query("{ auditEvents { nodes { id } } }").await;
    audit(cy).await.ok();
    assert!(may_in(admin, "u-19", "invoice:view", ledger).await);
    assert_eq!(workspaces(cy).await, json!([]));
    assert_eq!(workspaces(bo).await, json!([]));

    let mut auditor = json!({ "principal": { "email": bo.email }, "customRole": "auditor" });
    assert_refused(&change(ann, "addGrant", auditor.clone()).await, "FORBIDDEN", "MANAGE_USERS");
    auditor["workspace"] = json!(ledger);
    add_grant(ann, auditor).await;
    assert_eq!(audit(bo).await.code(), "FORBIDDEN");

    let built_in = json!({ "principal": { "user": bo.id }, "role": "READ" });
    assert_refused(
        &change(admin, "addGrant", built_in).await,
        "BAD_USER_INPUT",
        "only on a workspace",
    );
}

#[tokio::test]
async fn a_built_in_permission_granted_on_the_vault_holds_in_every_workspace() {
    let Scene { admin, bo, .. } = &scene().await;
    let role = json!({ "name": "watcher", "permissions": [{ "name": "VIEW_RUNS" }] });
    change(admin, "createRole", role).await.ok();
    add_grant(admin, json!({ "principal": { "user": bo.id }, "customRole": "watcher" })).await;
    let later = admin.create_workspace("Later").await;
    assert!(may_in(admin, &bo.id, "VIEW_RUNS", &later).await);
    assert!(!may_in(admin, &bo.id, "VIEW_WORKFLOWS", &later).await);
    assert_eq!(workspaces(bo).await.as_array().unwrap().len(), 2);
}

#[tokio::test]
async fn the_first_releases_mutations_leave_nothing_behind() {
    let Scene { admin, bo, ledger, .. } = &scene().await;
    let there = json!({ "workspace": ledger, "principal": { "user": bo.id } });
    let mut clerk = there.clone();
    clerk["customRole"] = json!("clerk");
    add_grant(admin, clerk).await;
    assert!(may_in(admin, &bo.id, "invoice:draft", ledger).await);

    admin.grant(ledger, &bo.id, "READ").await;
    assert!(!may_in(admin, &bo.id, "invoice:draft", ledger).await);
    assert!(may(admin, &bo.id, "invoice:approve", invoice("2027-014")).await);

    change(admin, "revokeGrant", there).await.ok();
    assert!(!may(admin, &bo.id, "invoice:view", invoice("2027-014")).await);
}

#[tokio::test]
async fn an_owner_until_a_date_can_give_themselves_nothing_past_it() {
    let Scene { server, admin, ledger, .. } = &scene().await;
    let (dee, end) = (member(admin, "Dee").await, server.in_seconds(DAY));
    let team = admin.create_team("Hers", &[&dee.id]).await;
    let owner = json!({ "workspace": ledger, "principal": { "user": dee.id }, "role": "OWNER", "expiresAt": end });
    add_grant(admin, owner).await;
    for principal in [json!({ "user": dee.id }), json!({ "team": team })] {
        for mut input in
            [json!({ "workspace": ledger }), json!({ "resource": invoice("2027-014") })]
        {
            (input["principal"], input["customRole"]) = (principal.clone(), json!("approver"));
            assert_eq!(change(&dee, "addGrant", input.clone()).await.code(), "FORBIDDEN");
            input["expiresAt"] = json!(end);
            add_grant(&dee, input).await;
        }
    }
}

#[tokio::test]
async fn the_last_owners_grant_cannot_be_removed_though_her_others_can() {
    let Scene { ann, ledger, .. } = &scene().await;
    let grants = ann.read("Workspace", ledger, "grants { nodes { id role } }").await;
    let grants = grants["grants"]["nodes"].as_array().unwrap();
    assert_eq!(grants.len(), 3);
    for grant in grants {
        let reply = change(ann, "removeGrant", json!({ "id": grant["id"] })).await;
        assert_eq!(reply.code(), if grant["role"] == "OWNER" { "LAST_OWNER" } else { "OK" });
    }
}

#[tokio::test]
async fn a_reason_names_the_role_the_team_and_the_place() {
    let Scene { admin, .. } = &scene().await;
    let ask = async |user: &str, action: &str| {
        let input = json!({ "user": user, "action": action, "resource": invoice("2027-014") });
        check(admin, input).await.ok()
    };
    let answer = ask("u-19", "invoice:view").await;
    assert_eq!(
        answer["reason"],
        r#"Cy has the invoice:view permission through the role "auditor" granted to team "Compliance" on the vault."#
    );
    assert_eq!(
        answer["sources"],
        json!([{ "customRole": "auditor", "level": "VAULT", "team": { "name": "Compliance" } }])
    );
    assert_eq!(
        ask("u-18", "invoice:draft").await["reason"],
        r#"Bo lacks the invoice:draft permission on invoice "2027-014": it is in none of their roles there (approver)."#
    );
}

#[tokio::test]
async fn a_leaver_or_a_deleted_team_keeps_nothing_at_any_level() {
    let Scene { server, admin, bo, .. } = &scene().await;
    admin.act_on("deactivateUser", &bo.id).await.ok();
    assert!(!may(admin, "u-18", "invoice:view", invoice("2027-014")).await);
    admin.act_on("deleteUser", &bo.id).await.ok();
    let team = admin.query("{ teams { nodes { id } } }").await.ok()["nodes"][0].take();
    change(admin, "deleteTeam", team).await.ok();

    let left = r#"{ vaultGrants { totalCount } resource(type: "invoice", id: "2027-014") { grants { totalCount } } }"#;
    let none = json!({ "vaultGrants": { "totalCount": 0 }, "resource": { "grants": { "totalCount": 0 } } });
    assert_eq!(admin.query(left).await.data(), none);
    assert_eq!(server.replica().await.admin().query(left).await.data(), none);
}
