//! The encoder and the SC state against their definitions.

use pac_core::{
    Bits, CheckNode, Code, Cost, Crc, Error, Generator, Rewind, ScState, SimdLevel, TreeCursor,
    polar_transform,
};
use pac_testkit::{awkward_llrs, codes, config, pac_codes, random_bits, reference};
use proptest::prelude::*;

fn xor(a: &Bits, b: &Bits) -> Bits {
    a.iter().zip(b.iter()).map(|(a, b)| a ^ b).collect()
}

/// u times F^⊗m, whose entry (i, j) is 1 where j's bits are among i's.
fn times_f(u: &[bool]) -> Vec<bool> {
    (0..u.len()).map(|j| (j..u.len()).filter(|&i| u[i] && i & j == j).count() % 2 == 1).collect()
}

/// The LLR of the bit after `u`, by the recursion that defines SC.
fn llr_by_definition(check_node: CheckNode, llrs: &[f32], u: &[bool]) -> f32 {
    let half = llrs.len() / 2;
    if half == 0 {
        return llrs[0];
    }
    let pairs = llrs[..half].iter().zip(&llrs[half..]);
    if u.len() < half {
        let child: Vec<f32> = pairs.map(|(&a, &b)| check_node.f(a, b)).collect();
        return llr_by_definition(check_node, &child, u);
    }
    let sums = times_f(&u[..half]);
    let child: Vec<f32> = pairs.zip(sums).map(|((&a, &b), sum)| pac_core::g(a, b, sum)).collect();
    llr_by_definition(check_node, &child, &u[half..])
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn the_transform_is_an_involution(m in 1_usize..=15, seed: u64) {
        let bits = random_bits(1 << m, seed);
        prop_assert_eq!(polar_transform(&polar_transform(&bits)?)?, bits);
    }

    #[test]
    fn the_encoder_is_linear(code in pac_codes(1..=12, usize::MAX), seeds: [u64; 2]) {
        let [a, b] = seeds.map(|seed| random_bits(code.k(), seed));
        prop_assert_eq!(code.encode(&xor(&a, &b))?, xor(&code.encode(&a)?, &code.encode(&b)?));
    }

    #[test]
    fn the_encoder_is_the_matrix_product(code in pac_codes(1..=9, usize::MAX), seed: u64) {
        let message = random_bits(code.k(), seed);
        let checks = code.crc().map(|crc| crc.checksum(&message)).unwrap_or_default();
        let mut v = vec![false; code.n()];
        for (&index, bit) in code.info_set().iter().zip(message.iter().chain(checks.iter())) {
            v[index] = bit;
        }
        let convolve = |i: usize| {
            code.generator().taps().zip(v[..=i].iter().rev()).fold(false, |sum, (g, &v)| sum ^ (g & v))
        };
        let u: Vec<bool> = (0..code.n()).map(convolve).collect();
        prop_assert_eq!(code.encode(&message)?, times_f(&u).into_iter().collect::<Bits>());
    }

    #[test]
    fn any_advances_and_rewinds_give_the_llrs_of_a_fresh_pass(
        code in pac_codes(1..=8, usize::MAX),
        seed: u64,
        exact: bool,
        moves in prop::collection::vec(any::<(u16, u16, bool, bool)>(), 1..8),
    ) {
        let (n, llrs) = (code.n(), awkward_llrs(&code, seed));
        let clamped: Vec<f32> = llrs.iter().map(|llr| llr.clamp(-pac_core::LLR_LIMIT, pac_core::LLR_LIMIT)).collect();
        let check_node = if exact { CheckNode::Exact } else { CheckNode::MinSum };
        let levels = SimdLevel::available();
        let mut state = ScState::new(n, check_node)?.with_simd(levels[seed as usize % levels.len()]);
        state.load(&llrs)?;
        let mut u: Vec<bool> = Vec::new();
        for (forward, back, replay, look) in moves {
            for bit in random_bits(usize::from(forward) % (n - u.len() + 1), seed ^ u64::from(back)).iter() {
                if look {
                    prop_assert_eq!(state.llr(), llr_by_definition(check_node, &clamped, &u));
                }
                state.advance(bit);
                u.push(bit);
            }
            u.truncate(usize::from(back) % u.len().max(1));
            state.rewind(u.len(), if replay { Rewind::Replay } else { Rewind::Direct })?;
            prop_assert_eq!(state.llr(), llr_by_definition(check_node, &clamped, &u));
            prop_assert_eq!(state.decisions(), u.iter().copied().collect::<Bits>());
        }
    }

    #[test]
    fn the_exact_check_node_is_the_tanh_rule(a in -15.0_f32..15.0, b in -15.0_f32..15.0) {
        let plain = 2.0 * ((f64::from(a) / 2.0).tanh() * (f64::from(b) / 2.0).tanh()).atanh();
        prop_assert!((f64::from(CheckNode::Exact.f(a, b)) - plain).abs() < 1.5e-6);
        let penalty = f64::from(CheckNode::Exact.extend_metric(0.0, a, true));
        prop_assert!((penalty - f64::from(a).exp().ln_1p()).abs() < 1e-6);
    }
}

fn decode_until(state: &mut ScState, end: usize) {
    while state.position() < end {
        state.llr();
        state.advance(false);
    }
}

#[test]
fn a_pass_costs_what_the_paper_says() {
    let mut state = ScState::new(128, CheckNode::MinSum).unwrap();
    decode_until(&mut state, 128);
    assert_eq!((state.cost().time_steps, state.cost().operations), (254, 896));
    assert_eq!(state.cost(), Cost::of_sc(128));
}

#[test]
fn a_rewind_costs_the_stages_that_it_recomputes() {
    // From bit 13 to bit 11, s is 2. Replay decodes bits 8 to 11 again, in 3 + 1 + 2 + 1 steps.
    for (way, steps) in [(Rewind::Direct, 3), (Rewind::Replay, 7)] {
        let mut state = ScState::new(32, CheckNode::MinSum).unwrap();
        decode_until(&mut state, 13);
        state.llr();
        let before = state.cost().time_steps;
        state.rewind(11, way).unwrap();
        state.llr();
        assert_eq!(state.cost().time_steps - before, steps);
        assert!(state.rewind(12, way).is_err());
    }
}

#[test]
fn the_crc_gives_the_catalogued_check_value() {
    let text =
        b"123456789".iter().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1 == 1));
    let xmodem = Crc::from_normal(16, 0x1021).unwrap();
    assert_eq!(xmodem.checksum(&text.collect()).to_string(), format!("{:016b}", 0x31C3));
    assert_eq!(xmodem.to_string(), "x^16+x^12+x^5+1");
}

#[test]
fn a_generator_has_g0_as_its_top_bit() {
    let taps = [true, false, true, true, false, true, true];
    assert_eq!(Generator::new(0o133).unwrap().taps().collect::<Vec<_>>(), taps);
    assert_eq!(Generator::from_taps(&taps).unwrap().to_string(), "0o133");
}

#[test]
fn bad_input_is_an_error_that_names_the_cause() {
    fn check<T: std::fmt::Debug>(result: Result<T, Error>, cause: &str) {
        let message = result.unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
    let code = |n, k, set: &[usize], crc| Code::new(n, k, set, Generator::POLAR, crc);
    check(code(100, 1, &[1], None), "64 and 128");
    check(code(65_536, 1, &[1], None), "32768");
    check(code(8, 0, &[], None), "at least 1");
    check(code(8, 4, &[], Crc::new(0x14D).ok()), "plus 8 CRC bits");
    check(code(8, 2, &[3, 3], None), "3 appears twice");
    check(code(8, 2, &[3, 8], None), "8 is out of range");
    check(code(8, 2, &[3], None), "has 1 indices");
    check(code(8, 1, &[7], None).unwrap().encode(&Bits::zeros(2)), "found 2");
    check(Generator::new(0), "is 0");
    check(Generator::from_taps(&[false, true]), "g_0");
    check(Generator::from_taps(&[true; 65]), "65 taps");
    check(Crc::new(1 << 33), "33");
    check(Crc::from_koopman(8, 0x4D), "not 8 bits");
    check("012".parse::<Bits>(), "bit 2");
    check(ScState::new(2, CheckNode::MinSum).unwrap().load(&[0.0, f32::NAN]), "index 1");
}

#[test]
#[ignore = "needs PAC_REFERENCE_DIR"]
fn codewords_match_the_reference() {
    for case in reference::entries("encode.json", "cases") {
        let codeword = reference::code(&case).encode(&reference::bits(&case["message"]));
        assert_eq!(codeword.unwrap(), reference::bits(&case["codeword"]));
    }
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn every_whole_path_of_a_tree_cursor_is_a_codeword(code in codes(1..=8, 256), seed: u64) {
        let mut cursor = TreeCursor::new(&code, CheckNode::MinSum).unwrap();
        let (choices, mut u, mut message) = (random_bits(code.mother_n(), seed), Vec::new(), Bits::default());
        for back_to in [0, seed as usize % code.mother_n()] {
            cursor.rewind(back_to, Rewind::Direct).unwrap();
            u.truncate(back_to);
            prop_assert!(cursor.message_into(&mut message).is_err());
            prop_assert!(cursor.rewind(back_to + 1, Rewind::Direct).is_err());
            for choice in choices.iter().take(code.mother_n() - back_to) {
                if let Some(forced) = cursor.forced_bit() {
                    prop_assert!(cursor.advance(!forced).is_err());
                }
                u.push(cursor.forced_bit().unwrap_or(choice));
                cursor.advance(u[u.len() - 1]).unwrap();
            }
            prop_assert!(cursor.advance(false).is_err());
            cursor.message_into(&mut message).unwrap();
            let codeword = polar_transform(&u.iter().copied().collect()).unwrap();
            prop_assert_eq!(code.mother_codeword(&message).unwrap(), codeword);
        }
    }
}
