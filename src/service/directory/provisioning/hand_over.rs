//! A deactivated account that comes back under another external ID may be another person's. So its
//! reactivation erases the leaver's credentials, by whichever route it comes.

use std::sync::Arc;

use serde_json::json;

use crate::domain::Permission::ManageUsers;
use crate::domain::{DirectoryEntry, DirectoryRecord, Duty, Principal, Result, User};
use crate::service::Edit;

/// [`DirectoryRecord::left_as`], once `old` has this `entry` and is `active` or not.
pub(super) fn left_as(old: &User, active: bool, entry: &DirectoryEntry) -> Option<String> {
    let record = DirectoryRecord::of(old);
    let former = match (old.active, active) {
        (true, true) => return None,
        // A first external ID that comes with the deactivation is the leaver's own.
        (true, false) => record.entry.external_id?,
        (false, _) => record.left_as.or(record.entry.external_id).unwrap_or_default(),
    };
    Some(former).filter(|former| former != entry.external_id.as_deref().unwrap_or_default())
}

pub(super) fn passes_on(user: &User) -> bool {
    user.active && user.directory.as_ref().is_some_and(|record| record.left_as.is_some())
}

impl Edit {
    pub(super) async fn hand_over_accounts(&mut self) -> Result<()> {
        for user in self.changed_users(passes_on) {
            self.attempt_on("eraseCredentials", Principal::User(user.id));
            let caller = self.as_at_first();
            let permit =
                caller.authorize(Duty::Provision).or_else(|_| caller.authorize(ManageUsers))?;
            let mut record = DirectoryRecord::of(&user);
            let before = json!({ "externalId": record.left_as.take() });
            let after = json!({ "externalId": record.entry.external_id });
            self.put_user(
                &permit,
                User { directory: Some(Arc::new(record)), ..user.user.clone() },
            )?;
            self.event.before(before).after(after);
            self.tx().await?.erase_dormant_credentials(&permit, user.id).await?;
            let notice = format!(
                "The account of {} was deactivated, and is active again under another ID in the directory, so it may be another person's. Its password, second factor and single sign-on link were erased. Its global role, teams and grants have passed on: check that they should.",
                user.name
            );
            self.tell_admins(user.id, &notice).await?;
        }
        Ok(())
    }
}
