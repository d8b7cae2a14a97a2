//! Density evolution for min-sum, on a grid.

const GRID_STEP: f64 = 0.125;
/// The grid point of LLR 0, and the number of points to each side of it.
const ZERO: usize = 192;

/// The probabilities of an LLR on a grid that saturates at both ends.
pub(crate) struct Density([f64; 2 * ZERO + 1]);

impl Density {
    pub(crate) fn gaussian(mean: f64) -> Self {
        let at_least = |point: usize| match point {
            0 => 1.0,
            _ if point > 2 * ZERO => 0.0,
            _ => {
                let edge = (point as f64 - ZERO as f64 - 0.5) * GRID_STEP;
                0.5 * libm::erfc((edge - mean) / (2.0 * mean.sqrt()))
            }
        };
        Self(std::array::from_fn(|point| at_least(point) - at_least(point + 1)))
    }

    /// Appends the expected penalties of the `size` bits below a node with this density.
    pub(crate) fn penalties(&self, size: usize, out: &mut Vec<f64>) {
        if size == 1 {
            let wrong_side = (1..=ZERO).map(|steps| self.0[ZERO - steps] * steps as f64);
            out.push(wrong_side.sum::<f64>() * GRID_STEP);
        } else {
            self.after_f().penalties(size / 2, out);
            self.after_g().penalties(size / 2, out);
        }
    }

    fn after_f(&self) -> Self {
        let mut result = [0.0; 2 * ZERO + 1];
        // The probabilities of being positive, and negative, with a greater magnitude.
        let (mut above, mut below) = (0.0, 0.0);
        for steps in (1..=ZERO).rev() {
            let (plus, minus) = (self.0[ZERO + steps], self.0[ZERO - steps]);
            result[ZERO + steps] = plus * (plus + 2.0 * above) + minus * (minus + 2.0 * below);
            result[ZERO - steps] = 2.0 * (plus * minus + plus * below + minus * above);
            (above, below) = (above + plus, below + minus);
        }
        result[ZERO] = self.0[ZERO] * (self.0[ZERO] + 2.0 * (above + below));
        Self(result)
    }

    fn after_g(&self) -> Self {
        let mut sums = [0.0; 4 * ZERO + 1];
        for (first, &weight) in self.0.iter().enumerate().filter(|(_, weight)| **weight > 1e-15) {
            for (sum, other) in sums[first..].iter_mut().zip(&self.0) {
                *sum += weight * other;
            }
        }
        let mut result = [0.0; 2 * ZERO + 1];
        for (point, &sum) in sums.iter().enumerate().filter(|(_, sum)| **sum > 1e-30) {
            result[point.clamp(ZERO, 3 * ZERO) - ZERO] += sum;
        }
        Self(result)
    }
}
