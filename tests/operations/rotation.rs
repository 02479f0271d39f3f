//! `rotate-key`.

use std::fs;

use reqwest::Method;
use serde_json::json;

use super::rows;
use crate::support::{
    ADMIN_EMAIL, Process, SECRET_KEY, SampleVault, TestServer, finish, grantline, text, wire,
};

const NEW_KEY: &str = "the-next-key-for-tests-and-nothing-else";

#[tokio::test]
async fn every_secret_opens_under_the_new_key_and_the_old_one_is_of_no_use() {
    let server = TestServer::start().await;
    let (admin, database) = (server.admin(), &server.database);
    let sample = SampleVault::make(&server).await;
    let session = admin.sign_in_as(ADMIN_EMAIL).await;
    let rotate = async |new: &str| {
        finish(database.grantline(&["rotate-key"]).env("GRANTLINE_NEW_SECRET_KEY", new), "").await
    };
    rotate("").await.fails_with("set GRANTLINE_NEW_SECRET_KEY");
    rotate("short").await.fails_with("32 characters or more");
    rotate(SECRET_KEY).await.fails_with("the present one");
    rotate(NEW_KEY).await.ok();

    // A server that still has the old key must store nothing under it.
    let secret = json!({ "name": "LATE", "value": "lost otherwise", "secret": true });
    assert_eq!(admin.mutate("setVariable", secret, "__typename").await.code(), "UNAVAILABLE");
    assert_eq!(wire::send(admin.request(Method::GET, "/readyz")).await.status, 503);
    assert_eq!(wire::send(admin.request(Method::GET, "/healthz")).await.status, 200);
    finish(&mut database.grantline(&[]), "").await.fails_with("does not match");

    let mut serve = database.grantline(&["--files", "files"]);
    let process = Process::start(serve.env("GRANTLINE_SECRET_KEY", NEW_KEY)).await;
    let event = "{ auditEvents(first: 1) { nodes { action before } } }";
    let event = admin.at(&process.url).query(event).await.ok()["nodes"][0].take();
    assert_eq!(event["action"], "rotateKey");
    if !database.is_postgres() {
        let old_mark = format!("{}.", text(&event["before"]["keyId"]));
        let dump = rows::dump(database).await;
        let left = dump.lines().find(|row| row.contains(&old_mark));
        assert_eq!(left, None, "add its place to src/store/reseal.rs");
    }
    assert!(!session.client.at(&process.url).is_accepted().await);
    sample.assert_usable(&process.url).await;
}

#[tokio::test]
async fn a_key_file_is_replaced_and_the_old_one_kept_for_backups() {
    let folder = tempfile::tempdir().unwrap();
    let run = |args| grantline(folder.path(), args);
    let file = |ending: &str| folder.path().join(format!("grantline.db.key{ending}"));
    Process::start(&mut run(&[])).await.stop().await.ok();
    let old_key = fs::read_to_string(file("")).unwrap();
    let said = finish(&mut run(&["rotate-key"]), "").await;
    let kept = said.ok().trim_end().trim_end_matches('.').rsplit(' ').next().unwrap();
    assert_eq!(fs::read_to_string(folder.path().join(kept)).unwrap(), old_key);
    assert_ne!(fs::read_to_string(file("")).unwrap(), old_key);
    Process::start(&mut run(&[])).await.stop().await.ok();

    // As a crash just after the commit would leave them.
    fs::rename(file(""), file(".new")).unwrap();
    fs::write(file(""), old_key).unwrap();
    finish(&mut run(&[]), "").await.fails_with("move grantline.db.key.new to grantline.db.key");
}

#[tokio::test]
async fn a_backup_from_before_a_rotation_names_its_key() {
    let folder = tempfile::tempdir().unwrap();
    let run = async |args: &[&str]| finish(&mut grantline(folder.path(), args), "").await;
    Process::start(&mut grantline(folder.path(), &[])).await.stop().await.ok();
    run(&["backup", "old.db"]).await.ok();
    let said = run(&["rotate-key"]).await;
    let kept = said.ok().trim_end().trim_end_matches('.').rsplit(' ').next().unwrap();
    fs::rename(folder.path().join("old.db"), folder.path().join("grantline.db")).unwrap();
    run(&[]).await.fails_with(&format!("copy {kept} over it"));
}
