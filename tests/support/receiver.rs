//! A real HTTP server that takes webhooks.

use std::sync::Arc;
use std::sync::atomic::{AtomicU16, Ordering};

use axum::Router;
use axum::http::{HeaderMap, StatusCode};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use hmac::{Hmac, KeyInit, Mac};
use serde_json::Value;
use tokio::net::TcpListener;
use tokio::sync::mpsc;
use tokio::task::JoinSet;

use super::PATIENCE;

pub struct Receiver {
    pub url: String,
    status: Arc<AtomicU16>,
    posts: mpsc::UnboundedReceiver<Post>,
    _serving: JoinSet<()>,
}

pub struct Post {
    pub headers: HeaderMap,
    pub body: Value,
    text: String,
}

impl Receiver {
    pub async fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        let (status, (sender, posts)) = (Arc::new(AtomicU16::new(204)), mpsc::unbounded_channel());
        let (answer, here) = (status.clone(), url.clone());
        let take = move |headers: HeaderMap, text: String| async move {
            let status = StatusCode::from_u16(answer.load(Ordering::SeqCst)).unwrap();
            let _ = sender.send(Post {
                headers,
                body: serde_json::from_str(&text).unwrap_or_default(),
                text,
            });
            (status, [("location", format!("{here}/elsewhere"))], "the receiver's own words")
        };
        let serving = async { axum::serve(listener, Router::new().fallback(take)).await.unwrap() };
        Self { url, status, posts, _serving: JoinSet::from_iter([serving]) }
    }

    pub fn answer_with(&self, status: u16) {
        self.status.store(status, Ordering::SeqCst);
    }

    pub async fn next(&mut self) -> Post {
        tokio::time::timeout(PATIENCE, self.posts.recv()).await.expect("nothing is posted").unwrap()
    }

    pub fn is_drained(&self) -> bool {
        self.posts.is_empty()
    }
}

impl Post {
    pub fn is_signed_with(&self, secret: &str) -> bool {
        let header = |name: &str| self.headers[name].to_str().unwrap();
        let key = STANDARD.decode(secret.strip_prefix("whsec_").unwrap()).unwrap();
        let mut mac = Hmac::<sha2::Sha256>::new_from_slice(&key).unwrap();
        mac.update(
            format!("{}.{}.{}", header("webhook-id"), header("webhook-timestamp"), self.text)
                .as_bytes(),
        );
        let expected = format!("v1,{}", STANDARD.encode(mac.finalize().into_bytes()));
        header("webhook-signature").split(' ').any(|one| one == expected)
    }
}
