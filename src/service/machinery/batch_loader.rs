//! A DataLoader: the look-ups that the rows of a page make side by side become one query.
//!
//! A batch closes when the request has nothing else to do. async-graphql's loader closes it on a
//! timer, which adds that delay to every level of a query and splits batches on a busy machine.

use std::any::Any;
use std::sync::Arc;

use parking_lot::Mutex;
use tokio::sync::OnceCell;

use crate::domain::{Error, Result};

/// Lives for one request, and caches nothing.
#[derive(Default)]
pub struct Loader {
    open: Mutex<Vec<Arc<dyn Any + Send + Sync>>>,
}

struct Batch<G, K, V> {
    group: G,
    keys: Mutex<Vec<K>>,
    values: OnceCell<Result<Vec<V>>>,
}

impl Loader {
    /// Calls with an equal `group` share one `fetch`, which returns a value for each key, in
    /// order. The group must hold a name for the query and all that `fetch` captures.
    pub async fn load<G, K, V, F>(
        &self,
        group: G,
        key: K,
        fetch: impl FnOnce(Vec<K>) -> F,
    ) -> Result<V>
    where
        G: PartialEq + Send + Sync + 'static,
        K: Clone + Send + 'static,
        V: Clone + Send + Sync + 'static,
        F: Future<Output = Result<Vec<V>>>,
    {
        let (batch, place) = self.join::<G, K, V>(group, key);
        let run = || async {
            batch.settle().await;
            self.open.lock().retain(|open| !std::ptr::addr_eq(Arc::as_ptr(open), &*batch));
            let keys = batch.keys.lock().clone();
            fetch(keys).await
        };
        let values = batch.values.get_or_init(run).await.as_ref().map_err(Clone::clone)?;
        values.get(place).cloned().ok_or_else(|| Error::internal("a batch came back short"))
    }

    fn join<G, K, V>(&self, group: G, key: K) -> (Arc<Batch<G, K, V>>, usize)
    where
        G: PartialEq + Send + Sync + 'static,
        K: Send + 'static,
        V: Send + Sync + 'static,
    {
        let mut open = self.open.lock();
        let mut same_kind = open.iter().filter_map(|b| b.clone().downcast::<Batch<G, K, V>>().ok());
        let batch = same_kind.find(|batch| batch.group == group).unwrap_or_else(|| {
            let batch = Arc::new(Batch { group, keys: Mutex::default(), values: OnceCell::new() });
            open.push(batch.clone());
            batch
        });
        let mut keys = batch.keys.lock();
        keys.push(key);
        let place = keys.len() - 1;
        drop(keys);
        (batch, place)
    }
}

impl<G, K, V> Batch<G, K, V> {
    /// Lets the request's other fields run until they stop adding keys. It takes two quiet turns
    /// to know, because the order within a turn varies.
    async fn settle(&self) {
        let mut quiet_turns = 0;
        while quiet_turns < 2 {
            let before = self.keys.lock().len();
            tokio::task::yield_now().await;
            quiet_turns = if self.keys.lock().len() == before { quiet_turns + 1 } else { 0 };
        }
    }
}
