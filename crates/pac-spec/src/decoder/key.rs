//! A field of a decoder's settings under its key: how it is read from a file, and how it is stored.

use pac_core::{CheckNode, Rewind};
use pac_decode_seq::{BranchMetric, Search, ThresholdUpdate};
use pac_files::settings::{Item, SettingError};
use serde_json::Value;

/// A type that a key can have.
pub(super) trait Setting {
    fn read(&mut self, item: &Item) -> Result<(), SettingError>;
    fn stored(&self) -> Value;
}

/// A field under its name.
pub(super) struct Key<'a> {
    pub(super) name: &'static str,
    pub(super) field: &'a mut dyn Setting,
    /// The value that is stored with the results, if any.
    pub(super) stored: Option<Value>,
    /// Why it has no effect beside the other keys, if it is accepted all the same.
    pub(super) idle: Option<&'static str>,
}

impl<'a> Key<'a> {
    pub(super) fn new(name: &'static str, field: &'a mut dyn Setting) -> Self {
        Self { name, stored: Some(field.stored()), field, idle: None }
    }

    /// Stores the value in use, for a field that is `None` at its default.
    pub(super) fn stored_as(self, value: impl Into<Value>) -> Self {
        Self { stored: Some(value.into()), ..self }
    }

    /// Leaves out a key that has no effect. A key that a release adds must be left out at its
    /// default, so that older results still match.
    pub(super) fn stored_if(self, has_effect: bool) -> Self {
        Self { stored: self.stored.filter(|_| has_effect), ..self }
    }

    /// Gives a warning with this reason, if the key is written although it is idle.
    pub(super) fn idle_if(self, is_idle: bool, reason: &'static str) -> Self {
        Self { idle: is_idle.then_some(reason), ..self }
    }
}

/// Makes a type a [`Setting`], from the function that reads it.
macro_rules! plain_setting {
    ($type:ty, $read:expr) => {
        impl Setting for $type {
            fn read(&mut self, item: &Item) -> Result<(), SettingError> {
                $read(item).map(|value| *self = value)
            }

            fn stored(&self) -> Value {
                (*self).into()
            }
        }
    };
}

plain_setting!(bool, Item::flag);
plain_setting!(f64, Item::number);
plain_setting!(u64, Item::count);
plain_setting!(usize, Item::count);

/// Makes the `Option` of each type a [`Setting`], where `None` is a key that is left out.
macro_rules! optional_settings {
    ($($type:ty),*) => {
        $(impl Setting for Option<$type> {
            fn read(&mut self, item: &Item) -> Result<(), SettingError> {
                self.insert(<$type>::default()).read(item)
            }

            fn stored(&self) -> Value {
                self.as_ref().map_or(Value::Null, Setting::stored)
            }
        })*
    };
}

optional_settings!(bool, f64, usize, BranchMetric);

/// An enum whose values have names.
pub(super) trait Choice: Copy + PartialEq + 'static {
    const NAMED: &[(&str, Self)];
}

impl<T: Choice> Setting for T {
    fn read(&mut self, item: &Item) -> Result<(), SettingError> {
        item.choice(T::NAMED).map(|choice| *self = choice)
    }

    fn stored(&self) -> Value {
        T::NAMED.iter().find(|(_, choice)| choice == self).map(|(name, _)| *name).into()
    }
}

impl Choice for CheckNode {
    const NAMED: &[(&str, Self)] = &[("min-sum", Self::MinSum), ("exact", Self::Exact)];
}

impl Choice for BranchMetric {
    const NAMED: &[(&str, Self)] = &[("exact", Self::Exact), ("approximate", Self::Approximate)];
}

impl Choice for Search {
    const NAMED: &[(&str, Self)] =
        &[("classic", Self::Classic), ("bottom-up", Self::BottomUp), ("top-down", Self::TopDown)];
}

impl Choice for ThresholdUpdate {
    const NAMED: &[(&str, Self)] = &[("jump", Self::Jump), ("step", Self::Step)];
}

impl Choice for Rewind {
    const NAMED: &[(&str, Self)] = &[("direct", Self::Direct), ("replay", Self::Replay)];
}
