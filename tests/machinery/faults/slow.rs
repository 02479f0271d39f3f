//! Clients that stall, and requests that take too long.

use std::time::Duration;

use reqwest::Method;
use serde_json::json;
use tokio::io::AsyncWriteExt;

use super::hold_writers;
use crate::support::{Socket, TestServer, eventually, text, wire};

async fn impatient() -> TestServer {
    TestServer::start_with(&["--client-timeout", "1"]).await
}

#[tokio::test]
async fn silence_and_unfinished_headers_end_the_connection() {
    let server = impatient().await;
    for sent in ["", "POST /graphql HTTP/1.1\r\nHost: te"] {
        let mut socket = Socket::open(&server.url()).await.unwrap();
        socket.send(sent).await;
        assert!(!socket.rest().await.contains("200"));
    }
}

#[tokio::test]
async fn a_body_that_stops_or_trickles_is_refused_on_every_route() {
    let server = impatient().await;
    let admin = server.admin();
    let upload = format!("/files?workspace={}&name=a", admin.create_workspace("W").await);
    for (path, trickle) in [("/graphql", 0), ("/graphql", 500), (upload.as_str(), 0)] {
        let mut socket = Socket::begin_post(admin, path, 500).await;
        for _ in 0..trickle {
            let pause = tokio::time::timeout(Duration::from_millis(100), socket.0.readable()).await;
            if pause.is_ok() && socket.0.try_read(&mut []).is_ok() {
                break;
            }
            let _ = socket.0.write_all(b" ").await;
        }
        let answer = socket.rest().await;
        assert!(answer.starts_with("HTTP/1.1 408"), "{path}: {answer}");
        assert!(answer.contains("LIMIT_EXCEEDED") && answer.contains("client wait"), "{answer}");
    }
}

#[tokio::test]
async fn a_steady_upload_may_take_longer_than_either_limit() {
    let server = TestServer::start_with(&["--client-timeout", "3", "--request-timeout", "3"]).await;
    let admin = server.admin();
    let upload = format!("/files?workspace={}&name=a", admin.create_workspace("W").await);
    let mut socket = Socket::begin_post(admin, &upload, 20 * 10_000).await;
    for _ in 0..20 {
        socket.send(&"x".repeat(10_000)).await;
        tokio::time::sleep(Duration::from_millis(200)).await;
    }
    assert!(socket.rest().await.starts_with("HTTP/1.1 201"));
}

#[tokio::test]
async fn a_client_that_does_not_take_its_answer_is_dropped() {
    const SIZE: usize = 16 << 20;
    let server = impatient().await;
    let admin = server.admin();
    let upload = format!("/files?workspace={}&name=a", admin.create_workspace("W").await);
    let uploaded = wire::send(admin.request(Method::POST, &upload).body(vec![b'x'; SIZE])).await;
    let (id, token) = (text(&uploaded.body["id"]), admin.token.as_ref().unwrap());
    let mut socket = Socket::open(&server.url()).await.unwrap();
    let head =
        format!("GET /files/{id} HTTP/1.1\r\nHost: test\r\nAuthorization: Bearer {token}\r\n\r\n");
    socket.send(&head).await;
    eventually("it hangs up", async || socket.0.write_all(b"\r\n").await.is_err()).await;
    assert!(socket.rest().await.len() < SIZE);
}

#[tokio::test]
async fn a_request_that_takes_too_long_is_answered_and_its_change_is_still_whole() {
    let server = TestServer::start_with(&["--request-timeout", "4"]).await;
    let admin = server.admin();
    let held = hold_writers(&server.database).await;
    let reply = admin.mutate("createTeam", json!({ "name": "Red" }), "__typename").await;
    assert_eq!(reply.status, 503);
    reply.assert_not_run("LIMIT_EXCEEDED", "the request time limit of 4 s");
    held.rollback().await.unwrap();
    let made = async || admin.query("{ teams { totalCount } }").await.ok()["totalCount"] == 1;
    eventually("the mutation ends", made).await;
}
