//! Every operation of the schema with generated arguments, as each role.

use std::collections::BTreeSet;

use serde_json::json;

use super::request::{Builder, Schema};
use super::values::Seen;
use super::{assert_no_fault, rng, rounds};
use crate::support::{Client, SampleVault, TestServer, text};

const DEFINITIONS: &str = r#"mutation($workspace: ID!) {
    a: createPermission(input: {name: "order:view", lowestRole: READ}) { __typename }
    b: createPermission(input: {name: "order:pay"}) { __typename }
    c: createRole(input: {name: "buyer", permissions: [{name: "order:view"},
        {name: "VIEW_RUNS"}, {name: "VIEW_AUDIT_LOG"}]}) { __typename }
    d: createRole(input: {name: "cashier", includes: ["buyer"],
        permissions: [{name: "order:pay", when: "resource.properties.total < 100"}]}) { __typename }
    registerResources(input: {resources: [{type: "order", id: "i0", workspace: $workspace},
        {type: "order", id: "i1", workspace: $workspace, properties: {total: 5}}]}) { __typename }
    addGrant(input: {resource: {type: "order", id: "i0"}, principal: {email: "ann@example.com"},
        customRole: "cashier"}) { __typename } }"#;
const STOCK: &str = "{ permissions(first: 2) { nodes { ...N } } roles(first: 2) { nodes { ...N } }
    resource(type: \"order\", id: \"i0\") { grants { nodes { ...N } } }
    users { ...U } teams { nodes { ...N } } invitations { nodes { ...N } }
    library { nodes { ...N } } modules { nodes { ...N } } fleets { nodes { ...N } }
    dockerRegistries { nodes { ...N } } auditEvents(first: 3) { nodes { ...N } pageInfo { endCursor } }
    workspaces(first: 1, filter: {search: \"Ops\"}) { nodes { ...N
        projects { nodes { ...N } } workflows { nodes { ...N } }
        variables { nodes { ...N } } files { nodes { ...N } } runs { nodes { ...N } }
        solutions { nodes { ...N datasets { nodes { ...N rows { nodes { __typename id } } } } } } } } }
    fragment N on Node { __typename id }
    fragment U on UserConnection { nodes { ...N } }";

/// The callers, and the IDs of those whom no request may name, lest they lose their role.
async fn cast(server: &TestServer, workspace: &str) -> (Vec<Client>, Vec<String>) {
    let admin = server.admin();
    let (mut callers, mut spared) = (vec![admin.anonymous()], vec![admin.id.clone()]);
    for (global, role) in [
        ("MEMBER", None),
        ("MEMBER", Some("READ")),
        ("MEMBER", Some("EXECUTE")),
        ("MEMBER", Some("WRITE")),
        ("MEMBER", Some("OWNER")),
        ("WORKSPACE_ADMIN", Some("WRITE")),
    ] {
        let person = admin.invite(&format!("P{}", callers.len()), global).await;
        if let Some(role) = role {
            admin.grant(workspace, &person.id, role).await;
        }
        callers.push(person.create_token(json!(null)).await);
        spared.push(person.id);
    }
    admin.send(DEFINITIONS, json!({ "workspace": workspace })).await.data();
    let order = json!({ "resource": { "type": "order", "id": "i1" } });
    for mut grant in [json!({}), json!({ "workspace": workspace }), order] {
        let holder = admin.create_service(&format!("P{}", callers.len()), "MEMBER", &[]).await;
        (grant["principal"], grant["customRole"]) =
            (json!({ "user": holder.id }), json!("cashier"));
        admin.mutate("addGrant", grant, "grantId").await.ok();
        callers.push(holder.client);
        spared.push(holder.id);
    }
    let duties = ["DECIDE", "RUN", "PROVISION", "REGISTER"];
    let service = admin.create_service("Duties", "MEMBER", &duties).await;
    let scoped = admin.create_token(json!({ "workspaces": [workspace] })).await;
    callers.extend([service.client, scoped, admin.client.clone(), admin.client.clone()]);
    spared.push(service.id);
    (callers, spared)
}

#[tokio::test]
async fn no_operation_meets_a_fault_as_any_role() {
    let mut rng = rng();
    let (mut succeeded, mut sent) = (BTreeSet::new(), 0);
    for _ in 0..rounds() {
        let server = TestServer::start().await;
        let workspace = SampleVault::make(&server).await.workspace;
        let (callers, spared) = cast(&server, &workspace).await;
        let (schema, mut seen) = (Schema::of(server.admin()).await, Seen::default());
        seen.learn(&server.admin().query(STOCK).await.data(), &spared);
        let mut roots = schema.roots();
        rng.shuffle(&mut roots);
        // So that there is something left to work on, and someone to do it.
        roots.sort_by_key(|(_, root)| match text(&root["name"]).as_str() {
            "deleteWorkspace" => 2,
            "applyAccess" | "updateSignInSettings" => 3,
            name => i32::from(
                ["delete", "revoke", "unregister"].iter().any(|verb| name.starts_with(verb)),
            ),
        });
        for (keyword, root) in &roots {
            for caller in &callers {
                let (declared, variables) = Default::default();
                let builder =
                    Builder { schema: &schema, seen: &seen, rng: &mut rng, declared, variables };
                let (query, variables) = builder.build(keyword, root);
                let reply = caller.send(&query, variables.clone()).await;
                assert_no_fault(&reply, &format_args!("{variables:.1000}\n{query}"));
                if !reply.body["data"][text(&root["name"])].is_null() {
                    succeeded.insert(text(&root["name"]));
                }
                // Sign-ins and tokens might be the callers' own.
                if *keyword == "mutation" && root["name"].to_string().contains("create") {
                    seen.learn(&reply.body["data"][text(&root["name"])], &spared);
                }
                sent += 1;
            }
        }
        assert!(succeeded.len() > roots.len() / 2, "too few got past their checks: {succeeded:?}");
    }
    println!("{sent} requests; {} operations succeeded at least once", succeeded.len());
}
