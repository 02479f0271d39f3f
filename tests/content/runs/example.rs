//! The example runner, compiled in, since a filtered `cargo test` builds no examples.

#[allow(dead_code, reason = "its `main` is not called here")]
#[path = "../../../examples/runner.rs"]
mod runner;

use clap::Parser;
use serde_json::json;

use super::Scene;

async fn scene(command: &str) -> Scene {
    let steps = json!([{ "name": "First", "run": command }, { "name": "Last", "run": "echo end" }]);
    Scene::with(json!({ "steps": steps })).await
}

async fn work(scene: &Scene) {
    let token = scene.runner.token.as_ref().unwrap();
    let args = ["runner", "--once", "--url", &scene.runner.url, "--token", token];
    runner::Runner::parse_from(args).work().await.unwrap();
}

#[tokio::test]
async fn it_completes_a_run() {
    let scene = scene(r#"echo "$KEY ${#KEY} $GRANTLINE_INPUTS [$CARGO$HOME]" >&2"#).await;
    scene.set_secret("KEY", "hunter22").await;
    let id = scene.start_as(&scene.admin, json!({ "inputs": { "n": 1 } })).await;
    work(&scene).await;
    assert_eq!(scene.read(&id, "status").await, "COMPLETED");
    assert_eq!(scene.output(&id).await, "== First\n*** 8 {\"n\":1} []\n== Last\nend\n");
}

#[tokio::test]
async fn a_failed_step_ends_the_run() {
    let scene = scene("exit 3").await;
    let id = scene.start().await;
    work(&scene).await;
    assert_eq!(scene.read(&id, "status").await, "FAILED");
    assert_eq!(scene.output(&id).await, "== First\n");
}

#[tokio::test]
async fn it_obeys_a_stop() {
    let scene = scene("echo begun; sleep 100").await;
    let id = scene.start().await;
    let stop = async {
        while !scene.output(&id).await.contains("begun") {
            assert_ne!(scene.read(&id, "status").await, "FAILED");
        }
        scene.admin.act_on("stopRun", &id).await.ok();
    };
    tokio::join!(work(&scene), stop);
    assert_eq!(scene.read(&id, "status").await, "STOPPED");
    assert_eq!(scene.output(&id).await, "== First\nbegun\n");
}
