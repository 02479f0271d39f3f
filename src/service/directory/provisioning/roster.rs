//! The people in a team, while a directory's request is read.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use crate::authz::UserNode;
use crate::domain::{DirectoryEntry, UserId};

#[derive(Default)]
pub struct Roster {
    /// Some may be no user's.
    pub(super) ids: BTreeSet<UserId>,
    /// What was given as an ID, and is none.
    pub(super) malformed: BTreeSet<String>,
    present: Vec<Arc<UserNode>>,
    /// Those present, by each text that may mean them. Only a faulty request needs it.
    meanings: Option<BTreeMap<String, Vec<UserId>>>,
}

fn fold(text: &str) -> String {
    text.trim().to_lowercase()
}

fn meanings_of(users: &[Arc<UserNode>]) -> BTreeMap<String, Vec<UserId>> {
    let mut meanings: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for user in users {
        let own = [user.id.to_string(), user.name.to_string()];
        for text in DirectoryEntry::of(user).aliases().chain(&own) {
            meanings.entry(fold(text)).or_default().push(user.id);
        }
    }
    meanings
}

impl Roster {
    pub(super) fn of(present: Vec<Arc<UserNode>>) -> Self {
        Self { ids: present.iter().map(|user| user.id).collect(), present, ..Self::default() }
    }

    pub fn add(&mut self, text: &str) {
        if let Ok(id) = text.parse() {
            self.ids.insert(id);
        } else {
            self.malformed.insert(text.to_owned());
            self.spare(text);
        }
    }

    pub fn remove(&mut self, text: &str) {
        if let Ok(id) = text.parse::<UserId>() {
            self.ids.remove(&id);
        } else {
            self.malformed.insert(text.to_owned());
        }
    }

    pub fn clear(&mut self) {
        self.ids.clear();
    }

    /// Keeps a present member whom `text` may mean, by their name, an alias or an ID within it.
    /// It never adds anyone.
    pub fn spare(&mut self, text: &str) {
        let meanings = self.meanings.get_or_insert_with(|| meanings_of(&self.present));
        let text = fold(text);
        let words = text.split(|c: char| c != '_' && !c.is_ascii_alphanumeric());
        for word in words.filter(|word| word.parse::<UserId>().is_ok()).chain([text.as_str()]) {
            self.ids.extend(meanings.get(word).into_iter().flatten());
        }
    }

    pub(super) fn leaving(&self) -> Vec<UserId> {
        self.present.iter().map(|user| user.id).filter(|id| !self.ids.contains(id)).collect()
    }
}
