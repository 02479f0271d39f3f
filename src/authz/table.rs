//! A hash table that is cheap to clone, and in which a look-up touches few cache lines at any size.

use std::borrow::Borrow;
use std::collections::HashMap;
use std::hash::{BuildHasher, Hash};
use std::sync::Arc;

use foldhash::fast::RandomState;

const SMALLEST_SHARD: usize = 64;

/// Shards are shared between clones, and there are about as many as each has entries, so a change
/// copies little. A persistent tree would cost a cache miss for each of its levels.
#[derive(Clone, Debug)]
pub(super) struct Table<K, V> {
    /// Their number is a power of two.
    shards: Arc<Vec<Arc<HashMap<K, V, RandomState>>>>,
    spread: RandomState,
    len: usize,
}

impl<K, V> Default for Table<K, V> {
    fn default() -> Self {
        Self { shards: Arc::new(vec![Arc::default()]), spread: RandomState::default(), len: 0 }
    }
}

impl<K: Clone + Eq + Hash, V: Clone> Table<K, V> {
    pub fn len(&self) -> usize {
        self.len
    }

    /// In no order.
    pub fn values(&self) -> impl Iterator<Item = &V> {
        self.shards.iter().flat_map(|shard| shard.values())
    }

    pub fn get<Q: Eq + Hash + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        self.shards[self.place(key)].get(key)
    }

    pub fn get_mut(&mut self, key: &K) -> Option<&mut V> {
        self.shard_mut(key).get_mut(key)
    }

    pub fn insert(&mut self, key: K, value: V) {
        let count = self.shards.len();
        if self.len > count * SMALLEST_SHARD.max(4 * count) {
            self.split();
        }
        self.len += usize::from(self.shard_mut(&key).insert(key, value).is_none());
    }

    pub fn remove(&mut self, key: &K) -> Option<V> {
        self.shard_mut(key).remove(key).inspect(|_| self.len -= 1)
    }

    fn place<Q: Hash + ?Sized>(&self, key: &Q) -> usize {
        (self.spread.hash_one(key) >> 32) as usize & (self.shards.len() - 1)
    }

    fn shard_mut(&mut self, key: &K) -> &mut HashMap<K, V, RandomState> {
        let place = self.place(key);
        Arc::make_mut(&mut Arc::make_mut(&mut self.shards)[place])
    }

    fn split(&mut self) {
        let empty = (0..2 * self.shards.len()).map(|_| Arc::default()).collect();
        let old = std::mem::replace(&mut self.shards, Arc::new(empty));
        for (key, value) in Arc::unwrap_or_clone(old).into_iter().flat_map(Arc::unwrap_or_clone) {
            self.shard_mut(&key).insert(key, value);
        }
    }
}
