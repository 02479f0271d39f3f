//! What the server tells the outside world.

pub(super) mod mail;
