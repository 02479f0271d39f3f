//! The past stands still: commits are dated in order, and a period that was reported never changes.

use std::collections::BTreeSet;
use std::time::Duration;

use grantline::harness::Clock;
use serde_json::{Value, json};

use crate::support::{Client, TestServer, each, text};

async fn events(client: &Client, filter: Value) -> Vec<Value> {
    let query = "query($filter: AuditFilter) {
        auditEvents(filter: $filter, first: 500) { nodes { id at action targetName } } }";
    let mut page = client.send(query, json!({ "filter": filter })).await.ok();
    page["nodes"].as_array_mut().unwrap().drain(..).rev().collect()
}

async fn losers(client: &Client, from: &str, to: &str) -> Vec<Value> {
    let query = format!(
        "{{ accessChanges(from: {from:?}, to: {to:?}, first: 500) {{ nodes {{ userId }} }} }}"
    );
    each(&client.query(&query).await.ok(), "userId")
}

fn instant(value: &Value) -> chrono::DateTime<chrono::FixedOffset> {
    chrono::DateTime::parse_from_rfc3339(&text(value)).unwrap()
}

/// A second server, whose clock is two seconds behind the first one's.
async fn with_slow_replica() -> (TestServer, TestServer) {
    let server = TestServer::start().await;
    server.advance(2);
    let replica = TestServer::on(server.database.clone(), Clock::default(), &[]).await;
    (server, replica)
}

#[tokio::test(flavor = "multi_thread")]
async fn adjoining_windows_show_every_removal_once() {
    let (server, replica) = with_slow_replica().await;
    let (admin, other) = (server.admin(), server.admin().at(&replica.url()));
    let recon = admin.create_workspace("Recon").await;
    let mut users = Vec::new();
    for number in 0..40 {
        users.push(admin.create_user(&format!("u{number}")).await);
        admin.grant(&recon, &users[number], "READ").await;
    }

    let mut from = server.in_seconds(0);
    let revoke = async |client: &Client, users: &[String]| {
        for user in users {
            let input = json!({ "workspace": recon, "principal": { "user": user } });
            client.mutate("revokeGrant", input, "deletedId").await.ok();
            client.create_token(json!(null)).await;
        }
    };
    let writing = async { tokio::join!(revoke(admin, &users[..20]), revoke(&other, &users[20..])) };
    let mut writing = std::pin::pin!(writing);
    let (mut windows, mut done) = (Vec::new(), false);
    while !done {
        let window = async {
            let to = server.in_seconds(0);
            let logged = events(admin, json!({ "since": from, "until": to })).await;
            (from.clone(), to.clone(), losers(admin, &from, &to).await, logged)
        };
        let window = tokio::select! {
            _ = &mut writing => { done = true; None }
            window = window => Some(window),
        };
        if let Some(window) = window {
            from = window.1.clone();
            windows.push(window);
        }
    }
    let to = server.in_seconds(1);
    let logged = events(admin, json!({ "since": from, "until": to })).await;
    windows.push((from.clone(), to.clone(), losers(admin, &from, &to).await, logged));

    let mut seen: Vec<_> = windows.iter().flat_map(|window| &window.2).map(text).collect();
    seen.sort();
    assert_eq!(seen, users);
    let logged: Vec<_> = windows.iter().flat_map(|window| window.3.clone()).collect();
    assert_eq!(logged.len(), 80);
    assert_eq!(logged, events(admin, json!({ "since": windows[0].0 })).await);
    assert!(logged.is_sorted_by(|a, b| instant(&a["at"]) < instant(&b["at"])));
    for (from, to, lost, logged) in &windows {
        assert_eq!(&losers(&other, from, to).await, lost);
        assert_eq!(&events(&other, json!({ "since": from, "until": to })).await, logged);
    }
}

#[tokio::test]
async fn a_replica_whose_clock_is_behind_cannot_write_into_a_reported_period() {
    let (server, replica) = with_slow_replica().await;
    let (admin, other) = (server.admin(), server.admin().at(&replica.url()));
    let at = text(&admin.query("{ accessSnapshot { at } }").await.ok()["at"]);
    other.create_workspace("Later").await;
    let query = format!("{{ accessSnapshot(asOf: {at:?}) {{ workspaces {{ totalCount }} }} }}");
    for client in [admin, &other] {
        assert_eq!(client.query(&query).await.ok()["workspaces"]["totalCount"], 0);
        assert_eq!(events(client, json!({ "since": at })).await[0]["targetName"], "Later");
    }
    let future = format!("{{ accessSnapshot(asOf: {:?}) {{ at }} }}", server.in_seconds(60));
    assert_eq!(admin.query(&future).await.code(), "BAD_USER_INPUT");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_long_apply_is_dated_at_its_commit() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let (recon, ann) = (admin.create_workspace("Recon").await, admin.create_user("Ann").await);
    admin.grant(&recon, &ann, "READ").await;
    let mut users = vec![json!({ "email": "ann@example.com", "active": false })];
    users.extend((0..3000).map(|number| json!({ "email": format!("u{number}@example.com") })));
    let input = json!({ "document": json!({ "version": 1, "users": users }).to_string() });

    let check = format!(
        "{{ check(input: {{user: {ann:?}, workspace: {recon:?}, permission: VIEW_RUNS}}) {{ allowed }} }}"
    );
    // Each jump of the clock stands for time that the apply has taken.
    let watch = async {
        let mut allowed_at = Vec::new();
        loop {
            let at = server.in_seconds(0);
            if admin.query(&check).await.ok()["allowed"] == false {
                return allowed_at;
            }
            allowed_at.push(at);
            tokio::time::sleep(Duration::from_millis(20)).await;
            server.advance(1);
        }
    };
    let (applied, allowed_at) = tokio::join!(admin.mutate("applyAccess", input, "revision"), watch);
    applied.ok();

    let event = events(admin, json!({ "target": ann, "action": "deactivateUser" })).await.remove(0);
    // The database's own commit comes after any date that it could hold.
    let undated =
        allowed_at.iter().filter(|at| instant(&json!(at)) > instant(&event["at"])).count();
    assert!(undated * 4 <= allowed_at.len(), "{undated} of {} checks", allowed_at.len());
    let members = async |at: &str| {
        let query = format!("{{ accessReport(asOf: {at:?}) {{ nodes {{ userId }} }} }}");
        BTreeSet::from_iter(each(&admin.query(&query).await.ok(), "userId").iter().map(text))
    };
    let just_before = (instant(&event["at"]) - Duration::from_micros(1)).to_rfc3339();
    assert!(members(&just_before).await.contains(&ann));
    assert!(!members(&text(&event["at"])).await.contains(&ann));
    let window =
        |side: &str| json!({ "target": ann, "action": "deactivateUser", side: event["at"] });
    assert_eq!(events(admin, window("since")).await, std::slice::from_ref(&event));
    assert!(events(admin, window("until")).await.is_empty());
}
