//! What a preview keeps from a caller who sees only part of the vault.

use serde_json::{Value, json};

use crate::support::{Client, TestServer};

async fn preview(client: &Client, change: Value) -> Value {
    let query = "query($change: ChangeInput!) { preview(change: $change) {
        complete effects { userId userName userEmail workspaceName before after }
    } }";
    client.send(query, json!({ "change": change })).await.ok()
}

#[tokio::test]
async fn an_owner_learns_nothing_of_people_whom_they_only_name() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let (owner, hidden) = (admin.invite("Olga", "MEMBER").await, admin.create_user("Hidden").await);
    admin.create_team("Red", &[&hidden]).await;
    let workspace = admin.create_workspace("Recon").await;
    admin.grant(&workspace, &owner.id, "OWNER").await;
    let state = "{ vault { revision } auditEvents { totalCount } }";
    let before = admin.query(state).await.data();
    let grant =
        |to| json!({ "setGrant": { "workspace": workspace, "principal": to, "role": "READ" } });

    let to_team = grant(json!({ "teamName": "Red" }));
    assert_eq!(preview(&owner, to_team.clone()).await, json!({ "complete": false, "effects": [] }));
    assert_eq!(preview(admin, to_team).await["effects"][0]["userName"], "Hidden");
    let seen = preview(&owner, grant(json!({ "email": "hidden@example.com" }))).await;
    assert_eq!(seen["effects"][0]["after"], "READ");
    assert!(!seen.to_string().contains("Hidden") && !seen.to_string().contains(&hidden), "{seen}");
    assert_eq!(admin.query(state).await.data(), before);
}

#[tokio::test]
async fn a_token_that_manages_only_teams_sees_no_workspace() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let team = admin.create_team("Red", &[&admin.create_user("Ann").await]).await;
    admin.grant(&admin.create_workspace("Recon").await, &team, "READ").await;
    let token = admin.create_token(json!({ "permissions": ["MANAGE_TEAMS"] })).await;
    let change = json!({ "deleteTeam": { "id": team } });
    assert_eq!(preview(&token, change.clone()).await, json!({ "complete": false, "effects": [] }));
    assert_eq!(preview(admin, change).await["effects"][0]["before"], "READ");
}
