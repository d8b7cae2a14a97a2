//! `pac-sim catalog`.

use clap::Args;
use pac_design::{CatalogEntry, CodeFamily, catalog};
use pac_spec::internal::{describe_distance, entry};

use super::terminal::print;
use crate::{Error, clopper_pearson};

#[derive(Debug, Args)]
pub(super) struct Catalog {
    /// Show this entry, with the commands that find it again
    name: Option<String>,
}

pub(super) fn run(Catalog { name }: &Catalog) -> Result<(), Error> {
    let named = name.as_deref().map(entry).transpose()?;
    let header = ["catalog", "Eb/N0", "errors", "FER", "95% interval", "distance", "words"];
    print_row(header.map(str::to_owned))?;
    for entry in named.map_or(catalog(), std::slice::from_ref) {
        print_row(row(entry))?;
    }
    named.map_or(Ok(()), |entry| print(commands(entry)))
}

fn print_row(
    [name, snr, errors, fer, interval, distance, words]: [String; 7],
) -> Result<(), Error> {
    print(format_args!(
        "{name:<19} {snr:>5} {errors:>7} {fer:>8} {interval:>15} {distance:>11} {words:>7}\n"
    ))
}

fn row(entry: &CatalogEntry) -> [String; 7] {
    let (low, high) = clopper_pearson(entry.frame_errors, entry.frames);
    let [distance, words] = describe_distance(entry.distance);
    [
        entry.name.clone(),
        entry.ebn0_db.to_string(),
        entry.frame_errors.to_string(),
        format!("{:.2e}", entry.fer()),
        format!("{low:.1e}..{high:.1e}"),
        distance,
        words,
    ]
}

/// The search starts from a polar code, so that it does not depend on the catalogue itself. Each
/// command is one line, because shells differ in how they continue a line.
fn commands(entry: &CatalogEntry) -> String {
    let CatalogEntry { name, n, k, list_size, ebn0_db, steps, .. } = entry;
    let family = if entry.family == CodeFamily::Pac { "pac" } else { "any" };
    format!(
        "\npac-sim init design --out design.toml\n\
         pac-sim design design.toml --out {name}.toml --family {family} --steps {steps} \
         --set code.n={n} --set code.k={k} --set code.profile=dega --set code.generator=1 \
         --set channel.ebn0_db={ebn0_db} --set curve.0.list_size={list_size}\n"
    )
}
