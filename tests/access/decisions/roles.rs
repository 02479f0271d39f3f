//! Where a role comes from, and what it allows.

use super::*;

#[tokio::test]
async fn direct_read_and_team_write_is_write_listed_once_with_both_sources() {
    let Scene { server: _server, admin, recon, .. } = scene().await;
    let bob = admin.invite("Bob", "MEMBER").await;
    admin.grant(&recon, &bob.id, "READ").await;
    admin.grant(&recon, &admin.create_team("Red", &[&bob.id]).await, "WRITE").await;
    let query = "{ viewer { workspaces { nodes { role sources { kind role team { name } } } } } }";
    let sources = json!([
        { "kind": "TEAM_GRANT", "role": "WRITE", "team": { "name": "Red" } },
        { "kind": "DIRECT_GRANT", "role": "READ", "team": null },
    ]);
    assert_eq!(
        bob.query(query).await.ok()["workspaces"]["nodes"],
        json!([{ "role": "WRITE", "sources": sources }])
    );
}

#[tokio::test]
async fn joining_and_leaving_a_team_show_on_the_next_request_to_any_replica() {
    let Scene { server, admin, recon, .. } = scene().await;
    let (replica, bob) = (server.replica().await, admin.invite("Bob", "MEMBER").await);
    let team = admin.create_team("Red", &[]).await;
    admin.grant(&recon, &team, "EXECUTE").await;
    for client in [bob.client.clone(), bob.at(&replica.url())] {
        assert_eq!(own_role(&client).await, Value::Null);
        for (mutation, role) in
            [("addTeamMembers", json!("EXECUTE")), ("removeTeamMembers", Value::Null)]
        {
            change(&admin, mutation, json!({ "team": team, "users": [bob.id] })).await.ok();
            assert_eq!(own_role(&client).await, role);
        }
    }
}

#[tokio::test]
async fn teams_do_not_nest_and_hold_no_global_role() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let (red, blue) = (admin.create_team("Red", &[]).await, admin.create_team("Blue", &[]).await);
    let nested = change(admin, "addTeamMembers", json!({ "team": red, "users": [blue] })).await;
    let promoted =
        change(admin, "setGlobalRole", json!({ "user": red, "role": "SUPER_ADMIN" })).await;
    assert_eq!([nested.code(), promoted.code()], ["NOT_FOUND"; 2]);
}

#[tokio::test]
async fn deleting_a_workspace_takes_the_permission_and_the_owner_role() {
    let Scene { server: _server, admin, ann, recon } = scene().await;
    let wanda = admin.invite("Wanda", "WORKSPACE_ADMIN").await;
    admin.grant(&recon, &wanda.id, "WRITE").await;
    let own = wanda.create_workspace("Own").await;
    let cases = [
        (&ann, None, false),
        (&ann, Some(&*recon), false),
        (&wanda, None, true),
        (&wanda, Some(&*recon), false),
        (&wanda, Some(&*own), true),
        (&admin, Some(&*recon), true),
    ];
    for (person, workspace, allowed) in cases {
        assert_eq!(
            check(person, &person.id, workspace, "DELETE_WORKSPACES").await["allowed"],
            allowed
        );
        if let Some(id) = workspace {
            let reply = change(person, "deleteWorkspace", json!({ "id": id })).await;
            assert_eq!(reply.code(), if allowed { "OK" } else { "FORBIDDEN" });
        }
    }
}
