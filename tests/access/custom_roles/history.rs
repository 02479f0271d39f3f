use reqwest::Method;
use serde_json::json;

use super::{Scene, add_grant, change, id_in, scene};
use crate::support::{text, wire};

#[tokio::test]
async fn the_past_is_judged_by_the_roles_of_its_time() {
    let Scene { server, admin, bo, cy, .. } = &scene().await;
    server.advance(60);
    let then = server.in_seconds(0);
    server.advance(60);
    let id = id_in(admin, "roles", "approver").await;
    change(admin, "updateRole", json!({ "id": id, "name": "reader of one", "permissions": [] }))
        .await
        .ok();

    let query = format!(
        r#"{{ accessReport(filter: {{user: "{0}"}}, asOf: "{then}") {{
                nodes {{ role sources {{ customRole level conditional resource {{ resourceId }} }} }} }}
              permissionChanges(filter: {{user: "{0}"}}, from: "{then}") {{
                nodes {{ gained {{ name }} lost {{ name }} }} }} }}"#,
        bo.id
    );
    let source = json!({ "customRole": "approver", "level": "RESOURCE", "conditional": true, "resource": { "resourceId": "2027-014" } });
    let expected = json!({
        "accessReport": { "nodes": [{ "role": "CUSTOM", "sources": [source] }] },
        "permissionChanges": { "nodes": [{ "gained": [], "lost": [{ "name": "invoice:approve" }] }] },
    });
    assert_eq!(cy.query(&query).await.data(), expected);
    assert_eq!(server.replica().await.admin().query(&query).await.data(), expected);

    let table = wire::send(cy.request(Method::GET, &format!("/reports/access?asOf={then}"))).await;
    assert!(
        table.text.contains("approver on invoice") && table.text.contains("conditional"),
        "{}",
        table.text
    );
    assert!(table.text.contains("auditor on the vault"), "{}", table.text);
}

#[tokio::test]
async fn the_audit_log_has_each_definition_with_names_and_conditions() {
    let Scene { admin, .. } = &scene().await;
    let events = admin
        .query("{ auditEvents(first: 500) { nodes { equivalent targetName after } } }")
        .await
        .ok();
    let of = |mutation: &str| {
        let all = events["nodes"].as_array().unwrap().iter();
        all.filter(|event| event["equivalent"] == mutation).collect::<Vec<_>>()
    };
    assert_eq!((of("createPermission").len(), of("createRole").len()), (3, 4));
    let approver =
        of("createRole").into_iter().find(|event| event["targetName"] == "approver").unwrap();
    assert_eq!(approver["after"]["includes"], json!(["viewer"]));
    assert!(text(&approver["after"]["permissions"][0]["when"]).contains("subject.key"));
    assert_eq!(of("registerResources")[0]["after"]["resources"][0]["properties"]["total"], 1200);
}

#[tokio::test]
async fn findings_cover_grants_on_the_vault() {
    let Scene { server, admin, cy, .. } = &scene().await;
    let until = server.in_seconds(3600);
    add_grant(
        admin,
        json!({ "principal": { "user": cy.id }, "customRole": "auditor", "expiresAt": until }),
    )
    .await;
    let findings = admin.query("{ findings { nodes { kind message } } }").await.ok();
    let about_it = |finding: &&serde_json::Value| {
        text(&finding["message"]).starts_with("The auditor grant of Cy on the vault")
    };
    let all = findings["nodes"].as_array().unwrap().iter();
    let mut kinds: Vec<_> = all.filter(about_it).map(|finding| text(&finding["kind"])).collect();
    kinds.sort();
    assert_eq!(kinds, ["EXPIRING_GRANT", "REDUNDANT_GRANT"]);
}
