//! Routes, asked of a live server by a Super Admin. A line of `routes.txt` has a method and a path,
//! and `succeeds` if the bare request does. Any other must at least reach a handler.

use super::{assert_kept, recorded};
use crate::support::TestServer;
use crate::support::wire::send;

async fn broken(released: &str) -> Vec<String> {
    let server = TestServer::start().await;
    let ask = |method: &str, path: &str| {
        let request = server.admin().request(method.parse().unwrap(), path);
        // With one ID, the answers for all unknown paths are alike.
        send(request.header("x-request-id", "release"))
    };
    let unrouted = [ask("GET", "/no/route").await.text, ask("GET", "/scim/v2/no/route").await.text];
    let mut broken = Vec::new();
    for line in released.lines() {
        let (method, path, succeeds) = match line.split(' ').collect::<Vec<_>>()[..] {
            [method, path] => (method, path, false),
            [method, path, "succeeds"] => (method, path, true),
            _ => panic!("not a route: {line}"),
        };
        let answer = ask(method, path).await;
        let kept = match answer.status {
            200..300 => true,
            405 | 500.. => false,
            _ => !succeeds && !unrouted.contains(&answer.text),
        };
        if !kept {
            broken.push(format!("{method} {path}: {}", answer.status));
        }
    }
    broken
}

#[tokio::test]
async fn released_routes_are_served() {
    for released in recorded("routes.txt") {
        assert_kept(&broken(&released).await);
    }
}

#[tokio::test]
async fn a_route_that_is_gone_is_noticed() {
    let released = "GET /healthz succeeds\nGET /scim/v2/Users/ID\nGET /gone\nPUT /scim/v2/Gone/ID\n\
        DELETE /healthz\nGET /reports/gone succeeds\nGET /reports/users?format=gone succeeds";
    let expected = [
        "GET /gone: 404",
        "PUT /scim/v2/Gone/ID: 404",
        "DELETE /healthz: 405",
        "GET /reports/gone: 404",
        "GET /reports/users?format=gone: 400",
    ];
    assert_eq!(broken(released).await, expected);
}
