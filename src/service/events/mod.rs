//! What the server tells the outside world.

mod delivery;
mod describe;
pub(super) mod mail;
mod publish;
mod signature;
mod stream;
pub(super) mod subscription;
pub(super) mod webhook;
pub(super) mod webhook_change;
