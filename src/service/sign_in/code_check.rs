//! Checks a code, once and under a throttle.
//!
//! The check commits by itself, before the edit that it is for, because a denial undoes an edit
//! and a wrong guess must stay counted.

use std::time::Duration;

use serde_json::json;

use super::login::signing_in;
use super::totp::{Code, TotpKey};
use crate::domain::{Error, ErrorCode, Result, SecondFactor, Timestamp, UserId, VaultId};
use crate::service::{Edit, Service};
use crate::store::Lock;

/// After this many wrong codes in a row, each one doubles the wait.
const FREE_TRIES: i64 = 5;
const FIRST_WAIT: Duration = Duration::from_secs(30);
const LONGEST_WAIT: Duration = Duration::from_secs(4 * 60 * 60);

/// What a code showed. The default is that none was given.
#[derive(Clone, Copy, Default)]
pub struct Proof {
    /// Tells the second factor that it matched from one that has replaced it since.
    factor_created_at: Option<Timestamp>,
    by_recovery_code: bool,
}

impl Service {
    /// Only for someone who has shown a password, a reset link or a sign-in: anyone else could
    /// use the throttle to keep the user out.
    pub(in crate::service) async fn try_code(
        &self,
        vault: VaultId,
        user: UserId,
        code: Option<&str>,
    ) -> Result<Proof> {
        let Some(code) = code.and_then(Code::parse) else { return Ok(Proof::default()) };
        let tx = self.store.begin(vault, Lock::Shared).await?;
        let Some(mut factor) = tx.hold_second_factor(user).await? else {
            return Ok(Proof::default());
        };
        let recovery = code.recovery_digest(user);
        let right = match &recovery {
            // Not throttled, so that the owner gets in while someone else is guessing.
            Some(digest) => factor.recovery_digests.extract_if(.., |one| one == digest).count() > 0,
            None => self.spend_code(&mut factor, &code)?,
        };
        if right {
            (factor.failures, factor.blocked_until) = (0, factor.created_at);
        }
        tx.put_second_factor(&signing_in(vault), &factor).await?;
        tx.commit().await?;
        if !right {
            let message = "The code is wrong or was used already. Try your app's next one.";
            return Err(Error::bad_input("code", message).into_denial());
        }
        let factor_created_at = Some(factor.created_at);
        Ok(Proof { factor_created_at, by_recovery_code: recovery.is_some() })
    }

    fn spend_code(&self, factor: &mut SecondFactor, code: &Code) -> Result<bool> {
        let now = self.clock.now();
        if factor.failures >= FREE_TRIES && now < factor.blocked_until {
            let what = "There have been too many wrong codes, so only a recovery code works now.";
            return Err(Error::rate_limited(what, now.seconds_until(factor.blocked_until)));
        }
        let key: TotpKey = self.keys.seal.open(factor.user, &factor.secret)?;
        if let Some(step) = key.step_of(code, now)?.filter(|step| *step > factor.last_step) {
            factor.last_step = step;
            return Ok(true);
        }
        factor.failures += 1;
        let doublings = (factor.failures - FREE_TRIES).clamp(0, 16);
        factor.blocked_until = now + (FIRST_WAIT * (1_u32 << doublings)).min(LONGEST_WAIT);
        Ok(false)
    }
}

impl Edit {
    /// Passes for a user who has no second factor, whatever became of their code.
    pub(in crate::service) async fn pass_second_factor(
        &mut self,
        user: UserId,
        proof: Result<Proof>,
    ) -> Result<()> {
        match self.tx().await?.read().second_factor(user).await? {
            Some(factor) => self.accept_proof(&factor, proof),
            None => Ok(()),
        }
    }

    pub(super) fn accept_proof(
        &mut self,
        factor: &SecondFactor,
        proof: Result<Proof>,
    ) -> Result<()> {
        let proof = proof?;
        if proof.factor_created_at != Some(factor.created_at) {
            let message = "Give `code`: the one in your authenticator app, or a recovery code.";
            return Err(Error::new(ErrorCode::SecondFactorRequired, message).about("code"));
        }
        if proof.by_recovery_code {
            self.event.before(json!({ "recoveryCodesLeft": factor.recovery_digests.len() + 1 }));
        }
        Ok(())
    }
}
