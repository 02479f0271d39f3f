//! The commands that work on the database directly.

pub(super) mod backup;
mod connect;
pub(super) mod rotate_key;
mod tenants;
pub(super) mod vault;
