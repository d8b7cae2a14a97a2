//! Ending a long call from another thread.

use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering::Relaxed},
};

use crate::Error;

/// A switch that ends long calls, such as a search or the count of a spectrum, with
/// [`Error::Cancelled`]. Clones share the switch, and it cannot be switched back.
///
/// ```
/// let cancel = pac_core::Cancel::new();
/// let for_another_thread = cancel.clone();
/// assert!(cancel.check().is_ok());
/// for_another_thread.cancel();
/// assert_eq!(cancel.check(), Err(pac_core::Error::Cancelled));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A switch that is off.
    pub fn new() -> Self {
        Self::default()
    }

    /// Ends the calls that watch this switch, now and from now on.
    pub fn cancel(&self) {
        self.0.store(true, Relaxed);
    }

    /// Whether [`Cancel::cancel`] has been called.
    #[inline]
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Relaxed)
    }

    /// For a long call to ask now and then.
    ///
    /// # Errors
    /// [`Error::Cancelled`] once it is cancelled.
    #[inline]
    pub fn check(&self) -> Result<(), Error> {
        if self.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
    }
}
