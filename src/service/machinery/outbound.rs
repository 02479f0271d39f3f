//! The HTTP client for identity providers and webhooks. A vault's admin chooses where it goes, so it
//! must be no way into the operator's network.

use std::io;
use std::net::SocketAddr;
use std::sync::OnceLock;
use std::time::Duration;

use futures_util::future::BoxFuture;
use openidconnect::{AsyncHttpClient, HttpRequest, HttpResponse};
use reqwest::dns::{Addrs, Name, Resolve, Resolving};
use reqwest::redirect::Policy;
use url::{Host, Url};

use super::public_address::is_public;

pub const WAIT: Duration = Duration::from_secs(10);
const LARGEST_ANSWER: usize = 1 << 20;

/// Its clients are built on first use, because loading the system's certificates is slow.
pub struct Outbound {
    /// The setting that lists `trusted`.
    flag: &'static str,
    /// Origins that the operator exempts from the guard.
    trusted: Vec<Url>,
    guarded: OnceLock<reqwest::Client>,
    unguarded: OnceLock<reqwest::Client>,
}

fn refused(flag: &str, what: &str, problem: &str) -> io::Error {
    io::Error::other(format!(
        "{what} is not {problem}, and the operator has not listed it in {flag}"
    ))
}

/// The libraries' outer errors say no more than "request failed", and may quote the URL.
pub fn root_cause(error: &dyn std::error::Error) -> String {
    error.source().map_or_else(|| error.to_string(), root_cause)
}

async fn public_addresses(flag: &str, host: &str) -> io::Result<Vec<SocketAddr>> {
    let found = tokio::time::timeout(WAIT, tokio::net::lookup_host((host, 0))).await?;
    let found: Vec<_> =
        found.map_err(|_| io::Error::other(format!("{host} is unknown")))?.collect();
    if found.iter().all(|address| is_public(address.ip())) {
        return Ok(found);
    }
    Err(refused(flag, host, "a public address"))
}

/// Judges the very addresses that are then connected to, so a name cannot change in between.
struct PublicOnly(&'static str);

impl Resolve for PublicOnly {
    fn resolve(&self, name: Name) -> Resolving {
        let flag = self.0;
        Box::pin(async move {
            let addresses = public_addresses(flag, name.as_str()).await?;
            Ok(Box::new(addresses.into_iter()) as Addrs)
        })
    }
}

/// Returns the host's name, if it has one. An address written out never reaches the resolver.
fn check_spelling<'a>(flag: &str, url: &'a Url) -> io::Result<Option<&'a str>> {
    let origin = &url[..url::Position::AfterPort];
    match url.host() {
        _ if url.scheme() != "https" => Err(refused(flag, origin, "https")),
        Some(Host::Domain(name)) => Ok(Some(name)),
        Some(Host::Ipv4(address)) if is_public(address.into()) => Ok(None),
        Some(Host::Ipv6(address)) if is_public(address.into()) => Ok(None),
        _ => Err(refused(flag, origin, "a public address")),
    }
}

impl Outbound {
    pub fn trusting(flag: &'static str, trusted: Vec<Url>) -> Self {
        Self { flag, trusted, guarded: OnceLock::new(), unguarded: OnceLock::new() }
    }

    fn trusts(&self, url: &Url) -> bool {
        self.trusted.iter().any(|trusted| trusted.origin() == url.origin())
    }

    /// Whether a request to `url` would be let through, without making one.
    pub async fn check(&self, url: &Url) -> io::Result<()> {
        if !self.trusts(url)
            && let Some(name) = check_spelling(self.flag, url)?
        {
            public_addresses(self.flag, name).await?;
        }
        Ok(())
    }

    pub fn client_for(&self, url: &Url) -> io::Result<&reqwest::Client> {
        // A proxy would resolve names itself, and a redirect could name any address.
        let builder = reqwest::Client::builder().no_proxy().redirect(Policy::none()).timeout(WAIT);
        let builder = builder.user_agent("grantline");
        let (slot, builder) = if self.trusts(url) {
            (&self.unguarded, builder)
        } else {
            check_spelling(self.flag, url)?;
            (&self.guarded, builder.dns_resolver(PublicOnly(self.flag)))
        };
        if let Some(client) = slot.get() {
            return Ok(client);
        }
        let client = builder.build().map_err(io::Error::other)?;
        Ok(slot.get_or_init(|| client))
    }

    async fn send(&self, request: HttpRequest) -> io::Result<HttpResponse> {
        let request = reqwest::Request::try_from(request).map_err(io::Error::other)?;
        let client = self.client_for(request.url())?;
        let mut response = client.execute(request).await.map_err(io::Error::other)?;
        let mut answer = HttpResponse::new(Vec::new());
        *answer.status_mut() = response.status();
        *answer.headers_mut() = response.headers().clone();
        while let Some(chunk) = response.chunk().await.map_err(io::Error::other)? {
            if answer.body().len() + chunk.len() > LARGEST_ANSWER {
                return Err(io::Error::other("its answer is larger than 1 MiB"));
            }
            answer.body_mut().extend_from_slice(&chunk);
        }
        Ok(answer)
    }
}

impl<'c> AsyncHttpClient<'c> for Outbound {
    type Error = io::Error;
    type Future = BoxFuture<'c, io::Result<HttpResponse>>;

    fn call(&'c self, request: HttpRequest) -> Self::Future {
        Box::pin(self.send(request))
    }
}
