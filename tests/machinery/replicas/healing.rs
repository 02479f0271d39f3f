//! Faults between a server and PostgreSQL pass with no restart. The bounds are promises.

use std::time::Duration;

use futures_util::future::join_all;
use sea_orm::{ConnectionTrait, TransactionTrait};
use serde_json::json;
use strum::{EnumIter, IntoEnumIterator};
use tokio::time::{Instant, sleep, timeout, timeout_at};

use super::postgres::Standby;
use super::{RECOVERY, Replicas, readiness};
use crate::support::{Client, Relay, TestDatabase, column, eventually};

const LOCK_IS_FREED: Duration = Duration::from_secs(30);
/// More than a pool has connections, so that none of them goes untried.
const CROWD: usize = 12;
/// For a whole crowd. It is less than the server waits for a connection that has gone silent.
const PROMPTLY: Duration = Duration::from_secs(4);

#[derive(Clone, Copy, Debug, EnumIter)]
enum Request {
    Read,
    Write,
    Readiness,
}

impl Request {
    /// False for UNAVAILABLE. Any other error fails the test.
    async fn succeeds(self, client: &Client) -> bool {
        let reply = match self {
            Self::Read => client.query("{ auditEvents(first: 1) { nodes { action } } }").await,
            Self::Write => {
                let input = json!({ "name": fastrand::u64(..).to_string() });
                client.mutate("createTeam", input, "__typename").await
            }
            Self::Readiness => {
                let status = readiness(client).await.status;
                assert!(matches!(status, 200 | 503), "/readyz gives {status}");
                return status == 200;
            }
        };
        let answer = (reply.status, reply.code());
        assert!(matches!(answer, (200, "OK") | (503, "UNAVAILABLE")), "{self:?}: {reply:?}");
        reply.status == 200
    }

    /// How many of a crowd succeed.
    async fn in_a_crowd(self, client: &Client) -> usize {
        join_all((0..CROWD).map(|_| self.succeeds(client)))
            .await
            .into_iter()
            .filter(|ok| *ok)
            .count()
    }
}

async fn assert_healthy(client: &Client, when: &str) {
    let crowds = Request::iter().map(async |request| {
        let served = timeout(PROMPTLY, request.in_a_crowd(client)).await.ok();
        assert_eq!(served, Some(CROWD), "{request:?} {when} (None: no answer)");
    });
    join_all(crowds).await;
}

/// Impatient clients keep trying for as long as recovery may take. Then nothing may fail.
async fn assert_recovers(client: &Client) {
    let deadline = Instant::now() + RECOVERY;
    let clients = Request::iter().map(async |request| {
        loop {
            let _ = timeout(Duration::from_secs(1), request.succeeds(client)).await;
            sleep(Duration::from_millis(250)).await;
        }
    });
    let _ = timeout_at(deadline, join_all(clients)).await;
    assert_healthy(client, "after the time for recovery").await;
}

#[tokio::test]
#[ignore = "waits real seconds; .ci/steps/45-replicas.sh runs it"]
async fn a_name_that_led_to_a_standby_for_a_moment_is_followed_back() {
    let (replicas, relay) = Replicas::behind_a_relay().await;
    let admin = &replicas.admin;
    assert_healthy(admin, "at first").await;
    let standby = Standby::of(relay.origin).await;

    relay.lead_to(standby.port);
    relay.cut();
    // The first round may only meet the connections that were cut.
    for _ in 0..2 {
        let served =
            tokio::join!(Request::Write.in_a_crowd(admin), Request::Readiness.in_a_crowd(admin));
        assert_eq!(served, (0, 0), "writes and /readyz on a standby");
    }

    // The standby stays up, and so do the connections to it.
    relay.lead_to(relay.origin);
    assert_recovers(admin).await;
}

#[tokio::test]
#[ignore = "waits real seconds; .ci/steps/45-replicas.sh runs it"]
async fn connections_that_fall_silent_are_replaced() {
    let (replicas, relay) = Replicas::behind_a_relay().await;
    assert_healthy(&replicas.admin, "at first").await;
    relay.silence();
    assert_recovers(&replicas.admin).await;
}

#[tokio::test]
#[ignore = "waits real seconds; .ci/steps/45-replicas.sh runs it"]
async fn a_replica_that_falls_silent_does_not_keep_the_vaults_lock() {
    let database = TestDatabase::new().await;
    let (relay, db) = (Relay::to(&database.url).await, database.connect().await);
    let replicas = Replicas::with_first_at(&relay.url, database).await;
    let (cut_off, other) = replicas.both(&replicas.admin, 0);
    assert_healthy(&cut_off, "at first").await;
    let has_lock = async |which: &str| {
        let here = "database = (SELECT oid FROM pg_database WHERE datname = current_database())";
        !column(&db, &format!("SELECT mode FROM pg_locks WHERE {here} AND {which}"))
            .await
            .is_empty()
    };

    // A write stops at its audit event, well after it has locked the vault.
    let obstacle = db.begin().await.unwrap();
    obstacle.execute_unprepared("LOCK TABLE audit_events IN EXCLUSIVE MODE").await.unwrap();
    let writer = cut_off.clone();
    let stuck = tokio::spawn(async move {
        writer.mutate("createTeam", json!({ "name": "Stuck" }), "__typename").await
    });
    let waits = "relation = 'audit_events'::regclass AND NOT granted";
    eventually("the write waits", async || has_lock(waits).await).await;
    relay.lead_nowhere();
    relay.silence();
    let deadline = Instant::now() + LOCK_IS_FREED;
    obstacle.rollback().await.unwrap();
    assert!(has_lock("locktype = 'advisory' AND granted").await, "the scene is not as meant");

    let writes = eventually("a write succeeds", async || Request::Write.succeeds(&other).await);
    let (written, ready) = tokio::join!(timeout_at(deadline, writes), readiness(&cut_off));
    assert!(written.is_ok(), "the vault is still locked after {LOCK_IS_FREED:?}");
    assert_eq!(ready.status, 503);

    drop(relay);
    assert_eq!(stuck.await.unwrap().code(), "UNAVAILABLE");
    // The name is free, so nothing of that write was kept.
    other.create_team("Stuck", &[]).await;
}
