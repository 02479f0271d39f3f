//! Strict comparison: values of different kinds are neither equal nor unequal.

use std::cmp::Ordering;

use super::budget::Budget;
use super::json::{MAX_DEPTH, TOO_DEEP};
use super::unmet::{Fault, Outcome, settle};
use super::value::Value;

/// A member that is missing on one side must not make `!=` true.
const UNLIKE: Fault<'static> = Fault::Error("it compares maps with different members");

pub(super) fn equal<'a>(a: &Value<'a>, b: &Value<'a>, budget: &mut Budget) -> Outcome<'a, bool> {
    equal_at(a, b, 0, budget)
}

/// Maps, and lists of one length, compare as the `&&` of their parts.
fn equal_at<'a>(a: &Value<'a>, b: &Value<'a>, depth: u8, budget: &mut Budget) -> Outcome<'a, bool> {
    budget.spend(1)?;
    if depth > MAX_DEPTH {
        return Err(TOO_DEEP);
    }
    match (a, b) {
        (Value::List(a), Value::List(b)) => {
            let items = a.iter().zip(b.iter()).map(|(a, b)| equal_at(a, b, depth + 1, budget));
            Ok(a.len() == b.len() && settle(false, items)?)
        }
        (Value::Map(ours), Value::Map(theirs)) => {
            let members = ours.iter().map(|ours| {
                budget.spend(2)?;
                let theirs = b.member(&Value::Text(ours.key.clone()), budget)?.ok_or(UNLIKE)?;
                equal_at(ours.value(budget)?, theirs.value(budget)?, depth + 1, budget)
            });
            let rest = if ours.len() == theirs.len() { Ok(true) } else { Err(UNLIKE) };
            settle(false, members.chain([rest]))
        }
        _ => order(a, b, budget).map(Ordering::is_eq),
    }
}

/// `item in collection`, which for a list is the `||` of the comparisons with its items.
pub(super) fn is_in<'a>(
    item: &Value<'a>,
    collection: &Value<'a>,
    budget: &mut Budget,
) -> Outcome<'a, bool> {
    match collection {
        Value::List(items) => settle(true, items.iter().map(|other| equal(item, other, budget))),
        Value::Map(_) => Ok(collection.member(item, budget)?.is_some()),
        _ => Err(collection.is_not("a list or a map")),
    }
}

pub(super) fn order<'a>(
    a: &Value<'a>,
    b: &Value<'a>,
    budget: &mut Budget,
) -> Outcome<'a, Ordering> {
    let order = match (a, b) {
        (Value::Bool(a), Value::Bool(b)) => Some(a.cmp(b)),
        (Value::Text(a), Value::Text(b)) => {
            budget.spend_bytes(a.len().min(b.len()))?;
            Some(str::cmp(a, b))
        }
        (Value::Double(a), Value::Double(b)) => a.partial_cmp(b),
        (Value::Double(a), _) => b.as_integer().and_then(|b| mixed(b, *a)).map(Ordering::reverse),
        (_, Value::Double(b)) => a.as_integer().and_then(|a| mixed(a, *b)),
        _ => a.as_integer().zip(b.as_integer()).map(|(a, b)| a.cmp(&b)),
    };
    order.ok_or(Fault::Mismatch(a.kind(), b.kind()))
}

/// Exact, also for an integer that no double can hold.
fn mixed(integer: i128, double: f64) -> Option<Ordering> {
    Some(integer.cmp(&(double as i128)).then(0.0.partial_cmp(&double.fract())?))
}
