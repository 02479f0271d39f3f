//! Keeps a linked user's email as the provider has it, since the old mailbox may go to someone else.

use std::sync::Arc;

use crate::authz::provision::{manages_users, same_mailbox};
use crate::domain::{DirectoryEntry, DirectoryRecord, Email, Principal, Result, User};
use crate::service::Edit;

impl Edit {
    /// `email` is one for which the provider vouches.
    pub(super) async fn follow_email(&mut self, old: &User, email: Email) -> Result<()> {
        let mut record = DirectoryRecord::of(old);
        let was_outdated = std::mem::take(&mut record.email_outdated);
        let moved = User { email: Some(email.clone()), ..old.clone() };
        if same_mailbox(old, &moved) {
            return if was_outdated { self.save_email(old.clone(), record).await } else { Ok(()) };
        }
        let (name, former) = (&old.name, old.email.as_ref().map_or("", Email::as_str));
        // As another's user name, it would have the directory take one account for the other.
        let mut holders = self.with_user_name(email.as_str());
        holders.extend(self.graph.user_by_email(email.as_str()).map(|user| user.id));
        holders.extend(self.graph.with_key_like(email.key()));
        if holders.iter().any(|holder| *holder != old.id) {
            if was_outdated {
                return Ok(());
            }
            self.save_email(old.clone(), DirectoryRecord { email_outdated: true, ..record })
                .await?;
            let notice = format!(
                "The identity provider gives {name} the email {email}, which another user has. They keep {former}, and no reset link is mailed there. Free the new address, and their next single sign-on takes it."
            );
            return self.tell_admins(old.id, &notice).await;
        }
        // Or an email that came from the user name would go back to it at the next SCIM request.
        if record.written().is_some() {
            record.entry.emails = DirectoryEntry::of(&moved).emails;
        }
        // A Super Admin has no promotion ahead at which the change would be seen.
        record.email_changed |= !manages_users(old);
        self.save_email(moved, record).await?;
        if manages_users(old) {
            let notice = format!(
                "The identity provider has changed the email of {name}, a Super Admin, from {former} to {email}."
            );
            self.tell_admins(old.id, &notice).await?;
        }
        Ok(())
    }

    /// Also ends the user's reset link, which may lie in a mailbox that is not theirs.
    async fn save_email(&mut self, user: User, record: DirectoryRecord) -> Result<()> {
        let (id, permit) = (user.id, self.signing_in());
        self.attempt_on("syncEmail", Principal::User(id));
        self.put_user(&permit, User { directory: Some(Arc::new(record)), ..user })?;
        self.tx().await?.delete_password_reset(&permit, id).await
    }
}
