//! From an empty server to a script that can do just what its role allows.

use serde_json::json;

use crate::support::{ADMIN_EMAIL, PASSWORD, TestServer};

#[tokio::test]
async fn an_invited_person_can_do_just_what_their_team_was_granted() {
    let server = TestServer::start().await;
    let admin = server.admin();
    assert_eq!(server.anonymous().login(ADMIN_EMAIL, PASSWORD).await.ok()["user"]["id"], admin.id);
    let ann = admin.invite("Ann", "MEMBER").await;
    let (team, recon) =
        (admin.create_team("Red", &[&ann.id]).await, admin.create_workspace("Recon").await);
    admin.grant(&recon, &team, "EXECUTE").await;

    let script = ann.create_token(json!(null)).await;
    let check = "query($in: ID, $may: Permission!) {
        check(input: {workspace: $in, permission: $may}) { allowed reason }
    }";
    assert_eq!(
        script.send(check, json!({ "in": recon, "may": "EXECUTE_WORKFLOWS" })).await.ok(),
        json!({
            "allowed": true,
            "reason": "Ann has the EXECUTE_WORKFLOWS permission in \"Recon\" through the EXECUTE role granted to team \"Red\".",
        })
    );
    let renamed = script
        .mutate("updateWorkspace", json!({ "id": recon, "name": "X" }), "workspace { id }")
        .await;
    assert_eq!(renamed.code(), "FORBIDDEN");

    let log = admin.query("{ auditEvents(first: 1) { nodes { action allowed actorName } } }").await;
    let denial = json!({ "action": "updateWorkspace", "allowed": false, "actorName": "Ann" });
    assert_eq!(log.ok()["nodes"], json!([denial]));
}

#[tokio::test]
async fn the_set_up_token_works_once() {
    let server = TestServer::empty(&[]).await;
    let (client, token) =
        (server.anonymous(), server.server.set_up_token().await.unwrap().unwrap());
    let set_up = |token: &str, slug: &str| {
        let input =
            json!({ "token": token, "slug": slug, "email": ADMIN_EMAIL, "password": PASSWORD });
        client.mutate("setUpVault", input, "user { name globalRole }")
    };
    assert_eq!(set_up("grl_setup_wrong", "acme").await.code(), "UNAUTHENTICATED");

    let (one, other) = tokio::join!(set_up(&token, "one"), set_up(&token, "other"));
    let (won, lost) = if one.code() == "OK" { (one, other) } else { (other, one) };
    assert_eq!(won.ok()["user"], json!({ "name": "root", "globalRole": "SUPER_ADMIN" }));
    assert_eq!(lost.code(), "FORBIDDEN");
    assert_eq!(server.server.set_up_token().await.unwrap(), None);
}
