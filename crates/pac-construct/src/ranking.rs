//! What the profiles share: ranking the indices, and taking the best that are not pre-frozen.

use std::cmp::Ordering;

use pac_core::{Error, RateMatching, internal::sorting};

/// The indices that can carry information, the greatest by `order` first. Among equals, the higher
/// index comes first.
///
/// # Errors
/// Unless `count` is from 1 to their number.
pub(crate) fn ranking(
    matching: &RateMatching,
    count: usize,
    order: impl Fn(usize, usize) -> Ordering,
) -> Result<Vec<usize>, Error> {
    check_count(matching, count)?;
    let barred = matching.barred();
    let mut indices: Vec<usize> = (0..matching.mother_n()).collect();
    indices.retain(|index| barred.binary_search(index).is_err());
    sorting::sort_by(&mut indices, |&a, &b| order(b, a).then(b.cmp(&a)));
    Ok(indices)
}

pub(crate) fn check_count(matching: &RateMatching, count: usize) -> Result<(), Error> {
    let usable = matching.mother_n() - matching.barred().len();
    if (1..=usable).contains(&count) {
        return Ok(());
    }
    Err(Error::invalid("k", format!("cannot choose {count} information indices out of {usable}")))
}

/// The first `count` of a ranking, ascending.
pub(crate) fn best(mut ranking: Vec<usize>, count: usize) -> Vec<usize> {
    ranking.truncate(count);
    ranking.sort_unstable();
    ranking
}

/// Makes a type with a method `choose` a rate profile, with and without rate matching.
macro_rules! rate_profile {
    ($type:ty) => {
        impl pac_core::RateProfile for $type {
            fn info_set(&self, n: usize, count: usize) -> Result<Vec<usize>, Error> {
                self.choose(&RateMatching::none(n)?, count)
            }

            fn matched_info_set(
                &self,
                matching: &RateMatching,
                count: usize,
            ) -> Result<Vec<usize>, Error> {
                self.choose(matching, count)
            }
        }
    };
}
pub(crate) use rate_profile;
