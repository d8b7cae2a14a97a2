//! Simulated curves against published ones.

use pac_sim::Counts;
use pac_testkit::reference;

use crate::simulate;

#[test]
#[ignore = "needs PAC_REFERENCE_DIR"]
fn curves_agree_with_the_published_ones_within_sampling_error() {
    let curves = [
        ("list1", "decoder = 'list'\nlist_size = 1"),
        ("list32", "decoder = 'list'\nlist_size = 32"),
        ("list128", "decoder = 'list'\nlist_size = 128"),
        ("list256", "decoder = 'list'\nlist_size = 256"),
        ("fano_delta1_bias2.35dB", "decoder = 'fano'\nbias_snr_db = 2.35"),
    ];
    for (name, keys) in curves {
        let results = simulate(&format!(
            "code = {{ n = 128, k = 64 }}\nchannel.ebn0_db = {{ from = 1, to = 2.5, step = 0.25 }}\nstop.frame_errors = {}\n[[curve]]\n{keys}",
            if name.starts_with("list") { 500 } else { 50 }
        ));
        let mut compared = 0;
        for [ebn0_db, _, errors, fer] in reference::published(name) {
            let Some(ours) = results.curves[0].point(ebn0_db).map(|point| &point.counts) else {
                continue;
            };
            let deviation = ((1.0 - fer) * (1.0 / errors + 1.0 / ours.frame_errors as f64)).sqrt();
            assert!(
                (ours.fer() / fer).ln().abs() < 3.5 * deviation,
                "{name} at {ebn0_db} dB: {} against {fer}",
                ours.fer()
            );
            compared += 1;
        }
        assert!(compared >= 7);
    }
}

/// The logarithm of our FER over theirs, in standard deviations.
fn excess(ours: &Counts, frames: f64, errors: f64) -> f64 {
    let fer = errors / frames;
    let variance = (1.0 - fer.min(ours.fer())) * (1.0 / errors + 1.0 / ours.frame_errors as f64);
    (ours.fer() / fer).ln() / variance.sqrt().max(1e-3)
}

/// How many standard deviations apart two runs of one curve may be.
const SAMPLING_ERROR: f64 = 3.5;

#[track_caller]
pub(crate) fn assert_same_rate(ours: &Counts, frames: f64, errors: f64, what: &str) {
    let excess = excess(ours, frames, errors);
    assert!(excess.abs() < SAMPLING_ERROR, "{what}: {} against {}", ours.fer(), errors / frames);
}

/// A row of `aff3ct_fer.csv`.
#[derive(Debug)]
pub(crate) struct Aff3ctPoint {
    pub(crate) k: usize,
    pub(crate) n: usize,
    /// The keys of its CRC.
    crc: String,
    pub(crate) ebn0_db: f64,
    pub(crate) frames: f64,
    pub(crate) bit_errors: f64,
    pub(crate) frame_errors: f64,
}

impl Aff3ctPoint {
    /// Those of the curves whose names start so. There is at least one.
    pub(crate) fn all_of(name: &str) -> Vec<Self> {
        let point = |line: &str| {
            let fields: Vec<&str> = line.split(',').collect();
            let from_end = |place: usize| fields[fields.len() - place].parse().unwrap();
            let crc =
                format!("{{ bits = {}, poly = {}, notation = 'normal' }}", fields[3], fields[4]);
            Self {
                k: fields[1].parse().unwrap(),
                n: fields[2].parse().unwrap(),
                crc: if fields[3].is_empty() { "false".to_owned() } else { crc },
                ebn0_db: from_end(5),
                frames: from_end(4),
                bit_errors: from_end(3),
                frame_errors: from_end(2),
            }
        };
        let text = reference::text("aff3ct_fer.csv");
        let points: Vec<Self> =
            text.lines().filter(|line| line.starts_with(name)).map(point).collect();
        assert!(!points.is_empty(), "no curve {name}");
        points
    }

    pub(crate) fn fer(&self) -> f64 {
        self.frame_errors / self.frames
    }

    /// Simulates its systematic polar code. SC must agree. AFF3CT's lists take short cuts and its
    /// profile knows no shortening, so a list may be better.
    pub(crate) fn assert_polar_is_no_worse(&self, decoder: &str) {
        let Self { k, n, crc, ebn0_db, .. } = self;
        let results = simulate(&format!(
            "code = {{ n = {n}, k = {k}, crc = {crc}, generator = 1, rate_matching = 'shorten', systematic = true, \
             profile = 'dega', design_snr_db = {ebn0_db} }}\nchannel.ebn0_db = {ebn0_db}\ncurve = [{{ decoder = {decoder} }}]\n\
             stop = {{ frame_errors = 200, max_frames = {} }}",
            (150.0 / self.fer()).ceil()
        ));
        let ours = &results.curves[0].points[0].counts;
        let excess = excess(ours, self.frames, self.frame_errors);
        let may_be_better = decoder.contains("list");
        assert!(
            excess < SAMPLING_ERROR && (may_be_better || excess > -SAMPLING_ERROR),
            "{self:?}: {ours:?}"
        );
        // With equal FER, equal BER is equal wrong bits in a wrong frame.
        let bits = ours.bit_errors as f64
            / ours.frame_errors as f64
            / (self.bit_errors / self.frame_errors);
        assert!(bits < 1.35 && (may_be_better || bits > 1.0 / 1.35), "{self:?}: {bits}");
    }
}
