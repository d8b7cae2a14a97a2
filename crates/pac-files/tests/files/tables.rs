//! Whole tables.

use pac_files::{Format, Row, Source, Table};

use crate::{assert_refused, data, text};

fn rows(source: Source) -> Vec<Row> {
    Table::read(source).unwrap().rows().to_vec()
}

#[test]
fn a_binary_matrix_is_the_same_in_every_form() {
    let expected =
        [[0, 1, 0, 1], [1, 0, 1, 0], [1, 0, 0, 1]].map(|row| row.map(|bit| bit == 1).to_vec());
    let sources = [
        text("0101\n1010\n1001"),
        text("Generator matrix\r\n0 1 0 1\r\n,,,\r\n1,0,1,0\r\n1.0e+00\t0\t0\t1 % last"),
        text("G = [0 1 0 1; 1 0 1 0;\n 1 0 0 1];"),
        text("array([[False,  True, False,\n True],\n [True, False, True, False], [1, 0, 0, 1]])"),
        text(",0,1,2,3\n0,0,1,0,1\n1,1,0,1,0\n2,1,0,0,1"),
        data("v7.mat:logical"),
        data("v6.mat:thin_logical"),
    ];
    for (index, source) in sources.into_iter().enumerate() {
        let bits: Vec<Vec<bool>> = rows(source).iter().map(|row| row.bits().unwrap()).collect();
        assert_eq!(bits, expected, "form {index}");
    }
}

#[test]
fn rows_keep_their_lines_and_their_lengths() {
    let rows_of_text = rows(text("# alist\n4 2\n\n1,2 10\n7"));
    let read = rows_of_text.iter().map(|row| (row.line(), row.whole_numbers().unwrap()));
    assert_eq!(read.collect::<Vec<_>>(), [(2, vec![4, 2]), (4, vec![1, 2, 10]), (5, vec![7])]);
    assert_eq!(rows_of_text[1].numbers().unwrap(), [1.2, 10.0]);
    assert_refused(rows_of_text[2].bits(), &["f, line 5", "7 is not 0 or 1"]);

    assert_refused(rows(data("half.npy"))[1].whole_numbers(), &["row 2", "3.5"]);
    assert_eq!(rows(data("v4.mat:column")).len(), 1);
    let raw = rows(Source::from_bytes("f", [1, 255, 3]).format(Format::I8));
    assert_eq!(raw[0].numbers().unwrap(), [1.0, -1.0, 3.0]);
    assert_refused(Table::read(data("batches.npy")), &["[2, 3, 4]"]);
}
