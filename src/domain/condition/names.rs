//! The names that a condition may use.

use cel::common::ast::operators as op;

use super::program::{Arithmetic, Binary, Fact, Unary};

pub(super) const VARIABLES: [&str; 4] = ["subject", "resource", "action", "context"];

/// The members of a variable that has a fixed set of them.
pub(super) fn members(variable: &str) -> Option<&'static [(&'static str, Fact)]> {
    Some(match variable {
        "subject" => &[
            ("id", Fact::SubjectId),
            ("key", Fact::SubjectKey),
            ("email", Fact::SubjectEmail),
            ("properties", Fact::SubjectProperties),
        ],
        "resource" => &[
            ("type", Fact::ResourceType),
            ("id", Fact::ResourceId),
            ("properties", Fact::ResourceProperties),
        ],
        "action" => &[("properties", Fact::ActionProperties)],
        _ => return None,
    })
}

/// Each function and macro, and how it is called.
pub(super) const FUNCTIONS: [(&str, &str); 15] = [
    ("has", "has(map.member)"),
    ("size", "size(value)"),
    ("int", "int(value)"),
    ("uint", "uint(value)"),
    ("double", "double(value)"),
    ("string", "string(value)"),
    ("startsWith", "text.startsWith(prefix)"),
    ("endsWith", "text.endsWith(suffix)"),
    ("contains", "text.contains(part)"),
    ("matches", "text.matches('pattern')"),
    ("all", "list.all(x, test)"),
    ("exists", "list.exists(x, test)"),
    ("exists_one", "list.exists_one(x, test)"),
    ("filter", "list.filter(x, test)"),
    ("map", "list.map(x, value)"),
];

/// `method` says if the first argument stands before the name, as in `a.size()`.
pub(super) fn unary(name: &str, method: bool) -> Option<Unary> {
    Some(match (name, method) {
        (op::LOGICAL_NOT, _) => Unary::Not,
        (op::NEGATE, _) => Unary::Negate,
        ("size", _) => Unary::Size,
        ("int", false) => Unary::Int,
        ("uint", false) => Unary::Uint,
        ("double", false) => Unary::Double,
        ("string", false) => Unary::String,
        _ => return None,
    })
}

pub(super) fn binary(name: &str, method: bool) -> Option<Binary> {
    Some(match name {
        op::EQUALS => Binary::Equal,
        op::NOT_EQUALS => Binary::NotEqual,
        op::LESS => Binary::Less,
        op::LESS_EQUALS => Binary::LessOrEqual,
        op::GREATER => Binary::Greater,
        op::GREATER_EQUALS => Binary::GreaterOrEqual,
        op::IN => Binary::In,
        op::ADD => Binary::Arithmetic(Arithmetic::Add),
        op::SUBSTRACT => Binary::Arithmetic(Arithmetic::Subtract),
        op::MULTIPLY => Binary::Arithmetic(Arithmetic::Multiply),
        op::DIVIDE => Binary::Arithmetic(Arithmetic::Divide),
        op::MODULO => Binary::Arithmetic(Arithmetic::Remainder),
        "startsWith" if method => Binary::StartsWith,
        "endsWith" if method => Binary::EndsWith,
        "contains" if method => Binary::Contains,
        _ => return None,
    })
}

/// Advice for the unknown name `typed`: its near miss, or else all that is known.
pub(super) fn suggest<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<_> = known.into_iter().collect();
    let nearest = known.iter().map(|name| (distance(typed, name), name)).min();
    match nearest {
        Some((edits, name)) if edits <= 2 && edits * 2 < name.len() => format!("try `{name}`"),
        _ => format!("use `{}`", known.join("`, `")),
    }
}

/// The Levenshtein distance, without letter case.
fn distance(a: &str, b: &str) -> usize {
    let mut row: Vec<usize> = (0..=b.len()).collect();
    for (i, x) in a.bytes().enumerate() {
        let mut diagonal = std::mem::replace(&mut row[0], i + 1);
        for (j, y) in b.bytes().enumerate() {
            let replaced = diagonal + usize::from(!x.eq_ignore_ascii_case(&y));
            diagonal = row[j + 1];
            row[j + 1] = replaced.min(diagonal + 1).min(row[j] + 1);
        }
    }
    row[b.len()]
}
