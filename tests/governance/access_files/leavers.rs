//! No file quietly makes a leaver active.

use serde_json::{Value, json};

use super::{apply, export};
use crate::support::{Client, Reply, TestServer, text};

async fn import(client: &Client, csv: &str, deactivate: bool) -> Reply {
    let input = json!({ "csv": csv, "deactivate": deactivate });
    client.mutate("importUsers", input, "changeCount notes").await
}

async fn lev(client: &Client) -> Value {
    client
        .query(r#"{ user(email: "lev@example.com") { active globalRole teams { totalCount } } }"#)
        .await
        .ok()
}

#[tokio::test]
async fn a_row_that_is_marked_inactive_makes_no_user() {
    let server = TestServer::start().await;
    for (header, present, gone) in [
        ("Status [READ ONLY]", "Active", "Suspended"),
        ("accountEnabled", "True", "False"),
        ("active", "true", "false"),
        ("status", "Member", "Deactivated"),
        ("Status", "PROVISIONED", "DEPROVISIONED"),
        ("Block credential", "False", "True"),
        ("Employment Status", "Full-Time", "Terminated"),
        ("Enabled", "WAHR", "FALSCH"),
        ("userAccountControl", "512", "514"),
    ] {
        let csv = format!(
            "email,{header},teams\nzoe@example.com,{present},Red\nlev@example.com,{gone},Red"
        );
        let notes = import(server.admin(), &csv, false).await.ok()["notes"].take();
        assert_eq!(
            notes,
            json!(["Row 3 says that lev@example.com is inactive, so the row is left out."])
        );
        assert_eq!(lev(server.admin()).await, Value::Null, "{header}");
    }
    assert_eq!(export(server.admin()).await["teams"][0]["members"], json!(["zoe@example.com"]));
    let odd = import(server.admin(), "email,status\nzoe@example.com,Sabbatical", false).await.ok();
    assert!(text(&odd["notes"][0]).contains("\"Sabbatical\", first in row 2"), "{odd}");
}

#[tokio::test]
async fn a_user_who_is_marked_inactive_is_named_and_a_flag_deactivates_them() {
    let server = TestServer::start().await;
    let admin = server.admin();
    admin.create_user("Lev").await;
    let csv = "email,status,role,teams\nlev@example.com,Suspended,Super Admin,Red";
    let noted = import(admin, csv, false).await.ok();
    assert_eq!(noted["changeCount"], 0);
    assert!(text(&noted["notes"][0]).contains("lev@example.com is inactive, but they have access"));

    let inviter = admin.create_token(json!({ "permissions": ["INVITE_USERS"] })).await;
    assert_eq!(import(&inviter, csv, true).await.code(), "FORBIDDEN");
    assert_eq!(import(admin, csv, true).await.ok()["changeCount"], 1);
    import(admin, "email,active\nlev@example.com,true", true).await.ok();
    let gone = json!({ "active": false, "globalRole": "MEMBER", "teams": { "totalCount": 0 } });
    assert_eq!(lev(admin).await, gone);
}

#[tokio::test]
async fn an_older_export_does_not_bring_back_someone_who_was_deleted() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let id = admin.invite("Lev", "SUPER_ADMIN").await.id;
    admin.create_team("Red", &[&id]).await;
    admin.grant(&admin.create_workspace("Recon").await, &id, "WRITE").await;
    let mut old = export(admin).await;
    admin.act_on("deleteUser", &id).await.ok();

    let csv = "email,role,teams,accountEnabled\nLEV@example.com,Super Admin,Red,True";
    for reply in [apply(admin, &old.to_string()).await, import(admin, csv, false).await] {
        assert_eq!(reply.ok()["changeCount"], 0);
        assert!(text(&reply.ok()["notes"][0]).contains("deleted or deactivated, and is left out"));
    }
    assert_eq!(lev(admin).await, Value::Null);

    old["users"][0]["active"] = true.into();
    assert_eq!(apply(admin, &old.to_string()).await.ok()["changeCount"], 3);
    assert_eq!(lev(admin).await["globalRole"], "SUPER_ADMIN");
}

#[tokio::test]
async fn a_refused_file_says_that_its_leavers_still_have_access() {
    let server = TestServer::start().await;
    server.admin().create_user("Lev").await;
    let file = "version: 1\nusers: [{email: lev@example.com, active: false}, {email: nobody}]";
    let refused = apply(server.admin(), file).await;
    assert_eq!(refused.code(), "BAD_USER_INPUT");
    assert!(refused.message().ends_with("deactivate 1 of the users. They still have access."));
}

#[tokio::test]
async fn a_deleted_user_in_the_list_does_not_keep_the_others_in_a_team() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let (lev_id, gone) = (admin.create_user("Lev").await, admin.create_user("Gone").await);
    let team = admin.create_team("Red", &[&lev_id, &gone]).await;
    admin.act_on("deleteUser", &gone).await.ok();
    let remove = |users| {
        admin.mutate("removeTeamMembers", json!({ "team": team, "users": users }), "__typename")
    };
    assert_eq!(remove(json!([gone])).await.code(), "NOT_FOUND");
    remove(json!([gone, lev_id])).await.ok();
    assert_eq!(lev(admin).await["teams"]["totalCount"], 0);
}
