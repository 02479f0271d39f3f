//! The promises hold when processes die, disks fill up and clients misbehave.

mod crash;
mod flood;
mod full_disk;
mod interrupted;
mod slow;

use std::collections::BTreeSet;

use sea_orm::{ConnectionTrait, DatabaseTransaction, TransactionTrait};
use serde_json::{Value, json};

use crate::support::{Client, TestDatabase, text};

/// Keeps every mutation waiting until it is dropped.
async fn hold_writers(database: &TestDatabase) -> DatabaseTransaction {
    let held = database.connect().await.begin().await.unwrap();
    let lock = match database.is_postgres() {
        true => "LOCK TABLE audit_events IN EXCLUSIVE MODE",
        false => "UPDATE vaults SET name = name",
    };
    held.execute_unprepared(lock).await.unwrap();
    held
}

/// The nodes of every page of `field`, with its other `arguments`.
async fn all(client: &Client, field: &str, arguments: &str, selection: &str) -> Vec<Value> {
    let query = format!(
        "query($after: String) {{ {field}(first: 200, after: $after {arguments}) {{
            nodes {{ {selection} }} pageInfo {{ hasNextPage endCursor }} }} }}"
    );
    let (mut nodes, mut after) = (Vec::new(), Value::Null);
    loop {
        let mut page = client.send(&query, json!({ "after": after })).await.ok();
        nodes.append(page["nodes"].as_array_mut().unwrap());
        if page["pageInfo"]["hasNextPage"] == false {
            return nodes;
        }
        after = page["pageInfo"]["endCursor"].take();
    }
}

/// The names of the things in `list`, having checked that each has exactly one event of `action`
/// and that no event lacks its thing.
async fn audited_names(client: &Client, list: &str, action: &str) -> BTreeSet<String> {
    let sorted = |nodes: Vec<Value>| {
        let mut names: Vec<_> = nodes.iter().map(|node| text(&node["name"])).collect();
        names.sort();
        names
    };
    let names = sorted(all(client, list, "", "name").await);
    let filter = format!(r#"filter: {{ action: "{action}" }}"#);
    assert_eq!(names, sorted(all(client, "auditEvents", &filter, "name: targetName").await));
    names.into_iter().collect()
}
