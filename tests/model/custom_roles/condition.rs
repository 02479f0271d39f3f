//! A small family of conditions, each with its text in CEL and its meaning.

use std::fmt;

use fastrand::Rng;
use serde_json::{Map, Value, json};

const OBJECTS: [&str; 4] =
    ["subject.properties", "resource.properties", "action.properties", "context"];
const MEMBERS: [&str; 2] = ["a", "b"];
const NAMES: [&str; 4] = ["subject.key", "subject.key", "subject.email", "resource.id"];

#[derive(Clone, Debug)]
pub enum Condition {
    Member(String),
    Literal(Value),
    Has(String),
    Not(Box<Self>),
    Binary(Box<Self>, &'static str, Box<Self>),
}

/// Few, so that they are often equal, and of every type.
fn value(rng: &mut Rng) -> Value {
    let values = [json!("17"), json!("u-1"), json!(17), json!(17.0), json!(5.5), json!(true)];
    rng.choice(values).unwrap()
}

/// Each member may be there, null or absent.
pub fn properties(rng: &mut Rng) -> Map<String, Value> {
    let member = |name: &str| match rng.u8(..8) {
        0 => None,
        1 => Some((name.to_owned(), Value::Null)),
        _ => Some((name.to_owned(), value(rng))),
    };
    MEMBERS.into_iter().filter_map(member).collect()
}

fn path(rng: &mut Rng) -> String {
    // Stored properties have more ways to go wrong.
    let among = if rng.bool() { 2 } else { OBJECTS.len() };
    format!("{}.{}", OBJECTS[rng.usize(..among)], rng.choice(MEMBERS).unwrap())
}

impl Condition {
    pub fn at_random(rng: &mut Rng, depth: u8) -> Self {
        let binary = |left, sign, right| Self::Binary(Box::new(left), sign, Box::new(right));
        let (member, sign) = (Self::Member(path(rng)), if rng.bool() { "==" } else { "!=" });
        match rng.u8(..if depth == 0 { 7 } else { 12 }) {
            0 => member,
            1 => Self::Has(path(rng)),
            2 => binary(member, "<", Self::Literal(json!(10))),
            3 => binary(member, sign, Self::Literal(value(rng))),
            4 => binary(member, sign, Self::Member(path(rng))),
            5 | 6 => binary(member, sign, Self::Member(rng.choice(NAMES).unwrap().to_owned())),
            7 => Self::Not(Box::new(Self::at_random(rng, depth - 1))),
            kind => binary(
                Self::at_random(rng, depth - 1),
                if kind < 10 { "&&" } else { "||" },
                Self::at_random(rng, depth - 1),
            ),
        }
    }

    /// `facts` has `subject`, `resource`, `action` and `context`. An error is its kind.
    pub fn truth(&self, facts: &Value) -> Result<bool, &'static str> {
        self.value(facts)?.as_bool().ok_or("a result that is not a boolean")
    }

    fn value(&self, facts: &Value) -> Result<Value, &'static str> {
        let read = |path: &str| {
            let found = path.split('.').fold(facts, |object, name| &object[name]);
            Some(found.clone()).filter(|value| !value.is_null()).ok_or("a missing member")
        };
        Ok(json!(match self {
            Self::Member(path) => return read(path),
            Self::Literal(value) => return Ok(value.clone()),
            Self::Has(path) => read(path).is_ok(),
            Self::Not(inner) => !inner.truth(facts)?,
            // In CEL, a side that settles the result does so even if the other fails.
            Self::Binary(left, sign @ ("&&" | "||"), right) => {
                let (sides, settles) = ([left.truth(facts), right.truth(facts)], *sign == "||");
                if sides.contains(&Ok(settles)) { settles } else { sides[0].and(sides[1])? }
            }
            Self::Binary(left, sign, right) => {
                let order = match (left.value(facts)?, right.value(facts)?) {
                    (Value::Number(a), Value::Number(b)) => {
                        a.as_f64().partial_cmp(&b.as_f64()).unwrap()
                    }
                    (Value::String(a), Value::String(b)) => a.cmp(&b),
                    (Value::Bool(a), Value::Bool(b)) => a.cmp(&b),
                    _ => return Err("mixed types"),
                };
                match *sign {
                    "==" => order.is_eq(),
                    "!=" => order.is_ne(),
                    _ => order.is_lt(),
                }
            }
        }))
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Member(path) => f.write_str(path),
            Self::Literal(value) => write!(f, "{value}"),
            Self::Has(path) => write!(f, "has({path})"),
            Self::Not(inner) => write!(f, "!({inner})"),
            Self::Binary(left, sign, right) => write!(f, "({left} {sign} {right})"),
        }
    }
}
