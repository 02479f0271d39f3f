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
pub(in crate::store) struct ConnectionCache(Mutex<Option<Vec<CachedConnection>>>);

pub(in crate::store) struct CachedConnection {
    pub connection: Connection,
    since: Instant,
}

pub(in crate::store) enum Connection {
    Postgres(PoolConnection<Postgres>),
    Sqlite(PoolConnection<Sqlite>),
}

impl ConnectionCache {
    pub fn new() -> Self {
        Self(Mutex::new(Some(Vec::new())))
    }

    /// A pool does not close until it has all its connections back.
    pub fn close(&self) {
        *self.0.lock() = None;
    }

    /// A kept connection, or else one from `pool`.
    pub async fn take(&self, pool: &DatabaseConnection) -> sqlx::Result<CachedConnection> {
        if let Some(connection) = self.newest() {
            return Ok(connection);
        }
        let connection = if pool.get_database_backend() == DbBackend::Postgres {
            Connection::Postgres(pool.get_postgres_connection_pool().acquire().await?)
        } else {
            Connection::Sqlite(pool.get_sqlite_connection_pool().acquire().await?)
        };
        Ok(CachedConnection { connection, since: Instant::now() })
    }

    fn newest(&self) -> Option<CachedConnection> {
        let mut kept = self.0.lock();
        let idle = kept.as_mut()?;
        idle.retain(|connection| connection.since.elapsed() < KEPT_FOR);
        idle.pop()
    }

    pub fn put(&self, connection: CachedConnection) {
        if let Some(idle) = self.0.lock().as_mut().filter(|idle| idle.len() < MOST_KEPT) {
            idle.push(connection);
        }
    }
}
