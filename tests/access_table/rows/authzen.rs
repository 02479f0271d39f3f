//! Questions about access, on the AuthZEN routes.

use reqwest::Method;

use super::checks::{ABOUT_ANYTHING, ABOUT_OTHERS};
use super::*;
use crate::matrix::Level::{Resource, Workspace};

const YES: &str = r#""decision":true"#;

/// What is hidden gives a denial or no results, never a 404.
fn ask(path: &'static str, need: Need, body: &'static str) -> Row {
    Row { hides_as_not_found: false, ..Row::route(Method::POST, path, need, body) }
}

pub fn rows() -> Vec<Row> {
    joined([built_in_rows(), defined_rows()])
}

fn defined_rows() -> Vec<Row> {
    let own = r#"{"subject": {"type": "user", "id": $my_id}, "action": {"name": "invoice:view"},
        "resource": {"type": "invoice", "id": $invoice}, "context": {"explain": true}}"#;
    let others = r#"{"subject": {"type": "user", "id": $other}, "action": {"name": "invoice:view"},
        "resource": {"type": "invoice", "id": $invoice}, "context": {"explain": true}}"#;
    let supplied = r#"{"subject": {"type": "user", "id": $other}, "action": {"name": "invoice:view"},
        "resource": {"type": "invoice", "id": $invoice, "properties": {"total": 1}}}"#;
    let places = r#"{"subject": {"type": "user", "id": $my_id}, "action": {"name": "invoice:view"},
        "resource": {"type": "workspace"}}"#;
    let (views, evaluation) = (ToSee(&ViewsInvoices(Resource)), "/access/v1/evaluation");
    let (subject, action) = ("/access/v1/search/subject", "/access/v1/search/action");
    let resource = "/access/v1/search/resource";
    vec![
        ask(evaluation, views, own).variant("oneself, on the invoice").shows(YES),
        ask(evaluation, ABOUT_OTHERS, others).variant("another, on the invoice").shows(YES),
        ask(evaluation, ABOUT_ANYTHING, supplied).variant("another, with properties").shows(YES),
        ask(subject, ABOUT_OTHERS, others).variant("on the invoice").shows("$other"),
        ask(subject, ABOUT_ANYTHING, supplied).variant("with properties").shows("$other"),
        ask(resource, views, own).variant("one's own invoices").shows("$invoice"),
        ask(resource, ABOUT_ANYTHING, others).variant("another's invoices").shows("$invoice"),
        ask(resource, ToSee(&All(&[Enters, ViewsInvoices(Workspace)])), places)
            .variant("one's own workspaces, defined")
            .shows("$workspace"),
        ask(action, views, own).variant("oneself, on the invoice").shows("invoice:view"),
        ask(action, ABOUT_OTHERS, others).variant("another, on the invoice").shows("invoice:view"),
    ]
}

fn built_in_rows() -> Vec<Row> {
    let own = r#"{"subject": {"type": "user", "id": $my_id}, "action": {"name": "VIEW_WORKFLOWS"},
        "resource": {"type": "workspace", "id": $workspace}, "context": {"explain": true}}"#;
    let others = r#"{"subject": {"type": "user", "id": $other}, "action": {"name": "VIEW_RUNS"},
        "resource": {"type": "workspace", "id": $workspace}, "context": {"explain": true}}"#;
    let strangers = r#"{"subject": {"type": "user", "id": $stranger}, "action": {"name": "VIEW_RUNS"},
        "resource": {"type": "workspace", "id": $workspace}, "context": {"explain": true}}"#;
    let global = r#"{"subject": {"type": "user", "id": $other},
        "action": {"name": "MANAGE_OWN_TOKENS"}, "resource": {"type": "vault", "id": $my_vault}}"#;
    let batch = r#"{"action": {"name": "VIEW_RUNS"}, "resource": {"type": "workspace", "id": $workspace},
        "evaluations": [{"subject": {"type": "user", "id": $other}}]}"#;
    let who = r#"{"subject": {"type": "user"}, "action": {"name": "VIEW_RUNS"},
        "resource": {"type": "workspace", "id": $workspace}}"#;
    let sees = ToSee(&In(ViewWorkflows));
    vec![
        Row::route(Method::GET, "/.well-known/authzen-configuration", Anyone, ""),
        ask("/access/v1/evaluation", sees, own).variant("oneself").shows(YES),
        ask("/access/v1/evaluation", ABOUT_OTHERS, others).variant("another").shows(YES),
        ask("/access/v1/evaluation", ABOUT_OTHERS, strangers)
            .variant("a user with no role")
            .given(&[STRANGER])
            .shows("no role"),
        ask("/access/v1/evaluation", ABOUT_ANYTHING, global)
            .variant("another, in the vault")
            .shows(YES),
        ask("/access/v1/evaluations", ToSee(&ABOUT_OTHERS), batch).variant("another").shows(YES),
        ask("/access/v1/search/subject", ABOUT_OTHERS, who).shows("$other"),
        ask("/access/v1/search/resource", sees, own).variant("oneself").shows("$workspace"),
        ask("/access/v1/search/resource", ABOUT_ANYTHING, others)
            .variant("another")
            .shows("$workspace"),
        ask("/access/v1/search/action", sees, own).variant("oneself").shows("VIEW_WORKFLOWS"),
        ask("/access/v1/search/action", ABOUT_OTHERS, others).variant("another").shows("VIEW_RUNS"),
    ]
}
