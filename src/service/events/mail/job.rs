//! What waits in the outbox.

use std::net::IpAddr;

use serde::{Deserialize, Serialize};

use super::letter::Letter;
use crate::domain::VaultId;

/// The JSON form is stored: add variants, never rename them.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum MailJob {
    Send(Letter),
    #[serde(rename = "answer")]
    ResetPassword(ResetRequest),
}

/// The JSON form is stored: add fields, never rename them.
#[derive(Serialize, Deserialize)]
pub struct ResetRequest {
    pub vault: VaultId,
    pub email: String,
    pub address: Option<IpAddr>,
    pub request_id: String,
}
