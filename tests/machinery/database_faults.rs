//! A broken or busy database never reads as a bad credential or an allow, and its words stay in.

use sea_orm::{ConnectionTrait, TransactionTrait};
use serde_json::json;

use crate::support::{ADMIN_EMAIL, PASSWORD, Reply, TestServer};

/// Sends `request` while `table` is missing. The answer must be a fault that tells nothing.
async fn assert_fault_without(
    server: &TestServer,
    table: &str,
    request: impl Future<Output = Reply>,
) {
    let db = server.database.connect().await;
    db.execute_unprepared(&format!("ALTER TABLE {table} RENAME TO mislaid")).await.unwrap();
    let reply = request.await;
    db.execute_unprepared(&format!("ALTER TABLE mislaid RENAME TO {table}")).await.unwrap();
    assert_eq!(reply.code(), "INTERNAL", "{table}: {reply:?}");
    let body = reply.body.to_string();
    for word in [table, "table", "relation", "allowed", "grl_"] {
        assert!(!body.contains(word), "{body}");
    }
}

#[tokio::test]
async fn a_broken_database_is_the_servers_fault() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let check = "{ check(input: {permission: MANAGE_TEAMS}) { allowed } }";
    assert_eq!(admin.query(check).await.ok()["allowed"], true);
    let (script, session) =
        (admin.create_token(json!(null)).await, admin.sign_in_as(ADMIN_EMAIL).await);

    assert_fault_without(&server, "vaults", admin.query(check)).await;
    assert_fault_without(&server, "api_tokens", script.query(check)).await;
    assert_fault_without(&server, "sessions", session.client.query(check)).await;
    assert_fault_without(&server, "refresh_tokens", session.refresh()).await;
    for table in ["passwords", "throttles"] {
        assert_fault_without(&server, table, admin.login(ADMIN_EMAIL, PASSWORD)).await;
    }
    assert!(script.is_accepted().await && session.client.is_accepted().await);
    session.refresh().await.ok();
    admin.login(ADMIN_EMAIL, PASSWORD).await.ok();
}

#[tokio::test]
async fn a_change_whose_event_cannot_be_written_does_not_happen() {
    let server = TestServer::start().await;
    let create = server.admin().mutate("createTeam", json!({ "name": "Red" }), "__typename");
    assert_fault_without(&server, "audit_events", create).await;
    for asked in [&server, &server.replica().await] {
        assert_eq!(asked.admin().query("{ teams { totalCount } }").await.ok()["totalCount"], 0);
    }
    server.admin().create_team("Red", &[]).await;
}

#[tokio::test]
async fn a_token_that_is_looked_up_while_the_database_is_busy_is_not_refused() {
    let server = TestServer::start().await;
    let script = server.admin().create_token(json!(null)).await;
    // No writer can keep SQLite's readers waiting.
    let (lock, expected) = if server.database.is_postgres() {
        ("LOCK TABLE api_tokens", (503, "UNAVAILABLE"))
    } else {
        ("UPDATE api_tokens SET name = name", (200, "OK"))
    };
    let db = server.database.connect().await;
    let busy = db.begin().await.unwrap();
    busy.execute_unprepared(lock).await.unwrap();
    let reply = script.query("{ viewer { id } }").await;
    assert_eq!((reply.status, reply.code()), expected);
    busy.rollback().await.unwrap();
    assert!(script.is_accepted().await);
}

#[tokio::test]
async fn a_read_of_the_change_log_that_never_ends_does_not_hold_the_vault_for_ever() {
    let server = TestServer::start().await;
    let replica = server.replica().await;
    assert!(replica.admin().is_accepted().await);
    server.admin().create_team("Red", &[]).await;
    let (lock, expected) = if server.database.is_postgres() {
        ("LOCK TABLE access_changes", "UNAVAILABLE")
    } else {
        ("UPDATE vaults SET name = name", "OK")
    };
    let busy = server.database.connect().await.begin().await.unwrap();
    busy.execute_unprepared(lock).await.unwrap();
    let teams = || replica.admin().query("{ teams { totalCount } }");
    assert_eq!(teams().await.code(), expected);
    busy.rollback().await.unwrap();
    assert_eq!(teams().await.ok()["totalCount"], 1);
}
