//! Conditions on permissions, written in the Common Expression Language (CEL).
//!
//! The `cel` crate parses them, and a small evaluator here runs them. The crate's interpreter
//! follows CEL in calling values of different types unequal, so `author != key` would hold for 17
//! and "17". It also counts no work, and needs its variables built before it starts. The evaluator
//! here makes such a comparison an error, pays for everything from one budget, and parses JSON
//! only as far as a condition reads it.

mod budget;
mod compare;
mod compile;
mod evaluate;
mod facts;
mod functions;
mod json;
mod names;
mod pattern;
mod program;
mod syntax;
mod unmet;
mod value;

#[cfg(test)]
mod limit_tests;
#[cfg(test)]
mod tests;

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

pub use self::budget::MAX_STEPS;
pub use self::facts::{Facts, Properties};
pub use self::unmet::Unmet;

/// A compiled condition. It is cheap to clone, and is compared, shown and stored as its source.
#[derive(Clone)]
pub struct Condition(Arc<Compiled>);

struct Compiled {
    source: String,
    /// An error only for stored text that does not compile.
    program: Result<program::Node, String>,
}

impl Condition {
    /// Compiles `source`. The error is a sentence for the author that says where the fault is.
    pub fn compile(source: &str) -> Result<Self, String> {
        let program = Ok(compile::compile(source)?);
        Ok(Self(Arc::new(Compiled { source: source.to_owned(), program })))
    }

    /// The text as its author wrote it.
    pub fn source(&self) -> &str {
        &self.0.source
    }

    /// Succeeds only if the condition is true of `facts`. Adds the steps that it took to `work`.
    pub fn evaluate(&self, facts: &Facts<'_>, work: &mut u32) -> Result<(), Unmet> {
        match &self.0.program {
            Ok(program) => evaluate::evaluate(program, facts, work),
            Err(why) => {
                Err(Unmet::Error(format!("it does not compile ({})", why.trim_end_matches('.'))))
            }
        }
    }
}

impl PartialEq for Condition {
    fn eq(&self, other: &Self) -> bool {
        self.source() == other.source()
    }
}

impl Eq for Condition {}

impl PartialOrd for Condition {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Condition {
    fn cmp(&self, other: &Self) -> Ordering {
        self.source().cmp(other.source())
    }
}

impl Hash for Condition {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.source().hash(state);
    }
}

impl fmt::Debug for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.source(), f)
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self.source(), f)
    }
}

impl Serialize for Condition {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.source())
    }
}

/// Accepts any text, so that one bad condition denies its own permission instead of keeping a
/// whole vault from loading.
impl<'de> Deserialize<'de> for Condition {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let source = String::deserialize(deserializer)?;
        let program = compile::compile(&source);
        Ok(Self(Arc::new(Compiled { source, program })))
    }
}
