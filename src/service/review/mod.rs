//! Access in bulk and over time: files of it, previews of changes, reports and findings.

mod apply;
mod audit_trail;
mod export;
mod findings;
mod history;
mod import;
mod leavers;
mod plan;
mod reconcile;
mod references;
mod report;
mod steps;
mod tables;

pub use apply::{Applied, ApplyOptions};
pub use findings::{Finding, FindingKind};
pub use history::Past;
pub use import::{ImportOptions, Upload};
pub use plan::{Effect, Plan};
pub use report::{AccessRecord, ReportFilter};
pub use steps::{Step, StepAction, StepNoun};
pub use tables::Table;
