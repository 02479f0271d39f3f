use serde_json::Value;

use super::SAMPLE;
use crate::support::{Finished, TestServer, finish, grantline};

async fn run(server: &TestServer, args: &[&str], input: &str) -> Finished {
    let mut command = grantline(server.database.folder(), args);
    command.env("GRANTLINE_URL", server.url());
    finish(command.env("GRANTLINE_TOKEN", server.admin().token.as_ref().unwrap()), input).await
}

#[tokio::test]
async fn a_plan_reads_like_a_diff_and_its_exit_code_tells_of_drift() {
    let server = TestServer::start().await;
    // As PowerShell's `>` saves it.
    let wide = format!("\u{FEFF}{}", SAMPLE.replace('\n', "\r\n"));
    let bytes: Vec<u8> = wide.encode_utf16().flat_map(u16::to_le_bytes).collect();
    std::fs::write(server.database.folder().join("access.yaml"), bytes).unwrap();

    let plan = run(&server, &["plan", "access.yaml", "--exit-code"], "").await;
    assert_eq!(plan.code, Some(3), "{plan:?}");
    for line in [
        "  + user stephane@example.com: Stéphane Girard, MEMBER",
        "  + grant team Forensics in Malware Lab: WRITE until 2099-03-01T00:00:00Z",
        "  + stephane@example.com gains WRITE in Malware Lab",
        "8 changes to make, planned at revision 1.",
    ] {
        assert!(plan.stdout.lines().any(|printed| printed == line), "{line}: {}", plan.stdout);
    }
    let json: Value =
        serde_json::from_str(run(&server, &["plan", "-", "--json"], SAMPLE).await.ok()).unwrap();
    assert_eq!(json["preview"]["edits"].as_array().unwrap().len(), 8);

    assert!(
        run(&server, &["apply", "access.yaml", "--dry-run"], "").await.ok().contains("to make")
    );
    run(&server, &["plan", "access.yaml", "--prune"], "")
        .await
        .fails_with("List one under `users`");
    run(&server, &["apply", "access.yaml", "--expected-revision", "0"], "")
        .await
        .fails_with("Plan again");
    run(&server, &["apply", "access.yaml", "--expected-revision", "1"], "").await.ok();
    let exported = run(&server, &["export"], "").await;
    for file in [SAMPLE, exported.ok()] {
        assert!(
            run(&server, &["plan", "-", "--exit-code"], file).await.ok().starts_with("No changes.")
        );
    }
    run(&server, &["plan", "-"], "version: 1\nuser: []")
        .await
        .fails_with("line 2: There is no key");
    run(&server, &["plan", "missing.yaml"], "").await.fails_with("cannot read missing.yaml");
}

#[tokio::test]
async fn people_are_imported_and_reported() {
    let server = TestServer::start().await;
    let people = include_str!("../../../examples/people.csv");
    for args in [&["import", "users", "-", "--dry-run"][..], &["import", "users", "-"]] {
        assert!(run(&server, args, people).await.ok().contains("8 changes"));
    }
    let report = run(&server, &["report", "users"], "").await;
    assert!(report.ok().contains(r#""Müller, Zoë","WORKSPACE_ADMIN","Forensics; Night Shift""#));
    assert!(
        run(&server, &["import", "users", "-"], report.ok()).await.ok().starts_with("No changes.")
    );
}
