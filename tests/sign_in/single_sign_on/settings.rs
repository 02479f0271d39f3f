use serde_json::json;
use tokio::net::TcpListener;

use super::{Scene, person};
use crate::support::provider::CLIENT_SECRET;
use crate::support::{ADMIN_EMAIL, Client, PASSWORD, Reply, SignIn, TestServer};

async fn require(client: &Client, on: bool) -> Reply {
    client.mutate("updateSignInSettings", json!({ "requireSingleSignOn": on }), "__typename").await
}

#[tokio::test]
async fn requiring_it_closes_every_way_by_password_but_the_operators() {
    let scene = Scene::new().await;
    let ann = scene.root.invite("Ann", "MEMBER").await;
    let (invitation, reset) = (
        scene.root.invitation_for("bo@example.com").await,
        scene.root.reset_link_for(&ann.id).await,
    );
    assert_eq!(require(&scene.root, true).await.code(), "CONFLICT");
    let root = scene.sign_on(person("root", ADMIN_EMAIL)).await.unwrap().client;
    require(&root, true).await.ok();

    assert!(
        !ann.is_accepted().await
            && root.is_accepted().await
            && scene.server.admin().is_accepted().await
    );
    for refused in [
        ann.login(&ann.email, PASSWORD).await,
        ann.login("nobody@example.com", "anything").await,
        ann.accept_invitation(&invitation).await,
        ann.reset_password(&reset, PASSWORD).await,
    ] {
        assert_eq!(refused.code(), "FORBIDDEN");
        assert!(refused.message().contains("requires single sign-on"), "{}", refused.body);
    }
    assert_eq!(
        ann.anonymous().query("{ signInOptions { password } }").await.ok()["password"],
        false
    );
    assert_eq!(
        root.query("mutation { removeIdentityProvider { __typename } }").await.code(),
        "CONFLICT"
    );
    let other_client = json!({ "issuer": scene.provider.url, "clientId": "another" });
    assert_eq!(
        root.mutate("setIdentityProvider", other_client, "__typename").await.code(),
        "CONFLICT"
    );

    let token = scene.server.recover(&[ADMIN_EMAIL]).await;
    let back_in = SignIn::of(&ann, &ann.reset_password(&token, PASSWORD).await).client;
    require(&back_in, false).await.ok();
    ann.login(&ann.email, PASSWORD).await.ok();
}

#[tokio::test]
async fn removing_the_provider_ends_its_sign_ins_and_links_and_its_secret_was_never_shown() {
    let scene = Scene::new().await;
    let through_provider = scene.sign_on(person("root", ADMIN_EMAIL)).await.unwrap();
    scene.root.query("mutation { removeIdentityProvider { __typename } }").await.ok();
    assert!(through_provider.has_ended().await);
    scene.configure(json!({})).await;
    scene.sign_on(person("another subject", ADMIN_EMAIL)).await.unwrap();
    let events =
        scene.root.query("{ auditEvents { nodes { before after } } }").await.ok().to_string();
    assert!(events.contains(&scene.provider.url) && !events.contains(CLIENT_SECRET));
}

#[tokio::test]
async fn the_server_goes_to_no_private_or_plain_address_that_the_operator_did_not_list() {
    let scene = Scene::new().await;
    let private = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let port = private.local_addr().unwrap().port();
    for origin in [
        "http://127.0.0.1",
        "https://127.0.0.1",
        "https://localhost",
        "https://2130706433",
        "https://[::ffff:127.0.0.1]",
    ] {
        let url = format!("{origin}:{port}");
        let reply = scene.root.set_provider(&url, json!({})).await;
        assert!(
            reply.field() == "issuer" && reply.message().contains("--sso-trusted-origins"),
            "{}",
            reply.body
        );
        for endpoint in ["jwks_uri", "token_endpoint", "userinfo_endpoint"] {
            scene.provider.settings().discovery = json!({ endpoint: url });
            let reply = scene.root.set_provider(&scene.provider.url, json!({})).await;
            assert!(
                reply.message().contains("--sso-trusted-origins"),
                "{endpoint}: {}",
                reply.body
            );
        }
    }
    let reached = private.into_std().unwrap().accept();
    assert_eq!(reached.unwrap_err().kind(), std::io::ErrorKind::WouldBlock);
}

#[tokio::test]
async fn a_provider_that_never_answers_is_given_up_on() {
    let silent = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("http://{}", silent.local_addr().unwrap());
    let server = TestServer::start_with(&["--sso-trusted-origins", &url]).await;
    let root = server.admin().sign_in_as(ADMIN_EMAIL).await.client;
    let reply = root.set_provider(&url, json!({})).await;
    assert!(reply.field() == "issuer" && reply.message().contains("timed out"), "{}", reply.body);
}
