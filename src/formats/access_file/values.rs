//! Reads single values of an access file, and notes what is wrong with them.

use crate::domain::{Description, Name, Properties};
use crate::formats::Problems;
use crate::formats::tree::Node;

pub(super) fn each<T>(
    list: Option<&Node<'_>>,
    key: &str,
    read: impl Fn(&Node<'_>, &mut Problems) -> Option<T>,
    problems: &mut Problems,
) -> Option<Vec<T>> {
    let nodes = list?.list(key, problems);
    Some(nodes.iter().filter_map(|node| read(node, problems)).collect())
}

pub(super) fn optional<'a>(
    value: Option<&'a Node<'_>>,
    key: &str,
    problems: &mut Problems,
) -> Option<&'a str> {
    value.filter(|node| !node.is_null())?.text(key, problems)
}

pub(super) fn required<'a>(
    map: &Node<'_>,
    value: Option<&'a Node<'_>>,
    key: &str,
    problems: &mut Problems,
) -> Option<&'a str> {
    if value.is_none_or(Node::is_null) {
        problems.add(map.line, format!("`{key}` is missing."));
    }
    optional(value, key, problems)
}

/// An optional value, read by `parse` with its line.
pub(super) fn parsed<T>(
    value: Option<&Node<'_>>,
    key: &str,
    parse: fn(&str, usize, &mut Problems) -> Option<T>,
    problems: &mut Problems,
) -> Option<T> {
    parse(optional(value, key, problems)?, value?.line, problems)
}

pub(super) fn name(text: &str, line: usize, problems: &mut Problems) -> Option<Name> {
    problems.check(line, Name::parse("name", text))
}

/// A key that is absent leaves the value alone, and one with nothing after it clears it.
pub(super) type Patch<T> = Option<Option<T>>;

pub(super) fn description(value: Option<&Node<'_>>, problems: &mut Problems) -> Patch<String> {
    let text = optional(value, "description", problems);
    problems.check(value?.line, Description::parse(text))
}

pub(super) fn properties(value: Option<&Node<'_>>, problems: &mut Problems) -> Patch<Properties> {
    let json = value?.json(problems);
    problems.check(value?.line, Properties::parse(json))
}

/// A text with its line.
pub(super) fn located(
    node: &Node<'_>,
    what: &str,
    problems: &mut Problems,
) -> Option<(usize, String)> {
    Some((node.line, node.text(what, problems)?.to_owned()))
}
