//! A vault always keeps an active person as Super Admin.

use super::*;

async fn set_role(client: &Client, user: &str, role: &str) -> Reply {
    change(client, "setGlobalRole", json!({ "user": user, "role": role })).await
}

#[tokio::test]
async fn a_service_account_or_a_deactivated_super_admin_does_not_count() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let robot = admin.create_service("Robot", "SUPER_ADMIN", &[]).await;
    let bob = admin.create_user("Bob").await;
    set_role(admin, &bob, "SUPER_ADMIN").await.ok();
    change(admin, "deactivateUser", json!({ "id": bob })).await.ok();
    for caller in [admin, &robot] {
        assert_eq!(set_role(caller, &admin.id, "WORKSPACE_ADMIN").await.code(), "LAST_SUPER_ADMIN");
        for mutation in ["deactivateUser", "deleteUser"] {
            assert_eq!(
                change(caller, mutation, json!({ "id": admin.id })).await.code(),
                "LAST_SUPER_ADMIN"
            );
        }
    }
    change(admin, "reactivateUser", json!({ "id": bob })).await.ok();
    assert_eq!(set_role(admin, &admin.id, "MEMBER").await.code(), "OK");
}

#[tokio::test]
async fn of_two_super_admins_demoted_at_once_one_stays() {
    let server = TestServer::start().await;
    let (root, replica) = (server.admin(), server.replica().await);
    let bob = root.invite("Bob", "SUPER_ADMIN").await;
    // Demoting each other, the slower one has lost the right to by the time that it is judged.
    let races = [(&bob.id, &root.id, "FORBIDDEN"), (&root.id, &bob.id, "LAST_SUPER_ADMIN")];
    for (by_root, by_bob, refusal) in races {
        for url in [server.url(), replica.url()].iter().cycle().take(12) {
            let there = bob.at(url);
            let (one, other) =
                tokio::join!(set_role(root, by_root, "MEMBER"), set_role(&there, by_bob, "MEMBER"));
            let mut codes = [one.code(), other.code()];
            codes.sort_unstable();
            assert_eq!(codes, [refusal, "OK"]);

            let demoted = if one.code() == "OK" { by_root } else { by_bob };
            let survivor = if *demoted == bob.id { root } else { &bob };
            let query = "{ users(filter: {globalRole: SUPER_ADMIN}) { nodes { id } } }";
            assert_eq!(survivor.query(query).await.ok()["nodes"], json!([{ "id": survivor.id }]));
            set_role(survivor, demoted, "SUPER_ADMIN").await.ok();
        }
    }
}
