//! The operators and functions that evaluate all of their arguments.

use std::rc::Rc;

use super::budget::Budget;
use super::compare::{equal, is_in, order};
use super::program::{Arithmetic, Binary, Unary};
use super::unmet::{Fault, Outcome};
use super::value::{OUT_OF_RANGE, Value};

const NOT_A_NUMBER: Fault<'static> = Fault::Error("it converts text that is not such a number");

pub(super) fn unary<'a>(
    function: Unary,
    value: Value<'a>,
    budget: &mut Budget,
) -> Outcome<'a, Value<'a>> {
    if let Value::Text(text) = &value {
        budget.spend_bytes(text.len())?;
    }
    match (function, &value) {
        (Unary::Not, _) => Ok(Value::Bool(!value.as_bool()?)),
        (Unary::Negate, _) => arithmetic(Arithmetic::Subtract, &Value::Int(0), &value),
        (Unary::Size, Value::Text(text)) => int(text.chars().count()),
        (Unary::Size, Value::List(items)) => int(items.len()),
        (Unary::Size, Value::Map(members)) => int(members.len()),
        (Unary::Size, _) => Err(value.is_not("text, a list or a map")),
        (Unary::Int, _) => int(truncate(&value)?),
        (Unary::Uint, _) => uint(truncate(&value)?),
        (Unary::Double, Value::Text(text)) => {
            Value::double(text.parse().map_err(|_| NOT_A_NUMBER)?)
        }
        (Unary::Double, _) => Value::double(value.as_double()?),
        (Unary::String, _) => {
            let text = match value {
                Value::Text(_) => return Ok(value),
                Value::Bool(value) => value.to_string(),
                Value::Int(number) => number.to_string(),
                Value::Uint(number) => number.to_string(),
                Value::Double(number) => number.to_string(),
                _ => return Err(value.is_not("text, a number or a boolean")),
            };
            budget.spend(1 + text.len() / 8)?;
            Ok(Value::owned(text))
        }
    }
}

pub(super) fn binary<'a>(
    function: Binary,
    a: &Value<'a>,
    b: &Value<'a>,
    budget: &mut Budget,
) -> Outcome<'a, Value<'a>> {
    let mut texts = |test: fn(&str, &str) -> bool| -> Outcome<'a, bool> {
        let (a, b) = (a.as_text()?, b.as_text()?);
        budget.spend_bytes(a.len() + b.len())?;
        Ok(test(a, b))
    };
    Ok(Value::Bool(match function {
        Binary::StartsWith => texts(|a, b| a.starts_with(b))?,
        Binary::EndsWith => texts(|a, b| a.ends_with(b))?,
        Binary::Contains => texts(|a, b| a.contains(b))?,
        Binary::Equal => equal(a, b, budget)?,
        Binary::NotEqual => !equal(a, b, budget)?,
        Binary::Less => order(a, b, budget)?.is_lt(),
        Binary::LessOrEqual => order(a, b, budget)?.is_le(),
        Binary::Greater => order(a, b, budget)?.is_gt(),
        Binary::GreaterOrEqual => order(a, b, budget)?.is_ge(),
        Binary::In => is_in(a, b, budget)?,
        Binary::Has => a.member(b, budget)?.is_some(),
        Binary::Arithmetic(Arithmetic::Add) => return add(a, b, budget),
        Binary::Arithmetic(operator) => return arithmetic(operator, a, b),
    }))
}

/// The member or item, unless it is absent or null.
pub(super) fn index<'a>(
    collection: &Value<'a>,
    key: &Value<'a>,
    budget: &mut Budget,
) -> Outcome<'a, Option<Value<'a>>> {
    let found = match (collection, key) {
        (Value::List(items), Value::Int(_) | Value::Uint(_)) => {
            key.as_integer().and_then(|at| items.get(usize::try_from(at).ok()?))
        }
        (Value::List(_), _) => return Err(Fault::Error("it indexes a list without an integer")),
        _ => collection.member(key, budget)?.map(|member| member.value(budget)).transpose()?,
    };
    Ok(found.filter(|value| !matches!(value, Value::Null)).cloned())
}

fn add<'a>(a: &Value<'a>, b: &Value<'a>, budget: &mut Budget) -> Outcome<'a, Value<'a>> {
    match (a, b) {
        (Value::Text(a), _) => {
            let b = b.as_text()?;
            budget.spend_bytes(a.len() + b.len())?;
            Ok(Value::owned([&**a, &**b].concat()))
        }
        (Value::List(a), Value::List(b)) => {
            budget.spend(a.len() + b.len())?;
            Ok(Value::List(Rc::new([&a[..], &b[..]].concat())))
        }
        (Value::List(_), _) => Err(b.is_not("a list")),
        _ => arithmetic(Arithmetic::Add, a, b),
    }
}

/// Kinds of number may be mixed, since an author cannot know if JSON will say 5 or 5.0.
fn arithmetic<'a>(operator: Arithmetic, a: &Value<'a>, b: &Value<'a>) -> Outcome<'a, Value<'a>> {
    let (x, y) = (a.as_double()?, b.as_double()?);
    if matches!(operator, Arithmetic::Divide | Arithmetic::Remainder) && y == 0.0 {
        return Err(Fault::Error("it divides by zero"));
    }
    let Some((m, n)) = a.as_integer().zip(b.as_integer()) else {
        return Value::double(match operator {
            Arithmetic::Add => x + y,
            Arithmetic::Subtract => x - y,
            Arithmetic::Multiply => x * y,
            Arithmetic::Divide => x / y,
            Arithmetic::Remainder => x % y,
        });
    };
    let result = match operator {
        Arithmetic::Add => m.checked_add(n),
        Arithmetic::Subtract => m.checked_sub(n),
        Arithmetic::Multiply => m.checked_mul(n),
        Arithmetic::Divide => m.checked_div(n),
        Arithmetic::Remainder => m.checked_rem(n),
    };
    let result = result.ok_or(OUT_OF_RANGE)?;
    if let (Value::Uint(_), Value::Uint(_)) = (a, b) { uint(result) } else { int(result) }
}

fn truncate(value: &Value<'_>) -> Outcome<'static, i128> {
    match value {
        Value::Text(text) => text.parse().map_err(|_| NOT_A_NUMBER),
        Value::Double(number) => Ok(*number as i128),
        _ => value.as_integer().ok_or(value.is_not("a number or text")),
    }
}

fn int<'a>(number: impl TryInto<i64>) -> Outcome<'a, Value<'a>> {
    number.try_into().map(Value::Int).map_err(|_| OUT_OF_RANGE)
}

fn uint<'a>(number: i128) -> Outcome<'a, Value<'a>> {
    number.try_into().map(Value::Uint).map_err(|_| OUT_OF_RANGE)
}
