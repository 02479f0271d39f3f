//! Metrics and logs.

use reqwest::Method;
use sea_orm::ConnectionTrait;
use serde_json::{Value, json};

use crate::support::{Client, Installation, Process, SampleVault, TestServer, wire};

const TOKEN: &str = "a-token-for-the-scraper-of-this-test";

async fn scrape(client: &Client) -> wire::Exchange {
    wire::send(client.request(Method::GET, "/metrics")).await
}

#[tokio::test]
async fn metrics_are_off_until_there_is_a_token_and_only_it_reads_them() {
    let installation = Installation::new().await;
    let (_off, admin) = installation.serve(&[]).await;
    for client in [admin.clone(), admin.anonymous(), admin.with_token("")] {
        assert_eq!(scrape(&client).await.status, 404);
    }
    let mut serve = installation.database.grantline(&[]);
    let on = Process::start(serve.env("GRANTLINE_METRICS_TOKEN", TOKEN)).await;
    let admin = admin.at(&on.url);
    for client in [admin.clone(), admin.anonymous()] {
        assert_eq!(scrape(&client).await.status, 401);
    }

    admin.query("{ viewer { id } }").await.ok();
    assert_eq!(admin.act_on("deleteTeam", "absent").await.code(), "NOT_FOUND");
    wire::send(admin.request(Method::GET, "/files/chosen-by-a-client")).await;
    let metrics = scrape(&admin.with_token(TOKEN)).await.text;
    for line in [
        r#"grantline_http_request_duration_seconds_count{route="/graphql",status="200"} 2"#,
        r#"grantline_http_request_duration_seconds_count{route="/files/{id}",status="404"} 1"#,
        r#"grantline_graphql_errors_total{code="NOT_FOUND"} 1"#,
    ] {
        assert!(metrics.lines().any(|found| found == line), "{line}\n{metrics}");
    }
    assert!(!metrics.contains("chosen") && !metrics.contains("statements_total 0"), "{metrics}");
}

#[tokio::test]
async fn json_logs_have_the_cause_of_a_fault_under_the_id_that_the_client_got() {
    let installation = Installation::new().await;
    let (process, admin) = installation.serve(&["--log-format", "json"]).await;
    let db = installation.database.connect().await;
    db.execute_unprepared("ALTER TABLE teams RENAME TO mislaid").await.unwrap();
    let reply = admin.mutate("createTeam", json!({ "name": "Red" }), "__typename").await;
    let id = &reply.body["errors"][0]["extensions"]["requestId"];

    let log = process.stop().await.stderr;
    let lines: Vec<Value> = log.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let fault = lines.iter().find(|line| id.is_string() && line["span"]["id"] == *id).expect(&log);
    assert!(fault["cause"].as_str().unwrap().contains("teams"), "{fault}");
    assert_eq!(fault["level"], "ERROR");
}

#[tokio::test]
async fn no_stored_secret_reaches_the_most_detailed_log_when_it_is_used() {
    let server = TestServer::start().await;
    let sample = SampleVault::make(&server).await;
    let mut serve = server.database.grantline(&["--files", "files", "--log-format", "json"]);
    serve.env("GRANTLINE_LOG", "trace").env("GRANTLINE_METRICS_TOKEN", TOKEN);
    let process = Process::start(&mut serve).await;
    sample.assert_usable(&process.url).await;
    assert_eq!(scrape(&process.anonymous().with_token(TOKEN)).await.status, 200);

    let log = process.stop().await.stderr;
    assert!(log.contains("DEBUG") && log.contains("/metrics"), "{log}");
    for secret in [TOKEN, "s-secret", crate::support::PASSWORD, "grl_", "$argon2", "eyJ"] {
        assert_eq!(log.lines().find(|line| line.contains(secret)), None);
    }
}
