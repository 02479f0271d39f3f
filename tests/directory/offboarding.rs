//! Deactivating, reactivating and deleting a user.

use serde_json::json;

use crate::support::{PASSWORD, TestServer, each};

#[tokio::test]
async fn deactivation_denies_everything_and_reactivation_restores_only_roles_and_teams() {
    let server = TestServer::start().await;
    let (admin, replica) = (server.admin(), server.replica().await);
    let (ann, recon) = (admin.invite("Ann", "MEMBER").await, admin.create_workspace("Recon").await);
    admin.grant(&recon, &ann.id, "READ").await;
    admin.grant(&recon, &admin.create_team("Red", &[&ann.id]).await, "WRITE").await;
    let (session, script) = (ann.sign_in_as(&ann.email).await, ann.create_token(json!(null)).await);
    let link = admin.reset_link_for(&ann.id).await;
    let check = "query($user: ID, $in: ID) {
        check(input: {user: $user, workspace: $in, permission: EDIT_FILES}) { allowed sources { kind } }
    }";
    let decision = async || admin.send(check, json!({ "user": ann.id, "in": recon })).await.ok();
    let before = decision().await;
    assert_eq!(before["allowed"], true);
    // The replica caches these, and hears nothing more until she is active again.
    let cached = [script.at(&replica.url()), session.client.at(&replica.url())];
    assert!(cached[0].is_accepted().await && cached[1].is_accepted().await);

    admin.act_on("deactivateUser", &ann.id).await.ok();
    assert!(session.has_ended().await && !script.is_accepted().await);
    assert_eq!(ann.login(&ann.email, PASSWORD).await.code(), "UNAUTHENTICATED");
    assert_eq!(decision().await, json!({ "allowed": false, "sources": [] }));
    let invited = admin.mutate("inviteUser", json!({ "email": ann.email }), "token").await;
    assert_eq!(invited.code(), "CONFLICT");
    assert_eq!(admin.act_on("createPasswordReset", &ann.id).await.code(), "CONFLICT");

    admin.act_on("reactivateUser", &ann.id).await.ok();
    assert_eq!(decision().await, before);
    assert!(session.has_ended().await && !script.is_accepted().await);
    assert!(!cached[0].is_accepted().await && !cached[1].is_accepted().await);
    assert_eq!(ann.reset_password(&link, PASSWORD).await.code(), "NOT_FOUND");
    assert!(ann.sign_in_as(&ann.email).await.client.is_accepted().await);
}

#[tokio::test]
async fn the_links_that_an_admin_handed_out_end_with_their_rights() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let member = admin.create_user("Member").await;
    let unrelated = admin.invitation_for("kept@example.com").await;
    for mutation in ["deactivateUser", "deleteUser", "setGlobalRole"] {
        let leaver = admin.invite(mutation, "SUPER_ADMIN").await;
        let invitation = leaver.invitation_for("friend@example.com").await;
        let reset = leaver.reset_link_for(&member).await;
        let input = match mutation {
            "setGlobalRole" => json!({ "user": leaver.id, "role": "WORKSPACE_ADMIN" }),
            _ => json!({ "id": leaver.id }),
        };
        admin.mutate(mutation, input, "__typename").await.ok();
        assert_eq!(admin.accept_invitation(&invitation).await.code(), "NOT_FOUND", "{mutation}");
        assert_eq!(admin.reset_password(&reset, PASSWORD).await.code(), "NOT_FOUND", "{mutation}");
    }
    admin.accept_invitation(&unrelated).await.ok();
}

#[tokio::test]
async fn deletion_keeps_the_audit_trail_and_what_they_made() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let ann = admin.invite("Ann", "WORKSPACE_ADMIN").await;
    let recon = ann.create_workspace("Recon").await;
    ann.grant(&recon, &admin.create_user("Bob").await, "READ").await;
    let (session, script) = (ann.sign_in_as(&ann.email).await, ann.create_token(json!(null)).await);
    assert!(script.is_accepted().await);

    admin.act_on("deleteUser", &ann.id).await.ok();
    assert!(session.has_ended().await && !script.is_accepted().await);
    assert_eq!(ann.login(&ann.email, PASSWORD).await.code(), "UNAUTHENTICATED");
    let query = "query($ann: ID!, $recon: ID) {
        node(id: $ann) { id }
        workspace(id: $recon) { grants { nodes { role grantedBy { id } } } }
        auditEvents(filter: {actor: $ann, workspace: $recon}) { nodes { actorName } }
    }";
    let replica = server.replica().await;
    let left = replica.admin().send(query, json!({ "ann": ann.id, "recon": recon })).await.data();
    assert_eq!(left["node"], json!(null));
    assert_eq!(
        left["workspace"]["grants"]["nodes"],
        json!([{ "role": "READ", "grantedBy": null }])
    );
    assert_eq!(each(&left["auditEvents"], "actorName"), ["Ann", "Ann"]);

    let namesake = admin.invite("Ann", "MEMBER").await;
    assert_eq!(namesake.query("{ workspaces { totalCount } }").await.ok()["totalCount"], 0);
}
