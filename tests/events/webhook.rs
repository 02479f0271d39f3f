use serde_json::{Value, json};
use tokio::net::TcpListener;

use crate::support::{Client, DAY, Installation, Receiver, TestServer, eventually, text};

async fn scene() -> (TestServer, Receiver) {
    let receiver = Receiver::start().await;
    (TestServer::start_with(&["--webhook-trusted-origins", &receiver.url]).await, receiver)
}

/// Its ID and its secret.
async fn hook(client: &Client, url: &str, types: &[&str]) -> (String, String) {
    let made = client
        .mutate("createWebhook", json!({ "url": url, "types": types }), "secret webhook { id }")
        .await
        .ok();
    (text(&made["webhook"]["id"]), text(&made["secret"]))
}

/// Waits until the deliveries, newest first, have these statuses and numbers of attempts.
async fn log_becomes(client: &Client, id: &str, expected: &[(&str, u64)]) -> Value {
    let mut log = Value::Null;
    eventually(&format!("the log is {expected:?}"), async || {
        let fields = "deliveries { nodes { status attempts responseStatus error event { id } } }";
        log = client.read("Webhook", id, fields).await["deliveries"]["nodes"].take();
        let all = log.as_array().unwrap().iter();
        all.map(|it| (it["status"].as_str().unwrap(), it["attempts"].as_u64().unwrap()))
            .eq(expected.iter().copied())
    })
    .await;
    log
}

#[tokio::test]
async fn two_replicas_post_the_chosen_events_in_order_and_signed() {
    let (server, mut receiver) = scene().await;
    let other = server.replica_with(&["--webhook-trusted-origins", &receiver.url]).await;
    let (id, secret) =
        hook(server.admin(), &format!("{}/in/a-secret-path", receiver.url), &["team.created"])
            .await;
    server.add_tenant("other").await.create_team("Theirs", &[]).await;
    for n in 0..10 {
        [&server, &other][n % 2].admin().create_team(&n.to_string(), &[&server.admin().id]).await;
    }
    log_becomes(server.admin(), &id, &[("DELIVERED", 1); 10]).await;
    for n in 0..10 {
        let post = receiver.next().await;
        assert!(
            post.is_signed_with(&secret)
                && post.body["id"] == post.headers["webhook-id"].to_str().unwrap()
        );
        let told = json!([post.body["type"], post.body["vault"], post.body["data"]["name"]]);
        assert_eq!(told, json!(["team.created", "acme", n.to_string()]));
    }
    assert!(receiver.is_drained());

    let audit = server
        .admin()
        .query("{ auditEvents(first: 500) { nodes { action targetName after } } }")
        .await
        .ok()
        .to_string();
    assert!(
        audit.contains("createWebhook")
            && !audit.contains("a-secret-path")
            && !audit.contains(&secret)
    );
}

#[tokio::test]
async fn a_failure_holds_the_rest_back_until_it_is_given_up_and_it_can_be_sent_again() {
    let (server, mut receiver) = scene().await;
    let admin = server.admin();
    let (id, _) = hook(admin, &receiver.url, &["team.created"]).await;
    receiver.answer_with(307);
    admin.create_team("First", &[]).await;
    admin.create_team("Second", &[]).await;
    // The first retry comes by itself.
    let log = log_becomes(admin, &id, &[("PENDING", 0), ("PENDING", 2)]).await;
    assert_eq!((&log[1]["responseStatus"], &log[1]["error"]), (&json!(307), &Value::Null));
    server.advance(3 * DAY);
    log_becomes(admin, &id, &[("FAILED", 1), ("FAILED", 3)]).await;

    receiver.answer_with(200);
    admin
        .mutate(
            "redeliverEvent",
            json!({ "webhook": id, "event": log[1]["event"]["id"] }),
            "__typename",
        )
        .await
        .ok();
    log_becomes(admin, &id, &[("FAILED", 1), ("DELIVERED", 4)]).await;
    for name in ["First", "First", "First", "Second", "First"] {
        assert_eq!(receiver.next().await.body["data"]["name"], name);
    }
    assert!(receiver.is_drained(), "a redirect was followed");
}

#[tokio::test]
async fn the_queue_outlives_a_killed_server() {
    let (server, mut receiver) = scene().await;
    let (id, secret) = hook(server.admin(), &receiver.url, &["team.created"]).await;
    let (installation, url) = (Installation::left_by(server).await, receiver.url.clone());
    let (process, admin) = installation.serve(&["--webhook-trusted-origins", &url]).await;
    receiver.answer_with(500);
    admin.create_team("Red", &[]).await;
    log_becomes(&admin, &id, &[("PENDING", 1)]).await;
    process.kill().await;

    receiver.answer_with(200);
    let _running = installation.serve(&["--webhook-trusted-origins", &url]).await;
    let (first, again) = (receiver.next().await, receiver.next().await);
    assert!(again.body == first.body && again.is_signed_with(&secret));
}

#[tokio::test]
async fn a_receiver_that_never_answers_holds_up_no_other() {
    let (silent, mut receiver) =
        (TcpListener::bind("127.0.0.1:0").await.unwrap(), Receiver::start().await);
    let silent_url = format!("http://{}", silent.local_addr().unwrap());
    let server = TestServer::start_with(&[
        "--webhook-trusted-origins",
        &format!("{silent_url},{}", receiver.url),
    ])
    .await;
    let (stuck, _) = hook(server.admin(), &silent_url, &["team.created"]).await;
    hook(server.admin(), &receiver.url, &["team.created"]).await;
    server.admin().create_team("Red", &[]).await;
    let connection = silent.accept().await.unwrap();
    server.admin().create_team("Blue", &[]).await;
    for name in ["Red", "Blue"] {
        assert_eq!(receiver.next().await.body["data"]["name"], name);
    }
    log_becomes(server.admin(), &stuck, &[("PENDING", 0), ("PENDING", 0)]).await;
    drop(connection);
    assert!(
        log_becomes(server.admin(), &stuck, &[("PENDING", 0), ("PENDING", 1)]).await[1]["error"]
            .is_string()
    );
}

#[tokio::test]
async fn the_old_secret_signs_too_for_a_day() {
    let (server, mut receiver) = scene().await;
    let admin = server.admin();
    let (id, old) = hook(admin, &receiver.url, &["team.created"]).await;
    let new = text(
        &admin.mutate("rotateWebhookSecret", json!({ "id": id }), "secret").await.ok()["secret"],
    );
    for (name, old_signs) in [("Red", true), ("Blue", false)] {
        admin.create_team(name, &[]).await;
        let post = receiver.next().await;
        assert_eq!((post.is_signed_with(&new), post.is_signed_with(&old)), (true, old_signs));
        log_becomes(admin, &id, &[("DELIVERED", 1); 2][..if old_signs { 1 } else { 2 }]).await;
        server.advance(DAY);
    }
}

#[tokio::test]
async fn only_public_https_or_a_trusted_origin_is_reached() {
    let (server, receiver) = scene().await;
    let (admin, untrusted) = (server.admin(), Receiver::start().await);
    let port = untrusted.url.rsplit(':').next().unwrap();
    for (input, words) in [
        (json!({ "url": untrusted.url }), "--webhook-trusted-origins"),
        (json!({ "url": format!("https://127.0.0.1:{port}") }), "not a public address"),
        (json!({ "url": format!("https://localhost:{port}") }), "not a public address"),
        (json!({ "url": receiver.url.replace("//", "//me:pass@") }), "no password"),
        (json!({ "url": "hooks" }), "Write `url` like"),
        (json!({ "url": receiver.url, "types": ["acess.changed"] }), r#"mean "access.changed""#),
        (json!({ "url": receiver.url, "types": [] }), "at least one"),
    ] {
        let reply = admin.mutate("createWebhook", input, "secret").await;
        assert!(
            reply.code() == "BAD_USER_INPUT" && reply.message().contains(words),
            "{:#}",
            reply.body
        );
    }
    // Trust is judged again at each attempt.
    let (id, _) = hook(admin, &receiver.url, &["team.created"]).await;
    let installation = Installation::left_by(server).await;
    let (_process, admin) = installation.serve(&[]).await;
    admin.create_team("Red", &[]).await;
    let log = log_becomes(&admin, &id, &[("PENDING", 1)]).await;
    assert!(text(&log[0]["error"]).contains("--webhook-trusted-origins"));
    assert!(receiver.is_drained() && untrusted.is_drained());
}

#[tokio::test]
async fn the_operators_hears_of_every_vault_up_to_its_deletion_and_no_vault_sees_it() {
    let (server, mut receiver) = scene().await;
    let (operator, admin) = (server.operator(), server.admin());
    let (id, _) =
        hook(&operator, &receiver.url, &["vault.created", "vault.deleted", "team.created"]).await;
    admin.create_team("Red", &[]).await;
    server.add_tenant("other").await;
    operator.mutate("deleteVault", json!({ "slug": "other" }), "deletedId").await.ok();
    for told in [["acme", "team.created"], ["other", "vault.created"], ["other", "vault.deleted"]] {
        let post = receiver.next().await;
        assert_eq!(json!([post.body["vault"], post.body["type"]]), json!(told));
    }
    for outsider in [admin.client.clone(), operator.in_vault("acme")] {
        assert_eq!(outsider.query("{ webhooks { totalCount } }").await.ok()["totalCount"], 0);
        assert_eq!(outsider.act_on("deleteWebhook", &id).await.code(), "NOT_FOUND");
    }
    assert_eq!(server.decider().act_on("deleteWebhook", &id).await.code(), "FORBIDDEN");
    assert_eq!(operator.in_vault("").act_on("deleteWebhook", &id).await.code(), "NOT_FOUND");
    operator.act_on("deleteWebhook", &id).await.ok();
}
