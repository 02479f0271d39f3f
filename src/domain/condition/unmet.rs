//! Why a condition gave nothing. No reason quotes a value from the facts.

use std::fmt;

use super::budget::MAX_STEPS;

/// Why a condition gave nothing. It is shown as a clause that follows "the condition `…` ".
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Unmet {
    /// The condition is false.
    False,
    /// It reads this member, which is absent or null.
    Missing(String),
    /// It cannot be evaluated, for this reason.
    Error(String),
}

impl fmt::Display for Unmet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::False => f.write_str("is false"),
            Self::Missing(path) => write!(f, "needs `{path}`, which is missing"),
            Self::Error(why) => write!(f, "fails: {why}"),
        }
    }
}

/// A failure on its way up. It allocates nothing, since `&&` or `||` may yet absorb it.
#[derive(Clone, Copy)]
pub(super) enum Fault<'a> {
    Missing(&'a str),
    Error(&'static str),
    /// The kinds of two values that cannot be compared.
    Mismatch(&'static str, &'static str),
    /// The kind of a value, and the kind that was needed.
    Kind(&'static str, &'static str),
    OutOfSteps,
}

pub(super) type Outcome<'a, T> = Result<T, Fault<'a>>;

impl From<Fault<'_>> for Unmet {
    fn from(fault: Fault<'_>) -> Self {
        Self::Error(match fault {
            Fault::Missing(path) => return Self::Missing(path.to_owned()),
            Fault::Error(why) => why.to_owned(),
            Fault::Mismatch(left, right) => format!("it compares {left} with {right}"),
            Fault::Kind(found, needed) => format!("it has {found} where it needs {needed}"),
            Fault::OutOfSteps => format!("it takes more than {MAX_STEPS} steps"),
        })
    }
}

/// CEL's `||` (if `decisive` is true) or `&&` (if false) over `terms`: one decisive term settles
/// the result whatever the others are, and without one the first failure stands.
pub(super) fn settle<'a>(
    decisive: bool,
    terms: impl Iterator<Item = Outcome<'a, bool>>,
) -> Outcome<'a, bool> {
    let mut result = Ok(!decisive);
    for term in terms {
        match term {
            Ok(value) if value == decisive => return term,
            Err(Fault::OutOfSteps) => return term,
            Err(_) if result.is_ok() => result = term,
            _ => {}
        }
    }
    result
}
