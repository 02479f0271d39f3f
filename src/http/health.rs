//! Probes for load balancers and supervisors.

use std::sync::Arc;

use axum::extract::State;

use super::App;
use super::refusal::Refusal;

/// The process is serving. Restarting it would not mend a database, so none is asked.
pub async fn live() -> &'static str {
    "ok\n"
}

/// The database answers too, takes writes and has this server's key.
pub async fn ready(State(app): State<Arc<App>>) -> Result<&'static str, Refusal> {
    app.service.check_ready().await?;
    Ok("ok\n")
}
