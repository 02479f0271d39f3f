use serde_json::{Value, json};

use super::{present, read_on};
use crate::support::{Installation, TestServer, WebSocket};

#[tokio::test]
async fn it_hears_another_replica_and_resumes_from_a_cursor() {
    let server = TestServer::start().await;
    let (admin, other) = (server.admin(), server.replica().await);
    let decider = other.decider().in_vault("acme");
    let mut cursor = present(admin).await;
    let mut socket = WebSocket::follow(&decider, &cursor).await;
    admin.create_team("Red", &[]).await;
    let first = socket.reply().await.ok();
    assert_eq!((&first["type"], &first["data"]["name"]), (&json!("team.created"), &json!("Red")));
    drop(socket);

    let users: Value = (0..120).map(|n| json!({ "email": format!("u{n}@example.com") })).collect();
    let file = json!({ "version": 1, "users": users }).to_string();
    admin.mutate("applyAccess", json!({ "document": file }), "changeCount").await.ok();
    let mut socket = WebSocket::follow(&decider, &first["cursor"]).await;
    let missed = read_on(admin, &mut cursor).await;
    assert_eq!(missed.len(), 241);
    for event in &missed[1..] {
        assert_eq!(socket.reply().await.ok()["cursor"], event["cursor"]);
    }
}

#[tokio::test]
async fn it_ends_with_its_permission_or_its_credential_and_tells_nothing_after() {
    let server = TestServer::start().await;
    let admin = server.admin();
    for (ending, code) in [
        ("demoted", "FORBIDDEN"),
        ("deactivated", "UNAUTHENTICATED"),
        ("lapsed", "UNAUTHENTICATED"),
    ] {
        let reader = admin.invite(ending, "SUPER_ADMIN").await;
        let mut socket = WebSocket::follow(&reader, &present(admin).await).await;
        admin.create_team(ending, &[]).await;
        socket.reply().await.ok();
        match ending {
            "demoted" => drop(
                admin
                    .mutate(
                        "setGlobalRole",
                        json!({ "user": reader.id, "role": "MEMBER" }),
                        "__typename",
                    )
                    .await
                    .ok(),
            ),
            "deactivated" => drop(admin.act_on("deactivateUser", &reader.id).await.ok()),
            _ => server.advance(16 * 60),
        }
        assert_eq!(socket.reply().await.code(), code);
        assert_eq!(socket.message().await["type"], "complete");
    }
}

#[tokio::test]
async fn a_socket_needs_a_credential_in_time_and_its_operations_meet_the_usual_checks() {
    let server = TestServer::start_with(&["--client-timeout", "1"]).await;
    assert_eq!(
        WebSocket::greet(&server.anonymous().with_token("wrong")).await.1,
        json!({ "closed": 4403 })
    );
    assert_eq!(WebSocket::connect(&server.url()).await.message().await, json!({ "closed": 4408 }));

    let mut socket = WebSocket::open(&server.admin().invite("Ann", "MEMBER").await.client).await;
    for (query, code) in [
        ("{ viewer { name } }", "OK"),
        (r#"mutation { updateProfile(input: {name: "Annie"}) { user { name } } }"#, "OK"),
        (r#"mutation { createTeam(input: {name: "Red"}) { __typename } }"#, "FORBIDDEN"),
        ("subscription { events { type } }", "FORBIDDEN"),
        ("subscription { events { kind } }", "BAD_USER_INPUT"),
    ] {
        socket.start(query, query).await;
        assert_eq!(socket.reply().await.code(), code, "{query}");
    }

    let mut socket = WebSocket::open(server.admin()).await;
    for id in 0..21 {
        socket.start(&id.to_string(), "subscription { events { type } }").await;
    }
    assert_eq!(socket.reply().await.code(), "LIMIT_EXCEEDED");
}

#[cfg(unix)]
#[tokio::test]
async fn a_stopping_server_says_so_and_does_not_wait_for_its_subscribers() {
    let installation = Installation::new().await;
    let (process, admin) = installation.serve(&[]).await;
    let mut socket = WebSocket::follow(&admin, &present(&admin).await).await;
    admin.create_team("Red", &[]).await;
    socket.reply().await.ok();
    let stopped = process.stop().await;
    assert!(stopped.code == Some(0) && !stopped.stderr.contains("still open"), "{stopped:#?}");
    assert_eq!(socket.message().await, json!({ "closed": 1001 }));
}
