//! Which passwords are accepted, and how they are hashed.

use std::sync::Arc;
use std::time::Duration;

use argon2::Argon2;
use argon2::password_hash::phc::PasswordHash;
use argon2::password_hash::{PasswordHasher, PasswordVerifier};
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use unicode_normalization::UnicodeNormalization;
use zxcvbn::Score;

use crate::domain::{Error, Result};

const MIN_LENGTH: usize = 12;
const MAX_LENGTH: usize = 256;
const QUEUE_WAIT: Duration = Duration::from_secs(20);
/// Past this many for each core that hashes, the next is refused at once.
const QUEUE_PER_TURN: usize = 64;

/// Hashing takes 19 MiB and a whole core, so at most half of the cores do it at once.
pub struct Passwords {
    turns: Arc<Semaphore>,
    places_in_queue: Semaphore,
}

/// The right to hash, until it is dropped.
#[derive(Clone)]
pub struct Turn {
    _held: Arc<OwnedSemaphorePermit>,
}

impl Default for Passwords {
    fn default() -> Self {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let turns = cores.div_ceil(2);
        Self {
            turns: Arc::new(Semaphore::new(turns)),
            places_in_queue: Semaphore::new(turns * QUEUE_PER_TURN),
        }
    }
}

impl Passwords {
    pub async fn turn(&self) -> Result<Turn> {
        let busy = || Error::rate_limited("Too many people are signing in.", 5);
        let _place = self.places_in_queue.try_acquire().map_err(|_| busy())?;
        match tokio::time::timeout(QUEUE_WAIT, self.turns.clone().acquire_owned()).await {
            Ok(Ok(held)) => Ok(Turn { _held: Arc::new(held) }),
            _ => Err(busy()),
        }
    }

    /// Hashes a new password, if it is long enough and hard to guess for someone who knows
    /// `personal`, such as the user's name and email.
    pub async fn accept(
        &self,
        field: &'static str,
        password: &str,
        personal: &[&str],
    ) -> Result<String> {
        let password = normalize(password);
        if !(MIN_LENGTH..=MAX_LENGTH).contains(&password.chars().count()) {
            let message = format!("`{field}` must have {MIN_LENGTH} to {MAX_LENGTH} characters.");
            return Err(Error::bad_input(field, message));
        }
        let words = personal.iter().flat_map(|text| text.split(|c: char| !c.is_alphanumeric()));
        let known: Vec<String> =
            personal.iter().copied().chain(words).chain(["grantline"]).map(str::to_owned).collect();
        let work = move || {
            let known: Vec<&str> = known.iter().map(String::as_str).collect();
            if zxcvbn::zxcvbn(&password, &known).score() < Score::Three {
                let message = format!("`{field}` is too easy to guess. Try a few unrelated words.");
                return Err(Error::bad_input(field, message));
            }
            hash(&password)
        };
        self.turn().await?.run(work).await
    }
}

impl Turn {
    /// Takes as long with no stored hash as with one, so timing does not tell who has an account.
    pub async fn verify(&self, password: &str, stored: Option<String>) -> Result<bool> {
        let password = normalize(password);
        self.run(move || match stored {
            None => hash(&password).map(|_| false),
            Some(stored) => {
                let stored = PasswordHash::new(&stored).map_err(Error::internal)?;
                Ok(Argon2::default().verify_password(password.as_bytes(), &stored).is_ok())
            }
        })
        .await
    }

    async fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> Result<T> + Send + 'static,
    ) -> Result<T> {
        // The thread holds the turn too, since it goes on when the request is dropped.
        let turn = self.clone();
        let outcome = tokio::task::spawn_blocking(move || (work(), turn).0);
        outcome.await.map_err(Error::internal)?
    }
}

/// Keyboards differ in how they compose accents.
fn normalize(password: &str) -> String {
    password.nfc().collect()
}

/// The crate's defaults are OWASP's: Argon2id, 19 MiB, two passes, one lane.
fn hash(password: &str) -> Result<String> {
    Ok(Argon2::default().hash_password(password.as_bytes()).map_err(Error::internal)?.to_string())
}
