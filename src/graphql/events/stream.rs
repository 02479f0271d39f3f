//! The event stream, as a list and as a subscription.

use std::sync::Arc;

use async_graphql::{Context, ID, Object};
use futures_util::{Stream, TryStreamExt};
use strum::IntoEnumIterator;

use crate::domain::{Error, Event, EventKind, Result, Timestamp, encode_cursor};
use crate::graphql::machinery::context::{caller, page, view};
use crate::graphql::machinery::scalar::Json;
use crate::graphql::machinery::shapes::connection;
use crate::service::Subscriber;

pub struct EventObject(pub Event);
connection!(EventConnection, EventEdge, EventObject);

/// Something that happened in a vault. `access.changed` has `userId`, `workspaceId`, and `gained`
/// and `lost` as lists of permission names.
#[Object(name = "Event")]
impl EventObject {
    /// What a webhook gets as `webhook-id`.
    async fn id(&self) -> ID {
        self.0.id.into()
    }

    /// Pass it as `after` to get what follows this event.
    async fn cursor(&self) -> String {
        self.0.cursor()
    }

    /// The ID of its vault.
    async fn vault_id(&self) -> ID {
        self.0.vault.into()
    }

    /// The slug of its vault.
    async fn vault(&self) -> &str {
        &self.0.slug
    }

    /// One of `eventTypes`. A later release may add others.
    #[graphql(name = "type")]
    async fn kind(&self) -> &'static str {
        self.0.kind.into()
    }

    /// When it was committed.
    async fn at(&self) -> Timestamp {
        self.0.at
    }

    /// The vault's revision afterwards.
    async fn revision(&self) -> String {
        self.0.revision.to_string()
    }

    /// An object, whose members depend on the type.
    async fn data(&self) -> Json {
        async_graphql::Json(self.0.data.clone())
    }
}

#[derive(Default)]
pub struct EventQuery;

#[Object]
impl EventQuery {
    /// The vault's events, oldest first. Takes VIEW_AUDIT_LOG or the DECIDE duty.
    async fn events(
        &self,
        ctx: &Context<'_>,
        first: Option<i32>,
        after: Option<String>,
    ) -> Result<Option<EventConnection>> {
        let found = view(ctx)?.events(&page(ctx, first, after)?).await?;
        Ok(Some(EventConnection(found.map(EventObject))))
    }

    /// The cursor of the stream's present end. Take it before you read the state that you want to
    /// keep current. Takes VIEW_AUDIT_LOG or the DECIDE duty.
    async fn event_cursor(&self, ctx: &Context<'_>) -> Result<Option<String>> {
        Ok(Some(encode_cursor(&view(ctx)?.last_event().await?.to_string())))
    }

    /// The types of event. Takes any credential.
    async fn event_types(&self, ctx: &Context<'_>) -> Result<Option<Vec<&'static str>>> {
        caller(ctx)?.check_credential()?;
        Ok(Some(EventKind::iter().map(Into::into).collect()))
    }
}

pub struct Subscription;

/// Streams, over a WebSocket with the protocol graphql-transport-ws.
#[async_graphql::Subscription]
impl Subscription {
    /// The vault's events as they happen. It ends with an error when the credential or its right
    /// does. Takes VIEW_AUDIT_LOG or the DECIDE duty.
    async fn events(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The cursor of the last event that you have. Defaults to the present.")]
        after: Option<String>,
    ) -> async_graphql::Result<impl Stream<Item = async_graphql::Result<EventObject>> + use<>> {
        let subscriber = ctx.data_opt::<Arc<Subscriber>>().cloned();
        let subscriber =
            subscriber.ok_or_else(|| Error::internal("a subscription has no socket"))?;
        Ok(subscriber
            .events(after.as_deref())
            .await?
            .map_ok(EventObject)
            .map_err(async_graphql::Error::from))
    }
}
