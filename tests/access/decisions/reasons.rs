//! What `check` says, and to whom.

use super::*;

#[tokio::test]
async fn a_reason_names_the_source_or_what_is_missing() {
    let Scene { server: _server, admin, ann, recon } = scene().await;
    let (bob, cy) = (admin.create_user("Bob").await, admin.create_user("Cy").await);
    admin.grant(&recon, &admin.create_team("Red", &[&bob]).await, "EXECUTE").await;
    let there = Some(&*recon);
    let cases: [(&str, _, _, _, &[&str]); 7] = [
        (&ann.id, there, "MANAGE_ACCESS", true, &["Ann", "Recon", "OWNER role granted directly"]),
        (&bob, there, "VIEW_RUNS", true, &["EXECUTE role", "team \"Red\""]),
        (
            &bob,
            there,
            "EDIT_FILES",
            false,
            &["lacks", "takes the WRITE role", "only the EXECUTE role"],
        ),
        (&cy, there, "VIEW_RUNS", false, &["Cy has no role in \"Recon\""]),
        (&admin.id, there, "EDIT_FILES", true, &["SUPER_ADMIN", "every workspace"]),
        (&admin.id, None, "MANAGE_TEAMS", true, &["MANAGE_TEAMS", "global role SUPER_ADMIN"]),
        (&ann.id, None, "MANAGE_TEAMS", false, &["lacks", "MANAGE_TEAMS", "global role MEMBER"]),
    ];
    for (user, workspace, permission, allowed, words) in cases {
        let answer = check(&admin, user, workspace, permission).await;
        assert_eq!(answer["allowed"], allowed, "{answer}");
        let reason = answer["reason"].as_str().unwrap();
        assert!(words.iter().all(|word| reason.contains(word)), "{reason}");
    }
    change(&admin, "deactivateUser", json!({ "id": bob })).await.ok();
    let reason = "Bob is deactivated, and so has no permissions.";
    assert_eq!(
        check(&admin, &bob, there, "VIEW_RUNS").await,
        json!({ "allowed": false, "role": null, "sources": [], "reason": reason })
    );
}

#[tokio::test]
async fn a_scope_narrows_only_the_answer_about_oneself() {
    let Scene { server: _server, admin, ann, recon } = scene().await;
    let token = admin.create_token(json!({ "permissions": ["MANAGE_ACCESS"] })).await;
    let own = check(&token, &admin.id, Some(&recon), "EDIT_FILES").await;
    assert_eq!(own["allowed"], false);
    assert!(own["reason"].as_str().unwrap().contains("scope"), "{own}");
    assert_eq!(check(&token, &ann.id, Some(&recon), "EDIT_FILES").await["allowed"], true);
}

#[tokio::test]
async fn an_owner_learns_nothing_of_global_roles_by_naming_their_workspace() {
    let Scene { server: _server, admin, ann, recon } = scene().await;
    let wanda = admin.invite("Wanda", "WORKSPACE_ADMIN").await;
    admin.grant(&recon, &wanda.id, "OWNER").await;
    let query = "query($user: ID, $in: ID) {
        check(input: {user: $user, workspace: $in, permission: CREATE_WORKSPACES}) { allowed }
    }";
    assert_eq!(ann.send(query, json!({ "user": wanda.id, "in": recon })).await.code(), "FORBIDDEN");
    let answer = check(&ann, &wanda.id, Some(&recon), "DELETE_WORKSPACES").await;
    assert!(!answer.to_string().contains("WORKSPACE_ADMIN"), "{answer}");
}
