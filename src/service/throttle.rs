//! Slows down password guessing without letting a stranger lock the real user out.
//!
//! Only an address is ever blocked, never an account. Many failures against one account shrink
//! the number of tries that each address gets at it, so its owner still has theirs.

use std::net::{IpAddr, Ipv6Addr};
use std::time::Duration;

use super::{Caller, Service};
use crate::domain::{Digest, Error, Key, Result};

const WINDOW: Duration = Duration::from_secs(15 * 60);
/// Failures from one address, at any accounts.
const PER_ADDRESS: i64 = 100;
/// Failures from one address at one account.
const PER_PAIR: i64 = 10;
/// Failures at one account, from anywhere, after which it counts as under attack.
const PER_ACCOUNT: i64 = 30;
const PER_PAIR_UNDER_ATTACK: i64 = 2;
/// Single sign-ons from one address that fail. Each costs the provider some requests.
const FAILED_SINGLE_SIGN_ONS: i64 = 100;

/// Digests, because what is typed as an email is sometimes a password.
#[derive(Clone, Copy)]
struct Counters {
    address: Digest,
    account: Digest,
    pair: Digest,
}

impl Counters {
    fn new(vault: &str, email: &str, address: Option<IpAddr>) -> Self {
        let account = format!("{vault:?} {:?}", Key::of_email(email).loose_email().as_str());
        let address = network_of(address);
        Self {
            address: Digest::of(&format!("address {address}")),
            account: Digest::of(&format!("account {account}")),
            pair: Digest::of(&format!("pair {address} {account}")),
        }
    }
}

/// Whoever has one IPv6 address has its whole /64.
pub(super) fn network_of(address: Option<IpAddr>) -> String {
    match address.map(|address| address.to_canonical()) {
        Some(IpAddr::V6(v6)) => Ipv6Addr::from_bits(v6.to_bits() & (u128::MAX << 64)).to_string(),
        Some(v4) => v4.to_string(),
        None => String::new(),
    }
}

impl Service {
    /// RATE_LIMITED, or whether the pair has any failures.
    async fn admit(&self, counters: Counters) -> Result<bool> {
        let now = self.clock.now();
        let keys = [counters.address, counters.account, counters.pair];
        let [address, account, pair] = self.store.read().failures(keys, now).await?;
        let tries = if account.count >= PER_ACCOUNT { PER_PAIR_UNDER_ATTACK } else { PER_PAIR };
        let spent =
            [(address, PER_ADDRESS), (pair, tries)].into_iter().filter(|(f, n)| f.count >= *n);
        match spent.map(|(failures, _)| failures.expires_at).max() {
            None => Ok(pair.count > 0),
            Some(end) => Err(Error::rate_limited(
                "Too many wrong passwords have come from your address.",
                now.seconds_until(end),
            )),
        }
    }
}

impl Caller {
    pub(super) async fn throttle_single_sign_on<T>(
        &self,
        attempt: impl Future<Output = Result<T>>,
    ) -> Result<T> {
        let (store, now) = (&self.service.store, self.service.clock.now());
        let key = Digest::of(&format!("single sign-on {}", network_of(self.origin.address)));
        let [failures] = store.read().failures([key], now).await?;
        if failures.count >= FAILED_SINGLE_SIGN_ONS {
            let what = "Too many single sign-ons from your address have failed.";
            return Err(Error::rate_limited(what, now.seconds_until(failures.expires_at)));
        }
        let outcome = attempt.await;
        if outcome.is_err() {
            store.count_failure(key, now, now + WINDOW).await?;
        }
        outcome
    }

    /// Checks a password under the throttle. Accounts that do not exist are treated alike.
    pub(super) async fn try_password(
        &self,
        vault: &str,
        email: &str,
        password: &str,
        stored: Option<String>,
    ) -> Result<bool> {
        let service = &self.service;
        let counters = Counters::new(vault, email, self.origin.address);
        // Once to keep a blocked address out of the queue, and again at its head, since the
        // guesses that were ahead in it have been counted by then.
        service.admit(counters).await?;
        let turn = service.passwords.turn().await?;
        let has_failures = service.admit(counters).await?;
        let right = turn.verify(password, stored).await?;
        if !right {
            let now = service.clock.now();
            for key in [counters.pair, counters.account, counters.address] {
                service.store.count_failure(key, now, now + WINDOW).await?;
            }
        } else if has_failures {
            service.store.forget_failures(counters.pair).await?;
        }
        Ok(right)
    }
}
