//! Every way of asking a server gives what the model gives.

use fastrand::Rng;
use serde_json::{Value, json};
use strum::IntoEnumIterator;

use super::naive::{Model, Source, Token, User};
use crate::matrix::{Permission, Role};
use crate::support::{Client, text};

const ACCESS: &str = "role sources { kind role team { id } expiresAt }";

pub async fn everywhere(rng: &mut Rng, model: &Model, client: &Client) {
    for user in &model.users {
        checks(rng, model, client, user).await;
        let pairs = model.workspaces.iter().map(|workspace| (user, workspace));
        list(model, client, &user.id, "User { list: workspaces", pairs.collect()).await;
    }
    for token in model.recent_tokens() {
        own_checks(model, &client.with_token(&token.secret), token).await;
    }
    for workspace in &model.workspaces {
        let pairs = model.users.iter().map(|user| (user, workspace));
        list(model, client, workspace, "Workspace { list: members", pairs.collect()).await;
    }
    let found =
        client.query("{ workspaces(filter: {ownerless: true}) { nodes { id } } }").await.ok();
    let mut found: Vec<_> =
        found["nodes"].as_array().unwrap().iter().map(|node| text(&node["id"])).collect();
    let mut ownerless = model.workspaces.clone();
    ownerless.retain(|id| !model.has_lasting_owner(id));
    found.sort();
    ownerless.sort();
    assert_eq!(found, ownerless);
}

/// Every permission, wherever it can be asked about.
fn questions(model: &Model) -> Vec<(Permission, Option<&str>)> {
    let mut questions = Vec::new();
    for permission in Permission::iter() {
        let global = permission.lowest_role().is_none();
        if global {
            questions.push((permission, None));
        }
        if !global || permission == Permission::DeleteWorkspaces {
            questions.extend(model.workspaces.iter().map(|id| (permission, Some(id.as_str()))));
        }
    }
    questions
}

const CHECKS: &str = "query($inputs: [CheckInput!]!) { checks(inputs: $inputs) { allowed } }";

async fn own_checks(model: &Model, client: &Client, token: &Token) {
    let questions = questions(model);
    let inputs = questions.iter().map(|(permission, workspace)| {
        json!({ "permission": permission.to_string(), "workspace": workspace })
    });
    let reply = client.send(CHECKS, json!({ "inputs": Vec::from_iter(inputs) })).await;
    if !token.live {
        return assert_eq!(reply.code(), "UNAUTHENTICATED", "{token:?}");
    }
    let answers = reply.ok();
    for (index, (permission, workspace)) in questions.into_iter().enumerate() {
        let allowed = model.token_allows(token, permission, workspace);
        assert_eq!(
            answers[index]["allowed"], allowed,
            "{permission} in {workspace:?} with {token:?}"
        );
    }
}

async fn checks(rng: &mut Rng, model: &Model, client: &Client, user: &User) {
    let questions = questions(model);
    let input = |(permission, workspace): &(Permission, Option<&str>)| json!({ "user": user.id, "permission": permission.to_string(), "workspace": workspace });
    let inputs: Vec<_> = questions.iter().map(input).collect();
    let answers = client.send(CHECKS, json!({ "inputs": inputs })).await.ok();
    for (index, (permission, workspace)) in questions.iter().enumerate() {
        assert_eq!(
            answers[index]["allowed"],
            model.allows(user, *permission, *workspace),
            "{}",
            inputs[index]
        );
    }

    let query =
        format!("query($input: CheckInput!) {{ check(input: $input) {{ allowed {ACCESS} }} }}");
    for workspace in &model.workspaces {
        let there: Vec<_> =
            questions.iter().filter(|question| question.1 == Some(workspace.as_str())).collect();
        let question = rng.choice(there).unwrap();
        let answer = client.send(&query, json!({ "input": input(question) })).await.ok();
        assert_eq!(
            answer["allowed"],
            model.allows(user, question.0, question.1),
            "{}",
            input(question)
        );
        assert_access(model, user, workspace, &answer);
    }
}

/// The list holds those of `pairs` that have a role, once each.
async fn list(
    model: &Model,
    client: &Client,
    id: &str,
    field: &str,
    mut pairs: Vec<(&User, &String)>,
) {
    let selection = format!("totalCount nodes {{ user {{ id }} workspace {{ id }} {ACCESS} }}");
    let query =
        format!("query($id: ID!) {{ node(id: $id) {{ ... on {field} {{ {selection} }} }} }} }}");
    let list = &client.send(&query, json!({ "id": id })).await.ok()["list"];
    let nodes = list["nodes"].as_array().unwrap();
    pairs.retain(|(user, workspace)| model.role(user, workspace).is_some());
    assert_eq!((nodes.len(), &list["totalCount"]), (pairs.len(), &json!(pairs.len())), "{list:#}");
    for (user, workspace) in pairs {
        let fits =
            |node: &&Value| node["user"]["id"] == user.id && node["workspace"]["id"] == *workspace;
        assert_access(
            model,
            user,
            workspace,
            nodes.iter().find(fits).expect("a member is missing"),
        );
    }
}

fn assert_access(model: &Model, user: &User, workspace: &str, answer: &Value) {
    let role = |value: &Value| Role::iter().find(|role| *value == role.to_string());
    let source = |source: &Value| Source {
        kind: text(&source["kind"]),
        role: role(&source["role"]).unwrap(),
        team: source["team"]["id"].as_str().map(str::to_owned),
        expires: !source["expiresAt"].is_null(),
    };
    let mut sources: Vec<_> = answer["sources"].as_array().unwrap().iter().map(source).collect();
    assert!(sources.is_sorted_by(|first, second| first.role >= second.role), "{answer}");
    sources.sort();
    assert_eq!(
        (role(&answer["role"]), sources),
        (model.role(user, workspace), model.sources(user, workspace)),
        "{} in {workspace}",
        user.id
    );
}
