//! The audit log, the past, findings, previews and access files.

mod access_file;
pub(super) mod audit;
mod change;
mod findings;
mod plan;
mod preview;
mod report;
mod snapshot;

use async_graphql::MergedObject;

pub use access_file::BulkMutation;

#[derive(Default, MergedObject)]
pub struct ReviewQuery(
    preview::PreviewQuery,
    access_file::BulkQuery,
    report::ReportQuery,
    snapshot::SnapshotQuery,
    findings::FindingQuery,
);
