//! Vaults by API: creating, finding, suspending and deleting them.

use sea_orm::{ConnectionTrait, DatabaseConnection, Statement};
use serde_json::{Value, json};

use crate::support::authzen::{question, vault};
use crate::support::{
    ADMIN_EMAIL, Client, PASSWORD, Reply, SampleVault, TestServer, eventually, text,
};

const INVOICING: &str = include_str!("../../examples/invoicing.yaml");

async fn create(client: &Client, slug: &str, file: Option<&str>) -> Reply {
    let input = json!({ "slug": slug, "adminEmail": "boss@example.com", "accessFile": file });
    client.mutate("createVault", input, "vault { slug suspended } url").await
}

async fn act(client: &Client, mutation: &str, slug: &str) -> Reply {
    client.mutate(mutation, json!({ "slug": slug }), "__typename").await
}

async fn slugs(client: &Client, filter: &str) -> Value {
    let found = client
        .query(&format!("{{ vaults(filter: {{{filter}}}) {{ nodes {{ slug }} }} }}"))
        .await
        .ok();
    found["nodes"].as_array().unwrap().iter().map(|vault| vault["slug"].clone()).collect()
}

#[tokio::test]
async fn a_vault_is_seeded_whole_or_not_made() {
    let server = TestServer::empty(&[]).await;
    let operator = server.operator();
    for file in [
        &INVOICING.replace("allowed: true", "allowed: false"),
        "version: 1\nusers: [{email: boss@example.com, role: member}]",
        "version: 1\nusers: [{email: boss@example.com, active: false}]",
        "not: a file",
    ] {
        let reply = create(&operator, "one", Some(file)).await;
        assert_eq!((reply.code(), reply.field()), ("BAD_USER_INPUT", "accessFile"), "{file}");
    }
    assert_eq!(slugs(&operator, "").await, json!([]));

    let made = create(&operator, "one", Some(INVOICING)).await.ok();
    assert_eq!(create(&operator, "One", None).await.code(), "CONFLICT");
    let token = text(&made["url"]).split_once("#token=").unwrap().1.to_owned();
    server.anonymous().reset_password(&token, PASSWORD).await.ok();
    let boss = server.anonymous().sign_in_as("boss@example.com").await.client;
    let log = boss.query(r#"{ auditEvents(filter: {action: "createVault"}) { nodes { actorName credentialId } } }"#).await;
    assert_eq!(
        log.ok()["nodes"][0],
        json!({ "actorName": "Operator", "credentialId": "operator" })
    );
    let invoice = json!({ "type": "invoice", "id": "2027-014" });
    assert!(
        server
            .decider()
            .in_vault("one")
            .decides(&question("u-18", "invoice:approve", &invoice))
            .await
    );

    create(&operator, "two", None).await.ok();
    for (filter, found) in [
        (r#"email: "BOSS@example.com""#, json!(["one", "two"])),
        (r#"email: "ann@example.com""#, json!(["one"])),
        (r#"key: "u-17""#, json!(["one"])),
        (r#"key: "U-17\u0000""#, json!([])),
        ("suspended: true", json!([])),
    ] {
        assert_eq!(slugs(&operator, filter).await, found);
    }
}

#[tokio::test]
async fn a_suspended_vault_denies_everything_and_loses_nothing() {
    let server = TestServer::start().await;
    let (admin, other, tenant) =
        (server.admin(), server.replica().await, server.add_tenant("other").await);
    let (operator, decider) = (server.operator(), other.decider().in_vault("acme"));
    let signed_in = server.anonymous().sign_in_as(ADMIN_EMAIL).await;
    let invitation = admin.invitation_for("dee@example.com").await;
    let mut asked = question(ADMIN_EMAIL, "MANAGE_USERS", &vault("acme"));
    asked["context"] = json!({ "explain": true });
    let codes = async || {
        let anonymous = other.anonymous();
        let refresh = json!({ "refreshToken": signed_in.refresh_token });
        [
            other.admin().query("{ viewer { id } }").await,
            signed_in.client.query("{ roles { totalCount } }").await,
            anonymous.login(ADMIN_EMAIL, PASSWORD).await,
            anonymous.mutate("refreshSession", refresh, "accessToken").await,
            anonymous.accept_invitation(&invitation).await,
        ]
        .map(|reply| reply.code().to_owned())
    };
    assert!(decider.decides(&asked).await);
    for _ in 0..2 {
        act(&operator, "suspendVault", "acme").await.ok();
    }
    assert_eq!(codes().await, ["FORBIDDEN"; 5]);
    let answer = decider.ask("evaluation", &asked).await.answer();
    assert!(
        answer["decision"] == false && text(&answer["context"]["reason"]).contains("suspended")
    );
    assert_eq!(server.replica().await.admin().query("{ viewer { id } }").await.code(), "FORBIDDEN");
    operator.in_vault("acme").query("{ accessFile }").await.ok();
    tenant.create_team("Theirs", &[]).await;

    act(&operator, "resumeVault", "acme").await.ok();
    assert_eq!(codes().await, ["OK"; 5]);
    assert!(decider.decides(&asked).await);
}

/// Every table that has rows, with their number.
async fn row_counts(db: &DatabaseConnection, is_postgres: bool) -> Vec<(String, i64)> {
    let query = async |sql: String| {
        db.query_all_raw(Statement::from_string(db.get_database_backend(), sql)).await.unwrap()
    };
    let tables = match is_postgres {
        true => "SELECT tablename::text FROM pg_tables WHERE schemaname = 'public' ORDER BY 1",
        false => "SELECT name FROM sqlite_schema WHERE type = 'table' ORDER BY 1",
    };
    let mut counts = Vec::new();
    for row in query(tables.to_owned()).await {
        let table: String = row.try_get_by_index(0).unwrap();
        let count =
            query(format!("SELECT count(*) FROM {table}")).await[0].try_get_by_index(0).unwrap();
        counts.extend((count > 0).then_some((table, count)));
    }
    counts
}

fn files_in(folder: &std::path::Path) -> usize {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.map(|path| if path.is_dir() { files_in(&path) } else { 1 }).sum()
}

#[tokio::test]
async fn deleting_ends_it_at_once_and_erases_all_but_its_slug() {
    let server = TestServer::start().await;
    let other = server.replica().await;
    SampleVault::make(&server).await;
    let users: Value = (0..1200).map(|n| json!({ "email": format!("u{n}@example.com") })).collect();
    let file = json!({ "version": 1, "users": users }).to_string();
    other.admin().mutate("applyAccess", json!({ "document": file }), "changeCount").await.ok();
    let files = server.database.folder().join("files");
    assert_eq!(files_in(&files), 1);

    act(&server.operator(), "deleteVault", "acme").await.ok();
    assert_eq!(other.admin().query("{ viewer { id } }").await.code(), "UNAUTHENTICATED");
    assert_eq!(
        other.operator().in_vault("acme").query("{ vault { id } }").await.code(),
        "NOT_FOUND"
    );
    assert_eq!(act(&other.operator(), "resumeVault", "acme").await.code(), "NOT_FOUND");
    assert_eq!(slugs(&other.operator(), "").await, json!([]));
    assert_eq!(create(&other.operator(), "acme", None).await.code(), "CONFLICT");
    assert_eq!(server.server.set_up_token().await.unwrap(), None);

    let db = server.database.connect().await;
    eventually("its rows and files are gone", async || {
        let left = row_counts(&db, server.database.is_postgres()).await;
        // Throttles are digests, which run out by themselves.
        let kept = ["installations", "seaql_migrations", "throttles", "vaults"];
        left.iter().all(|(table, _)| kept.contains(&table.as_str())) && files_in(&files) == 0
    })
    .await;

    // The next vault does not become the one that a sign-in without a slug goes to.
    let next = server.add_tenant("next").await;
    assert_eq!(server.anonymous().login(&next.email, PASSWORD).await.code(), "UNAUTHENTICATED");
    let named = json!({ "vault": "next", "email": next.email, "password": PASSWORD });
    server.anonymous().mutate("login", named, "accessToken").await.ok();
}

#[tokio::test]
async fn deleting_touches_no_other_vault() {
    let server = TestServer::start().await;
    let sample = SampleVault::make(&server).await;
    let db = server.database.connect().await;
    let counts = async || {
        let all = row_counts(&db, server.database.is_postgres()).await;
        all.into_iter().filter(|(table, _)| table != "vaults").collect::<Vec<_>>()
    };
    let before = counts().await;
    create(&server.operator(), "other", Some(INVOICING)).await.ok();
    act(&server.operator(), "deleteVault", "other").await.ok();
    eventually("only its rows are gone", async || counts().await == before).await;
    sample.assert_whole(&server.url()).await;
}
