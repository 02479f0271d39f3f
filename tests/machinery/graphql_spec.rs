//! Rules of the GraphQL specification, above all those that our GraphQL library leaves out.

use serde_json::{Value, json};

use crate::support::TestServer;
use crate::support::wire::send;

const NONE: Value = Value::Null;
const TEAM_COUNT: &str = "{ teams { totalCount } }";

#[tokio::test]
async fn skip_and_include_follow_a_variables_default() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let query = "query($on: Boolean = true) {
        a: __typename @include(if: $on)  b: __typename @skip(if: $on)  ...C @include(if: $on)
    } fragment C on Query { c: __typename }";
    assert_eq!(admin.query(query).await.data(), json!({ "a": "Query", "c": "Query" }));
    assert_eq!(admin.send(query, json!({ "on": false })).await.data(), json!({ "b": "Query" }));
    admin.send(query, json!({ "on": null })).await.assert_not_run("BAD_USER_INPUT", "null");
}

#[tokio::test]
async fn a_mutation_written_several_times_runs_once() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let mutation = r#"mutation {
        createTeam(input: { name: "Red", description: "R" }) { team { name } }
        createTeam(input: { description: "R", name: "Red" }) { team { description } }
        ...Again
    } fragment Again on Mutation { createTeam(input: { name: "Red", description: "R" }) { __typename } }"#;
    let payload =
        json!({ "team": { "name": "Red", "description": "R" }, "__typename": "TeamPayload" });
    assert_eq!(admin.query(mutation).await.data()["createTeam"], payload);
    assert_eq!(admin.query(TEAM_COUNT).await.data()["teams"]["totalCount"], 1);
}

#[tokio::test]
async fn a_merged_field_fails_once_and_leaves_its_siblings() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let query = "{ teams(first: -1) { totalCount } ... on Query { teams(first: -1) { nodes { id } } } __typename }";
    let reply = admin.query(query).await.body;
    assert_eq!(reply["data"], json!({ "teams": null, "__typename": "Query" }));
    assert_eq!(reply["errors"].as_array().unwrap().len(), 1);
    assert_eq!(reply["errors"][0]["path"], json!(["teams"]));
}

#[tokio::test]
async fn fragments_apply_through_unions_and_interfaces_in_written_order() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let id = admin.query("{ viewer { id } }").await.data()["viewer"]["id"].take();
    let query = "query($id: ID!) {
        viewer { ... on Principal { ... on User { kind } ... on Team { name } } }
        node(id: $id) { ... on User { kind } __typename ... on Principal { ... on Node { id } } }
    }";
    let node = format!(r#"{{"kind":"HUMAN","__typename":"User","id":{id}}}"#);
    let expected = format!(r#"{{"data":{{"viewer":{{"kind":"HUMAN"}},"node":{node}}}}}"#);
    let request = json!({ "query": query, "variables": { "id": id } });
    assert_eq!(send(admin.post_graphql().json(&request)).await.text, expected);
}

#[tokio::test]
async fn string_literals_keep_their_meaning() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let mutation = r##"mutation { # "a comment {
        createTeam(input: { name: "\uD83D\ude80 \"#{\\", description: """
            say \""" [[ "ok"
        """ }) { team { name description } } }"##;
    let team = json!({ "name": "🚀 \"#{\\", "description": r#"say """ [[ "ok""# });
    assert_eq!(admin.query(mutation).await.data()["createTeam"]["team"], team);
}

#[tokio::test]
async fn variables_may_stand_wherever_their_type_fits() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let invite = r#"mutation($role: GlobalRole) {
        inviteUser(input: { email: "new@example.com", globalRole: $role }) { invitation { globalRole } } }"#;
    assert_eq!(
        admin.query(invite).await.data()["inviteUser"]["invitation"]["globalRole"],
        "MEMBER"
    );
    let token = r#"mutation($only: [Permission!]!) {
        createApiToken(input: { name: "ci", scope: { permissions: $only } }) { apiToken { name } } }"#;
    let made = admin.send(token, json!({ "only": "VIEW_RUNS" })).await.data();
    assert_eq!(made["createApiToken"]["apiToken"]["name"], "ci");
}

#[tokio::test]
async fn an_invalid_document_is_refused_with_its_reason() {
    let server = TestServer::start().await;
    let admin = server.admin();
    for (query, words) in [
        ("", "Syntax error"),
        ("{\n  viewer {", "line 2"),
        ("{ user(email: \"open) { id } }", "column 15: the string has no end"),
        ("query A { __typename } query A { __typename }", "twice"),
        ("subscription { events { type } }", "over a WebSocket"),
        ("subscription { a: events { type } b: events { type } }", "exactly one stream"),
        ("subscription { __typename }", "exactly one stream"),
        ("{ veiwer { id } }", "Did you mean `viewer`?"),
        ("{ viewer }", "choose its fields"),
        ("{ __typename { id } }", "no fields to choose"),
        ("{ __typename(a: 1) }", "not an input"),
        ("{ teams(first: 1, first: 2) { totalCount } }", "more than once"),
        ("{ viewer { a: id ... on User { a: name } } }", "two different fields"),
        ("{ viewer { a: id } viewer { a: name @skip(if: true) } }", "two different fields"),
        (
            "{ teams(first: 1) { totalCount } ...F } fragment F on Query { teams { totalCount } }",
            "arguments",
        ),
        ("{ ...F }", "not defined"),
        ("{ __typename } fragment F on Query { __typename }", "not used"),
        ("{ ...F } fragment F on Query { ...G } fragment G on Query { ...F }", "includes itself"),
        ("{ viewer { ... on Team { id } } }", "can never apply"),
        ("{ viewer { ... on Nothing { id } } }", "can never apply"),
        ("{ __typename @nope }", "not known"),
        ("query @skip(if: true) { __typename }", "cannot be used here"),
        ("{ __typename @skip(if: true) @skip(if: true) }", "more than once"),
        ("{ __typename @skip }", "`if` is required"),
        ("{ node(id: $id) { id } }", "does not declare"),
        ("query($id: ID) { __typename }", "not used"),
        ("query($id: ID, $id: ID) { user(id: $id) { id } }", "more than once"),
        ("query($id: User) { user(id: $id) { id } }", "not an input type"),
        ("query($id: [Nothing]) { user(id: $id) { id } }", "not an input type"),
        ("query($id: ID) { node(id: $id) { id } }", "declared as ID"),
        ("query($n: String) { teams(first: $n) { totalCount } }", "declared as String"),
        ("query($n: Int = true) { teams(first: $n) { totalCount } }", "whole number"),
        ("query($n: Int!) { teams(first: $n) { totalCount } }", "send the variable `$n`"),
        ("{ teams(first: 2147483648) { totalCount } }", "32 bits"),
        (r#"{ check(input: { permission: "VIEW_RUNS" }) { allowed } }"#, "without quotes"),
    ] {
        admin.query(query).await.assert_not_run("BAD_USER_INPUT", words);
    }
}

#[tokio::test]
async fn bad_input_names_the_innermost_field_and_stops_earlier_mutations_too() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let mutation = r#"mutation($grant: SetGrantInput!) {
        createTeam(input: { name: "Red" }) { __typename }  setGrant(input: $grant) { __typename } }"#;
    for (key, value, field) in [
        ("expiresAt", json!("tomorrow"), "expiresAt"),
        ("role", json!("BOSS"), "role"),
        ("role", NONE, "role"),
        ("rol", json!("READ"), "rol"),
        ("principal", json!("ann"), "principal"),
        ("principal", json!({}), "principal"),
        ("principal", json!({ "email": "a@example.com", "teamName": "Red" }), "principal"),
        ("principal", json!({ "email": 7 }), "email"),
        ("principal", json!({ "email": null }), "email"),
    ] {
        let mut grant =
            json!({ "workspace": "w", "principal": { "teamName": "Red" }, "role": "READ" });
        grant[key] = value;
        let reply = admin.send(mutation, json!({ "grant": grant })).await;
        reply.assert_not_run("BAD_USER_INPUT", field);
        assert_eq!(reply.field(), field);
    }
    let missing = admin.query("mutation { createTeam(input: {}) { __typename } }").await;
    assert_eq!(missing.field(), "name");
    let by_variable = r#"mutation($when: DateTime) { createApiToken(input: { name: "a", expiresAt: $when }) { secret } }"#;
    assert_eq!(admin.send(by_variable, json!({ "when": 5 })).await.field(), "expiresAt");
    assert_eq!(admin.query(TEAM_COUNT).await.data()["teams"]["totalCount"], 0);
}

#[tokio::test]
async fn no_error_quotes_a_value() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let login = "mutation($input: LoginInput!) { login(input: $input) { accessToken } }";
    for (query, variables) in [
        (
            r#"mutation { login(input: { email: "a@b.c", password: "hunter2" ) { accessToken } }"#,
            NONE,
        ),
        (
            r#"mutation { login(input: { email: "a@b.c", password: hunter2 }) { accessToken } }"#,
            NONE,
        ),
        (r#"mutation { login(input: { password: "hunter2" }) { accessToken } }"#, NONE),
        ("{ check(input: { permission: hunter2 }) { allowed } }", NONE),
        (r#"{ auditEvents(filter: { since: "hunter2" }) { totalCount } }"#, NONE),
        (login, json!({ "input": "hunter2" })),
        (login, json!({ "input": [{ "email": "a@b.c", "password": "hunter2" }] })),
        (login, json!({ "input": { "email": "a@b.c", "password": ["hunter2"] } })),
    ] {
        let reply = admin.send(query, variables).await;
        reply.assert_not_run("BAD_USER_INPUT", "");
        assert!(!reply.body.to_string().contains("hunter2"), "{}", reply.body);
    }
}
