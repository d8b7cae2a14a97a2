//! Frames in text, and from pipes.

use std::{
    collections::VecDeque,
    io::{self, Read},
};

use pac_files::{
    Error, Format, Source,
    frames::{Batch, Kind, Reader},
};
use proptest::prelude::*;

use crate::{assert_refused, text};

const TWO: [f32; 8] = [-12.0, 20.5, -30.0, 9.0, 14.0, -22.0, 31.0, -8.0];

fn llrs(form: &str) -> Result<Batch, Error> {
    Reader::new(text(form), Kind::Llrs, 4)?.read_all()
}

#[test]
fn printed_arrays_and_columns_give_their_frames() {
    let forms = [
        "array([[-12. ,  20.5, -30. ,\n          9. ],\n       [ 14. , -22. ,  31. ,\n         -8. ]],\n      dtype=float32)",
        "[[-12.   20.5\n  -30.    9. ]\n [ 14.  -22.\n   31.   -8. ]]",
        "[-12.   20.5\n -30.    9. ]\n[ 14.  -22.   31.\n  -8. ]",
        "[[-12, 20.5, -30, 9], [14, -22, 31, -8]]",
        "[\n  [\n    -12,\n    20.5,\n    -30,\n    9\n  ],\n  [14, -22, 31, -8]\n]",
        "[\n-12,\n20.5,\n-30,\n9\n]\n(14, -22, 31, -8)",
        "Out[3]: tensor([[-12.0, 20.5, -30.0, 9.0],\n [14.0, -22.0, 31.0, -8.0]], device='cuda:0')",
        "tf.Tensor(\n[[-12.   20.5 -30.    9. ]\n [ 14.  -22.   31.   -8. ]], shape=(2, 4), dtype=float32)",
        "[np.float64(-12.0), np.float64(20.5), np.float64(-30.0), np.int64(9)]\n14 -22 31 -8",
        "llr = [-12 20.5 -30 9; 14 -22 31 -8];",
        "llr = [ ...\n-12 20.5 ... % first\n -30 9\n14 -22 31 -8];",
        "[-12;20,5;-30;9]\n[14;-22;31;-8]",
        "float llr[2][4] = {\n{-12, 20.5, -30, 9}, // one\n{14, -22, 31, -8},\n};",
        "llr =\n\n  Columns 1 through 3\n\n -12 20.5 -30\n 14 -22 31\n\n  Column 4\n\n 9\n -8\n",
        "     [,1] [,2] [,3] [,4]\n[1,]  -12 20.5  -30 9\n[2,]   14  -22   31 -8",
        "\"a\" \"b\" \"c\" \"d\"\n\"1\" -12 20.5 -30 9\n\"2\" 14 -22 31 -8",
        "(128,64) code\nSNRs = [1, 2]\nllr[0],llr[1],llr[2],llr[3]\n-12,20.5,-30,9\n14,-22,31,-8",
        "llrs [\n-12 20.5 -30 9\n14 -22 31 -8]\n);",
        "[\n'-12';'20.5';'-30';'9'\n'14';'-22';'31';'-8'\n]",
        "```text\n-12 ,20.5 ,-30 ,9\n14 ,-22 ,31 ,-8\n```",
        "-12\n20.5\n-30\n9\n\n14\n-22\n31\n-8\n",
        "llr\n-12,\n20.5,\n-30,\n9,\n14,\n-22,\n31,\n-8,\n",
        ",0\n0,-12\n1,20.5\n2,-30\n3,9\n4,14\n5,-22\n6,31\n7,-8\n",
    ];
    for form in forms {
        assert_eq!(
            llrs(form).map(|batch| batch.values).map_err(|error| error.to_string()),
            Ok(TWO.to_vec()),
            "{form}"
        );
    }
    let bits = Reader::new(text("1\n0\nTrue\n1\n"), Kind::Bits, 4).unwrap().read_all().unwrap();
    assert_eq!(bits.values, [1.0, 0.0, 1.0, 1.0]);
    let in_brackets = Reader::new(text("(1011)"), Kind::Bits, 4).unwrap().read_all().unwrap();
    assert_eq!(in_brackets.values, bits.values);
}

#[test]
fn what_could_be_misread_is_refused() {
    let cases: [(&str, &[&str]); 13] = [
        ("[[1 2 3 4]\n ...\n [1 2 3 4]]", &["line 2", "left out"]),
        ("[1 2 ... 3 4]", &["left out"]),
        ("[[1 2 3 4\n 5 6 7 8]]", &["line 1", "found 8"]),
        ("[1 2\n3 4\n5 6\n7 8]", &["found 8", "transpose"]),
        ("1 2 3 4\n[1 2 3 4] * -1", &["line 2"]),
        ("1\n2\n3\n4\n5\n", &["found 1", "column"]),
        ("2\n1 2 3 4\n5 6 7 8", &["line 2", "as on line 1"]),
        ("1\n(2)\n3\n4", &["line 2", "not a number"]),
        ("1\n\"\"\n2\n3\n4", &["line 2", "found 0"]),
        ("0110\n1100\n0000\n1111\n", &["line 1", "bits, not LLRs"]),
        ("\"1,234\",2.5,3,4", &["\"1,234\"", "decimal points"]),
        ("Columns 1 and 2\n1 2\nColumns 3 and 4\n3 4\n5 6", &["line 5", "more rows"]),
        ("1 2 3 4\n\0", &["line 2", "binary"]),
    ];
    for (form, phrases) in cases {
        assert_refused(llrs(form), phrases);
    }
    assert_refused(Reader::new(text("1"), Kind::Llrs, 0), &["0 values"]);
}

#[test]
fn an_empty_row_is_skipped_with_its_line() {
    for empty in [",,,", ";;;", "\t\t\t", "   ", "\"\",\"\",\"\",\"\""] {
        let batch = llrs(&format!("-12 20.5 -30 9\n{empty}\n\n \n14 -22 31 -8")).unwrap();
        assert_eq!(batch.values, TWO);
        assert_eq!(batch.notes, ["f, line 2: skipped an empty row, which gets no answer"]);
    }
    let batch = llrs(",0,1,2,3\n0,,,,\n1,-12,20.5,-30,9\n2,,,,\n3,14,-22,31,-8").unwrap();
    assert_eq!(batch.values, TWO);
    assert!(batch.notes[1].contains("line 2") && batch.notes[2].contains("line 4"));
    assert!(llrs("0,1,2,3\n").unwrap().notes[0].contains("looks like a header"));
}

/// Gives its pieces one at a time, and then either ends or fails where a pipe would wait.
struct Pipe {
    pieces: VecDeque<Vec<u8>>,
    is_closed: bool,
}

impl Read for Pipe {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Some(mut piece) = self.pieces.pop_front() else {
            return if self.is_closed { Ok(0) } else { Err(io::Error::other("would wait")) };
        };
        if piece.len() > buffer.len() {
            self.pieces.push_front(piece.split_off(buffer.len()));
        }
        buffer[..piece.len()].copy_from_slice(&piece);
        Ok(piece.len())
    }
}

#[test]
fn a_whole_frame_never_waits_for_what_follows_it() {
    let cases: [(&[u8], Format); 8] = [
        (b"10\n", Format::Auto),
        (b"10\r", Format::Auto),
        (b"1 0\n0", Format::Auto),
        (b"1 0\r\n# note\r\n\r\n0 ", Format::Auto),
        (b"1\n0\n1\n", Format::Auto),
        (b"[[1, 0],\n [0,\n", Format::Auto),
        (b"\xFF\xFE1\x000\x00\n\x001\x00", Format::Auto),
        (&[1, 0, 1], Format::I8),
    ];
    for (sent, format) in cases {
        let pipe = Pipe { pieces: [sent.to_vec()].into(), is_closed: false };
        let source = Source::from_reader("pipe", pipe).format(format);
        let batch = Reader::new(source, Kind::Bits, 2).unwrap().next().unwrap().parse();
        assert!(batch.error.is_none(), "{sent:?}: {batch:?}");
        assert_eq!(batch.values, [1.0, 0.0]);
    }
}

proptest! {
    #![proptest_config(pac_testkit::config(200))]

    #[test]
    fn frames_do_not_depend_on_how_their_bytes_arrive(
        values in prop::collection::vec(prop::array::uniform4(-99_i16..99), 1..40),
        form in 0..4,
        piece_bytes in 1_usize..30,
    ) {
        let flat = values.as_flattened();
        let (bytes, format) = match form {
            0 => (flat.iter().flat_map(|value| value.to_le_bytes()).collect(), Format::I16),
            1 => (format!("{values:#?}").into_bytes(), Format::Auto),
            2 => (flat.iter().flat_map(|value| format!("{value}\r\n").into_bytes()).collect(), Format::Auto),
            _ => (format!("\u{FEFF}{values:?}").encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<u8>>(), Format::Text),
        };
        let pipe = Pipe { pieces: bytes.chunks(piece_bytes).map(Vec::from).collect(), is_closed: true };
        let reader = Reader::new(Source::from_reader("pipe", pipe).format(format), Kind::Llrs, 4);
        let expected: Vec<f32> = flat.iter().copied().map(f32::from).collect();
        prop_assert_eq!(reader.unwrap().read_all().unwrap().values, expected);
    }
}
