//! One set of connections to the database, which is given up as a whole when it goes bad.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use async_trait::async_trait;
use sea_orm::{
    ConnectionTrait, DatabaseConnection, DatabaseExecutor, DatabaseTransaction, DbBackend, DbErr,
    ExecResult, QueryResult, RuntimeErr, Statement,
};
use tokio::sync::watch;

use super::error::refuses_writes;
use super::kept::Kept;

/// The last resort, for a connection that falls silent while the others answer.
const STATEMENT_WAIT: Duration = Duration::from_secs(5 * 60);

/// Two pools, so that writers who wait for a lock can never use up the readers' connections.
pub(super) struct Link {
    pub readers: DatabaseConnection,
    pub writers: DatabaseConnection,
    pub kept: Kept,
    /// Set when a statement fails because the storage is full or read-only.
    pub refused_a_write: AtomicBool,
    is_cut: watch::Sender<bool>,
}

pub(super) fn unreachable(cause: &str) -> DbErr {
    DbErr::Conn(RuntimeErr::Internal(cause.to_owned()))
}

impl Link {
    pub fn new(readers: DatabaseConnection, writers: DatabaseConnection) -> Arc<Self> {
        let (kept, is_cut) = (Kept::new(), watch::Sender::new(false));
        Arc::new(Self { readers, writers, kept, refused_a_write: false.into(), is_cut })
    }

    pub fn is_postgres(&self) -> bool {
        self.readers.get_database_backend() == DbBackend::Postgres
    }

    /// Fails every statement that is under way on these connections, and every later one.
    pub fn cut(&self) {
        self.is_cut.send_replace(true);
    }

    pub async fn until_cut(&self) {
        let _ = self.is_cut.subscribe().wait_for(|is_cut| *is_cut).await;
    }

    /// The driver would wait on a silent connection for ever.
    pub async fn guard<T, E: From<DbErr>>(
        &self,
        work: impl Future<Output = Result<T, E>>,
    ) -> Result<T, E> {
        if !self.is_postgres() {
            return work.await;
        }
        tokio::select! {
            biased;
            () = self.until_cut() => {}
            outcome = work => return outcome,
            () = tokio::time::sleep(STATEMENT_WAIT) => self.cut(),
        }
        Err(unreachable("the connections to the database were given up").into())
    }

    /// [`Self::guard`], for work that may write.
    pub async fn run<T>(&self, work: impl Future<Output = Result<T, DbErr>>) -> Result<T, DbErr> {
        let outcome = self.guard(work).await;
        if outcome.as_ref().is_err_and(refuses_writes) {
            self.refused_a_write.store(true, Ordering::Relaxed);
        }
        outcome
    }

    pub async fn close(&self) -> Result<(), DbErr> {
        self.kept.close();
        self.readers.close_by_ref().await?;
        self.writers.close_by_ref().await
    }
}

/// Where statements go. Each ends when its link is cut.
#[derive(Clone)]
pub(super) struct Executor {
    pub link: Arc<Link>,
    pub target: Target,
}

#[derive(Clone)]
pub(super) enum Target {
    Readers,
    Writers,
    Transaction(Arc<DatabaseTransaction>),
}

impl Executor {
    fn db(&self) -> DatabaseExecutor<'_> {
        match &self.target {
            Target::Readers => DatabaseExecutor::Connection(&self.link.readers),
            Target::Writers => DatabaseExecutor::Connection(&self.link.writers),
            Target::Transaction(tx) => DatabaseExecutor::Transaction(tx),
        }
    }
}

#[async_trait]
impl ConnectionTrait for Executor {
    fn get_database_backend(&self) -> DbBackend {
        self.link.readers.get_database_backend()
    }

    async fn execute_raw(&self, statement: Statement) -> Result<ExecResult, DbErr> {
        self.link.run(self.db().execute_raw(statement)).await
    }

    async fn execute_unprepared(&self, sql: &str) -> Result<ExecResult, DbErr> {
        self.link.run(self.db().execute_unprepared(sql)).await
    }

    async fn query_one_raw(&self, statement: Statement) -> Result<Option<QueryResult>, DbErr> {
        self.link.run(self.db().query_one_raw(statement)).await
    }

    async fn query_all_raw(&self, statement: Statement) -> Result<Vec<QueryResult>, DbErr> {
        self.link.run(self.db().query_all_raw(statement)).await
    }
}
