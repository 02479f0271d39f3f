//! A panic in a resolver costs one request, and leaves no lock and no half of a change.
//!
//! The server has no way to panic on demand. But it runs on the test's thread and logs a database
//! fault in the place where it meets it, so a log that panics makes that resolver panic.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use sea_orm::ConnectionTrait;
use serde_json::json;
use tracing::subscriber::NoSubscriber;
use tracing::{Dispatch, Event, Level, Subscriber};
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};

use crate::support::{Reply, TestServer};

/// Panics at the first error about the audit log's table, and notes that it has.
struct Tripwire(Arc<AtomicBool>);

impl<S: Subscriber> Layer<S> for Tripwire {
    fn on_event(&self, event: &Event<'_>, _: Context<'_, S>) {
        let is_fault = *event.metadata().level() == Level::ERROR
            && format!("{event:?}").contains("audit_events");
        if is_fault && !self.0.swap(true, Ordering::Relaxed) {
            panic!("the tripwire");
        }
    }
}

/// Sends a request whose resolver panics when it reaches for the audit log.
async fn assert_panics(server: &TestServer, request: impl Future<Output = Reply>) {
    // While there is only one subscriber, `tracing` lets other tests' threads turn events off.
    let _second = Dispatch::new(NoSubscriber::new());
    let tripped = Arc::new(AtomicBool::new(false));
    let log = tracing_subscriber::registry().with(Tripwire(tripped.clone()));
    let _installed = tracing::subscriber::set_default(log);

    let db = server.database.connect().await;
    db.execute_unprepared("ALTER TABLE audit_events RENAME TO mislaid").await.unwrap();
    let reply = request.await;
    db.execute_unprepared("ALTER TABLE mislaid RENAME TO audit_events").await.unwrap();

    assert!(tripped.load(Ordering::Relaxed), "nothing panicked: {reply:?}");
    assert_eq!(reply.status, 500);
    reply.assert_not_run("INTERNAL", "request ID");
    assert!(reply.body["errors"][0]["extensions"]["requestId"].is_string());
    assert!(!reply.body.to_string().contains("tripwire"));
}

#[tokio::test]
async fn a_query_that_panics_is_internal_and_the_server_goes_on() {
    let server = TestServer::start().await;
    let (admin, query) = (server.admin(), "{ auditEvents { nodes { action } } }");
    assert_panics(&server, admin.query(query)).await;
    admin.mutate("createTeam", json!({ "name": "Red" }), "__typename").await.ok();
    assert_eq!(admin.query(query).await.ok()["nodes"][0]["action"], "createTeam");
}

/// The audit event is written last, so the team's row is in the open transaction by then.
#[tokio::test]
async fn a_mutation_that_panics_in_its_transaction_is_undone_and_frees_the_vault() {
    let server = TestServer::start().await;
    let create = || server.admin().mutate("createTeam", json!({ "name": "Red" }), "__typename");
    assert_panics(&server, create()).await;
    let (replica, count) = (server.replica().await, "{ teams { totalCount } }");
    for asked in [&server, &replica] {
        assert_eq!(asked.admin().query(count).await.ok()["totalCount"], 0);
    }
    create().await.ok();
    assert_eq!(replica.admin().query(count).await.ok()["totalCount"], 1);
}
