//! Flags, variables and secrets. These import no command.

pub(super) mod database;
pub(super) mod files;
pub(super) mod key_file;
pub(super) mod logging;
pub(super) mod mail;
pub(super) mod network;
pub(super) mod secret;
pub(super) mod serve;
pub(super) mod server_tokens;
pub(super) mod variables;
