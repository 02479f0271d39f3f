//! A document and its variables are read as the specification reads them, or refused.

use reqwest::Method;
use serde_json::{Value, json};

use crate::support::wire::send;
use crate::support::{Client, TestServer};

/// What the server makes of a literal, seen by storing it as JSON.
async fn stored(admin: &Client, literal: &str, variables: (&str, Value)) -> Value {
    let name = uuid::Uuid::now_v7().to_string();
    let (workspace, (declared, values)) = (admin.create_workspace(&name).await, variables);
    let mutation = format!(
        r#"mutation{declared} {{ createWorkflow(input: {{ workspace: "{workspace}", name: "W",
            definition: {literal} }}) {{ workflow {{ definition }} }} }}"#
    );
    admin.send(&mutation, values).await.ok()["workflow"]["definition"].take()
}

#[tokio::test]
async fn an_input_field_given_twice_is_refused_wherever_it_stands() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let workspace = admin.create_workspace("W").await;
    admin.create_team("Red", &[]).await;
    let red = r#"principal: { teamName: "Red" }"#;
    let input = |rest: &str| format!(r#"{{ workspace: "{workspace}", {rest} }}"#);
    let grant =
        |rest: &str| format!("mutation {{ setGrant(input: {}) {{ __typename }} }}", input(rest));
    let twice = format!("{red}, role: READ, role: OWNER");
    let by_default = format!(
        "mutation($in: SetGrantInput! = {}) {{ setGrant(input: $in) {{ __typename }} }}",
        input(&twice)
    );
    let grants = r#"{ workspace(name: "W") { grants { totalCount } } }"#;
    let before = admin.query(grants).await.ok();
    for (query, field) in [
        (grant(&twice).as_str(), "role"),
        (&grant(&format!("{red}, role: READ, role: READ")), "role"),
        (&grant(r#"principal: { teamName: "A", teamName: "Red" }, role: READ"#), "teamName"),
        (&by_default, "role"),
        (
            "{ checks(inputs: [{ permission: A, permission: VIEW_RUNS }]) { allowed } }",
            "permission",
        ),
        ("{ __typename @skip(if: { a: 1, a: 2 }) }", "a"),
        ("mutation { createWorkflow(input: { definition: [{ a: { b: 1, b: 2 } }] }) { id } }", "b"),
    ] {
        let reply = admin.query(query).await;
        reply.assert_not_run("BAD_USER_INPUT", "more than once");
        assert_eq!(reply.field(), field);
    }
    assert_eq!(admin.query(grants).await.ok(), before);
    admin.query(&grant(&format!("{red}, role: READ"))).await.ok();
    assert_ne!(admin.query(grants).await.ok(), before);
}

#[tokio::test]
async fn a_json_key_or_a_url_parameter_given_twice_is_refused() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let query = "query($all: [CheckInput!]!) { checks(inputs: $all) { allowed } }";
    let post = |rest: &str| {
        let body = format!(r#"{{"query":"{query}",{rest}}}"#);
        send(admin.post_graphql().header("content-type", "application/json").body(body))
    };
    let get = |rest: &[(&str, &str)]| {
        send(admin.request(Method::GET, "/graphql").query(&[("query", query)]).query(rest))
    };
    let good = r#"{"all":[{"permission":"MANAGE_TEAMS"},{"permission":"MANAGE_TEAMS"}]}"#;
    assert_eq!(post(&format!(r#""variables":{good}"#)).await.ok()[1]["allowed"], true);
    assert_eq!(get(&[("variables", good)]).await.ok()[1]["allowed"], true);

    for (variables, words) in [
        (r#"{"all":[],"all":[]}"#, "`all` more than once"),
        (r#"{"all":[],"\u0061ll":[]}"#, "`all` more than once"),
        (r#"{"all":[{"permission":"A","permission":"MANAGE_TEAMS"}]}"#, "`permission` more than"),
    ] {
        let in_body = post(&format!(r#""variables":{variables}"#)).await;
        for reply in [in_body, get(&[("variables", variables)]).await] {
            assert_eq!(reply.status, 400);
            reply.assert_not_run("BAD_USER_INPUT", words);
        }
    }
    for (name, value) in [("variables", good), ("operationName", r#""A""#), ("query", r#""A""#)] {
        let in_body = post(&format!(r#""{name}":null,"{name}":{value}"#)).await;
        in_body.assert_not_run("BAD_USER_INPUT", &format!("duplicate field `{name}`"));
        let in_url = get(&[(name, value), (name, value)]).await;
        in_url.assert_not_run("BAD_USER_INPUT", &format!("`{name}` is given more than once"));
    }
}

#[tokio::test]
async fn a_variable_that_is_left_out_gives_the_default_of_its_place() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let yaml = admin.query("{ accessFile(format: YAML) }").await.ok();
    for query in [
        "query($f: AccessFileFormat) { accessFile(format: $f) }",
        "query($f: AccessFileFormat, $on: Boolean = true) { ...F @include(if: $on) }
            fragment F on Query { accessFile(format: $f) }",
    ] {
        assert_eq!(admin.query(query).await.ok(), yaml);
        assert_ne!(admin.send(query, json!({ "f": "JSON" })).await.ok(), yaml);
        admin.send(query, json!({ "f": null })).await.assert_not_run("BAD_USER_INPUT", "null");
    }
    let own_default = "query($f: AccessFileFormat = JSON) { accessFile(format: $f) }";
    assert_ne!(admin.query(own_default).await.ok(), yaml);
    let fields = r#"query($all: Boolean) { __type(name: "Node") { fields(includeDeprecated: $all) { name } } }"#;
    assert_eq!(admin.query(fields).await.ok()["fields"][0]["name"], "id");

    let apply = "mutation($file: String!, $dry: Boolean, $n: Int) {
        applyAccess(input: { document: $file, dryRun: $dry }) { preview { edits(limit: $n) { subject } } } }";
    let file = json!({ "file": "version: 1\nteams:\n  - name: Red\n" });
    assert_eq!(admin.send(apply, file).await.ok()["preview"]["edits"][0]["subject"], "Red");
    assert_eq!(admin.query("{ teams { totalCount } }").await.ok()["totalCount"], 1);

    let nested = stored(admin, "[$x, { a: $x, b: 1 }]", ("($x: Int)", json!({}))).await;
    assert_eq!(nested, json!([null, { "b": 1 }]));
}

#[tokio::test]
async fn a_variable_may_write_an_integer_with_a_point() {
    let server = TestServer::start().await;
    let admin = server.admin();
    for name in ["A", "B", "C"] {
        admin.create_team(name, &[]).await;
    }
    let page = "query($n: Int) { teams(first: $n) { nodes { id } } }";
    let two = admin.send(page, json!({ "n": 2.0 })).await.ok();
    assert_eq!(two["nodes"].as_array().unwrap().len(), 2);
    for wrong in [2.5, 3e9, 1e300] {
        admin.send(page, json!({ "n": wrong })).await.assert_not_run("BAD_USER_INPUT", "whole");
    }
    let literal = admin.query("{ teams(first: 2.0) { totalCount } }").await;
    literal.assert_not_run("BAD_USER_INPUT", "whole");

    let checks = "query($all: [CheckInput!]!) { checks(inputs: $all) { allowed } }";
    let ask = |id: Value| {
        admin.send(checks, json!({ "all": [{ "permission": "VIEW_RUNS", "workspace": id }] }))
    };
    assert_eq!(ask(json!(7.0)).await.ok(), ask(json!("7")).await.ok());
    let free = json!([2.0, 2, -2, u64::MAX, true, null, "a"]);
    assert_eq!(stored(admin, "$x", ("($x: JSON!)", json!({ "x": free }))).await, free);
}

#[tokio::test]
async fn descriptions_spaces_and_comments_change_nothing() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let variables = json!({ "all": [{ "permission": "MANAGE_TEAMS" }] });
    for query in [
        "query($all: [ CheckInput! ]!) { checks(inputs: $all) { allowed } }",
        "query($ all: [CheckInput # one\r ! ,] !) { checks(inputs: $all) { allowed } }",
        r#""""Asks.""" query Q("What to ask." $all: [CheckInput!]!) { ...F }
            "The answers." fragment F on Query { checks(inputs: $all) { allowed } }"#,
        "query($all: [CheckInput!]!) { ... on # type\n Query { checks(inputs: $all) { allowed } } }",
        "query() { checks(inputs: { permission: MANAGE_TEAMS }) { allowed } }",
    ] {
        let reply = admin.send(query, variables.clone()).await;
        assert_eq!(reply.ok(), json!([{ "allowed": true }]), "{query}");
    }
}

#[tokio::test]
async fn a_literal_is_never_misread() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let literal = r#"[[nullable] [trueish falsey] [null true false] [-0 -1 1.5e+2]
        "\u{1F680}\u00e9\/\b\f\n\r\t" "" """a

          b
        """]"#;
    let meant = json!([
        ["nullable"],
        ["trueish", "falsey"],
        [null, true, false],
        [0, -1, 150.0],
        "🚀é/\u{8}\u{c}\n\r\t",
        "",
        "a\n\nb",
    ]);
    assert_eq!(stored(admin, literal, ("", json!({}))).await, meant);

    let numbers = ["[01]", "[-01]", "[1.]", "[1.2.3]", "[1x]", "[.5]", "[-]", "1e999"];
    let strings = [r#""\x""#, r#""\uD83D""#, r#""\uD83D\u0041""#, r#""\u{110000}""#, r#""\u+041""#];
    for literal in numbers.into_iter().chain(strings) {
        let reply = admin.query(&format!("{{ user(id: {literal}) {{ id }} }}")).await;
        reply.assert_not_run("BAD_USER_INPUT", "Syntax error");
    }
    for query in [
        "queryQ { __typename }",
        "{ ...F } fragmentF on Query { __typename }",
        r#""Described." { __typename }"#,
        "{ __typename() }",
        "{ viewer {} }",
        "query($a: Int = $b) { __typename }",
        "fragment F on Query { __typename }",
    ] {
        admin.query(query).await.assert_not_run("BAD_USER_INPUT", "Syntax error");
    }
    for (query, words) in [
        ("{ __typename } { __typename }", "give each a name"),
        ("{ __typename } query A { __typename }", "give each a name"),
        (
            "{ ...F } fragment F on Query { a: __typename } fragment F on Query { __typename }",
            "twice",
        ),
    ] {
        admin.query(query).await.assert_not_run("BAD_USER_INPUT", words);
    }
}

#[tokio::test]
async fn a_response_key_has_one_shape_in_every_member_of_an_abstract_type() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let ask = async |user: &str, team: &str| {
        let members = format!("... on User {{ a: {user} }} ... on Team {{ a: {team} }}");
        admin.query(&format!(r#"{{ node(id: "{}") {{ {members} }} }}"#, admin.id)).await
    };
    for (user, team) in [
        ("active", "name"),
        ("email", "name"),
        ("id", "__typename"),
        ("duties", "description"),
        ("teams { totalCount }", "description"),
        ("teams { nodes { b: name } }", "members { nodes { b: active } }"),
    ] {
        ask(user, team).await.assert_not_run("BAD_USER_INPUT", "two types");
    }
    assert_eq!(ask("email", "description").await.ok()["a"], admin.email);
    ask("teams { nodes { b: description } }", "members { nodes { b: email } }").await.ok();
}
