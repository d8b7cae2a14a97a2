//! The searches against their invariants, brute force and the reference data.

use std::{array::from_fn, f64::consts::LN_2};

use pac_construct::{BitChannels, critical_set};
use pac_core::{
    Cancel, CheckNode, Code, Cost, Crc, Decoded, Decoder, Error, Rewind, SimdLevel, Status,
    TreeCursor,
};
use pac_decode_list::{ListDecoder, ListMlDecoder, ListOptions, ScDecoder};
use pac_decode_seq::{
    AdaptiveMetric, BranchMetric, DEFAULT_MAX_VISITS, FanoDecoder, FanoOptions, MlDecoder,
    MlOptions, Move, Search, StackDecoder, StackOptions, ThresholdUpdate,
};
use pac_testkit::{
    Frames, agree, awkward_frames, awkward_llrs, clean_llrs, codes, config, cost_of_repeats,
    distance, exact_llrs, half_rate_dega, in_a_batch, least_distance, one_by_one, pac_128_64,
    random_bits, reference, suits_sc,
};
use proptest::prelude::*;

fn channels(code: &Code) -> BitChannels {
    BitChannels::of_code(code, 4.0).unwrap()
}

/// Fano's options, where each bit of `switches` turns one of them on.
fn fano_options(code: &Code, switches: u16, max_visits: u64) -> FanoOptions {
    let on = |bit: u16| switches >> bit & 1 == 1;
    let bias = if on(2) { channels(code).cutoff_rate_bias() } else { channels(code).paper_bias() };
    let mut options = FanoOptions::new(bias);
    if on(0) {
        options.search = if on(1) { Search::TopDown } else { Search::BottomUp };
        options.adaptive_metric = on(3).then(AdaptiveMetric::default);
        options.update_explored = on(4);
    }
    options.threshold = if on(5) { ThresholdUpdate::Step } else { ThresholdUpdate::Jump };
    options.critical_set = on(6).then(|| critical_set(code));
    options.max_diversions = on(7).then_some(usize::from(switches >> 14));
    options.rewind = if on(8) { Rewind::Replay } else { Rewind::Direct };
    options.branch_metric = if on(9) { BranchMetric::Approximate } else { BranchMetric::Exact };
    options.check_node = if on(10) { CheckNode::Exact } else { CheckNode::MinSum };
    (options.start_at_zero, options.test_frozen, options.max_visits) = (on(11), on(12), max_visits);
    options
}

fn stack(code: &Code, depth: usize, max_visits: u64) -> StackDecoder {
    let mut options = StackOptions::new(channels(code).paper_bias());
    (options.depth, options.max_visits) = (depth, max_visits);
    StackDecoder::new(code, options).unwrap()
}

fn ml(code: &Code, max_visits: u64) -> MlDecoder {
    let mut options = MlOptions::new(channels(code).expected_penalties());
    options.max_visits = max_visits;
    MlDecoder::new(code, options).unwrap()
}

fn searches(code: &Code, switches: u16, max_visits: u64) -> [Box<dyn Decoder>; 3] {
    let fano = FanoDecoder::new(code, fano_options(code, switches, max_visits)).unwrap();
    [Box::new(fano), Box::new(stack(code, 256, max_visits)), Box::new(ml(code, max_visits))]
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn an_error_free_frame_costs_one_pass(
        code in codes(1..=9, usize::MAX), switches: u16, seed: u64,
        magnitude in prop::sample::select(vec![50.0, 1e30, f32::INFINITY]),
    ) {
        prop_assume!(suits_sc(&code));
        let message = random_bits(code.k(), seed);
        let llrs = clean_llrs(&code.encode(&message)?, magnitude);
        for mut decoder in searches(&code, switches, DEFAULT_MAX_VISITS) {
            let decoded = decoder.decode(&llrs)?;
            prop_assert_eq!((&decoded.message, decoded.metric), (&message, 0.0));
            prop_assert_eq!(decoded.cost.time_steps, 2 * code.mother_n() as u64 - 2);
            prop_assert!(matches!(decoded.status, Status::Decoded | Status::ProvedMl));
        }
    }

    #[test]
    fn no_fano_path_breaks_its_limits(code in codes(3..=7, usize::MAX), switches: u16, seed: u64) {
        let options = fano_options(&code, switches | 1 << (6 + seed % 2), 20_000);
        let (mut path, mut forward_moves, mut decoded) = (Vec::new(), 0, Decoded::default());
        let mut decoder = FanoDecoder::new(&code, options.clone())?;
        decoder.decode_observed(&awkward_llrs(&code, seed), &mut decoded, |step| match step {
            Move::Forward { bit, u, diversion, .. } => {
                assert_eq!(bit, path.len());
                assert!(!diversion || options.critical_set.as_ref().is_none_or(|set| set.contains(&bit)));
                path.push((u, diversion));
                let diversions = path.iter().filter(|(_, diversion)| *diversion).count();
                assert!(options.max_diversions.is_none_or(|most| diversions <= most));
                forward_moves += 1;
            }
            Move::Back { bit, .. } => path.truncate(bit),
            _ => {}
        })?;
        let u = path.iter().map(|&(u, _)| u).collect();
        prop_assert_eq!(pac_core::polar_transform(&u)?, code.mother_codeword(&decoded.message)?);
        prop_assert_eq!(decoded.cost.visits, forward_moves);
    }

    #[test]
    fn the_cost_is_that_of_making_the_moves_on_one_sc_state(code in codes(2..=7, usize::MAX), switches: u16, seed: u64) {
        let (options, llrs) = (fano_options(&code, switches, 10_000), awkward_llrs(&code, seed));
        let (mut cursor, mut decoded) = (TreeCursor::new(&code, options.check_node)?, Decoded::default());
        cursor.load(&llrs)?;
        // The paper's search saves its state at a stem, and returns to it for nothing.
        let (mut saved, mut undone) = (None::<TreeCursor>, [0; 3]);
        let numbers = |cost: Cost| [cost.time_steps, cost.operations, cost.visits];
        let mut decoder = FanoDecoder::new(&code, options.clone())?;
        decoder.decode_observed(&llrs, &mut decoded, |step| {
            cursor.llr();
            match step {
                Move::Forward { u, diversion, .. } => {
                    if diversion && options.search != Search::Classic {
                        saved.get_or_insert_with(|| cursor.clone());
                    }
                    cursor.advance(u).unwrap();
                }
                Move::Back { bit, .. } => match saved.take_if(|saved| saved.position() == bit) {
                    Some(saved) => {
                        undone = from_fn(|at| undone[at] + numbers(cursor.cost())[at] - numbers(saved.cost())[at]);
                        cursor = saved;
                    }
                    None => cursor.rewind(bit, options.rewind).unwrap(),
                },
                _ => {}
            }
        })?;
        prop_assert_eq!(numbers(decoded.cost), from_fn(|at| undone[at] + numbers(cursor.cost())[at]));
        prop_assert_eq!(decoder.decode(&llrs)?, decoded);
    }

    #[test]
    fn the_rewind_and_the_simd_level_change_no_decision(code in codes(2..=7, usize::MAX), switches: u16, seed: u64) {
        let (mut options, llrs) = (fano_options(&code, switches & !(1 << 8), 20_000), awkward_llrs(&code, seed));
        let direct = FanoDecoder::new(&code, options.clone())?.decode(&llrs)?;
        options.rewind = Rewind::Replay;
        for level in SimdLevel::available() {
            options.simd = level;
            let replay = FanoDecoder::new(&code, options.clone())?.decode(&llrs)?;
            prop_assert_eq!((&replay.message, replay.cost.visits), (&direct.message, direct.cost.visits));
            prop_assert!(replay.cost.time_steps >= direct.cost.time_steps);
        }
    }

    #[test]
    fn a_search_keeps_its_budget_and_forgets_the_last_frame(
        code in codes(1..=8, usize::MAX), switches: u16, budget in 0_u64..5000, seed: u64,
    ) {
        let llrs: Vec<f32> = (0..3).flat_map(|frame| awkward_llrs(&code, seed ^ frame)).collect();
        for (mut used, mut fresh) in searches(&code, switches, budget).into_iter().zip(searches(&code, switches, budget)) {
            let mut decoded = vec![Decoded::default(); 3];
            used.decode_batch(&llrs, &mut decoded)?;
            prop_assert!(decoded.iter().all(|frame| frame.cost.visits <= budget.max(code.mother_n() as u64)));
            prop_assert!(agree(&[fresh.decode(&llrs[2 * code.n()..])?], &decoded[2..]));
            prop_assert_eq!(decoded[2].message.len(), code.k());
        }
    }

    #[test]
    fn fano_in_batches_is_the_search_frame_by_frame(code in codes(2..=7, usize::MAX), switches: u16, seed: u64) {
        let mut llrs = Frames::new(&code, 1.0 + (seed % 5) as f64, 40, seed).llrs;
        llrs.extend((0..10).flat_map(|frame| awkward_llrs(&code, seed ^ frame)));
        // The short cut for frames that stay on the main path needs the paper's search with the jump.
        let switches = if seed.is_multiple_of(2) { switches } else { switches & !(1 << 5) | 1 };
        let (mut options, levels) = (fano_options(&code, switches, 3000), SimdLevel::available());
        options.simd = levels[seed as usize / 2 % levels.len()];
        let mut decoder = FanoDecoder::new(&code, options)?;
        let mut batch = vec![Decoded::default(); 50];
        decoder.decode_batch(&llrs, &mut batch)?;
        for (frame, from_batch) in llrs.chunks(code.n()).zip(&batch) {
            let mut searched = Decoded::default();
            decoder.decode_observed(frame, &mut searched, |_| {})?;
            prop_assert_eq!(from_batch, &searched);
        }
    }

    #[test]
    fn a_stack_of_one_is_sc(code in codes(1..=8, usize::MAX), seed: u64) {
        let llrs = awkward_llrs(&code, seed);
        let sc = ScDecoder::new(&code, CheckNode::MinSum).decode(&llrs)?;
        let decoded = stack(&code, 1, DEFAULT_MAX_VISITS).decode(&llrs)?;
        prop_assert_eq!(decoded.cost, sc.cost);
        // The stack takes the CRC's bits from the message, and SC from their LLRs.
        prop_assert!(decoded.message == sc.message || sc.status == Status::CrcFailed);
    }

    #[test]
    fn ml_and_an_unbiased_stack_equal_brute_force(code in codes(1..=8, 11), seed: u64) {
        let llrs = exact_llrs(&code, seed);
        let least = least_distance(&code, &llrs);
        let decoded = ml(&code, DEFAULT_MAX_VISITS).decode(&llrs)?;
        prop_assert_eq!((decoded.status, f64::from(decoded.metric) + cost_of_repeats(&code, &llrs)), (Status::ProvedMl, least));
        prop_assert_eq!(distance(&code, &decoded.message, &llrs), least);

        let mut dijkstra = StackOptions::new(vec![0.0; code.mother_n()]);
        (dijkstra.depth, dijkstra.branch_metric) = (1 << 11, BranchMetric::Approximate);
        let decoded = StackDecoder::new(&code, dijkstra)?.decode(&llrs)?;
        prop_assert_eq!(distance(&code, &decoded.message, &llrs), least);
    }

    #[test]
    fn ml_by_list_is_as_close_as_the_search(code in codes(1..=7, 24), budget in prop_oneof![Just(300_000), 0_u64..9000], seed: u64) {
        let llrs: Vec<f32> = (0..5).flat_map(|frame| exact_llrs(&code, seed ^ frame)).collect();
        let searched = in_a_batch(&mut ml(&code, 300_000), &llrs);
        // A small budget sends frames to the fallback, which here has a large one.
        let listed = in_a_batch(&mut ListMlDecoder::new(ml(&code, 300_000), budget, SimdLevel::default())?, &llrs);
        for ((listed, searched), frame) in listed.iter().zip(&searched).zip(llrs.chunks(code.n())) {
            if searched.status == Status::ProvedMl {
                prop_assert_eq!((listed.status, listed.metric), (searched.status, searched.metric));
                prop_assert_eq!(distance(&code, &listed.message, frame), distance(&code, &searched.message, frame));
            }
        }
    }

    #[test]
    fn ml_by_list_depends_on_no_level_and_no_other_frame(code in codes(2..=6, 20), seed: u64) {
        let llrs = awkward_frames(&code, 6, seed);
        let by_list = |level| ListMlDecoder::new(ml(&code, 20_000), 20_000, level).unwrap();
        let expected = one_by_one(&mut by_list(SimdLevel::default()), &llrs);
        for level in SimdLevel::available() {
            prop_assert!(agree(&in_a_batch(&mut by_list(level), &llrs), &expected));
        }
    }

    #[test]
    fn no_decoder_finds_a_closer_codeword_than_ml(code in codes(5..=7, 40), switches: u16, seed: u64) {
        let llrs = exact_llrs(&code, seed);
        let closest = ml(&code, 300_000).decode(&llrs)?;
        prop_assume!(closest.status == Status::ProvedMl);
        let list: Box<dyn Decoder> = Box::new(ListDecoder::new(&code, ListOptions::new(256))?);
        for mut other in searches(&code, switches, 20_000).into_iter().chain([list]) {
            let message = other.decode(&llrs)?.message;
            prop_assert!(distance(&code, &closest.message, &llrs) <= distance(&code, &message, &llrs));
        }
    }
}

#[test]
fn both_ways_to_ml_find_the_same_codewords_of_the_papers_code() {
    let code = pac_128_64();
    let llrs = Frames::new(&code, 2.0, 1000, 1).llrs;
    let search = ml(&code, DEFAULT_MAX_VISITS);
    let by_list = ListMlDecoder::new(search.clone(), DEFAULT_MAX_VISITS, SimdLevel::default());
    let [searched, listed] =
        [in_a_batch(&mut { search }, &llrs), in_a_batch(&mut by_list.unwrap(), &llrs)];
    assert!(listed.iter().all(|frame| frame.status == Status::ProvedMl));
    assert!(listed.iter().zip(&searched).all(|(a, b)| a.message == b.message));
}

#[test]
fn pure_noise_ends_within_the_default_budget() {
    for code in [pac_128_64(), half_rate_dega(1024, None)] {
        let llrs: Vec<f32> =
            Frames::new(&code, -60.0, 1, 4).llrs.iter().map(|llr| llr * 1500.0).collect();
        let [classic, stack, ml] = searches(&code, 0, DEFAULT_MAX_VISITS);
        let [top_down, ..] = searches(&code, 0b10_0011, DEFAULT_MAX_VISITS);
        for mut decoder in [classic, top_down, stack, ml] {
            let decoded = decoder.decode(&llrs).unwrap();
            assert!(decoded.cost.visits <= DEFAULT_MAX_VISITS);
            assert_eq!(decoded.message.len(), code.k());
        }
    }
}

#[test]
fn huge_llrs_with_errors_decode() {
    let (code, message) = (pac_128_64(), random_bits(64, 1));
    for magnitude in [1e6, 1e20, f32::INFINITY] {
        let mut llrs = clean_llrs(&code.encode(&message).unwrap(), magnitude);
        (llrs[3], llrs[77]) = (-llrs[3], -llrs[77]);
        for mut decoder in [0, 0b11, 0b10_0011]
            .into_iter()
            .flat_map(|switches| searches(&code, switches, 1_000_000))
        {
            let decoded = decoder.decode(&llrs).unwrap();
            assert_eq!(decoded.message, message);
            assert_ne!(decoded.status, Status::GaveUp);
        }
    }
}

#[test]
fn giving_up_and_a_failed_crc_are_flagged() {
    let code = pac_128_64();
    let llrs = Frames::new(&code, -3.0, 1, 1).llrs;
    for mut decoder in searches(&code, 0, 300) {
        assert_eq!(decoder.decode(&llrs).unwrap().status, Status::GaveUp);
    }
    let mut floored = fano_options(&code, 0b11, DEFAULT_MAX_VISITS);
    floored.min_metric = Some(-20.0);
    assert_eq!(
        FanoDecoder::new(&code, floored).unwrap().decode(&llrs).unwrap().status,
        Status::GaveUp
    );

    // The last bit of u is a CRC bit, and flipping it flips the whole codeword.
    let code = half_rate_dega(64, Crc::new(0x14D).ok());
    assert_eq!(stack(&code, 1, 1000).decode(&[-5.0; 64]).unwrap().status, Status::CrcFailed);
}

#[test]
fn bad_input_is_an_error() {
    let code = pac_128_64();
    let refuses = |change: fn(&mut FanoOptions), cause: &str| {
        let mut options = fano_options(&code, 0, 1000);
        change(&mut options);
        let message = FanoDecoder::new(&code, options).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    };
    refuses(|options| options.bias.truncate(5), "not 5");
    refuses(|options| options.bias[9] = f64::NAN, "bias[9]");
    refuses(|options| options.delta = 0.0, "delta");
    refuses(|options| options.update_explored = true, "top-down");
    refuses(|options| options.critical_set = Some(vec![500]), "500");
    refuses(
        |options| options.adaptive_metric.get_or_insert_default().bit = Some(38),
        "next one is 39",
    );
    for mut decoder in searches(&code, 0, 1000) {
        assert!(decoder.decode(&[f32::NAN; 128]).is_err() && decoder.decode(&[1.0; 64]).is_err());
    }
}

#[test]
#[ignore = "needs PAC_REFERENCE_DIR"]
fn classic_fano_matches_the_reference() {
    for set in reference::entries("fano_decode.json", "sets") {
        // The reference counts in bits, with the branch metric 1 + log2 P − bias.
        let bias =
            reference::numbers(&set["bias"]).iter().map(|bias| (bias - 1.0) * LN_2).collect();
        let mut options = FanoOptions::new(bias);
        (options.delta, options.check_node) =
            (reference::number(&set["delta"]) * LN_2, CheckNode::Exact);
        (options.start_at_zero, options.test_frozen) = (true, true);
        let mut decoder = FanoDecoder::new(&reference::code(&set), options).unwrap();
        for frame in reference::items(&set["frames"]) {
            let decoded = decoder.decode(&reference::llrs(frame)).unwrap();
            assert_eq!(decoded.message, reference::bits(&frame["decoded"]));
            assert_eq!(decoded.cost.visits as usize, reference::index(&frame["forward_moves"]));
        }
    }
}

#[test]
fn a_search_without_end_is_cancelled_from_another_thread() {
    let code = half_rate_dega(1024, None);
    let noise = Frames::new(&code, -3.0, 1, 1).llrs;
    let mut stack = StackOptions::new(channels(&code).paper_bias());
    (stack.max_visits, stack.depth) = (u64::MAX, 1 << 20);
    let mut ml = MlOptions::new(channels(&code).expected_penalties());
    ml.max_visits = u64::MAX;
    let searches: [Box<dyn Decoder + Send>; 4] = [
        Box::new(FanoDecoder::new(&code, fano_options(&code, 0, u64::MAX)).unwrap()),
        Box::new(FanoDecoder::new(&code, fano_options(&code, 1, u64::MAX)).unwrap()),
        Box::new(StackDecoder::new(&code, stack).unwrap()),
        Box::new(MlDecoder::new(&code, ml).unwrap()),
    ];
    for mut search in searches {
        let (cancel, noise) = (Cancel::new(), noise.clone());
        search.watch(&cancel);
        let searching = std::thread::spawn(move || search.decode(&noise));
        cancel.cancel();
        assert_eq!(searching.join().unwrap(), Err(Error::Cancelled));
    }
}
