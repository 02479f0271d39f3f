//! Authenticator apps, recovery codes, and a vault that requires them.

use futures_util::future::join_all;
use serde_json::json;

use crate::support::{ADMIN_EMAIL, Authenticator, PASSWORD, Person, SignIn, TestServer};

async fn enrolled() -> (TestServer, Person, Authenticator) {
    let server = TestServer::start().await;
    let ann = server.admin().invite("Ann", "MEMBER").await;
    let app = Authenticator::enrol(&server, &ann).await;
    (server, ann, app)
}

#[tokio::test]
async fn it_counts_once_confirmed_and_until_it_is_turned_off() {
    let server = TestServer::start().await;
    let ann = server.admin().invite("Ann", "MEMBER").await;
    let wrong = ann.mutate("startSecondFactor", json!({ "password": "not hers" }), "uri").await;
    assert_eq!(wrong.field(), "password");
    let app = Authenticator::scan(&ann).await;
    let elsewhere = ann.sign_in_as(&ann.email).await;
    ann.give_code("confirmSecondFactor", &app.code(&server), "__typename").await.ok();
    assert!(elsewhere.has_ended().await && ann.is_accepted().await);

    assert_eq!(ann.login(&ann.email, PASSWORD).await.code(), "SECOND_FACTOR_REQUIRED");
    assert_eq!(ann.login(&ann.email, "not hers").await.code(), "UNAUTHENTICATED");
    let code = app.next_code(&server);
    ann.login_with_code(&ann.email, &format!("{} {}", &code[..3], &code[3..])).await.ok();
    ann.give_code("disableSecondFactor", &app.next_code(&server), "__typename").await.ok();
    ann.login(&ann.email, PASSWORD).await.ok();
}

#[tokio::test]
async fn a_code_works_once_though_it_is_sent_to_two_replicas_at_once() {
    let (server, ann, app) = enrolled().await;
    let replica = server.replica().await;
    let clients = [server.anonymous(), replica.anonymous()];
    for code in [app.next_code(&server), app.recovery_codes[0].to_uppercase()] {
        let replies =
            join_all((0..4).map(|n| clients[n % 2].login_with_code(&ann.email, &code))).await;
        let mut codes: Vec<_> = replies.iter().map(|reply| reply.code()).collect();
        codes.sort_unstable();
        assert_eq!(codes, ["BAD_USER_INPUT", "BAD_USER_INPUT", "BAD_USER_INPUT", "OK"]);
    }
    let methods = ann.query("{ viewer { signInMethods { recoveryCodesLeft } } }").await.ok();
    assert_eq!(methods["signInMethods"]["recoveryCodesLeft"], 9);
    ann.give_code("renewRecoveryCodes", &app.recovery_codes[1], "__typename").await.ok();
    assert_eq!(ann.login_with_code(&ann.email, &app.recovery_codes[2]).await.field(), "code");
}

#[tokio::test]
async fn guessing_is_throttled_but_not_by_someone_without_the_password() {
    let (server, ann, app) = enrolled().await;
    for _ in 0..6 {
        let input = json!({ "email": ann.email, "password": "a guess", "code": "1" });
        assert_eq!(ann.mutate("login", input, "__typename").await.code(), "UNAUTHENTICATED");
    }
    ann.login_with_code(&ann.email, &app.next_code(&server)).await.ok();

    let guess = async || {
        for _ in 0..5 {
            assert_eq!(ann.login_with_code(&ann.email, "1").await.field(), "code");
        }
        assert_eq!(
            ann.login_with_code(&ann.email, &app.code(&server)).await.code(),
            "RATE_LIMITED"
        );
    };
    guess().await;
    ann.login_with_code(&ann.email, &app.next_code(&server)).await.ok();
    guess().await;
    ann.login_with_code(&ann.email, &app.recovery_codes[0]).await.ok();
}

#[tokio::test]
async fn a_reset_link_does_not_bypass_it() {
    let (server, ann, app) = enrolled().await;
    let new = "another long pass phrase 7";
    let token = server.admin().reset_link_for(&ann.id).await;
    assert_eq!(ann.reset_password(&token, new).await.code(), "SECOND_FACTOR_REQUIRED");
    let token = server.recover(&[&ann.email]).await;
    assert_eq!(ann.reset_password(&token, new).await.code(), "SECOND_FACTOR_REQUIRED");
    assert_eq!(ann.login(&ann.email, new).await.code(), "UNAUTHENTICATED");
    let input = json!({ "token": token, "newPassword": new, "code": app.next_code(&server) });
    ann.anonymous().mutate("resetPassword", input, "__typename").await.ok();
    assert_eq!(ann.login(&ann.email, new).await.code(), "SECOND_FACTOR_REQUIRED");
}

#[tokio::test]
async fn an_admin_or_the_operator_clears_one_that_is_lost() {
    let (server, ann, _) = enrolled().await;
    let root = ann.sign_in_as(ADMIN_EMAIL).await.client;
    root.act_on("clearSecondFactor", &ann.id).await.ok();
    assert!(!ann.is_accepted().await);
    ann.login(&ann.email, PASSWORD).await.ok();

    Authenticator::enrol(&server, &root).await;
    assert_eq!(root.act_on("clearSecondFactor", &server.admin().id).await.code(), "FORBIDDEN");
    let token = server.recover(&[ADMIN_EMAIL, "--clear-second-factor"]).await;
    root.reset_password(&token, PASSWORD).await.ok();
}

#[tokio::test]
async fn a_vault_that_requires_it_confines_a_sign_in_at_once_on_every_replica() {
    let server = TestServer::start().await;
    let (admin, replica) = (server.admin(), server.replica().await);
    let (ann, recon) = (admin.invite("Ann", "MEMBER").await, admin.create_workspace("Recon").await);
    admin.grant(&recon, &ann.id, "WRITE").await;
    let there = ann.at(&replica.url());
    let query = "{ secondFactorDue viewer { workspaces { totalCount } } }";
    let free = json!({ "secondFactorDue": false, "viewer": { "workspaces": { "totalCount": 1 } } });
    let confined =
        json!({ "secondFactorDue": true, "viewer": { "workspaces": { "totalCount": 0 } } });
    assert_eq!(there.query(query).await.data(), free);
    there.query("{ workspaces { totalCount } }").await.ok();

    let root = admin.sign_in_as(ADMIN_EMAIL).await.client;
    root.mutate("updateSignInSettings", json!({ "requireSecondFactor": true }), "__typename")
        .await
        .ok();
    assert_eq!(there.query(query).await.data(), confined);
    let refused = there.query("{ workspaces { totalCount } }").await;
    assert!(refused.code() == "FORBIDDEN" && refused.message().contains("second factor"));
    let refused = there.mutate("createApiToken", json!({ "name": "way round" }), "secret").await;
    assert!(refused.code() == "FORBIDDEN" && refused.message().contains("second factor"));
    let input = json!({ "email": ann.email, "password": PASSWORD });
    let login = there
        .mutate("login", input, "accessToken refreshToken user { workspaces { totalCount } }")
        .await;
    assert_eq!(login.ok()["user"]["workspaces"]["totalCount"], 0);
    assert_eq!(SignIn::of(&there, &login).client.query(query).await.data(), confined);

    let app = Authenticator::enrol(&server, &ann).await;
    assert_eq!(there.query(query).await.data(), free);
    ann.give_code("disableSecondFactor", &app.next_code(&server), "__typename").await.ok();
    assert_eq!(there.query(query).await.data(), confined);
}
