//! The rules of the access model, one scene at a time.

mod expiry;
mod last_owner;
mod last_super_admin;
mod names;
mod reasons;
mod roles;
mod vaults;
mod visibility;

use serde_json::{Value, json};

use crate::support::{Client, Person, Reply, TestServer};

/// A vault in which Ann, a Member, is the only Owner of the workspace Recon.
struct Scene {
    server: TestServer,
    admin: Person,
    ann: Person,
    recon: String,
}

async fn scene() -> Scene {
    let server = TestServer::start().await;
    let admin = server.admin().clone();
    let mut ann = admin.invite("Ann", "MEMBER").await;
    // A token outlives moves of the clock.
    ann.client = ann.create_token(Value::Null).await;
    let recon = admin.create_workspace("Recon").await;
    admin.grant(&recon, &ann.id, "OWNER").await;
    revoke(&admin, &recon, &admin.id).await.ok();
    Scene { server, admin, ann, recon }
}

async fn change(client: &Client, mutation: &str, input: Value) -> Reply {
    client.mutate(mutation, input, "__typename").await
}

fn principal(id: &str) -> Value {
    if id.starts_with("team_") { json!({ "team": id }) } else { json!({ "user": id }) }
}

async fn grant(
    client: &Client,
    workspace: &str,
    id: &str,
    role: &str,
    until: Option<&str>,
) -> Reply {
    let input = json!({ "workspace": workspace, "principal": principal(id), "role": role, "expiresAt": until });
    change(client, "setGrant", input).await
}

async fn revoke(client: &Client, workspace: &str, id: &str) -> Reply {
    change(client, "revokeGrant", json!({ "workspace": workspace, "principal": principal(id) }))
        .await
}

async fn check(client: &Client, user: &str, workspace: Option<&str>, permission: &str) -> Value {
    let query = "query($input: CheckInput!) {
        check(input: $input) { allowed role reason sources { kind role team { name } } }
    }";
    let input = json!({ "user": user, "workspace": workspace, "permission": permission });
    client.send(query, json!({ "input": input })).await.ok()
}

/// The caller's role in Recon, or null.
async fn own_role(client: &Client) -> Value {
    client.query(r#"{ workspace(name: "Recon") { viewerRole } }"#).await.ok()["viewerRole"].clone()
}

async fn ownerless(admin: &Client) -> Value {
    admin.query("{ workspaces(filter: {ownerless: true}) { totalCount } }").await.ok()["totalCount"]
        .clone()
}
