//! A client of graphql-transport-ws, message by message.

use futures_util::{SinkExt, StreamExt};
use serde_json::{Value, json};
use tokio::net::TcpStream;
use tokio_tungstenite::tungstenite::Message;
use tokio_tungstenite::tungstenite::client::IntoClientRequest;
use tokio_tungstenite::{WebSocketStream, client_async};

use super::{Client, PATIENCE, Reply};

pub struct WebSocket(WebSocketStream<TcpStream>);

impl WebSocket {
    pub async fn connect(url: &str) -> Self {
        let address = url.trim_start_matches("http://");
        let mut request = format!("ws://{address}/graphql").into_client_request().unwrap();
        request
            .headers_mut()
            .insert("sec-websocket-protocol", "graphql-transport-ws".parse().unwrap());
        Self(client_async(request, TcpStream::connect(address).await.unwrap()).await.unwrap().0)
    }

    /// Sends the client's credential, and gives the answer.
    pub async fn greet(client: &Client) -> (Self, Value) {
        let mut socket = Self::connect(&client.url).await;
        let credential = client.token.as_ref().map(|token| format!("Bearer {token}"));
        let payload = json!({ "Authorization": credential, "Grantline-Vault": client.vault });
        socket.send(json!({ "type": "connection_init", "payload": payload })).await;
        let answer = socket.message().await;
        (socket, answer)
    }

    pub async fn open(client: &Client) -> Self {
        let (socket, answer) = Self::greet(client).await;
        assert_eq!(answer["type"], "connection_ack", "{answer}");
        socket
    }

    /// Subscribes to the events after a cursor.
    pub async fn follow(client: &Client, after: &Value) -> Self {
        let mut socket = Self::open(client).await;
        socket
            .start(
                "1",
                &format!("subscription {{ events(after: {after}) {{ cursor type data }} }}"),
            )
            .await;
        socket
    }

    pub async fn start(&mut self, id: &str, query: &str) {
        self.send(json!({ "type": "subscribe", "id": id, "payload": { "query": query } })).await;
    }

    pub async fn send(&mut self, message: Value) {
        self.0.send(Message::text(message.to_string())).await.unwrap();
    }

    /// The end of the connection is `{"closed": CODE}`.
    pub async fn message(&mut self) -> Value {
        loop {
            match tokio::time::timeout(PATIENCE, self.0.next()).await.expect("nothing comes") {
                Some(Ok(Message::Text(text))) => return serde_json::from_str(&text).unwrap(),
                Some(Ok(Message::Close(frame))) => {
                    return json!({ "closed": frame.map(|it| u16::from(it.code)) });
                }
                Some(Ok(_)) => {}
                None | Some(Err(_)) => return json!({ "closed": null }),
            }
        }
    }

    /// The next response of any operation.
    pub async fn reply(&mut self) -> Reply {
        let mut message = self.message().await;
        while message["type"] == "complete" {
            message = self.message().await;
        }
        assert_eq!(message["type"], "next", "{message}");
        Reply { status: 200, body: message["payload"].take() }
    }
}
