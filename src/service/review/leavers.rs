//! The people who have left, whom an old file must not bring back as new users.

use std::collections::HashSet;

use crate::authz::Permit;
use crate::domain::{Key, Result};
use crate::formats::access_file::UserEntry;
use crate::service::Edit;

fn key(email: &str) -> Key {
    Key::of_email(email).loose_email()
}

#[derive(Default)]
pub struct Leavers {
    /// The past emails of users who are deleted or deactivated.
    former: HashSet<Key>,
    left_out: HashSet<Key>,
}

impl Leavers {
    /// Asks the database only if `entries` name someone who has no account.
    pub async fn among(edit: &Edit, permit: &Permit, entries: &[UserEntry]) -> Result<Self> {
        if entries.iter().all(|entry| edit.graph.user_by_email(entry.email.as_str()).is_some()) {
            return Ok(Self::default());
        }
        let mut former = edit.reader().former_emails(permit).await?;
        former.retain(|(id, _)| edit.graph.user(*id).is_none_or(|user| !user.active));
        let former = former.iter().map(|(_, email)| key(email.as_str())).collect();
        Ok(Self { former, left_out: HashSet::new() })
    }

    pub fn had(&self, email: &str) -> bool {
        !self.former.is_empty() && self.former.contains(&key(email))
    }

    /// Their memberships and grants in the file are then passed over too.
    pub fn leave_out(&mut self, email: &str) {
        self.left_out.insert(key(email));
    }

    pub fn is_left_out(&self, email: &str) -> bool {
        !self.left_out.is_empty() && self.left_out.contains(&key(email))
    }
}
