//! Registered resources.

use super::*;

use crate::access_table::run::Outcome;
use crate::matrix::Duty::{Decide, Register};

const SEES: Need =
    ToSee(&Any(&[In(ManageAccess), Global(ManageUsers), Duty(Decide), Duty(Register)]));
const REGISTERED: Step = Admin(
    r#"mutation { registerResources(input: {
        resources: [{type: "invoice", id: $invoice, workspace: $workspace}]
    }) { changeCount } }"#,
);

fn resource(need: Need, selection: &str) -> Row {
    Row::query("resource", need, &format!(r#"(type: "invoice", id: $invoice) {{ {selection} }}"#))
}

pub fn rows() -> Vec<Row> {
    let grants = resource(All(&[SEES, Openly(&In(ManageAccess))]), "grants { nodes { id } }");
    let again = |more: &str| {
        let item = format!(r#"type: "invoice", id: $invoice, workspace: $workspace {more}"#);
        write("registerResources", REGISTERS, &format!("resources: [{{{item}}}]"))
    };
    let unregister = format!("(input: {{resources: [{INVOICE}]}}) {{ changeCount }}");
    vec![
        resource(SEES, "workspaceId"),
        Row { operation: "Resource.grants".to_owned(), ..grants },
        Row::field(
            "Workspace.resources",
            "$workspace",
            In(ManageAccess),
            "{ nodes { resourceId } }",
        )
        .shows("$invoice"),
        write("registerResources", REGISTERS, NEW_INVOICE),
        again("").variant("as it is already").routine(),
        again("properties: {note: $new_name}").variant("with new properties"),
        // Last, since the invoice's grants go with it.
        Row::mutation("unregisterResources", REGISTERS, &unregister)
            .given(&[REGISTERED])
            .shows(r#""changeCount":1"#)
            .for_another_vault(Outcome::Empty),
    ]
}
