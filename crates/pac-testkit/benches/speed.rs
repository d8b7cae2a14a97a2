//! The time for one frame of each part of the chain, on one thread.
#![allow(missing_docs, reason = "criterion's macros make public functions")]

use std::{hint::black_box, time::Duration};

use criterion::{Criterion, criterion_group, criterion_main};
use pac_channel::Awgn;
use pac_construct::{BitChannels, critical_set};
use pac_core::{Bits, Channel, CheckNode, Decoded, Decoder};
use pac_decode_list::{
    ListDecoder, ListOptions, PlainDecoder, ScDecoder, ViterbiDecoder, ViterbiOptions,
};
use pac_decode_seq::{
    AdaptiveMetric, FanoDecoder, FanoOptions, MlDecoder, MlOptions, Search, StackDecoder,
    StackOptions,
};
use pac_testkit::{Frames, half_rate_dega, pac_128_64, random_bits};

/// Enough different frames that the branch predictor cannot learn them, and that the heavy tail of
/// a search shows.
const FRAMES: usize = 8192;
const BATCH: usize = 32;

fn time(criterion: &mut Criterion, name: &str, ebn0_db: f64, mut decoder: impl Decoder) {
    let code = decoder.code().clone();
    let mut frames: Option<Frames> = None;
    let (mut decoded, mut next) = (vec![Decoded::default(); BATCH], 0);
    criterion.bench_function(&format!("{name}/{code}/{ebn0_db} dB"), |bencher| {
        let llrs = &frames.get_or_insert_with(|| Frames::new(&code, ebn0_db, FRAMES, 1)).llrs;
        bencher.iter_custom(|count| {
            let (batches, start) = (count.div_ceil(BATCH as u64), std::time::Instant::now());
            for _ in 0..batches {
                let batch = &llrs[next * code.n()..][..BATCH * code.n()];
                decoder.decode_batch(batch, black_box(&mut decoded)).expect("whole frames");
                next = (next + BATCH) % FRAMES;
            }
            start.elapsed().mul_f64(count as f64 / (batches * BATCH as u64) as f64)
        });
    });
}

fn chain(criterion: &mut Criterion) {
    for code in [pac_128_64(), half_rate_dega(1024, None)] {
        let (message, mut codeword) = (random_bits(code.k(), 1), Bits::zeros(code.n()));
        criterion.bench_function(&format!("encode/{code}"), |bencher| {
            bencher.iter(|| code.encode_into(black_box(&message), &mut codeword));
        });
        let channel = Awgn::new(2.0, code.rate()).expect("a sane SNR");
        let (mut llrs, mut seed) = (vec![0.0; code.n()], 0);
        criterion.bench_function(&format!("noise/{}", code.n()), |bencher| {
            bencher.iter(|| {
                seed += 1;
                channel.transmit(&codeword, seed, black_box(&mut llrs))
            });
        });
        time(criterion, "sc", 2.5, ScDecoder::new(&code, CheckNode::MinSum));
    }
}

fn lists(criterion: &mut Criterion) {
    let mut list = |code: &pac_core::Code, size: usize, bounded: bool, ebn0_db: f64| {
        let mut options = ListOptions::new(size);
        options.bounded = bounded;
        let name = format!("list {size} {}", if bounded { "bounded" } else { "full" });
        time(criterion, &name, ebn0_db, ListDecoder::new(code, options).expect("a valid list"));
    };
    let code = pac_128_64();
    for size in [8, 32, 128, 256] {
        list(&code, size, false, 2.5);
    }
    for (size, ebn0_db) in [(32, 2.5), (32, 3.0), (256, 3.0)] {
        list(&code, size, true, ebn0_db);
    }
    for (n, size) in [(512, 8), (512, 32), (1024, 8), (1024, 32)] {
        list(&half_rate_dega(n, None), size, false, 2.0);
    }

    let mut exact = ListOptions::new(32);
    (exact.bounded, exact.check_node) = (false, CheckNode::Exact);
    time(criterion, "list 32 exact", 2.5, ListDecoder::new(&code, exact).expect("a valid list"));
    let plain = PlainDecoder::list(&code, ListOptions::new(32)).expect("a valid list");
    time(criterion, "list 32 plain", 2.5, plain);
    let viterbi = ViterbiDecoder::new(&code, ViterbiOptions::new(1)).expect("64 states");
    time(criterion, "viterbi", 2.5, viterbi);
}

fn searches(criterion: &mut Criterion) {
    let code = pac_128_64();
    let channels = |ebn0_db: f64| BitChannels::new(128, 0.5, ebn0_db).expect("a sane SNR");
    let bias = channels(4.0).paper_bias();
    let mut fano = FanoOptions::new(bias.clone());
    time(criterion, "fano classic", 3.0, FanoDecoder::new(&code, fano.clone()).expect("valid"));
    (fano.search, fano.critical_set) = (Search::TopDown, Some(critical_set(&code)));
    (fano.adaptive_metric, fano.update_explored) = (Some(AdaptiveMetric::default()), true);
    fano.max_diversions = Some(4);
    time(criterion, "fano top-down", 3.0, FanoDecoder::new(&code, fano).expect("valid"));
    time(
        criterion,
        "stack 256",
        3.0,
        StackDecoder::new(&code, StackOptions::new(bias)).expect("valid"),
    );
    for ebn0_db in [3.0, 4.0] {
        let options = MlOptions::new(channels(ebn0_db).expected_penalties());
        time(criterion, "ml", ebn0_db, MlDecoder::new(&code, options).expect("valid"));
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .sample_size(20)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(1));
    targets = chain, lists, searches
}
criterion_main!(benches);
