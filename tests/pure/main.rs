//! The unit tests of the pure layers, which lie beside their code. They need no server, and this
//! binary compiles only those layers.
#![allow(clippy::unwrap_used, clippy::expect_used, reason = "a test fails by panicking")]
#![allow(dead_code, unused_imports, reason = "the layers that use the rest are left out")]

#[path = "../../src/authz/mod.rs"]
mod authz;
#[path = "../../src/domain/mod.rs"]
mod domain;
#[path = "../../src/formats/mod.rs"]
mod formats;
