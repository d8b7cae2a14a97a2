//! Trying an installed `pac-sim`.

use std::{path::Path, process::Command};

use anyhow::{Result, ensure};

use crate::support::output;

/// Runs `init` and `run` of an installation in an empty folder.
pub(super) fn check_command(installation: &Path) -> Result<()> {
    let folder = tempfile::tempdir()?;
    for arguments in [&["init"][..], &["run", "experiment.toml", "--set", "stop.max_frames=20"]] {
        output(
            Command::new(installation.join("bin/pac-sim"))
                .args(arguments)
                .current_dir(folder.path()),
        )?;
    }
    for name in ["results.csv", "results.json", "fer.svg", "fer.png", "fer.pdf"] {
        ensure!(
            folder.path().join("results/experiment").join(name).exists(),
            "the installed pac-sim wrote no {name}"
        );
    }
    Ok(())
}
