use serde_json::json;
use strum::IntoEnumIterator;

use super::{Scene, with};
use crate::matrix::{GlobalRole, Permission, Role};
use crate::support::authzen::{question, vault, workspace};
use crate::support::{ADMIN_EMAIL, text};

#[tokio::test]
async fn each_permission_is_answered_as_the_matrix_says_by_id_and_by_name() {
    let Scene { server, gateway, ann, recon } = Scene::new().await;
    let vault_id = text(&server.admin().query("{ vault { id } }").await.ok()["id"]);
    for permission in Permission::iter() {
        let name = permission.to_string();
        let (places, wanted) = match permission.lowest_role() {
            Some(_) => ([workspace(&recon), workspace("RECON")], Role::Execute.has(permission)),
            None => ([vault(&vault_id), vault("acme")], GlobalRole::Member.has(permission)),
        };
        let by_id = question(&ann.id, &name, &places[0]);
        let by_name = question("Ann@Example.com", &name.to_lowercase(), &places[1]);
        for asked in [by_id, by_name] {
            let answer = gateway.ask("evaluation", &asked).await.answer();
            assert_eq!(answer, json!({ "decision": wanted }), "{asked}");
        }
    }
}

#[tokio::test]
async fn whatever_is_unknown_is_a_denial_with_a_reason() {
    let scene = Scene::new().await;
    scene.server.add_vault("globex", "root@globex.example").await;
    let allowed = question(ADMIN_EMAIL, "DELETE_WORKSPACES", &workspace("Recon"));
    assert!(scene.gateway.decides(&allowed).await);
    let allowed = with(&allowed, json!({ "context": { "explain": true } }));
    for (change, reason) in [
        (json!({ "subject": { "type": "user", "id": "root@globex.example" } }), "no such user"),
        (json!({ "subject": { "type": "user", "id": "" } }), "no such user"),
        (json!({ "subject": { "type": "team", "id": ADMIN_EMAIL } }), "no such user"),
        (json!({ "action": { "name": "can_fly" } }), "no such permission"),
        (json!({ "resource": workspace("Nowhere\0") }), "no such workspace"),
        (json!({ "resource": { "type": "document", "id": "Recon" } }), "neither"),
        (json!({ "resource": vault("globex") }), "neither"),
        (json!({ "resource": vault("acme"), "action": { "name": "VIEW_RUNS" } }), "a workspace"),
    ] {
        let answer = scene.gateway.ask("evaluation", &with(&allowed, change)).await.answer();
        assert_eq!(answer["decision"], false);
        assert!(text(&answer["context"]["reason"]).contains(reason), "{answer}");
    }
}

#[tokio::test]
async fn the_reason_comes_only_on_request() {
    let scene = Scene::new().await;
    let explained = async |explain| {
        let asked = with(&scene.may_ann("VIEW_RUNS"), json!({ "context": { "explain": explain } }));
        scene.gateway.ask("evaluation", &asked).await.answer()
    };
    let reason = r#"Ann has the VIEW_RUNS permission in "Recon" through the EXECUTE role granted to team "Red"."#;
    assert_eq!(explained(json!(true)).await["context"]["reason"], reason);
    for other in [json!(false), json!(null), json!("true"), json!({ "level": 2 })] {
        assert_eq!(explained(other).await, json!({ "decision": true }));
    }
}

#[tokio::test]
async fn a_name_or_an_email_does_not_show_what_exists() {
    let scene = Scene::new().await;
    let heard = async |who: &str, place: &str| {
        let asked = question(who, "VIEW_RUNS", &workspace(place));
        let asked = with(&asked, json!({ "context": { "explain": true } }));
        let mut heard = Vec::new();
        for endpoint in ["evaluation", "search/subject", "search/resource", "search/action"] {
            let reply = scene.ann.ask(endpoint, &asked).await;
            assert!(matches!(reply.status, 200 | 403), "{endpoint}: {}", reply.text);
            heard.push((reply.status, reply.text));
        }
        heard
    };
    let own = &scene.ann.email;
    assert_eq!(heard(own, "Vaulted").await, heard(own, "Nowhere").await);
    assert_ne!(heard(own, "Vaulted").await, heard(own, "Recon").await);
    assert_eq!(heard(ADMIN_EMAIL, "Recon").await, heard("nobody@example.com", "Recon").await);
}

#[tokio::test]
async fn a_workspace_named_like_an_id_does_not_answer_for_it() {
    let scene = Scene::new().await;
    let admin = scene.server.admin();
    let impostor = admin.create_workspace(&scene.recon).await;
    admin.grant(&impostor, &scene.ann.id, "OWNER").await;
    assert!(!scene.gateway.decides(&scene.may_ann("MANAGE_ACCESS")).await);
    admin.act_on("deleteWorkspace", &scene.recon).await.ok();
    assert!(!scene.gateway.decides(&scene.may_ann("VIEW_RUNS")).await);
}
