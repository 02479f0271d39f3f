//! Access tokens. They say who is calling and under which sign-in, never what they may do.

use jsonwebtoken::{Algorithm, DecodingKey, EncodingKey, Header, Validation};
use serde::{Deserialize, Serialize};

use crate::domain::{Error, Result, SessionId, Timestamp, UserId, VaultId};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Claims {
    pub sub: UserId,
    pub sid: SessionId,
    pub vault: VaultId,
    pub iat: i64,
    pub exp: i64,
}

pub struct JwtKey {
    header: Header,
    signing: EncodingKey,
    verifying: DecodingKey,
    validation: Validation,
}

impl JwtKey {
    pub fn new(key_id: &str, key: &[u8]) -> Result<Self> {
        let mut header = Header::new(Algorithm::HS256);
        header.kid = Some(key_id.to_owned());
        let mut validation = Validation::new(Algorithm::HS256);
        // Checked in `verify`, against the injected clock and with no leeway.
        validation.validate_exp = false;
        let signing = EncodingKey::from_secret(key).map_err(Error::internal)?;
        let verifying = DecodingKey::from_secret(key).map_err(Error::internal)?;
        Ok(Self { header, signing, verifying, validation })
    }

    pub fn sign(&self, claims: &Claims) -> Result<String> {
        jsonwebtoken::encode(&self.header, claims, &self.signing).map_err(Error::internal)
    }

    pub fn verify(&self, token: &str, now: Timestamp) -> Result<Claims> {
        let decoded = jsonwebtoken::decode::<Claims>(token, &self.verifying, &self.validation);
        let claims = decoded.map_err(|_| super::credentials::invalid())?.claims;
        if now >= Timestamp::from_seconds(claims.exp) {
            let message = "The access token has expired. Get another with `refreshSession`.";
            return Err(Error::unauthenticated(message));
        }
        Ok(claims)
    }
}
