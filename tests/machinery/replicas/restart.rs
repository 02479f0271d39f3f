//! PostgreSQL goes away under load, and comes back.

use std::cell::Cell;
use std::time::Duration;

use futures_util::future::join_all;
use tokio::time::{sleep, timeout};

use super::Replicas;
use super::postgres::pg_ctl;
use crate::support::Reply;

const PATIENCE: Duration = Duration::from_secs(120);
const PAUSE: Duration = Duration::from_millis(20);

/// What one client has seen so far.
#[derive(Default)]
struct Tally {
    rounds: Cell<usize>,
    unavailable: Cell<usize>,
}

impl Tally {
    /// Repeats a request for as long as it gets a 503. Any other failure fails the test.
    async fn insist(&self, request: impl AsyncFn() -> Reply) -> Reply {
        loop {
            let reply = request().await;
            if reply.status != 503 {
                assert_eq!((reply.status, reply.code()), (200, "OK"), "{reply:?}");
                return reply;
            }
            assert!(reply.body["decision"].is_null(), "{reply:?}");
            self.unavailable.update(|count| count + 1);
            sleep(PAUSE).await;
        }
    }
}

/// Changes a grant on one replica and asks the other, until it is dropped.
async fn work(replicas: &Replicas, number: usize, user: &str, tally: &Tally) {
    let (writer, reader) = replicas.both(&replicas.admin, number);
    let asked = replicas.may_write(user);
    for allowed in [true, false].into_iter().cycle() {
        tally.insist(async || replicas.let_write(&writer, user, allowed).await).await;
        for _ in 0..5 {
            let reply =
                tally.insist(async || Reply::clone(&*reader.ask("evaluation", &asked).await));
            assert_eq!(reply.await.body["decision"], allowed);
        }
        tally.rounds.update(|count| count + 1);
    }
}

/// Waits until `count` has grown by `more` for every client.
async fn all_see(tallies: &[Tally], more: usize, count: fn(&Tally) -> usize) {
    let goals: Vec<usize> = tallies.iter().map(|tally| count(tally) + more).collect();
    let reached = async {
        while tallies.iter().zip(&goals).any(|(tally, goal)| count(tally) < *goal) {
            sleep(PAUSE).await;
        }
    };
    timeout(PATIENCE, reached).await.expect("a client is stuck");
}

#[tokio::test]
#[ignore = "stops its PostgreSQL; .ci/steps/45-replicas.sh runs it"]
async fn a_restart_of_postgres_gives_503s_and_then_right_answers_again() {
    let replicas = Replicas::start().await;
    let tallies: [Tally; 8] = Default::default();
    let clients = tallies.iter().enumerate().map(async |(number, tally)| {
        let user = replicas.admin.create_user(&format!("User{number}")).await;
        work(&replicas, number, &user, tally).await;
    });
    let outages = async {
        // An orderly shutdown, and a crash.
        for mode in ["fast", "immediate"] {
            all_see(&tallies, 10, |tally| tally.rounds.get()).await;
            pg_ctl("data", &format!("stop --mode {mode}")).await.ok();
            all_see(&tallies, 1, |tally| tally.unavailable.get()).await;
            pg_ctl("data", "start").await.ok();
        }
        all_see(&tallies, 10, |tally| tally.rounds.get()).await;
    };
    tokio::select! {
        _ = join_all(clients) => unreachable!("the clients never stop"),
        () = outages => {}
    }
}
