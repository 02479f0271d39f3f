//! The time that a request may take to arrive, and then to be answered.

use std::pin::pin;
use std::time::Duration;

use axum::extract::Request;
use axum::http::StatusCode;
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use futures_util::FutureExt;

use super::refusal::Refusal;
use super::slow_clients::{Arrival, GuardedBody};
use crate::domain::ErrorCode;
use crate::graphql::fault;

#[derive(Clone, Copy, Debug)]
pub struct Timeouts {
    /// How long a client may keep the server waiting.
    pub client: Duration,
    /// From the end of a request's body to the start of its answer.
    pub request: Duration,
}

impl Timeouts {
    pub async fn run(self, mut request: Request, next: Next) -> Response {
        let arrival = GuardedBody::wrap(request.body_mut(), self.client);
        let mut overdue = pin!(async {
            if arrival.await == Arrival::TooSlow {
                return self.slow_client();
            }
            tokio::time::sleep(self.request).await;
            self.slow_request()
        });
        tokio::select! {
            biased;
            response = next.run(request) => {
                // A handler whose body was cut short knows only that it broke off.
                let refused = response.status() == StatusCode::BAD_REQUEST;
                refused.then(|| overdue.now_or_never()).flatten().unwrap_or(response)
            }
            response = &mut overdue => response,
        }
    }

    fn slow_client(self) -> Response {
        let advice = "Its body came too slowly, and nothing was done.";
        refuse(StatusCode::REQUEST_TIMEOUT, "client wait", self.client, advice)
    }

    fn slow_request(self) -> Response {
        let advice = "A change may still be made, so look before you send it again.";
        refuse(StatusCode::SERVICE_UNAVAILABLE, "request time", self.request, advice)
    }
}

fn refuse(status: StatusCode, name: &str, limit: Duration, advice: &str) -> Response {
    let seconds = limit.as_secs();
    let message = format!("The request is over the {name} limit of {seconds} s. {advice}");
    Refusal::new(status, fault::new(ErrorCode::LimitExceeded, message, None)).into_response()
}
