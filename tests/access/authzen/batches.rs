use serde_json::{Value, json};

use super::{Scene, with};
use crate::support::ADMIN_EMAIL;
use crate::support::authzen::{user, workspace};

fn decisions(answer: &Value) -> Vec<bool> {
    assert_eq!(answer.get("decision"), None);
    let items = answer["evaluations"].as_array().unwrap();
    items.iter().map(|item| item["decision"].as_bool().unwrap()).collect()
}

#[tokio::test]
async fn an_item_replaces_each_default_whole() {
    let scene = Scene::new().await;
    let items = json!([
        {},
        { "action": { "name": "EDIT_FILES" } },
        { "action": { "name": "EDIT_FILES" }, "subject": user(ADMIN_EMAIL) },
        { "resource": workspace("Vaulted"), "context": {} },
        { "resource": { "id": "Recon" } },
    ]);
    let more = json!({ "context": { "explain": true }, "evaluations": items });
    let batch = with(&scene.may_ann("VIEW_RUNS"), more);
    let answer = scene.gateway.ask("evaluations", &batch).await.answer();
    assert_eq!(decisions(&answer), [true, false, true, false, false]);
    let items = &answer["evaluations"];
    assert!(items[1]["context"]["reason"].as_str().unwrap().contains("takes the WRITE role"));
    assert_eq!(items[3], json!({ "decision": false }));
    let error = json!({ "status": 400, "message": "`resource.type` is required." });
    assert_eq!(items[4]["context"], json!({ "error": error }));
}

#[tokio::test]
async fn the_semantic_says_where_to_stop_and_an_error_counts_as_a_denial() {
    let scene = Scene::new().await;
    let (yes, no) = (json!({}), json!({ "action": { "name": "EDIT_FILES" } }));
    let forbidden = json!({ "subject": user(ADMIN_EMAIL) });
    let ask = async |semantic: &str, items: [&Value; 3]| {
        let more = json!({ "options": { "evaluations_semantic": semantic }, "evaluations": items });
        scene.ann.ask("evaluations", &with(&scene.may_ann("VIEW_RUNS"), more)).await
    };
    for (semantic, items, wanted) in [
        ("execute_all", [&yes, &no, &yes], &[true, false, true][..]),
        ("deny_on_first_deny", [&yes, &no, &yes], &[true, false]),
        ("deny_on_first_deny", [&yes, &forbidden, &yes], &[true, false]),
        ("deny_on_first_deny", [&yes, &yes, &yes], &[true, true, true]),
        ("permit_on_first_permit", [&forbidden, &yes, &no], &[false, true]),
        ("permit_on_first_permit", [&no, &no, &no], &[false, false, false]),
    ] {
        assert_eq!(decisions(&ask(semantic, items).await.answer()), wanted, "{semantic}");
    }
    let answer = ask("execute_all", [&forbidden, &yes, &no]).await.answer();
    assert_eq!(decisions(&answer), [false, true, false]);
    assert_eq!(answer["evaluations"][0]["context"]["error"]["status"], 403);
    ask("majority", [&yes, &yes, &no]).await.assert_refused(400, "execute_all");
}

#[tokio::test]
async fn a_batch_holds_up_to_a_thousand_and_with_none_is_a_single_question() {
    let scene = Scene::new().await;
    let ask = async |count: Option<usize>| {
        let items = count.map(|count| vec![json!({}); count]);
        let batch = with(&scene.may_ann("VIEW_RUNS"), json!({ "evaluations": items }));
        scene.gateway.ask("evaluations", &batch).await
    };
    for none in [None, Some(0)] {
        assert_eq!(ask(none).await.answer(), json!({ "decision": true }));
    }
    assert_eq!(decisions(&ask(Some(1000)).await.answer()), [true; 1000]);
    ask(Some(1001)).await.assert_refused(400, "at most 1000 evaluations");
}
