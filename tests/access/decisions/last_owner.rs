//! A grant change never takes a workspace's last lasting Owner.

use super::*;

#[tokio::test]
async fn the_only_owner_cannot_be_lowered_removed_or_given_an_expiry() {
    let Scene { server, admin, ann, recon } = scene().await;
    let soon = server.in_seconds(3600);
    for caller in [&ann, &admin] {
        assert_eq!(grant(caller, &recon, &ann.id, "READ", None).await.code(), "LAST_OWNER");
        assert_eq!(grant(caller, &recon, &ann.id, "OWNER", Some(&soon)).await.code(), "LAST_OWNER");
        assert_eq!(revoke(caller, &recon, &ann.id).await.code(), "LAST_OWNER");
    }
    server.advance(7200);
    assert_eq!(own_role(&ann).await, "OWNER");
}

#[tokio::test]
async fn a_deactivated_or_expiring_owner_and_an_empty_team_do_not_count() {
    let Scene { server, admin, ann, recon } = scene().await;
    let (bob, cy) = (admin.create_user("Bob").await, admin.create_user("Cy").await);
    let team = admin.create_team("Red", &[]).await;
    admin.grant(&recon, &bob, "OWNER").await;
    admin.grant(&recon, &team, "OWNER").await;
    grant(&admin, &recon, &cy, "OWNER", Some(&server.in_seconds(3600))).await.ok();
    change(&admin, "deactivateUser", json!({ "id": bob })).await.ok();
    assert_eq!(revoke(&ann, &recon, &ann.id).await.code(), "LAST_OWNER");

    change(&admin, "addTeamMembers", json!({ "team": team, "users": [cy] })).await.ok();
    assert_eq!(revoke(&ann, &recon, &ann.id).await.code(), "OK");
}

#[tokio::test]
async fn offboarding_goes_through_and_leaves_the_workspace_listed_as_ownerless() {
    let Scene { server: _server, admin, ann, recon } = scene().await;
    let mut heir = ann.id.clone();
    for mutation in ["deactivateUser", "deleteUser", "removeTeamMembers", "deleteTeam"] {
        let user = admin.create_user(mutation).await;
        let team = admin.create_team(mutation, &[&user]).await;
        admin.grant(&recon, &team, "OWNER").await;
        revoke(&admin, &recon, &std::mem::replace(&mut heir, team.clone())).await.ok();
        assert_eq!(ownerless(&admin).await, 0);
        let input = match mutation {
            "removeTeamMembers" => json!({ "team": team, "users": [user] }),
            "deleteTeam" => json!({ "id": team }),
            _ => json!({ "id": user }),
        };
        change(&admin, mutation, input).await.ok();
        assert_eq!(ownerless(&admin).await, 1, "{mutation}");
    }
}

#[tokio::test]
async fn of_two_owners_who_leave_at_once_one_stays() {
    let Scene { server, admin, ann, recon } = scene().await;
    let (replica, bob) = (server.replica().await, admin.invite("Bob", "MEMBER").await);
    for url in [server.url(), replica.url()].iter().cycle().take(20) {
        admin.grant(&recon, &ann.id, "OWNER").await;
        admin.grant(&recon, &bob.id, "OWNER").await;
        let there = bob.at(url);
        let (one, other) = tokio::join!(
            revoke(&ann, &recon, &ann.id),
            grant(&there, &recon, &bob.id, "READ", None)
        );
        let mut codes = [one.code(), other.code()];
        codes.sort_unstable();
        assert_eq!(codes, ["LAST_OWNER", "OK"]);
        assert_eq!(ownerless(&admin).await, 0);
    }
}
