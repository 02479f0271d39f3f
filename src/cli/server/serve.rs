//! `grantline serve`.

use super::running::Server;
use crate::cli::failure::{Outcome, print};
use crate::cli::settings::database::configured_key;
use crate::cli::settings::serve::ServeArgs;
use crate::cli::settings::server_tokens;
use crate::domain::Clock;
use crate::http::HAS_CONSOLE;

pub async fn run(args: ServeArgs) -> Outcome {
    let stop = stop_signal()?;
    let server = Server::launch(
        args,
        configured_key()?,
        server_tokens::from_environment()?,
        Clock::default(),
    )
    .await?;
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
