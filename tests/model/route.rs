//! The three ways to ask for a change. Each checks the answer against the model's, and returns it.

use reqwest::Method;
use serde_json::{Value, json};

use super::change::Change;
use super::naive::{Grant, Model, Token};
use super::refusal::Verdict;
use super::review;
use crate::matrix::GlobalRole;
use crate::support::{Client, wire};

fn code(verdict: Verdict) -> &'static str {
    verdict.err().unwrap_or("OK")
}

pub async fn graphql(
    model: &Model,
    server: &Client,
    token: &Token,
    change: &Change,
    by_name: bool,
) -> Verdict {
    // A service account has no email.
    let by_name = by_name && change.grant().is_some_and(|(_, id)| !model.is_service(id));
    let principal = |id: &str| match (id.starts_with("team_"), by_name) {
        (true, true) => json!({ "teamName": model.names[id] }),
        (true, false) => json!({ "team": id }),
        (false, true) => json!({ "email": model.names[id] }),
        (false, false) => json!({ "user": id }),
    };
    let (mutation, input) = match change {
        Change::SetGrant(grant) => (
            "setGrant",
            json!({
                "workspace": grant.workspace, "principal": principal(&grant.principal),
                "role": grant.role.to_string(), "expiresAt": model.expiry(grant),
            }),
        ),
        Change::RevokeGrant { workspace, principal: id } => {
            ("revokeGrant", json!({ "workspace": workspace, "principal": principal(id) }))
        }
        Change::SetMember { team, user, member } => (
            if *member { "addTeamMembers" } else { "removeTeamMembers" },
            json!({ "team": team, "users": [user] }),
        ),
        Change::SetGlobalRole { user, role } => {
            ("setGlobalRole", json!({ "user": user, "role": role.to_string() }))
        }
        Change::SetActive { user, active } => {
            (if *active { "reactivateUser" } else { "deactivateUser" }, json!({ "id": user }))
        }
        Change::DeleteUser(id) => ("deleteUser", json!({ "id": id })),
        Change::DeleteTeam(id) => ("deleteTeam", json!({ "id": id })),
        Change::DeleteWorkspace(id) => ("deleteWorkspace", json!({ "id": id })),
    };
    println!("{mutation} {input} with {token:?}");
    let (client, verdict) =
        (server.with_token(&token.secret), model.judge_mutation(token, change, by_name));
    if mutation != "deleteWorkspace" {
        let asked = json!({ mutation: input });
        review::preview(&client, token, asked, code(verdict), model, &model.after(change)).await;
    }
    let reply = client.mutate(mutation, input, "__typename").await;
    assert_eq!(reply.code(), code(verdict), "{}", reply.body);
    verdict
}

/// `None` if a directory has no way to say it.
pub async fn scim(model: &Model, directory: &Client, change: &Change) -> Option<Verdict> {
    let (path, operation) = match change {
        Change::SetActive { user, active } => (
            format!("Users/{user}"),
            Some(json!({ "op": "replace", "path": "active", "value": active })),
        ),
        Change::SetMember { team, user, member } => {
            let op = if *member { "add" } else { "remove" };
            (
                format!("Groups/{team}"),
                Some(json!({ "op": op, "path": "members", "value": [{ "value": user }] })),
            )
        }
        Change::DeleteUser(id) if model.user(id).global != GlobalRole::SuperAdmin => {
            (format!("Users/{id}"), None)
        }
        Change::DeleteTeam(id) => (format!("Groups/{id}"), None),
        _ => return None,
    };
    println!("SCIM {change:?}");
    let verdict = model.judge_provisioning(change);
    let status = match verdict {
        Ok(()) if matches!(change, Change::SetActive { .. }) => 200,
        Ok(()) => 204,
        Err("FORBIDDEN") => 403,
        Err("LAST_SUPER_ADMIN") => 409,
        Err(code) => panic!("the model expects {code} from SCIM"),
    };
    let path = format!("/scim/v2/{path}");
    let request = match operation {
        Some(operation) => directory.request(Method::PATCH, &path).json(&json!({
            "schemas": ["urn:ietf:params:scim:api:messages:2.0:PatchOp"], "Operations": [operation],
        })),
        None => directory.request(Method::DELETE, &path),
    };
    let reply = wire::send(request).await;
    assert_eq!(reply.status, status, "{}", reply.text);
    Some(verdict)
}

/// Plans and applies a file that describes the whole of `next`.
pub async fn access_file(model: &Model, server: &Client, token: &Token, next: &Model) -> Verdict {
    let (document, verdict) = (describe(next).to_string(), model.judge_file(token, next));
    println!("applyAccess {document} with {token:?}");
    let client = server.with_token(&token.secret);
    for dry_run in [true, false] {
        let input = json!({ "document": document, "prune": true, "dryRun": dry_run });
        let selection = format!("preview {{ effects {{ {} }} }}", review::EFFECT);
        let reply = client.mutate("applyAccess", input, &selection).await;
        assert_eq!(reply.code(), code(verdict), "{}", reply.body);
        if verdict.is_ok() {
            review::assert_effects(&reply.ok()["preview"]["effects"], model, next);
        }
    }
    verdict
}

fn describe(model: &Model) -> Value {
    let name = |id: &str| &model.names[id];
    let users = model.users.iter().filter(|user| user.human).map(|user| {
        json!({ "email": name(&user.id), "role": user.global.to_string(), "active": user.active })
    });
    let teams = model.teams.iter().map(|id| {
        let members = model.memberships.iter().filter(|(team, _)| team == id);
        json!({ "name": name(id), "members": Vec::from_iter(members.map(|(_, user)| name(user))) })
    });
    let grant = |grant: &Grant| {
        let kind = match &grant.principal {
            id if id.starts_with("team_") => "team",
            id if model.is_service(id) => "service",
            _ => "user",
        };
        let mut entry = json!({ kind: name(&grant.principal), "role": grant.role.to_string() });
        if let Some(expiry) = model.expiry(grant) {
            entry["expires"] = json!(expiry);
        }
        entry
    };
    let workspaces = model.workspaces.iter().map(|id| {
        json!({ "name": name(id), "grants": Vec::from_iter(model.live_grants(id).map(grant)) })
    });
    json!({
        "version": 1, "users": Vec::from_iter(users), "teams": Vec::from_iter(teams),
        "workspaces": Vec::from_iter(workspaces),
    })
}
