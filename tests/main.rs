//! Grantline through its public API, on real databases and real servers.
//!
//! The tests run on SQLite, or on PostgreSQL when `GRANTLINE_TEST_POSTGRES_URL` names a server on
//! which they may create databases.

#![allow(clippy::unwrap_used, clippy::expect_used, reason = "a test fails by panicking")]

mod support;

mod access_files;
mod access_table;
mod api_tokens;
mod audit;
mod authzen;
mod bad_input;
#[cfg(unix)]
mod cli;
mod console;
mod content;
mod database_faults;
mod decisions;
#[cfg(unix)]
mod docs;
#[cfg(unix)]
mod faults;
mod files;
mod first_run;
mod generated;
mod graphql_meaning;
mod graphql_spec;
mod history;
mod import;
mod invitations;
mod limits;
#[cfg(not(console_built))]
mod link_page;
mod mail;
mod matrix;
mod model;
mod offboarding;
#[cfg(unix)]
mod operations;
mod paging;
mod panics;
mod passwords;
mod proxies;
mod releases;
#[cfg(unix)]
mod replicas;
mod reports;
mod runs;
mod schema;
mod scim;
mod second_factor;
mod service_accounts;
mod sign_in;
mod single_sign_on;
mod throttling;
mod transport;
mod twins;
