//! Workspaces, grants, and questions about them.

mod authzen;
mod decisions;
