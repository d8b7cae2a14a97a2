//! Damaged input never makes a parser panic. `fuzz/` runs the same entry under libFuzzer.

use pac_sim::internal::parse_as_everything;
use proptest::prelude::*;

const SAMPLES: [&[u8]; 20] = [
    b"code = { n = 8, k = 3, info_set = [3, 5, 6, 7], crc = { bits = 1, poly = 0x1, notation = 'normal' } }\n\
      channel.ebn0_db = { from = 1, to = 2, step = 0.5 }\n[[curve]]\ndecoder = 'fano'\ncode.generator = '0o13'",
    b"curve.0.delta=2",
    b"8\nawgn\n0.5\n7 6 5 3 4 2 1 0",
    b"a;b;c;d\r\n1,5;-2;Inf;3e-2 # note\r\n",
    b"\xFF\xFE0\x001\x000\x001\x00",
    b"\x93NUMPY\x01\x00\x3a\x00{'descr': '|u1', 'fortran_order': True, 'shape': (2, 4), }\x00\x01\x01\x00\x01\x00\x00\x01",
    b"curve,ebn0_db,frames,frame_errors\n\"a\",1.5,10,3",
    b"# EP || FRA | FE | SC FER (%) | FER, L=8\n# BEC\n0.4 || 1,000 | 10 | 1 | 0.5%\n",
    b"who;Eb/N0 (dB);steps\n;dB;\na;1,5;1.234\n;2;9\nb;1,5;2\n;2;3",
    b"x = array([[1., -2.,\n 3., np.int64(4)]],\n dtype=float32)\nColumns 1 and 2\n1 2\nColumns 3 and 4\n3 4",
    b"rank,index\n0,0\n1,1\n2,2\n3,4\n4,3\n5,5\n6,6\n7,7",
    b"\0\0\0\0\x01\0\0\0\x01\0\0\0\0\0\0\0\x02\0\0\0x\0\0\0\0\0\0\0\xF0\x3F",
    b"%%MatrixMarket matrix coordinate integer general\n2 3 2\n1 1 1\n2 3 1",
    b"G =\n[1 .|1\n 1]\n[--+-]\n[. 1|1\n .]",
    b"  0 1 2\n0 1 1 0\n1 0 1 1",
    b"3 2 2\n110\n\n011",
    b"ebn0 FER error frames total frames\nA note\n1.0, 0.5, 1, 2;\n\nSome place, 2020",
    include_bytes!("data/cases/llrs.mat"),
    include_bytes!("data/cases/mask.mat"),
    include_bytes!("data/struct.mat"),
];

/// Inputs that once made a parser panic.
const FINDINGS: [&[u8]; 1] = [
    b"\x93NUMPY\x01\x00\x4d\x00{'descr':'<f4','fortran_order':False,'shape':(0xffffffffffff,0xffffffffffff)}",
];

#[test]
fn the_samples_parse_and_the_findings_are_refused() {
    assert!(SAMPLES.iter().all(|sample| parse_as_everything(sample) > 0));
    assert!(FINDINGS.iter().all(|finding| parse_as_everything(finding) == 0));
}

proptest! {
    #![proptest_config(pac_testkit::config(4000))]

    #[test]
    fn damaged_input_is_refused_or_read(
        sample in prop::sample::select(&SAMPLES[..]),
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0_usize..3, prop::sample::select(&b"0189-+.,;e \n\"'[]{}()=#%|\0\x01\x05\x0E\xC3\xFF"[..])), 1..5),
    ) {
        let mut bytes = sample.to_vec();
        for (place, length, byte) in edits {
            let start = place.index(bytes.len());
            bytes.splice(start..bytes.len().min(start + length), [byte]);
        }
        prop_assert_eq!(parse_as_everything(&bytes), parse_as_everything(&bytes));
    }
}
