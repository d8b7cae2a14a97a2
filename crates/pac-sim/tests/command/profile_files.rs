//! Profile files, right and wrong.

use crate::{Desk, cases::desk_with_cases, utf16};

const RM_16_5: &str = "[7,11,13,14,15]";

/// The outcome of `code` for a (16,5) code whose profile file lies beside its experiment file.
fn with_profile(profile: impl AsRef<[u8]>, extra: &str) -> crate::Outcome {
    let desk = Desk::with("");
    desk.write("sub/e.toml", format!("[code]\nn = 16\nk = 5\nprofile_file = 'p.txt'\n{extra}"));
    desk.write("sub/p.txt", profile);
    desk.run("code sub/e.toml --json")
}

#[test]
fn every_form_of_profile_gives_the_same_set() {
    let forms = [
        "7 11 13 14 15",
        "# RM(1,4)\r\n15\r\n14\r\n\r\n13\r\n11\r\n7\r\n",
        "index\n7,11,13,14,15,\n",
        "\u{FEFF}A = [7; 11; 13; 14; 15];",
        "7.0000000e+00 1.1000000e+01 1.3000000e+01 1.4000000e+01 1.5000000e+01",
        "0000000100010111",
        "0,0,0,0,0,0,0,1,0,0,0,1,0,1,1,1",
        "0117",
        "0x0117\n",
        "0 1 2 4 8 3 5 6 9 10 12 7 11 13 14 15",
        "16\nawgn\n0.8\n15 14 13 11 7 12 10 9 6 5 3 8 4 2 1 0\n",
    ];
    for form in forms {
        assert!(with_profile(form, "").ok().contains(RM_16_5), "{form}");
    }
    assert!(
        with_profile(utf16("\u{FEFF}8 12 14 15 16", u16::to_le_bytes), "index_base = 1")
            .ok()
            .contains(RM_16_5)
    );
    assert!(
        Desk::with("[code]\nn = 16\nk = 5\nprofile_hex = '0117'")
            .run("code e.toml --json")
            .ok()
            .contains(RM_16_5)
    );
}

#[test]
fn sequences_and_masks_from_other_programs_give_the_best_bits() {
    let desk = desk_with_cases();
    let code = |file: &str| desk.run(&format!("code e.toml --json --set code.profile_file={file}"));
    let files = [
        "worst-first.pc",
        "order.txt",
        "ranked.csv",
        "longer.pc",
        "base1.pc",
        "base1.pc --set code.index_base=1",
        "mask.npy",
        "mask.mat",
        "mask.mat:A",
    ];
    for file in files {
        assert!(code(file).ok().contains("[3,5,6,7]"), "{file}");
    }
    assert!(code("worst3.txt --set code.k=3").ok().contains("[0,1,2]"));
    code("frozen-mask.txt").fails(2, &["frozen bits"]);
    code("no-length.pc").fails(2, &["no-length.pc, line 1: the length of the code is missing"]);
}

#[test]
fn a_wrong_profile_gets_its_line_and_the_cause() {
    let cases: [(&str, &[&str]); 8] = [
        ("8 12\n14 15\n16", &["p.txt, line 3", "index_base = 1"]),
        ("7 11\n11 14 15", &["line 2", "twice"]),
        ("7 11 13 14", &["4 indices", "need 5"]),
        ("7 11 13\n14 x15", &["line 2", "\"x15\""]),
        ("1111111011101000", &["frozen"]),
        ("0 0 0 1 0 1 1 1", &["8 entries"]),
        ("0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15", &["all 16 indices"]),
        ("8\nawgn\n0.8\n7 6 5 3 4 2 1 0", &["for length 8"]),
    ];
    for (profile, phrases) in cases {
        with_profile(profile, "").fails(2, phrases);
    }
}
