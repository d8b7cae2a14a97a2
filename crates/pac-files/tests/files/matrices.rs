//! Matrices as other programs print them, and files that could mean two matrices.

use pac_files::{Error, Source, matrix};

use crate::{assert_refused, data, text};

/// A generator matrix of the (7,4) Hamming code.
const G: &str = "1 1 0 1 0 0 0\n0 1 1 0 1 0 0\n0 0 1 1 0 1 0\n0 0 0 1 1 0 1";
/// A parity-check matrix of the same code.
const H: &str = "1 0 1 1 1 0 0\n1 1 1 0 0 1 0\n0 1 1 1 0 0 1";

fn rows(source: Source) -> Result<Vec<String>, Error> {
    Ok(matrix::read(source)?.matrix.rows().iter().map(ToString::to_string).collect())
}

#[track_caller]
fn assert_gives(source: Source, table: &str) {
    assert_eq!(rows(source).unwrap().join("\n"), table.replace(' ', ""));
}

#[test]
fn a_size_line_is_not_taken_for_the_header_of_a_base_matrix() {
    let readings = ["4 rows and 8 columns", "16 rows and 32 columns", "`.qc`"];
    assert_refused(rows(data("size-line.txt")), &readings);
    assert_refused(rows(text(&format!("7 4 3\n{G}"))), &["below its size", "quasi-cyclic"]);
    for size in ["7 4", "4 7", "4 7 3", "(7,4)"] {
        assert_gives(text(&format!("{size}\n{G}")), G);
    }
    assert_gives(text(&format!("[7, 4, 3]\n{}", G.replace(' ', ""))), G);
    // A row of G may be missing here, and the row of ones could be a puncturing pattern.
    for file in [format!("7 4\n{H}"), format!("7 4 3\n{H}"), format!("7 3 4\n{H}\n1 1 1 1 1 1 1")] {
        assert_refused(rows(text(&file)), &["line 1", "7 columns", "n and k"]);
    }
}

#[test]
fn a_base_matrix_of_bits_is_known_by_its_ending_or_its_lifting_size() {
    assert_gives(Source::from_bytes("h.qc", "2 1 2\n0 1"), "1001\n0110");
    assert_gives(text("2 1 3\n0 1"), "100010\n010001\n001100");
}

/// Each row in its own brackets.
fn bracketed(table: &str) -> String {
    format!("[{}]", table.replace('\n', "]\n["))
}

#[test]
fn two_matrices_in_one_file_are_refused_with_both() {
    let both = ["\"G =\" from line 2", "\"H =\" from line 8", "one of 7 rows"];
    assert_refused(rows(data("g-and-h.txt")), &both);
    let (g, h) = (bracketed(G), bracketed(H));
    for file in [
        format!("G = [{G}];\nH = [{H}];"),
        format!("{G}\nH =\n{H}"),
        format!("G =\n{g}\nH =\n{h}"),
        format!("[{G}]\n[{G}]"),
        format!("[{g}]\n[{h}]"),
        format!("{{\n\"G\": [{g}],\n\"H\": [{h}]\n}}"),
        format!("{G}\n\n{H}"),
        format!("Generator matrix:\n{G}\nParity-check matrix:\n{H}"),
        format!("{h}\n\n{g}\n\n{h}"),
        format!("# name: G\n{G}\n# name: H\n{H}"),
    ] {
        assert_refused(rows(text(&file)), &["two matrices"]);
    }
}

#[test]
fn gaps_and_names_within_one_matrix_do_not_split_it() {
    let named = G.lines().zip(1..).map(|(row, place)| format!("g{place} = [{row}]\n"));
    for file in [
        named.collect(),
        G.replace('\n', "\n\n"),
        G.replacen('\n', "\n\n# the next band\n", 1),
        format!("4 7\nG = [{G}]"),
    ] {
        assert_gives(text(&file), G);
    }
    // The rows of a self-dual code are orthogonal across any gap.
    assert_gives(text("110000\n001100\n\n000011"), "110000\n001100\n000011");
}

#[test]
fn printed_matrices_are_read() {
    for name in ["g-pandas.csv", "g-gap.txt", "g-galois.txt"] {
        assert_gives(data(name), G);
    }
    assert_gives(data("g-sage.txt"), "1000110\n0100011\n0010111\n0001101");
    let shifted = |shift: usize| format!("{:0<47}", "0".repeat(shift) + "111101110110111000110001");
    assert_eq!(rows(data("g-wrapped.txt")).unwrap(), [0, 1, 2].map(shifted));
    for file in [
        " . . 1\n 1 1 .",
        "[0 0|1]\n[---+-]\n[1 1|0]",
        "00|1\n11|0",
        "[0 0\n  1]\n[1 1\n  0]",
        "GF([[0, 0, 1], [1, 1, 0]], order=2)",
        "1,2,3\n0,0,1\n1,1,0",
        "0.0,1.0,2.0\n0.0,0.0,1.0\n1.0,1.0,0.0",
        ",0,1,2\n0,0,0,1\n1,1,1,0",
        "   0  1  2\n0  0  0  1\n1  1  1  0",
    ] {
        assert_gives(text(file), "001\n110");
    }
}

#[test]
fn a_damaged_matrix_is_not_taken_for_a_printed_form() {
    for (file, cause) in [
        (". . 1\n1 1 0", "line 1: \".\" is not a number"),
        ("[1 1 0\n 0 1]", "line 2: this row has 2 entries"),
        ("[1 1\n 0 1]\n[1 0\n 0 1]", "two matrices"),
        ("0,1,2\n0,0,1\n1,1", "line 3: this row has 2 entries"),
        ("0,1,2,3\n0,0,1\n1,1,0", "line 1: 2 is not 0 or 1"),
        ("0,0,1\n1,1,0\n2,1,1", "line 3: 2 is not 0 or 1"),
    ] {
        assert_refused(rows(text(file)), &[cause]);
    }
}

#[test]
fn a_matrix_market_file_is_read_as_its_banner_says() {
    assert_gives(data("g.mtx"), G);
    let market = |rest: &str| text(&format!("%%MatrixMarket matrix {rest}"));
    for rest in [
        "coordinate pattern general\n2 3 3\n1 3\n2 1\n2 2",
        "coordinate real general\n2 3 4\n2 2 1.0e+00\n1 1 0\n1 3 1\n2 1 1",
        "array integer general\n2 3\n0\n1\n0\n1\n1\n0",
    ] {
        assert_gives(market(rest), "001\n110");
    }
    for (rest, cause) in [
        ("coordinate pattern symmetric\n2 2 1\n2 1", "must be `general`"),
        ("coordinate pattern general\n2 3 2\n1 3", "ends before"),
        ("coordinate pattern general\n2 3 1\n1 3\n2 1", "line 4: the matrix has ended"),
        ("coordinate pattern general\n2 3 1\n0 3", "line 3: the entry (0, 3) is outside"),
        ("coordinate pattern general\n2 3 2\n1 3\n1 3", "line 4: the entry (1, 3) appears twice"),
        ("coordinate integer general\n2 3 1\n1 3 2", "line 3: the entry (1, 3) is not 0 or 1"),
        ("array integer general\n99999999999 99999999999", "at most"),
    ] {
        assert_refused(rows(market(rest)), &[cause]);
    }
}
