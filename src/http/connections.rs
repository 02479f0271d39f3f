//! Accepts connections. `axum::serve` would wait for a silent client for ever.

use std::pin::pin;
use std::time::Duration;

use axum::Router;
use axum::extract::{ConnectInfo, Request};
use axum::serve::Listener;
use hyper::body::Incoming;
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::server::graceful::GracefulShutdown;
use tokio::net::TcpListener;
use tower::ServiceExt;

use super::slow_clients::GuardedStream;

/// Also the most that a request's line and headers may take.
const BUFFER_BYTES: usize = 128 * 1024;

/// Serves until `stop`, and then until the requests under way have their answers.
pub async fn serve(
    mut listener: TcpListener,
    routes: Router,
    client_wait: Duration,
    stop: impl Future<Output = ()>,
) {
    let mut http = http1::Builder::new();
    http.timer(TokioTimer::new()).header_read_timeout(client_wait).max_buf_size(BUFFER_BYTES);
    let (open, mut stop) = (GracefulShutdown::new(), pin!(stop));
    loop {
        let (stream, peer) = tokio::select! {
            // The trait's `accept` waits and tries again when file descriptors run out.
            accepted = Listener::accept(&mut listener) => accepted,
            () = &mut stop => break,
        };
        let _ = stream.set_nodelay(true);
        let routes = routes.clone();
        let service = service_fn(move |mut request: Request<Incoming>| {
            request.extensions_mut().insert(ConnectInfo(peer));
            routes.clone().oneshot(request)
        });
        let stream = TokioIo::new(GuardedStream::new(stream, client_wait));
        tokio::spawn(open.watch(http.serve_connection(stream, service)));
    }
    drop(listener);
    open.shutdown().await;
}
