//! Each search gives exactly the set that single checks give the same caller.

use std::collections::BTreeSet;

use serde_json::{Value, json};
use strum::IntoEnumIterator;

use super::{Scene, with};
use crate::matrix::Permission;
use crate::support::authzen::{question, user, vault, workspace};
use crate::support::{Client, each, text};

/// The subject, the action and the resource of a question, as JSON.
type Triple = [String; 3];
const PARTS: [&str; 3] = ["subject", "action", "resource"];

/// Adds every way to have or lose a role, and returns all users and all resources.
async fn populate(scene: &Scene) -> (Vec<String>, Vec<Value>) {
    let (admin, ann) = (scene.server.admin(), &scene.ann.id);
    let (bo, cy, di) = (
        admin.create_user("Bo").await,
        admin.create_user("Cy").await,
        admin.create_user("Di").await,
    );
    let promotion = json!({ "user": bo, "role": "WORKSPACE_ADMIN" });
    admin.mutate("setGlobalRole", promotion, "__typename").await.ok();
    let (lab, blue) =
        (admin.create_workspace("Lab").await, admin.create_team("Blue", &[&bo, &di]).await);
    admin.grant(&lab, ann, "OWNER").await;
    admin.grant(&lab, &blue, "WRITE").await;
    admin.grant(&lab, &bo, "READ").await;
    admin.grant(&scene.recon, &bo, "OWNER").await;
    for (place, seconds) in [(&lab, 60), (&scene.recon, 600)] {
        let grant = json!({
            "workspace": place, "principal": { "user": cy }, "role": "WRITE",
            "expiresAt": scene.server.in_seconds(seconds),
        });
        admin.mutate("setGrant", grant, "__typename").await.ok();
    }
    admin.act_on("deactivateUser", &di).await.ok();
    scene.server.advance(60);

    let all = "{ users { nodes { id } } workspaces { nodes { id } } vault { id } }";
    let all = admin.query(all).await.data();
    let places = each(&all["workspaces"], "id").into_iter().map(|id| workspace(&text(&id)));
    let users = each(&all["users"], "id").iter().map(text).collect();
    (users, places.chain([vault(&text(&all["vault"]["id"]))]).collect())
}

fn triple(question: &Value) -> Triple {
    PARTS.map(|part| {
        let mut part = question[part].clone();
        part.sort_all_objects();
        part.to_string()
    })
}

/// Follows every page. `None` if the caller may not search so.
async fn search(client: &Client, sought: &str, asked: &Value) -> Option<Vec<Value>> {
    let (mut results, mut token) = (Vec::new(), json!(""));
    loop {
        let page = json!({ "page": { "limit": 2, "token": token } });
        let reply = client.ask(&format!("search/{sought}"), &with(asked, page)).await;
        if reply.status == 403 {
            return None;
        }
        let answer = reply.answer();
        results.extend(answer["results"].as_array().unwrap().clone());
        token = answer["page"]["next_token"].clone();
        if token == "" {
            assert_eq!(answer["page"]["total"], results.len());
            return Some(results);
        }
    }
}

/// Returns how many results there were, and how many searches were refused.
async fn compare(client: &Client, questions: &[Value]) -> (usize, usize) {
    let answer = client.ask("evaluations", &json!({ "evaluations": questions })).await.answer();
    let answers = questions.iter().zip(answer["evaluations"].as_array().unwrap());
    let (mut allowed, mut forbidden) = (BTreeSet::new(), BTreeSet::new());
    for (question, answer) in answers {
        allowed.extend((answer["decision"] == true).then(|| triple(question)));
        forbidden.extend((answer["context"]["error"]["status"] == 403).then(|| triple(question)));
    }
    let (mut found, mut refused) = (0, 0);
    for (gap, sought) in PARTS.into_iter().enumerate() {
        let kind = |part: &str| serde_json::from_str::<Value>(part).unwrap()["type"].to_string();
        let without_gap = |triple: &Triple| {
            let mut rest = triple.clone();
            rest[gap] = kind(&rest[gap]);
            rest
        };
        let allowed: Vec<_> = allowed.iter().map(|one| (without_gap(one), one)).collect();
        let forbidden: BTreeSet<_> = forbidden.iter().map(without_gap).collect();
        let mut done = BTreeSet::new();
        for question in questions {
            let rest = without_gap(&triple(question));
            if !done.insert(rest.clone()) {
                continue;
            }
            let Some(results) = search(client, sought, question).await else {
                assert!(forbidden.contains(&rest), "search/{sought} refused {question}");
                refused += 1;
                continue;
            };
            let filled = |result| triple(&with(question, json!({ sought: result })));
            let mut results: Vec<Triple> = results.into_iter().map(filled).collect();
            results.sort();
            let wanted = allowed.iter().filter(|one| one.0 == rest).map(|one| one.1.clone());
            assert_eq!(results, wanted.collect::<Vec<_>>(), "search/{sought} for {question}");
            found += results.len();
        }
    }
    (found, refused)
}

#[tokio::test]
async fn a_search_finds_what_single_checks_allow() {
    let scene = Scene::new().await;
    let (users, resources) = populate(&scene).await;
    let mut questions = Vec::new();
    for (who, place) in users.iter().flat_map(|who| resources.iter().map(move |at| (who, at))) {
        questions.extend(Permission::iter().map(|one| question(who, &one.to_string(), place)));
    }
    let (found, refused) = compare(&scene.gateway, &questions).await;
    assert!(found > 400 && refused == 0, "{found} {refused}");

    let scope =
        json!({ "workspaces": [scene.recon], "permissions": ["MANAGE_USERS", "VIEW_RUNS"] });
    let scoped = scene.server.admin().create_token(scope).await;
    let (narrowed, refused) = compare(&scoped, &questions).await;
    assert!((100..found).contains(&narrowed) && refused == 0, "{narrowed} {refused}");

    let (as_owner, refused) = compare(&scene.ann, &questions).await;
    assert!((50..found).contains(&as_owner) && refused > 0, "{as_owner} {refused}");
}

#[tokio::test]
async fn a_search_for_what_is_unknown_finds_nothing() {
    let scene = Scene::new().await;
    for (sought, change) in [
        ("subject", json!({ "subject": { "type": "team" } })),
        ("subject", json!({ "action": { "name": "can_fly" } })),
        ("subject", json!({ "resource": workspace("Nowhere") })),
        ("resource", json!({ "subject": user("nobody@example.com") })),
        ("resource", json!({ "action": { "name": "can_fly" } })),
        ("resource", json!({ "resource": { "type": "document" } })),
        ("action", json!({ "subject": user("nobody@example.com") })),
        ("action", json!({ "resource": vault("globex") })),
    ] {
        let asked = with(&scene.may_ann("VIEW_RUNS"), change);
        assert_eq!(search(&scene.gateway, sought, &asked).await, Some(Vec::new()), "{asked}");
    }
}
