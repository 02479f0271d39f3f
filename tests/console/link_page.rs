//! The page behind invitation and reset links.

use reqwest::Method;
use serde_json::json;

use crate::support::{TestServer, text};

#[tokio::test]
async fn both_links_lead_to_a_page_that_loads_only_its_own_files() {
    let server = TestServer::start().await;
    let (admin, visitor) = (server.admin(), server.anonymous());
    let ann = admin.create_user("Ann").await;
    let links = [
        admin.mutate("inviteUser", json!({ "email": "bo@example.com" }), "url").await,
        admin.mutate("createPasswordReset", json!({ "id": ann }), "url").await,
    ];
    for link in links {
        let path = text(&link.ok()["url"]).replace(&server.url(), "");
        let response = visitor.request(Method::GET, &path).send().await.unwrap();
        let policy = response.headers()["content-security-policy"].to_str().unwrap();
        assert!(policy.starts_with("default-src 'none'") && !policy.contains("unsafe"));
        let page = response.text().await.unwrap();
        for (file, kind) in [("link-page.js", "text/javascript"), ("link-page.css", "text/css")] {
            assert!(page.contains(&format!("\"assets/{file}\"")));
            let served = visitor.request(Method::GET, &format!("/assets/{file}")).send().await;
            assert!(served.unwrap().headers()["content-type"].to_str().unwrap().starts_with(kind));
        }
    }
}
