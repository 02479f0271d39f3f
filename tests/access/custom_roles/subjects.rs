use serde_json::json;

use super::{Scene, apply, assert_refused, change, invoice, may, scene};

#[tokio::test]
async fn a_subject_is_named_by_id_email_or_exact_key() {
    let Scene { admin, ann, bo, .. } = &scene().await;
    let with_key = |key: &str| format!("{{ user(key: {key:?}) {{ id }} }}");
    assert_eq!(admin.query(&with_key("u-18")).await.ok()["id"], bo.id);
    assert!(admin.query(&with_key(&bo.email)).await.ok().is_null());
    assert_eq!(ann.query(&with_key("u-18")).await.code(), "FORBIDDEN");
    for (name, known) in
        [(&*bo.id, true), ("BO@example.com", true), ("u-18", true), ("U-18", false)]
    {
        assert_eq!(may(admin, name, "invoice:view", invoice("2027-014")).await, known);
        for kind in ["user", "identity"] {
            let question = json!({
                "subject": { "type": kind, "id": name },
                "action": { "name": "invoice:view" }, "resource": invoice("2027-014"),
            });
            assert_eq!(admin.decides(&question).await, known);
        }
    }
}

#[tokio::test]
async fn no_key_is_another_users_id_email_or_key_whichever_comes_later() {
    let Scene { admin, ann, bo, .. } = &scene().await;
    let set_key =
        async |key: &str| change(admin, "updateUser", json!({ "id": bo.id, "key": key })).await;
    for taken in [&*ann.id, "ANN@example.com", "u-17"] {
        assert_eq!(set_key(taken).await.code(), "CONFLICT", "{taken}");
    }
    set_key(&bo.email).await.ok();
    set_key("dee@example.com").await.ok();

    let dee = json!({ "email": "Dee@example.com", "name": "Dee" });
    assert_refused(&change(admin, "createUser", dee).await, "CONFLICT", "key");
    let invited = change(admin, "inviteUser", json!({ "email": "dee@example.com" })).await;
    assert_refused(&invited, "CONFLICT", "key");
    let listed = apply(admin, "version: 1\nusers: [{email: dee@example.com}]").await;
    assert_refused(&listed, "BAD_USER_INPUT", "key");
}

#[tokio::test]
async fn a_key_moves_only_once_its_user_has_let_go_of_it() {
    let Scene { server, admin, bo, .. } = &scene().await;
    let keys = |ann: &str| {
        format!(
            "version: 2\nusers: [{{email: ann@example.com, key: {ann}}}, {{email: bo@example.com, key: u-17}}]"
        )
    };
    assert_refused(
        &apply(admin, &keys("u-18")).await,
        "BAD_USER_INPUT",
        r#"The key "u-18" is another"#,
    );
    apply(admin, &keys("u-20")).await.ok();
    for client in [admin, server.replica().await.admin()] {
        assert_eq!(client.read("User", &bo.id, "key").await["key"], "u-17");
        assert!(may(client, "u-20", "invoice:approve", invoice("2027-014")).await);
        assert!(!may(client, "u-17", "invoice:approve", invoice("2027-014")).await);
    }
}
