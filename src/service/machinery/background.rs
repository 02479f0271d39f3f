//! Work that the database says is due, and that any replica may take.

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::Arc;
use std::time::Duration;

use tokio::sync::{Notify, Semaphore};
use tokio::task::{AbortHandle, JoinSet};

use crate::domain::Result;

const LOOK_EVERY: Duration = Duration::from_secs(1);
/// However often it is woken.
const LEAST_PAUSE: Duration = Duration::from_millis(50);
/// Spares the log while the database is away.
const PAUSE_AFTER_FAULT: Duration = Duration::from_secs(4);

/// Never returns. Up to `most` jobs run at once, so that a slow one holds up no other.
/// A failure is logged where it happens, and the job is due again at the next look.
pub async fn work_off<K: Eq + Hash, T, Due, Done>(
    most: usize,
    wake_up: &Notify,
    due: impl Fn() -> Due,
    key: impl Fn(&T) -> K,
    work: impl Fn(T) -> Done,
) where
    Due: Future<Output = Result<Vec<T>>>,
    Done: Future<Output = Result<()>> + Send + 'static,
{
    let (mut tasks, mut under_way) = (JoinSet::new(), HashMap::new());
    let turns = Arc::new(Semaphore::new(most));
    loop {
        let _ = tokio::time::timeout(LOOK_EVERY, wake_up.notified()).await;
        while tasks.try_join_next().is_some() {}
        under_way.retain(|_, task: &mut AbortHandle| !task.is_finished());
        let Ok(jobs) = due().await else {
            tokio::time::sleep(PAUSE_AFTER_FAULT).await;
            continue;
        };
        for job in jobs {
            under_way.entry(key(&job)).or_insert_with(|| {
                let (turns, done) = (turns.clone(), work(job));
                tasks.spawn(async move {
                    let _turn = turns.acquire().await;
                    done.await
                })
            });
        }
        tokio::time::sleep(LEAST_PAUSE).await;
    }
}
