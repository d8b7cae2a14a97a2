//! `encode` and `decode` on the files that users have.

use std::io::{BufRead, BufReader, Write};

use pac_core::{Bits, Code, Decoder};
use pac_decode_list::{ListDecoder, ListOptions};
use pac_sim::Experiment;
use pac_testkit::Frames;

use crate::{Desk, SMALL, cases::desk_with_cases, utf16};

/// More than one chunk.
const COUNT: usize = 700;

fn code() -> Code {
    Experiment::from_toml(SMALL).unwrap().curves[0].code().clone()
}

fn lines(bits: impl Iterator<Item = Bits>) -> String {
    bits.map(|bits| format!("{bits}\n")).collect()
}

/// Noisy frames with two infinite LLRs, and what the library makes of them.
fn frames() -> (Vec<f32>, String) {
    let mut llrs = Frames::new(&code(), 1.0, COUNT, 1).llrs;
    (llrs[40], llrs[41]) = (f32::INFINITY, f32::NEG_INFINITY);
    let mut decoder = ListDecoder::new(&code(), ListOptions::new(4)).unwrap();
    let expected = lines(llrs.chunks(32).map(|frame| decoder.decode(frame).unwrap().message));
    (llrs, expected)
}

fn table(values: &[f32], width: usize, separator: &str, cell: fn(&f32) -> String) -> String {
    values
        .chunks(width)
        .map(|row| row.iter().map(cell).collect::<Vec<_>>().join(separator) + "\n")
        .collect()
}

fn plain(value: &f32) -> String {
    format!("{value:?}")
}

fn transposed(values: &[f32], width: usize) -> Vec<f32> {
    (0..width).flat_map(|column| values.iter().skip(column).step_by(width).copied()).collect()
}

fn npy(dtype: &str, fortran: bool, shape: &str, values: &[f32]) -> Vec<u8> {
    let order = if fortran { "True" } else { "False" };
    let header = format!(
        "{:<117}\n",
        format!("{{'descr': '{dtype}', 'fortran_order': {order}, 'shape': ({shape}), }}")
    );
    let element = |&value: &f32| match dtype {
        "<f4" => value.to_le_bytes().to_vec(),
        ">f4" => value.to_be_bytes().to_vec(),
        "<f8" => f64::from(value).to_le_bytes().to_vec(),
        ">f8" => f64::from(value).to_be_bytes().to_vec(),
        "<i8" => (value as i64).to_le_bytes().to_vec(),
        _ => vec![value as u8],
    };
    b"\x93NUMPY\x01\x00\x76\x00"
        .iter()
        .copied()
        .chain(header.bytes())
        .chain(values.iter().flat_map(element))
        .collect()
}

#[test]
fn every_form_of_llrs_decodes_alike() {
    let (desk, (llrs, expected)) = (Desk::with(SMALL), frames());
    let with = |separator: &str| table(&llrs, 32, separator, plain);
    let names = |prefix: &str| {
        (0..32).map(|index| format!("{prefix}{index}")).collect::<Vec<_>>().join(",")
    };
    let labelled: String =
        with(",").lines().enumerate().map(|(row, line)| format!("{row},{line}\n")).collect();
    let texts = [
        with(" "),
        with("\t"),
        with(","),
        with(", ").replace('\n', ",\n"),
        with(";"),
        with(";").replace('.', ","),
        with("\t").replace('.', ","),
        table(&llrs, 32, ",", |value| format!("\"{value:?}\"").replace('.', ",")),
        table(&llrs, 32, "", |value| format!("  {value:+17.9E}").replace("inf", "Inf")),
        with(" ").replace('-', "−"),
        with(" ").replace('\n', "\r\n"),
        with(" ").replace('\n', "\r"),
        with(",").replace('\n', "\n\n,,,\n"),
        with(" ").trim_end().to_owned(),
        format!("[[{}]]", with(", ").trim_end().replace('\n', "],\n [")),
        format!("\u{FEFF}{}", with(",")),
        format!("Run 3, 2 dB\n{}\n{}", names("llr_"), with(",")),
        format!("{}\n{}", names(""), with(",")),
        format!(",{}\n{labelled}", names("")),
        format!("% MATLAB\n# 1 2 3\n{}// end", with(" ").replace('\n', " # frame\n")),
    ];
    let mut forms: Vec<Vec<u8>> = texts.map(String::into_bytes).into();
    forms.extend(
        [u16::to_le_bytes, u16::to_be_bytes]
            .map(|order| utf16(&format!("\u{FEFF}{}", with("\t")), order)),
    );
    for dtype in ["<f4", ">f4", "<f8", ">f8"] {
        forms.extend([
            npy(dtype, false, "700, 32", &llrs),
            npy(dtype, true, "700, 32", &transposed(&llrs, 32)),
        ]);
    }
    forms.push(npy("<f4", false, "22400,", &llrs));
    forms.push(npy("<f4", false, "700L, 32L", &llrs));
    forms.push(with("\n").into_bytes());
    for (index, form) in forms.iter().enumerate() {
        desk.write("frames", form);
        assert!(
            desk.run("decode e.toml frames --threads 3").ok() == expected,
            "form {index} as a file"
        );
        assert!(desk.pipe("decode e.toml", form).ok() == expected, "form {index} in a pipe");
    }

    let raw: Vec<u8> = llrs.iter().flat_map(|llr| llr.to_le_bytes()).collect();
    desk.write("frames.f32", &raw);
    assert!(desk.run("decode e.toml frames.f32").ok() == expected);
    assert!(desk.pipe("decode e.toml --format f32", &raw).ok() == expected);
    desk.write(
        "doubles.bin",
        llrs.iter().flat_map(|&llr| f64::from(llr).to_le_bytes()).collect::<Vec<u8>>(),
    );
    desk.run("decode e.toml doubles.bin").fails(2, &["--format f64"]);
    assert!(desk.run("decode e.toml doubles.bin --format f64").ok() == expected);
    desk.pipe("decode e.toml", "0 1 ".repeat(16).as_bytes()).fails(0, &["look like bits"]);
    desk.pipe("decode e.toml", b"").fails(0, &["holds no frames"]);
}

#[test]
fn frames_from_numpy_matlab_and_spreadsheets_decode_to_their_message() {
    let desk = desk_with_cases();
    let cases = [
        ("column.txt", 1),
        ("printed.txt", 1),
        ("llrs.mat", 2),
        ("llrs.mat:llr", 2),
        ("llrs.mat --variable llr", 2),
        ("empty-row.csv", 2),
        ("whole-doubles.bin --format f64", 3),
        ("int8.bin --format i8", 4),
    ];
    for (input, frames) in cases {
        assert_eq!(
            desk.run(&format!("decode e.toml {input}")).ok(),
            "1011\n".repeat(frames),
            "{input}"
        );
    }
    desk.run("decode e.toml empty-row.csv").fails(0, &["line 2", "empty row"]);
    desk.run("decode e.toml whole-doubles.bin").fails(2, &["doubles", "--format f64"]);
    desk.run("decode e.toml int8.bin").fails(2, &["integers", "--format i8"]);
    desk.run("decode e.toml llrs.mat --variable x").fails(2, &["only `llr`"]);

    let [llrs, mask] = ["llrs.mat", "mask.mat"].map(|name| std::fs::read(desk.path(name)).unwrap());
    let both = [&llrs[..], &mask[128..]].concat();
    desk.pipe("decode e.toml", &both).fails(2, &["`llr`, `A`", "--variable"]);
    assert_eq!(desk.pipe("decode e.toml --variable llr", &both).ok(), "1011\n1011\n");
}

#[test]
fn a_decoder_that_follows_the_channel_asks_for_its_point() {
    let desk =
        Desk::with("code = { n = 8, k = 4 }\n[[curve]]\ndecoder = 'fano'\nbias_snr_db = 'channel'");
    desk.pipe("decode e.toml", b"").fails(2, &["bias_snr_db", "--at"]);
    assert_eq!(desk.pipe("decode e.toml --at 2", b"5 5 5 5 5 5 5 5").ok(), "0000\n");
}

#[test]
fn other_conventions_have_flags() {
    let (desk, (llrs, expected)) = (Desk::with(SMALL), frames());
    let reverse = |index: usize| index & !31 | (index as u8).reverse_bits() as usize >> 3;
    let theirs: Vec<f32> = (0..llrs.len()).map(|index| -llrs[reverse(index)]).collect();
    assert!(
        desk.pipe(
            "decode e.toml --flip-sign --bit-reversed",
            table(&theirs, 32, " ", plain).as_bytes()
        )
        .ok()
            == expected
    );

    let [natural, reversed] = ["", "--bit-reversed"]
        .map(|flag| desk.pipe(&format!("encode e.toml {flag}"), b"1011001110001111").ok());
    assert!(
        natural != reversed
            && (0..32)
                .all(|index| reversed.as_bytes()[index] == natural.as_bytes()[reverse(index)])
    );

    let details = desk
        .pipe(
            "decode e.toml --details --set curve.list_size=1",
            format!("-0.5{}", " 2".repeat(31)).as_bytes(),
        )
        .ok();
    assert_eq!(
        details,
        "message,status,metric,time_steps,operations,visits\n0000000000000000,decoded,0.5,62,160,32\n"
    );
}

#[test]
fn every_form_of_bits_encodes_alike() {
    let (desk, messages) = (Desk::with(SMALL), Frames::new(&code(), 1.0, COUNT, 2).messages);
    let expected = lines(messages.iter().map(|message| code().encode(message).unwrap()));
    let bits: Vec<f32> = messages.iter().flat_map(Bits::iter).map(f32::from).collect();
    let forms = [
        lines(messages.iter().cloned()).into_bytes(),
        format!("message\r\n{}", lines(messages.iter().cloned()).replace('\n', "\r\n"))
            .into_bytes(),
        table(&bits, 16, " ", f32::to_string).into_bytes(),
        table(&bits, 16, ",", f32::to_string).into_bytes(),
        table(&bits, 16, "   ", |bit| format!("{bit:.7}e+00")).into_bytes(),
        table(&bits, 16, ";", |&bit| (bit == 1.0).to_string().to_uppercase()).into_bytes(),
        npy("|b1", false, "700, 16", &bits),
        npy("|u1", true, "700, 16", &transposed(&bits, 16)),
        npy("<i8", false, "700, 16", &bits),
        npy("<f8", false, "700, 16", &bits),
    ];
    for (index, form) in forms.iter().enumerate() {
        assert!(desk.pipe("encode e.toml", form).ok() == expected, "form {index}");
    }
    desk.pipe("encode e.toml", b"0101").fails(2, &["line 1", "k = 16 bits, found 4"]);
    desk.pipe("encode e.toml", b"0101010101010102").fails(2, &["line 1", "not 0 or 1"]);
    desk.pipe("encode e.toml", b"01010101O1010101").fails(2, &["line 1", "not a number"]);
}

#[test]
fn a_wrong_frame_gets_its_place_and_cause_after_the_good_ones() {
    let (desk, (llrs, expected)) = (Desk::with(SMALL), frames());
    let good = table(&llrs[..300 * 32], 32, ",", plain);
    let row = |odd: &str| format!("1,1,{odd}{}\n", ",1".repeat(29));
    let rows = [
        ("1,2,3\n".to_owned(), "found 3"),
        (row("1,1"), "found 33"),
        (row("NaN"), "value 3 is NaN"),
        (row(""), "value 3 is missing"),
        (row("1.2.3"), "\"1.2.3\""),
        (row("#N/A"), "\"#N/A\""),
        ("#N/A,".repeat(32) + "\n", "value 1"),
        ("total\n".to_owned(), "\"total\""),
        ("1 ".repeat(3 << 20), "4 MiB"),
    ];
    for (bad, cause) in rows {
        let outcome = desk.pipe("decode e.toml", format!("{good}{bad}{good}").as_bytes());
        outcome.fails(2, &["line 301", cause]);
        assert!(outcome.out == expected[..300 * 17]);
    }

    let mut with_nan = llrs.clone();
    with_nan[32 * 299 + 4] = f32::NAN;
    let whole = npy("<f4", false, "700, 32", &llrs);
    let inputs: [(&[u8], &[&str]); 16] = [
        (row("x").as_bytes().to_vec().leak(), &["line 1", "\"x\""]),
        (
            table(&transposed(&llrs, 32), COUNT, " ", plain).leak().as_bytes(),
            &["line 1", "found 700", "transpose"],
        ),
        (
            &(0..32).rev().flat_map(|index| format!("l{index},").into_bytes()).collect::<Vec<u8>>(),
            &["line 1", "\"l31\" comes before"],
        ),
        (b"  1.0e+03 *\n1 2 3", &["line 1", "scale factor"]),
        (b"PK\x03\x04", &["zip"]),
        (&npy("|b1", false, "1, 32", &[1.0; 32]), &["no LLRs"]),
        (b"NA NA NA\n", &["line 1", "\"NA\""]),
        (b"no\nnumbers\n", &["no line was a frame"]),
        (&[1, 2, 3, 4, 0, 0, 128, 63], &["--format f32"]),
        (&npy("<f4", false, "32, 700", &llrs), &["[32, 700]", "transpose"]),
        (
            &npy("<f8", true, "700, 32", &transposed(&with_nan, 32)),
            &["frame 300", "value 5 is NaN"],
        ),
        (&npy("<c8", false, "700, 32", &llrs), &["dtype"]),
        (&npy("<f4", true, "99999999999, 32", &llrs), &["do not match"]),
        (&whole[..whole.len() - 3], &["frame 700", "ends before"]),
        (&whole[..whole.len() - 128], &["frame 700", "ends before"]),
        (&whole.repeat(2), &["more data"]),
    ];
    for (input, phrases) in inputs {
        desk.pipe("decode e.toml", input).fails(2, phrases);
    }
    desk.pipe("decode e.toml --format f32", &[0; 130]).fails(2, &["frame 2"]);
    desk.pipe("decode e.toml --curve nope", b"").fails(2, &["List 4"]);
}

#[test]
fn a_frame_is_answered_at_once_and_a_closed_pipe_ends_quietly() {
    let desk = Desk::with(SMALL);
    let mut child = desk.command("decode e.toml").spawn().unwrap();
    let (mut input, mut output) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
    let frame = format!("{}\r\n", "1 ".repeat(32));
    // The second piece holds a frame, a comment, and the start of the third frame.
    let (start, end) = frame.split_at(9);
    for piece in [&frame, &format!("{frame}# next\n{start}"), end] {
        let mut answer = String::new();
        input.write_all(piece.as_bytes()).unwrap();
        output.read_line(&mut answer).unwrap();
        assert_eq!(answer, "0000000000000000\n");
    }
    drop(output);
    while input.write_all(frame.as_bytes()).is_ok() {}
    let outcome = crate::Outcome::from(child.wait_with_output().unwrap());
    assert_eq!((outcome.code, outcome.err.as_str()), (Some(0), ""));
}
