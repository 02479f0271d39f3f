//! What a change keeps and what it replaces.

use super::*;

#[tokio::test]
async fn the_email_is_the_primary_address_or_else_the_user_name() {
    let server = TestServer::start().await;
    let (admin, scim) = (server.admin(), Scim::on(&server).await);
    let id = scim.create("/Users", json!({ "USERNAME": "a@example.com" })).await;
    let email_after = async |op: &str, path: &str, value: Value| {
        scim.patch(&id, json!([{ "op": op, "path": path, "value": value }])).await.with(200);
        text(&account(admin, &id).await["email"])
    };
    assert_eq!(email_after("replace", "userName", json!("b@example.com")).await, "b@example.com");
    let untyped = json!([{ "value": "c@example.com", "primary": true }]);
    assert_eq!(email_after("replace", "emails", untyped).await, "c@example.com");
    assert_eq!(email_after("replace", WORK_EMAIL, json!("d@example.com")).await, "d@example.com");
    let home = r#"emails[type eq "home"].value"#;
    assert_eq!(email_after("add", home, json!("e@example.com")).await, "d@example.com");
    let primary = json!({ "value": "f@example.com", "primary": "True" });
    assert_eq!(email_after("add", "emails", primary).await, "f@example.com");
    assert_eq!(scim.find("/Users", r#"emails eq "E@example.com""#).await, [id.as_str()]);
    let chosen = "emails[primary eq true]";
    assert_eq!(email_after("remove", chosen, Value::Null).await, "d@example.com");
}

#[tokio::test]
async fn leaving_something_out_neither_gives_nor_takes_access() {
    let server = TestServer::start().await;
    let (admin, scim) = (server.admin(), Scim::on(&server).await);
    let ann = scim.create("/Users", json!({ "userName": "a@example.com", "active": false })).await;
    let put = json!({ "userName": "a@example.com", "displayName": "Ann" });
    assert_eq!(scim.send(Method::PUT, &path_of(&ann), put).await.with(200)["active"], false);
    scim.patch(&ann, json!([{ "op": "remove", "path": "active" }])).await.with(200);
    assert_eq!(account(admin, &ann).await["active"], false);

    let bot = admin.create_service("Bot", "MEMBER", &[]).await;
    let team = admin.create_team("Red", &[&ann, &bot.id]).await;
    scim.send(Method::PUT, &path_of(&team), json!({ "displayName": "Blue" })).await.with(200);
    scim.patch(&team, json!([{ "op": "remove", "path": "members", "value": [] }])).await.with(204);
    assert_eq!(scim.members(&team).await, [ann.as_str()]);
    scim.patch(&team, json!([{ "op": "remove", "path": "members" }])).await.with(204);
    let left = admin.query("{ teams { nodes { members { nodes { name } } } } }").await.ok();
    assert_eq!(each(&left["nodes"][0]["members"], "name"), ["Bot"]);
}

#[tokio::test]
async fn patches_at_the_same_moment_all_count() {
    let server = TestServer::start().await;
    let (admin, scim) = (server.admin(), Scim::on(&server).await);
    let (team, mut users) = (admin.create_team("Red", &[]).await, Vec::new());
    for number in 0..8 {
        users.push(admin.create_user(&format!("U{number}")).await);
    }
    let add =
        |id| scim.patch(&team, json!([{ "op": "add", "value": { "members": [{ "value": id }] } }]));
    futures_util::future::join_all(users.iter().map(add)).await;
    assert_eq!(scim.members(&team).await, users);
}

#[tokio::test]
async fn someone_with_the_longest_email_can_be_deactivated() {
    let server = TestServer::start().await;
    let email = format!("{}@{}.example.com", "a".repeat(60), vec!["b".repeat(55); 3].join("."));
    let input = json!({ "email": email, "name": "Ann" });
    let id = server.admin().create("createUser", input, "user").await;
    Scim::on(&server).await.replace(&id, "active", "False").await.with(200);
    assert_eq!(server.admin().read("User", &id, "active").await["active"], false);
}
