//! Grants that expire.

use super::*;

#[tokio::test]
async fn an_expired_grant_counts_for_nothing_though_nothing_was_written() {
    let Scene { server, admin, ann, recon } = scene().await;
    admin.grant(&recon, &admin.id, "OWNER").await;
    let end = server.in_seconds(3600);
    grant(&admin, &recon, &ann.id, "WRITE", Some(&end)).await.ok();
    let query = r#"{
        vault { revision }
        workspace(name: "Recon") { grants { totalCount } members { totalCount } }
    }"#;
    let revision = admin.query(query).await.data()["vault"].clone();
    for (seconds, role, count) in [(3000, json!("WRITE"), 2), (600, Value::Null, 1)] {
        server.advance(seconds);
        assert_eq!(own_role(&ann).await, role);
        let lists =
            json!({ "grants": { "totalCount": count }, "members": { "totalCount": count } });
        assert_eq!(
            admin.query(query).await.data(),
            json!({ "vault": revision, "workspace": lists })
        );
    }
    assert_eq!(
        check(&admin, &ann.id, Some(&recon), "VIEW_RUNS").await["reason"],
        format!("Ann has no role in \"Recon\": a grant of WRITE expired at {end}.")
    );
}

#[tokio::test]
async fn an_owner_until_a_date_cannot_keep_access_past_it() {
    let Scene { server, admin, ann, recon } = scene().await;
    let (bob, team) = (admin.create_user("Bob").await, admin.create_team("Red", &[&ann.id]).await);
    admin.grant(&recon, &bob, "OWNER").await;
    let (end, later) = (server.in_seconds(3600), server.in_seconds(7200));
    grant(&admin, &recon, &ann.id, "OWNER", Some(&end)).await.ok();
    for id in [&ann.id, &team] {
        for (role, until) in
            [("OWNER", None), ("READ", None), ("OWNER", Some(&*later)), ("READ", Some(&*later))]
        {
            assert_eq!(grant(&ann, &recon, id, role, until).await.code(), "FORBIDDEN");
        }
    }
    grant(&ann, &recon, &team, "OWNER", Some(&end)).await.ok();
    grant(&ann, &recon, &bob, "OWNER", None).await.ok();
    server.advance(3600);
    assert_eq!(own_role(&ann).await, Value::Null);
}
