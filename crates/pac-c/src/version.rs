//! The version of the library.

use std::ffi::c_char;

/// The first number of the version of this header.
pub const PAC_VERSION_MAJOR: u32 = 0;
/// The second number.
pub const PAC_VERSION_MINOR: u32 = 1;
/// The third number.
pub const PAC_VERSION_PATCH: u32 = 0;

/// The version of the library that is running, such as "0.1.0".
#[unsafe(no_mangle)]
pub extern "C" fn pac_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
