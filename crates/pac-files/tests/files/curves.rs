//! Other programs' curves.

use pac_files::{
    Choice, Error, Source,
    curves::{Axis, Channel, Outside, Quantity, Wanted},
};

use crate::{assert_refused, data, text};

fn read(table: &str, quantity: Quantity) -> Outside {
    Wanted::new(quantity).read(text(table)).unwrap_or_else(|error| panic!("{table}: {error}"))
}

/// Each curve as `label: x y, x y`, with any counts after a value.
fn described(outside: &Outside) -> String {
    let mut lines = Vec::new();
    for curve in &outside.curves {
        let points = curve.points.iter().map(|point| match point.counts {
            Some(counts) => {
                format!("{} {} ({}/{})", point.x, point.y, counts.frame_errors, counts.frames)
            }
            None => format!("{} {}", point.x, point.y),
        });
        lines.push(format!("{}: {}", curve.label, points.collect::<Vec<_>>().join(", ")));
    }
    lines.join("\n")
}

#[track_caller]
fn assert_all_give(tables: &[&str], quantity: Quantity, expected: &str) {
    for table in tables {
        assert_eq!(described(&read(table, quantity)), expected, "{table}");
    }
}

#[test]
fn one_curve_is_read_through_its_units_and_its_layout() {
    let tables = [
        "Eb/N0 (dB),FER (%)\n1,0.9\n2,0.1",
        "EbNo;FER in percent\n1;0,9\n2;0,1",
        "ebnodb,fer\n1 dB,0.9%\n2 dB,0.1 %",
        "ebn0_db,fer\ndB,%\n1,0.9\n2,0.1",
        "Eb/N0 (dB) FER BER\n1 0.009 0.002\n2 0.001 0.0002",
        "FER vs Eb/N0\nEb/N0 sweep, FER results\nn, 128\n# ebn0_db bler\n1 9e-3 # slow\n# FER at Eb/N0\n2 1e-3",
        "```\n| $E_b/N_0$ [dB] | BER | FER |\n|---|--:|---|\n| 1 | | 0.009 |\n| 2 | 1e-4 | 0.001 |\n```",
        "\"EbN0\", \"note\", \"Frame error rate\"\n1, \"a, \"\"b\"\"\", 0.009\n2, 5\" disk, 0.001",
        "ebn0_db,fer,fer_low,FER 95% CI,L\n1,0.009,0.008,1e-3,4\n2,0.001,0.0009,1e-4,2",
        "\"Eb/N0\n(dB)\",\"FER\n(%)\"\n1,0.9\n2,0.1",
        "run,ebn0_db,fer\n1,1,0.009\n2,2,0.001\nTotal,3,0.01",
        "ebn0_db,fer\n1,0.009\nfer,ebn0_db\n0.001,2",
    ];
    assert_all_give(&tables, Quantity::Fer, ": 1 0.009, 2 0.001");
}

#[test]
fn two_curves_stay_two_however_the_table_holds_them() {
    let tables = [
        "ebn0_db SC_FER SCL_FER\n1 0.5 -\n2 0.1 0.2\n3 NaN 0.01",
        "EbN0,FER (SC),ferSCL,BER (SC)\n1,0.5,,0.1\n2,0.1,0.2,0.01\n3,,0.01,",
        "SC,,SCL,\nEb/N0,FER,Eb/N0,FER\n1,0.5,2,0.2\n2,0.1,3,0.01",
        "decoder,ebn0_db,fer\nSC,1,0.5\nSC,2,0.1\nSCL,2,0.2\nSCL,3,0.01",
        "Dekoder,seconds,ebn0_db,fer\nSC,1.5,1,0.5\nSC,2.5,2,0.1\nSCL,3.5,2,0.2\nSCL,4.5,3,0.01",
        "curve,ebn0_db,fer\nSC,1,0.5\n,2,0.1\nSCL,2,0.2\n,3,0.01",
        "curve,ebn0_db,fer\nSC\u{A0},1,0.5\nSCL,2,0.2\n#SC,3,0.3\nS\u{200B}C,2,0.1\ncurve,ebn0_db,fer\nSCL,3,0.01",
    ];
    assert_all_give(&tables, Quantity::Fer, "SC: 1 0.5, 2 0.1\nSCL: 2 0.2, 3 0.01");

    let cases = [
        ("ebn0_db,FER,FER (L=8)\n1,0.5,0.2", ": 1 0.5\nL=8: 1 0.2"),
        ("ebn0_db,FER (128,64),FER min-sum\n1,0.5,0.2", "FER (128,64): 1 0.5\nmin-sum: 1 0.2"),
        ("L,ebn0_db,fer\n1,1,0.5\n8,2,0.2\n8,3,0.1", "L = 1: 1 0.5\nL = 8: 2 0.2, 3 0.1"),
        (
            "who,ebn0_db,fer\na,3,0.1\na,4,0.01\nb,1,0.5\nb,2,0.2",
            "a: 3 0.1, 4 0.01\nb: 1 0.5, 2 0.2",
        ),
        (
            "ebn0 fer\n1 0.5\n2 0.2\nebn0 fer\n1 0.4\n2 0.1",
            "table 1: 1 0.5, 2 0.2\ntable 2: 1 0.4, 2 0.1",
        ),
        ("ebn0,A frames,A FE,B frames,B FE\n1,10,5,20,5", "A: 1 0.5 (5/10)\nB: 1 0.25 (5/20)"),
        (
            "label,ebn0_db,fer\nArıkan \u{E9},1,0.5\nArıkan  e\u{301},2,0.1",
            "Arıkan é: 1 0.5, 2 0.1",
        ),
        ("curve,ebn0_db,fer\n#1 SC,1,0.5\nb # 2,1,0.2", "#1 SC: 1 0.5\nb # 2: 1 0.2"),
        (
            "curve,source,ebn0_db,fer\na,x,1,0.5\na,y,1,0.2\nb,y,1,0.1",
            "a (x): 1 0.5\na (y): 1 0.2\nb: 1 0.1",
        ),
    ];
    for (table, expected) in cases {
        assert_all_give(&[table], Quantity::Fer, expected);
    }
    assert!(read(tables[4], Quantity::Fer).notes[0].contains("\"Dekoder\""));
    let typo = read("curve,ebn0_db,fer\nSC,1,0.5\nsc.,2,0.2", Quantity::Fer);
    assert!(typo.curves.len() == 2 && typo.notes[0].contains("look alike"));
    let commented = read("curve,ebn0_db,fer\n#old,1,0.5\nnew,1,0.2", Quantity::Fer);
    assert!(commented.curves.len() == 1 && commented.notes[0].contains("line 2"));
}

#[test]
fn marks_between_thousands_are_told_from_decimal_marks() {
    let counts = [
        "ebn0_db,frames,frame_errors\n1,\"2,000\",100\n2,\"1,250,000\",125",
        "ebn0_db;frames;frame_errors\n1,0;2.000;100\n2,0;1.250.000;125",
        "ebn0_db;frames;frame_errors\n1;2\u{A0}000;100\n2;1'250'000;125",
        "ebn0_db frames frame_errors\n1.000 2000.000 100.000\n2.000 1250000.000 125.000",
    ];
    assert_all_give(&counts, Quantity::Fer, ": 1 0.05 (100/2000), 2 0.0001 (125/1250000)");
    let steps = [
        "ebn0_db,steps\n1.5,\"1,234\"\n2,\"2,000.5\"",
        "ebn0_db;steps\n1,5;1.234\n2;2.000,5",
        "ebn0_db;time_steps;time_steps_p99;time_steps_total\n1,500;1 234;9;9\n2;2 000,5;9;9",
    ];
    assert_all_give(&steps, Quantity::Steps, ": 1.5 1234, 2 2000.5");
    let unclear = Wanted::new(Quantity::Steps).read(text("ebn0_db;steps\n1;1,234"));
    assert_refused(unclear, &["line 2", "decimal comma"]);
}

#[test]
fn a_rate_without_errors_is_zero_whatever_is_printed() {
    let table = "# Eb/N0 || FRA | BE | FE | BER | FER\n1 || 400 | 900 | 100 | 0.14 | 0.25\n6 || 10000 | 0 | 0 | 1.56e-06 | 1.00e-04";
    assert_all_give(&[table], Quantity::Fer, ": 1 0.25 (100/400), 6 0 (0/10000)");
    assert_all_give(&[table], Quantity::Ber, ": 1 0.14, 6 0 (0/10000)");
}

#[test]
fn an_event_probability_needs_its_channel() {
    let table = "# Event Probability || Bit Error Rate (BER) and Frame Error Rate (FER)\n# (EP) ||\n# EP || FRA | FE | FER\n0.4 || 1000 | 100 | 0.1";
    let mut wanted = Wanted::new(Quantity::Fer);
    assert!(matches!(
        wanted.read(text(table)),
        Err(Error::Unclear { choice: Choice::Channel, .. })
    ));
    let named = format!("# * Channel ---\n#    ** Type = BEC\n{table}");
    assert_eq!(wanted.read(text(&named)).unwrap().axis, Axis::Erasure);
    wanted.channel = Some(Channel::Bsc);
    let outside = wanted.read(text(table)).unwrap();
    assert_eq!(
        (outside.axis, described(&outside).as_str()),
        (Axis::Crossover, ": 0.4 0.1 (100/1000)")
    );
    assert!(wanted.read(text(&named)).unwrap().notes[0].contains("another channel"));
}

#[test]
fn the_vectors_of_a_matlab_file_are_columns() {
    let fer = |source: Source| described(&Wanted::new(Quantity::Fer).read(source).unwrap());
    assert_eq!(fer(data("curves.mat:a")), "SC: 1 0.5, 2 0.1\nSCL: 1 0.2, 2 0.01");
    assert_eq!(fer(data("curves.mat:b")), ": 3 0.25");
    assert_eq!(fer(data("curves.mat")), "a SC: 1 0.5, 2 0.1\na SCL: 1 0.2, 2 0.01\nb: 3 0.25");
    assert_refused(Wanted::new(Quantity::Fer).read(data("v7.mat")), &["`ebn0_db` and `fer`"]);
}

#[test]
fn a_refusal_names_what_is_missing_or_wrong() {
    let cases: [(&str, &[&str]); 11] = [
        ("1 0.2\n2 0.01", &["header is missing"]),
        ("ebn0_db,ber\n1,0.1", &["no column `fer`"]),
        ("x,fer\n1,0.1", &["no column `ebn0_db`"]),
        ("SNR,fer\n1,0.1", &["`ebn0_db` or `esn0_db`"]),
        ("ebn0_db,fer\n", &["no rows"]),
        ("ebn0_db,fer\n#DIV/0!,0.5\n2,0.1", &["line 2", "#DIV/0!"]),
        ("ebn0_db,fer\n1,90", &["line 2", "above 1"]),
        ("ebn0_db,fer\nabout 1,0.1\n2,0.1", &["line 2", "\"about 1\""]),
        ("EbN0 List size FER Elapsed time\n1 8 0.1 0.5", &["4 cells, and 6"]),
        ("ebn0_db SC_FER SCL_FER\n1 0.5 0.2\n2 0.1", &["line 3", "2 cells"]),
        ("ebn0_db,fer\n1,0.1\nerasure,fer\n0.3,0.1", &["line 3", "another axis"]),
    ];
    for (table, phrases) in cases {
        assert_refused(Wanted::new(Quantity::Fer).read(text(table)), phrases);
    }
}

#[test]
fn sionnas_log_gives_a_curve_for_each_run() {
    let header = "EbNo [dB] | BER | BLER | bit errors | num bits | block errors | num blocks | \
                  runtime [s] | status\n-----";
    let first = "1.0 | 6.25e-02 | 2.0e-01 | 2000 | 32000 | 200 | 1000 | 1.5 |reached max iter";
    let unfinished = "1.0 | 1.0e-02 | 1.0e-01 | 32 | 3200 | 10 | 100 | 0.1 |iter: 0/10";
    let second = "1.0 | 0.0e+00 | 0.0e+00 | 0 | 64000 | 0 | 2000 | 2.5 |no errors - early stop";
    let stop = "Simulation stopped as target BLER is reached @ EbNo = 1.0 dB.";
    let log = format!(
        "Running: SC\n{header}\n{unfinished}\r{first}\n\n{stop}\n\n\
         Running: BLER at EbNo, list 8\n{header}\n{second}\n"
    );
    let expected = "SC: 1 0.2 (200/1000)\nBLER at EbNo, list 8: 1 0 (0/2000)";
    assert_all_give(&[&log], Quantity::Fer, expected);

    let headless = text(&format!("Running: a\n{header}\n{first}\nRunning: b\n{second}"));
    assert_refused(Wanted::new(Quantity::Fer).read(headless), &["line 6", "header"]);
}

#[test]
fn a_header_between_spaces_may_have_names_of_two_words_and_rows_with_punctuation() {
    let (counted, plain) = (": 1 0.5 (10/20), 2 0.1 (10/100)", ": 1 0.5, 2 0.1");
    for (table, expected) in [
        ("Eb/N0 (dB) FER error frames total frames\n1.0, 0.5, 10, 20\n2.0, 0.1 10, 100", counted),
        ("ebn0 frame errors num blocks\n1 10 20;\n2 10 100;", counted),
        ("ebn0 fer time steps\n1 0.5 3.2 9\n2 0.1 8.1 7", plain),
        ("Eb/N0 (dB) FER\n1.0,  5.0e-01;\n2.0,  1.0e-01;", plain),
        ("ebn0,fer\n1,0.5;\n2,0.1;", plain),
    ] {
        assert_eq!(described(&read(table, Quantity::Fer)), expected, "{table}");
    }
}

#[test]
fn prose_around_the_points_is_skipped_with_a_note() {
    let fer = |source: Source| Wanted::new(Quantity::Fer).read(source);
    let ml = fer(data("ml-table.txt")).unwrap();
    assert_eq!(described(&ml), ": 1 0.125 (100/800), 2 0.05 (100/2000), 3 0.01 (100/10000)");
    assert!(ml.notes[0].contains("line 10: skipped as text"));
    let points = "0 0.4 (100/250), 1 0.1 (100/1000)";
    assert_eq!(described(&fer(data("noted.log")).unwrap()), format!("A: {points}\nB: {points}"));
    let tables = [
        "ebn0 fer\n1 0.5\n2 0.1\n\nSome group\nGermany, 2013",
        "ebn0 | fer\nWarning: GPU 0 is busy\n1 | 0.5\n2 | 0.1\nIt took 1.5 s",
    ];
    assert_all_give(&tables, Quantity::Fer, ": 1 0.5, 2 0.1");
    for table in [
        "ebn0 fer\n1 0.5\nList decoder\n2 0.1",
        "ebn0 fer\n1 0.5\n2,0.1",
        "ebn0 fer\n1 0.5\nFER in percent",
        "curve,ebn0,fer\nSC,1,0.5\nSC,two,0.1",
    ] {
        assert_refused(fer(text(table)), &["line 3"]);
    }
}
