//! Second factors, single sign-on, and what a vault requires of a sign-in.

mod accounts;
mod code_check;
mod email;
mod flow;
mod oidc;
mod policy;
mod provider;
mod provider_input;
mod second_factor;
mod totp;

pub use code_check::Proof;
pub use flow::{Callback, FLOW_LIFE};
pub use oidc::Providers;
pub use policy::{SignInOptions, SignInSettings};
pub use provider_input::ProviderInput;
pub use totp::Enrolment;
