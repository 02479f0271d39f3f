use serde_json::{Value, json};

use super::{Scene, add_grant, assert_refused, change, check, invoice, invoice_with, may, scene};
use crate::support::authzen::question;
use crate::support::{Client, Reply, text};

/// Gives Bo, on the vault, a role that holds `invoice:draft` under this condition.
async fn let_bo_draft(admin: &Client, when: &str) -> Reply {
    let role =
        json!({ "name": "drafter", "permissions": [{ "name": "invoice:draft", "when": when }] });
    let made = change(admin, "createRole", role).await;
    if made.code() == "OK" {
        let principal = json!({ "email": "bo@example.com" });
        add_grant(admin, json!({ "principal": principal, "customRole": "drafter" })).await;
    }
    made
}

#[tokio::test]
async fn a_condition_that_is_not_plainly_true_gives_nothing_and_says_why() {
    let Scene { admin, ann, .. } = &scene().await;
    let approve = async |mut properties: Value| {
        properties["workspace"] = json!("Ledger");
        let resource = invoice_with("new", properties);
        check(admin, json!({ "user": ann.id, "action": "invoice:approve", "resource": resource }))
            .await
            .ok()
    };
    let fine = json!({ "author": "u-18", "total": 9999.5 });
    assert_eq!(approve(fine.clone()).await["allowed"], true);
    for (properties, words) in [
        (json!({ "author": "u-17", "total": 1 }), "which is false"),
        (json!({ "author": "u-18", "total": 10000 }), "which is false"),
        (json!({ "total": 1 }), "needs `resource.properties.author`, which is missing"),
        (json!({ "author": null, "total": 1 }), "needs `resource.properties.author`"),
        (json!({ "author": 17, "total": 1 }), "it compares"),
        (json!({ "author": "u-18", "total": "1" }), "it compares"),
    ] {
        let answer = approve(properties).await;
        assert!(answer["allowed"] == false && text(&answer["reason"]).contains(words), "{answer}");
    }
    change(admin, "updateUser", json!({ "id": ann.id, "key": null })).await.ok();
    let answer = approve(fine).await;
    assert!(answer["allowed"] == false && text(&answer["reason"]).contains("needs `subject.key`"));
}

#[tokio::test]
async fn supplied_properties_replace_stored_ones_member_by_member() {
    let Scene { admin, .. } = &scene().await;
    let bo_approves =
        async |given| may(admin, "u-18", "invoice:approve", invoice_with("2027-014", given)).await;
    let listed = question("u-18", "invoice:approve", &invoice_with("2027-014", json!([50000])));
    admin.ask("evaluation", &listed).await.assert_refused(400, "must be an object");
    assert!(bo_approves(json!({ "total": 5 })).await);
    assert!(!bo_approves(json!({ "total": 50000 })).await);
    assert!(!bo_approves(json!({ "author": "u-18" })).await);
    assert!(!bo_approves(json!({ "author": null })).await);
    assert!(may(admin, "u-18", "invoice:approve", invoice("2027-014")).await);
}

#[tokio::test]
async fn a_condition_reads_the_subject_the_action_and_the_context_by_both_routes() {
    let Scene { admin, bo, .. } = &scene().await;
    let when = "subject.properties.desk == 'sales' && action.properties.soft && context.hour < 18";
    let_bo_draft(admin, when).await.ok();
    change(admin, "updateUser", json!({ "id": bo.id, "properties": { "desk": "sales" } }))
        .await
        .ok();
    for (desk, soft, hour, allowed) in [
        (json!({}), true, 9, true),
        (json!({ "desk": "legal" }), true, 9, false),
        (json!({}), false, 9, false),
        (json!({}), true, 19, false),
    ] {
        let (action, context) = (json!({ "soft": soft }), json!({ "hour": hour }));
        let input = json!({
            "user": "u-18", "action": "invoice:draft", "resource": invoice("new"),
            "subjectProperties": desk, "actionProperties": action, "context": context,
        });
        assert_eq!(check(admin, input).await.ok()["allowed"], allowed);
        let question = json!({
            "subject": { "type": "user", "id": "u-18", "properties": desk },
            "action": { "name": "invoice:draft", "properties": action },
            "resource": invoice("new"), "context": context,
        });
        assert_eq!(admin.decides(&question).await, allowed);
    }
}

#[tokio::test]
async fn a_condition_that_is_too_large_or_deep_is_refused_when_saved() {
    let Scene { admin, .. } = &scene().await;
    for (when, words) in [
        (format!("{}true{}", "(".repeat(900), ")".repeat(900)), "levels"),
        (format!("{}1{} == []", "[".repeat(900), "]".repeat(900)), "levels"),
        (format!("1{} > 0", " + 1".repeat(450)), "levels"),
        (format!("'{}' == ''", "a".repeat(3000)), "characters"),
        ("context.a.matches('(a{1000}){1000}')".to_owned(), "pattern"),
    ] {
        assert_refused(&let_bo_draft(admin, &when).await, "BAD_USER_INPUT", words);
    }
    let_bo_draft(admin, "((true))").await.ok();
}

#[tokio::test]
async fn a_costly_condition_runs_out_of_steps_alone_and_in_a_batch() {
    let Scene { admin, .. } = &scene().await;
    let when = "context.l.all(a, context.l.all(b, context.l.all(c, context.l.all(d, a + b + c + d >= 0))))";
    let_bo_draft(admin, when).await.ok();
    let asked = |length: usize| json!({ "user": "u-18", "action": "invoice:draft", "context": { "l": vec![1; length] } });
    assert_eq!(check(admin, asked(2)).await.ok()["allowed"], true);
    let answer = check(admin, asked(1000)).await.ok();
    assert!(answer["allowed"] == false && text(&answer["reason"]).contains("steps"), "{answer}");

    let batch = "query($inputs: [CheckInput!]!) { checks(inputs: $inputs) { allowed } }";
    let reply = admin.send(batch, json!({ "inputs": vec![asked(30); 1000] })).await;
    assert_refused(&reply, "LIMIT_EXCEEDED", "steps");
}
