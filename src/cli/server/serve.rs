//! `grantline serve`.

use std::net::SocketAddr;

use clap::Args;
use url::Url;

use super::running::Server;
use crate::cli::failure::{Outcome, print};
use crate::cli::settings::database::{DatabaseArgs, configured_key};
use crate::cli::settings::files::FileArgs;
use crate::cli::settings::logging::LogFormat;
use crate::cli::settings::mail::MailArgs;
use crate::cli::settings::network::NetworkArgs;
use crate::domain::Clock;
use crate::http::HAS_CONSOLE;

#[derive(Args)]
pub struct ServeArgs {
    /// The address and port to listen on
    #[arg(
        long,
        env = "GRANTLINE_LISTEN",
        default_value = "127.0.0.1:8080",
        value_name = "ADDRESS"
    )]
    pub listen: SocketAddr,
    #[command(flatten)]
    pub database: DatabaseArgs,
    #[command(flatten)]
    pub files: FileArgs,
    /// Where users reach the server, for links [default: http:// and the listening address]
    #[arg(long, env = "GRANTLINE_PUBLIC_URL", value_name = "URL", value_parser = web_url)]
    pub public_url: Option<Url>,
    #[command(flatten)]
    pub network: NetworkArgs,
    #[command(flatten)]
    pub mail: MailArgs,
    /// Origins at which an identity provider may be though they are private or not https,
    /// separated by commas
    #[arg(long, env = "GRANTLINE_SSO_TRUSTED_ORIGINS", value_name = "ORIGINS")]
    #[arg(value_delimiter = ',', value_parser = web_url)]
    pub sso_trusted_origins: Vec<Url>,
    /// How each line of the log is written
    #[arg(long, env = "GRANTLINE_LOG_FORMAT", value_name = "FORMAT")]
    #[arg(value_enum, default_value_t, ignore_case = true)]
    pub log_format: LogFormat,
}

pub fn web_url(text: &str) -> Result<Url, String> {
    let is_plain = |url: &Url| {
        matches!(url.scheme(), "http" | "https")
            && url.query().is_none()
            && url.fragment().is_none()
    };
    let url = Url::parse(text.trim()).ok().filter(is_plain);
    url.ok_or_else(|| "write it like https://access.example.com".to_owned())
}

pub async fn run(args: ServeArgs) -> Outcome {
    let stop = stop_signal()?;
    let server = Server::launch(args, configured_key()?, Clock::default()).await?;
    let url = server.service().public_url();
    print(format_args!("Grantline is listening on {}", server.url()))?;
    print(pages(url))?;
    if let Some(token) = server.service().set_up_token().await? {
        print(set_up_advice(url, token.expose()))?;
    }
    tracing::info!(version = env!("CARGO_PKG_VERSION"), address = server.url(), "started");
    stop.await;
    tracing::info!("stopping");
    server.stop().await
}

/// Where a browser can go.
pub fn pages(url: &str) -> String {
    let console = if HAS_CONSOLE { format!("Console: {url}/\n") } else { String::new() };
    format!("{console}Playground: {url}/playground")
}

fn set_up_advice(url: &str, token: &str) -> String {
    if HAS_CONSOLE {
        return format!(
            "
There is no vault yet. Open this link to create it and its first admin:

  {url}/set-up#token={token}

A script can call `setUpVault` instead. Set-up token: {token}
"
        );
    }
    format!(
        r#"
There is no vault yet. Set-up token: {token}
It works once. Put in your own details, and run this in the playground or with `grantline query`
against {url}:

mutation {{
  setUpVault(input: {{
    token: "{token}"
    slug: "acme"
    email: "you@example.com"
    name: "Your Name"
    password: ""
  }}) {{ accessToken }}
}}
"#
    )
}

/// Listens from this call on, so that a signal during start-up is not lost.
#[cfg(unix)]
pub fn stop_signal() -> Outcome<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let listen = |kind| signal(kind).map_err(|cause| format!("cannot listen for signals: {cause}"));
    let mut interrupt = listen(SignalKind::interrupt())?;
    let mut terminate = listen(SignalKind::terminate())?;
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    })
}

#[cfg(not(unix))]
pub fn stop_signal() -> Outcome<impl Future<Output = ()>> {
    Ok(async { drop(tokio::signal::ctrl_c().await) })
}
