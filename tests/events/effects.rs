//! Someone who only reads `access.changed` knows what `check` would answer.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::read_on;
use crate::support::{Client, TestServer, setting, text};

const DEFINED: [&str; 3] = ["a", "b", "c"];
const IN_WORKSPACE: [&str; 6] = ["a", "b", "c", "VIEW_RUNS", "EDIT_FILES", "MANAGE_ACCESS"];
const ON_VAULT: [&str; 6] =
    ["a", "b", "c", "VIEW_AUDIT_LOG", "CREATE_WORKSPACES", "MANAGE_OWN_TOKENS"];

/// A user, a workspace or "", and a permission.
type Holdings = BTreeSet<(String, String, String)>;

async fn ids(admin: &Client, list: &str) -> Vec<String> {
    let found = admin.query(&format!("{{ {list} {{ nodes {{ id }} }} }}")).await.ok();
    found["nodes"].as_array().unwrap().iter().map(|node| text(&node["id"])).collect()
}

async fn checked(admin: &Client) -> Holdings {
    let places = [ids(admin, "workspaces").await, vec![String::new()]].concat();
    let mut asked = Vec::new();
    for (user, place) in itertools::iproduct!(ids(admin, "users").await, places) {
        let names = if place.is_empty() { ON_VAULT } else { IN_WORKSPACE };
        asked.extend(names.map(|name| (user.clone(), place.clone(), name.to_owned())));
    }
    let input = |(user, place, name): &(String, String, String)| json!({ "user": user, "workspace": Some(place).filter(|it| !it.is_empty()), "action": name });
    let query = "query($inputs: [CheckInput!]!) { checks(inputs: $inputs) { allowed } }";
    let answers = admin
        .send(query, json!({ "inputs": asked.iter().map(input).collect::<Value>() }))
        .await
        .ok();
    let answers = asked.into_iter().zip(answers.as_array().unwrap());
    answers.filter(|(_, answer)| answer["allowed"] == true).map(|(one, _)| one).collect()
}

fn follow(known: &mut Holdings, data: &Value) {
    let place = data["workspaceId"].as_str().unwrap_or_default();
    let followed = if place.is_empty() { ON_VAULT } else { IN_WORKSPACE };
    let named = |list: &str| {
        let names = data[list]
            .as_array()
            .unwrap()
            .iter()
            .map(text)
            .filter(|name| followed.contains(&&**name));
        names.map(|name| (text(&data["userId"]), place.to_owned(), name)).collect::<Vec<_>>()
    };
    assert!(named("lost").iter().all(|one| known.remove(one)), "lost twice: {data}");
    assert!(named("gained").into_iter().all(|one| known.insert(one)), "gained twice: {data}");
}

async fn random_change(
    server: &TestServer,
    rng: &mut fastrand::Rng,
    step: u64,
) -> (&'static str, Value) {
    let admin = server.admin();
    let mut any = async |list: &str| {
        let all =
            ids(admin, list).await.into_iter().filter(|id| *id != admin.id && id.contains('_'));
        rng.choice(all.filter(|id| !id.ends_with("_ADMIN")).collect::<Vec<_>>()).unwrap_or_default()
    };
    let (user, team, workspace) = (any("users").await, any("teams").await, any("workspaces").await);
    let (role, on_vault) = (any("roles").await, any("vaultGrants").await);
    let permission = any(&format!("permissions(search: {:?})", DEFINED[step as usize % 3])).await;
    let principal = if rng.bool() { json!({ "user": user }) } else { json!({ "team": team }) };
    let until = rng.bool().then(|| server.in_seconds(rng.u64(1..4) * 1000 - 500));
    let (built_in, custom) = (rng.choice(["READ", "WRITE", "OWNER"]), format!("r{}", rng.u8(..3)));
    let held = [&DEFINED[..], &["VIEW_RUNS", "VIEW_AUDIT_LOG"]].concat();
    let held: Value =
        held.into_iter().filter(|_| rng.u8(..3) == 0).map(|name| json!({ "name": name })).collect();
    let name = format!("n{step}");
    let changes = [
        ("createUser", json!({ "email": format!("{name}@example.com"), "name": name })),
        ("createTeam", json!({ "name": name })),
        ("createWorkspace", json!({ "name": name })),
        ("addTeamMembers", json!({ "team": team, "users": [user] })),
        ("addTeamMembers", json!({ "team": team, "users": [user] })),
        ("removeTeamMembers", json!({ "team": team, "users": [user] })),
        (
            "setGrant",
            json!({ "workspace": workspace, "principal": principal, "role": built_in, "expiresAt": until }),
        ),
        (
            "addGrant",
            json!({ "workspace": workspace, "principal": principal, "customRole": custom, "expiresAt": until }),
        ),
        ("addGrant", json!({ "principal": principal, "customRole": custom, "expiresAt": until })),
        ("revokeGrant", json!({ "workspace": workspace, "principal": principal })),
        ("removeGrant", json!({ "id": on_vault })),
        ("updateRole", json!({ "id": role, "permissions": held })),
        ("updateRole", json!({ "id": role, "includes": [custom] })),
        (
            "updatePermission",
            json!({ "id": permission, "lowestRole": built_in.filter(|_| rng.bool()) }),
        ),
        (
            "setGlobalRole",
            json!({ "user": user, "role": rng.choice(["MEMBER", "WORKSPACE_ADMIN", "SUPER_ADMIN"]) }),
        ),
        (
            rng.choice(["deactivateUser", "reactivateUser", "reactivateUser", "deleteUser"])
                .unwrap(),
            json!({ "id": user }),
        ),
        rng.choice([
            ("deleteTeam", json!({ "id": team })),
            ("deleteWorkspace", json!({ "id": workspace })),
        ])
        .unwrap(),
    ];
    rng.choice(changes).unwrap()
}

#[tokio::test]
async fn after_any_changes_and_expiries() {
    let seed = setting("SEED").unwrap_or(1);
    let (server, mut rng) = (TestServer::start().await, fastrand::Rng::with_seed(seed));
    let admin = server.admin();
    let file = "version: 2
permissions: [a, b, c]
roles: [{name: r0, permissions: [a]}, {name: r1, permissions: [b, VIEW_RUNS]}, {name: r2, includes: [r0]}]
users: [{email: ann@example.com}, {email: bo@example.com}]
teams: [{name: Red, members: [ann@example.com]}]
workspaces: [{name: Recon, grants: [{user: root@example.com, role: owner}]}]";
    admin.mutate("applyAccess", json!({ "document": file }), "changeCount").await.ok();
    let (mut known, mut cursor, mut made) = (Holdings::new(), Value::Null, 0);
    for step in 0..100 {
        if rng.u8(..5) == 0 {
            server.advance(1000);
        }
        let (mutation, input) = random_change(&server, &mut rng, step).await;
        made +=
            usize::from(admin.mutate(mutation, input.clone(), "__typename").await.code() == "OK");
        // A change of any kind first tells the expiries that are due.
        admin.mutate("updateVault", json!({ "name": format!("v{step}") }), "__typename").await.ok();
        let events = read_on(admin, &mut cursor).await;
        events
            .iter()
            .filter(|it| it["type"] == "access.changed")
            .for_each(|it| follow(&mut known, &it["data"]));
        assert_eq!(known, checked(admin).await, "seed {seed}, step {step}: {mutation} {input}");
    }
    assert!(made > 50, "only {made} changes were made");
}

#[tokio::test]
async fn on_a_resource_and_under_a_condition() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let file = include_str!("../../examples/invoicing.yaml").split_once("tests:").unwrap().0;
    let mut cursor = Value::Null;
    let mut shifts_of_bo = async |document: String| {
        admin.mutate("applyAccess", json!({ "document": document }), "changeCount").await.ok();
        let events = read_on(admin, &mut cursor).await.into_iter().map(|mut it| it["data"].take());
        let his =
            events.filter(|data| data["userKey"] == "u-18" && data["resource"]["id"] == "2027-014");
        his.map(|data| json!([data["gained"], data["lost"], data["conditional"]]))
            .collect::<Value>()
    };
    let (approve, both) = (["invoice:approve"], ["invoice:approve", "invoice:view"]);
    assert_eq!(shifts_of_bo(file.to_owned()).await, json!([[both, [], approve]]));
    assert_eq!(
        shifts_of_bo(file.replace("10000", "500")).await,
        json!([[approve, approve, approve]])
    );
    let without = file.replace("[{user: bo@example.com, role: approver}]", "[]");
    assert_eq!(shifts_of_bo(without).await, json!([[[], both, []]]));
}
