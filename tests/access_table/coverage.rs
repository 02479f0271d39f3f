//! Nothing in the schema escapes the table.

use serde_json::Value;
use strum::IntoEnumIterator;

use super::cast::Caller;
use super::need::Need;
use super::row::Row;
use super::rows;
use super::run::Outcome;
use super::standing::Credential;
use crate::matrix::{Duty, Permission};
use crate::support::{TestServer, text};

const SCHEMA: &str = "{ __schema { types {
    name
    enumValues { name }
    possibleTypes { name }
    fields(includeDeprecated: true) { name description type { name ofType { name } } }
} } }";

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

fn is_guarded(field: &Value) -> bool {
    let description = field["description"].as_str().unwrap_or_default();
    let rights = Permission::iter().map(|one| one.to_string());
    let mut rights = rights.chain(Duty::iter().map(|duty| format!("{duty} duty")));
    field["type"].to_string().contains("Connection\"")
        || (description.to_lowercase().contains("take")
            && rights.any(|right| description.contains(&right)))
}

/// The conditions that were seen to guard a row: it was allowed to a caller who meets one, and
/// refused to a caller of the vault who does not.
pub fn guards_seen(row: &Row, callers: &[Caller], outcomes: &[Outcome]) -> Vec<Need> {
    let seen = |part: &Need, met: bool, among: &[Outcome]| {
        callers.iter().map(|caller| &caller.standing).zip(outcomes).any(|(caller, outcome)| {
            let ours = !caller.foreign && caller.credential != Credential::Invalid;
            ours && part.judge(caller).is_ok() == met && among.contains(outcome)
        })
    };
    let refusals = [Outcome::Forbidden, Outcome::NotFound, Outcome::Empty];
    let guards =
        |part: &Need| seen(part, true, &[Outcome::Allowed]) && seen(part, false, &refusals);
    row.need.parts().into_iter().filter(guards).collect()
}

/// A fault for each permission and duty that is not among the guards.
pub fn idle_rights(guards: &[Need]) -> Vec<String> {
    let forms = |one| match one {
        Permission::AccessAllWorkspaces => vec![Need::EveryWorkspace],
        _ => vec![Need::Global(one), Need::In(one), Need::Somewhere(one)],
    };
    let rights =
        Permission::iter().map(forms).chain(Duty::iter().map(|duty| vec![Need::Duty(duty)]));
    let idle = rights.filter(|forms| !forms.iter().any(|form| guards.contains(form)));
    idle.map(|forms| format!("{} guards no operation", forms[0])).collect()
}

#[tokio::test]
async fn the_table_has_every_operation_guarded_field_node_type_and_permission() {
    let server = TestServer::empty(&[]).await;
    let schema = server.anonymous().query(SCHEMA).await.ok();
    let named = |name: &str| items(&schema["types"]).find(|kind| kind["name"] == name).unwrap();
    let rows = rows::all();

    let mut missing = Vec::new();
    for kind in items(&schema["types"]) {
        let root = ["Query", "Mutation", "Subscription"].iter().any(|name| kind["name"] == *name);
        for field in items(&kind["fields"]).filter(|field| root || is_guarded(field)) {
            let operation = format!("{}.{}", text(&kind["name"]), text(&field["name"]));
            if !rows.iter().any(|row| row.operation == operation) {
                missing.push(operation);
            }
        }
    }
    for kind in items(&named("Node")["possibleTypes"]) {
        if !rows.iter().any(|row| row.operation == "Query.node" && kind["name"] == row.variant) {
            missing.push(format!("Query.node with the variant {}", kind["name"]));
        }
    }
    assert!(missing.is_empty(), "add rows to tests/access_table/rows for {missing:#?}");

    for value in items(&named("Permission")["enumValues"]) {
        let known = Permission::iter().any(|one| value["name"] == one.to_string());
        assert!(known, "add {value} to tests/matrix.rs");
    }
    for value in items(&named("Duty")["enumValues"]) {
        let known = Duty::iter().any(|one| value["name"] == one.to_string());
        assert!(known, "add {value} to tests/matrix.rs");
    }
}
