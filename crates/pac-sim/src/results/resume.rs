//! Deciding which stored counts belong to an experiment.

use serde_json::{Map, Value};

use super::model::{CurveResults, Results};

impl Results {
    /// Takes over the counts of `stored`, or says how its experiment differs from this one.
    ///
    /// A curve's counts are found by its label, or after a renaming by its code and decoder.
    pub(crate) fn adopt(&mut self, stored: Self) -> Result<(), String> {
        let mut pool: Vec<CurveResults> = Vec::new();
        for curve in stored
            .curves
            .into_iter()
            .chain(stored.set_aside)
            .filter(|curve| !curve.points.is_empty())
        {
            match pool.iter_mut().find(|other| other.label == curve.label) {
                Some(other) => other.points.extend(curve.points),
                None => pool.push(curve),
            }
        }
        if pool.is_empty() {
            return Ok(());
        }
        let differences = [
            difference(
                "the noise stream's version",
                &stored.stream_version.into(),
                &self.stream_version.into(),
            ),
            difference("the seed", &stored.seed.into(), &self.seed.into()),
            difference("the channel", &stored.channel.into(), &self.channel.as_str().into()),
        ];
        if let Some(difference) = differences.into_iter().flatten().next() {
            return Err(difference);
        }

        let labels: Vec<String> = self.curves.iter().map(|curve| curve.label.clone()).collect();
        let (stored_labels, mut shared) =
            (pool.iter().map(|curve| curve.label.clone()).collect::<Vec<_>>(), false);
        for index in 0..self.curves.len() {
            let curve = &self.curves[index];
            let renamed = |old: &CurveResults| {
                !labels.contains(&old.label) && curve.simulates_the_same_as(old)
            };
            let same_label = pool.iter().position(|old| old.label == curve.label);
            let Some(found) = same_label.or_else(|| pool.iter().position(renamed)) else {
                continue;
            };
            let mut old = pool.remove(found);
            if let Some(difference) = curve.differs_from(&old) {
                return Err(format!("in curve {:?}, {difference}", curve.label));
            }
            old.label.clone_from(&curve.label);
            for mut point in old
                .points
                .extract_if(.., |point| self.points.contains(&point.value))
                .collect::<Vec<_>>()
            {
                point.judge(&self.stop);
                self.put(index, &point);
            }
            self.set_aside.extend((!old.points.is_empty()).then_some(old));
            shared = true;
        }
        if !shared {
            return Err(format!(
                "its curves, {stored_labels:?}, have other codes or decoders than any of this one's"
            ));
        }
        self.set_aside.extend(pool);
        Ok(())
    }

    /// Sets aside the points of a curve that come after `value`.
    pub(crate) fn end_curve(&mut self, curve: usize, value: f64) {
        let curve = &mut self.curves[curve];
        let kept =
            curve.points.iter().position(|point| point.value == value).map_or(0, |last| last + 1);
        let points = curve.points.split_off(kept);
        if !points.is_empty() {
            self.set_aside.push(CurveResults { points, ..curve.clone() });
        }
    }
}

impl CurveResults {
    /// Whether the two have one code and one decoder, so that their counts may be added.
    pub(super) fn simulates_the_same_as(&self, other: &Self) -> bool {
        self.code == other.code && first_difference(&other.decoder, &self.decoder).is_none()
    }

    /// The first thing that keeps this curve's counts from being added to those of `old`.
    fn differs_from(&self, old: &Self) -> Option<String> {
        let keys = |curve: &Self| match serde_json::to_value(&curve.code) {
            Ok(Value::Object(keys)) => keys,
            _ => Map::new(),
        };
        first_difference(&keys(old), &keys(self))
            .or_else(|| first_difference(&old.decoder, &self.decoder))
    }
}

/// A key that one side lacks counts as unset, so a later key that is off by default is free.
fn first_difference(was: &Map<String, Value>, now: &Map<String, Value>) -> Option<String> {
    now.keys().chain(was.keys()).find_map(|key| {
        let [was, now] = [was, now].map(|keys| keys.get(key).unwrap_or(&Value::Null));
        difference(key, was, now)
    })
}

fn difference(name: &str, was: &Value, now: &Value) -> Option<String> {
    let show = |value: &Value| match value {
        Value::Null => "unset".to_owned(),
        Value::Array(_) => "a list of its own".to_owned(),
        _ => value.to_string(),
    };
    (was != now).then(|| match name {
        "info_set" => "the information set (the profile) has changed".to_owned(),
        _ if was.is_array() && now.is_array() => format!("the list {name} has changed"),
        _ => format!("{name} was {} and is now {}", show(was), show(now)),
    })
}
