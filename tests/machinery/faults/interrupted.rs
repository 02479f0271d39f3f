//! Writers that crowd, hang up, or meet a server that is stopping.

use futures_util::future::join_all;
use serde_json::json;

use super::{audited_names, hold_writers};
use crate::support::{Installation, Socket, eventually};

fn two_teams() -> String {
    let query = r#"mutation { a: createTeam(input: {name: "A"}) { __typename }
        b: createTeam(input: {name: "B"}) { __typename } }"#;
    json!({ "query": query }).to_string()
}

#[tokio::test]
async fn sixty_four_writers_on_two_processes_meet_no_lock_error() {
    let installation = Installation::new().await;
    let servers = [installation.serve(&[]).await, installation.serve(&[]).await];
    let writers = (0..64).map(async |writer| {
        for turn in 0..3 {
            servers[writer % 2].1.create_workspace(&format!("{writer}-{turn}")).await;
        }
    });
    join_all(writers).await;
    for (process, admin) in &servers {
        assert_eq!(audited_names(admin, "workspaces", "createWorkspace").await.len(), 64 * 3);
        assert!(!process.log().contains("locked"), "{}", process.log());
    }
}

#[tokio::test]
async fn a_client_that_hangs_up_never_leaves_half_a_request_done() {
    let installation = Installation::new().await;
    let (_process, admin) = installation.serve(&[]).await;
    let body = two_teams();
    let mut partial = Socket::begin_post(&admin, "/graphql", body.len() + 1).await;
    partial.send(&body.replace('A', "X").replace('B', "Y")).await;
    drop(partial);

    let held = hold_writers(&installation.database).await;
    let mut socket = Socket::begin_post(&admin, "/graphql", body.len()).await;
    socket.send(&body).await;
    // Each of these passes the read of the revision that the mutation had to wait for.
    for _ in 0..20 {
        assert_eq!(admin.query("{ teams { totalCount } }").await.ok()["totalCount"], 0);
    }
    drop(socket);
    admin.query("{ viewer { id } }").await.ok();
    held.rollback().await.unwrap();
    let both = async || admin.query("{ teams { totalCount } }").await.ok()["totalCount"] == 2;
    eventually("the mutation ends", both).await;
    admin.create_team("C", &[]).await;
    assert!(audited_names(&admin, "teams", "createTeam").await.iter().eq(["A", "B", "C"]));
}

#[tokio::test]
async fn sigterm_refuses_new_connections_and_answers_the_requests_under_way() {
    let installation = Installation::new().await;
    let (process, admin) = installation.serve(&[]).await;
    let body = two_teams();
    let mut socket = Socket::begin_post(&admin, "/graphql", body.len()).await;
    admin.query("{ viewer { id } }").await.ok();
    let late_client = async {
        eventually("it stops listening", async || Socket::open(&admin.url).await.is_err()).await;
        socket.send(&body).await;
        socket.rest().await
    };
    let (stopped, answer) = tokio::join!(process.stop(), late_client);
    assert!(answer.starts_with("HTTP/1.1 200") && !answer.contains("errors"), "{answer}");
    stopped.ok();
    assert!(!stopped.stderr.contains("still open"), "an idle connection held it up");

    let (_process, admin) = installation.serve(&[]).await;
    assert!(audited_names(&admin, "teams", "createTeam").await.iter().eq(["A", "B"]));
}
