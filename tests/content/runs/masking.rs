//! Secrets stay out of a run's output and message.

use serde_json::json;

use super::{Scene, claim};

#[tokio::test]
async fn secrets_are_masked_wherever_the_output_is_cut() {
    let scene = Scene::new().await;
    for (name, value) in [("A", "abcd"), ("B", "cdef"), ("C", "pä€🔑"), ("D", "one1\ntwo2")] {
        scene.set_secret(name, value).await;
    }
    let output = "abcdef pä€🔑 one1\ntwo2 two2 abc";
    for (cut, _) in output.char_indices() {
        let id = scene.held_run().await;
        scene.append(&id, &output[..cut]).await.ok();
        scene.append(&id, &output[cut..]).await.ok();
        scene.finish(&id, "COMPLETED").await.ok();
        assert_eq!(scene.output(&id).await, "*** *** *** *** abc", "cut at {cut}");
    }
}

#[tokio::test]
async fn a_secret_that_changes_during_the_run_stays_masked() {
    let scene = Scene::new().await;
    scene.set_secret("KEY", "old-value").await;
    let id = scene.held_run().await;
    scene.set_secret("KEY", "new-value").await;
    scene.append(&id, "key: old-value.").await.ok();
    let input = json!({ "id": id, "status": "FAILED", "message": "old-value was refused" });
    scene.runner.mutate("finishRun", input, "__typename").await.ok();
    assert_eq!(scene.output(&id).await, "key: ***.");
    assert_eq!(scene.read(&id, "message").await, "*** was refused");
}

#[tokio::test]
async fn a_registrys_password_reaches_the_runner_and_not_the_output() {
    let scene = Scene::new().await;
    let credentials = json!({ "username": "bot", "password": "pull-secret" });
    let input =
        json!({ "name": "Main", "url": "registry.example.com", "credentials": credentials });
    scene.admin.mutate("createDockerRegistry", input, "__typename").await.ok();
    let id = scene.start().await;
    assert_eq!(claim(&scene.runner, None).await["dockerRegistries"], json!([credentials]));
    scene.append(&id, "bot:pull-secret.").await.ok();
    assert_eq!(scene.output(&id).await, "bot:***.");
}
