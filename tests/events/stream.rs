use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::{present, read_on, types};
use crate::support::{TestServer, eventually, text};

#[tokio::test]
async fn it_tells_what_happened_and_who_lost_what_through_a_team() {
    let server = TestServer::start().await;
    let (admin, mut cursor) = (server.admin(), Value::Null);
    assert_eq!(
        types(&read_on(admin, &mut cursor).await),
        ["vault.created", "user.created", "access.changed"]
    );
    let (ann, recon) = (admin.create_user("Ann").await, admin.create_workspace("Recon").await);
    let red = admin.create_team("Red", &[&ann]).await;
    admin.grant(&recon, &ann, "READ").await;
    admin.grant(&recon, &red, "EXECUTE").await;

    cursor = present(admin).await;
    admin
        .mutate("removeTeamMembers", json!({ "team": red, "users": [ann] }), "__typename")
        .await
        .ok();
    let events = read_on(admin, &mut cursor).await;
    assert_eq!(types(&events), ["team.member_removed", "access.changed"]);
    assert_eq!(
        events[1]["data"],
        json!({
            "userId": ann, "userKey": null, "workspaceId": recon, "resource": null, "role": "READ",
            "gained": [], "lost": ["EXECUTE_WORKFLOWS"], "conditional": [],
        })
    );
    assert_eq!(events[1]["revision"], admin.query("{ vault { revision } }").await.ok()["revision"]);

    admin.act_on("deleteTeam", &red).await.ok();
    assert_eq!(admin.act_on("deactivateUser", &admin.id).await.code(), "LAST_SUPER_ADMIN");
    admin.act_on("deactivateUser", &ann).await.ok();
    assert_eq!(
        types(&read_on(admin, &mut cursor).await),
        ["team.deleted", "user.deactivated", "access.changed", "access.changed"]
    );
}

#[tokio::test]
async fn an_expiry_is_told_once_though_two_replicas_see_it_and_before_any_later_change() {
    let server = TestServer::start().await;
    let (admin, _other) = (server.admin(), server.replica().await);
    let (ann, recon) = (admin.create_user("Ann").await, admin.create_workspace("Recon").await);
    let grant_for_an_hour = async || {
        let input = json!({ "workspace": recon, "principal": { "user": ann }, "role": "READ", "expiresAt": server.in_seconds(3600) });
        admin.mutate("setGrant", input, "__typename").await.ok();
    };
    grant_for_an_hour().await;
    let (mut cursor, mut events) = (present(admin).await, Vec::new());
    server.advance(3600);
    eventually("the expiry is told", async || {
        events.extend(read_on(admin, &mut cursor).await);
        !events.is_empty()
    })
    .await;
    grant_for_an_hour().await;
    server.advance(3600);
    grant_for_an_hour().await;
    events.extend(read_on(admin, &mut cursor).await);
    let shifts = events.iter().filter(|event| event["type"] == "access.changed");
    let roles: Vec<_> = shifts.map(|event| event["data"]["role"].as_str()).collect();
    assert_eq!(roles, [None, Some("READ"), None, Some("READ")]);
}

#[tokio::test]
async fn a_reader_beside_writers_on_two_replicas_gets_each_event_once() {
    let server = TestServer::start().await;
    let other = server.replica().await;
    let write = async |server: &TestServer, name: &str| {
        for n in 0..15 {
            server
                .admin()
                .create("createTeam", json!({ "name": format!("{name}{n}") }), "team")
                .await;
        }
    };
    let (mut cursor, mut seen) = (present(server.admin()).await, Vec::new());
    let read = eventually("every team is told", async || {
        seen.extend(read_on(other.admin(), &mut cursor).await);
        seen.len() >= 45
    });
    tokio::join!(write(&server, "a"), write(&other, "b"), write(&server, "c"), read);
    let names: BTreeSet<_> = seen.iter().map(|event| text(&event["data"]["name"])).collect();
    assert_eq!((seen.len(), names.len()), (45, 45));
    assert!(seen.is_sorted_by_key(|event| text(&event["revision"]).parse::<u64>().unwrap()));
}

#[tokio::test]
async fn a_change_with_very_many_effects_says_to_read_again() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let emails: Vec<_> = (0..400).map(|n| format!("u{n}@example.com")).collect();
    let users: Value = emails.iter().map(|email| json!({ "email": email })).collect();
    let mut cursor = present(admin).await;
    let mut apply = async |mut file: Value| {
        file["version"] = json!(1);
        admin
            .mutate("applyAccess", json!({ "document": file.to_string() }), "changeCount")
            .await
            .ok();
        read_on(admin, &mut cursor).await
    };
    assert_eq!(apply(json!({ "users": users })).await.len(), 800);
    apply(json!({ "teams": [{ "name": "All", "members": emails }] })).await;
    let places = ["A", "B", "C"]
        .map(|name| json!({ "name": name, "grants": [{ "team": "All", "role": "owner" }] }));
    assert_eq!(types(&apply(json!({ "workspaces": places })).await), ["vault.resync"]);
}

#[tokio::test]
async fn a_cursor_that_is_not_of_this_stream_is_refused() {
    let server = TestServer::start().await;
    let (admin, other) = (server.admin(), server.add_tenant("other").await);
    let of_a_user =
        admin.query("{ users { pageInfo { endCursor } } }").await.ok()["pageInfo"]["endCursor"]
            .take();
    for (after, code) in [
        (present(admin).await, "OK"),
        (present(&other).await, "EXPIRED"),
        (of_a_user, "BAD_USER_INPUT"),
        (json!("?"), "BAD_USER_INPUT"),
    ] {
        let reply =
            admin.query(&format!("{{ events(after: {after}) {{ nodes {{ type }} }} }}")).await;
        assert_eq!(reply.code(), code);
    }
}

#[tokio::test]
async fn a_cursor_from_before_a_restore_is_refused_and_skips_nothing() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let (mut kept, backup) = (present(admin).await, server.database.back_up().await);
    admin.create_team("Lost", &[]).await;
    let lost = present(admin).await;
    server.database.restore(&backup).await;
    admin.create_team("New", &[]).await;
    let reply = admin.query(&format!("{{ events(after: {lost}) {{ nodes {{ type }} }} }}")).await;
    assert_eq!(reply.code(), "EXPIRED");
    assert_eq!(read_on(admin, &mut kept).await[0]["data"]["name"], "New");
}
