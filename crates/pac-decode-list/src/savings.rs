//! Turns a short cut off while it saves no time. No answer depends on it.

/// While a short cut saves no time, up to 1/`RETRY_SHARE` of the time is lost on trying it again.
const RETRY_SHARE: i64 = 128;

/// Savings and losses are limited to this many full passes, so that a change is soon noticed.
const MOST_SAVED_PASSES: i64 = 16;

/// The work that a short cut has saved recently, in the engine's units.
#[derive(Clone, Debug)]
pub(crate) struct Savings {
    balance: i64,
    most: i64,
}

impl Savings {
    /// `full_work` is the work of one pass without the short cut.
    pub(crate) fn new(full_work: i64) -> Self {
        Self { balance: 0, most: MOST_SAVED_PASSES * full_work }
    }

    pub(crate) fn is_worth_trying(&self) -> bool {
        self.balance >= 0
    }

    /// Records a try. It may have saved less than nothing.
    pub(crate) fn add(&mut self, saved: i64) {
        self.balance = (self.balance + saved).clamp(-self.most, self.most);
    }

    /// Records work that was done without the short cut.
    pub(crate) fn wait(&mut self, work: i64) {
        if self.balance < 0 {
            self.balance = (self.balance + work / RETRY_SHARE + 1).min(0);
        }
    }
}
