//! The locks under which transactions run, and how long they may be held and waited for.

use std::time::{Duration, Instant};

use sea_orm::{
    ConnectionTrait, DatabaseConnection, DatabaseTransaction, DbBackend, DbErr,
    SqliteTransactionMode, TransactionOptions, TransactionTrait,
};

use super::error::is_lock_timeout;
use crate::domain::Digest;

pub(super) const WRITE_WAIT: Duration = Duration::from_secs(30);
/// PostgreSQL ends a transaction that says nothing for this long, which frees the locks of a
/// server that has vanished.
pub(super) const SILENCE_LIMIT: Duration = Duration::from_secs(15);
/// A waiter queues for this long at a time. Otherwise each waiter of a server that has vanished
/// would get the lock in turn, and sit on it for [`SILENCE_LIMIT`].
const QUEUE_WAIT: Duration = Duration::from_secs(10);

/// How a transaction holds its vault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lock {
    /// Alone, to change access.
    Exclusive,
    /// Beside other shared holders, while access stands still.
    Shared,
}

/// The name of the lock for work that belongs to no vault.
pub(super) const INSTALLATION: &str = "grantline";

pub(super) async fn begin_alone(db: &DatabaseConnection) -> Result<DatabaseTransaction, DbErr> {
    begin_locked(db, INSTALLATION, Lock::Exclusive).await
}

pub(super) async fn begin_locked(
    db: &DatabaseConnection,
    name: &str,
    lock: Lock,
) -> Result<DatabaseTransaction, DbErr> {
    if db.get_database_backend() != DbBackend::Postgres {
        // A deferred transaction that reads and then writes fails instead of waiting.
        let sqlite_transaction_mode = Some(SqliteTransactionMode::Immediate);
        let options = TransactionOptions { sqlite_transaction_mode, ..Default::default() };
        return db.begin_with_options(options).await;
    }
    let (wait, silence) = (QUEUE_WAIT.as_millis(), SILENCE_LIMIT.as_millis());
    let take_lock = format!(
        "SET TRANSACTION ISOLATION LEVEL READ COMMITTED; SET LOCAL lock_timeout = {wait};
        SET LOCAL idle_in_transaction_session_timeout = {silence};
        SET LOCAL tcp_user_timeout = {silence}; {}",
        advisory_lock(name, lock)
    );
    let began = Instant::now();
    loop {
        let tx = db.begin().await?;
        match tx.execute_unprepared(&take_lock).await {
            Err(cause) if is_lock_timeout(&cause) && began.elapsed() < WRITE_WAIT => {
                tx.rollback().await?;
            }
            outcome => return outcome.map(|_| tx),
        }
    }
}

/// Advisory locks queue fairly. With a row lock, a stream of shared holders could keep a
/// revocation waiting for ever.
pub(super) fn advisory_lock(name: &str, lock: Lock) -> String {
    let function = match lock {
        Lock::Exclusive => "pg_advisory_xact_lock",
        Lock::Shared => "pg_advisory_xact_lock_shared",
    };
    format!("SELECT {function}(x'{:.16}'::bigint)", Digest::of(name).to_hex())
}
