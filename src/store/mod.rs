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
mod head;
mod health;
mod history;
mod identity;
mod installation;
mod invitation;
mod item;
mod kept;
mod link;
mod lock;
mod outbox;
mod paging;
mod password;
mod postgres;
mod reseal;
mod run;
mod run_data;
mod second_factor;
mod session;
mod sign_in_settings;
mod snapshot;
mod sweep;
mod throttle;
mod timeline;
mod transaction;
mod vault;

use std::marker::PhantomData;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use arc_swap::ArcSwap;
use parking_lot::Mutex;
use tokio::task::JoinSet;

pub use backup::{back_up, is_in_use};
pub use connect::DatabaseUrl;
pub use document::Opened;
pub use files::{ByteStream, Bytes, FileStore, LARGEST_FILE};
pub use head::Head;
pub use installation::Installation;
pub use item::Shelf;
pub use lock::Lock;
pub use outbox::Queued;
pub use run::RunFilter;
pub use throttle::Failures;
pub use transaction::Tx;

use self::link::{Executor, Link, Target};
use crate::domain::Result;

#[derive(Clone)]
pub struct Store {
    link: Arc<ArcSwap<Link>>,
    file: Option<Arc<health::OpenFile>>,
    statements: Arc<AtomicU64>,
    /// The task that replaces the link on PostgreSQL. It ends with the last clone of the store.
    watcher: Arc<Mutex<JoinSet<()>>>,
}

/// Reads, either from the pool or inside a transaction, which they must not outlive.
pub struct Reader<'a> {
    db: Executor,
    source: PhantomData<&'a ()>,
}

impl Reader<'_> {
    fn on(db: Executor) -> Self {
        Self { db, source: PhantomData }
    }
}

impl Store {
    pub fn read(&self) -> Reader<'_> {
        Reader::on(self.readers())
    }

    fn link(&self) -> Arc<Link> {
        self.link.load_full()
    }

    fn readers(&self) -> Executor {
        Executor { link: self.link(), target: Target::Readers }
    }

    fn writers(&self) -> Executor {
        Executor { link: self.link(), target: Target::Writers }
    }

    /// How many statements this process has sent.
    pub fn statement_count(&self) -> u64 {
        self.statements.load(Ordering::Relaxed)
    }

    pub async fn close(&self) -> Result<()> {
        let link = self.link();
        let closed = link.guard(link.close()).await;
        self.watcher.lock().abort_all();
        Ok(closed?)
    }
}
