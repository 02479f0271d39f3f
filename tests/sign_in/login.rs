//! Access tokens, refresh tokens, and listing and ending sign-ins.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use reqwest::Method;
use sea_orm::{EntityTrait, PaginatorTrait};
use serde_json::{Value, json};

use crate::support::{ADMIN_EMAIL, DAY, PASSWORD, SignIn, TestServer, each, text};

fn decode(part: &str) -> Value {
    serde_json::from_slice(&URL_SAFE_NO_PAD.decode(part).unwrap()).unwrap()
}

fn encode(part: &Value) -> String {
    URL_SAFE_NO_PAD.encode(part.to_string())
}

#[tokio::test]
async fn a_jwt_names_no_role_and_lasts_exactly_15_minutes() {
    let server = TestServer::start().await;
    let session = server.anonymous().login(" ROOT@Example.com ", PASSWORD).await.ok();
    let jwt = text(&session["accessToken"]);
    let claims = decode(jwt.split('.').nth(1).unwrap());
    let mut names: Vec<_> = claims.as_object().unwrap().keys().collect();
    names.sort();
    assert_eq!(names, ["exp", "iat", "sid", "sub", "vault"]);
    assert_eq!(claims["sub"], server.admin().id);
    let expiry = claims["exp"].as_i64().unwrap();
    assert_eq!(expiry - claims["iat"].as_i64().unwrap(), 900);
    let stated = chrono::DateTime::parse_from_rfc3339(&text(&session["expiresAt"])).unwrap();
    assert_eq!(stated.timestamp(), expiry);

    let client = server.anonymous().with_token(&jwt);
    server.advance(870);
    assert!(client.is_accepted().await);
    server.advance((expiry - server.clock.now().seconds()).try_into().unwrap());
    let late = client.query("{ viewer { id } }").await;
    assert_eq!(late.code(), "UNAUTHENTICATED");
    assert!(late.message().contains("refreshSession"), "{late:?}");
    // A client that always sends its JWT can still sign in.
    client.login(ADMIN_EMAIL, PASSWORD).await.ok();
}

#[tokio::test]
async fn only_a_jwt_that_this_server_signed_is_accepted() {
    let (server, elsewhere) = (TestServer::start().await, TestServer::start().await);
    let signed_in = server.anonymous().sign_in_as(ADMIN_EMAIL).await;
    let jwt = signed_in.client.token.clone().unwrap();
    let [header, claims, signature] = jwt.split('.').collect::<Vec<_>>().try_into().unwrap();
    let mut longer = decode(claims);
    longer["exp"] = json!(longer["exp"].as_i64().unwrap() + 1);
    for refused in [
        format!("{header}.{}.{signature}", encode(&longer)),
        format!("{}.{claims}.", encode(&json!({ "alg": "none", "typ": "JWT" }))),
        format!("{header}.{claims}."),
        elsewhere.anonymous().sign_in_as(ADMIN_EMAIL).await.client.token.unwrap(),
        signed_in.refresh_token.clone(),
    ] {
        assert!(!signed_in.client.with_token(&refused).is_accepted().await, "{refused}");
    }
    assert!(signed_in.client.is_accepted().await);
}

#[tokio::test]
async fn two_tabs_that_refresh_at_once_both_stay_signed_in() {
    let server = TestServer::start().await;
    let first = server.anonymous().sign_in_as(ADMIN_EMAIL).await;
    server.advance(900);
    let replies = tokio::join!(first.refresh(), first.refresh());
    server.advance(60);
    for reply in [replies.0, replies.1] {
        let tab = SignIn::of(&first.client, &reply);
        assert_ne!(tab.refresh_token, first.refresh_token);
        assert!(tab.client.is_accepted().await);
        tab.refresh().await.ok();
    }
}

#[tokio::test]
async fn a_refresh_token_replayed_after_the_grace_ends_that_sign_in_only() {
    let server = TestServer::start().await;
    let first = server.anonymous().sign_in_as(ADMIN_EMAIL).await;
    let other = server.anonymous().sign_in_as(ADMIN_EMAIL).await;
    let second = SignIn::of(&first.client, &first.refresh().await);
    assert!(second.client.is_accepted().await);
    // A use within the grace does not lengthen it.
    server.advance(15);
    first.refresh().await.ok();
    server.advance(16);

    assert_eq!(first.refresh().await.code(), "UNAUTHENTICATED");
    assert!(second.has_ended().await);
    assert!(other.client.is_accepted().await);
    let log =
        "{ auditEvents(filter: {action: \"refreshSession\", allowed: false}) { totalCount } }";
    assert_eq!(server.admin().query(log).await.ok()["totalCount"], 1);
}

#[tokio::test]
async fn a_sign_in_ends_after_30_days_however_often_it_is_refreshed() {
    let server = TestServer::start().await;
    let first = server.anonymous().sign_in_as(ADMIN_EMAIL).await;
    server.advance(30 * DAY - 60);
    let last = SignIn::of(&first.client, &first.refresh().await);
    server.advance(60);
    assert!(last.has_ended().await);

    server.anonymous().sign_in_as(ADMIN_EMAIL).await;
    let listed = server.admin().query("{ viewer { sessions { totalCount } } }").await.ok();
    assert_eq!(listed["sessions"]["totalCount"], 1);
    server.server.stop().await.unwrap();
    let db = server.database.connect().await;
    assert_eq!(entity::refresh_token::Entity::find().count(&db).await.unwrap(), 1);
}

#[tokio::test]
async fn a_user_lists_their_sign_ins_and_ends_one() {
    let server = TestServer::start().await;
    let ann = server.admin().invite("Ann", "MEMBER").await;
    let bob = server.admin().invite("Bob", "MEMBER").await;
    let login = "mutation($in: LoginInput!) { login(input: $in) { accessToken refreshToken } }";
    let input = json!({ "in": { "email": ann.email, "password": PASSWORD } });
    let request = server.anonymous().via_address(7).request(Method::POST, "/graphql");
    let request = request.header("user-agent", "Phone/1");
    let response = request.json(&json!({ "query": login, "variables": input })).send().await;
    let body: Value = response.unwrap().json().await.unwrap();
    let phone = ann.with_token(&text(&body["data"]["login"]["accessToken"]));

    let list = "{ viewer { sessions { nodes { id current address userAgent } } } }";
    let sessions = &ann.query(list).await.ok()["sessions"];
    assert_eq!(each(sessions, "current"), [false, true]);
    assert_eq!(each(sessions, "address"), ["127.0.0.7", "127.0.0.1"]);
    assert_eq!(sessions["nodes"][0]["userAgent"], "Phone/1");

    let id = text(&sessions["nodes"][0]["id"]);
    assert_eq!(bob.act_on("endSession", &id).await.code(), "NOT_FOUND");
    assert!(phone.is_accepted().await);
    ann.act_on("endSession", &id).await.ok();
    assert!(!phone.is_accepted().await);
    assert_eq!(each(&ann.query(list).await.ok()["sessions"], "current"), [true]);
}

#[tokio::test]
async fn logout_ends_the_sign_in_at_once_on_every_replica() {
    let server = TestServer::start().await;
    let replica = server.replica().await;
    let session = server.anonymous().sign_in_as(ADMIN_EMAIL).await;
    let there = session.client.at(&replica.url());
    assert!(there.is_accepted().await);

    let both = r#"mutation { logout { deletedId } createTeam(input: {name: "X"}) { __typename } }"#;
    let reply = session.client.query(both).await;
    assert!(reply.body["data"]["logout"]["deletedId"].is_string());
    assert_eq!(reply.code(), "UNAUTHENTICATED");
    assert!(session.has_ended().await);
    assert!(!there.is_accepted().await);
    assert_eq!(server.admin().query("mutation { logout { deletedId } }").await.code(), "FORBIDDEN");
}
