//! Which address a request counts as coming from, as the audit log shows it.

use serde_json::json;

use crate::support::wire::send;
use crate::support::{TestServer, text};

const PROXY: u8 = 2;
const STRANGER: u8 = 3;

async fn start() -> TestServer {
    TestServer::start_with(&["--trusted-proxies", "127.0.0.2/32,192.0.2.0/24"]).await
}

/// Of a request from 127.0.0.`peer` with these lines of `X-Forwarded-For`.
async fn audited_address(server: &TestServer, peer: u8, forwarded: &[&str]) -> String {
    let id = uuid::Uuid::now_v7().to_string();
    let query = format!(r#"mutation {{ createTeam(input: {{ name: "{id}" }}) {{ __typename }} }}"#);
    let mut request = server.admin().via_address(peer).post_graphql().header("x-request-id", &id);
    for line in forwarded {
        request = request.header("x-forwarded-for", *line);
    }
    send(request.json(&json!({ "query": query }))).await.ok();
    let latest = "{ auditEvents(first: 1) { nodes { address requestId } } }";
    let event = &server.admin().query(latest).await.ok()["nodes"][0];
    assert_eq!(event["requestId"], id);
    text(&event["address"])
}

#[tokio::test]
async fn a_client_cannot_choose_its_address() {
    let server = start().await;
    for (peer, forwarded, address) in [
        (STRANGER, &["198.51.100.1"][..], "127.0.0.3"),
        (PROXY, &["198.51.100.1, 203.0.113.9"], "203.0.113.9"),
        (PROXY, &["198.51.100.1", "203.0.113.9"], "203.0.113.9"),
        (PROXY, &["198.51.100.1, unknown"], "127.0.0.2"),
    ] {
        assert_eq!(audited_address(&server, peer, forwarded).await, address, "{forwarded:?}");
    }
}

#[tokio::test]
async fn trusted_proxies_are_seen_through() {
    let server = start().await;
    for (forwarded, address) in [
        (&["203.0.113.9, 192.0.2.2"][..], "203.0.113.9"),
        (&["203.0.113.9:4711, ::ffff:192.0.2.1"], "203.0.113.9"),
        (&["[2001:db8::1]:4711"], "2001:db8::1"),
        (&[], "127.0.0.2"),
    ] {
        assert_eq!(audited_address(&server, PROXY, forwarded).await, address, "{forwarded:?}");
    }
}
