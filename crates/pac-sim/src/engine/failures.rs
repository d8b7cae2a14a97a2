//! Writing the frames that failed, in the form that `pac-sim decode` reads.

use std::{
    fs,
    io::{self, BufWriter, Write},
    path::Path,
};

use pac_core::Bits;

use super::source::Source;
use crate::{
    Error, Experiment, Results,
    results::{
        atomic::write_atomically_with,
        folder::{FAILURES, write_atomically},
    },
};

/// Makes the first `most` failed frames of each point again from their numbers, and writes their
/// LLRs and messages. Files are named by the curve's number, never by its label.
pub(super) fn write(
    experiment: &Experiment,
    results: &Results,
    folder: &Path,
    most: usize,
) -> Result<(), Error> {
    let folder = folder.join(FAILURES);
    fs::create_dir_all(&folder).map_err(Error::io("create", &folder))?;
    for (index, (curve, counted)) in experiment.curves.iter().zip(&results.curves).enumerate() {
        for point in counted.points.iter().filter(|point| point.counts.frame_errors > 0) {
            let mut source = Source::new(
                experiment,
                &curve.code,
                &experiment.sweep.at(point.value, &curve.code),
            )?;
            let stem = format!("curve{index}_at_{}", point.value);
            let heading = format!("# {} at {} = {}\n", curve.label, results.axis, point.value);
            let (mut message, mut llrs, mut sent) =
                (Bits::default(), vec![0.0; curve.code.n()], heading.clone());
            write_atomically_with(&folder.join(format!("{stem}_llrs.txt")), |file| {
                let mut file = BufWriter::new(file);
                file.write_all(heading.as_bytes())?;
                for &number in point.counts.failed_frames.iter().take(most) {
                    source.frame(number, &mut message, &mut llrs).map_err(io::Error::other)?;
                    llrs.iter().try_for_each(|llr| write!(file, "{llr:?} "))?;
                    writeln!(file, "# frame {number}")?;
                    sent += &format!("{message}\n");
                }
                file.flush()
            })?;
            write_atomically(&folder.join(format!("{stem}_sent.txt")), sent.as_bytes())?;
        }
    }
    Ok(())
}
