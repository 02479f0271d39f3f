//! Tells an application whose token it was given.

use itertools::Itertools;
use serde_json::{Value, json};

use crate::domain::{Error, ErrorCode, Result, Timestamp};
use crate::service::View;

impl View {
    /// The answer of RFC 7662. It does not say why a token is inactive.
    pub async fn introspect(&self, token: &str) -> Result<Value> {
        if !self.oversees() {
            return Err(Error::forbidden(
                "This takes the DECIDE duty or the MANAGE_USERS permission.",
            ));
        }
        let found = match self.service.authenticate(token).await {
            Ok((actor, graph)) => {
                View::new(self.service.clone(), graph, Some(actor)).unless_suspended().ok()
            }
            Err(error) if error.code() == ErrorCode::Unauthenticated => None,
            Err(error) => return Err(error),
        };
        match found.filter(|bearer| bearer.vault().id == self.vault().id && !bearer.is_confined()) {
            Some(bearer) => bearer.claims(token),
            None => Ok(json!({ "active": false })),
        }
    }

    fn claims(&self, token: &str) -> Result<Value> {
        let (user, scope) = (self.viewer()?, self.subject().scope);
        let (issued, expires) = match self.actor.as_ref().and_then(|actor| actor.token()) {
            Some(token) => {
                (Some(token.created_at.seconds()), token.expires_at.map(Timestamp::seconds))
            }
            None => self
                .service
                .keys
                .jwt
                .verify(token, self.now)
                .ok()
                .map(|jwt| (jwt.iat, jwt.exp))
                .unzip(),
        };
        let defined = scope.defined.iter().filter_map(|id| self.definitions().permission(*id));
        let names = scope.permissions.as_ref().map(|built_in| {
            built_in
                .iter()
                .map(ToString::to_string)
                .chain(defined.map(|one| one.name.to_string()))
                .join(" ")
        });
        let mut claims = json!({
            "active": true, "token_type": "Bearer", "iss": self.service.public_url(),
            "sub": user.id, "username": user.email, "name": user.name, "key": user.key,
            "vault": self.vault().slug, "vault_id": self.vault().id,
            "iat": issued, "exp": expires, "scope": names, "workspaces": scope.workspaces,
        });
        claims.as_object_mut().into_iter().for_each(|all| all.retain(|_, value| !value.is_null()));
        Ok(claims)
    }
}
