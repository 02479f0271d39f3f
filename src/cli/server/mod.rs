//! The commands that run a server.

pub(super) mod demo;
pub(super) mod running;
pub(super) mod serve;
