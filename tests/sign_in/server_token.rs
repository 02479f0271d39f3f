//! The operator's and the decider's tokens.

use reqwest::Method;
use serde_json::json;

use crate::support::authzen::{question, vault};
use crate::support::{
    DECIDER_TOKEN, Installation, OPERATOR_TOKEN, Process, TestServer, finish, text, wire,
};

#[tokio::test]
async fn the_operator_acts_in_the_vault_that_it_names_on_any_route_and_is_audited_there() {
    let server = TestServer::start().await;
    let (tenant, operator) =
        (server.add_tenant("other").await, server.operator().in_vault("Other"));
    let (ann, recon) =
        (operator.create_user("Ann").await, operator.create_workspace("Recon").await);
    operator.grant(&recon, &ann, "OWNER").await;
    operator.reset_link_for(&ann).await;
    operator.invite("Bo", "MEMBER").await;
    assert_eq!(operator.query("{ workspaces { totalCount } }").await.ok()["totalCount"], 1);
    for path in ["/reports/access", "/scim/v2/Users"] {
        let answer = wire::send(operator.request(Method::GET, path)).await;
        assert!(
            answer.status == 200 && answer.text.contains("ann@example.com"),
            "{path}: {}",
            answer.text
        );
    }
    let upload =
        operator.request(Method::POST, &format!("/files?workspace={recon}&name=a")).body("a");
    assert!(wire::send(upload).await.body["id"].is_string());

    let log =
        r#"{ auditEvents(filter: {action: "setGrant"}) { nodes { actorName credentialId } } }"#;
    assert_eq!(
        tenant.query(log).await.ok()["nodes"],
        json!([{ "actorName": "Operator", "credentialId": "operator" }])
    );
    assert_eq!(server.admin().query("{ users { totalCount } }").await.ok()["totalCount"], 1);
    assert_eq!(tenant.query("{ users { totalCount } }").await.ok()["totalCount"], 3);

    let nowhere = server.operator().query("{ users { totalCount } }").await;
    assert!(nowhere.code() == "BAD_USER_INPUT" && nowhere.message().contains("Grantline-Vault"));
}

#[tokio::test]
async fn the_header_moves_no_other_credential_and_nobody_can_ask_as_the_operator() {
    let server = TestServer::start().await;
    server.add_tenant("other").await;
    let admin = server.admin().in_vault("other");
    assert_eq!(admin.query("{ vault { slug } }").await.ok()["slug"], "acme");
    for client in [&admin, &server.decider(), &server.decider().in_vault("acme")] {
        assert_eq!(client.query("{ vaults { totalCount } }").await.code(), "FORBIDDEN");
        assert_eq!(
            client.mutate("deleteVault", json!({ "slug": "other" }), "deletedId").await.code(),
            "FORBIDDEN"
        );
    }
    let denials =
        r#"{ auditEvents(filter: {action: "deleteVault", allowed: false}) { totalCount } }"#;
    assert_eq!(admin.query(denials).await.ok()["totalCount"], 2);

    let operator = server.operator().in_vault("acme");
    let id = text(&operator.query("{ viewer { id } }").await.ok()["id"]);
    let decider = server.decider().in_vault("acme");
    assert!(decider.decides(&question(&server.admin().id, "MANAGE_USERS", &vault("acme"))).await);
    for asker in [&decider, &operator] {
        assert!(!asker.decides(&question(&id, "MANAGE_USERS", &vault("acme"))).await);
    }
    for (mutation, input) in [
        ("createApiToken", json!({ "name": "lasting" })),
        ("createServiceToken", json!({ "user": id, "name": "lasting" })),
        ("updateProfile", json!({ "name": "Ann" })),
        ("updateUser", json!({ "id": id, "name": "Ann" })),
    ] {
        let code = operator.mutate(mutation, input, "__typename").await.code().to_owned();
        assert!(code == "FORBIDDEN" || code == "NOT_FOUND", "{mutation}: {code}");
    }
}

#[tokio::test]
async fn it_is_off_while_unset_and_has_two_values_while_it_is_rotated() {
    let installation = Installation::new().await;
    let serve = |tokens: &str| {
        let mut command = installation.database.grantline(&[]);
        command
            .env("GRANTLINE_OPERATOR_TOKEN", tokens)
            .env("GRANTLINE_DECIDER_TOKEN", DECIDER_TOKEN);
        command
    };
    let new = "another-operator-token-of-enough-length";
    for (tokens, codes) in [
        (String::new(), ["UNAUTHENTICATED", "UNAUTHENTICATED"]),
        (format!("{OPERATOR_TOKEN}, {new}\n"), ["OK", "OK"]),
        (new.to_owned(), ["UNAUTHENTICATED", "OK"]),
    ] {
        let process = Process::start(&mut serve(&tokens)).await;
        for (token, code) in
            [OPERATOR_TOKEN, new, ""].into_iter().zip(codes.into_iter().chain(["UNAUTHENTICATED"]))
        {
            assert_eq!(
                process
                    .anonymous()
                    .with_token(token)
                    .query("{ vaults { totalCount } }")
                    .await
                    .code(),
                code
            );
        }
        assert!(!process.log().contains(new));
    }
    finish(&mut serve(&format!("{new},short")), "").await.fails_with("32 characters");
    finish(&mut serve(DECIDER_TOKEN), "").await.fails_with("must differ");
}
