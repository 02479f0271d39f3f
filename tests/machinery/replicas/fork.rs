//! The database goes back to an earlier commit, and one replica writes another history from there.
//! The other is idle meanwhile, and its very first request must meet the new history.

use std::cmp::Ordering;
use std::time::Duration;

use serde_json::{Value, json};
use strum::{EnumIter, IntoEnumIterator};
use tokio::time::{Instant, sleep};

use super::{RECOVERY, Replicas};
use crate::support::{Client, Person, Process, Reply, column, text};

/// One way for a database to lose its latest commits.
pub trait Rewind {
    async fn back_up(&mut self, replicas: &Replicas);
    async fn go_back(&mut self, replicas: &Replicas);
    /// Whether the servers lose their connections, and may answer 503 until they have new ones.
    const DISCONNECTS: bool = false;
}

#[derive(Clone, Copy, Debug, EnumIter)]
enum FirstRequest {
    CheckOfLeaver,
    WithLostToken,
    WithRevokedToken,
    WriteByLeaver,
    WriteToLeaver,
}

pub async fn every_fork_is_noticed<R: Rewind>(replicas: &Replicas, mut rewind: R) {
    for length in [Ordering::Equal, Ordering::Greater, Ordering::Less] {
        // A failover takes seconds, so it gets every request only where the numbers are the same.
        let is_wanted = |first: &FirstRequest| {
            !R::DISCONNECTS
                || length.is_eq()
                || matches!(first, FirstRequest::CheckOfLeaver | FirstRequest::WriteToLeaver)
        };
        for first in FirstRequest::iter().filter(is_wanted) {
            println!("the new revision is {length:?}, and the first request is {first:?}");
            access_forks(replicas, &mut rewind, length, first).await;
        }
    }
    for replaced in [false, true] {
        println!("only a token is lost; another is made in its place: {replaced}");
        only_a_token_is_lost(replicas, &mut rewind, replaced).await;
    }
}

/// `length` is how the new history's last revision compares with the lost one's.
async fn access_forks<R: Rewind>(
    replicas: &Replicas,
    rewind: &mut R,
    length: Ordering,
    first: FirstRequest,
) {
    let (a, b) = replicas.both(&replicas.admin, 0);
    let name = |name: &str| format!("{name}-{length:?}-{first:?}");
    let leaver = a.invite(&name("Leaver"), "MEMBER").await;
    let leaver = Person { client: leaver.at(&b.url), ..leaver };
    let other = a.create_user(&name("Other")).await;
    replicas.let_write(&a, &leaver.id, true).await.ok();
    let made = a.mutate("createApiToken", json!({ "name": "old" }), "secret apiToken { id }").await;
    let revoked = b.with_token(&text(&made.ok()["secret"]));
    rewind.back_up(replicas).await;

    let lost = a.create_token(Value::Null).await.at(&b.url);
    a.create_team(&name("Lost"), &[]).await;
    replicas.let_write(&a, &other, true).await.ok();
    if length == Ordering::Less {
        a.create_user(&name("Lost")).await;
    }
    let rename =
        async || leaver.mutate("updateProfile", json!({ "name": "Back" }), "__typename").await;
    assert!(lost.is_accepted().await && revoked.is_accepted().await && leaver.is_accepted().await);
    assert!(b.decides(&replicas.may_write(&leaver.id)).await);
    assert!(b.decides(&replicas.may_write(&other)).await);
    let known = revision(replicas).await;

    rewind.go_back(replicas).await;
    answered::<R>(async || a.act_on("deactivateUser", &leaver.id).await).await.ok();
    let token = text(&made.ok()["apiToken"]["id"]);
    answered::<R>(async || a.act_on("revokeApiToken", &token).await).await.ok();
    let kept = new_token::<R>(&a).await.at(&b.url);
    while revision(replicas).await.cmp(&known) < length {
        let input = json!({ "name": format!("Filler {}", fastrand::u64(..)) });
        answered::<R>(async || a.mutate("createTeam", input.clone(), "__typename").await)
            .await
            .ok();
    }
    assert_eq!(revision(replicas).await.cmp(&known), length, "the scene is not as meant");

    let may_write = async |user: &str| {
        let asked = replicas.may_write(user);
        let reply = answered::<R>(async || Reply::clone(&*b.ask("evaluation", &asked).await)).await;
        reply.body["decision"].clone()
    };
    let mut role = "MEMBER";
    match first {
        FirstRequest::CheckOfLeaver => assert_eq!(may_write(&leaver.id).await, false),
        FirstRequest::WithLostToken => assert_eq!(use_of::<R>(&lost).await, "UNAUTHENTICATED"),
        FirstRequest::WithRevokedToken => {
            assert_eq!(use_of::<R>(&revoked).await, "UNAUTHENTICATED")
        }
        FirstRequest::WriteByLeaver => {
            assert_eq!(answered::<R>(rename).await.code(), "UNAUTHENTICATED")
        }
        FirstRequest::WriteToLeaver => {
            role = "WORKSPACE_ADMIN";
            let input = json!({ "user": leaver.id, "role": role });
            let promote = async || b.mutate("setGlobalRole", input.clone(), "__typename").await;
            answered::<R>(promote).await.ok();
        }
    }

    assert_eq!(
        (may_write(&leaver.id).await, may_write(&other).await),
        (json!(false), json!(false))
    );
    for refused in [&lost, &revoked, &leaver.client] {
        assert_eq!(use_of::<R>(refused).await, "UNAUTHENTICATED");
    }
    assert_eq!(use_of::<R>(&kept).await, "OK");
    // A new process knows only what is stored.
    let fresh = Process::start(&mut replicas.database.grantline(&["serve"])).await;
    let stored = a.at(&fresh.url);
    assert_eq!(
        stored.read("User", &leaver.id, "name active globalRole").await,
        json!({ "name": name("Leaver"), "active": false, "globalRole": role })
    );
    let file = stored.query("{ accessFile }").await.ok();
    for replica in [&a, &b] {
        assert_eq!(answered::<R>(async || replica.query("{ accessFile }").await).await.ok(), file);
    }
}

/// Making a token changes nobody's access, and still its loss must be seen.
async fn only_a_token_is_lost<R: Rewind>(replicas: &Replicas, rewind: &mut R, replaced: bool) {
    let (a, b) = replicas.both(&replicas.admin, 0);
    rewind.back_up(replicas).await;
    let lost = new_token::<R>(&a).await;
    assert_eq!([use_of::<R>(&lost).await, use_of::<R>(&lost.at(&b.url)).await], ["OK", "OK"]);

    rewind.go_back(replicas).await;
    let kept = if replaced { new_token::<R>(&a).await } else { a.clone() };
    for url in [&b.url, &a.url] {
        assert_eq!(use_of::<R>(&lost.at(url)).await, "UNAUTHENTICATED");
        assert_eq!(use_of::<R>(&kept.at(url)).await, "OK");
    }
}

async fn revision(replicas: &Replicas) -> u64 {
    let db = replicas.database.connect().await;
    column(&db, "SELECT CAST(revision AS TEXT) FROM vaults").await[0].parse().unwrap()
}

async fn new_token<R: Rewind>(client: &Client) -> Client {
    let create = async || client.mutate("createApiToken", json!({ "name": "new" }), "secret").await;
    client.with_token(&text(&answered::<R>(create).await.ok()["secret"]))
}

/// The code that a request with this credential gets.
async fn use_of<R: Rewind>(client: &Client) -> String {
    answered::<R>(async || client.query("{ viewer { id } }").await).await.code().to_owned()
}

/// The first answer that is not the 503 of a lost connection.
async fn answered<R: Rewind>(request: impl AsyncFn() -> Reply) -> Reply {
    let deadline = Instant::now() + RECOVERY;
    loop {
        let reply = request().await;
        if reply.status != 503 {
            return reply;
        }
        assert!(R::DISCONNECTS && Instant::now() < deadline, "{reply:?}");
        sleep(Duration::from_millis(20)).await;
    }
}
