//! SIGKILL at random moments. `GRANTLINE_TEST_KILLS` says how often.

use std::collections::BTreeSet;
use std::time::Duration;

use futures_util::future::join_all;
use serde_json::{Value, json};
use tokio::sync::Notify;

use super::{all, audited_names};
use crate::support::{Client, Installation, Process, TestDatabase, setting, text};

const WRITERS: usize = 6;

/// Each kind of change takes several rows in several tables.
fn change(writer: usize, name: &str) -> Value {
    let file = json!({
        "version": 1,
        "users": [{ "email": format!("{name}-a@example.com") }, { "email": format!("{name}-b@example.com") }],
        "teams": [{ "name": name, "members": [format!("{name}-a@example.com"), format!("{name}-b@example.com")] }],
    });
    let (field, kind, input) = match writer % 3 {
        0 => ("createWorkspace", "CreateWorkspaceInput", json!({ "name": name })),
        1 => ("createModule", "CreateDefinitionInput", json!({ "name": name, "definition": {} })),
        _ => ("applyAccess", "ApplyAccessInput", json!({ "document": file.to_string() })),
    };
    let query = format!("mutation($input: {kind}!) {{ {field}(input: $input) {{ __typename }} }}");
    json!({ "query": query, "variables": { "input": input } })
}

/// Writes until the server is gone, and returns the names that it acknowledged.
async fn write(admin: &Client, round: u64, writer: usize, under_way: &Notify) -> Vec<String> {
    let mut acknowledged = Vec::new();
    loop {
        let name = format!("r{round}-w{writer}-n{}", acknowledged.len());
        let request = admin.post_graphql().json(&change(writer, &name));
        let answer = async { request.send().await?.json::<Value>().await };
        let Ok(answer) = answer.await else { return acknowledged };
        assert_eq!(answer.get("errors"), None);
        acknowledged.push(name);
        under_way.notify_one();
    }
}

#[tokio::test]
async fn every_acknowledged_change_is_there_and_none_is_half_done() {
    let installation = Installation::new().await;
    let mut acknowledged = BTreeSet::new();
    let kills = setting("KILLS").unwrap_or(4);
    for round in 0..kills {
        let (process, admin) = installation.serve(&[]).await;
        let under_way = Notify::new();
        let writers = join_all((0..WRITERS).map(|n| write(&admin, round, n, &under_way)));
        let killer = async {
            under_way.notified().await;
            tokio::time::sleep(Duration::from_micros(fastrand::u64(..250_000))).await;
            process.kill().await;
        };
        acknowledged.extend(tokio::join!(writers, killer).0.into_iter().flatten());
    }

    let (_process, admin) = installation.serve(&[]).await;
    // Waits for the vault's lock, and so for a commit that a dead server left under way.
    admin.mutate("updateVault", json!({ "name": "Alive" }), "__typename").await.ok();
    let mut stored = audited_names(&admin, "workspaces", "createWorkspace").await;
    for workspace in all(&admin, "workspaces", "", "name grants { totalCount }").await {
        assert_eq!(workspace["grants"]["totalCount"], 1, "{workspace}");
    }
    stored.extend(audited_names(&admin, "modules", "createModule").await);
    for module in all(&admin, "modules", "", "name versions { totalCount }").await {
        assert_eq!(module["versions"]["totalCount"], 1, "{module}");
    }
    let teams = all(&admin, "teams", "", "name members { totalCount }").await;
    assert!(teams.iter().all(|team| team["members"]["totalCount"] == 2), "{teams:?}");
    assert_eq!(all(&admin, "users", "", "id").await.len(), 1 + 2 * teams.len());
    let applied = all(&admin, "auditEvents", r#"filter: { action: "applyAccess" }"#, "id").await;
    // One for each of the two users, the team, its members and the file as a whole.
    assert_eq!(applied.len(), 5 * teams.len());
    stored.extend(teams.iter().map(|team| text(&team["name"])));
    assert_eq!(acknowledged.difference(&stored).next(), None, "an acknowledged change is lost");

    // The past is rebuilt from the change log, and the present from the tables.
    let last = admin.query("{ auditEvents(first: 1) { nodes { at } } }").await.ok();
    let (as_of, cell) = (format!("asOf: {}", last["nodes"][0]["at"]), "userId workspaceId role");
    let present = all(&admin, "accessReport", "", cell).await;
    assert_eq!(all(&admin, "accessReport", &as_of, cell).await, present);
    println!("{kills} kills, {} changes acknowledged, {} stored", acknowledged.len(), stored.len());
}

#[tokio::test]
async fn a_first_start_that_is_killed_leaves_nothing_in_the_way() {
    for _ in 0..setting("KILLS").unwrap_or(4) {
        let database = TestDatabase::new().await;
        let serve = || {
            let mut command = database.grantline(&[]);
            if !database.is_postgres() {
                command.env_remove("GRANTLINE_SECRET_KEY");
            }
            command
        };
        let mut first = serve().stdout(std::process::Stdio::null()).spawn().unwrap();
        tokio::time::sleep(Duration::from_micros(fastrand::u64(..120_000))).await;
        first.kill().await.unwrap();
        let token = Process::start(&mut serve()).await.word_after("Set-up token: ").await;
        assert!(token.starts_with("grl_setup_"), "{token}");
    }
}
