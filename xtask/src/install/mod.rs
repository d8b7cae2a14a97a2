//! `cargo xtask check-install`: what a user outside the checkout would do. It checks the last commit.

mod command;
mod python;
mod rust;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Language {
    Rust,
    Python,
}

pub(crate) fn run(only: Option<Language>) -> anyhow::Result<()> {
    if only != Some(Language::Python) {
        rust::run()?;
    }
    if only != Some(Language::Rust) {
        python::run()?;
    }
    Ok(())
}
