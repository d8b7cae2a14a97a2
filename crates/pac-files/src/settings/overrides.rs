//! Changing a document by `KEY=VALUE`.

use super::{
    error::{Place, SettingError},
    item::{Item, Value},
    syntax::parse_value,
};
use crate::text::words::excerpt;

/// No file of settings has tables nested more deeply.
const MOST_STEPS: usize = 5;

/// One override.
pub(super) struct Override<'a> {
    /// The keys that lead to the item.
    path: Vec<String>,
    /// `None` removes the key.
    value: Option<Value>,
    written: &'a str,
    place: Place,
    /// The keys of the tables that may lie within an element of an array of tables.
    inner_tables: &'a [&'a str],
}

impl<'a> Override<'a> {
    /// A value that is not TOML is taken as a list without brackets, or else as text.
    pub(super) fn parse(
        assignment: &'a str,
        place: Place,
        inner_tables: &'a [&'a str],
    ) -> Result<Self, SettingError> {
        let Some((path, written)) = assignment.split_once('=') else {
            let error = place.error("an override needs the form KEY=VALUE");
            return Err(error.with_help("for example: stop.frame_errors=1000"));
        };
        let path = path.replace('[', ".").replace(']', "");
        let path: Vec<String> = path.split('.').map(|step| step.trim().to_owned()).collect();
        if path.len() > MOST_STEPS {
            return Err(place.error("no key is nested this deeply"));
        }
        let key = path.last().map(|key| key.to_lowercase()).unwrap_or_default();
        let written = written.trim();
        let value = match parse_value(&key, written, &place)? {
            _ if written.is_empty() => None,
            Some(value) => Some(value),
            None => {
                let list = parse_value(&key, &format!("[{written}]"), &place)?;
                Some(list.unwrap_or_else(|| Value::Text(written.to_owned())))
            }
        };
        Ok(Self { path, value, written, place, inner_tables })
    }

    pub(super) fn apply(&self, root: &mut Item) -> Result<(), SettingError> {
        self.assign(root, &self.path)
    }

    fn assign(&self, item: &mut Item, path: &[String]) -> Result<(), SettingError> {
        let Some((step, rest)) = path.split_first() else { return self.replace(item) };
        match &mut item.value {
            Value::Table(items) => {
                let key = step.to_lowercase();
                if self.value.is_none() && rest.is_empty() {
                    items.retain(|item| item.key != key);
                    return Ok(());
                }
                let index = items.iter().position(|item| item.key == key).unwrap_or(items.len());
                if index == items.len() {
                    items.push(Item::table(key, &self.place));
                }
                self.assign(&mut items[index], rest)
            }
            // `curve.KEY` is for every curve, and `curve.0.KEY` or `curve.LABEL.KEY` for one.
            Value::Array(tables) if tables.iter().all(is_table) => {
                let chosen = tables.iter().position(|table| has_label(table, step));
                if let Some(table) = chosen.or(step.parse().ok()).and_then(|at| tables.get_mut(at))
                {
                    return self.assign(table, rest);
                }
                if rest.is_empty() || self.inner_tables.contains(&step.as_str()) {
                    return tables.iter_mut().try_for_each(|table| self.assign(table, path));
                }
                let noun = &item.key;
                let error = self.place.error(format!("there is no {noun} {}", excerpt(step)));
                Err(error.with_help(format!(
                    "name a {noun} by the `label` that the file gives it, or by its number from 0"
                )))
            }
            // `true` stands for a table of defaults.
            Value::Flag(true) => {
                *item = Item::table(item.key.clone(), &self.place);
                self.assign(item, path)
            }
            _ => {
                let reason = format!("`{}` is not a table, so it has no key `{step}`", item.key);
                Err(self.place.error(reason))
            }
        }
    }

    fn replace(&self, item: &mut Item) -> Result<(), SettingError> {
        let Some(value) = &self.value else {
            return Err(self.place.error("only a key can be removed"));
        };
        item.value = value.clone();
        item.written = Some(self.written.to_owned());
        item.place = self.place.clone();
        item.key_place = self.place.clone();
        Ok(())
    }
}

fn is_table(item: &Item) -> bool {
    matches!(item.value, Value::Table(_))
}

fn has_label(table: &Item, label: &str) -> bool {
    let Value::Table(items) = &table.value else { return false };
    items.iter().any(|item| item.key == "label" && item.text().is_ok_and(|text| text == label))
}
