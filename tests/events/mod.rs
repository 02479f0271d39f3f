//! What the server tells the outside world.

mod effects;
mod mail;
mod stream;
mod subscription;
mod webhook;

use serde_json::{Value, json};

use crate::support::Client;

async fn present(client: &Client) -> Value {
    client.query("{ eventCursor }").await.ok()
}

/// All the events after `cursor`, which moves to the last of them.
async fn read_on(client: &Client, cursor: &mut Value) -> Vec<Value> {
    let query = "query($after: String) {
        events(first: 200, after: $after) { nodes { id cursor type at revision data } pageInfo { hasNextPage } }
    }";
    let mut events = Vec::new();
    loop {
        let page = client.send(query, json!({ "after": cursor })).await.ok();
        events.extend(page["nodes"].as_array().unwrap().iter().cloned());
        if let Some(last) = events.last() {
            *cursor = last["cursor"].clone();
        }
        if page["pageInfo"]["hasNextPage"] == false {
            return events;
        }
    }
}

fn types(events: &[Value]) -> Vec<&str> {
    events.iter().map(|event| event["type"].as_str().unwrap()).collect()
}
