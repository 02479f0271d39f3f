//! Downloaded reports, and findings. The property test of the past is in `model`.

use reqwest::Method;
use serde_json::{Value, json};

use crate::support::wire::{self, Exchange};
use crate::support::{Client, DAY, TestServer, each};

async fn download(client: &Client, name: &str, query: &[(&str, &str)]) -> Exchange {
    wire::send(client.request(Method::GET, &format!("/reports/{name}")).query(query)).await
}

async fn lines(client: &Client, name: &str, query: &[(&str, &str)]) -> Vec<Value> {
    let report = download(client, name, &[query, &[("format", "jsonl")]].concat()).await;
    assert_eq!(report.status, 200, "{}", report.text);
    report.text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[tokio::test]
async fn the_past_keeps_the_names_and_sources_of_what_was_deleted_since() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let (ann, recon) = (admin.create_user("Ann").await, admin.create_workspace("Recon").await);
    let team = admin.create_team("Red", &[&ann]).await;
    admin.grant(&recon, &team, "WRITE").await;
    admin.grant(&recon, &ann, "READ").await;
    let by_name =
        lines(admin, "access", &[("workspace", "recon"), ("user", "root@example.com")]).await;
    assert_eq!(
        by_name[0]["sources"],
        json!(["global role SUPER_ADMIN: OWNER", "direct grant: OWNER"])
    );
    let then = server.in_seconds(0);
    server.advance(DAY);
    for (mutation, id) in [("deleteTeam", &team), ("deleteUser", &ann), ("deleteWorkspace", &recon)]
    {
        admin.act_on(mutation, id).await.ok();
    }
    assert!(lines(admin, "access", &[]).await.is_empty());
    let row = json!({
        "workspace": "Recon", "email": "ann@example.com", "name": "Ann", "role": "WRITE",
        "sources": ["team Red: WRITE", "direct grant: READ"], "workspace_id": recon, "user_id": ann,
    });
    assert_eq!(lines(admin, "access", &[("asOf", &then), ("user", &ann)]).await, [row]);
    let changes = lines(admin, "changes", &[("from", &then), ("workspace", &recon)]).await;
    let changes: Vec<_> =
        changes.iter().map(|row| json!([row["name"], row["before"], row["after"]])).collect();
    assert_eq!(changes, [json!(["Ann", "WRITE", null]), json!(["Root", "OWNER", null])]);
    assert!(lines(admin, "access", &[("asOf", "2001-01-01")]).await.is_empty());
}

#[tokio::test]
async fn a_parameter_that_is_wrong_never_passes_for_today() {
    let server = TestServer::start().await;
    for (name, value) in
        [("asof", "2020-01-01"), ("asOf", "01/02/2020"), ("asOf", "2999-01-01"), ("format", "xlsx")]
    {
        let reply = download(server.admin(), "access", &[(name, value)]).await;
        assert_eq!((reply.status, reply.field()), (400, name));
    }
}

#[tokio::test]
async fn no_cell_of_any_report_is_a_formula() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let from = server.in_seconds(0);
    for name in ["=1+1", "+1", "-1", "@SUM(A1)"] {
        admin.create_workspace(name).await;
    }
    for (name, query) in
        [("access", &[][..]), ("changes", &[("from", from.as_str())]), ("audit", &[])]
    {
        let report = download(admin, name, query).await;
        assert!(report.header("content-disposition").starts_with("attachment"));
        let rows: Vec<_> = csv::Reader::from_reader(report.text.as_bytes())
            .into_records()
            .map(Result::unwrap)
            .collect();
        assert!(rows.iter().flatten().any(|cell| cell == "'=1+1"), "{}", report.text);
        assert!(!rows.iter().flatten().any(|cell| cell.starts_with(['=', '+', '-', '@'])));
    }
}

#[tokio::test]
async fn the_audit_log_streams_whole_and_shows_an_owner_no_address() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let (owner, recon) =
        (admin.invite("Olga", "MEMBER").await, admin.create_workspace("Recon").await);
    admin.grant(&recon, &owner.id, "OWNER").await;
    let csv: String = (0..1200).map(|n| format!("u{n}@example.com\n")).collect();
    admin.mutate("importUsers", json!({ "csv": format!("email\n{csv}") }), "__typename").await.ok();

    let events = lines(admin, "audit", &[]).await;
    assert!(events.len() > 1200 && events.is_sorted_by(|a, b| a["id"].as_str() > b["id"].as_str()));
    assert_eq!(
        admin.query("{ auditEvents { totalCount } }").await.ok()["totalCount"],
        events.len()
    );
    assert_eq!(events[0]["address"], "127.0.0.1");
    let own = lines(&owner, "audit", &[("workspace", &recon)]).await;
    assert_eq!(
        own.iter().map(|event| &event["action"]).collect::<Vec<_>>(),
        ["setGrant", "createWorkspace"]
    );
    assert!(own.iter().all(|event| event["address"].is_null() && event["credential_id"].is_null()));
}

#[tokio::test]
async fn findings_name_what_is_orphaned_ending_needless_or_unused() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let wanda = admin.invite("Wanda", "WORKSPACE_ADMIN").await;
    wanda.create_workspace("Orphan").await;
    admin.act_on("deactivateUser", &wanda.id).await.ok();
    let (idle, busy) = (admin.invite("Idle", "MEMBER").await, admin.invite("Busy", "MEMBER").await);
    idle.create_token(Value::Null).await;
    let script = busy.create_token(Value::Null).await;
    let recon = admin.create_workspace("Recon").await;
    admin.grant(&recon, &admin.create_team("Red", &[&idle.id, &busy.id]).await, "EXECUTE").await;
    admin.grant(&recon, &idle.id, "READ").await;
    let ending = json!({ "workspace": recon, "principal": { "user": busy.id }, "role": "WRITE", "expiresAt": server.in_seconds(100 * DAY) });
    admin.create("setGrant", ending, "grant").await;

    let findings = async || admin.query("{ findings { nodes { kind principalId } } }").await.ok();
    assert_eq!(each(&findings().await, "kind"), ["OWNERLESS_WORKSPACE", "REDUNDANT_GRANT"]);
    server.advance(91 * DAY);
    assert!(script.is_accepted().await);
    let later = findings().await;
    assert_eq!(
        each(&later, "kind"),
        ["OWNERLESS_WORKSPACE", "EXPIRING_GRANT", "REDUNDANT_GRANT", "UNUSED_USER", "UNUSED_TOKEN"]
    );
    assert_eq!(
        each(&later, "principalId")[1..],
        [&busy.id, &idle.id, &idle.id, &idle.id].map(|id| json!(id))
    );
}
