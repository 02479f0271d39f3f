//! The `tests` of an access file: questions, with the answers that its result must give.

use super::values::{optional, parsed, properties, required};
use crate::domain::{Properties, ResourceKey};
use crate::formats::tree::Node;
use crate::formats::{Problems, spelling};

pub struct Expectation {
    pub line: usize,
    pub name: Option<String>,
    /// By email, key or ID.
    pub user: String,
    pub permission: String,
    pub workspace: Option<String>,
    pub resource: Option<(ResourceKey, Option<Properties>)>,
    pub context: Option<Properties>,
    pub allowed: bool,
}

pub(super) fn expectation(node: &Node<'_>, problems: &mut Problems) -> Option<Expectation> {
    let keys = ["name", "user", "permission", "workspace", "resource", "context", "allowed"];
    let [name, user, permission, workspace, thing, context, allowed] =
        node.fields(keys, problems)?;
    let (name, workspace) =
        (optional(name, "name", problems), optional(workspace, "workspace", problems));
    let (user, permission) = (
        required(node, user, "user", problems),
        required(node, permission, "permission", problems),
    );
    let resource = thing.map(|thing| resource(thing, problems));
    let context = properties(context, problems).flatten();
    required(node, allowed, "allowed", problems)?;
    Some(Expectation {
        line: node.line,
        allowed: parsed(allowed, "allowed", spelling::yes_or_no, problems)?,
        name: name.map(str::to_owned),
        user: user?.to_owned(),
        permission: permission?.to_owned(),
        workspace: workspace.map(str::to_owned),
        resource: resource.map_or(Some(None), |read| read.map(Some))?,
        context,
    })
}

fn resource(node: &Node<'_>, problems: &mut Problems) -> Option<(ResourceKey, Option<Properties>)> {
    let [kind, id, supplied] = node.fields(["type", "id", "properties"], problems)?;
    let supplied = properties(supplied, problems).flatten();
    let (kind, id) = (required(node, kind, "type", problems), required(node, id, "id", problems));
    Some((problems.check(node.line, ResourceKey::parse(kind?, id?))?, supplied))
}
