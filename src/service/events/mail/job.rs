//! What waits in the outbox.

use std::net::IpAddr;

use serde::{Deserialize, Serialize};

use super::letter::Letter;
use crate::domain::VaultId;

/// The JSON form is stored: add variants, never rename them.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Errand {
    Send(Letter),
    Answer(Plea),
}

/// The JSON form is stored: add fields, never rename them.
#[derive(Serialize, Deserialize)]
pub struct Plea {
    pub vault: VaultId,
    pub email: String,
    pub address: Option<IpAddr>,
    pub request_id: String,
}
