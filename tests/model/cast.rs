//! Who and what there is to play with: few of each, so that changes collide.

use fastrand::Rng;
use serde_json::json;

use super::naive::{Grant, Model, Token, User};
use crate::matrix::Permission::{self, *};
use crate::matrix::{GlobalRole, Role};
use crate::support::{Client, PASSWORD, SignIn, text};

/// Those that decide about a change, and one that does not.
const SCOPES: [Permission; 7] = [
    ManageAccess,
    ManageTeams,
    ManageUsers,
    ViewUsersAndTeams,
    DeleteWorkspaces,
    AccessAllWorkspaces,
    ViewRuns,
];

pub async fn refill(rng: &mut Rng, model: &mut Model, driver: &Client) {
    while model.users.len() < 6 {
        let name = format!("n{}", rng.u64(..));
        let id = driver.create_user(&name).await;
        model.names.insert(id.clone(), format!("{name}@example.com"));
        model.users.push(User { id, global: GlobalRole::Member, active: true, human: true });
    }
    while model.teams.len() < 3 {
        let name = format!("n{}", rng.u64(..));
        let id = driver.create_team(&name, &[]).await;
        model.names.insert(id.clone(), name);
        model.teams.push(id);
    }
    while model.workspaces.len() < 3 {
        let name = format!("n{}", rng.u64(..));
        let workspace = driver.create_workspace(&name).await;
        model.names.insert(workspace.clone(), name);
        model.workspaces.push(workspace.clone());
        let principal = model.users[0].id.clone();
        model.grants.push(Grant { workspace, principal, role: Role::Owner, ends: None });
    }
}

/// A live token of an active person's: mostly one without a scope, or else a new one with.
pub async fn token_of(rng: &mut Rng, model: &mut Model, driver: &Client, user: &User) -> Token {
    let is_whole = |token: &&Token| token.live && token.user == user.id && token.is_unscoped();
    let whole = match model.tokens.iter().find(is_whole) {
        Some(token) => token.clone(),
        None => {
            let reply =
                driver.reset_password(&driver.reset_link_for(&user.id).await, PASSWORD).await;
            let wanted = Token { user: user.id.clone(), ..Token::default() };
            issue(model, &SignIn::of(driver, &reply).client, wanted).await
        }
    };
    if rng.u8(..3) > 0 {
        return whole;
    }
    let mut workspaces = model.workspaces.clone();
    workspaces.retain(|id| model.role(user, id).is_some() && rng.u8(..3) > 0);
    let workspaces = Some(workspaces).filter(|named| !named.is_empty() && rng.bool());
    let permissions = (workspaces.is_none() || rng.bool())
        .then(|| SCOPES.into_iter().filter(|_| rng.bool()).collect());
    issue(model, &driver.with_token(&whole.secret), Token { permissions, workspaces, ..whole })
        .await
}

async fn issue(model: &mut Model, owner: &Client, wanted: Token) -> Token {
    let permissions = wanted
        .permissions
        .as_ref()
        .map(|named| Vec::from_iter(named.iter().map(Permission::to_string)));
    let scope = json!({ "permissions": permissions, "workspaces": wanted.workspaces });
    let input = json!({ "name": "model", "scope": (!wanted.is_unscoped()).then_some(scope) });
    let made = owner.mutate("createApiToken", input, "secret apiToken { id }").await.ok();
    let token = Token {
        id: text(&made["apiToken"]["id"]),
        secret: text(&made["secret"]),
        live: true,
        ..wanted
    };
    model.tokens.push(token.clone());
    token
}
