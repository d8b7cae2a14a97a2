//! `pac-sim plot`, and labels that try to be more than text.

use crate::{Desk, SMALL, cases::desk_with_cases};

const AFF3CT: &str = "\
# ---------------------||------------------------------------------------------||---------------------
#  Signal Noise Ratio  ||   Bit Error Rate (BER) and Frame Error Rate (FER)    ||  Global throughput
#     Es/N0 |    Eb/N0 ||      FRA |       BE |       FE |      BER |      FER ||  SIM_THR |    ET/RT
#      (dB) |     (dB) ||          |          |          |          |          ||   (Mb/s) | (hhmmss)
      -2.01 |     1.00 ||      400 |      900 |      100 | 1.41e-01 | 2.50e-01 ||    1.000 | 00h00'00
      -1.01 |     2.00 ||     2000 |      800 |      100 | 2.50e-02 | 5.00e-02 ||    1.000 | 00h00'00 x
# End of the simulation.
";

#[test]
fn results_and_outside_curves_share_a_figure() {
    let desk = Desk::with(SMALL);
    desk.run("run e.toml --out a").ok();
    desk.run("run e.toml --out b --set seed=2").ok();
    desk.write("peer.txt", AFF3CT);
    desk.write("book.csv", "Table 3\r\nCurve;Eb/N0 (dB);FER;BER\r\nPrinted;1,0;2,5E-1;0,1\r\nPrinted;2,0;0,05;0,01\r\n;;;\r\n");
    desk.run(
        "plot a b/results.json peer.txt book.csv --bound rcu,meta-converse,union --max-weight 12",
    )
    .ok();
    let figure = desk.read("fer.svg");
    for label in [
        "List 4 (a)",
        "List 4 (b)",
        ">peer<",
        ">Printed<",
        "RCU bound (32,16)",
        "Meta-converse",
        "Union to 12",
    ] {
        assert!(figure.contains(label), "{label}");
    }
    for (quantity, label) in
        [("ber", "Bit error rate"), ("steps", "Time steps"), ("operations", "Operations")]
    {
        desk.run(&format!("plot a --y {quantity} --out figures/f.png")).ok();
        let from_json = desk.read("figures/f.svg");
        desk.run(&format!("plot a/results.csv --y {quantity} --out figures/f.png")).ok();
        assert!(from_json.contains(label) && desk.read("figures/f.svg") == from_json);
    }
}

#[test]
fn the_notes_under_a_legend_can_be_switched_off() {
    let desk = Desk::with(format!("{SMALL}[plot]\nat_fer = 0.1"));
    let has_notes = |arguments: &str| {
        desk.run(arguments).ok();
        desk.read("a/fer.svg").contains("at FER")
    };
    assert!(has_notes("run e.toml --out a"));
    assert!(!has_notes("run e.toml --out a --set plot.notes=false"));
    assert!(has_notes("plot a --out a"));
    assert!(!has_notes("plot a --out a --no-notes"));
}

#[test]
fn a_character_that_the_font_lacks_gets_a_warning() {
    let desk = Desk::with(SMALL);
    assert!(!desk.run("run e.toml --out a --set title=Σ").err.contains("warning"));
    desk.run("run e.toml --out a --set title=極Σ").fails(0, &["lacks the characters \"極\""]);
    desk.run("plot a").fails(0, &["lacks the characters \"極\""]);
}

#[test]
fn an_outside_curve_is_drawn_where_its_numbers_say() {
    let desk = Desk::with("");
    desk.write("x.txt", AFF3CT);
    desk.write("x.csv", "ebn0_db,frames,frame_errors\n2,2000,100\n1,400,100\n");
    let [peer, csv] = ["x.txt", "x.csv"]
        .map(|name| desk.run(&format!("plot {name}")).ok() + &desk.read("fer.svg"));
    assert_eq!(peer, csv);

    let wrong: [(&[u8], &[&str]); 5] = [
        (b"snr,fer\n1,0.1", &["Es/N0"]),
        (b"ebn0_db,fer\n1,0.1\n2,oops", &["line 3", "oops"]),
        (b"ebn0_db,fer\n1,0.1\n1,0.2", &["line 3", "twice"]),
        (b"ebn0_db;frames;frame_errors;fer\n1;20.000;10;0,05", &["line 2", "over the frames"]),
        (b"curve,ebn0_db,fer\ncaf\xE9,1,0.1", &["line 2", "UTF-8"]),
    ];
    for (text, phrases) in wrong {
        desk.write("x.csv", text);
        desk.run("plot x.csv").fails(2, phrases);
    }
    desk.write("x.csv", "erasure,fer\n0.3,0.1");
    desk.run("plot x.csv x.txt").fails(2, &["one axis"]);
}

#[test]
fn an_awkward_table_is_drawn_as_the_plain_one_with_its_numbers() {
    let desk = desk_with_cases();
    let figure = |input: &str| desk.run(&format!("plot {input}")).ok() + &desk.read("fer.svg");
    let rates = "curve,ebn0_db,fer";
    let counts = "curve,ebn0_db,frames,frame_errors";
    let cases = [
        ("percent.csv", rates, "percent,1,0.009\npercent,2,0.001"),
        ("two-fer.csv", rates, "two-fer,1,0.5\ntwo-fer,2,0.1\nL=8,1,0.2\nL=8,2,0.01"),
        ("wide.txt", rates, "SC,1,0.5\nSC,2,0.1\nSCL,1,0.2\nSCL,2,0.01"),
        ("decoder-column.csv", rates, "SC,3,0.05\nSC,4,0.01\nSCL,1,0.1\nSCL,2,0.005"),
        ("nbsp.csv", rates, "my list,1,0.1\nmy list,2,0.01\nmy list,3,0.001"),
        ("no-errors.txt", counts, "no-errors,1,400,100\nno-errors,6,10000,0"),
        (
            "sionna-log.txt",
            counts,
            "sionna-log,1,1000,200\nsionna-log,2,4000,100\nsionna-log,3,10000,5\nsionna-log,4,10000,0",
        ),
        ("thousands.csv", counts, "thousands,1,2500,100\nthousands,2,12500,100"),
        (
            "bec.txt --channel bec",
            "curve,erasure,frames,frame_errors",
            "bec,0.4,1000,100\nbec,0.3,9000,90",
        ),
    ];
    for (input, header, rows) in cases {
        desk.write("plain.csv", format!("{header}\n{rows}"));
        assert!(figure(input) == figure("plain.csv"), "{input}");
    }
    assert!(figure("no-errors.txt").contains("None seen"));
    assert!(figure("sionna-log.txt").contains("None seen"));
    desk.run("plot bec.txt").fails(2, &["--channel bec or --channel bsc"]);
    let headless = desk.run("plot no-header.txt");
    headless.fails(2, &["the header is missing"]);
    assert!(!headless.err.contains("SNR"));
}

#[test]
fn a_label_that_starts_as_a_comment_is_drawn_from_our_own_csv() {
    let desk =
        Desk::with(format!("{SMALL}label = '#1 SC'\n[[curve]]\ndecoder = 'sc'\nlabel = '% best'"));
    desk.run("run e.toml --out out --set stop.frame_errors=5").ok();
    desk.run("plot out/results.csv").ok();
    let figure = desk.read("fer.svg");
    assert!(figure.contains(">#1 SC<") && figure.contains(">% best<"));
}

#[test]
fn a_point_without_errors_is_an_upper_bound() {
    let desk = Desk::with(SMALL);
    desk.run("run e.toml --out out --set channel.ebn0_db=1,20 --set stop.max_frames=1000").ok();
    let figure = desk.read("out/fer.svg");
    assert!(
        figure.contains("None seen")
            && !figure.contains("below the axes")
            && figure.contains("10⁻³")
            && !figure.contains("10⁻⁴")
    );
    desk.run("run e.toml --out clean --set channel.ebn0_db=20 --set stop.max_frames=1000").ok();
    assert!(desk.read("clean/fer.svg").contains("below the axes"));
}

#[test]
fn labels_stay_text_and_steer_no_path() {
    let desk =
        Desk::with(format!("title = '<script>$x^2$</script>'\n{SMALL}label = '=1+1 & <b>../../x'"));
    desk.run("run e.toml --out deep/er/out --save-failures 1").ok();
    let figure = desk.read("deep/er/out/fer.svg");
    assert!(
        figure.contains("&lt;script&gt;$x^2$")
            && figure.contains("=1+1 &amp; &lt;b&gt;")
            && !figure.contains("<script")
    );
    assert!(
        desk.read("deep/er/out/results.csv").lines().skip(1).all(|row| row.starts_with("'=1+1"))
    );
    assert_eq!(desk.path("deep/er").read_dir().unwrap().count(), 1);
    assert_eq!(desk.path("deep/er/out/failures").read_dir().unwrap().count(), 4);
}

#[test]
fn a_figure_takes_a_width_and_results_go_into_latex() {
    let desk =
        Desk::with(format!("{}[[curve]]\ndecoder = 'sc'\n[plot]\nwidth = 3.5", crate::SMALL));
    desk.run("run e.toml --out out --set channel.ebn0_db=0,2,4").ok();
    assert!(desk.read("out/fer.svg").contains(" width=\"336\""));
    desk.run("plot out --width 7 --out wide.svg").ok();
    assert!(desk.read("wide.svg").contains(" width=\"672\""));
    desk.run("plot out --width 0.5").fails(2, &["from 2 to 40 inches"]);
    desk.run("run e.toml --set plot.width=350").fails(2, &["from 2 to 40 inches"]);

    desk.run("plot out --out tex/fer.tex").ok();
    assert_eq!(
        desk.read("tex/fer.tex").matches(r"\addplot").count(),
        3,
        "two curves and the bound"
    );
    assert!(!desk.path("tex/fer.tex.pdf").exists());
    assert_eq!(desk.run("table out").ok().matches(" & 100 & ").count(), 6);
    assert_eq!(
        desk.run("table out --fer 0.15").ok().matches(r"\pm").count(),
        3,
        "two crossings and a gain"
    );
}

#[test]
fn a_narrow_interval_in_a_table_still_holds_its_rate() {
    let desk = Desk::with(
        "code = { n = 16, k = 8 }\nchannel.ebn0_db = [0, 1, 2]\nstop.frame_errors = 10000\n\
         [[curve]]\ndecoder = 'sc'",
    );
    desk.run("run e.toml --out out").ok();
    let table = desk.run("table out").ok();
    let cells = Vec::from_iter(table.split(" & 10000 & ").skip(1));
    assert_eq!(cells.len(), 3);
    for cell in cells {
        let numbers = cell.split([' ', '(', '–', ')']).filter_map(|word| word.parse::<f64>().ok());
        let [rate, low, high, ..] = Vec::from_iter(numbers)[..] else { panic!("{cell}") };
        assert!(low < rate && rate < high, "{cell}");
    }
}
