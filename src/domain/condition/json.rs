//! Reads JSON one level at a time, so that what a condition does not read is only skipped.

use std::cell::OnceCell;
use std::fmt;
use std::rc::Rc;

use serde::de::{Deserialize, Deserializer, Error, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::budget::Budget;
use super::facts::Properties;
use super::unmet::{Fault, Outcome};
use super::value::{Content, Member, OUT_OF_RANGE, Text, Value};

/// How many levels of a value can be read or compared.
pub(super) const MAX_DEPTH: u8 = 32;
pub(super) const TOO_DEEP: Fault<'static> = Fault::Error("a value is nested too deeply");
const MALFORMED: Fault<'static> = Fault::Error("the properties are not a valid JSON object");

/// The stored and the supplied properties as one map.
pub(super) fn merge<'a>(properties: Properties<'a>, budget: &mut Budget) -> Outcome<'a, Value<'a>> {
    let mut entries = Vec::new();
    for text in [properties.stored, properties.supplied].into_iter().flatten() {
        if !text.trim_start().starts_with('{') {
            return Err(MALFORMED);
        }
        split(text, &mut entries, budget)?;
    }
    map(entries, 0, budget)
}

/// The text of one well-formed JSON value.
#[derive(Clone, Copy)]
pub(super) struct Unparsed<'a> {
    text: &'a str,
    depth: u8,
}

impl<'a> Unparsed<'a> {
    pub(super) fn parse(self, budget: &mut Budget) -> Outcome<'a, Value<'a>> {
        let Self { text, depth } = self;
        if text.starts_with(['{', '[']) {
            if depth >= MAX_DEPTH {
                return Err(TOO_DEEP);
            }
            let mut entries = Vec::new();
            split(text, &mut entries, budget)?;
            if text.starts_with('{') {
                return map(entries, depth, budget);
            }
            let items = entries.into_iter().map(|(_, text)| Self { text, depth: depth + 1 });
            let items = items.map(|item| item.parse(budget)).collect::<Result<_, _>>()?;
            return Ok(Value::List(Rc::new(items)));
        }
        budget.spend_bytes(text.len())?;
        match text {
            "null" => Ok(Value::Null),
            "true" => Ok(Value::Bool(true)),
            "false" => Ok(Value::Bool(false)),
            _ if text.starts_with('"') => {
                serde_json::from_str(text).map(Value::Text).map_err(|_| MALFORMED)
            }
            _ if text.contains(['.', 'e', 'E']) => {
                Value::double(text.parse().map_err(|_| MALFORMED)?)
            }
            // A longer integer is not rounded, or two different IDs could become equal.
            _ => (text.parse().map(Value::Int))
                .or_else(|_| text.parse().map(Value::Uint))
                .map_err(|_| OUT_OF_RANGE),
        }
    }
}

/// Keys and their unparsed values. The items of a list have empty keys.
type Entries<'a> = Vec<(Text<'a>, &'a str)>;

/// Of two entries with one key the later counts, and a null one is no member.
fn map<'a>(mut entries: Entries<'a>, depth: u8, budget: &mut Budget) -> Outcome<'a, Value<'a>> {
    // Sorting compares each key about log2(n) times.
    budget.spend(entries.len() * (entries.len().max(1).ilog2() as usize) / 4)?;
    entries.reverse();
    entries.sort_by(|a, b| str::cmp(&a.0, &b.0));
    entries.dedup_by(|a, b| *a.0 == *b.0);
    let members = entries.into_iter().filter(|(_, text)| *text != "null").map(|(key, text)| {
        Member { key, content: Content::Json(Unparsed { text, depth: depth + 1 }, OnceCell::new()) }
    });
    Ok(Value::Map(Rc::new(members.collect())))
}

/// Appends the entries of an object or list. `serde_json` skips their values without recursion.
fn split<'a>(text: &'a str, entries: &mut Entries<'a>, budget: &mut Budget) -> Outcome<'a, ()> {
    budget.spend(1)?;
    budget.spend_bytes(text.len())?;
    let mut reader = serde_json::Deserializer::from_str(text);
    let read = reader.deserialize_any(Splitter { entries, budget }).and_then(|()| reader.end());
    // The reader's error does not tell an empty budget from bad JSON.
    budget.spend(0)?;
    read.map_err(|_| MALFORMED)
}

struct Splitter<'a, 'b> {
    entries: &'b mut Entries<'a>,
    budget: &'b mut Budget,
}

impl<'a> Splitter<'a, '_> {
    fn push<E: Error>(&mut self, key: Text<'a>, value: &'a RawValue) -> Result<(), E> {
        self.budget.spend(1).map_err(|_| E::custom("out of steps"))?;
        self.entries.push((key, value.get()));
        Ok(())
    }
}

impl<'a> Visitor<'a> for Splitter<'a, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object or a list")
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut map: A) -> Result<(), A::Error> {
        while let Some((key, value)) = map.next_entry()? {
            self.push(key, value)?;
        }
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'a>>(mut self, mut list: A) -> Result<(), A::Error> {
        while let Some(item) = list.next_element()? {
            self.push(Text::Borrowed(""), item)?;
        }
        Ok(())
    }
}

impl<'a> Deserialize<'a> for Text<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_str(TextVisitor)
    }
}

struct TextVisitor;

impl<'a> Visitor<'a> for TextVisitor {
    type Value = Text<'a>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("text")
    }

    fn visit_borrowed_str<E>(self, text: &'a str) -> Result<Text<'a>, E> {
        Ok(Text::Borrowed(text))
    }

    fn visit_str<E>(self, text: &str) -> Result<Text<'a>, E> {
        Ok(Text::Shared(text.into()))
    }
}
