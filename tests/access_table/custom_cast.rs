//! What the vault defines, and the callers who have nothing but a custom role.

use serde_json::json;

use super::cast::Cast;
use super::standing::{Custom, Standing, signed_in};
use crate::matrix::GlobalRole::Member;
use crate::matrix::Level::{Resource, Vault, Workspace};
use crate::matrix::Permission::{ViewAuditLog, ViewRuns, ViewUsersAndTeams};
use crate::support::text;

/// The other vault has the same names, which must give it nothing of ours.
pub const DEFINITIONS: &str = r#"mutation {
    createPermission(input: {name: "invoice:view", lowestRole: READ}) { permission { permission: id } }
    createRole(input: {name: "viewer", permissions: [{name: "invoice:view"}]}) { role { role: id } }
}"#;

const AUDITOR: Custom =
    Custom { name: "auditor", level: Vault, built_in: &[ViewAuditLog, ViewUsersAndTeams] };
pub const WATCHER: Custom = Custom { name: "watcher", level: Workspace, built_in: &[ViewRuns] };

impl Cast {
    pub async fn add_custom_holders(&mut self, workspace: &str) {
        let admin = self.server.admin().clone();
        self.placeholders.capture(&admin.query(DEFINITIONS).await.data());
        for role in [AUDITOR, WATCHER] {
            let held = role.built_in.iter().map(|one| json!({ "name": one.to_string() }));
            let held = Vec::from_iter(held);
            let input = json!({ "name": role.name, "includes": ["viewer"], "permissions": held });
            admin.create("createRole", input, "role").await;
        }
        // Shaped like our own IDs, so that it is compared with one that names nothing.
        let invoice = format!("inv_{}", uuid::Uuid::now_v7().simple());
        self.placeholders.set("invoice", &invoice);
        let registered = json!({ "type": "invoice", "id": invoice, "workspace": workspace });
        let input = json!({ "resources": [registered] });
        admin.mutate("registerResources", input, "changeCount").await.ok();

        let holding = |custom| Standing { custom: Some(custom), ..signed_in(Member, None) };
        let about = "Member with a custom role on the vault: VIEW_AUDIT_LOG, VIEW_USERS_AND_TEAMS and `invoice:view`";
        let auditor = self.add_person("Cv", about, holding(AUDITOR)).await;
        let input = json!({ "principal": { "user": auditor }, "customRole": AUDITOR.name });
        let given = admin.mutate("addGrant", input, "grantId").await.ok();
        self.placeholders.set("auditor", &auditor);
        self.placeholders.set("vault_grant", &text(&given["grantId"]));

        let about = "Member with a custom role on the workspace: VIEW_RUNS and `invoice:view`";
        self.add_person("Cw", about, holding(WATCHER)).await;

        let about = "Member with that role on the invoice, where only `invoice:view` counts";
        let id = self.add_person("Cr", about, holding(Custom { level: Resource, ..WATCHER })).await;
        let resource = json!({ "type": "invoice", "id": invoice });
        let input = json!({ "resource": resource, "principal": { "user": id }, "customRole": WATCHER.name });
        admin.mutate("addGrant", input, "grantId").await.ok();
    }
}
