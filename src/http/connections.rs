//! Accepts connections. `axum::serve` would wait for a silent client for ever.

use std::pin::pin;
use std::time::Duration;

use axum::Router;
use axum::extract::{ConnectInfo, Request};
use axum::http::header::UPGRADE;
use axum::serve::Listener;
use hyper::body::Incoming;
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::net::TcpListener;
use tokio::sync::watch;
use tower::ServiceExt;

use super::slow_clients::GuardedStream;

/// Also the most that a request's line and headers may take.
const BUFFER_BYTES: usize = 128 * 1024;

/// Tells of the server's stop, which then waits until every clone is dropped.
#[derive(Clone)]
pub struct Stopping(watch::Receiver<bool>);

impl Stopping {
    pub async fn begun(&mut self) {
        let _ = self.0.wait_for(|stopping| *stopping).await;
    }
}

/// Serves until `stop`, and then until the requests under way have their answers.
pub async fn serve(
    mut listener: TcpListener,
    routes: Router,
    client_wait: Duration,
    stop: impl Future<Output = ()>,
) {
    let mut http = http1::Builder::new();
    http.timer(TokioTimer::new()).header_read_timeout(client_wait).max_buf_size(BUFFER_BYTES);
    let (open, mut stop) = (watch::Sender::new(false), pin!(stop));
    loop {
        let (stream, peer) = tokio::select! {
            // The trait's `accept` waits and tries again when file descriptors run out.
            accepted = Listener::accept(&mut listener) => accepted,
            () = &mut stop => break,
        };
        let _ = stream.set_nodelay(true);
        let mut stopping = Stopping(open.subscribe());
        let (routes, for_sockets) = (routes.clone(), stopping.clone());
        let service = service_fn(move |mut request: Request<Incoming>| {
            request.extensions_mut().insert(ConnectInfo(peer));
            if request.headers().contains_key(UPGRADE) {
                request.extensions_mut().insert(for_sockets.clone());
            }
            routes.clone().oneshot(request)
        });
        let stream = TokioIo::new(GuardedStream::new(stream, client_wait));
        let connection = http.serve_connection(stream, service).with_upgrades();
        tokio::spawn(async move {
            let mut connection = pin!(connection);
            tokio::select! {
                biased;
                _ = connection.as_mut() => return,
                () = stopping.begun() => connection.as_mut().graceful_shutdown(),
            }
            let _ = connection.await;
        });
    }
    drop(listener);
    open.send_replace(true);
    open.closed().await;
}
