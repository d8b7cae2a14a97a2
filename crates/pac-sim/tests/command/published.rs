//! Simulated curves against published ones.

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
