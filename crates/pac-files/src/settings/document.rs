//! A TOML file and its overrides as one tree, in which every key and value knows its place.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use toml::{
    Spanned,
    de::{DeTable, DeValue},
};

use crate::{Error, excerpt};

/// A span in one of the document's sources.
#[derive(Clone, Debug, Default)]
pub struct Place {
    source: usize,
    span: Range<usize>,
}

/// Something wrong at a place.
#[derive(Debug)]
pub struct Problem {
    place: Place,
    message: String,
    help: Option<String>,
}

impl Place {
    pub fn problem(&self, message: impl ToString) -> Problem {
        Problem { place: self.clone(), message: message.to_string(), help: None }
    }

    /// Whether it was written later, as an override is.
    pub fn is_after(&self, other: &Self) -> bool {
        self.source > other.source
    }
}

impl Problem {
    pub fn help(self, help: impl ToString) -> Self {
        Self { help: Some(help.to_string()), ..self }
    }
}

#[derive(Clone, Debug)]
pub enum Value {
    Text(String),
    /// With its digits as written, because their base and padding tell what the author meant.
    Integer {
        value: i128,
        radix: u32,
        digits: String,
    },
    Float(f64),
    Flag(bool),
    Array(Vec<Item>),
    Table(Vec<Item>),
}

/// A value with its key. An array's elements have the array's key.
#[derive(Clone, Debug)]
pub struct Item {
    pub key: String,
    pub key_place: Place,
    pub value: Value,
    pub place: Place,
}

#[derive(Debug)]
pub struct Document {
    /// The name and text of the file, and then of each override.
    sources: Vec<(String, String)>,
    pub root: Item,
}

impl Document {
    pub fn parse(name: &str, text: &str, overrides: &[String]) -> Result<Self, Error> {
        let (key_place, place) = (Place::default(), Place::default());
        let root = Item { key: String::new(), key_place, value: Value::Table(Vec::new()), place };
        let mut document = Self { sources: vec![(name.to_owned(), text.to_owned())], root };
        let table = DeTable::parse(text).map_err(|error| syntax_problem(&error, text));
        let items = table
            .and_then(|table| convert_table(table.get_ref(), &|span| Place { source: 0, span }));
        document.root.value = Value::Table(items.map_err(|problem| document.report(problem))?);
        for assignment in overrides {
            let place = Place { source: document.sources.len(), span: 0..assignment.len() };
            document.sources.push(("--set".to_owned(), assignment.clone()));
            apply(&mut document.root, assignment, &place)
                .map_err(|problem| document.report(problem))?;
        }
        Ok(document)
    }

    /// The problem as a message that shows its line.
    pub fn report(&self, problem: Problem) -> Error {
        let (name, text) = &self.sources[problem.place.source];
        // Only the start of the span's first line is shown, so a huge line makes no huge message.
        let start = text.floor_char_boundary(problem.place.span.start);
        let line_start = text[..start].rfind('\n').map_or(0, |newline| newline + 1);
        let line_end = text[start..].find('\n').map_or(text.len(), |length| start + length);
        let from = text.floor_char_boundary(start.saturating_sub(100)).max(line_start);
        let to = text.floor_char_boundary(start + 100).min(line_end);
        let end = text.floor_char_boundary(problem.place.span.end).clamp(start, to);
        let line = text[..start].matches('\n').count() + 1;

        let mark = AnnotationKind::Primary.span(start - from..end - from);
        let snippet = Snippet::source(&text[from..to]).line_start(line).path(name).fold(false);
        let mut group = Level::ERROR
            .no_name()
            .primary_title(&problem.message)
            .element(snippet.annotation(mark));
        if let Some(help) = &problem.help {
            group = group.element(Level::HELP.message(help));
        }
        Error::Input(Renderer::plain().render(&[group]))
    }
}

fn syntax_problem(error: &toml::de::Error, text: &str) -> Problem {
    let place = Place { source: 0, span: error.span().unwrap_or_default() };
    let before = &text[..text.floor_char_boundary(place.span.start)];
    let rest = &text[before.rfind('\n').map_or(0, |newline| newline + 1)..];
    let line = rest.lines().next().unwrap_or_default();
    let problem = place.problem(format!("this is not valid TOML: {}", error.message()));
    if line.contains(['“', '”', '‘', '’']) {
        problem.help("use straight quotes: \"like this\"")
    } else if line.contains('\\') {
        problem.help("put a Windows path in single quotes: 'C:\\codes\\profile.txt'")
    } else if line.trim_start().starts_with("generator") {
        problem.help("write octal with 0o, as in `generator = 0o133`")
    } else {
        problem
    }
}

type Locate<'a> = &'a dyn Fn(Range<usize>) -> Place;

/// Keys may be in any case, and come out in lower case and in the order of the file.
fn convert_table(table: &DeTable<'_>, locate: Locate<'_>) -> Result<Vec<Item>, Problem> {
    let entries = table.iter().map(|(key, value)| {
        convert(&key.get_ref().to_lowercase(), &locate(key.span()), value, locate)
    });
    let mut items = entries.collect::<Result<Vec<Item>, Problem>>()?;
    items.sort_by(|a, b| a.key.cmp(&b.key));
    if let Some([_, twin]) = items.array_windows().find(|[a, b]| a.key == b.key) {
        return Err(twin.key_place.problem(format!("`{}` is given twice", twin.key)));
    }
    items.sort_by_key(|item| item.key_place.span.start);
    Ok(items)
}

fn convert(
    key: &str,
    key_place: &Place,
    value: &Spanned<DeValue<'_>>,
    locate: Locate<'_>,
) -> Result<Item, Problem> {
    let place = locate(value.span());
    let unreadable =
        || place.problem(format!("the value of `{key}` is not a number that can be used"));
    let value = match value.get_ref() {
        DeValue::String(text) => Value::Text(text.to_string()),
        DeValue::Integer(integer) => {
            let (digits, radix) = (integer.as_str().to_owned(), integer.radix());
            Value::Integer {
                value: i128::from_str_radix(&digits, radix).map_err(|_| unreadable())?,
                radix,
                digits,
            }
        }
        DeValue::Float(float) => Value::Float(float.as_str().parse().map_err(|_| unreadable())?),
        DeValue::Boolean(flag) => Value::Flag(*flag),
        DeValue::Datetime(date) => Value::Text(date.to_string()),
        DeValue::Array(elements) => {
            // Every element gets a copy of the key, so a huge key must not be copied whole.
            let key = &key[..key.floor_char_boundary(64)];
            let elements = elements.iter().map(|element| convert(key, key_place, element, locate));
            Value::Array(elements.collect::<Result<_, _>>()?)
        }
        DeValue::Table(table) => Value::Table(convert_table(table, locate)?),
    };
    Ok(Item { key: key.to_owned(), key_place: key_place.clone(), value, place })
}

/// Applies `KEY=VALUE`, or removes the key if there is no value. A value that is not TOML is taken as a list without brackets, or as text.
fn apply(root: &mut Item, assignment: &str, place: &Place) -> Result<(), Problem> {
    let Some((path, text)) = assignment.split_once('=') else {
        return Err(place
            .problem("an override needs the form KEY=VALUE")
            .help("for example: --set stop.frame_errors=1000"));
    };
    let (text, list) = (text.trim(), format!("[{text}]"));
    let value = match DeValue::parse(text).or_else(|_| DeValue::parse(&list)) {
        Ok(value) => {
            convert(path.rsplit('.').next().unwrap_or(path), place, &value, &|_| place.clone())?
                .value
        }
        Err(_) => Value::Text(text.to_owned()),
    };
    let path = path.replace('[', ".").replace(']', "");
    let path: Vec<&str> = path.split('.').map(str::trim).collect();
    if path.len() > 5 {
        return Err(place.problem("no key is nested this deeply"));
    }
    assign(root, &path, (!text.is_empty()).then_some(&value), place)
}

fn assign(
    item: &mut Item,
    path: &[&str],
    value: Option<&Value>,
    place: &Place,
) -> Result<(), Problem> {
    let Some((&step, rest)) = path.split_first() else {
        let value = value.ok_or_else(|| place.problem("only a key can be removed"))?;
        (item.value, item.place, item.key_place) = (value.clone(), place.clone(), place.clone());
        return Ok(());
    };
    match &mut item.value {
        Value::Table(items) => {
            let key = step.to_lowercase();
            if value.is_none() && rest.is_empty() {
                items.retain(|item| item.key != key);
                return Ok(());
            }
            let index = items.iter().position(|item| item.key == key).unwrap_or_else(|| {
                let (key_place, place) = (place.clone(), place.clone());
                items.push(Item { key, key_place, value: Value::Table(Vec::new()), place });
                items.len() - 1
            });
            assign(&mut items[index], rest, value, place)
        }
        // `curve.KEY` is for every curve, and `curve.0.KEY` or `curve.LABEL.KEY` for one.
        Value::Array(curves) if item.key == "curve" => {
            let has_label = |curve: &Item| match &curve.value {
                Value::Table(items) => items.iter().any(|item| {
                    item.key == "label"
                        && matches!(&item.value, Value::Text(label) if label == step)
                }),
                _ => false,
            };
            let chosen = curves.iter().position(has_label).or(step.parse().ok());
            match chosen.and_then(|index| curves.get_mut(index)) {
                Some(curve) => assign(curve, rest, value, place),
                None if rest.is_empty() || step == "code" => {
                    curves.iter_mut().try_for_each(|curve| assign(curve, path, value, place))
                }
                None => Err(place.problem(format!("there is no curve {}", excerpt(step))).help(
                    "name a curve by the `label` that the file gives it, or by its number from 0",
                )),
            }
        }
        _ => {
            Err(place.problem(format!("`{}` is not a table, so it has no key `{step}`", item.key)))
        }
    }
}
