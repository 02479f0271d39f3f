use serde_json::{Value, json};

use super::{Scene, assert_refused, person, with};
use crate::support::ADMIN_EMAIL;
use crate::support::provider::CLIENT_ID;

fn root() -> Value {
    person("root", ADMIN_EMAIL)
}

#[tokio::test]
async fn the_callback_may_reach_another_replica_and_works_once() {
    let scene = Scene::new().await;
    let url = scene.server.url();
    let replica = scene
        .server
        .replica_with(&["--sso-trusted-origins", &scene.provider.url, "--public-url", &url])
        .await;
    let departure = scene.root.depart().await;
    let back = scene.provider.authorize(&departure.to, root());
    let signed_in = replica.anonymous().come_back(&back, &departure.cookie).await.unwrap();
    assert!(signed_in.client.at(&url).is_accepted().await);
    assert_refused(scene.root.come_back(&back, &departure.cookie).await, "invalid_grant");
}

#[tokio::test]
async fn an_answer_counts_only_in_the_browser_that_asked_and_in_time() {
    let scene = Scene::new().await;
    let (ours, theirs) = (scene.root.depart().await, scene.root.depart().await);
    let back = scene.provider.authorize(&ours.to, root());
    for cookie in ["", "grantline_sso=x.y", &theirs.cookie] {
        assert_refused(scene.root.come_back(&back, cookie).await, "another browser");
    }
    let mixed_up = format!("{back}&iss=https://other.example");
    assert_refused(
        scene.root.come_back(&mixed_up, &ours.cookie).await,
        "another identity provider",
    );
    for start in [&back, "/sso/acme/callback?"] {
        let denied = format!("{start}&error=access_denied");
        assert_refused(scene.root.come_back(&denied, &ours.cookie).await, "access_denied");
    }
    scene.server.advance(10 * 60);
    assert_refused(scene.root.come_back(&back, &ours.cookie).await, "took too long");
}

#[tokio::test]
async fn pkce_keeps_a_stolen_code_from_working_in_another_sign_in() {
    let scene = Scene::new().await;
    let (victim, thief) = (scene.root.depart().await, scene.root.depart().await);
    let [stolen, own] = [&victim, &thief].map(|one| scene.provider.authorize(&one.to, root()));
    let spliced =
        format!("{}&{}", stolen.split_once('&').unwrap().0, own.split_once('&').unwrap().1);
    assert_refused(scene.root.come_back(&spliced, &thief.cookie).await, "invalid_grant");
    scene.root.come_back(&own, &thief.cookie).await.unwrap();
}

#[tokio::test]
async fn a_token_for_another_sign_in_client_issuer_or_time_is_refused() {
    let scene = Scene::new().await;
    for (claim, value) in [
        ("nonce", json!("another")),
        ("aud", json!("another")),
        ("azp", json!("another")),
        ("iss", json!("https://other.example")),
        ("exp", json!(1_700_000_001)),
        ("sub", json!("")),
    ] {
        assert_refused(scene.sign_on(with(root(), claim, value)).await, "ID token is not valid");
    }
    scene.sign_on(with(root(), "aud", json!(["api", CLIENT_ID]))).await.unwrap();
}

#[tokio::test]
async fn a_key_counts_from_when_it_is_published_until_it_is_withdrawn() {
    let scene = Scene::new().await;
    for (signs_with, publishes, works) in
        [(1, vec![1], true), (2, vec![1], false), (2, vec![1, 2], true), (1, vec![2], false)]
    {
        scene.provider.settings().signs_with = signs_with;
        scene.provider.settings().publishes = publishes;
        assert_eq!(scene.sign_on(root()).await.is_ok(), works);
    }
}

#[tokio::test]
async fn an_issuer_that_ends_in_a_slash_works_however_it_is_typed() {
    let scene = Scene::new().await;
    let (url, issuer) = (&scene.provider.url, format!("{}/", scene.provider.url));
    scene.provider.settings().issuer = issuer.clone();
    for typed in [url, &issuer, &format!("{url}/.well-known/openid-configuration")] {
        let set = scene.root.set_provider(typed, json!({})).await.ok();
        assert_eq!(set["signInSettings"]["identityProvider"]["issuer"], issuer);
    }
    scene.sign_on(root()).await.unwrap();
}
