//! Runs the operations of one WebSocket, under the checks and limits that they meet over HTTP.

use std::any::TypeId;
use std::sync::Arc;

use async_graphql::{Data, Executor, Request, Response, ServerError};
use futures_util::stream::{self, BoxStream};
use futures_util::{StreamExt, future};
use tokio::sync::{OwnedSemaphorePermit, Semaphore, mpsc};
use tokio::task::JoinSet;

use crate::graphql::{Prepared, fault};
use crate::http::App;
use crate::http::refusal::{Refusal, stamp};
use crate::service::Subscriber;

const MOST_OPERATIONS: usize = 20;

#[derive(Clone)]
pub struct Operations {
    app: Arc<App>,
    room: Arc<Semaphore>,
}

impl Operations {
    pub fn new(app: Arc<App>) -> Self {
        Self { app, room: Arc::new(Semaphore::new(MOST_OPERATIONS)) }
    }

    fn start(
        &self,
        request: Request,
        subscriber: Arc<Subscriber>,
    ) -> Result<BoxStream<'static, Response>, ServerError> {
        let place = self.room.clone().try_acquire_owned().map_err(|_| {
            fault::over_limit(
                "open operation",
                MOST_OPERATIONS,
                "Complete one, or open another connection.",
            )
        })?;
        let prepared = self.app.api.prepare(request)?;
        if prepared.is_subscription() {
            return Ok(run_apart(self.app.api.subscribe(prepared, subscriber), place));
        }
        Ok(run_apart(stream::once(answer(self.app.clone(), prepared, subscriber)).boxed(), place))
    }
}

async fn answer(app: Arc<App>, prepared: Prepared, subscriber: Arc<Subscriber>) -> Response {
    let limit = app.timeouts.request;
    let outcome = tokio::time::timeout(limit, async {
        super::run(app, prepared, subscriber.caller().await?).await
    });
    let too_slow = || {
        let seconds = usize::try_from(limit.as_secs()).unwrap_or(usize::MAX);
        fault::over_limit(
            "request time",
            seconds,
            "A change may still be made, so look before you send it again.",
        )
    };
    let outcome = outcome
        .await
        .map_or_else(|_| Err(too_slow()), |answer| answer.map_err(Refusal::into_error));
    outcome.unwrap_or_else(|error| Response::from_errors(vec![error]))
}

/// The library polls no operation while it waits for the client. One that stood still in the middle
/// of a read would keep its connection to the database, so each has a task, which ends with it.
fn run_apart(
    mut responses: BoxStream<'static, Response>,
    place: OwnedSemaphorePermit,
) -> BoxStream<'static, Response> {
    let (sender, receiver) = mpsc::channel(1);
    let task = JoinSet::from_iter([async move {
        while let Some(response) = responses.next().await
            && sender.send(response).await.is_ok()
        {}
    }]);
    let next = |(mut receiver, held): (mpsc::Receiver<_>, _)| async move {
        Some((receiver.recv().await?, (receiver, held)))
    };
    stream::unfold((receiver, (task, place)), next).boxed()
}

impl Executor for Operations {
    /// The library calls only [`Self::execute_stream`] for a WebSocket.
    async fn execute(&self, _: Request) -> Response {
        Response::from_errors(vec![fault::internal()])
    }

    fn execute_stream(
        &self,
        request: Request,
        session: Option<Arc<Data>>,
    ) -> BoxStream<'static, Response> {
        let subscriber =
            session.as_ref().and_then(|data| data.get(&TypeId::of::<Arc<Subscriber>>()));
        let subscriber = subscriber.and_then(|it| it.downcast_ref::<Arc<Subscriber>>()).cloned();
        let request_id =
            subscriber.as_ref().map(|it| it.origin.request_id.clone()).unwrap_or_default();
        let started = subscriber.ok_or_else(fault::internal).and_then(|it| self.start(request, it));
        let failed =
            |error| stream::once(future::ready(Response::from_errors(vec![error]))).boxed();
        let app = self.app.clone();
        let stamped = move |mut response: Response| {
            for error in &mut response.errors {
                stamp(error, &request_id);
                app.metrics.note_error(fault::code(error).unwrap_or_default());
            }
            response
        };
        started.unwrap_or_else(failed).map(stamped).boxed()
    }
}
