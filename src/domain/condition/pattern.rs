//! Regular expressions for `matches`. A pattern must be a literal, so that it is built only once.
//! `regex-lite` matches in linear time, and keeps `\d`, `\s` and `\w` to ASCII as CEL does.

use regex_lite::{Regex, RegexBuilder};

use super::budget::Budget;
use super::unmet::Outcome;

/// The library does not tell a matcher's size, so the first of these that it fits stands for it.
const SIZES: [usize; 4] = [1 << 10, 1 << 12, 1 << 14, 1 << 16];
/// About as much of a matcher as one step can try at one byte of text.
const BYTES_PER_STEP: usize = 256;

pub(super) struct Pattern {
    regex: Regex,
    size: usize,
}

impl Pattern {
    /// The error is a clause about the pattern.
    pub(super) fn compile(source: &str) -> Result<Self, String> {
        let build = |size| {
            RegexBuilder::new(source).size_limit(size).build().map(|regex| Self { regex, size })
        };
        let smaller = SIZES[..SIZES.len() - 1].iter().find_map(|size| build(*size).ok());
        let built = smaller.map_or_else(|| build(SIZES[SIZES.len() - 1]), Ok);
        built.map_err(|cause| format!("cannot be used ({cause})"))
    }

    pub(super) fn matches(&self, text: &str, budget: &mut Budget) -> Outcome<'static, bool> {
        // At worst, every part of the pattern is tried at every byte.
        budget.spend((text.len() + 1).saturating_mul(self.size / BYTES_PER_STEP))?;
        Ok(self.regex.is_match(text))
    }
}
