//! Random changes to a vault's own permissions, roles, resources and conditions, with restarts
//! between them, against a second naive model. `GRANTLINE_TEST_SEED` picks another run, and
//! `GRANTLINE_TEST_ROUNDS` multiplies its length.
//!
//! `naive` is the state and `decide` the rules. `definitions`, `grants` and `people` change both
//! the model and the server, and `agree` compares them.

mod agree;
mod condition;
mod decide;
mod definitions;
mod grants;
mod naive;
mod people;
mod questions;
mod world;

use super::USUAL_SEED;
use crate::support::setting;
use world::World;

const ROUNDS: u64 = 40;
const STEPS_PER_ROUND: usize = 15;

/// What the usual run must meet, so that it cannot dwindle into one that tries nothing.
const BOTH_WAYS: &[&str] = &[
    "a Super Admin",
    "a condition",
    "a token's permissions",
    "a token's workspaces",
    "subject search",
    "resource search",
    "action search",
];
const ALLOWED: &[&str] = &[
    "a user's grant on the vault",
    "a user's grant on the workspace",
    "a user's grant on the resource",
    "a team's grant on the vault",
    "a team's grant on the workspace",
    "a team's grant on the resource",
    "a built-in role with a defined permission",
    "a built-in role with a workspace permission",
    "a custom role with a workspace permission",
    "a custom role with a global permission",
    "an included role",
    "several grants",
];
const DENIED: &[&str] = &[
    "no grant",
    "an expiry",
    "a deactivated user",
    "a missing member",
    "mixed types",
    "a result that is not a boolean",
    "another workspace",
    "an unknown workspace",
    "a built-in permission on a resource",
];
const CHANGES: &[&str] = &[
    "a resource moves",
    "unregisterResources OK",
    "updatePermission OK",
    "deletePermission OK",
    "deletePermission CONFLICT",
    "updateRole OK",
    "updateRole BAD_USER_INPUT",
    "deleteRole OK",
    "deleteRole CONFLICT",
    "addGrant BAD_USER_INPUT",
    "removeGrant OK",
    "removeGrant NOT_FOUND",
    "setGrant OK",
    "revokeGrant OK",
    "updateUser CONFLICT",
    "deleteUser OK",
    "deleteTeam OK",
    "deleteWorkspace OK",
];

#[tokio::test]
async fn checks_evaluations_searches_and_exports_agree_with_a_naive_model() {
    let seed = setting("SEED").unwrap_or(USUAL_SEED);
    println!("GRANTLINE_TEST_SEED={seed}");
    let mut world = World::new(seed).await;
    for round in 0..ROUNDS * setting("ROUNDS").unwrap_or(1) {
        for _ in 0..STEPS_PER_ROUND {
            world.step().await;
        }
        world.refill().await;
        if round % 5 == 4 {
            world.restart().await;
        }
        world.apply_own_export().await;
        world.agree().await;
    }
    println!("{:#?}", world.seen);
    if seed == USUAL_SEED {
        let allowed = BOTH_WAYS.iter().chain(ALLOWED).map(|why| format!("allowed: {why}"));
        let denied = BOTH_WAYS.iter().chain(DENIED).map(|why| format!("denied: {why}"));
        let all = allowed.chain(denied).chain(CHANGES.iter().map(|&what| what.to_owned()));
        let never: Vec<_> = all.filter(|what| !world.seen.contains_key(what)).collect();
        assert!(never.is_empty(), "never: {never:#?}");
    }
}
