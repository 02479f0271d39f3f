//! The codes themselves: RFC 6238 as every authenticator app has it, and recovery codes.

use serde::{Deserialize, Serialize};
use totp_rs::Builder;
use unicode_normalization::UnicodeNormalization;

use crate::domain::{Digest, Error, Result, Timestamp, UserId, hex, random_bytes};

const RECOVERY_CODES: usize = 10;
/// Too many to guess, even for someone who holds the digests.
const RECOVERY_BYTES: usize = 10;
const RECOVERY_GROUP: usize = 5;

/// Six digits from SHA-1 every 30 seconds, with one step of drift either way: the crate's defaults.
#[derive(Serialize, Deserialize)]
pub struct TotpKey([u8; 20]);

/// What an authenticator app needs.
pub struct Enrolment {
    pub secret: String,
    pub uri: String,
}

impl TotpKey {
    pub fn generate() -> Result<Self> {
        random_bytes().map(Self)
    }

    pub fn enrolment(&self, vault_name: &str, email: &str) -> Result<Enrolment> {
        // A colon would end the issuer in the URI's label. An email has none.
        let issuer = format!("Grantline ({})", vault_name.replace(':', " "));
        let named = Builder::new().with_issuer(Some(issuer)).with_account_name(email);
        let totp = named.with_secret(self.0).build().map_err(Error::internal)?;
        let uri = totp.to_url().map_err(Error::internal)?;
        Ok(Enrolment { secret: totp.secret().to_base32(), uri })
    }

    /// The time step to which the code belongs, if it is right at about `now`.
    pub fn step_of(&self, code: &Code, now: Timestamp) -> Result<Option<i64>> {
        let totp = Builder::new().with_secret(self.0).build().map_err(Error::internal)?;
        Ok(totp.check(&code.0, now.seconds().unsigned_abs()).map(u64::cast_signed))
    }
}

/// What someone typed, without its spacing, letter case and full-width forms.
pub struct Code(String);

impl Code {
    /// Blank text is no code.
    pub fn parse(text: &str) -> Option<Self> {
        let kept: String = text.nfkc().filter(|c| c.is_alphanumeric()).collect();
        (!kept.is_empty()).then(|| Self(kept.to_ascii_lowercase()))
    }

    /// `None` unless it has the shape of a recovery code.
    pub fn recovery_digest(&self, user: UserId) -> Option<String> {
        (self.0.len() == 2 * RECOVERY_BYTES).then(|| digest(user, &self.0))
    }
}

fn digest(user: UserId, digits: &str) -> String {
    Digest::of(&format!("{user} {digits}")).to_hex()
}

/// The codes to show, and the digests to keep.
pub fn recovery_codes(user: UserId) -> Result<(Vec<String>, Vec<String>)> {
    let draw = |_| {
        let digits = hex(&random_bytes::<RECOVERY_BYTES>()?);
        let starts = (0..digits.len()).step_by(RECOVERY_GROUP);
        let groups: Vec<_> = starts.map(|start| &digits[start..start + RECOVERY_GROUP]).collect();
        Ok((groups.join("-"), digest(user, &digits)))
    };
    (0..RECOVERY_CODES).map(draw).collect()
}
