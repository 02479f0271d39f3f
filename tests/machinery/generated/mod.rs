//! Requests that nobody wrote: none may meet INTERNAL or a panic.
//!
//! `GRANTLINE_TEST_SEED` picks other requests, and `GRANTLINE_TEST_ROUNDS` multiplies their number.

mod from_schema;
mod mangled;
mod request;
mod values;

use fastrand::Rng;

use crate::support::{Reply, setting};

fn rng() -> Rng {
    Rng::with_seed(setting("SEED").unwrap_or(1))
}

fn rounds() -> u64 {
    setting("ROUNDS").unwrap_or(1)
}

#[track_caller]
fn assert_no_fault(reply: &Reply, sent: &dyn std::fmt::Display) {
    let mut errors = reply.body["errors"].as_array().into_iter().flatten();
    let is_fault = |error: &serde_json::Value| {
        matches!(error["extensions"]["code"].as_str(), None | Some("INTERNAL" | "UNAVAILABLE"))
    };
    let (sent, answer) = (sent.to_string(), reply.body.to_string());
    assert!(reply.status < 500 && !errors.any(is_fault), "{sent:.3000}\n{answer:.3000}");
}
