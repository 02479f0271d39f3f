use std::process::Stdio;

use serde_json::{Value, json};
use tokio::io::{AsyncBufReadExt, BufReader};
use tokio::process::Command;

use crate::support::{Finished, OPERATOR_TOKEN, PATIENCE, TestServer, finish, grantline};

fn as_operator(server: &TestServer, args: &str) -> Command {
    let mut command = grantline(server.database.folder(), &args.split(' ').collect::<Vec<_>>());
    command.env("GRANTLINE_URL", server.url()).env("GRANTLINE_TOKEN", OPERATOR_TOKEN);
    command
}

#[tokio::test]
async fn vaults_are_listed_suspended_and_deleted_beside_a_running_server() {
    let server = TestServer::start().await;
    let tenant = server.add_tenant("other").await;
    let vault = async |args: &str| -> Finished {
        let args: Vec<_> = ["vault"].into_iter().chain(args.split(' ')).collect();
        finish(&mut server.database.grantline(&args), "").await
    };
    let code = async || tenant.query("{ viewer { id } }").await.code().to_owned();
    vault("suspend other").await.ok();
    assert_eq!(vault("list").await.ok(), "acme   active     acme\nother  suspended  other\n");
    assert_eq!(code().await, "FORBIDDEN");
    vault("resume other").await.ok();
    assert_eq!(vault("delete other").await.code, Some(2));
    assert_eq!(code().await, "OK");

    let found: Value =
        serde_json::from_str(vault("list --json --with-email root@other.example").await.ok())
            .unwrap();
    assert_eq!(json!([found[0]["slug"], found[1]]), json!(["other", null]));
    vault("delete other --yes").await.ok();
    assert_eq!(code().await, "UNAUTHENTICATED");
    vault("resume other").await.fails_with("no such vault");
}

#[tokio::test]
async fn a_file_is_rolled_out_to_every_vault_that_takes_it() {
    let server = TestServer::start().await;
    let (odd, last) = (server.add_tenant("odd").await, server.add_tenant("zeta").await);
    let file = "version: 2\npermissions: [pay]\nroles: [{name: payer, permissions: [pay], includes: [base]}]";
    for admin in [server.admin(), &last] {
        admin.mutate("createRole", json!({ "name": "base" }), "__typename").await.ok();
    }
    let defined = async || {
        last.query(r#"{ permissions(search: "pay") { totalCount } }"#).await.ok()["totalCount"]
            .take()
    };

    let planned = finish(&mut as_operator(&server, "plan - --all-vaults"), file).await;
    assert!(
        planned.stdout.contains("Vaults: 2 to change, 0 already as the file says, 1 refused."),
        "{planned:#?}"
    );
    assert_eq!(defined().await, 0);
    let applied = finish(&mut as_operator(&server, "apply - --all-vaults"), file).await;
    applied.fails_with("refused in odd");
    assert!(applied.stdout.contains("[2/3] odd\n  error: BAD_USER_INPUT"), "{applied:#?}");
    assert_eq!(defined().await, 1);

    odd.mutate("createRole", json!({ "name": "base" }), "__typename").await.ok();
    let one_or_all =
        finish(&mut as_operator(&server, "apply - --all-vaults --vault odd"), file).await;
    assert_eq!(one_or_all.code, Some(2));
    let again = finish(&mut as_operator(&server, "apply - --all-vaults --json"), file).await;
    let counts = again
        .ok()
        .lines()
        .map(|line| serde_json::from_str::<Value>(line).unwrap()["result"]["changeCount"].take());
    assert_eq!(counts.collect::<Value>(), json!([0, 2, 0]));
    assert_eq!(
        finish(&mut as_operator(&server, "apply - --all-vaults --prune"), file).await.code,
        Some(2)
    );
}

#[tokio::test]
async fn watch_prints_the_stream_as_it_grows() {
    let server = TestServer::start().await;
    let mut watch = as_operator(&server, "watch --vault acme --from-start");
    let mut child =
        watch.stdout(Stdio::piped()).stderr(Stdio::null()).kill_on_drop(true).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    let mut next =
        async || tokio::time::timeout(PATIENCE, lines.next_line()).await.unwrap().unwrap().unwrap();
    for kind in [" vault.created ", " user.created ", " access.changed "] {
        assert!(next().await.contains(kind));
    }
    server.admin().create_team("Red", &[]).await;
    assert!(next().await.contains(r#" team.created name="Red" "#));
    finish(&mut as_operator(&server, "watch"), "").await.fails_with("--vault");

    let mut elsewhere = as_operator(&server, "export --vault other");
    elsewhere.env("GRANTLINE_TOKEN", server.admin().token.as_ref().unwrap());
    finish(&mut elsewhere, "").await.fails_with("belongs to the vault acme");
}
