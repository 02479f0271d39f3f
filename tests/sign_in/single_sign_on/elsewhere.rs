//! Against a provider that others wrote.

use reqwest::Method;
use serde_json::json;

use crate::support::{ADMIN_EMAIL, Client, TestServer, each, wire};

#[tokio::test]
#[ignore = "needs oidc-provider-mock, which .ci/steps/65-identity.sh starts"]
async fn oidc_provider_mock_signs_someone_up() {
    let issuer = std::env::var("GRANTLINE_TEST_OIDC_ISSUER").unwrap();
    let provider = Client::new(&issuer);
    let claims = json!({ "email": "Ann@example.com", "email_verified": true, "name": "Ann", "groups": ["red"] });
    assert_eq!(
        wire::send(provider.request(Method::PUT, "/users/ann").json(&claims)).await.status,
        204
    );

    let server = TestServer::start_with(&["--sso-trusted-origins", &issuer]).await;
    let root = server.admin().sign_in_as(ADMIN_EMAIL).await.client;
    let mappings = json!([{ "group": "red", "team": root.create_team("Red", &[]).await }]);
    let options = json!({ "signUpDomains": ["example.com"], "groupMappings": mappings });
    root.set_provider(&issuer, options).await.ok();

    let departure = root.depart().await;
    let form = provider.request(Method::POST, departure.to.strip_prefix(&issuer).unwrap());
    let answer = wire::send(form.form(&[("sub", "ann")])).await;
    let ann = root.come_back(answer.header("location"), &departure.cookie).await.unwrap().client;
    let viewer = ann.query("{ viewer { email teams { nodes { name } } } }").await.ok();
    assert_eq!(viewer["email"], "Ann@example.com");
    assert_eq!(each(&viewer["teams"], "name"), ["Red"]);
}
