//! Writes that never leave half a file, even if the power fails.

use std::{
    fs::{self, File},
    io::{self, ErrorKind},
    path::Path,
    thread::sleep,
    time::Duration,
};

use crate::Error;

/// The pauses between attempts to replace a file. Windows cannot replace a file that is open, and a
/// virus scanner may open it briefly.
const RETRY_MILLISECONDS: [u64; 4] = [10, 40, 150, 300];

/// The system's codes for "cannot sync" that have no `ErrorKind`. macOS answers ENOTTY or ENOTSUP on
/// a network share, and Windows ERROR_INVALID_FUNCTION or ERROR_NOT_SUPPORTED.
const CANNOT_SYNC: &[i32] = cfg_select! {
    target_vendor = "apple" => &[25, 45],
    windows => &[1, 50],
    _ => &[],
};

/// Replaces a file atomically with the output of `write`. On failure, the file is unchanged.
pub(crate) fn write_atomically_with(
    path: &Path,
    write: impl FnOnce(&mut File) -> io::Result<()>,
) -> Result<(), Error> {
    let partial = path.with_added_extension("partial");
    let written = File::create(&partial)
        .and_then(|mut file| write(&mut file).and_then(|()| if_supported(file.sync_all())))
        .map_err(Error::io("write", path))
        .and_then(|()| {
            let action =
                format!("replace {}, which may be open in another program", path.display());
            with_retries(|| fs::rename(&partial, path))
                .map_err(|source| Error::Io { action, source })
        });
    if written.is_err() {
        // The temporary file may not exist, and the first error is the one to report.
        _ = fs::remove_file(&partial);
    }
    written?;
    sync_folder_of(path)
}

fn with_retries(mut attempt: impl FnMut() -> io::Result<()>) -> io::Result<()> {
    for pause in RETRY_MILLISECONDS {
        if attempt().is_ok() {
            return Ok(());
        }
        sleep(Duration::from_millis(pause));
    }
    attempt()
}

/// Syncs a folder. A rename survives a power failure only after that.
pub(super) fn sync_folder_of(path: &Path) -> Result<(), Error> {
    let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    // Windows cannot open a folder as a file.
    let Ok(file) = File::open(folder) else { return Ok(()) };
    match if_supported(file.sync_all()) {
        Err(error) if error.kind() == ErrorKind::ReadOnlyFilesystem => Ok(()),
        synced => synced.map_err(Error::io("write", folder)),
    }
}

/// Accepts that a file system cannot sync. Results that may be lost in a power failure are better
/// than none.
fn if_supported(synced: io::Result<()>) -> io::Result<()> {
    let is_unsupported = |error: &io::Error| {
        matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported)
            || error.raw_os_error().is_some_and(|code| CANNOT_SYNC.contains(&code))
    };
    synced.or_else(|error| if is_unsupported(&error) { Ok(()) } else { Err(error) })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_system_may_lack_sync_but_must_not_fail_it() {
        let by_code = CANNOT_SYNC.iter().map(|&code| io::Error::from_raw_os_error(code));
        for error in by_code.chain([ErrorKind::Unsupported.into()]) {
            assert!(if_supported(Err(error)).is_ok());
        }
        assert!(if_supported(Err(ErrorKind::StorageFull.into())).is_err());
    }

    #[test]
    fn a_rename_is_tried_again_but_not_for_ever() {
        for (refusals, succeeds) in [(0, true), (2, true), (usize::MAX, false)] {
            let mut attempts = 0;
            let outcome = with_retries(|| {
                attempts += 1;
                if attempts > refusals { Ok(()) } else { Err(ErrorKind::PermissionDenied.into()) }
            });
            assert_eq!(outcome.is_ok(), succeeds);
            assert_eq!(attempts, refusals.min(RETRY_MILLISECONDS.len()) + 1);
        }
    }
}
