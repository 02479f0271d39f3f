//! Webhooks and their deliveries.

use strum::{Display, EnumString};

use super::{Event, EventKind, Sealed, Timestamp, WebhookId};

#[derive(Clone, Debug)]
pub struct Webhook {
    pub id: WebhookId,
    pub url: String,
    /// `None` for all.
    pub types: Option<Vec<EventKind>>,
    pub secrets: Sealed,
    pub created_at: Timestamp,
}

impl Webhook {
    /// A resync stands for events of any type, so no filter holds it back.
    pub fn wants(&self, kind: EventKind) -> bool {
        kind == EventKind::VaultResync || self.types.as_ref().is_none_or(|all| all.contains(&kind))
    }
}

/// How far an event has come on its way to a webhook.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, EnumString, async_graphql::Enum)]
#[strum(serialize_all = "SCREAMING_SNAKE_CASE")]
pub enum DeliveryStatus {
    /// It waits for its turn, or for another attempt.
    Pending,
    /// The receiver answered with a 2xx status.
    Delivered,
    /// It was given up after three days.
    Failed,
}

#[derive(Clone, Debug)]
pub struct Delivery {
    pub webhook: WebhookId,
    pub event: Event,
    pub status: DeliveryStatus,
    pub attempts: i64,
    /// Of the last attempt, as are the next two.
    pub response_status: Option<u16>,
    pub error: Option<String>,
    pub attempted_at: Option<Timestamp>,
    pub queued_at: Timestamp,
}
