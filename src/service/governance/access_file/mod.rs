//! Applying and exporting access files, and importing lists of people.

pub(super) mod apply;
pub(super) mod audit_trail;
pub(super) mod export;
pub(super) mod import;
pub(super) mod leavers;
pub(super) mod reconcile;
pub(super) mod references;
