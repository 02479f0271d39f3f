//! What every resolver stands on: checking documents, errors, scalars and shared shapes.

pub(super) mod api;
pub mod context;
pub(super) mod describe;
pub(super) mod document;
pub(super) mod error;
pub(super) mod reflect;
pub(super) mod scalar;
pub(super) mod shapes;
