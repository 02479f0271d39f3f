//! Reads an access file. What it names is looked up later, against the vault.

use super::tree::{self, Node};
use super::{Problems, encoding, spelling};
use crate::domain::{Description, Email, GlobalRole, Name, Timestamp, WorkspaceRole};

/// The wanted state. Whatever is `None` is left as it is.
#[derive(Default)]
pub struct AccessFile {
    pub users: Vec<UserEntry>,
    pub teams: Vec<GroupEntry<(usize, Reference)>>,
    pub workspaces: Vec<GroupEntry<GrantEntry>>,
}

pub struct UserEntry {
    pub line: usize,
    pub email: Email,
    pub name: Option<Name>,
    pub role: Option<GlobalRole>,
    pub active: Option<bool>,
}

/// A team with its members and their lines, or a workspace with its grants.
pub struct GroupEntry<T> {
    pub line: usize,
    pub name: Name,
    pub description: Option<Option<String>>,
    pub entries: Option<Vec<T>>,
}

pub struct GrantEntry {
    pub line: usize,
    pub holder: Reference,
    /// `None` only where that is a problem, and then the holder is still worth checking.
    pub role: Option<WorkspaceRole>,
    pub expires: Option<Timestamp>,
}

pub enum Reference {
    /// By email.
    User(String),
    /// By name, or by ID where two have one name.
    Service(String),
    Team(String),
}

/// Reads as much as it can, so that the rest can be checked too.
pub fn read(text: &str) -> (AccessFile, Problems) {
    let (text, mut problems) = (encoding::normalize(text), Problems::by("line"));
    let root = tree::parse(&text).map_err(|(line, message)| problems.add(line, message));
    let file = root.ok().and_then(|root| file(&root, &mut problems));
    (file.unwrap_or_default(), problems)
}

fn file(root: &Node<'_>, problems: &mut Problems) -> Option<AccessFile> {
    let keys = ["version", "users", "teams", "workspaces"];
    let [version, users, teams, workspaces] = root.fields(keys, problems)?;
    if required(root, version, "version", problems).is_some_and(|version| version.trim() != "1") {
        problems.add(version.map_or(1, |node| node.line), "This server reads only `version: 1`.");
    }
    let team = |node: &Node<'_>, problems: &mut Problems| group(node, "members", member, problems);
    let place = |node: &Node<'_>, problems: &mut Problems| group(node, "grants", grant, problems);
    Some(AccessFile {
        users: each(users, "users", user, problems).unwrap_or_default(),
        teams: each(teams, "teams", team, problems).unwrap_or_default(),
        workspaces: each(workspaces, "workspaces", place, problems).unwrap_or_default(),
    })
}

type Read<T> = fn(&Node<'_>, &mut Problems) -> Option<T>;

fn each<T>(
    list: Option<&Node<'_>>,
    key: &str,
    read: Read<T>,
    problems: &mut Problems,
) -> Option<Vec<T>> {
    let nodes = list?.list(key, problems);
    Some(nodes.iter().filter_map(|node| read(node, problems)).collect())
}

fn optional<'a>(
    value: Option<&'a Node<'_>>,
    key: &str,
    problems: &mut Problems,
) -> Option<&'a str> {
    value.filter(|node| !node.is_null())?.text(key, problems)
}

fn required<'a>(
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
fn parsed<T>(
    value: Option<&Node<'_>>,
    key: &str,
    parse: fn(&str, usize, &mut Problems) -> Option<T>,
    problems: &mut Problems,
) -> Option<T> {
    parse(optional(value, key, problems)?, value?.line, problems)
}

fn name(text: &str, line: usize, problems: &mut Problems) -> Option<Name> {
    problems.check(line, Name::parse("name", text))
}

fn user(node: &Node<'_>, problems: &mut Problems) -> Option<UserEntry> {
    let [email, given, role, active] =
        node.fields(["email", "name", "role", "active"], problems)?;
    let name = parsed(given, "name", name, problems);
    let role = parsed(role, "role", spelling::global_role, problems);
    let active = parsed(active, "active", spelling::yes_or_no, problems);
    let typed = required(node, email, "email", problems)?;
    let line = email?.line;
    Some(UserEntry {
        line,
        email: problems.check(line, Email::parse_as_typed("email", typed))?,
        name,
        role,
        active,
    })
}

fn group<T>(
    node: &Node<'_>,
    key: &str,
    read: Read<T>,
    problems: &mut Problems,
) -> Option<GroupEntry<T>> {
    let [given, description, entries] = node.fields(["name", "description", key], problems)?;
    let entries = each(entries, key, read, problems);
    let description = description.and_then(|node| {
        let text = optional(Some(node), "description", problems);
        problems.check(node.line, Description::parse(text))
    });
    let typed = required(node, given, "name", problems)?;
    let line = given?.line;
    Some(GroupEntry { line, name: name(typed, line, problems)?, description, entries })
}

fn member(node: &Node<'_>, problems: &mut Problems) -> Option<(usize, Reference)> {
    if !node.is_map() {
        return Some((node.line, Reference::User(node.text("a member", problems)?.to_owned())));
    }
    let [user, service] = node.fields(["user", "service"], problems)?;
    reference(node, [user, service, None], "`user` or `service`", problems)
}

fn grant(node: &Node<'_>, problems: &mut Problems) -> Option<GrantEntry> {
    let keys = ["user", "service", "team", "role", "expires"];
    let [user, service, team, role, expires] = node.fields(keys, problems)?;
    let typed = required(node, role, "role", problems).zip(role);
    let role = typed.and_then(|(text, node)| spelling::workspace_role(text, node.line, problems));
    let expires = parsed(expires, "expires", spelling::instant, problems);
    let (line, holder) =
        reference(node, [user, service, team], "`user`, `team` or `service`", problems)?;
    Some(GrantEntry { line, holder, role, expires })
}

fn reference(
    map: &Node<'_>,
    named: [Option<&Node<'_>>; 3],
    choices: &str,
    problems: &mut Problems,
) -> Option<(usize, Reference)> {
    let (node, key, kind): (_, _, fn(String) -> Reference) = match named {
        [Some(node), None, None] => (node, "user", Reference::User),
        [None, Some(node), None] => (node, "service", Reference::Service),
        [None, None, Some(node)] => (node, "team", Reference::Team),
        _ => {
            problems.add(map.line, format!("Give exactly one of {choices}."));
            return None;
        }
    };
    Some((node.line, kind(node.text(key, problems)?.to_owned())))
}
