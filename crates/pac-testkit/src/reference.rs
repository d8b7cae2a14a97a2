//! Reading other programs' outputs from the folder that `PAC_REFERENCE_DIR` names.

use std::{env, fs, path::PathBuf};

use pac_core::{Bits, Code, Crc, Generator};
pub use serde_json::Value;

/// The folder.
pub fn folder() -> PathBuf {
    env::var_os("PAC_REFERENCE_DIR").expect("PAC_REFERENCE_DIR must be set").into()
}

/// The text of a reference file.
pub fn text(name: &str) -> String {
    let path = folder().join(name);
    fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// The entries under `key` in a JSON reference file. There is at least one.
pub fn entries(name: &str, key: &str) -> Vec<Value> {
    let file: Value = serde_json::from_str(&text(name)).expect("valid JSON");
    items(&file[key]).to_vec()
}

/// The items of an array that is not empty.
pub fn items(value: &Value) -> &[Value] {
    value.as_array().filter(|items| !items.is_empty()).expect("an array with items")
}

/// A number.
pub fn number(value: &Value) -> f64 {
    value.as_f64().expect("a number")
}

/// A whole number.
pub fn index(value: &Value) -> usize {
    value.as_u64().expect("a whole number") as usize
}

/// An array of numbers.
pub fn numbers(value: &Value) -> Vec<f64> {
    items(value).iter().map(number).collect()
}

/// An array of whole numbers.
pub fn indices(value: &Value) -> Vec<usize> {
    items(value).iter().map(index).collect()
}

/// The LLRs of a frame.
pub fn llrs(frame: &Value) -> Vec<f32> {
    numbers(&frame["llr"]).into_iter().map(|llr| llr as f32).collect()
}

/// A string of 0s and 1s.
pub fn bits(value: &Value) -> Bits {
    value.as_str().and_then(|text| text.parse().ok()).expect("a string of bits")
}

/// The code of a case.
pub fn code(case: &Value) -> Code {
    let digits = |value: &Value, radix: u32| {
        value.as_str().map(|text| u64::from_str_radix(&text[2..], radix).expect("digits"))
    };
    let generator = Generator::new(digits(&case["generator"], 8).expect("a generator"));
    let crc = digits(&case["crc"]["poly"], 16).map(|whole| Crc::new(whole).expect("a CRC"));
    let (n, k, info_set) = (index(&case["n"]), index(&case["k"]), indices(&case["info_set"]));
    Code::new(n, k, &info_set, generator.expect("not zero"), crc).expect("a valid code")
}

/// The rows of `fer_128_64.csv` for one curve, as Eb/N0, frames, frame errors and FER. The counts
/// of a bound are NaN.
pub fn published(curve: &str) -> Vec<[f64; 4]> {
    let row = |line: &str| {
        let fields: Vec<&str> = line.split(',').collect();
        let number = |column: usize| fields[column + 2].parse().unwrap_or(f64::NAN);
        (fields[1] == curve).then(|| std::array::from_fn(number))
    };
    let rows: Vec<[f64; 4]> = text("fer_128_64.csv").lines().filter_map(row).collect();
    assert!(!rows.is_empty(), "no published curve {curve}");
    rows
}
