//! `pip install` from a wheel, from the sdist and from a git URL, each into a fresh environment.

use std::{
    ffi::OsString,
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use anyhow::{Context, Result};

use super::command::check_command;
use crate::support::{output, root};

pub(super) fn run() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let folder = scratch.path();
    let clone = folder.join("clone");
    output(Command::new("git").args(["clone", "--quiet"]).arg(root()).arg(&clone))?;

    eprintln!("Building the wheel and the sdist");
    let builder = environment(&folder.join("builder"))?;
    output(python(&builder).args(["-m", "pip", "install", "maturin"]))?;
    for command in [&["build", "--release"][..], &["sdist"]] {
        let mut maturin = python(&builder);
        output(
            maturin
                .args(["-m", "maturin"])
                .args(command)
                .arg("--out")
                .arg(folder)
                .current_dir(&clone),
        )?;
    }
    fs::remove_dir_all(clone)?;

    let sources = [
        ("wheel", built(folder, "whl")?.into()),
        ("sdist", built(folder, "gz")?.into()),
        ("git", OsString::from(format!("git+file://{}", root().display()))),
    ];
    for (name, source) in sources {
        eprintln!("Installing from the {name}");
        let environment = environment(&folder.join(name))?;
        output(python(&environment).args(["-m", "pip", "install"]).arg(source))?;
        // So far there is nothing but NumPy.
        check_command(&environment)?;
        run_page(&environment, "README.md")?;
        output(python(&environment).args(["-m", "pip", "install", "matplotlib"]))?;
        run_page(&environment, "docs/tutorial.md")?;
    }
    println!("All three installs run the tutorial and the command.");
    Ok(())
}

fn environment(path: &Path) -> Result<PathBuf> {
    output(Command::new("python3").args(["-m", "venv"]).arg(path))?;
    Ok(path.to_owned())
}

fn python(environment: &Path) -> Command {
    let mut command = Command::new(environment.join("bin/python"));
    // The builds share their dependencies, among themselves and from one check to the next.
    command.env("CARGO_TARGET_DIR", root().join("target/check-install"));
    command
}

fn built(folder: &Path, ending: &str) -> Result<PathBuf> {
    let mut files = fs::read_dir(folder)?.flatten().map(|entry| entry.path());
    let file = files.find(|path| path.extension().is_some_and(|found| found == ending));
    file.with_context(|| format!("maturin wrote no .{ending} file"))
}

fn run_page(environment: &Path, page: &str) -> Result<()> {
    let (folder, script) =
        (tempfile::tempdir()?, root().join("crates/pac-python/scripts/run_page.py"));
    output(python(environment).arg(script).arg(root().join(page)).current_dir(&folder)).map(drop)
}
