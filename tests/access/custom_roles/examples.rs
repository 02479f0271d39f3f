//! Each example file, asked over AuthZEN as its application would ask.

use serde_json::{Value, json};

use super::{INVOICING, apply, invoice};
use crate::support::{TestServer, authzen::question};

/// Applies the file, and asks as a service that has only the DECIDE duty.
async fn assert_answers(file: &str, cases: Vec<(Value, bool)>) {
    let server = TestServer::start().await;
    apply(server.admin(), file).await.ok();
    let app = server.admin().create_service("App", "MEMBER", &["DECIDE"]).await;
    let (questions, expected): (Vec<_>, Vec<_>) = cases.into_iter().unzip();
    for (question, allowed) in questions.iter().zip(&expected) {
        assert_eq!(app.decides(question).await, *allowed, "{question}");
    }
    let batch = app.ask("evaluations", &json!({ "evaluations": questions })).await.answer();
    let decisions =
        batch["evaluations"].as_array().unwrap().iter().map(|one| one["decision"] == true);
    assert_eq!(decisions.collect::<Vec<_>>(), expected);
}

#[tokio::test]
async fn invoicing() {
    let asked = |who, action| question(who, action, &invoice("2027-014"));
    let cases = vec![
        (asked("u-17", "invoice:draft"), true),
        (asked("u-17", "invoice:approve"), false),
        (asked("u-18", "invoice:approve"), true),
        (asked("u-19", "invoice:view"), true),
        (asked("u-19", "invoice:approve"), false),
    ];
    assert_answers(INVOICING, cases).await;
}

#[tokio::test]
async fn a_to_do_list_with_owners() {
    let asked = |who, action, owner: &str| {
        let properties = json!({ "ownerID": format!("{owner}@example.com") });
        question(who, action, &json!({ "type": "todo", "id": "7", "properties": properties }))
    };
    let cases = vec![
        (
            question("u-19", "can_read_user", &json!({ "type": "user", "id": "bo@example.com" })),
            true,
        ),
        (asked("u-19", "can_read_todos", "bo"), true),
        (asked("u-19", "can_update_todo", "cy"), false),
        (asked("u-18", "can_update_todo", "bo"), true),
        (asked("u-18", "can_delete_todo", "ann"), false),
        (asked("u-17", "can_update_todo", "bo"), false),
        (asked("u-17", "can_delete_todo", "bo"), true),
    ];
    assert_answers(include_str!("../../../examples/todo.yaml"), cases).await;
}

#[tokio::test]
async fn a_gateway_route_by_route() {
    let asked = |who: &str, method: &str, route: &str| {
        json!({
            "subject": { "type": "identity", "id": who }, "action": { "name": method },
            "resource": { "type": "route", "id": route },
        })
    };
    let cases = vec![
        (asked("u-19", "GET", "/users/{userId}"), true),
        (asked("u-19", "POST", "/todos"), false),
        (asked("u-18", "POST", "/todos"), true),
        (asked("u-18", "DELETE", "/todos/{todoId}"), true),
        (asked("u-18", "DELETE", "/todos"), false),
        (asked("u-18", "PATCH", "/todos"), false),
        (asked("nobody", "GET", "/todos"), false),
    ];
    assert_answers(include_str!("../../../examples/gateway.yaml"), cases).await;
}
