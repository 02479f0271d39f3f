//! The tokens of the server's own accounts.

use std::sync::Arc;

use super::credentials::{Actor, Credential};
use crate::authz::Graph;
use crate::domain::{Digest, ServerAccount};

/// An account has several while its token is rotated, and none while it is off.
#[derive(Clone, Default)]
pub struct ServerTokens(Vec<(Digest, ServerAccount)>);

impl ServerTokens {
    pub fn add(&mut self, account: ServerAccount, token: &str) {
        self.0.push((Digest::of(token), account));
    }

    /// Comparing digests takes a time that says nothing about the tokens.
    pub fn account_of(&self, token: &str) -> Option<ServerAccount> {
        let digest = (!self.0.is_empty()).then(|| Digest::of(token))?;
        self.0.iter().find(|(known, _)| *known == digest).map(|(_, account)| *account)
    }
}

impl Actor {
    pub fn of_server(account: ServerAccount, graph: &Graph) -> Arc<Self> {
        let (vault, credential) = (graph.vault().id, Credential::Server(account));
        Arc::new(Self { vault, user: account.id(), credential, checked: graph.stamp() })
    }
}
