//! Finds things by a name or an email, however it is spelled.

use imbl::OrdSet;

use super::table::Table;
use crate::domain::Key;

/// An exact key wins, so that each of two stored twins is found by its own spelling.
#[derive(Clone, Debug)]
pub(super) struct NameIndex<Id> {
    exact: Table<Key, Id>,
    /// The few keys that differ from their loose form, each after that form.
    unusual: OrdSet<(Key, Key)>,
    key_of: fn(&str) -> Key,
    loosen: fn(&Key) -> Key,
}

impl<Id: Copy> NameIndex<Id> {
    pub fn of_names() -> Self {
        let (exact, unusual) = Default::default();
        Self { exact, unusual, key_of: Key::of_name, loosen: Key::loose_name }
    }

    pub fn of_emails() -> Self {
        Self { key_of: Key::of_email, loosen: Key::loose_email, ..Self::of_names() }
    }

    pub fn get(&self, text: &str) -> Option<Id> {
        // Most questions send text that is its own key.
        let may_be_key = !text.bytes().any(|byte| byte.is_ascii_uppercase());
        if may_be_key && let Some(id) = self.exact.get(text) {
            return Some(*id);
        }
        let key = (self.key_of)(text);
        let by_loose_form = || {
            let loose = (self.loosen)(&key);
            self.exact.get(&loose).or_else(|| {
                let (form, twin) = self.unusual.get_next(&(loose.clone(), Key::of_name("")))?;
                self.exact.get(twin).filter(|_| *form == loose)
            })
        };
        self.exact.get(&key).or_else(by_loose_form).copied()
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
