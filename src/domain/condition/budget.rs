//! The bound on the time and memory of one evaluation.

use super::unmet::{Fault, Outcome};

/// The most steps that one evaluation may take. A step is roughly 100 ns.
pub const MAX_STEPS: u32 = 20_000;

const BYTES_PER_STEP: usize = 32;

/// Work is paid for before it is done.
#[derive(Default)]
pub(super) struct Budget {
    spent: usize,
}

impl Budget {
    pub(super) fn spend(&mut self, steps: usize) -> Outcome<'static, ()> {
        self.spent = self.spent.saturating_add(steps);
        if self.spent > MAX_STEPS as usize { Err(Fault::OutOfSteps) } else { Ok(()) }
    }

    /// Pays for reading or writing text.
    pub(super) fn spend_bytes(&mut self, bytes: usize) -> Outcome<'static, ()> {
        self.spend(bytes / BYTES_PER_STEP)
    }

    pub(super) fn spent(&self) -> u32 {
        self.spent.min(MAX_STEPS as usize) as u32
    }
}
