//! From the caller's pointers to Rust values, with every check that a pointer allows.

use std::{
    ffi::{CStr, c_char},
    ptr, slice,
};

use pac_spec::internal::Codec;

use crate::error::{ErrorCode, Failure, guarded, set_message};

pub(crate) fn null(name: &str) -> Failure {
    Failure(ErrorCode::PacErrorArgument, format!("`{name}` is a null pointer"))
}

/// The length of an array of `frames` frames, if such an array can be at `start`.
fn length<T>(name: &str, start: *const T, frames: usize, width: usize) -> Result<usize, Failure> {
    let refuse = |reason: String| Err(Failure(ErrorCode::PacErrorArgument, reason));
    match frames.checked_mul(width).filter(|&length| length <= isize::MAX as usize / size_of::<T>())
    {
        _ if start.is_null() => Err(null(name)),
        _ if !start.is_aligned() => refuse(format!("`{name}` is not aligned for its type")),
        None => refuse(format!("{frames} frames do not fit in memory; was the number negative?")),
        Some(length) => Ok(length),
    }
}

/// # Safety
/// `start` is null, or points to `frames * width` values that nothing changes during the call.
pub(crate) unsafe fn input<'a, T>(
    name: &str,
    start: *const T,
    frames: usize,
    width: usize,
) -> Result<&'a [T], Failure> {
    if frames == 0 {
        return Ok(&[]);
    }
    let length = length(name, start, frames, width)?;
    // SAFETY: the pointer is aligned and not null, and the caller promises the rest.
    Ok(unsafe { slice::from_raw_parts(start, length) })
}

/// Fills an output array with `value`. A C array may start without values, and a Rust slice may not.
///
/// # Safety
/// `start` is null, or points to room for `frames * width` values that nothing else uses during the call.
pub(crate) unsafe fn output<'a, T: Copy>(
    name: &str,
    start: *mut T,
    frames: usize,
    width: usize,
    value: T,
) -> Result<&'a mut [T], Failure> {
    if frames == 0 {
        return Ok(&mut []);
    }
    let length = length(name, start, frames, width)?;
    // SAFETY: the pointer is aligned and not null, the caller promises the room, and every value is
    // written before the slice is made.
    Ok(unsafe {
        (0..length).for_each(|index| start.add(index).write(value));
        slice::from_raw_parts_mut(start, length)
    })
}

/// Like [`output`], but null gives an empty array.
///
/// # Safety
/// As for [`output`].
pub(crate) unsafe fn optional<'a, T: Copy>(
    name: &str,
    start: *mut T,
    frames: usize,
    width: usize,
    value: T,
) -> Result<&'a mut [T], Failure> {
    // SAFETY: the caller promises the same.
    if start.is_null() { Ok(&mut []) } else { unsafe { output(name, start, frames, width, value) } }
}

/// Makes an encoder or a decoder from a text, or returns null.
///
/// # Safety
/// `text` is null or a string that ends in a zero byte. `error` is null or may be written.
pub(crate) unsafe fn new<T>(
    text: *const c_char,
    error: *mut ErrorCode,
    make: impl FnOnce(&Codec) -> Result<T, Failure>,
) -> *mut T {
    let mut made = ptr::null_mut();
    let code = guarded(|| {
        if text.is_null() {
            return Err(null("text"));
        }
        let wrong_text = |reason: String| Failure(ErrorCode::PacErrorText, reason);
        // SAFETY: it is not null, and the caller promises the zero byte.
        let text = unsafe { CStr::from_ptr(text) }.to_str();
        let text = text.map_err(|error| wrong_text(format!("the text is not UTF-8: {error}")))?;
        let codec = Codec::parse(text).map_err(|error| wrong_text(error.to_string()))?;
        made = Box::into_raw(Box::new(make(&codec)?));
        set_message(&codec.warnings.join("\n"));
        Ok(())
    });
    if !error.is_null() {
        // SAFETY: it is not null, and the caller promises that it may be written.
        unsafe { error.write_unaligned(code) };
    }
    made
}

/// # Safety
/// `made` is null, or came from [`new`] and is not used again.
pub(crate) unsafe fn free<T>(made: *mut T) {
    if !made.is_null() {
        guarded(|| {
            // SAFETY: `new` made it from a box, and the caller gives it up.
            drop(unsafe { Box::from_raw(made) });
            Ok(())
        });
    }
}
