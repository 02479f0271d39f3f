//! The values that a condition computes with. They borrow from its source and from the facts.

use std::cell::OnceCell;
use std::ops::Deref;
use std::rc::Rc;

use super::budget::Budget;
use super::json::Unparsed;
use super::unmet::{Fault, Outcome};

#[derive(Clone)]
pub(super) enum Value<'a> {
    /// Occurs only as an item of a JSON list, and fits no operation.
    Null,
    Bool(bool),
    Int(i64),
    Uint(u64),
    /// Always finite, since NaN would be unequal to everything.
    Double(f64),
    Text(Text<'a>),
    List(Rc<Vec<Value<'a>>>),
    /// Sorted by key, with no key twice.
    Map(Rc<Vec<Member<'a>>>),
}

impl<'a> Value<'a> {
    pub(super) fn borrowed(text: &'a str) -> Self {
        Self::Text(Text::Borrowed(text))
    }

    pub(super) fn owned(text: String) -> Self {
        Self::Text(Text::Shared(text.into()))
    }

    pub(super) fn double(number: f64) -> Outcome<'static, Self> {
        if number.is_finite() { Ok(Self::Double(number)) } else { Err(OUT_OF_RANGE) }
    }

    pub(super) fn kind(&self) -> &'static str {
        match self {
            Self::Null => "null",
            Self::Bool(_) => "a boolean",
            Self::Int(_) | Self::Uint(_) | Self::Double(_) => "a number",
            Self::Text(_) => "text",
            Self::List(_) => "a list",
            Self::Map(_) => "a map",
        }
    }

    pub(super) fn is_not(&self, needed: &'static str) -> Fault<'static> {
        Fault::Kind(self.kind(), needed)
    }

    pub(super) fn as_bool(&self) -> Outcome<'static, bool> {
        if let Self::Bool(value) = self { Ok(*value) } else { Err(self.is_not("a boolean")) }
    }

    pub(super) fn as_text(&self) -> Outcome<'static, &Text<'a>> {
        if let Self::Text(text) = self { Ok(text) } else { Err(self.is_not("text")) }
    }

    pub(super) fn as_integer(&self) -> Option<i128> {
        match *self {
            Self::Int(number) => Some(number.into()),
            Self::Uint(number) => Some(number.into()),
            _ => None,
        }
    }

    pub(super) fn as_double(&self) -> Outcome<'static, f64> {
        match *self {
            Self::Int(number) => Ok(number as f64),
            Self::Uint(number) => Ok(number as f64),
            Self::Double(number) => Ok(number),
            _ => Err(self.is_not("a number")),
        }
    }

    pub(super) fn member(
        &self,
        key: &Self,
        budget: &mut Budget,
    ) -> Outcome<'a, Option<&Member<'a>>> {
        let Self::Map(members) = self else { return Err(self.is_not("a map")) };
        let key: &str = key.as_text()?;
        budget.spend_bytes(key.len())?;
        let found = members.binary_search_by(|member| (*member.key).cmp(key));
        Ok(found.ok().and_then(|at| members.get(at)))
    }
}

pub(super) const OUT_OF_RANGE: Fault<'static> = Fault::Error("a number is out of range");

#[derive(Clone)]
pub(super) enum Text<'a> {
    Borrowed(&'a str),
    Shared(Rc<str>),
}

impl Deref for Text<'_> {
    type Target = str;

    fn deref(&self) -> &str {
        match self {
            Self::Borrowed(text) => text,
            Self::Shared(text) => text,
        }
    }
}

pub(super) struct Member<'a> {
    pub(super) key: Text<'a>,
    pub(super) content: Content<'a>,
}

pub(super) enum Content<'a> {
    Ready(Value<'a>),
    /// Parsed when it is first read.
    Json(Unparsed<'a>, OnceCell<Value<'a>>),
}

impl<'a> Member<'a> {
    pub(super) fn value(&self, budget: &mut Budget) -> Outcome<'a, &Value<'a>> {
        match &self.content {
            Content::Ready(value) => Ok(value),
            Content::Json(json, parsed) => match parsed.get() {
                Some(value) => Ok(value),
                None => json.parse(budget).map(|value| parsed.get_or_init(|| value)),
            },
        }
    }
}
