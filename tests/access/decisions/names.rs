//! How emails and names are kept and compared.

use super::*;

#[tokio::test]
async fn names_keep_their_spelling_and_are_unique_without_case_in_any_script() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let cases = [
        ("  Red Team ", "Red Team", "red team"),
        ("Cafe\u{301}", "Caf\u{e9}", "CAF\u{c9}"),
        ("Разведка", "Разведка", "РАЗВЕДКА"),
        ("Οδός", "Οδός", "ΟΔΌΣ"),
        ("Straße", "Straße", "STRASSE"),
        ("Night Shift", "Night Shift", "Night\u{a0}Shift"),
    ];
    for (mutation, noun) in [("createTeam", "team"), ("createWorkspace", "workspace")] {
        for (typed, kept, twin) in cases {
            change(admin, mutation, json!({ "name": typed })).await.ok();
            assert_eq!(
                change(admin, mutation, json!({ "name": twin })).await.code(),
                "CONFLICT",
                "{twin}"
            );
            let query = format!("query($name: String) {{ {noun}(name: $name) {{ name }} }}");
            assert_eq!(admin.send(&query, json!({ "name": twin })).await.ok()["name"], kept);
        }
        for name in ["a\u{0}b", "a\nb", "a\u{1b}b", "a\u{85}b"] {
            let reply = change(admin, mutation, json!({ "name": name })).await;
            assert_eq!((reply.code(), reply.field()), ("BAD_USER_INPUT", "name"));
        }
    }
}

#[tokio::test]
async fn emails_keep_their_spelling_and_are_compared_without_case() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let create =
        |email: &str| change(admin, "createUser", json!({ "email": email, "name": "Ann" }));
    create(" Ann@Example.com ").await.ok();
    assert_eq!(create("ANN@example.COM").await.code(), "CONFLICT");
    assert_eq!(create("b\u{7}ob@example.com").await.code(), "BAD_USER_INPUT");
    let found = admin.query(r#"{ user(email: " ann@example.com") { email } }"#).await;
    assert_eq!(found.ok()["email"], "Ann@Example.com");
}
