//! The operator's work on vaults, and asking who is calling.

use reqwest::Method;

use super::*;
use crate::access_table::run::Outcome;
use crate::matrix::Duty::Decide;

const TENANT: Step = ByOperator(
    "mutation { createVault(input: {slug: $new_name, adminEmail: $new_email}) { vault { tenant: slug } } }",
);

/// Its audit event is in the log of the vault that it names.
fn on_tenant(field: &'static str, input: &str) -> Row {
    consume(field, Operator, input).audited_as(None)
}

pub fn rows() -> Vec<Row> {
    let forward =
        |path, need| Row::route(Method::GET, path, need, "").for_another_vault(Outcome::Forbidden);
    vec![
        Row::query("vaults", Operator, IDS),
        on_tenant("createVault", "slug: $new_name, adminEmail: $new_email"),
        on_tenant("suspendVault", "slug: $tenant").given(&[TENANT]),
        on_tenant("resumeVault", "slug: $tenant").given(&[TENANT]),
        on_tenant("deleteVault", "slug: $tenant").given(&[TENANT]),
        Row::route(
            Method::POST,
            "/introspect",
            Any(&[Duty(Decide), Global(ManageUsers)]),
            "token=none",
        ),
        forward(
            "/forward-auth?vault=$vault&workspace=$workspace&permission=EDIT_FILES",
            All(&[User, Openly(&In(EditFiles))]),
        ),
    ]
}
