//! The audit log, the past, findings, previews and access files.

mod access_files;
mod audit;
mod history;
mod import;
mod reports;
