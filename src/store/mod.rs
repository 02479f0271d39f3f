//! The only user of SeaORM.
//!
//! A method that serves a caller takes a [`Permit`](crate::authz::Permit) and works only in the
//! vault or workspace that the permit names. Those that take none establish who is calling, load
//! the access graph or keep the server's own books.

mod access_load;
mod access_rows;
mod access_write;
mod api_token;
mod audit;
mod backup;
mod blob;
mod connect;
mod copy;
mod document;
mod error;
mod files;
mod history;
mod identity;
mod installation;
mod invitation;
mod item;
mod outbox;
mod paging;
mod password;
mod provenance;
mod reseal;
mod revision;
mod run;
mod run_data;
mod second_factor;
mod session;
mod sign_in_settings;
mod snapshot;
mod sweep;
mod throttle;
mod transaction;
mod vault;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use sea_orm::{DatabaseConnection, DatabaseExecutor};

pub use backup::{back_up, is_in_use};
pub use connect::DatabaseUrl;
pub use document::Opened;
pub use files::{ByteStream, Bytes, FileStore, LARGEST_FILE};
pub use installation::Installation;
pub use item::Shelf;
pub use outbox::Queued;
pub use run::RunFilter;
pub use throttle::Failures;
pub use transaction::{Lock, Tx};

use crate::domain::Result;

/// Two pools, so that writers who wait for a lock can never use up the readers' connections.
#[derive(Clone)]
pub struct Store {
    readers: DatabaseConnection,
    writers: DatabaseConnection,
    kept: Arc<revision::Kept>,
    statements: Arc<AtomicU64>,
}

/// Reads, either from the pool or inside a transaction.
pub struct Reader<'a> {
    db: DatabaseExecutor<'a>,
}

impl Store {
    pub fn read(&self) -> Reader<'_> {
        Reader { db: DatabaseExecutor::Connection(&self.readers) }
    }

    /// How many statements this process has sent.
    pub fn statement_count(&self) -> u64 {
        self.statements.load(Ordering::Relaxed)
    }

    pub async fn close(&self) -> Result<()> {
        self.kept.close();
        self.readers.close_by_ref().await?;
        Ok(self.writers.close_by_ref().await?)
    }
}
