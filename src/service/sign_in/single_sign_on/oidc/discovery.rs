//! Reads a provider's endpoints and keys.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use openidconnect::core::CoreProviderMetadata;
use openidconnect::{DiscoveryError, IssuerUrl};

use super::{Providers, provider_failed, root_cause};
use crate::domain::{Error, Result, Timestamp};

const CACHE_LIFE: Duration = Duration::from_secs(60);
const WELL_KNOWN: &str = "/.well-known/openid-configuration";

type Discovered = Result<CoreProviderMetadata, DiscoveryError<io::Error>>;

fn parse_issuer(text: &str) -> Result<IssuerUrl> {
    let is_plain = |issuer: &IssuerUrl| {
        let url = issuer.url();
        url.has_host() && !url.authority().contains('@') && !text.contains(['?', '#'])
    };
    IssuerUrl::new(text.to_owned()).ok().filter(is_plain).ok_or_else(|| {
        let message = "`issuer` must be like https://id.example.com, with no user name or query.";
        Error::bad_input("issuer", message)
    })
}

impl Providers {
    /// The issuer as the provider spells it. People add or drop its last slash, or paste the URL
    /// of its discovery document.
    pub async fn confirm_issuer(&self, typed: &str) -> Result<String> {
        let typed = typed.strip_suffix(WELL_KNOWN).unwrap_or(typed);
        let mut found = self.fetch(parse_issuer(typed)?).await;
        if matches!(found, Err(DiscoveryError::Validation(_))) {
            let other = typed.strip_suffix('/').map_or_else(|| format!("{typed}/"), str::to_owned);
            found = self.fetch(parse_issuer(&other)?).await.or(found);
        }
        Ok(self.vet(found).await?.issuer().as_str().to_owned())
    }

    /// As it is now, so that a key counts from the moment it is published until it is withdrawn.
    pub(super) async fn discover(&self, issuer: &str) -> Result<CoreProviderMetadata> {
        let found = self.fetch(parse_issuer(issuer)?).await;
        self.vet(found).await
    }

    /// Anyone can start a sign-in, and each start should not be a request to the provider.
    pub(super) async fn recall(
        &self,
        issuer: &str,
        now: Timestamp,
    ) -> Result<Arc<CoreProviderMetadata>> {
        if let Some((_, metadata)) = self.recent.get(issuer).filter(|(until, _)| now < *until) {
            return Ok(metadata);
        }
        let metadata = Arc::new(self.discover(issuer).await?);
        self.recent.insert(issuer.to_owned(), (now + CACHE_LIFE, metadata.clone()));
        Ok(metadata)
    }

    async fn fetch(&self, issuer: IssuerUrl) -> Discovered {
        CoreProviderMetadata::discover_async(issuer, &self.http).await
    }

    /// The keys have been fetched by now, and so their URL has passed the guard.
    async fn vet(&self, found: Discovered) -> Result<CoreProviderMetadata> {
        let metadata = found.map_err(|error| provider_failed(root_cause(&error)))?;
        let token = metadata.token_endpoint();
        let token = token.ok_or_else(|| provider_failed("it has no token endpoint"))?;
        let mut endpoints = vec![metadata.authorization_endpoint().url(), token.url()];
        endpoints.extend(metadata.userinfo_endpoint().map(|endpoint| endpoint.url()));
        for url in endpoints {
            self.http.check(url).await.map_err(provider_failed)?;
        }
        Ok(metadata)
    }
}
