//! Many vaults in one server.

use super::*;
use crate::support::ADMIN_EMAIL;

#[tokio::test]
async fn two_vaults_share_names_and_emails_and_nothing_else() {
    let Scene { server, admin, ann, recon } = scene().await;
    let red = admin.create_team("Red", &[&ann.id]).await;
    let ours = "{ vault { revision } auditEvents { totalCount } users { totalCount } }";
    let before = admin.query(ours).await.data();

    let theirs = server.add_vault("globex", ADMIN_EMAIL).await;
    assert_ne!(theirs.id, admin.id);
    let (workspace, team) =
        (theirs.create_workspace("Recon").await, theirs.create_team("Blue", &[]).await);
    for principal in [
        json!({ "user": ann.id }),
        json!({ "email": ann.email }),
        json!({ "team": red }),
        json!({ "teamName": "Red" }),
    ] {
        let input = json!({ "workspace": workspace, "principal": principal, "role": "READ" });
        assert_eq!(change(&theirs, "setGrant", input).await.code(), "NOT_FOUND");
    }
    let joined =
        change(&theirs, "addTeamMembers", json!({ "team": team, "users": [ann.id] })).await;
    assert_eq!(joined.code(), "NOT_FOUND");
    assert_eq!(check(&theirs, &theirs.id, Some(&recon), "VIEW_RUNS").await["allowed"], false);

    let query = "{
        users { nodes { id } } teams { nodes { id } } workspaces { nodes { id } }
        invitations { totalCount }
    }";
    let only = |id: &str| json!({ "nodes": [{ "id": id }] });
    let lists = json!({ "users": only(&theirs.id), "teams": only(&team), "workspaces": only(&workspace), "invitations": { "totalCount": 0 } });
    let replica = server.replica().await;
    for url in [server.url(), replica.url()] {
        assert_eq!(theirs.at(&url).query(query).await.data(), lists);
    }
    // Our Super Admin is no reason to let their last one go.
    let deleted = change(&theirs, "deleteUser", json!({ "id": theirs.id })).await;
    assert_eq!(deleted.code(), "LAST_SUPER_ADMIN");
    assert_eq!(admin.query(ours).await.data(), before);
}
