//! The audit log, the past, findings, previews and access files.

pub(super) mod audit;
pub(super) mod history;
pub(super) mod timeline;
