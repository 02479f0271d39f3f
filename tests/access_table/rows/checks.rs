//! Questions about access.

use super::*;

use crate::matrix::Duty::Decide;
use crate::matrix::Level::{Resource, Vault, Workspace};

const YES: &str = r#""allowed":true"#;
pub const ABOUT_OTHERS: Need = Any(&[Global(ManageUsers), Duty(Decide), In(ManageAccess)]);
pub const ABOUT_ANYTHING: Need = Any(&[Global(ManageUsers), Duty(Decide)]);

/// Asks about `invoice:view`.
fn defined(variant: &'static str, need: Need, input: &str) -> Row {
    let rest = format!(r#"(input: {{action: "invoice:view", {input}}}) {{ allowed reason }}"#);
    Row::query("check", need, &rest).variant(variant).shows(YES)
}

fn defined_rows() -> Vec<Row> {
    let own = format!("resource: {INVOICE}");
    let others = format!("user: $other, {own}");
    let placed = r#"resource: {type: "invoice", id: "new", properties: {workspace: $workspace}}"#;
    let unplaced = r#"resource: {type: "invoice", id: "new"}"#;
    vec![
        defined(
            "oneself, defined, in the workspace",
            ToSee(&ViewsInvoices(Workspace)),
            "workspace: $workspace",
        ),
        defined("oneself, on the invoice", ToSee(&ViewsInvoices(Resource)), &own),
        defined("oneself, unregistered", ToSee(&ViewsInvoices(Vault)), unplaced),
        defined(
            "oneself, unregistered, in the workspace",
            ToSee(&ViewsInvoices(Workspace)),
            placed,
        ),
        defined(
            "another, defined, in the workspace",
            ABOUT_OTHERS,
            "user: $other, workspace: $workspace",
        ),
        defined("another, on the invoice", ABOUT_OTHERS, &others),
        defined(
            "another, unregistered",
            ABOUT_ANYTHING,
            &format!("user: $other, workspace: $workspace, {unplaced}"),
        ),
        defined(
            "another, with properties",
            ABOUT_ANYTHING,
            &format!("{others}, subjectProperties: {{desk: 7}}"),
        ),
        defined(
            "another, with a context",
            ABOUT_ANYTHING,
            &format!("{others}, context: {{hour: 9}}"),
        ),
    ]
}

pub fn rows() -> Vec<Row> {
    let built_in = vec![
        Row::query("check", ToSee(&In(ViewWorkflows)), "(input: {workspace: $workspace, permission: VIEW_WORKFLOWS}) { allowed reason }").variant("oneself").shows(YES),
        Row::query("check", ABOUT_OTHERS, "(input: {user: $other, workspace: $workspace, permission: VIEW_RUNS}) { allowed reason }").variant("another, in the workspace").shows(YES),
        Row::query("check", ABOUT_OTHERS, "(input: {user: $stranger, workspace: $workspace, permission: VIEW_RUNS}) { reason }").variant("a user with no role").given(&[STRANGER]).shows("no role"),
        Row::query("check", ABOUT_ANYTHING, "(input: {user: $other, permission: MANAGE_OWN_TOKENS}) { allowed reason }").variant("another, globally").shows(YES),
        Row::query("checks", ToSee(&In(ExecuteWorkflows)), "(inputs: [{workspace: $workspace, permission: EXECUTE_WORKFLOWS}]) { allowed reason }").variant("oneself").shows(YES),
        Row::query("checks", ABOUT_OTHERS, "(inputs: [{user: $other, workspace: $workspace, permission: VIEW_RUNS}]) { allowed }").variant("another").shows(YES),
    ];
    joined([built_in, defined_rows()])
}
