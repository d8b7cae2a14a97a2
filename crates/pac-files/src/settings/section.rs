//! Typed access to the tables of a document, with errors that point at the key.

use super::{
    document::{Item, Place, Problem, Value},
    spelling::closest,
};
use crate::{excerpt, simplified};

/// The keys of a table, with where they belong in words, such as "in [stop]".
pub type Keys = (&'static str, &'static [&'static str]);

/// A table whose keys are known to be allowed.
#[derive(Clone, Debug)]
pub struct Section<'a> {
    /// What to call it in a message.
    name: &'static str,
    pub place: &'a Place,
    pub items: Vec<&'a Item>,
}

impl<'a> Section<'a> {
    pub fn get(&self, key: &str) -> Option<&'a Item> {
        self.items.iter().find(|item| item.key == key).copied()
    }

    pub fn require(&self, key: &str, example: &str) -> Result<&'a Item, Problem> {
        self.get(key).ok_or_else(|| {
            let problem = self.place.problem(format!("{} needs `{key}`", self.name));
            problem.help(format!("add it, as in `{key} = {example}`"))
        })
    }

    /// The value of `key` as `read` gives it, if the key is there.
    pub fn read<T>(
        &self,
        key: &str,
        read: impl FnOnce(&'a Item) -> Result<T, Problem>,
    ) -> Result<Option<T>, Problem> {
        self.get(key).map(read).transpose()
    }

    /// Refuses any key that is not in `allowed`. `elsewhere` tells where other keys belong.
    pub fn check_keys(&self, allowed: &[&'static str], elsewhere: &[Keys]) -> Result<(), Problem> {
        let Some(item) = self.items.iter().find(|item| !allowed.contains(&item.key.as_str()))
        else {
            return Ok(());
        };
        let (key, name) = (&item.key[..item.key.floor_char_boundary(64)], self.name);
        let homes: Vec<&str> =
            elsewhere.iter().filter(|(_, keys)| keys.contains(&key)).map(|home| home.0).collect();
        let listed = format!("the keys here are {}", allowed.join(", "));
        let help = match closest(key, allowed.iter().copied()) {
            _ if !homes.is_empty() => format!("`{key}` belongs {}; {listed}", homes.join(" or ")),
            Some(meant) => format!("did you mean `{meant}`?"),
            None => listed,
        };
        Err(item.key_place.problem(format!("unknown key `{key}` in {name}")).help(help))
    }

    /// A library's error, at the key that it names.
    pub fn blame(&self, error: pac_core::Error) -> Problem {
        let key = match &error {
            pac_core::Error::Invalid { parameter, .. } => self.get(parameter),
            _ => None,
        };
        key.map_or(self.place, |item| &item.place).problem(error)
    }
}

impl Item {
    pub fn problem(&self, message: impl ToString) -> Problem {
        self.place.problem(message)
    }

    pub fn must_be(&self, what: &str) -> Problem {
        let problem = self.problem(format!("`{}` must be {what}", self.key));
        match &self.value {
            Value::Text(text) if text.parse::<f64>().is_ok() || text.parse::<bool>().is_ok() => {
                problem.help("leave out the quotes")
            }
            _ => problem,
        }
    }

    pub fn section(&self, name: &'static str) -> Result<Section<'_>, Problem> {
        match &self.value {
            Value::Table(items) => {
                Ok(Section { name, place: &self.place, items: items.iter().collect() })
            }
            _ => Err(self.must_be("a table")),
        }
    }

    /// The elements of an array. Any other value counts as an array of one.
    pub fn elements(&self) -> &[Self] {
        match &self.value {
            Value::Array(elements) => elements,
            _ => std::slice::from_ref(self),
        }
    }

    pub fn text(&self) -> Result<&str, Problem> {
        match &self.value {
            Value::Text(text) => Ok(text),
            _ => Err(self.must_be("text in quotes")),
        }
    }

    pub fn flag(&self) -> Result<bool, Problem> {
        match self.value {
            Value::Flag(flag) => Ok(flag),
            _ => Err(self.must_be("true or false")),
        }
    }

    pub fn number(&self) -> Result<f64, Problem> {
        match self.value {
            Value::Float(number) if number.is_finite() => Ok(number),
            Value::Integer { value, .. } => Ok(value as f64),
            _ => Err(self.must_be("a finite number")),
        }
    }

    pub fn numbers(&self) -> Result<Vec<f64>, Problem> {
        self.elements().iter().map(Self::number).collect()
    }

    /// An SNR in dB.
    pub fn decibels(&self) -> Result<f64, Problem> {
        let snr = self.number()?;
        pac_core::internal::esn0(snr, 1.0).map(|_| snr).map_err(|error| self.problem(error))
    }

    /// A whole number, which may be written as `1e7`.
    pub fn count<T: TryFrom<i128>>(&self) -> Result<T, Problem> {
        let value = match self.value {
            Value::Integer { value, .. } if value >= 0 => value,
            Value::Float(number) if number >= 0.0 && number.fract() == 0.0 => number as i128,
            _ => return Err(self.must_be("a whole number, 0 or more")),
        };
        T::try_from(value).map_err(|_| self.problem(format!("`{}` is too large", self.key)))
    }

    /// One of the named choices, in any letter case, with its proper name.
    pub fn choice<T: Copy>(
        &self,
        choices: &[(&'static str, T)],
    ) -> Result<(&'static str, T), Problem> {
        let names = || choices.iter().map(|choice| choice.0);
        let listed = names().map(|name| format!("{name:?}")).collect::<Vec<_>>().join(", ");
        let text = self.text().map_err(|_| self.must_be(&format!("one of {listed}")))?;
        choices.iter().find(|(name, _)| simplified(name) == simplified(text)).copied().ok_or_else(
            || {
                let guess = closest(text, names())
                    .map_or(String::new(), |meant| format!("did you mean {meant:?}? "));
                self.problem(format!("unknown {} {}", self.key, excerpt(text)))
                    .help(format!("{guess}the choices are {listed}"))
            },
        )
    }
}
