//! Good input, mangled at random, for each reader of text that we wrote or guard.

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use fastrand::Rng;
use reqwest::{Method, RequestBuilder};
use serde_json::json;

use super::values::ODD_TEXT;
use super::{assert_no_fault, rng, rounds};
use crate::support::{ADMIN_EMAIL, Client, TestServer, wire};

const TRIES: u64 = 400;
const INVOICING: &str = include_str!("../../../examples/invoicing.yaml");
/// Pieces of syntax, parted by `¦`.
const SYNTAX: &str = "{¦}¦[¦]¦(¦)¦\"¦\"\"\"¦\\¦\\u¦\\ud83d¦#¦$¦!¦:¦,¦;¦\t¦\r¦...¦&a ¦*a¦<<: ¦- ¦? ¦|¦---\n¦\
    !!binary ¦%FF¦1e999¦ and ¦ not ¦null";

fn mangle(rng: &mut Rng, sample: &[u8]) -> Vec<u8> {
    let (mut bytes, syntax) = (sample.to_vec(), Vec::from_iter(SYNTAX.split('¦')));
    for _ in 0..rng.u8(1..4) {
        let start = rng.usize(..=bytes.len());
        let end = bytes.len().min(start + rng.usize(..24));
        let (range, new) = match rng.u8(..7) {
            0 => (start..end, Vec::new()),
            1 => (start..start, bytes[start..end].repeat(rng.usize(1..80))),
            2 => (start..start, vec![rng.u8(..)]),
            3 => (start..end, rng.choice(ODD_TEXT).unwrap().as_bytes().to_vec()),
            4 => (start..bytes.len(), Vec::new()),
            _ => (start..start, rng.choice(&syntax).unwrap().as_bytes().to_vec()),
        };
        bytes.splice(range, new);
    }
    bytes
}

/// `request` must succeed with each sample as it is.
async fn fuzz(samples: &[&[u8]], request: impl Fn(&Client, &[u8]) -> RequestBuilder) {
    fuzz_on(&TestServer::start().await, samples, request).await;
}

async fn fuzz_on(
    server: &TestServer,
    samples: &[&[u8]],
    request: impl Fn(&Client, &[u8]) -> RequestBuilder,
) {
    let mut rng = rng();
    for sample in samples {
        let reply = wire::send(request(server.admin(), sample)).await;
        assert_eq!((reply.status, reply.code()), (200, "OK"), "{}", reply.text);
    }
    for _ in 0..TRIES * rounds() {
        let sample = rng.choice(samples).unwrap();
        let input = mangle(&mut rng, sample);
        let reply = wire::send(request(server.admin(), &input)).await;
        assert_no_fault(&reply, &input.escape_ascii());
    }
}

fn graphql(client: &Client, query: &str, text: impl AsRef<str>) -> RequestBuilder {
    client.post_graphql().json(&json!({ "query": query, "variables": { "text": text.as_ref() } }))
}

#[tokio::test]
async fn graphql_documents() {
    let document = r#"query Q($text: String = "\u00e9", $on: Boolean! = true) { # note
        a: users(filter: {search: $text, globalRole: MEMBER}, first: 2) @include(if: $on) { ...F }
        teams(filter: {search: """b \""" é"""}) { nodes { ... on Node { id } } }
        checks(inputs: [{permission: MANAGE_TEAMS}]) { allowed } __type(name: "\ud83d\ude00") { name } }
        fragment F on UserConnection { totalCount nodes { __typename name } }"#;
    fuzz(&[document.as_bytes()], |admin, bytes| {
        graphql(admin, &String::from_utf8_lossy(bytes), "a")
    })
    .await;
}

#[tokio::test]
async fn graphql_bodies_and_urls() {
    let body = br#"{"query":"query Q($n: Int) { users(first: $n) { totalCount } }","operationName":"Q","variables":{"n":1},"extensions":{}}"#;
    let post = |admin: &Client| admin.post_graphql().header("content-type", "application/json");
    fuzz(&[body], |admin, bytes| post(admin).body(bytes.to_vec())).await;
    let urls: [&[u8]; 2] = [
        b"graphql?query=%7B__typename%7D&variables=%7B%7D",
        b"reports/audit?since=2020-01-01&action=login&format=csv",
    ];
    fuzz(&urls, |admin, bytes| {
        admin.request(Method::GET, &format!("/{}", String::from_utf8_lossy(bytes)))
    })
    .await;
}

#[tokio::test]
async fn access_files() {
    let yaml = "version: 1\nusers:\n  - {email: &a ann@example.com, name: Ann, role: workspace_admin}\n\
        teams:\n  - {name: Red, members: [*a]}\nworkspaces:\n  - name: Recon\n    grants:\n      \
        - {user: *a, role: owner}\n      - {team: Red, role: write, expires: 2200-03-01}\n";
    let json = r#"{"version": 1, "users": [{"email": "é@example.com", "active": true}], "teams": [{"name": "R", "members": []}]}"#;
    let apply =
        "mutation($text: String!) { applyAccess(input: {document: $text}) { changeCount } }";
    fuzz(&[yaml.as_bytes(), json.as_bytes()], |admin, bytes| {
        graphql(admin, apply, String::from_utf8_lossy(bytes))
    })
    .await;
    fuzz(&[INVOICING.as_bytes()], |admin, bytes| {
        graphql(admin, apply, String::from_utf8_lossy(bytes))
    })
    .await;
}

/// Each one that compiles is also evaluated, by a test of the file.
#[tokio::test]
async fn conditions() {
    let when = r#"subject.email.endsWith("é") || context.l.exists(n, n * 2 % 3 > -1.5) && !has(resource.properties.a)
        || (size(resource.id) in [1, 2] ? resource.type.matches('^a+$') : context["l"][0] == 1)"#;
    let apply = "mutation($text: String!) { applyAccess(input: {document: $text, dryRun: true}) { changeCount } }";
    fuzz(&[when.as_bytes()], |admin, bytes| {
        let held = json!({ "name": "p", "when": String::from_utf8_lossy(bytes) });
        let file = json!({
            "version": 2, "permissions": ["p"], "roles": [{ "name": "r", "permissions": [held] }],
            "grants": [{ "user": ADMIN_EMAIL, "role": "r" }],
            "tests": [{ "user": ADMIN_EMAIL, "permission": "p", "context": { "l": [1] }, "allowed": true }],
        });
        graphql(admin, apply, file.to_string())
    })
    .await;
}

#[tokio::test]
async fn spreadsheets() {
    let csv = "Staff\r\n\r\nFirst name;Last name;E-Mail;Role;Teams\r\nStéphane;\"O\"\"Neil\";s@example.com;Workspace Admin;\"Red, Blue\"\r\n";
    let utf16: Vec<u8> =
        format!("\u{feff}{csv}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let import =
        "mutation($text: String!) { importUsers(input: {csvBase64: $text}) { __typename } }";
    fuzz(&[csv.as_bytes(), &utf16], |admin, bytes| graphql(admin, import, BASE64.encode(bytes)))
        .await;
}

#[tokio::test]
async fn scim_filters_and_patches() {
    let filter = br#"not (userName sw "a\"" or name.givenName pr) and emails[type eq "work" and value co "@"] and active eq true and meta.created gt "2020-01-01T00:00:00Z""#;
    fuzz(&[filter], |admin, bytes| {
        admin
            .request(Method::GET, "/scim/v2/Users")
            .query(&[("filter", String::from_utf8_lossy(bytes))])
    })
    .await;

    let server = TestServer::start().await;
    let path = format!("/scim/v2/Users/{}", server.admin().create_user("Ann").await);
    let patch = br#"{"schemas": ["urn:ietf:params:scim:api:messages:2.0:PatchOp"], "Operations": [
        {"op": "Add", "path": "emails[type eq \"home\"].value", "value": "a@example.com"},
        {"op": "replace", "value": {"name.givenName": "A", "active": "True"}}, {"op": "remove", "path": "externalId"}]}"#;
    fuzz_on(&server, &[patch], |admin, bytes| {
        admin.request(Method::PATCH, &path).body(bytes.to_vec())
    })
    .await;
}

#[tokio::test]
async fn authzen_requests() {
    let body = br#"{"subject": {"type": "user", "id": "root@example.com"}, "action": {"name": "manage_teams"},
        "resource": {"type": "vault", "id": "acme"}, "context": {"explain": true}, "page": {"limit": 1},
        "options": {"evaluations_semantic": "deny_on_first_deny"}, "evaluations": [{}, {"action": {"name": "x"}}]}"#;
    let defined = br#"{"subject": {"type": "identity", "id": "u-18", "properties": {"a": [1]}},
        "action": {"name": "invoice:approve", "properties": {}}, "context": {"explain": true, "b": 1.5},
        "resource": {"type": "invoice", "id": "2027-014", "properties": {"workspace": "Ledger", "total": 1, "author": "x"}}}"#;
    let server = TestServer::start().await;
    server
        .admin()
        .mutate("applyAccess", json!({ "document": INVOICING }), "changeCount")
        .await
        .ok();
    for route in ["evaluations", "search/subject", "search/resource"] {
        let post = |admin: &Client| admin.request(Method::POST, &format!("/access/v1/{route}"));
        fuzz_on(&server, &[body, defined], |admin, bytes| {
            post(admin).header("content-type", "application/json").body(bytes.to_vec())
        })
        .await;
    }
}
