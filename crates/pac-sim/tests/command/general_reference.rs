//! General codes against other people's spectra and curves.

use pac_construct::{SpectrumOptions, minimum_weight, spectrum};
use pac_core::Code;
use pac_sim::ExperimentFile;
use pac_testkit::reference::{self, Value};

use crate::{
    published::{Aff3ctPoint, assert_same_rate},
    simulate,
};

fn code(keys: &str) -> Code {
    let text = format!("code = {{ {keys} }}");
    ExperimentFile::parse("e", &text, &reference::folder(), &[]).unwrap().code(None).unwrap()
}

fn general_keys(case: &Value) -> String {
    let dynamic = case["dynamic"]
        .as_object()
        .unwrap()
        .iter()
        .map(|(bit, earlier)| format!("{bit} = {earlier}"));
    let dynamic = dynamic.collect::<Vec<_>>().join(", ");
    format!(
        "n = {}, k = {}, info_set = {}, dynamic = {{ {dynamic} }}",
        case["n"], case["k"], case["info_set"]
    )
}

#[test]
#[ignore = "needs PAC_REFERENCE_DIR"]
fn general_codes_have_the_published_spectra() {
    // Beyond these weights, a count takes minutes.
    let reach = [("ebch_128_22", 56), ("ebch_128_43", 32), ("ebch_128_64", 22), ("ebch_64_30", 18)];
    let options = SpectrumOptions::default();
    for case in reference::entries("general_codes.json", "codes") {
        let (id, published) = (case["id"].as_str().unwrap(), &case["published"]);
        let mut codes = vec![code(&general_keys(&case))];
        if let Some(&(_, most)) = reach.iter().find(|(name, _)| *name == id) {
            let by_name = code(&format!("n = {}, k = {}, family = 'ebch'", case["n"], case["k"]));
            codes.extend((by_name.constraints() != codes[0].constraints()).then_some(by_name));
            let expected = published["spectrum"].as_object().unwrap().iter();
            let expected =
                expected.map(|(weight, count)| (weight.parse().unwrap(), count.as_u64().unwrap()));
            let expected: Vec<(usize, u64)> =
                expected.filter(|&(weight, _)| weight <= most).collect();
            codes.iter().for_each(|code| {
                assert_eq!(spectrum(code, most, &options).unwrap(), expected, "{id}")
            });
        } else if let Some(count) = published["A"].as_u64() {
            let expected = (reference::index(&published["d_min"]), count);
            assert_eq!(minimum_weight(&codes[0], &options).unwrap(), expected, "{id}");
        }
    }
}

#[test]
#[ignore = "needs PAC_REFERENCE_DIR"]
fn general_codes_have_the_published_error_rates() {
    let mut compared = 0;
    for case in reference::entries("general_codes.json", "codes") {
        for point in case["published"]["fer"].as_array().into_iter().flatten() {
            let [frames, errors] = ["frames", "errors"].map(|key| reference::number(&point[key]));
            if errors / frames < 2e-4 {
                continue;
            }
            let size = point["decoder"].as_str().unwrap().rsplit(' ').next().unwrap();
            let results = simulate(&format!(
                "code = {{ {} }}\nchannel.ebn0_db = {}\ncurve = [{{ decoder = 'list', list_size = {size} }}]",
                general_keys(&case),
                point["ebn0_db"]
            ));
            assert_same_rate(
                &results.curves[0].points[0].counts,
                frames,
                errors,
                &point.to_string(),
            );
            compared += 1;
        }
    }
    assert_eq!(compared, 13);
}

#[test]
#[ignore = "needs PAC_REFERENCE_DIR"]
fn rate_matched_codes_have_the_published_minimum_weights() {
    for case in reference::entries("rate_matched.json", "codes") {
        let keys = ["n", "k", "mother_n", "info_set", "punctured", "shortened"]
            .map(|key| format!("{key} = {}", case[key]));
        let code = code(&format!("{}, generator = {}", keys.join(", "), case["taps"]));
        let (weight, count) = minimum_weight(&code, &SpectrumOptions::default()).unwrap();
        assert_eq!(
            [weight, count as usize],
            ["d_min", "A"].map(|key| reference::index(&case["published"][key]))
        );
    }
}

#[test]
#[ignore = "needs PAC_REFERENCE_DIR"]
fn aff3cts_precoder_file_gives_the_papers_code() {
    let from_files = code(
        "n = 128, k = 64, profile_file = 'aff3ct_N128_K64_RP.txt', precoder_file = 'aff3ct_N128_K64_PT.txt'",
    );
    assert_eq!(from_files.constraints(), pac_testkit::pac_128_64().constraints());
}

#[test]
#[ignore = "needs PAC_REFERENCE_DIR"]
fn systematic_and_shortened_curves_agree_with_aff3cts() {
    let curves = [
        ("Polar_N128_K96_SC_SYS_p32", "'sc'"),
        ("Polar_N160_K120_ASCL", "'list'"),
        ("Polar_N320_K160_ASCL", "'list'"),
    ];
    for (name, decoder) in curves {
        for point in Aff3ctPoint::all_of(name).iter().filter(|point| point.fer() > 5e-4) {
            point.assert_polar_is_no_worse(decoder);
        }
    }
}
