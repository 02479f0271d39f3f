//! The ways in which a database goes back under running servers.

use std::fs;
use std::time::Duration;

use serde_json::json;
use tokio::process::Command;

use super::fork::{Rewind, every_fork_is_noticed};
use super::postgres::{self, Standby};
use super::{Replicas, readiness};
use crate::support::{Backup, Process, Relay, TestDatabase, finish};

struct Rewrite(Option<Backup>);

impl Rewind for Rewrite {
    async fn back_up(&mut self, replicas: &Replicas) {
        self.0 = Some(replicas.database.back_up().await);
    }

    async fn go_back(&mut self, replicas: &Replicas) {
        replicas.database.restore(self.0.as_ref().unwrap()).await;
    }
}

#[tokio::test]
async fn tables_that_are_rewritten_from_a_backup_are_noticed() {
    every_fork_is_noticed(&Replicas::start().await, Rewrite(None)).await;
}

struct SqliteShell;

async fn sqlite3(replicas: &Replicas, command: &str) {
    let mut shell = Command::new("sqlite3");
    shell.current_dir(replicas.database.folder());
    finish(shell.args(["-bail", "test.db", ".timeout 30000", command]), "").await.ok();
}

impl Rewind for SqliteShell {
    async fn back_up(&mut self, replicas: &Replicas) {
        sqlite3(replicas, ".backup backup.db").await;
    }

    async fn go_back(&mut self, replicas: &Replicas) {
        sqlite3(replicas, ".restore backup.db").await;
    }
}

#[tokio::test]
#[ignore = "needs sqlite3; .ci/steps/45-replicas.sh runs it"]
async fn a_restore_through_sqlites_backup_api_is_noticed() {
    every_fork_is_noticed(&Replicas::on(TestDatabase::sqlite()).await, SqliteShell).await;
}

struct PgRestore;

impl Rewind for PgRestore {
    async fn back_up(&mut self, replicas: &Replicas) {
        let url = &replicas.database.url;
        postgres::run(&format!("pg_dump --format custom --file dump {url}")).await.ok();
    }

    async fn go_back(&mut self, replicas: &Replicas) {
        let url = &replicas.database.url;
        let restore = format!("pg_restore --clean --single-transaction --dbname {url} dump");
        postgres::run(&restore).await.ok();
    }
}

#[tokio::test]
#[ignore = "needs PostgreSQL's programs; .ci/steps/45-replicas.sh runs it"]
async fn a_restore_with_pg_restore_is_noticed() {
    every_fork_is_noticed(&Replicas::start().await, PgRestore).await;
}

/// Each standby that is promoted becomes the primary of the next.
struct Failover {
    relay: Relay,
    promoted: Option<Standby>,
    standby: Option<Standby>,
}

impl Rewind for Failover {
    const DISCONNECTS: bool = true;

    async fn back_up(&mut self, _: &Replicas) {
        let primary = self.promoted.as_ref().map_or(self.relay.origin, |primary| primary.port);
        self.standby = Some(Standby::of(primary).await);
    }

    async fn go_back(&mut self, _: &Replicas) {
        let standby = self.standby.take().unwrap();
        standby.promote().await;
        self.relay.lead_to(standby.port);
        self.relay.cut();
        self.promoted = Some(standby);
        // A server may fail a request as it gives up its connections, and a write that got a 503
        // may have been made. That would blur which revision the new history has reached.
        tokio::time::sleep(Duration::from_millis(1500)).await;
    }
}

#[tokio::test]
#[ignore = "needs PostgreSQL's programs; .ci/steps/45-replicas.sh runs it"]
async fn a_failover_to_a_standby_that_is_behind_is_noticed() {
    let (replicas, relay) = Replicas::behind_a_relay().await;
    every_fork_is_noticed(&replicas, Failover { relay, promoted: None, standby: None }).await;
}

#[tokio::test]
async fn servers_whose_sqlite_file_is_replaced_answer_nothing_from_the_old_one() {
    let replicas = Replicas::on(TestDatabase::sqlite()).await;
    let user = replicas.admin.create_user("Ann").await;
    let (backup, asked) = (replicas.database.back_up().await, replicas.may_write(&user));
    replicas.let_write(&replicas.admin, &user, true).await.ok();
    let (a, b) = replicas.both(&replicas.admin, 0);
    for replica in [&a, &b] {
        assert!(replica.decides(&asked).await);
        assert_eq!(readiness(replica).await.status, 200);
    }

    let folder = replicas.database.folder();
    fs::rename(&backup.place, folder.join("test.db")).unwrap();
    // One meets it with a read, and the other with a write.
    assert_eq!(a.ask("evaluation", &asked).await.status, 503);
    for replica in [&b, &a] {
        let write = replica.mutate("createTeam", json!({ "name": "Red" }), "__typename").await;
        for reply in [write, replica.query("{ viewer { id } }").await] {
            assert_eq!((reply.status, reply.code()), (503, "UNAVAILABLE"));
        }
        assert_eq!(readiness(replica).await.status, 503);
    }

    for server in replicas.servers {
        server.kill().await;
    }
    for side_file in ["test.db-wal", "test.db-shm"] {
        fs::remove_file(folder.join(side_file)).unwrap();
    }
    let restarted = Process::start(&mut replicas.database.grantline(&["serve"])).await;
    let admin = a.at(&restarted.url);
    assert!(!admin.decides(&asked).await);
    admin.create_team("Red", &[&user]).await;
}
