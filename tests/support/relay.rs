//! A TCP relay on loopback, which stands for a database's name and for the network before it.

use std::sync::Arc;
use std::sync::atomic::{AtomicU16, Ordering};

use tokio::io::copy_bidirectional;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::broadcast;
use tokio::task::{JoinHandle, JoinSet};

const NOWHERE: u16 = 0;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fault {
    Cut,
    Silence,
}

/// Dropping it closes every connection.
pub struct Relay {
    /// The URL that it was made for, with the relay's port.
    pub url: String,
    /// The port in the URL that it was made for.
    pub origin: u16,
    target: Arc<AtomicU16>,
    faults: broadcast::Sender<Fault>,
    task: JoinHandle<()>,
}

impl Relay {
    pub async fn to(url: &str) -> Self {
        let mut url = url::Url::parse(url).unwrap();
        assert_eq!(url.host_str(), Some("127.0.0.1"), "the relay stays on loopback");
        let origin = url.port().unwrap();
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        url.set_port(Some(listener.local_addr().unwrap().port())).unwrap();
        let (target, faults) = (Arc::new(AtomicU16::new(origin)), broadcast::Sender::new(16));
        let task = tokio::spawn(accept(listener, target.clone(), faults.clone()));
        Self { url: url.into(), origin, target, faults, task }
    }

    /// Where new connections go. Open ones stay where they are.
    pub fn lead_to(&self, port: u16) {
        self.target.store(port, Ordering::SeqCst);
    }

    /// New connections are accepted and never answered.
    pub fn lead_nowhere(&self) {
        self.lead_to(NOWHERE);
    }

    /// Closes the open connections.
    pub fn cut(&self) {
        self.faults.send(Fault::Cut).expect("no connection is open");
    }

    /// The open connections carry nothing more, and neither end is told.
    pub fn silence(&self) {
        self.faults.send(Fault::Silence).expect("no connection is open");
    }
}

impl Drop for Relay {
    fn drop(&mut self) {
        self.task.abort();
    }
}

async fn accept(listener: TcpListener, target: Arc<AtomicU16>, faults: broadcast::Sender<Fault>) {
    let mut connections = JoinSet::new();
    loop {
        let (client, _) = listener.accept().await.unwrap();
        connections.spawn(carry(client, target.load(Ordering::SeqCst), faults.subscribe()));
    }
}

async fn carry(mut client: TcpStream, port: u16, mut faults: broadcast::Receiver<Fault>) {
    if port == NOWHERE {
        return std::future::pending().await;
    }
    let Ok(mut server) = TcpStream::connect(("127.0.0.1", port)).await else { return };
    let _ = (client.set_nodelay(true), server.set_nodelay(true));
    let fault = tokio::select! {
        biased;
        fault = faults.recv() => fault,
        _ = copy_bidirectional(&mut client, &mut server) => return,
    };
    if fault == Ok(Fault::Silence) {
        std::future::pending().await
    }
}
