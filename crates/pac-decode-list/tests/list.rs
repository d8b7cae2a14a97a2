//! The optimised decoders against the plain one, brute force and the reference data.

use pac_construct::{Dega, Mode, Pattern, RmPolar};
use pac_core::{
    Blueprint, CheckNode, Code, Construction, Cost, Crc, Decoded, Decoder, FixedPoint, Generator,
    RateProfile, SimdLevel, Status,
};
use pac_decode_list::{
    AdaptiveDecoder, ListDecoder, ListOptions, MAX_LIST_SIZE, PlainDecoder, ScDecoder,
    ViterbiDecoder, ViterbiOptions, internal::full_lists_at_levels,
};
use pac_testkit::{
    Frames, agree, awkward_frames, clean_llrs, codes, config, cost_of_repeats, distance,
    exact_llrs, half_rate_dega, in_a_batch, least_distance, one_by_one, pac_128_64,
    paper_generator, random_bits, reference, suits_sc, word_lengths,
};
use proptest::prelude::*;

fn full(list_size: usize, check_node: CheckNode) -> ListOptions {
    let mut options = ListOptions::new(list_size);
    (options.bounded, options.check_node) = (false, check_node);
    options
}

fn check_nodes() -> impl Strategy<Value = CheckNode> {
    prop_oneof![3 => Just(CheckNode::MinSum), 1 => Just(CheckNode::Exact)]
}

fn list_sizes() -> impl Strategy<Value = usize> {
    prop_oneof![1_usize..=9, 10_usize..=70, Just(16), Just(32), Just(300)]
}

proptest! {
    #![proptest_config(config(250))]

    #[test]
    fn the_whole_list_is_the_oracles_at_every_level(
        code in codes(1..=8, usize::MAX), size in list_sizes(), check_node in check_nodes(), seed: u64,
    ) {
        let mut options = full(size, check_node);
        let (oracle, llrs) = (PlainDecoder::list(&code, options)?, awkward_frames(&code, 3, seed));
        let expected: Vec<_> = llrs.chunks(code.n()).map(|frame| oracle.decode_list(frame).unwrap()).collect();
        for level in SimdLevel::available() {
            options.simd = level;
            let mut tuned = ListDecoder::new(&code, options)?;
            for (frame, expected) in llrs.chunks(code.n()).zip(&expected) {
                prop_assert_eq!(tuned.decode_list(frame)?, expected, "{}", level);
            }
        }
    }

    #[test]
    fn a_remainder_is_the_word_that_was_added_to_the_crc(code in codes(2..=7, 40), word: u32, seed: u64) {
        let Some(crc) = code.crc().filter(|_| suits_sc(&code)) else { return Ok(()) };
        let word = u64::from(word) % (1 << crc.bits());
        let mut sender = code.blueprint().clone();
        sender.crc = Some(crc.with_final_xor(crc.final_xor() ^ word)?);
        let message = random_bits(code.k(), seed);
        let llrs = clean_llrs(&Code::from_blueprint(sender)?.encode(&message)?, 4.0);
        let mut decoder = ListDecoder::new(&code, full(8, CheckNode::MinSum))?;
        let list = decoder.decode_list(&llrs)?;
        prop_assert_eq!((&list[0].message, u64::from(list[0].crc_remainder)), (&message, word));
    }

    #[test]
    fn narrower_vectors_give_the_same_answers(code in codes(1..=6, usize::MAX), sizes in prop::collection::vec(1_usize..=12, 4), seed: u64) {
        // The last pass has one frame, with any number of lanes.
        let llrs = awkward_frames(&code, 17, seed);
        let run = |level, narrower| full_lists_at_levels(&code, &sizes, &llrs, level, narrower).unwrap();
        for pair in SimdLevel::available().windows(2) {
            let (wide, narrow_lanes) = (run(pair[0], None), run(pair[1], None)[0].1);
            if wide[0].1 != 2 * narrow_lanes {
                continue;
            }
            for ((&size, wide), (answers, lanes)) in sizes.iter().zip(wide).zip(run(pair[0], Some(pair[1]))) {
                prop_assert_eq!(answers, wide.0);
                prop_assert_eq!(lanes, if size <= narrow_lanes { narrow_lanes } else { wide.1 });
            }
        }
    }

    #[test]
    fn the_bounded_list_answers_as_the_oracle(code in codes(1..=7, usize::MAX), size in list_sizes(), seed: u64) {
        let (mut options, llrs) = (ListOptions::new(size), awkward_frames(&code, 9, seed));
        let expected = one_by_one(&mut PlainDecoder::list(&code, options)?, &llrs);
        for level in SimdLevel::available() {
            options.simd = level;
            prop_assert!(agree(&in_a_batch(&mut ListDecoder::new(&code, options)?, &llrs), &expected));
            // A new decoder always tries the bound, even where the bound saves no time.
            for (frame, expected) in llrs.chunks(code.n()).zip(&expected) {
                for copies in [1, 5] {
                    let found = in_a_batch(&mut ListDecoder::new(&code, options)?, &frame.repeat(copies));
                    prop_assert!(agree(&found, &vec![expected.clone(); copies]), "{:?} {:?}", found, expected);
                }
            }
        }
    }

    #[test]
    fn frames_that_share_a_vector_answer_as_the_oracle(
        code in codes(1..=7, usize::MAX), size in 2_usize..=8, check_node in check_nodes(), count in 1_u64..18, seed: u64,
    ) {
        let (mut options, llrs) = (full(size, check_node), awkward_frames(&code, count, seed));
        let expected = one_by_one(&mut PlainDecoder::list(&code, options)?, &llrs);
        for level in SimdLevel::available() {
            options.simd = level;
            prop_assert_eq!(&in_a_batch(&mut ListDecoder::new(&code, options)?, &llrs), &expected, "{}", level);
        }
    }

    #[test]
    fn a_list_in_fixed_point_is_the_integer_decoder(
        code in codes(1..=6, usize::MAX), size in prop_oneof![1_usize..=9, 10_usize..=40, Just(16), Just(32)], words in word_lengths(12), seed: u64,
    ) {
        let (mut options, llrs) = (ListOptions::new(size), awkward_frames(&code, 3, seed));
        options.fixed_point = Some(words);
        let mut oracle = PlainDecoder::list(&code, options)?;
        let (expected, first_list) = (one_by_one(&mut oracle, &llrs), oracle.decode_list(&llrs[..code.n()])?);
        for level in SimdLevel::available() {
            options.simd = level;
            let mut tuned = ListDecoder::new(&code, options)?;
            prop_assert_eq!(&in_a_batch(&mut tuned, &llrs), &expected, "{}", level);
            prop_assert_eq!(tuned.decode_list(&llrs[..code.n()])?, &first_list, "{}", level);
        }
    }

    #[test]
    fn sc_in_fixed_point_is_the_integer_decoder(code in codes(1..=8, usize::MAX), words in word_lengths(12), repeats in 1_usize..25, seed: u64) {
        let (mut options, llrs) = (ListOptions::new(1), awkward_frames(&code, 3, seed));
        options.fixed_point = Some(words);
        let expected = one_by_one(&mut PlainDecoder::list(&code, options)?, &llrs);
        for level in SimdLevel::available() {
            let decoded = in_a_batch(&mut ScDecoder::in_fixed_point(&code, words, level)?, &llrs.repeat(repeats));
            prop_assert!(decoded.chunks(3).all(|three| three == expected), "{}", level);
        }
    }

    #[test]
    fn the_adaptive_list_is_a_loop_over_plain_lists(
        code in codes(2..=6, usize::MAX).prop_filter("needs a CRC", |code| code.crc().is_some()),
        sizes in prop::collection::btree_set(prop_oneof![1_usize..=4, 5_usize..=20], 1..5), seed: u64,
    ) {
        let (sizes, llrs) = (Vec::from_iter(sizes), awkward_frames(&code, 11, seed));
        let plain = |frame: &[f32]| {
            let (mut answer, mut cost) = (Decoded::default(), Cost::default());
            for &size in &sizes {
                answer = PlainDecoder::list(&code, ListOptions::new(size)).unwrap().decode(frame).unwrap();
                cost += answer.cost;
                if answer.status == Status::Decoded {
                    break;
                }
            }
            answer.cost = cost;
            answer
        };
        let expected: Vec<Decoded> = llrs.chunks(code.n()).map(plain).collect();
        let mut options = ListOptions::new(sizes[sizes.len() - 1]);
        for level in SimdLevel::available() {
            options.simd = level;
            let mut adaptive = AdaptiveDecoder::new(&code, &sizes, options)?;
            prop_assert!(agree(&in_a_batch(&mut adaptive, &llrs), &expected));
            prop_assert!(agree(&one_by_one(&mut adaptive, &llrs), &expected));
        }
    }

    #[test]
    fn a_list_of_one_is_sc(code in codes(1..=10, usize::MAX), check_node in check_nodes(), count in 1_u64..20, seed: u64) {
        let llrs = awkward_frames(&code, count, seed);
        let expected = one_by_one(&mut PlainDecoder::list(&code, full(1, check_node))?, &llrs);
        prop_assert_eq!(expected[0].cost, Cost::of_sc(code.mother_n()));
        for level in SimdLevel::available() {
            let mut sc = ScDecoder::new(&code, check_node).with_simd(level);
            prop_assert!(agree(&in_a_batch(&mut sc, &llrs), &expected), "{}", level);
            prop_assert!(agree(&one_by_one(&mut sc, &llrs), &expected), "{}", level);
        }
    }

    #[test]
    fn special_nodes_answer_as_the_oracle_at_zeros_and_ties(
        n in 32_usize..=600, rate in 0.1..0.95, generator in prop::sample::select(vec![1, 0o133, 0o321_123_456_701_234]),
        size in prop::sample::select(vec![1, 1, 2, 8]), seed: u64,
    ) {
        let matching = Pattern::Natural.rate_matching(Mode::Shorten, n.next_power_of_two(), n)?;
        let info_set = Dega::new(2.0).matched_info_set(&matching, (rate * n as f64) as usize)?;
        let construction = Construction::Convolution { info_set, generator: Generator::new(generator)? };
        let code = Code::from_blueprint(Blueprint::new(construction, matching))?;
        let awgn = Frames::new(&code, 4.0, 2, seed).llrs;
        let bsc = awgn.iter().map(|llr| llr.signum());
        let bec = awgn.iter().map(|&llr| if llr.abs() < 1.5 { 0.0 } else { llr * f32::INFINITY });
        let saturated = awgn.iter().map(|llr| llr.round().clamp(-3.0, 3.0));
        let llrs = Vec::from_iter(awgn.iter().copied().chain(bsc).chain(bec).chain(saturated));
        let mut options = ListOptions::new(size);
        let expected = one_by_one(&mut PlainDecoder::list(&code, options)?, &llrs);
        for level in SimdLevel::available() {
            options.simd = level;
            let mut decoder = ListDecoder::new(&code, options)?;
            prop_assert!(agree(&one_by_one(&mut decoder, &llrs), &expected), "{}", level);
            prop_assert!(agree(&in_a_batch(&mut decoder, &llrs), &expected), "{}", level);
        }
    }

    #[test]
    fn viterbi_answers_as_the_oracle(
        code in codes(1..=7, usize::MAX), generator in 1_u64..64, power in 0_usize..4, check_node in check_nodes(), seed: u64,
    ) {
        let mut blueprint = code.blueprint().clone();
        let info_set = RmPolar::new(2.0).matched_info_set(code.rate_matching(), code.info_set().len())?;
        let info_set = if code.rate_matching().is_none() { code.info_set().to_vec() } else { info_set };
        blueprint.frozen_ones.retain(|index| code.n() == code.mother_n() && !info_set.contains(index));
        blueprint.construction = Construction::Convolution { info_set, generator: Generator::new(generator)? };
        let code = Code::from_blueprint(blueprint)?;
        // Shortening at odd positions makes constraints.
        prop_assume!(ViterbiOptions::new(1).check(&code).is_ok());
        let (mut options, llrs) = (ViterbiOptions::new(1 << power), awkward_frames(&code, 2, seed));
        options.check_node = check_node;
        let expected = one_by_one(&mut PlainDecoder::viterbi(&code, options)?, &llrs);
        for level in SimdLevel::available() {
            options.simd = level;
            prop_assert_eq!(&in_a_batch(&mut ViterbiDecoder::new(&code, options)?, &llrs), &expected);
        }
    }

    #[test]
    fn noiseless_frames_decode(
        code in codes(1..=10, usize::MAX), size in 1_usize..20, check_node in check_nodes(), seed: u64,
        magnitude in prop::sample::select(vec![8.0, 1e20, f32::MAX, f32::INFINITY]),
    ) {
        prop_assume!(suits_sc(&code));
        let message = random_bits(code.k(), seed);
        let llrs = clean_llrs(&code.encode(&message)?, magnitude);
        let decoded = ListDecoder::new(&code, full(size, check_node))?.decode(&llrs)?;
        prop_assert_eq!((&decoded.message, decoded.status), (&message, Status::Decoded));
        prop_assert_eq!(ScDecoder::new(&code, check_node).decode(&llrs)?.message, message);
    }

    #[test]
    fn a_list_of_every_path_is_maximum_likelihood(code in codes(1..=7, 9), seed: u64) {
        let llrs = exact_llrs(&code, seed);
        let decoded = ListDecoder::new(&code, ListOptions::new(1 << code.info_set().len()))?.decode(&llrs)?;
        prop_assert_eq!(distance(&code, &decoded.message, &llrs), least_distance(&code, &llrs));
    }

    #[test]
    fn a_code_rewritten_as_constraints_decodes_to_the_same_codewords(code in codes(1..=8, usize::MAX), size in list_sizes(), seed: u64) {
        let mut blueprint = code.blueprint().clone();
        blueprint.crc = None;
        blueprint.frozen_ones.clear();
        let code = Code::from_blueprint(blueprint.clone())?;
        blueprint.construction = Construction::Constraints { info_set: code.info_set().to_vec(), dynamic: code.constraints() };
        let rewritten = Code::from_blueprint(blueprint)?;
        let llrs = awkward_frames(&code, 3, seed);
        let [before, after] = [code, rewritten].map(|code| {
            let decoded = in_a_batch(&mut ListDecoder::new(&code, ListOptions::new(size)).unwrap(), &llrs);
            decoded.iter().map(|frame| code.encode(&frame.message).unwrap()).collect::<Vec<_>>()
        });
        prop_assert_eq!(before, after);
    }

    #[test]
    fn a_final_metric_is_the_codewords_discrepancy(code in codes(1..=9, usize::MAX), size in list_sizes(), seed: u64) {
        let llrs = exact_llrs(&code, seed);
        let mut decoder = ListDecoder::new(&code, ListOptions::new(size))?;
        for path in decoder.decode_list(&llrs)?.iter().filter(|path| path.crc_ok) {
            let metric = f64::from(path.metric) + cost_of_repeats(&code, &llrs);
            prop_assert_eq!(metric, distance(&code, &path.message, &llrs));
            prop_assert_eq!(metric, code.encode(&path.message)?.discrepancy(&llrs)?);
        }
    }
}

#[test]
fn viterbi_with_many_states_or_survivors_answers_as_the_oracle() {
    for (generator, survivors) in [(0o133, 4), (0o3, 128), (0o15273, 1), (0o25273, 1)] {
        let code = Code::new(64, 18, &RmPolar::new(2.0), Generator::new(generator).unwrap(), None)
            .unwrap();
        let (mut options, llrs) =
            (ViterbiOptions::new(survivors), Frames::new(&code, -4.0, 3, 1).llrs);
        let expected = one_by_one(&mut PlainDecoder::viterbi(&code, options).unwrap(), &llrs);
        for level in SimdLevel::available() {
            options.simd = level;
            assert_eq!(
                in_a_batch(&mut ViterbiDecoder::new(&code, options).unwrap(), &llrs),
                expected
            );
        }
    }
}

#[test]
fn a_list_that_has_turned_its_short_cuts_off_gives_the_same_answers() {
    let code = half_rate_dega(64, Crc::new(0x14D).ok());
    let llrs = [-2.0, 5.0, -2.0].map(|ebn0_db| Frames::new(&code, ebn0_db, 3000, 1).llrs).concat();
    for size in [2, 8, 16] {
        let expected =
            in_a_batch(&mut ListDecoder::new(&code, full(size, CheckNode::MinSum)).unwrap(), &llrs);
        let mut bounded = ListDecoder::new(&code, ListOptions::new(size)).unwrap();
        assert!(
            llrs.chunks(20 * code.n())
                .flat_map(|batch| in_a_batch(&mut bounded, batch))
                .eq(expected)
        );
    }
}

#[test]
fn a_long_code_in_bytes_is_the_integer_decoder() {
    let (code, mut options) = (half_rate_dega(2048, Crc::new(0x11021).ok()), ListOptions::new(1));
    options.fixed_point = FixedPoint::new(6, 8, 8, 0.25).ok();
    let llrs = Frames::new(&code, 1.5, 3, 1).llrs;
    let expected = one_by_one(&mut PlainDecoder::list(&code, options).unwrap(), &llrs);
    for level in SimdLevel::available() {
        options.simd = level;
        assert_eq!(in_a_batch(&mut ListDecoder::new(&code, options).unwrap(), &llrs), expected);
    }
}

#[test]
fn the_longest_code_and_the_largest_list_work() {
    let code = half_rate_dega(32_768, Crc::new(0x1_04C1_1DB7).ok());
    let frames = Frames::new(&code, 2.5, 2, 1);
    let decoded = in_a_batch(
        &mut ListDecoder::new(&code, full(12, CheckNode::MinSum)).unwrap(),
        &frames.llrs,
    );
    assert!(decoded.iter().map(|decoded| &decoded.message).eq(&frames.messages));

    let mut decoder = ListDecoder::new(&pac_128_64(), ListOptions::new(MAX_LIST_SIZE)).unwrap();
    let list = decoder.decode_list(&[1.0; 128]).unwrap();
    assert_eq!(list.len(), MAX_LIST_SIZE);
    assert_eq!(list.iter().filter(|path| path.metric == 16.0).count(), 3120);
}

#[test]
fn bad_input_is_an_error() {
    let (code, long) = (pac_128_64(), half_rate_dega(32_768, None));
    assert!(ListDecoder::new(&code, ListOptions::new(0)).is_err());
    assert!(ListDecoder::new(&code, ListOptions::new(MAX_LIST_SIZE + 1)).is_err());
    assert!(ListDecoder::new(&long, ListOptions::new(MAX_LIST_SIZE)).is_err());
    assert!(ViterbiDecoder::new(&code, ViterbiOptions::new(3)).is_err());
    assert!(ViterbiDecoder::new(&code, ViterbiOptions::new(1 << 12)).is_err());
    let mut exact = ListOptions::new(8);
    exact.check_node = CheckNode::Exact;
    assert!(ListDecoder::new(&code, exact).unwrap_err().to_string().contains("min-sum"));

    let mut llrs = vec![1.0; 10 * 128];
    llrs[1200] = f32::NAN;
    let decoders: [Box<dyn Decoder>; 4] = [
        Box::new(ScDecoder::new(&code, CheckNode::MinSum)),
        Box::new(ListDecoder::new(&code, ListOptions::new(8)).unwrap()),
        Box::new(ListDecoder::new(&code, full(8, CheckNode::MinSum)).unwrap()),
        Box::new(ViterbiDecoder::new(&code, ViterbiOptions::new(1)).unwrap()),
    ];
    for mut decoder in decoders {
        assert!(decoder.decode(&llrs[..127]).unwrap_err().to_string().contains("found 127"));
        let error = decoder.decode_batch(&llrs, &mut vec![Decoded::default(); 10]).unwrap_err();
        assert_eq!(error.to_string(), "the LLR at index 1200 is NaN");
    }
}

#[test]
#[ignore = "takes half a minute"]
fn bounded_and_full_lists_agree_on_a_million_frames() {
    let crc = Crc::new(0x14D).ok();
    let code = |n, k, generator, crc| Code::new(n, k, &RmPolar::new(3.5), generator, crc).unwrap();
    let cases = [
        (pac_128_64(), 32, 90_000),
        (pac_128_64(), 256, 10_000),
        (code(128, 64, paper_generator(), crc), 32, 40_000),
        (code(64, 32, Generator::POLAR, Crc::new(0xB).ok()), 8, 80_000),
        (code(128, 99, Generator::new(0o1563).unwrap(), None), 12, 25_000),
        (Code::new(512, 256, &Dega::new(2.0), paper_generator(), crc).unwrap(), 32, 5_000),
    ];
    let mut compared = 0;
    for (code, size, count) in cases {
        let mut bounded = ListDecoder::new(&code, ListOptions::new(size)).unwrap();
        let mut unbounded = ListDecoder::new(&code, full(size, CheckNode::MinSum)).unwrap();
        for ebn0_db in [1.0, 2.0, 3.0, 4.0] {
            let llrs = Frames::new(&code, ebn0_db, count, compared as u64).llrs;
            let expected = in_a_batch(&mut unbounded, &llrs);
            assert!(
                in_a_batch(&mut bounded, &llrs) == expected
                    && agree(&one_by_one(&mut bounded, &llrs), &expected),
                "{code} at {ebn0_db}"
            );
            compared += count;
        }
    }
    assert_eq!(compared, 1_000_000);
}

fn check_reference_set(set: &reference::Value, decoder: &mut impl Decoder) {
    for frame in reference::items(&set["frames"]) {
        let decoded = decoder.decode(&reference::llrs(frame)).unwrap();
        assert_eq!(decoded.message, reference::bits(&frame["decoded"]));
        assert_eq!(decoded.status == Status::Decoded, frame["crc_ok"].as_bool().unwrap_or(true));
        if let Some(metric) = frame["metric"].as_f64() {
            assert!((f64::from(decoded.metric) - metric).abs() < 1e-3);
        }
    }
}

#[test]
#[ignore = "needs PAC_REFERENCE_DIR"]
fn list_decisions_match_the_reference() {
    for (file, check_node) in
        [("list_decode.json", CheckNode::MinSum), ("list_decode_exact.json", CheckNode::Exact)]
    {
        for set in reference::entries(file, "sets") {
            let code = reference::code(&set);
            let mut options = full(reference::index(&set["list_size"]), check_node);
            check_reference_set(&set, &mut PlainDecoder::list(&code, options).unwrap());
            check_reference_set(&set, &mut ListDecoder::new(&code, options).unwrap());
            options.bounded = check_node == CheckNode::MinSum;
            check_reference_set(&set, &mut ListDecoder::new(&code, options).unwrap());
        }
    }
}

#[test]
#[ignore = "needs PAC_REFERENCE_DIR"]
fn viterbi_decisions_match_the_reference() {
    for set in reference::entries("viterbi_decode.json", "sets") {
        let code = reference::code(&set);
        let options = ViterbiOptions::new(reference::index(&set["survivors_per_state"]));
        check_reference_set(&set, &mut PlainDecoder::viterbi(&code, options).unwrap());
        check_reference_set(&set, &mut ViterbiDecoder::new(&code, options).unwrap());
    }
}
