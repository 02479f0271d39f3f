//! The console's pages and files, or the page that stands in for them.

use reqwest::Method;

use crate::support::TestServer;
use crate::support::wire::{Exchange, send};

async fn get(server: &TestServer, path: &str) -> Exchange {
    send(server.anonymous().request(Method::GET, path).header("accept", "text/html,*/*")).await
}

#[tokio::test]
async fn no_page_hides_a_missing_route_or_file() {
    let server = TestServer::empty(&[]).await;
    for path in ["/graphql/", "/files/a/b", "/reports", "/assets/gone.js", "/index.html", "/maps"] {
        assert_eq!(get(&server, path).await.code(), "NOT_FOUND", "{path}");
    }
}

#[cfg(not(console_built))]
#[tokio::test]
async fn without_the_console_the_first_page_says_how_to_get_it() {
    assert!(get(&TestServer::empty(&[]).await, "/").await.text.contains("install Node.js"));
}

#[cfg(console_built)]
#[tokio::test]
async fn pages_have_a_strict_policy_and_follow_the_public_url() {
    let server = TestServer::empty(&["--public-url", "https://example.com/access/"]).await;
    let mut nonces = std::collections::HashSet::new();
    for path in
        ["/", "/people/", "/invitation", "/roles/test", "/webhooks", "/workspaces/wsp_1/runs"]
    {
        let page = get(&server, path).await;
        let policy = page.header("content-security-policy");
        assert!(policy.starts_with("default-src 'none'") && !policy.contains("unsafe"), "{path}");
        let nonce = policy.split_once("'nonce-").unwrap().1.trim_end_matches('\'');
        assert!(page.text.contains(nonce) && nonces.insert(nonce.to_owned()));
        assert!(page.text.contains(r#"<base href="/access/""#));
        assert_eq!(page.header("cache-control"), "no-store");
    }
}

#[cfg(console_built)]
#[tokio::test]
async fn assets_are_kept_for_ever_and_compressed_on_request() {
    let server = TestServer::empty(&[]).await;
    let page = get(&server, "/").await.text;
    let script =
        page.split('"').find(|part| part.contains("assets/index") && part.ends_with(".js"));
    let path = script.unwrap().trim_start_matches('.');
    for (accepted, encoding) in [("br, gzip", "gzip"), ("gzip;q=0", ""), ("identity", "")] {
        let request = server.anonymous().request(Method::GET, path);
        let file = send(request.header("accept-encoding", accepted)).await;
        assert_eq!(file.header("content-encoding"), encoding);
        assert!(file.header("content-type").starts_with("text/javascript"));
        assert!(file.header("cache-control").ends_with("immutable"));
    }
}
