//! Workspaces, grants, and questions about them.

pub(super) mod check;
pub(super) mod grant;
pub(super) mod membership;
pub(super) mod workspace;
