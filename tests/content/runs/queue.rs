//! Who is handed which run, and with what.

use futures_util::future::join_all;
use serde_json::json;

use super::{Scene, claim};
use crate::support::text;

#[tokio::test]
async fn a_run_keeps_the_version_that_it_started_with() {
    let scene = Scene::new().await;
    scene.start().await;
    let input = json!({ "id": scene.workflow, "definition": { "edition": 2 } });
    scene.admin.mutate("updateWorkflow", input, "__typename").await.ok();
    scene.start().await;
    scene.start_as(&scene.admin, json!({ "version": 1 })).await;
    for edition in [1, 2, 1] {
        assert_eq!(claim(&scene.runner, None).await["definition"]["edition"], edition);
    }
}

#[tokio::test]
async fn a_run_goes_only_to_its_fleet() {
    let scene = Scene::new().await;
    let created = scene.admin.mutate("createFleet", json!({ "name": "GPU" }), "fleet { id }").await;
    let fleet = text(&created.ok()["fleet"]["id"]);
    let special = scene.start_as(&scene.admin, json!({ "fleet": fleet })).await;
    scene.held_run().await;
    assert!(claim(&scene.runner, None).await.is_null());
    assert_eq!(claim(&scene.runner, Some(&fleet)).await["run"]["id"], special);
}

#[tokio::test]
async fn the_workspaces_variable_wins() {
    let scene = Scene::new().await;
    scene.set_secret("KEY", "near").await;
    for name in ["KEY", "REGION"] {
        let input = json!({ "name": name, "value": "far" });
        scene.admin.mutate("setVariable", input, "__typename").await.ok();
    }
    scene.start().await;
    let expected = json!([
        { "name": "KEY", "value": "near", "secret": true },
        { "name": "REGION", "value": "far", "secret": false },
    ]);
    assert_eq!(claim(&scene.runner, None).await["variables"], expected);
}

#[tokio::test(flavor = "multi_thread")]
async fn runners_on_two_replicas_never_get_the_same_run() {
    let scene = Scene::new().await;
    let mut started = join_all((0..20).map(|_| scene.start())).await;
    let replica = scene.server.replica().await;
    let other = scene.admin.create_service("Other", "MEMBER", &["RUN"]).await.at(&replica.url());
    let runners = [&scene.runner.client, &other];
    let claims = join_all((0..30).map(|turn| claim(runners[turn % 2], None))).await;
    let mut claimed: Vec<_> = claims.iter().filter_map(|job| job["run"]["id"].as_str()).collect();
    started.sort();
    claimed.sort_unstable();
    assert_eq!(claimed, started);
}

#[tokio::test]
async fn a_run_whose_author_lost_the_right_is_not_handed_out() {
    let scene = Scene::new().await;
    let author = scene.admin.create_service("Author", "MEMBER", &[]).await;
    scene.admin.grant(&scene.workspace, &author.id, "EXECUTE").await;
    let orphan = scene.start_as(&author, json!({})).await;
    scene.admin.grant(&scene.workspace, &author.id, "READ").await;
    scene.held_run().await;
    assert_eq!(scene.read(&orphan, "status").await, "FAILED");
}
