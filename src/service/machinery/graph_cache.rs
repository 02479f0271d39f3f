//! Holds each vault's access graph, and never hands out a stale one.
//!
//! A request waits for a read of the vault's head that begins after it arrives. Whoever arrives
//! during one read shares the next.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering};
use std::time::Duration;

use arc_swap::ArcSwapOption;
use parking_lot::{Mutex, RwLock};
use tokio::sync::oneshot;

use crate::authz::{Graph, Stamp};
use crate::domain::{AuditEventId, Error, ErrorCode, Result, Vault, VaultId};
use crate::store::{Head, Reader, Store, Tx};

/// A database that has gone silent must give UNAVAILABLE, not a request that hangs.
const HEAD_WAIT: Duration = Duration::from_secs(5);
/// The same for loading or advancing the graph. It doubles while it runs out, so that a vault of
/// any size is loaded in the end.
const GRAPH_WAIT: Duration = Duration::from_secs(15);

static GENERATIONS: AtomicU64 = AtomicU64::new(0);

pub struct Graphs {
    store: Store,
    vaults: RwLock<HashMap<VaultId, Arc<CachedVault>>>,
}

/// A graph, and the last commit that is known to have come after it or with it.
pub struct Known {
    graph: Arc<Graph>,
    event: AuditEventId,
}

impl Known {
    fn head(&self) -> Head {
        Head { revision: self.graph.revision(), event: self.event }
    }

    /// `None` if the database has another history, in which all that was known may be wrong.
    async fn catch_up(&self, db: Reader<'_>) -> Result<Option<Self>> {
        let head = db.head_after(self.graph.vault().id, self.head()).await?;
        let Some(Head { revision, event }) = head else { return Ok(None) };
        let mut graph = self.graph.clone();
        if revision != graph.revision() {
            graph = Arc::new(db.advance_graph(&graph, revision).await?);
        }
        Ok(Some(Self { graph, event }))
    }
}

struct CachedVault {
    store: Store,
    vault: VaultId,
    latest: ArcSwapOption<Known>,
    queue: Mutex<Queue>,
    /// Reads in a row that ran out of time.
    overruns: AtomicU32,
}

#[derive(Default)]
struct Queue {
    waiting: Vec<oneshot::Sender<Result<Arc<Graph>>>>,
    reading: bool,
}

fn next_generation() -> u64 {
    GENERATIONS.fetch_add(1, Ordering::Relaxed)
}

impl Graphs {
    pub fn new(store: Store) -> Self {
        Self { store, vaults: RwLock::default() }
    }

    /// The graph of a vault that is being created.
    pub fn blank(vault: Vault) -> Arc<Graph> {
        Arc::new(Graph::empty(vault, Stamp { generation: next_generation(), revision: 0 }))
    }

    /// A graph with every change that was committed before this call.
    pub async fn fresh(&self, vault: VaultId) -> Result<Arc<Graph>> {
        let cached = self.cached(vault);
        let (reply, answer) = oneshot::channel();
        let idle = {
            let mut queue = cached.queue.lock();
            queue.waiting.push(reply);
            !std::mem::replace(&mut queue.reading, true)
        };
        if idle {
            // A task of its own, so that no client can cancel a read that others wait for.
            tokio::spawn(cached.serve());
        }
        answer.await.map_err(Error::unavailable)?.inspect_err(Error::log_cause)
    }

    /// Loads the graph if it is not in memory, which is better done before the vault is locked.
    pub async fn warm(&self, vault: VaultId) -> Result<()> {
        if self.cached(vault).latest.load().is_none() {
            self.fresh(vault).await?;
        }
        Ok(())
    }

    /// The graph as `tx` sees the vault, and what it was made from. `None` if what is in memory
    /// belongs to another history, which [`Self::fresh`] then replaces.
    pub async fn locked(
        &self,
        tx: &Tx,
        vault: VaultId,
    ) -> Result<Option<(Arc<Graph>, Arc<Known>)>> {
        // The writers that we waited for have probably done the work.
        let Some(base) = self.cached(vault).latest.load_full() else { return Ok(None) };
        Ok(base.catch_up(tx.read()).await?.map(|locked| (locked.graph, base)))
    }

    /// Offers a committed graph, which saves the next request a look at the log. It replaces only
    /// `base`: whatever has been read since may come from another history.
    pub fn publish(&self, base: &Option<Arc<Known>>, graph: Arc<Graph>, event: AuditEventId) {
        let cached = self.cached(graph.vault().id);
        cached.latest.compare_and_swap(base, Some(Arc::new(Known { graph, event })));
    }

    pub fn forget(&self, vault: VaultId) {
        self.vaults.write().remove(&vault);
    }

    fn cached(&self, vault: VaultId) -> Arc<CachedVault> {
        if let Some(cached) = self.vaults.read().get(&vault) {
            return cached.clone();
        }
        let (store, latest, queue) = (self.store.clone(), Default::default(), Default::default());
        let cached = Arc::new(CachedVault { store, vault, latest, queue, overruns: 0.into() });
        self.vaults.write().entry(vault).or_insert(cached).clone()
    }
}

impl CachedVault {
    async fn serve(self: Arc<Self>) {
        loop {
            // Requests that have already arrived get their turn to join this read.
            tokio::task::yield_now().await;
            let waiting = {
                let mut queue = self.queue.lock();
                queue.reading = !queue.waiting.is_empty();
                std::mem::take(&mut queue.waiting)
            };
            if waiting.is_empty() {
                return;
            }
            let outcome = self.read_in_time().await;
            if outcome.as_ref().is_err_and(|error| error.code() == ErrorCode::NotFound) {
                self.latest.store(None);
            }
            for reply in waiting {
                let _ = reply.send(outcome.clone());
            }
        }
    }

    async fn read_in_time(&self) -> Result<Arc<Graph>> {
        let overruns = self.overruns.load(Ordering::Relaxed);
        let outcome = tokio::time::timeout(GRAPH_WAIT * (1 << overruns.min(8)), self.read()).await;
        self.overruns.store(if outcome.is_ok() { 0 } else { overruns + 1 }, Ordering::Relaxed);
        outcome.map_err(Error::unavailable)?
    }

    async fn read(&self) -> Result<Arc<Graph>> {
        let Some(known) = self.latest.load_full() else { return self.load().await };
        let head = tokio::time::timeout(HEAD_WAIT, self.store.head(self.vault));
        if head.await.map_err(Error::unavailable)?? == known.head() {
            return Ok(known.graph.clone());
        }
        let tx = self.store.begin_reading().await?;
        let newer = known.catch_up(tx.read()).await?;
        tx.commit().await?;
        if let Some(newer) = newer {
            return Ok(self.keep(newer));
        }
        tracing::warn!(vault = %self.vault, "the database has lost commits; loading the vault anew");
        self.load().await
    }

    /// A new generation, which voids every credential that was cached under an earlier one.
    async fn load(&self) -> Result<Arc<Graph>> {
        let (graph, head) = self.store.load_graph(self.vault, next_generation()).await?;
        Ok(self.keep(Known { graph: Arc::new(graph), event: head.event }))
    }

    fn keep(&self, known: Known) -> Arc<Graph> {
        let graph = known.graph.clone();
        self.latest.store(Some(Arc::new(known)));
        graph
    }
}
