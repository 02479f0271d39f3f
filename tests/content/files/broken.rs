//! An upload that does not end well leaves nothing.

use std::io;
use std::time::Duration;

use futures_util::{StreamExt, stream};
use reqwest::{Body, Method};
use tokio::sync::oneshot;

use super::{id_of, stored, upload};
use crate::support::{DAY, Process, TestServer};

/// Enough for the store to begin writing, then whatever is sent to it.
fn paused_body() -> (oneshot::Sender<io::Result<Vec<u8>>>, Body) {
    let (sender, end) = oneshot::channel();
    let start = stream::iter([Ok(vec![7; 21 << 20])]);
    (sender, Body::wrap_stream(start.chain(stream::once(async { end.await.unwrap() }))))
}

async fn until_stored(server: &TestServer, count: usize) {
    let watch = async {
        while stored(server).len() != count {
            tokio::task::yield_now().await;
        }
    };
    tokio::time::timeout(Duration::from_secs(60), watch).await.expect("the store did not change");
}

#[tokio::test]
async fn a_file_over_the_limit_gets_413() {
    let server = TestServer::start_with(&["--max-file-bytes", "10"]).await;
    let admin = server.admin();
    let workspace = admin.create_workspace("Ops").await;
    let chunked = Body::wrap_stream(stream::iter(["123456", "78901"].map(io::Result::Ok)));
    for body in [Body::from("12345678901"), chunked] {
        assert_eq!(upload(admin, &workspace, "f", body).await.status(), 413);
    }
    assert_eq!(stored(&server).len(), 0);
    assert_eq!(upload(admin, &workspace, "f", "1234567890").await.status(), 201);
}

#[tokio::test]
async fn a_client_that_hangs_up_leaves_nothing() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let workspace = admin.create_workspace("Ops").await;
    let (end, body) = paused_body();
    let request = admin.request(Method::POST, &format!("/files?workspace={workspace}&name=f"));
    let hang_up = async {
        until_stored(&server, 1).await;
        end.send(Err(io::Error::other("gone"))).unwrap();
    };
    assert!(tokio::join!(request.body(body).send(), hang_up).0.is_err());
    until_stored(&server, 0).await;
    assert_eq!(upload(admin, &workspace, "f", "again").await.status(), 201);
}

#[tokio::test]
async fn a_right_lost_during_the_upload_refuses_it() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let workspace = admin.create_workspace("Ops").await;
    let bot = admin.create_service("Bot", "MEMBER", &[]).await;
    admin.grant(&workspace, &bot.id, "OWNER").await;
    let (end, body) = paused_body();
    let demote = async {
        until_stored(&server, 1).await;
        admin.grant(&workspace, &bot.id, "READ").await;
        end.send(Ok(vec![7])).unwrap();
    };
    assert_eq!(tokio::join!(upload(&bot, &workspace, "f", body), demote).0.status(), 403);
    assert_eq!(stored(&server).len(), 0);
}

#[tokio::test]
async fn what_a_killed_server_leaves_is_swept_a_day_later() {
    let server = TestServer::start().await;
    let workspace = server.admin().create_workspace("Ops").await;
    let doomed =
        Process::start(&mut server.database.grantline(&["serve", "--files", "files"])).await;
    let (end, body) = paused_body();
    let path = format!("/files?workspace={workspace}&name=f");
    let request = server.admin().at(&doomed.url).request(Method::POST, &path);
    let sending = tokio::spawn(request.body(body).send());
    until_stored(&server, 1).await;
    drop(doomed);
    assert!(sending.await.unwrap().is_err());
    assert_eq!(stored(&server).len(), 1);
    server.advance(DAY + 3600);
    // Deleting any file sweeps, which saves waiting for the server's own round.
    let other = id_of(upload(server.admin(), &workspace, "other", "x").await).await;
    server.admin().act_on("deleteFile", &other).await.ok();
    assert_eq!(stored(&server).len(), 0);
    drop(end);
}

#[tokio::test]
async fn a_token_that_expires_during_the_upload_is_refused() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let workspace = admin.create_workspace("Ops").await;
    let input = serde_json::json!({ "name": "brief", "expiresAt": server.in_seconds(3600) });
    let issued = admin.mutate("createApiToken", input, "secret").await.ok();
    let script = admin.with_token(issued["secret"].as_str().unwrap());
    for (name, seconds, status) in [("in time", 1800, 201), ("late", 1800, 401)] {
        let ((end, body), before) = (paused_body(), stored(&server).len());
        let dawdle = async {
            until_stored(&server, before + 1).await;
            server.advance(seconds);
            end.send(Ok(vec![7])).unwrap();
        };
        let (uploaded, ()) = tokio::join!(upload(&script, &workspace, name, body), dawdle);
        assert_eq!(uploaded.status(), status);
    }
    assert_eq!(stored(&server).len(), 1);
}
