use futures_util::future::join_all;
use serde_json::json;

use super::Replicas;
use crate::support::{ADMIN_EMAIL, PASSWORD, text};

#[tokio::test]
async fn each_of_a_thousand_changes_is_seen_by_the_very_next_request_to_the_other() {
    let replicas = Replicas::start().await;
    // Several at once, so that a request often arrives while an older read is under way.
    let change_and_ask = async |number: usize| {
        let (writer, reader) = replicas.both(&replicas.admin, number);
        let user = writer.create_user(&format!("User{number}")).await;
        for change in 0..250 {
            let allowed = change % 2 == 0;
            replicas.let_write(&writer, &user, allowed).await.ok();
            assert_eq!(
                reader.decides(&replicas.may_write(&user)).await,
                allowed,
                "change {change}"
            );
        }
    };
    join_all((0..4).map(change_and_ask)).await;
}

#[tokio::test]
async fn a_revoked_token_is_refused_by_the_very_next_request_to_the_other() {
    let replicas = Replicas::start().await;
    for turn in 0..50 {
        let (here, there) = replicas.both(&replicas.admin, turn);
        let input = json!({ "name": "script" });
        let made = here.mutate("createApiToken", input, "secret apiToken { id }").await.ok();
        let script = there.with_token(&text(&made["secret"]));
        assert!(script.is_accepted().await);
        here.act_on("revokeApiToken", &text(&made["apiToken"]["id"])).await.ok();
        assert!(!script.is_accepted().await, "turn {turn}");
    }
}

#[tokio::test]
async fn a_deactivated_user_is_refused_by_the_very_next_request_to_the_other() {
    let replicas = Replicas::start().await;
    for turn in 0..10 {
        let (here, there) = replicas.both(&replicas.admin, turn);
        let user = there.invite(&format!("User{turn}"), "MEMBER").await;
        let (script, asked) = (user.create_token(json!(null)).await, replicas.may_write(&user.id));
        replicas.let_write(&here, &user.id, true).await.ok();
        assert!(user.decides(&asked).await && script.decides(&asked).await);

        here.act_on("deactivateUser", &user.id).await.ok();
        let (by_jwt, by_token, about_them) =
            tokio::join!(user.is_accepted(), script.is_accepted(), there.decides(&asked));
        assert_eq!((by_jwt, by_token, about_them), (false, false, false), "turn {turn}");
    }
}

#[tokio::test]
async fn wrong_passwords_at_either_count_at_both() {
    let replicas = Replicas::start().await;
    let stranger = replicas.admin.anonymous().via_address(2);
    for turn in 0..12 {
        let (password, code) =
            if turn < 10 { ("wrong", "UNAUTHENTICATED") } else { (PASSWORD, "RATE_LIMITED") };
        let reply = replicas.both(&stranger, turn).0.login(ADMIN_EMAIL, password).await;
        assert_eq!(reply.code(), code, "turn {turn}");
    }
}
