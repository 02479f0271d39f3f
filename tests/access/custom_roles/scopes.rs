use serde_json::{Value, json};

use super::{Scene, assert_refused, change, check, invoice, scene};
use crate::support::Client;

async fn allowed(client: &Client, input: Value) -> bool {
    check(client, input).await.ok()["allowed"] == true
}

#[tokio::test]
async fn with_one_list_of_permissions_the_other_is_empty() {
    let Scene { ann, ledger, .. } = &scene().await;
    for (scope, expected) in [
        (json!({ "workspaces": [ledger] }), [true, true, true]),
        (json!({ "definedPermissions": ["Invoice:View"] }), [true, false, false]),
        (json!({ "permissions": ["VIEW_RUNS"] }), [false, false, true]),
    ] {
        let token = ann.create_token(scope.clone()).await;
        for (action, expected) in
            ["invoice:view", "invoice:draft", "VIEW_RUNS"].into_iter().zip(expected)
        {
            let input = json!({ "action": action, "workspace": ledger });
            assert_eq!(allowed(&token, input).await, expected, "{scope} {action}");
        }
    }
    let misspelt = json!({ "name": "t", "scope": { "definedPermissions": ["invoice:veiw"] } });
    assert_refused(
        &change(ann, "createApiToken", misspelt).await,
        "BAD_USER_INPUT",
        "invoice:view",
    );
}

#[tokio::test]
async fn a_token_makes_no_token_with_a_defined_permission_that_it_lacks() {
    let Scene { ann, ledger, .. } = &scene().await;
    let scope =
        json!({ "permissions": ["MANAGE_OWN_TOKENS"], "definedPermissions": ["invoice:view"] });
    let parent = ann.create_token(scope).await;
    let wider = json!({ "name": "t", "scope": { "definedPermissions": ["invoice:draft"] } });
    assert_eq!(change(&parent, "createApiToken", wider).await.code(), "FORBIDDEN");
    let child = parent.create_token(json!({ "definedPermissions": ["invoice:view"] })).await;
    assert!(allowed(&child, json!({ "action": "invoice:view", "workspace": ledger })).await);
}

#[tokio::test]
async fn a_scope_of_workspaces_allows_nothing_outside_them() {
    let Scene { admin, cy, .. } = &scene().await;
    let other = admin.create_workspace("Other").await;
    admin.grant(&other, &cy.id, "READ").await;
    let token = cy.create_token(json!({ "workspaces": [other] })).await;
    for resource in [invoice("2027-014"), invoice("unregistered"), Value::Null] {
        let input = json!({ "action": "invoice:view", "resource": resource });
        assert!(allowed(cy, input.clone()).await && !allowed(&token, input).await);
    }
    assert!(allowed(&token, json!({ "action": "invoice:view", "workspace": other })).await);
    assert_eq!(token.query("{ auditEvents { nodes { id } } }").await.code(), "FORBIDDEN");
}
