//! The fast path for the usual row: plain numbers, with one kind of separator.
//!
//! Where it reads a row at all, it gives what `number_cells` and `number` give, bit for bit.

use super::decimal::leading_number;

/// Appends the numbers of a plain row, and returns true. For any other row it returns false, and
/// the caller must drop what was appended.
pub(crate) fn append_numbers(row: &str, values: &mut Vec<f32>) -> bool {
    let mut rest = row.as_bytes();
    let mut separator = None;
    loop {
        let Some((value, length)) = leading_number(rest).or_else(|| any_number(rest)) else {
            return false;
        };
        values.push(value);
        let Some((&next, after)) = rest[length..].split_first() else { return true };
        if next != *separator.get_or_insert(next) || !is_separator(next) {
            return false;
        }
        rest = after;
        while let [b' ', after @ ..] = rest {
            rest = after;
        }
        if rest.is_empty() {
            return true;
        }
    }
}

fn is_separator(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b',' | b';')
}

/// Any number but NaN that reaches to the next separator, and its length.
fn any_number(bytes: &[u8]) -> Option<(f32, usize)> {
    let cell = bytes.split(|&byte| is_separator(byte)).next()?;
    let value: f32 = str::from_utf8(cell).ok()?.parse().ok()?;
    (!value.is_nan()).then_some((value, cell.len()))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::append_numbers;
    use crate::text::{cells::number_cells, number::number};

    fn fast(row: &str) -> Option<Vec<u32>> {
        let mut values = Vec::new();
        append_numbers(row, &mut values).then(|| values.into_iter().map(f32::to_bits).collect())
    }

    fn general(row: &str) -> Option<Vec<u32>> {
        number_cells(row).map(|cell| number(cell).map(f32::to_bits)).collect()
    }

    /// Numbers as programs write them, and those halfway between two floats, where rounding is hard.
    fn spelled() -> impl Strategy<Value = String> {
        let halfway = |low: f32| (f64::from(low) + f64::from(low.next_up())) / 2.0;
        prop_oneof![
            (-99_i32..99).prop_map(|value| value.to_string()),
            (-50.0_f32..50.0).prop_map(|value| format!("{value:?}")),
            (-50.0_f64..50.0, 0_usize..25).prop_map(|(value, digits)| format!("{value:+.digits$}")),
            (any::<f64>(), 0_usize..25).prop_map(|(value, digits)| format!("{value:.digits$E}")),
            (-50.0_f32..50.0, 6_usize..30)
                .prop_map(move |(low, digits)| format!("{:.digits$e}", halfway(low))),
            (-50.0_f32..50.0, 10_usize..19)
                .prop_map(move |(low, digits)| format!("{:.digits$}", halfway(low))),
            "-?[0-9]\\.[0-9]{0,19}[eE][-+][0-2][0-9]",
            "[-+]?([0-9]{1,22}\\.?|[0-9]{0,9}\\.[0-9]{1,22})([eE][-+]?0?[0-9]{1,2})?",
            "-?(inf|Inf|infinity)",
        ]
    }

    proptest! {
        #![proptest_config(pac_testkit::config(2000))]

        #[test]
        fn the_usual_rows_take_the_fast_path_to_the_same_bits(
            cells in prop::collection::vec(spelled(), 1..12),
            separator in prop::sample::select(&[" ", "   ", "\t", ",", ", ", ";"][..]),
        ) {
            let row = cells.join(separator);
            prop_assert!(fast(&row).is_some());
            prop_assert_eq!(fast(&row), general(&row));
        }

        #[test]
        fn no_other_row_is_read_differently(
            start in "([0-9]{1,2}[-+.,,;e  \t/:é]{0,2}){1,4}",
            end in prop::sample::select(&["", "00000000", " 1 2 3 4 5", ",1,2,3,4,5"][..]),
        ) {
            let row = start + end;
            prop_assert!(fast(&row).is_none() || fast(&row) == general(&row));
        }
    }
}
