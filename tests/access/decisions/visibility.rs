//! What each caller may know of.

use super::*;

#[tokio::test]
async fn a_hidden_workspace_is_in_no_count_or_search_but_its_name_is_taken() {
    let Scene { server: _server, admin, .. } = scene().await;
    let wanda = admin.invite("Wanda", "WORKSPACE_ADMIN").await;
    wanda.create_workspace("Records").await;
    let query = r#"{ workspaces(filter: {search: "rec"}) { totalCount nodes { name } } }"#;
    assert_eq!(admin.query(query).await.ok()["totalCount"], 2);
    assert_eq!(
        wanda.query(query).await.ok(),
        json!({ "totalCount": 1, "nodes": [{ "name": "Records" }] })
    );
    assert_eq!(wanda.query("{ workspaces { totalCount } }").await.ok()["totalCount"], 1);
    assert_eq!(
        change(&wanda, "createWorkspace", json!({ "name": "recon" })).await.code(),
        "CONFLICT"
    );
}

#[tokio::test]
async fn forbidden_names_the_missing_permission() {
    let Scene { server: _server, admin, recon, .. } = scene().await;
    let bob = admin.invite("Bob", "MEMBER").await;
    admin.grant(&recon, &bob.id, "WRITE").await;
    for (reply, permission) in [
        (grant(&bob, &recon, &bob.id, "OWNER", None).await, "MANAGE_ACCESS"),
        (change(&bob, "deleteTeam", json!({ "id": "none" })).await, "MANAGE_TEAMS"),
        (bob.query("{ users { totalCount } }").await, "VIEW_USERS_AND_TEAMS"),
    ] {
        assert_eq!(reply.code(), "FORBIDDEN");
        assert!(reply.message().contains(permission), "{}", reply.message());
    }
}

#[tokio::test]
async fn an_owner_adds_by_exact_name_and_sees_who_enters_through_which_team() {
    let Scene { server: _server, admin, ann, recon } = scene().await;
    let bob = admin.invite("Bob", "MEMBER").await;
    admin.create_team("Red", &[&bob.id]).await;
    admin.create_team("Secret", &[&bob.id]).await;
    for (principal, code) in [
        (json!({ "teamName": "Re" }), "NOT_FOUND"),
        (json!({ "email": "bob@example.co" }), "NOT_FOUND"),
        (json!({ "teamName": "red" }), "OK"),
    ] {
        let input = json!({ "workspace": recon, "principal": principal, "role": "READ" });
        assert_eq!(change(&ann, "setGrant", input).await.code(), code);
    }
    let query = r#"{ workspace(name: "Recon") { members { nodes {
        user { name teams { nodes { name } } }
        sources { team { name } }
    } } } }"#;
    let reply = ann.query(query).await;
    assert_eq!(reply.code(), "FORBIDDEN");
    assert_eq!(
        reply.body["data"]["workspace"]["members"]["nodes"][1],
        json!({ "user": { "name": "Bob", "teams": null }, "sources": [{ "team": { "name": "Red" } }] })
    );
    let own = bob.query("{ viewer { teams { nodes { name } } } }").await.ok();
    assert_eq!(own["teams"]["nodes"], json!([{ "name": "Red" }, { "name": "Secret" }]));
}

#[tokio::test]
async fn anothers_workspaces_show_only_where_one_manages_access() {
    let Scene { server: _server, admin, ann, recon } = scene().await;
    let wanda = admin.invite("Wanda", "WORKSPACE_ADMIN").await;
    admin.grant(&recon, &wanda.id, "WRITE").await;
    admin.grant(&wanda.create_workspace("Own").await, &ann.id, "READ").await;
    let query = "query($id: ID) {
        user(id: $id) { workspaces { totalCount nodes { workspace { name } } } }
    }";
    assert_eq!(
        wanda.send(query, json!({ "id": ann.id })).await.ok()["workspaces"],
        json!({ "totalCount": 1, "nodes": [{ "workspace": { "name": "Own" } }] })
    );
}
