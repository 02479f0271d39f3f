//! Connections that are kept from one read of a vault's head to the next. The pool pings each
//! connection that it gets back, which would double the round trips.

use std::time::{Duration, Instant};

use parking_lot::Mutex;
use sea_orm::{DatabaseConnection, DbBackend};
use sqlx::pool::PoolConnection;
use sqlx::{Postgres, Sqlite};

/// The rest of the readers' pool stays free for other reads.
const MOST_KEPT: usize = 2;
/// Then a connection goes back, so that the pool still tests and retires it.
const KEPT_FOR: Duration = Duration::from_secs(1);

/// `None` once the link is closing.
pub(super) struct Kept(Mutex<Option<Vec<Loan>>>);

pub(super) struct Loan {
    pub connection: Connection,
    since: Instant,
}

pub(super) enum Connection {
    Postgres(PoolConnection<Postgres>),
    Sqlite(PoolConnection<Sqlite>),
}

impl Kept {
    pub fn new() -> Self {
        Self(Mutex::new(Some(Vec::new())))
    }

    /// A pool does not close until it has all its connections back.
    pub fn close(&self) {
        *self.0.lock() = None;
    }

    /// A kept connection, or else one from `pool`.
    pub async fn take(&self, pool: &DatabaseConnection) -> sqlx::Result<Loan> {
        if let Some(loan) = self.newest() {
            return Ok(loan);
        }
        let connection = if pool.get_database_backend() == DbBackend::Postgres {
            Connection::Postgres(pool.get_postgres_connection_pool().acquire().await?)
        } else {
            Connection::Sqlite(pool.get_sqlite_connection_pool().acquire().await?)
        };
        Ok(Loan { connection, since: Instant::now() })
    }

    fn newest(&self) -> Option<Loan> {
        let mut kept = self.0.lock();
        let loans = kept.as_mut()?;
        loans.retain(|loan| loan.since.elapsed() < KEPT_FOR);
        loans.pop()
    }

    pub fn put(&self, loan: Loan) {
        if let Some(loans) = self.0.lock().as_mut().filter(|loans| loans.len() < MOST_KEPT) {
            loans.push(loan);
        }
    }
}
