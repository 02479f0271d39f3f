//! Keeps a flood of sign-ins, good or bad, from filling the audit log.

use std::time::Duration;

use crate::domain::{Digest, Error, Result, Session};
use crate::service::Edit;
use crate::store::Failures;

const WINDOW: Duration = Duration::from_secs(15 * 60);
/// Counted by target, so that a flood at one account hides no attempt at another.
const LOGGED_PER_TARGET: i64 = 100;
/// Counted by user and address, so that a thief cannot use up the owner's share.
const SIGN_INS_PER_ADDRESS: i64 = 300;

impl Edit {
    /// Whether this denial of someone who is not signed in goes in the log.
    pub(in crate::service) async fn may_log_anonymous_denial(&mut self) -> Result<bool> {
        let target = self.event.target_id.clone().unwrap_or_default();
        let Failures { count, expires_at } = self.count(&format!("denials {target}")).await?;
        if count == LOGGED_PER_TARGET {
            let notice = format!(" More attempts like this are not logged until {expires_at}.");
            self.event.reason.get_or_insert_default().push_str(&notice);
        }
        Ok(count <= LOGGED_PER_TARGET)
    }

    /// Counts a sign-in or a refresh that is about to succeed.
    pub(super) async fn limit_sign_ins(&mut self, session: &Session) -> Result<()> {
        let address = super::throttle::network_of(self.origin.address);
        let counted = self.count(&format!("sign-ins {} {address}", session.user)).await?;
        if counted.count > SIGN_INS_PER_ADDRESS {
            let what =
                "You have signed in too often from this address. A script should use an API token.";
            return Err(Error::rate_limited(what, self.now.seconds_until(counted.expires_at)));
        }
        Ok(())
    }

    async fn count(&self, what: &str) -> Result<Failures> {
        let key = Digest::of(&format!("{} {what}", self.graph.vault().id));
        self.open_tx()?.count(key, self.now, self.now + WINDOW).await
    }
}
