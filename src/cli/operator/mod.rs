//! The commands that work on the database directly.

pub(super) mod backup;
pub(super) mod rotate_key;
pub(super) mod vault;
