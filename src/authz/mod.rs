//! Who may do what. Pure: no I/O, and the time is an argument.

mod compare;
pub mod content;
mod decide;
mod explain;
mod graph;
pub mod matrix;
mod names;
mod permit;
pub mod provision;
mod reach;
pub mod rules;
mod update;

pub use compare::{Comparison, Moment, RoleChange};
pub use decide::{Decision, Subject, Verdict, decide};
pub use explain::explain;
pub use graph::{Graph, Stamp, TeamNode, UserNode, WorkspaceNode};
pub use permit::{Exemption, Permit, authorize};
pub use reach::Source;
