//! The requests that Microsoft's guide to SCIM endpoints for Entra ID describes, in its order.

use super::*;

const ENTERPRISE: &str = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User";

#[tokio::test]
async fn a_user_is_created_matched_patched_disabled_and_deleted() {
    let server = TestServer::start().await;
    let (admin, entra) = (server.admin(), Scim::on(&server).await);
    assert!(entra.find("/Users", r#"userName eq "7f1c-names-nobody""#).await.is_empty());
    let sent = json!({
        "schemas": ["urn:ietf:params:scim:schemas:core:2.0:User", ENTERPRISE],
        "externalId": "a-17",
        "userName": "Ann_17",
        "active": true,
        "emails": [{ "primary": true, "type": "work", "value": "Ann@example.com" }],
        "meta": { "resourceType": "User" },
        "name": { "formatted": "Ann Lee", "familyName": "Lee", "givenName": "Ann" },
        "roles": [],
        ENTERPRISE: { "department": "Research" },
    });
    let id = entra.create("/Users", sent.clone()).await;
    let stored = entra.get(&path_of(&id)).await;
    for name in ["externalId", "userName", "active", "emails", "name"] {
        assert_eq!(stored[name], sent[name]);
    }
    let by_email = format!(r#"{WORK_EMAIL} eq "ann@example.com""#);
    for filter in [r#"userName eq "Ann_17""#, r#"externalId eq "a-17""#, &by_email] {
        assert_eq!(entra.find("/Users", filter).await, [id.as_str()], "{filter}");
    }

    let update = json!([
        { "op": "Replace", "path": WORK_EMAIL, "value": "ray@example.com" },
        { "op": "Replace", "path": "name.familyName", "value": "Ray" },
        { "op": "Add", "path": r#"phoneNumbers[type eq "mobile"].value"#, "value": "555" },
        { "op": "Add", "path": format!("{ENTERPRISE}:manager"), "value": admin.id },
    ]);
    entra.patch(&id, update).await.with(200);
    let rename = json!([{ "op": "Replace", "path": "userName", "value": "a17@example.org" }]);
    assert_eq!(entra.patch(&id, rename).await.with(200)["userName"], "a17@example.org");
    assert!(entra.find("/Users", r#"userName eq "Ann_17""#).await.is_empty());
    let disable = json!([{ "op": "Replace", "path": "active", "value": "False" }]);
    entra.patch(&id, disable).await.with(200);
    let expected = json!({
        "email": "ray@example.com", "name": "Ann Ray", "active": false, "globalRole": "MEMBER",
    });
    assert_eq!(account(admin, &id).await, expected);

    // The form that it sends with its flag for closer compliance.
    let value =
        json!({ "active": true, "name.givenName": "Anne", format!("{ENTERPRISE}:division"): "R" });
    let restored = entra.patch(&id, json!([{ "op": "replace", "value": value }])).await.with(200);
    assert_eq!(
        (&restored["active"], &restored["name"]["givenName"]),
        (&json!(true), &json!("Anne"))
    );

    entra.send(Method::DELETE, &path_of(&id), "").await.with(204);
    entra.send(Method::GET, &path_of(&id), "").await.fault(404);
    entra.create("/Users", sent).await;
}

#[tokio::test]
async fn a_group_is_created_matched_renamed_and_changed_a_member_at_a_time() {
    let server = TestServer::start().await;
    let (admin, entra) = (server.admin(), Scim::on(&server).await);
    let (ann, bob) = (admin.create_user("Ann").await, admin.create_user("Bob").await);
    let sent =
        json!({ "externalId": "g-1", "displayName": "Red", "meta": { "resourceType": "Group" } });
    let id = entra.create("/Groups", sent.clone()).await;
    assert_eq!(entra.send(Method::POST, "/Groups", sent).await.fault(409), "uniqueness");

    let change = async |op: &str, user: &str| {
        let value = json!([{ "$ref": null, "value": user }]);
        entra.patch(&id, json!([{ "op": op, "path": "members", "value": value }])).await.with(204);
    };
    for user in [&ann, &bob, &bob] {
        change("Add", user).await;
    }
    let listed =
        entra.get("/Groups?excludedAttributes=members&filter=displayName+eq+%22red%22").await;
    assert_eq!(listed["Resources"][0]["externalId"], "g-1");
    assert!(listed["Resources"][0].get("members").is_none());
    let rename = json!([{ "op": "Replace", "path": "displayName", "value": "Blue" }]);
    entra.patch(&id, rename).await.with(204);

    let has_ann = format!(r#"id eq "{id}" and members eq "{ann}""#);
    assert_eq!(entra.find("/Groups", &has_ann).await, [id.as_str()]);
    for _ in 0..2 {
        change("Remove", &ann).await;
    }
    assert!(entra.find("/Groups", &has_ann).await.is_empty());
    assert_eq!(entra.members(&id).await, [bob.as_str()]);
    entra.send(Method::DELETE, &path_of(&id), "").await.with(204);
    assert!(entra.find("/Groups", r#"externalId eq "g-1""#).await.is_empty());
}
