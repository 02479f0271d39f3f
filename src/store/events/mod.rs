//! What the server tells the outside world.

pub(super) mod delivery;
pub(super) mod event;
pub(super) mod expiry;
pub(super) mod outbox;
pub(super) mod webhook;
