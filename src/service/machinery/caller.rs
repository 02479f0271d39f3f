//! Whoever is behind one request. Every route starts here.

use std::net::IpAddr;

use crate::domain::{Error, ErrorCode, Result};
use crate::service::{Edit, Service, View};
use crate::store::Lock;

/// Where a request came from, for throttling and the audit log.
#[derive(Clone, Debug, Default)]
pub struct Origin {
    pub address: Option<IpAddr>,
    /// Empty for an operator's command.
    pub request_id: String,
    pub user_agent: Option<String>,
}

#[derive(Clone)]
pub struct Caller {
    pub(in crate::service) service: Service,
    pub(in crate::service) origin: Origin,
    /// For an anonymous caller, why they are.
    view: Result<View>,
}

impl Service {
    /// Fails only if the database does. A bad credential gives an anonymous caller, so that a
    /// client which always sends its expired JWT can still sign in.
    pub async fn identify(&self, credential: Option<&str>, origin: Origin) -> Result<Caller> {
        let view = match credential {
            None => Err(Error::unauthenticated(
                "Send `Authorization: Bearer <token>`, with an API token or the access token from `login`.",
            )),
            Some(credential) => match self.authenticate(credential).await {
                Ok((actor, graph)) => Ok(View::new(self.clone(), graph, Some(actor))),
                Err(error) if error.code() == ErrorCode::Unauthenticated => Err(error),
                Err(error) => return Err(error),
            },
        };
        Ok(Caller { service: self.clone(), origin, view })
    }
}

impl Caller {
    /// The vault as this caller may see it, or UNAUTHENTICATED.
    pub fn view(&self) -> Result<&View> {
        self.view.as_ref().map_err(Clone::clone)
    }

    /// Begins a transaction that may change access. It has the vault to itself.
    pub async fn edit_access(&self) -> Result<Edit> {
        self.begin(Lock::Exclusive).await
    }

    /// Begins a transaction that leaves access as it is, and so may run beside others.
    pub async fn edit(&self) -> Result<Edit> {
        self.begin(Lock::Shared).await
    }

    async fn begin(&self, lock: Lock) -> Result<Edit> {
        let view = self.view()?;
        let (vault, actor) = (view.graph.vault().id, view.actor.clone());
        Edit::begin(&self.service, vault, lock, &self.origin, actor).await
    }
}
