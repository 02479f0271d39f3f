//! YAML, and so JSON, as a tree whose nodes know their lines. A scalar stays text unless
//! JSON is asked for, so a team named `No` or `007` keeps its name.

use std::borrow::Cow;
use std::collections::HashMap;
use std::rc::Rc;

use serde_json::{Map, Value};
use serde_saphyr::granit_parser::{Event, Parser};

use super::Problems;
use super::spelling::letters_and_digits;

const MAX_DEPTH: usize = 16;
/// A vault of 100,000 users has about two million.
const MAX_NODES: usize = 8_000_000;
/// How much text aliases may add, counting a node as 16 bytes.
const MAX_ALIASED_BYTES: usize = 32 << 20;

#[derive(Clone)]
pub struct Node<'a> {
    pub line: usize,
    shape: Shape<'a>,
    /// Whether a tag such as `!urgent` stood before it.
    tagged: bool,
}

#[derive(Clone)]
enum Shape<'a> {
    Null,
    /// With whether it has no quotes, and so may be a number or a boolean.
    Text(Cow<'a, str>, bool),
    List(Rc<[Node<'a>]>),
    /// Keys and values in turn.
    Map(Rc<[Node<'a>]>),
}

/// A list or a map that has begun.
struct Open<'a> {
    line: usize,
    anchor: usize,
    children: Vec<Node<'a>>,
    weight: usize,
}

/// The error is a line and what is wrong there.
pub fn parse(text: &str) -> Result<Node<'_>, (usize, String)> {
    let begin = |line, anchor| Open { line, anchor, children: Vec::new(), weight: 16 };
    let (mut current, mut outer) = (begin(1, 0), Vec::new());
    let (mut anchors, mut aliased) = (HashMap::<usize, (Node<'_>, usize)>::new(), 0);
    for (count, event) in Parser::new_from_str(text).enumerate() {
        let (event, span) = event.map_err(|error| {
            (error.marker().line(), format!("This is not YAML or JSON: {}.", error.info()))
        })?;
        let line = span.start.line();
        if count > MAX_NODES {
            return Err((line, format!("The file is over the limit of {MAX_NODES} values.")));
        }
        let (node, weight, anchor) = match event {
            Event::SequenceStart { anchor_id, .. } | Event::MappingStart { anchor_id, .. } => {
                outer.push(std::mem::replace(&mut current, begin(line, anchor_id)));
                if outer.len() > MAX_DEPTH {
                    return Err((line, format!("This is nested over the limit of {MAX_DEPTH}.")));
                }
                continue;
            }
            Event::SequenceEnd { .. } | Event::MappingEnd { .. } => {
                let Some(parent) = outer.pop() else { continue };
                let Open { line, anchor, children, weight } =
                    std::mem::replace(&mut current, parent);
                let is_map = matches!(event, Event::MappingEnd { .. });
                let shape = if is_map { Shape::Map } else { Shape::List }(children.into());
                (Node { line, shape, tagged: false }, weight, anchor)
            }
            Event::Scalar { value, style, anchor_id, tag, .. } => {
                let is_null = matches!(&*value, "" | "~" | "null" | "Null" | "NULL");
                let (weight, plain) = (16 + value.len(), style.is_plain());
                let shape = if plain && is_null { Shape::Null } else { Shape::Text(value, plain) };
                (Node { line, shape, tagged: tag.is_some() }, weight, anchor_id)
            }
            Event::Alias { anchor_id, .. } => {
                let unfinished = || (line, "An alias cannot be inside what it names.".to_owned());
                let (node, weight) = anchors.get(&anchor_id).ok_or_else(unfinished)?;
                aliased += weight;
                if aliased > MAX_ALIASED_BYTES {
                    return Err((
                        line,
                        "Aliases make the file over the limit of 32 MiB longer.".into(),
                    ));
                }
                (node.clone(), *weight, 0)
            }
            _ => continue,
        };
        if anchor != 0 {
            anchors.insert(anchor, (node.clone(), weight));
        }
        current.weight += weight;
        current.children.push(node);
    }
    let mut documents = current.children.into_iter().filter(|node| !node.is_null());
    match (documents.next(), documents.next()) {
        (Some(only), None) => Ok(only),
        (_, Some(second)) => {
            Err((second.line, "A second document begins here. Join the two.".into()))
        }
        (None, None) => Err((1, "The file is empty. It should begin with `version: 1`.".into())),
    }
}

impl<'a> Node<'a> {
    pub fn is_null(&self) -> bool {
        matches!(self.shape, Shape::Null)
    }

    pub fn is_tagged(&self) -> bool {
        self.tagged
    }

    pub fn is_map(&self) -> bool {
        matches!(self.shape, Shape::Map(_))
    }

    pub fn text(&self, what: &str, problems: &mut Problems) -> Option<&str> {
        if let Shape::Text(text, _) = &self.shape {
            return Some(text);
        }
        problems.add(self.line, format!("`{what}` must be one piece of text."));
        None
    }

    pub fn json(&self, problems: &mut Problems) -> Value {
        match &self.shape {
            Shape::Null => Value::Null,
            Shape::Text(text, false) => text.as_ref().into(),
            Shape::Text(text, true) => match text.as_ref() {
                "true" | "True" | "TRUE" => true.into(),
                "false" | "False" | "FALSE" => false.into(),
                text => text.parse().map_or_else(|_| text.into(), Value::Number),
            },
            Shape::List(items) => items.iter().map(|item| item.json(problems)).collect(),
            Shape::Map(entries) => {
                let mut members = Map::new();
                for entry in entries.chunks_exact(2) {
                    let Some(key) = entry[0].text("a key", problems) else { continue };
                    if members.insert(key.to_owned(), entry[1].json(problems)).is_some() {
                        problems.add(entry[0].line, format!("`{key}` is there twice."));
                    }
                }
                members.into()
            }
        }
    }

    /// A key with nothing after it is an empty list.
    pub fn list(&self, what: &str, problems: &mut Problems) -> &[Node<'a>] {
        match &self.shape {
            Shape::List(items) => return items,
            Shape::Null => {}
            _ => problems.add(self.line, format!("`{what}` must be a list.")),
        }
        &[]
    }

    /// The value of each of `keys`, which match in any letter case. Other keys are problems.
    pub fn fields<const N: usize>(
        &self,
        keys: [&str; N],
        problems: &mut Problems,
    ) -> Option<[Option<&Node<'a>>; N]> {
        let Shape::Map(entries) = &self.shape else {
            problems.add(self.line, format!("Expected a map with the keys {}.", keys.join(", ")));
            return None;
        };
        let mut values: [Option<&Node<'a>>; N] = [None; N];
        for entry in entries.chunks_exact(2) {
            let (line, value) = (entry[0].line, &entry[1]);
            let Some(key) = entry[0].text("a key", problems) else { continue };
            let find = |key: &str| keys.iter().position(|known| *known == key);
            let loosely = || {
                keys.iter().position(|known| letters_and_digits(known) == letters_and_digits(key))
            };
            match find(key).or_else(loosely) {
                None => problems.unknown(line, "key", key, keys),
                Some(place) => {
                    if let Some(first) = values[place].replace(value) {
                        problems.repeated(line, format_args!("`{key}`"), first.line);
                    }
                }
            }
        }
        Some(values)
    }
}
