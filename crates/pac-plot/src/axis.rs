//! The range and the ticks of an axis.

/// A range that is fitted to data, and mapped to pixels.
pub(super) struct Scale {
    log: bool,
    /// For a log axis, as exponents.
    range: (f64, f64),
    pixels: (f64, f64),
    /// With their labels. A minor tick has none.
    pub(super) ticks: Vec<(f64, Option<String>)>,
}

fn extent(values: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
    values.fold(None, |extent, value| {
        extent
            .map(|(low, high): (f64, f64)| (low.min(value), high.max(value)))
            .or(Some((value, value)))
    })
}

/// How far an axis reaches to each side of its only value.
pub fn lone_margin(value: f64) -> f64 {
    if value == 0.0 { 0.5 } else { 0.5 * value.abs().clamp(1e-9, 1.0).max(1e-3 * value.abs()) }
}

impl Scale {
    /// A range around the values, which must be positive. It ends at a whole decade if one is near.
    pub(super) fn log(values: impl Iterator<Item = f64>, pixels: (f64, f64)) -> Self {
        const NEAR: f64 = 0.4;
        let (least, most) = extent(values.map(f64::log10)).unwrap_or((-1.0, 0.0));
        let top = (most - 1e-9).ceil();
        let bottom = (least - 0.02).floor().min(top - 1.0);
        // A short axis keeps its whole decades, which are its only labels.
        let range = if top - bottom > 3.0 {
            (bottom.max(least - NEAR), top.min(most + NEAR))
        } else {
            (bottom, top)
        };
        let stride = ((top - bottom) / 12.0).ceil() as usize;
        let mut ticks = Vec::new();
        for exponent in (bottom as i32..=top as i32).rev().step_by(stride) {
            let decade = 10_f64.powi(exponent);
            ticks.push((decade, Some(format!("10{}", superscript(exponent)))));
            ticks.extend(
                (2..10)
                    .filter(|_| stride == 1)
                    .map(|multiple| (f64::from(multiple) * decade, None)),
            );
        }
        ticks.retain(|(value, _)| (range.0 - 1e-9..range.1 + 1e-9).contains(&value.log10()));
        Self { log: true, range, pixels, ticks }
    }

    /// The values with a margin, and ticks at round numbers.
    pub(super) fn linear(values: impl Iterator<Item = f64>, pixels: (f64, f64)) -> Self {
        let (low, high) = extent(values).unwrap_or((0.0, 1.0));
        let margin =
            if high - low > 1e-9 * high.abs() { 0.04 * (high - low) } else { lone_margin(high) };
        let (low, high) = (low - margin, high + margin);
        let power = 10_f64.powf(((high - low) / 8.0).log10().floor());
        let step = [1.0, 2.0, 5.0]
            .into_iter()
            .find(|factor| (high - low) / (factor * power) < 9.0)
            .unwrap_or(10.0)
            * power;
        let decimals = (-step.log10().floor()).clamp(0.0, 15.0) as usize;
        let tick = |index: u8| ((low / step).ceil() + f64::from(index)) * step + 0.0;
        let ticks = (0..10).map(tick).filter(|&value| value <= high);
        let ticks = ticks
            .map(|value| (value, Some(format!("{value:.decimals$}").replace('-', "−"))))
            .collect();
        Self { log: false, range: (low, high), pixels, ticks }
    }

    /// A slot and a tick for each of the whole numbers among the values.
    pub(super) fn categories(values: impl Iterator<Item = f64>, pixels: (f64, f64)) -> (Self, f64) {
        let mut values: Vec<f64> = values.collect();
        values.sort_by(f64::total_cmp);
        values.dedup();
        let slot = values.array_windows().map(|[a, b]| b - a).reduce(f64::min).unwrap_or(1.0);
        let (low, high) = extent(values.iter().copied()).unwrap_or((0.0, 1.0));
        let ticks = values.iter().map(|&value| (value, Some(value.to_string()))).collect();
        let scale =
            Self { log: false, range: (low - 0.6 * slot, high + 0.6 * slot), pixels, ticks };
        let width = scale.pixel(low + slot) - scale.pixel(low);
        (scale, width)
    }

    pub(super) fn pixel(&self, value: f64) -> f64 {
        let value = if self.log { value.max(f64::MIN_POSITIVE).log10() } else { value };
        self.pixels.0
            + (self.pixels.1 - self.pixels.0) * (value - self.range.0)
                / (self.range.1 - self.range.0)
    }
}

fn superscript(exponent: i32) -> String {
    const DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    exponent
        .to_string()
        .chars()
        .map(|sign| sign.to_digit(10).map_or('⁻', |digit| DIGITS[digit as usize]))
        .collect()
}
