//! Many definitions and resources. A million resources are left to the benchmark.

use serde_json::{Value, json};

use super::{apply, assert_refused, change, invoice, may};
use crate::support::TestServer;

#[tokio::test]
async fn a_vault_holds_2000_permissions_and_500_roles_in_one_chain() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let permissions: Vec<_> = (0..2000).map(|n| format!("p{n}")).collect();
    let role = |n: usize| {
        let includes: Vec<_> =
            n.checked_sub(1).map(|below| format!("r{below}")).into_iter().collect();
        json!({ "name": format!("r{n}"), "includes": includes, "permissions": permissions[4 * n..4 * n + 4] })
    };
    let file = json!({
        "version": 2, "permissions": permissions, "roles": (0..500).map(role).collect::<Value>(),
        "grants": [{ "user": admin.email, "role": "r498" }],
    });
    apply(admin, &file.to_string()).await.ok();
    for client in [admin, server.replica().await.admin()] {
        for (permission, held) in [("p0", true), ("p1995", true), ("p1996", false)] {
            assert_eq!(may(client, &admin.id, permission, invoice("a")).await, held);
        }
    }
    let one_more = json!({ "name": "more" });
    assert_refused(
        &change(admin, "createPermission", one_more.clone()).await,
        "LIMIT_EXCEEDED",
        "2000",
    );
    assert_refused(&change(admin, "createRole", one_more).await, "LIMIT_EXCEEDED", "500");
}

#[tokio::test]
async fn one_request_registers_10000_resources() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let ledger = admin.create_workspace("Ledger").await;
    let register = async |count: usize| {
        let one =
            |n: usize| json!({ "type": "invoice", "id": n.to_string(), "workspace": "Ledger" });
        let input = json!({ "resources": (0..count).map(one).collect::<Value>() });
        admin.mutate("registerResources", input, "changeCount").await
    };
    assert_refused(&register(10_001).await, "LIMIT_EXCEEDED", "10000");
    assert_eq!(register(10_000).await.ok()["changeCount"], 10_000);
    let counted =
        server.replica().await.admin().read("Workspace", &ledger, "resources { totalCount }").await;
    assert_eq!(counted["resources"]["totalCount"], 10_000);
}
