//! Grantline through its public API, on real databases and real servers.
//!
//! The tests run on SQLite, or on PostgreSQL when `GRANTLINE_TEST_POSTGRES_URL` names a server on
//! which they may create databases.

#![allow(clippy::unwrap_used, clippy::expect_used, reason = "a test fails by panicking")]

mod access;
mod access_table;
#[cfg(unix)]
mod cli;
mod console;
mod content;
mod directory;
#[cfg(unix)]
mod docs;
mod events;
mod governance;
mod machinery;
mod matrix;
mod model;
#[cfg(unix)]
mod operations;
mod releases;
mod sign_in;
mod support;
