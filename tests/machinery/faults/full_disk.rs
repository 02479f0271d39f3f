//! A disk that really is full. `.ci/steps/47-operations.sh` mounts a small one.

use std::collections::BTreeSet;
use std::io::Write;
use std::path::Path;

use reqwest::Method;
use sea_orm::ConnectionTrait;
use serde_json::json;

use super::audited_names;
use crate::support::{Installation, Process, TestDatabase, wire};

/// Returns the URL of the database, which is on `disk` from now on.
async fn move_to(database: &TestDatabase, disk: &Path) -> String {
    if !database.is_postgres() {
        let file = disk.join("test.db");
        let copy = format!("VACUUM INTO '{}'", file.display());
        database.connect().await.execute_unprepared(&copy).await.unwrap();
        return format!("sqlite://{}", file.display());
    }
    let space = "ALTER TABLE ALL IN TABLESPACE pg_default SET TABLESPACE small";
    database.connect().await.execute_unprepared(space).await.unwrap();
    database.url.clone()
}

#[tokio::test]
#[ignore = "needs a small disk in GRANTLINE_TEST_SMALL_DISK, and on PostgreSQL the tablespace `small` there"]
async fn writes_are_refused_whole_checks_go_on_and_room_is_all_that_it_takes_to_recover() {
    let disk = tempfile::tempdir_in(std::env::var("GRANTLINE_TEST_SMALL_DISK").unwrap()).unwrap();
    let installation = Installation::new().await;
    let (first, admin) = installation.serve(&[]).await;
    let workspace = admin.create_workspace("First").await;
    first.stop().await.ok();
    let url = move_to(&installation.database, disk.path()).await;
    let serve = || {
        let mut command = installation.database.grantline(&[]);
        command
            .env("GRANTLINE_DATABASE_URL", &url)
            .env("GRANTLINE_FILES", disk.path().join("files"));
        command
    };
    let process = Process::start(&mut serve()).await;
    let admin = admin.at(&process.url);

    let mut ballast = tempfile::tempfile_in(disk.path()).unwrap();
    let filled = (0..1 << 16).any(|_| ballast.write_all(&[1; 4096]).is_err());
    assert!(filled, "the disk is larger than 256 MiB");
    let (mut acknowledged, mut refused) = (BTreeSet::from(["First".to_owned()]), 0);
    for number in 0..100 {
        let input = json!({ "name": number.to_string(), "description": "x".repeat(900) });
        let reply = admin.mutate("createWorkspace", input, "__typename").await;
        match (reply.status, reply.code()) {
            (200, "OK") => drop(acknowledged.insert(number.to_string())),
            (503, "UNAVAILABLE") => refused += 1,
            _ => panic!("{reply:?}\n{}", process.log()),
        }
    }
    assert!(refused > 50, "{refused}");
    let upload = || admin.request(Method::POST, &format!("/files?workspace={workspace}&name=a"));
    assert_eq!(wire::send(upload().body(vec![0; 100_000])).await.code(), "UNAVAILABLE");
    let check = "{ check(input: {permission: MANAGE_TEAMS}) { allowed } }";
    assert_eq!(admin.query(check).await.ok()["allowed"], true);
    assert_eq!(audited_names(&admin, "workspaces", "createWorkspace").await, acknowledged);

    drop(ballast);
    admin.create_workspace("Last").await;
    acknowledged.insert("Last".to_owned());
    assert_eq!(wire::send(upload().body("room")).await.status, 201);
    process.kill().await;
    let process = Process::start(&mut serve()).await;
    let stored = audited_names(&admin.at(&process.url), "workspaces", "createWorkspace").await;
    assert_eq!(stored, acknowledged);
}
