//! Error codes, and the message of the last failure.

use std::{
    cell::RefCell,
    ffi::{CString, c_char},
    panic::{AssertUnwindSafe, catch_unwind},
};

/// How a call ended. After a failure, `pac_last_message` gives the cause.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
// The names of a C enum are global, so they need the prefix.
#[allow(clippy::enum_variant_names)]
pub enum ErrorCode {
    /// It succeeded.
    PacOk = 0,
    /// A pointer is null or misaligned, the number of frames cannot be right, or the decoder has
    /// no such output.
    PacErrorArgument = 1,
    /// The text does not give a valid code or decoder.
    PacErrorText = 2,
    /// An LLR is NaN, or a bit is neither 0 nor 1.
    PacErrorInput = 3,
    /// The decoder could not get the memory that it needs.
    PacErrorMemory = 4,
    /// A fault in the library. Free the encoder or decoder, and please report it.
    PacErrorInternal = 5,
}

pub(crate) struct Failure(pub(crate) ErrorCode, pub(crate) String);

impl Failure {
    /// An error of the libraries has this code, unless it is a lack of memory.
    pub(crate) fn of(code: ErrorCode, error: &pac_core::Error) -> Self {
        let lacks_memory = matches!(error, pac_core::Error::OutOfMemory { .. });
        Self(if lacks_memory { ErrorCode::PacErrorMemory } else { code }, error.to_string())
    }
}

thread_local! {
    static LAST_MESSAGE: RefCell<CString> = RefCell::default();
}

pub(crate) fn set_message(text: &str) {
    let text = CString::new(text.replace('\0', " ")).unwrap_or_default();
    // The storage is gone if the thread is ending. Then nobody can ask for the message.
    _ = LAST_MESSAGE.try_with(|message| message.replace(text));
}

/// Runs the body of a C function. It turns a failure or a panic into a code and a message.
pub(crate) fn guarded(body: impl FnOnce() -> Result<(), Failure>) -> ErrorCode {
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    let _environment = crate::floating_point::DefaultEnvironment::enter();
    let Failure(code, message) = match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(())) => return ErrorCode::PacOk,
        Ok(Err(failure)) => failure,
        Err(panic) => {
            let cause = panic
                .downcast_ref::<String>()
                .map(String::as_str)
                .or(panic.downcast_ref().copied());
            Failure(
                ErrorCode::PacErrorInternal,
                format!("internal error: {}", cause.unwrap_or("unknown")),
            )
        }
    };
    set_message(&message);
    code
}

/// The message of the last call that failed on this thread, in UTF-8. It is never null.
///
/// After `pac_encoder_new` or `pac_decoder_new` has succeeded, it holds their warnings, or is empty.
/// The text is valid until this thread next calls the library.
#[unsafe(no_mangle)]
pub extern "C" fn pac_last_message() -> *const c_char {
    LAST_MESSAGE.try_with(|message| message.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_code_and_a_message() {
        assert_eq!(guarded(|| panic!("on purpose")), ErrorCode::PacErrorInternal);
        LAST_MESSAGE.with_borrow(|message| assert_eq!(**message, *c"internal error: on purpose"));
    }
}
