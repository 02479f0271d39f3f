//! What the tests share.

mod account;
mod authenticator;
pub mod authzen;
mod backup;
mod browser;
mod client;
mod database;
mod installation;
mod mailbox;
mod operator;
mod patience;
mod process;
pub mod provider;
mod relay;
mod sample_sign_in;
mod sample_vault;
mod seed;
mod server;
mod socket;
pub mod wire;

pub use account::{DAY, SignIn, each};
pub use authenticator::Authenticator;
pub use backup::{Backup, column};
pub use client::{Client, Reply};
pub use database::TestDatabase;
pub use installation::Installation;
pub use mailbox::{Mail, Mailbox};
pub use patience::{PATIENCE, eventually, setting};
pub use process::{Demo, Finished, Process, finish, grantline};
pub use provider::Provider;
pub use relay::Relay;
pub use sample_vault::SampleVault;
pub use seed::{Person, text};
pub use server::{ADMIN_EMAIL, PASSWORD, SECRET_KEY, TestServer};
pub use socket::Socket;
