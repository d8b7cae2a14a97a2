//! `pac-sim encode` and `pac-sim decode`: frames stream through all cores, in order and in
//! constant memory.

use std::{
    fmt::Write,
    num::NonZeroUsize,
    path::PathBuf,
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering::Relaxed},
        mpsc::sync_channel,
    },
    thread,
};

use clap::{Args, ValueEnum};
use pac_core::{Bits, Decoded, Status};
use pac_files::frames::{self, Chunk, Input, Kind};

use super::{
    source::Source,
    terminal::{note, print},
};
use crate::{Error, OperatingPoint, Sweep, engine::pool::thread_count};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Format {
    /// NumPy by its header, raw by the endings .f32, .raw and .bin, and else text
    Auto,
    /// Text, a frame to a line
    Text,
    /// NumPy's .npy
    Npy,
    /// Raw little-endian 32-bit floats, frame after frame
    #[value(alias = "raw")]
    F32,
    /// The same with 64-bit floats, as NumPy's `tofile` writes by default
    F64,
}

#[derive(Debug, Args)]
pub(super) struct Frames {
    #[command(flatten)]
    source: Source,
    /// The frames [default: standard input]
    input: Option<PathBuf>,
    /// The form of the input
    #[arg(long, value_enum, ignore_case = true, default_value_t = Format::Auto)]
    format: Format,
    /// Codewords are in bit-reversed order, as in Arıkan's G = B·F^⊗m
    #[arg(long)]
    bit_reversed: bool,
    /// Threads [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
}

#[derive(Debug, Args)]
pub(super) struct Decode {
    #[command(flatten)]
    frames: Frames,
    /// A positive LLR means 1, as in Sionna
    #[arg(long)]
    flip_sign: bool,
    /// Write CSV with each frame's message, status, metric and cost
    #[arg(long)]
    details: bool,
    /// The point of the channel, for a bias that follows it [default: the file's only point]
    #[arg(long, value_name = "VALUE", allow_negative_numbers = true)]
    at: Option<f64>,
}

pub(super) fn encode(arguments: &Frames) -> Result<(), Error> {
    let (code, bit_reversed) = (arguments.source.code()?, arguments.bit_reversed);
    let input = open(arguments, Kind::Bits, code.k())?;
    stream(input, arguments, move || {
        let (code, mut message, mut codeword) = (code.clone(), Bits::default(), Bits::default());
        Ok(move |values: &mut [f32], text: &mut String| {
            for bits in values.chunks_exact(code.k()) {
                message.clear();
                message.extend(bits.iter().map(|&bit| bit == 1.0));
                code.encode_into(&message, &mut codeword)?;
                let order = (0..code.n())
                    .map(|index| if bit_reversed { reversed(index, code.n()) } else { index });
                text.extend(
                    order.map(|index| if codeword.get(index) == Some(true) { '1' } else { '0' }),
                );
                text.push('\n');
            }
            Ok(())
        })
    })
}

pub(super) fn decode(arguments: &Decode) -> Result<(), Error> {
    let Decode { ref frames, flip_sign, details, at } = *arguments;
    let file = frames.source.experiment.read()?;
    let curve = file.curve(frames.source.curve.as_deref())?.clone();
    if frames.source.curve.is_none() && file.curves.len() > 1 {
        note(format_args!(
            "Decoding with the first curve, {:?}; --curve chooses another.",
            curve.label
        ));
    }
    let point = match (&file.sweep, at) {
        (Some(sweep), Some(value)) => sweep.at(value, &curve.code),
        (Some(sweep), None) if sweep.points.len() == 1 => sweep.at(sweep.points[0], &curve.code),
        (None, Some(value)) => Sweep::awgn(&[value])?.at(value, &curve.code),
        (_, None) => OperatingPoint::default(),
    };
    // Settings that cannot work are refused before any input is awaited.
    curve.decoder(&point)?;

    let (n, bit_reversed) = (curve.code.n(), frames.bit_reversed);
    let input = open(frames, Kind::Llrs, n)?;
    if details {
        print("message,status,metric,time_steps,operations,visits\n")?;
    }
    let flagged = Arc::new(AtomicU64::new(0));
    let counter = flagged.clone();
    stream(input, frames, move || {
        let (mut decoder, mut decoded, flagged) =
            (curve.decoder(&point)?, Vec::new(), counter.clone());
        Ok(move |llrs: &mut [f32], text: &mut String| {
            llrs.chunks_exact_mut(n)
                .for_each(|frame| to_our_conventions(frame, flip_sign, bit_reversed));
            decoded.resize_with(llrs.len() / n, Decoded::default);
            decoder.decode_batch(llrs, &mut decoded)?;
            for Decoded { message, status, metric, cost, .. } in &decoded {
                flagged.fetch_add(
                    u64::from(matches!(status, Status::CrcFailed | Status::GaveUp)),
                    Relaxed,
                );
                text.extend(message.iter().map(|bit| if bit { '1' } else { '0' }));
                if details {
                    _ = write!(
                        text,
                        ",{},{metric:?},{},{},{}",
                        status_name(*status),
                        cost.time_steps,
                        cost.operations,
                        cost.visits
                    );
                }
                text.push('\n');
            }
            Ok(())
        })
    })?;
    if let flagged @ 1.. = flagged.load(Relaxed) {
        note(format_args!(
            "Frames that failed the CRC or were given up: {flagged}. --details shows which."
        ));
    }
    Ok(())
}

fn open(arguments: &Frames, kind: Kind, width: usize) -> Result<Input, Error> {
    let format = match arguments.format {
        Format::Auto => frames::Format::Auto,
        Format::Text => frames::Format::Text,
        Format::Npy => frames::Format::Npy,
        Format::F32 => frames::Format::F32,
        Format::F64 => frames::Format::F64,
    };
    Ok(Input::open(arguments.input.as_deref(), format, kind, width, note)?)
}

fn status_name(status: Status) -> &'static str {
    match status {
        Status::ProvedMl => "proved_ml",
        Status::CrcFailed => "crc_failed",
        Status::GaveUp => "gave_up",
        _ => "decoded",
    }
}

fn reversed(index: usize, n: usize) -> usize {
    index.reverse_bits() >> (usize::BITS - n.ilog2())
}

fn to_our_conventions(frame: &mut [f32], flip_sign: bool, bit_reversed: bool) {
    if flip_sign {
        frame.iter_mut().for_each(|llr| *llr = -*llr);
    }
    if bit_reversed {
        let n = frame.len();
        (0..n)
            .filter(|&index| index < reversed(index, n))
            .for_each(|index| frame.swap(index, reversed(index, n)));
    }
}

/// Deals the chunks of the input to the threads in turn, and prints their answers in the same turn.
/// Every frame before an error is answered.
///
/// The threads are not joined: after an error, the reader may be waiting on a pipe for ever.
fn stream<Work>(
    input: Input,
    arguments: &Frames,
    make_work: impl Fn() -> Result<Work, Error> + Send + Sync + 'static,
) -> Result<(), Error>
where
    Work: FnMut(&mut [f32], &mut String) -> Result<(), Error>,
{
    let spawn = |task: Box<dyn FnOnce() + Send>| {
        thread::Builder::new()
            .spawn(task)
            .map_err(|source| Error::Io { action: "start a thread".to_owned(), source })
    };
    let (make_work, mut inboxes, mut outboxes) = (Arc::new(make_work), Vec::new(), Vec::new());
    for _ in 0..thread_count(arguments.threads)? {
        let (inbox, chunks) = sync_channel::<Option<Result<Chunk, pac_files::Error>>>(2);
        let (answers, outbox) = sync_channel::<Option<(String, Result<(), Error>)>>(2);
        let (make_work, shape) = (make_work.clone(), input.shape.clone());
        spawn(Box::new(move || {
            let mut work = None;
            let mut answer = |chunk: Result<Chunk, pac_files::Error>, text: &mut String| {
                let (mut values, parsed) = shape.values(chunk?);
                let ready = work.take().map_or_else(&*make_work, Ok)?;
                work.insert(ready)(&mut values, text).and(parsed.map_err(Error::from))
            };
            for chunk in chunks {
                let mut text = String::new();
                let outcome = chunk.map(|chunk| answer(chunk, &mut text));
                _ = answers.send(outcome.map(|outcome| (text, outcome)));
            }
        }))?;
        inboxes.push(inbox);
        outboxes.push(outbox);
    }
    spawn(Box::new(move || {
        // `None` marks the end, so that a thread that died is not mistaken for it.
        _ = input
            .map(Some)
            .chain([None])
            .zip(inboxes.iter().cycle())
            .try_for_each(|(chunk, inbox)| inbox.send(chunk));
    }))?;
    for outbox in outboxes.iter().cycle() {
        let answer = outbox
            .recv()
            .map_err(|_| Error::Failed("a thread ended before its frames did".to_owned()))?;
        let Some((text, outcome)) = answer else { break };
        print(text).and(outcome)?;
    }
    Ok(())
}
