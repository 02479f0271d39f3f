//! A group loses exactly the members whom a request drops, whatever else is wrong with it.

use super::*;

fn listed(ids: &[&str]) -> Value {
    ids.iter().map(|id| json!({ "value": id })).collect()
}

#[tokio::test]
async fn a_refused_request_removes_those_whom_it_drops_and_nobody_else() {
    let server = TestServer::start().await;
    let (admin, scim) = (server.admin(), Scim::on(&server).await);
    let (ann, bob) = (admin.create_user("Ann").await, admin.create_user("Bob").await);
    let (cy, team) = (admin.create_user("Cy").await, admin.create_team("Red", &[]).await);
    admin.create_team("Taken", &[]).await;
    let put = |name: &str, members: Value| {
        (Method::PUT, json!({ "displayName": name, "members": members }))
    };
    let patch = |operations: Value| (Method::PATCH, json!({ "Operations": operations }));
    let drop_bob = json!({ "op": "remove", "path": format!(r#"members[value eq "{bob}"]"#) });
    let drop_all = json!({ "op": "remove", "path": "members" });
    let typo = json!({ "op": "ad", "path": "members", "value": listed(&[&ann, &cy]) });
    for ((method, body), status, bob_leaves) in [
        (put("Taken", listed(&[&ann, &cy])), 409, true),
        (put("New", json!([{ "value": ann }, { "value": 7 }])), 400, true),
        (put("New", json!([ann])), 400, true),
        (put("New", json!([{ "value": ann }, { "$ref": format!("/Users/{bob}") }])), 400, false),
        (put("New", json!([{ "value": ann }, { "display": "Bob" }])), 400, false),
        (put("New", json!([7])), 400, false),
        (put("New", json!("everyone")), 400, false),
        ((Method::PUT, json!({ "displayName": "Taken" })), 409, false),
        (patch(json!([set("displayName", "Taken"), drop_bob])), 409, true),
        (patch(json!([{ "op": "move" }, drop_bob])), 400, true),
        (
            patch(json!([{ "op": "remove", "path": "members", "value": [7, { "value": bob }] }])),
            400,
            true,
        ),
        (patch(json!([drop_all, typo])), 400, true),
        (patch(json!([{ "op": "remove", "path": "members", "value": [7] }])), 400, false),
        (patch(json!([drop_bob, set("members", listed(&[&ann, &bob])), 7])), 400, false),
    ] {
        scim.replace(&team, "members", listed(&[&ann, &bob])).await.with(204);
        let refused = scim.send(method, &path_of(&team), &body).await.with(status);
        let told = text(&refused["detail"]).starts_with("1 member was removed.");
        assert_eq!(told, bob_leaves, "{body}: {refused}");
        let left = if bob_leaves { vec![ann.as_str()] } else { vec![ann.as_str(), bob.as_str()] };
        assert_eq!(scim.members(&team).await, left, "{body}");
        assert_eq!(actions(admin, 1).await == ["removeTeamMembers"], bob_leaves);
        assert_eq!(scim.get(&path_of(&team)).await["displayName"], "Red");
    }
}

#[tokio::test]
async fn unknown_members_are_skipped_and_logged() {
    let server = TestServer::start().await;
    let (admin, scim) = (server.admin(), Scim::on(&server).await);
    let (ann, bob) = (admin.create_user("Ann").await, admin.create_user("Bob").await);
    let gone = admin.create_user("Gone").await;
    admin.act_on("deleteUser", &gone).await.ok();
    let group = |ids: &[&str]| json!({ "displayName": "Red", "members": listed(ids) });
    let team = scim.create("/Groups", group(&[&ann, &bob, &gone])).await;
    assert_eq!(actions(admin, 3).await, ["createTeam", "addTeamMembers", "skipTeamMembers"]);
    for _ in 0..2 {
        scim.send(Method::PUT, &path_of(&team), group(&[&ann, &gone, "x\0"])).await.with(200);
        assert_eq!(scim.members(&team).await, [ann.as_str()]);
    }
    assert_eq!(
        actions(admin, 3).await,
        ["removeTeamMembers", "skipTeamMembers", "skipTeamMembers"]
    );
    let latest = admin.query("{ auditEvents(first: 1) { nodes { after } } }").await.ok();
    assert_eq!(each(&latest, "after"), [json!({ "skipped": [gone, "x\0"], "count": 2 })]);

    // An email is no ID: it lets nobody in, and costs nobody their place.
    let by_email = listed(&["ann@example.com", "root@example.com", &bob]);
    scim.replace(&team, "members", by_email).await.with(204);
    assert_eq!(scim.members(&team).await, [ann.as_str(), bob.as_str()]);
}
