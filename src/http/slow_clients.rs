//! How long the server waits for a client, in either direction.

use std::io::{self, IoSlice};
use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use axum::body::{Body, Bytes, HttpBody};
use hyper::body::{Frame, SizeHint};
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::TcpStream;
use tokio::sync::oneshot;
use tokio::time::{Instant, Sleep};

/// A client must keep up 10,000 bytes a second, so a byte now and then holds nothing open.
const EARNED_PER_BYTE: Duration = Duration::from_micros(100);

/// An allowance of waiting, which bytes that get through top up again.
struct WaitAllowance {
    full: Duration,
    left: Duration,
    /// Set only while waiting, so a prompt client costs no timer.
    timer: Option<Pin<Box<Sleep>>>,
}

impl WaitAllowance {
    fn new(full: Duration) -> Self {
        Self { full, left: full, timer: None }
    }

    fn run_out(&mut self, context: &mut Context<'_>) -> Poll<io::Error> {
        let timer = self.timer.get_or_insert_with(|| Box::pin(tokio::time::sleep(self.left)));
        timer.as_mut().poll(context).map(|()| io::ErrorKind::TimedOut.into())
    }

    fn earn(&mut self, bytes: usize) {
        if let Some(timer) = self.timer.take() {
            self.left = timer.deadline().saturating_duration_since(Instant::now());
        }
        let earned = EARNED_PER_BYTE.saturating_mul(bytes.try_into().unwrap_or(u32::MAX));
        self.left = self.full.min(self.left + earned);
    }
}

/// What became of a request's body.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Arrival {
    /// It is all there, or nobody wants the rest.
    Over,
    TooSlow,
}

/// A request's body, which fails if it comes too slowly.
pub struct GuardedBody {
    body: Body,
    allowance: WaitAllowance,
    report: Option<oneshot::Sender<Arrival>>,
}

impl GuardedBody {
    pub fn wrap(body: &mut Body, wait: Duration) -> impl Future<Output = Arrival> + use<> {
        let (report, arrival) = oneshot::channel();
        if !body.is_end_stream() {
            let (allowance, report) = (WaitAllowance::new(wait), Some(report));
            *body = Body::new(Self { body: std::mem::take(body), allowance, report });
        }
        async { arrival.await.unwrap_or(Arrival::Over) }
    }

    fn report(&mut self, arrival: Arrival) {
        if let Some(report) = self.report.take() {
            let _ = report.send(arrival);
        }
    }
}

impl HttpBody for GuardedBody {
    type Data = Bytes;
    type Error = axum::Error;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, axum::Error>>> {
        let Poll::Ready(frame) = Pin::new(&mut self.body).poll_frame(context) else {
            let error = ready!(self.allowance.run_out(context));
            self.report(Arrival::TooSlow);
            return Poll::Ready(Some(Err(axum::Error::new(error))));
        };
        match &frame {
            Some(Ok(frame)) => self.allowance.earn(frame.data_ref().map_or(0, Bytes::len)),
            _ => self.report(Arrival::Over),
        }
        Poll::Ready(frame)
    }

    fn is_end_stream(&self) -> bool {
        self.body.is_end_stream()
    }

    fn size_hint(&self) -> SizeHint {
        self.body.size_hint()
    }
}

/// A connection that fails if its client takes the answer too slowly.
pub struct GuardedStream {
    stream: TcpStream,
    allowance: WaitAllowance,
}

impl GuardedStream {
    pub fn new(stream: TcpStream, wait: Duration) -> Self {
        Self { stream, allowance: WaitAllowance::new(wait) }
    }
}

impl AsyncRead for GuardedStream {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_read(context, buffer)
    }
}

impl AsyncWrite for GuardedStream {
    fn poll_write(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        self.poll_write_vectored(context, &[IoSlice::new(bytes)])
    }

    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        slices: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        match Pin::new(&mut self.stream).poll_write_vectored(context, slices) {
            Poll::Ready(written) => {
                Poll::Ready(written.inspect(|bytes| self.allowance.earn(*bytes)))
            }
            Poll::Pending => self.allowance.run_out(context).map(Err),
        }
    }

    fn is_write_vectored(&self) -> bool {
        true
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_flush(context)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_shutdown(context)
    }
}
