//! What holding a run allows, and how it ends.

use serde_json::json;

use super::{Scene, claim};

#[tokio::test]
async fn a_lapsed_lease_fails_the_run() {
    let scene = Scene::new().await;
    let id = scene.held_run().await;
    for _ in 0..2 {
        scene.server.advance(45);
        scene.runner.act_on("heartbeatRun", &id).await.ok();
    }
    scene.server.advance(61);
    assert_eq!(scene.read(&id, "status").await, "FAILED");
    for (status, count) in [("FAILED", 1), ("RUNNING", 0)] {
        let runs = format!("runs(filter: {{ status: {status} }}) {{ totalCount }}");
        let query = format!(r#"{{ workspace(id: "{}") {{ {runs} }} }}"#, scene.workspace);
        assert_eq!(scene.admin.query(&query).await.ok()["runs"]["totalCount"], count);
    }
    assert_eq!(scene.finish(&id, "COMPLETED").await.code(), "EXPIRED");
    assert!(claim(&scene.runner, None).await.is_null());
}

#[tokio::test]
async fn a_stop_reaches_the_runner_or_empties_the_queue() {
    let scene = Scene::new().await;
    let (held, queued) = (scene.held_run().await, scene.start().await);
    for id in [&held, &queued] {
        scene.admin.act_on("stopRun", id).await.ok();
    }
    assert_eq!(scene.read(&queued, "status").await, "STOPPED");
    assert!(claim(&scene.runner, None).await.is_null());
    assert_eq!(scene.append(&held, "x").await.ok()["run"]["status"], "STOPPING");
    assert_eq!(scene.admin.act_on("deleteRun", &held).await.code(), "CONFLICT");
    assert_eq!(scene.finish(&held, "PENDING").await.field(), "status");
    assert_eq!(scene.finish(&held, "STOPPED").await.ok()["run"]["status"], "STOPPED");
}

#[tokio::test]
async fn a_runner_sees_only_the_runs_that_it_holds() {
    let scene = Scene::new().await;
    let other = scene.admin.create_service("Other", "MEMBER", &["RUN"]).await;
    let (held, queued) = (scene.held_run().await, scene.start().await);
    let query = |id: &str| format!(r#"{{ run(id: "{id}") {{ id }} }}"#);
    assert_eq!(scene.runner.query(&query(&held)).await.ok()["id"], held);
    assert!(scene.runner.query(&query(&queued)).await.ok().is_null());
    assert!(other.query(&query(&held)).await.ok().is_null());
    assert_eq!(other.act_on("heartbeatRun", &held).await.code(), "NOT_FOUND");
    assert_eq!(scene.runner.query("{ workspaces { totalCount } }").await.ok()["totalCount"], 0);
    scene.finish(&held, "COMPLETED").await.ok();
    assert!(scene.runner.query(&query(&held)).await.ok().is_null());
}

#[tokio::test]
async fn output_ends_at_sixteen_mebibytes() {
    let scene = Scene::new().await;
    let (id, piece) = (scene.held_run().await, "x".repeat(512 << 10));
    for _ in 0..32 {
        scene.append(&id, &piece).await.ok();
    }
    assert_eq!(scene.append(&id, "x").await.code(), "LIMIT_EXCEEDED");
    assert_eq!(scene.finish(&id, "FAILED").await.ok(), json!({ "run": { "status": "FAILED" } }));
}
