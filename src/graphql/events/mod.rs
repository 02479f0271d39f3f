//! The event stream and webhooks.

pub(super) mod stream;
pub(super) mod webhook;
