//! Finds things by a name or an email, however it is spelled.

use imbl::{OrdMap, OrdSet};

use crate::domain::Key;

/// An exact key wins, so that each of two stored twins is found by its own spelling.
#[derive(Clone, Debug)]
pub(super) struct NameIndex<Id: Clone> {
    exact: OrdMap<Key, Id>,
    /// The few keys that differ from their loose form, each after that form.
    unusual: OrdSet<(Key, Key)>,
    loosen: fn(&Key) -> Key,
}

impl<Id: Copy> NameIndex<Id> {
    pub fn new(loosen: fn(&Key) -> Key) -> Self {
        Self { exact: OrdMap::new(), unusual: OrdSet::new(), loosen }
    }

    pub fn in_order(&self) -> &OrdMap<Key, Id> {
        &self.exact
    }

    pub fn get(&self, key: &Key) -> Option<Id> {
        let by_loose_form = || {
            let loose = (self.loosen)(key);
            self.exact.get(&loose).or_else(|| {
                let (form, twin) = self.unusual.get_next(&(loose.clone(), Key::of_name("")))?;
                self.exact.get(twin).filter(|_| *form == loose)
            })
        };
        self.exact.get(key).or_else(by_loose_form).copied()
    }

    pub fn insert(&mut self, key: &Key, id: Id) {
        self.exact.insert(key.clone(), id);
        let loose = (self.loosen)(key);
        if loose != *key {
            self.unusual.insert((loose, key.clone()));
        }
    }

    pub fn remove(&mut self, key: &Key) {
        self.exact.remove(key);
        self.unusual.remove(&((self.loosen)(key), key.clone()));
    }
}
