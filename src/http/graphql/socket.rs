//! GraphQL over a WebSocket. The library speaks the protocol; this keeps the connection bounded.

use std::pin::pin;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use async_graphql::Data;
use async_graphql_axum::{GraphQLProtocol, GraphQLWebSocket};
use axum::extract::FromRequestParts;
use axum::extract::ws::{CloseFrame, Message, WebSocket, WebSocketUpgrade, close_code};
use axum::http::header::UPGRADE;
use axum::http::request::Parts;
use axum::http::{HeaderMap, StatusCode};
use axum::response::Response;
use futures_util::{SinkExt, StreamExt, sink};
use serde_json::Value;
use tokio::sync::mpsc;
use tokio::task::JoinSet;
use tokio::time::{Instant, interval_at, sleep};

use super::socket_operation::Operations;
use crate::domain::{ErrorCode, Result};
use crate::http::connections::Stopping;
use crate::http::credentials::{VAULT, bearer, credential, named_vault};
use crate::http::refusal::Refusal;
use crate::http::{App, body};
use crate::service::{Origin, Subscriber};

const PROTOCOL: &str = "graphql-transport-ws";
/// Shorter than the idle limits of proxies. It also shows when a client has vanished.
const PING_EVERY: Duration = Duration::from_secs(15);
/// In bytes, which is all that a close frame has room for.
const LONGEST_REASON: usize = 123;
/// The protocol's own codes. The library closes with 1002 where it asks for these.
const FORBIDDEN: u16 = 4403;
const INIT_TIMEOUT: u16 = 4408;

pub fn is_asked_for(headers: &HeaderMap) -> bool {
    headers.get(UPGRADE).is_some_and(|value| value.as_bytes().eq_ignore_ascii_case(b"websocket"))
}

pub async fn open(app: Arc<App>, mut parts: Parts) -> Result<Response, Refusal> {
    let refuse = || {
        Refusal::bad_request(
            StatusCode::BAD_REQUEST,
            format!("Open a WebSocket with the protocol {PROTOCOL}."),
        )
    };
    let upgrade =
        WebSocketUpgrade::from_request_parts(&mut parts, &()).await.map_err(|_| refuse())?;
    let upgrade = upgrade.protocols([PROTOCOL]);
    let chosen = upgrade.selected_protocol().ok_or_else(refuse)?.clone();
    // The library would take the first that the client offers, which may be an older one.
    parts.headers.insert("sec-websocket-protocol", chosen);
    let protocol =
        GraphQLProtocol::from_request_parts(&mut parts, &()).await.map_err(|_| refuse())?;
    let stopping = parts.extensions.remove::<Stopping>().ok_or_else(Refusal::internal)?;
    let from_headers = Subscriber {
        service: app.service.clone(),
        credential: credential(&parts.headers).map(Into::into),
        vault: named_vault(&parts.headers).map(str::to_owned),
        origin: Origin::from_request_parts(&mut parts, &app).await?,
    };
    let upgrade = upgrade.max_message_size(body::USUAL_LIMIT).max_frame_size(body::USUAL_LIMIT);
    Ok(upgrade
        .read_buffer_size(4096)
        .on_upgrade(move |socket| serve(app, socket, protocol, from_headers, stopping)))
}

/// What the first message says comes before the headers, which a browser cannot set.
async fn identify(mut subscriber: Subscriber, payload: Value) -> Result<Subscriber> {
    let members =
        [&payload, &payload["headers"]].into_iter().filter_map(Value::as_object).flatten();
    for (name, value) in members.filter(|(_, value)| !value.is_null()) {
        let text = value.as_str().unwrap_or_default();
        if name.eq_ignore_ascii_case("authorization") {
            subscriber.credential = bearer(text).map(Into::into);
        } else if name.eq_ignore_ascii_case(VAULT.as_str()) {
            subscriber.vault = Some(text.to_owned());
        }
    }
    subscriber.caller().await?.check_credential()?;
    Ok(subscriber)
}

fn close(code: u16, reason: &str) -> Message {
    let reason = reason[..reason.floor_char_boundary(LONGEST_REASON)].into();
    Message::Close(Some(CloseFrame { code, reason }))
}

async fn serve(
    app: Arc<App>,
    socket: WebSocket,
    protocol: GraphQLProtocol,
    from_headers: Subscriber,
    mut stopping: Stopping,
) {
    let (mut client, incoming) = socket.split();
    // With room for one message, nothing is read from the database faster than the client takes it.
    let (outgoing, mut messages) = mpsc::channel(1);
    let outgoing = sink::unfold(outgoing, |outgoing, message: Message| async move {
        outgoing.send(message).await.map(|()| outgoing)
    });
    let identified = Arc::new(OnceLock::<Result<Arc<Subscriber>>>::new());
    let on_init = {
        let identified = identified.clone();
        move |payload| async move {
            let outcome = identify(from_headers, payload).await.map(Arc::new);
            let mut data = Data::default();
            data.insert(identified.get_or_init(|| outcome).clone()?);
            Ok(data)
        }
    };
    let mut init_wait = pin!(sleep(app.timeouts.client));
    let session =
        GraphQLWebSocket::new_with_pair(outgoing, incoming, Operations::new(app), protocol);
    let mut session = JoinSet::from_iter([session.on_connection_init(on_init).serve()]);
    let mut pings = interval_at(Instant::now() + PING_EVERY, PING_EVERY);
    loop {
        let message = tokio::select! {
            message = messages.recv() => match (message, identified.get()) {
                (None, _) => break,
                (_, Some(Err(error))) if error.code() == ErrorCode::Unavailable => close(close_code::AGAIN, error.message()),
                (_, Some(Err(error))) => close(FORBIDDEN, error.message()),
                (Some(Message::Close(Some(frame))), _) => close(frame.code, &frame.reason),
                (Some(message), _) => message,
            },
            _ = pings.tick() => Message::Ping(Default::default()),
            () = &mut init_wait, if identified.get().is_none() => match identified.get() {
                None => close(INIT_TIMEOUT, "Connection initialisation timeout"),
                Some(_) => continue,
            },
            () = stopping.begun() => close(close_code::AWAY, "The server is stopping."),
        };
        let is_last = matches!(message, Message::Close(_));
        if client.send(message).await.is_err() || is_last {
            break;
        }
    }
    session.shutdown().await;
    let _ = client.close().await;
}
