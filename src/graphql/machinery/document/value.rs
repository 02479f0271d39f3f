//! One view of the library's two kinds of value: literals, which may hold variables, and constants.

use std::borrow::Cow;

use async_graphql::Name;
use async_graphql::indexmap::IndexMap;
use async_graphql_value::{ConstValue, Value};

/// A string counts as one more value for each stretch of this many bytes.
const BYTES_PER_VALUE: usize = 128;

pub enum Shape<'a, V> {
    Null,
    Variable(&'a Name),
    List(&'a [V]),
    Object(&'a IndexMap<Name, V>),
    Text(&'a str),
    Enum(&'a str),
    Other,
}

pub trait Input: Sized {
    fn shape(&self) -> Shape<'_, Self>;

    /// The value itself, unless it holds a variable.
    fn constant(&self) -> Option<Cow<'_, ConstValue>>;

    /// The values directly inside a list or an object.
    fn children(&self) -> impl Iterator<Item = &Self> {
        let (items, fields) = match self.shape() {
            Shape::List(items) => (items, None),
            Shape::Object(fields) => (&[][..], Some(fields.values())),
            _ => (&[][..], None),
        };
        items.iter().chain(fields.into_iter().flatten())
    }

    /// How many lists and objects lie inside each other.
    fn depth(&self) -> usize {
        match self.shape() {
            Shape::List(_) | Shape::Object(_) => {
                1 + self.children().map(Self::depth).max().unwrap_or(0)
            }
            _ => 0,
        }
    }

    /// The work of copying it, counted in values, given that of each variable in it.
    fn weight(&self, of_variable: &impl Fn(&Name) -> usize) -> usize {
        match self.shape() {
            Shape::Variable(name) => of_variable(name),
            Shape::Text(text) => 1 + text.len() / BYTES_PER_VALUE,
            _ => {
                self.children().fold(1, |sum, child| sum.saturating_add(child.weight(of_variable)))
            }
        }
    }
}

impl Input for Value {
    fn shape(&self) -> Shape<'_, Self> {
        match self {
            Self::Null => Shape::Null,
            Self::Variable(name) => Shape::Variable(name),
            Self::List(items) => Shape::List(items),
            Self::Object(fields) => Shape::Object(fields),
            Self::String(text) => Shape::Text(text),
            Self::Enum(name) => Shape::Enum(name),
            Self::Number(_) | Self::Boolean(_) | Self::Binary(_) => Shape::Other,
        }
    }

    fn constant(&self) -> Option<Cow<'_, ConstValue>> {
        self.clone().into_const().map(Cow::Owned)
    }
}

impl Input for ConstValue {
    fn shape(&self) -> Shape<'_, Self> {
        match self {
            Self::Null => Shape::Null,
            Self::Enum(name) => Shape::Enum(name),
            Self::String(text) => Shape::Text(text),
            Self::Object(fields) => Shape::Object(fields),
            Self::List(items) => Shape::List(items),
            _ => Shape::Other,
        }
    }

    fn constant(&self) -> Option<Cow<'_, ConstValue>> {
        Some(Cow::Borrowed(self))
    }
}
